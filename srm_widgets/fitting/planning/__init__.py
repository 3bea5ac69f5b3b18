"""Planning test effort with a fitted model of it: what a plan would find, and how best to spend a budget."""
