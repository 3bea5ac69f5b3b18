"""The observable state that the widgets share."""
