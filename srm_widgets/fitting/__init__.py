"""The one optimiser, and what comes of it: fits, their intervals and their charts."""

# Importing these gives each research model its own class of Fit.
from srm_widgets.fitting.papers import effort, hypergeometric, shanthikumar, state_space, survey  # noqa: F401
