"""The one optimiser, and what comes of it: fits, their intervals and their charts."""
