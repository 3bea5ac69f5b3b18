"""What a chart is, as plain data, and its static renderer."""
