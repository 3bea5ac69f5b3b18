"""The widgets. Each writes to a Study and observes it; none computes, and none talks to another."""

from srm_widgets.widgets.parts.prefetch import prefetch

prefetch()
