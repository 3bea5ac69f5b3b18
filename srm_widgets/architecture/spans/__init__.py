"""From the spans of distributed traces to a recording: a reader for each format, and one rule."""
