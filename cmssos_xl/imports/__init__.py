"""Brings the planner's own lists into the input sheets: files > layouts > lines > records of the sheets > edits.

`tables.py` says what can be imported, and `synonyms.py` what other programs call it.
"""
