"""Failure records, and the data sets."""
