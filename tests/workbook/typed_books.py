"""Small workbooks whose cells have looks: number formats, strikes and formulas."""

import io
from datetime import datetime
from typing import NamedTuple

import xlsxwriter

from cmssos_xl.workbook.read.problem import read_book
from cmssos_xl.xlsx.saved_book import SavedBook

from ..support import books

MONDAY = datetime(2027, 3, 1)


class Styled(NamedTuple):
    """A cell's value, which may be a formula with its saved result, and its look."""

    value: object
    code: str = "General"
    struck: bool = False
    result: object = 0


class Corrected(NamedTuple):
    """Text of which the first part is struck through."""

    old: str
    new: str


def march(day, hour=0):
    return datetime(2027, 3, day, hour)


def office_book(settings=None, **sheets):
    """The small book in format 2, from Monday 1 March 2027, with five days of eight hours a week."""
    calendar = {"Format": 2, "Plan start": MONDAY, "Working days": "Mon-Fri", "Working hours": "08:00-16:00"}
    return books.with_settings(books.small_book(**sheets), calendar | (settings or {}))


def typed(book, sheet, column, value, row=1):
    """Adds the column if the sheet lacks it. In Settings, the column is a setting."""
    if sheet == "Settings":
        return books.with_settings(book, {column: value})
    if column not in book[sheet][0]:
        width = len(book[sheet][0])
        book[sheet] = [[*own, *[None] * (width + 1 - len(own))] for own in book[sheet]]
        book[sheet][0][width] = column
    return books.put(book, sheet, column, value, row)


def reading_of(book):
    """Through a saved file, if any cell has a look."""
    if not any(isinstance(value, Styled | Corrected) for rows in book.values() for row in rows for value in row):
        return books.read(book)
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as workbook:
        for name, rows in book.items():
            sheet = workbook.add_worksheet(name)
            for i, row in enumerate(rows):
                for j, value in enumerate(row):
                    _write(workbook, sheet, (i, j), value)
    return read_book(SavedBook(buffer.getvalue()))


def problem_of(book):
    reading = reading_of(book)
    assert reading.problem, reading.findings
    return reading.problem


def said(book, severity=None):
    """The messages, by their cells."""
    return {f.place: f.message for f in reading_of(book).findings if severity in (None, f.severity)}


def _write(workbook, sheet, place, value):
    if isinstance(value, Corrected):
        sheet.write_rich_string(*place, workbook.add_format({"font_strikeout": True}), *value)
    elif isinstance(value, Styled):
        look = workbook.add_format({"num_format": value.code, "font_strikeout": value.struck})
        sheet.write(*place, value.value, look, *[value.result] * str(value.value).startswith("="))
    else:
        sheet.write(*place, value)
