"""Failure records, and the bundled data sets."""
