"""Step 4: from a table to its columns' roles."""
