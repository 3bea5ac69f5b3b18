"""The quantities and views that each paper adds to a Fit."""
