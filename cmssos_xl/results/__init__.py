"""A solve's outcome as words, tables and JSON, for sheets, reports and the terminal alike."""
