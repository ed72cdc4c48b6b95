"""Merges the planner's own lists, in CSV or Excel files, into the input sheets."""
