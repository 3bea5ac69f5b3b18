"""Step 3: from raw rows to one table."""
