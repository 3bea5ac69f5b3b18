"""Failure records, the file reader and the bundled data sets."""
