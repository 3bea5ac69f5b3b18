"""Judging the past: trend, goodness of fit, comparison, backtests and the worst case."""
