"""Module graphs, and the reliability models over them."""
