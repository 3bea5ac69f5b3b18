"""The Modules tab."""
