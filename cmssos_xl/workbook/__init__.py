"""Workbooks in and out: cells to a problem, and results to sheets."""
