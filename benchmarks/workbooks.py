"""Writes, reads and edits the benchmark's workbooks, whose headers are in the first row."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import openpyxl
import xlsxwriter

from .generate import Sheets

Row = dict[str, Any]


def save(sheets: Sheets, path: Path) -> Path:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def read_rows(path: Path, sheet: str) -> list[Row]:
    book = openpyxl.load_workbook(path, read_only=True)
    header, *rows = book[sheet].values
    book.close()
    return [dict(zip(header, row, strict=False)) for row in rows if row and row[0] is not None]


def read_settings(path: Path) -> Row:
    """From the first two columns, whatever headings lie between the settings."""
    book = openpyxl.load_workbook(path, read_only=True)
    settings = dict(book["Settings"].iter_rows(max_col=2, values_only=True))
    book.close()
    return settings


def edited(source: Path, target: Path, sheet: str, rows: Mapping[int, Row]) -> Path:
    """A copy with these cells set. Row 0 is the first below the header, and may lie past the last."""
    book = openpyxl.load_workbook(source)
    titles = [cell.value for cell in book[sheet][1]]
    for number, row in rows.items():
        for title, value in row.items():
            book[sheet].cell(number + 2, titles.index(title) + 1, value)
    book.save(target)
    return target


def with_row(source: Path, target: Path, sheet: str, row: Row) -> Path:
    return edited(source, target, sheet, {len(read_rows(source, sheet)): row})


def with_tight_limits(source: Path, target: Path, orders: Iterable[Row], slack: float = 1.02) -> Path:
    """A copy whose deadlines and budgets lie just above the deliveries and costs of a plan's orders."""
    limits = ({"Deadline": slack * order["delivery"], "Budget": slack * order["cost"]} for order in orders)
    return edited(source, target, "Orders", dict(enumerate(limits)))
