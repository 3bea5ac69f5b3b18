"""The future: the forecast and its answers, demonstration and portfolios."""
