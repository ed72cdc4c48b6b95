"""Clocks and child processes. They know nothing of planning."""
