"""Reads and changes the bytes of a workbook file. It knows nothing of planning.

Only this package uses private parts of a library.
"""
