"""Step 2: from a source to raw rows, one format a file."""
