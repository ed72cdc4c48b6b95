"""The sheets that show a result."""
