"""The last step: doubts the reading by a few general rules. A rule that fails asks, or adds a warning."""
