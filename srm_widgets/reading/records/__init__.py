"""Step 5: from the roles to a record."""
