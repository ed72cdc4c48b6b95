"""The buttons: their VBA, the files that hold it, and what a click runs."""
