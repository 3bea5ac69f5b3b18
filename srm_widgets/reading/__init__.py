"""The steps of `read`: decode the source, find the table, give the columns roles, build the record, audit it."""
