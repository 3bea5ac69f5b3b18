"""The widgets. Each writes to a Study and observes it; none computes, and none talks to another."""
