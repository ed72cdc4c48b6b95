"""HTML reports. Python works out what to show and where; the templates say how it looks."""
