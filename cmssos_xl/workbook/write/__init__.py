"""Output sheets, the template, and saved copies."""
