"""Finds plans and proves how good they are. Knows no cell and no HTML."""
