"""A study as a document: what it says, and the two forms that it is written in."""
