"""Finds the rows of a recognised file that are records, and gives each the cells that it shares with those above."""

from collections import Counter
from typing import NamedTuple

from ..findings import Findings, listed
from ..text import as_text, key
from ..workbook.cells import numbers
from ..workbook.cells.headings import Heading, is_unit
from ..workbook.cells.table import is_total_label
from ..workbook.cells.units import time_unit
from . import tables
from .recognise import Layout
from .synonyms import is_of_a_child_table, spelling
from .tables import BOM, KEYS, ROUTINGS, TABLES

Cells = dict[int, object]
OF_EACH_LINE = {"Product", "Quantity", "Note", tables.LINE, tables.DELIVERED_QUANTITY, tables.UNIT, tables.UNIT_SIZE}
OF_EACH_LINE |= {tables.LINE_STATUS, tables.OPEN_QUANTITY, "Price", tables.DISCOUNT}
"""The columns of Orders that no line takes from the one above."""
OF_A_WHOLE_BILL = {"Product", tables.BILL, tables.BILL_RANK, tables.ACTIVE, tables.DEFAULT, tables.STATUS}
OF_A_WHOLE_BILL |= {tables.MAKES, tables.MAKES_UNIT, tables.LOSS, tables.CURRENCY}
ONLY_ON_A_LINE = {"Orders": "Product", ROUTINGS: "Operation", BOM: "Component", "Purchases": "Material"}
"""Without this cell, a row that goes on from the one above is a remark, or belongs to another table of the export."""


class FileRow(NamedTuple):
    """A row's cells, by column."""

    cells: Cells
    head: int
    """The row that names its order or bill, where the file names each only once. Otherwise it is 0."""


def file_rows(layout: Layout, findings: Findings, notes: list[str]) -> dict[int, FileRow]:
    """Return the records by their rows' numbers."""
    rows = _filled_rows(layout, notes)
    _take_units_from_below(layout, rows)
    _report_shifted_rows(layout, rows, findings)
    if layout.table == "Purchases":
        is_nested = layout.is_nested("Material") and "Reference" in layout.columns
        if not is_nested:
            return {number: FileRow(cells, 0) for number, cells in rows.items()}
        return _filled_down(layout, rows, layout.columns["Reference"], notes)
    parent = TABLES[layout.table].column(KEYS[layout.table][0])
    has_parents = parent.required and (KEYS[layout.table][1:] or layout.table == "Orders")
    if not has_parents or parent.name not in layout.columns:
        return {number: FileRow(cells, 0) for number, cells in rows.items()}
    return _filled_down(layout, rows, layout.columns[parent.name], notes)


def _filled_rows(layout: Layout, notes: list[str]) -> dict[int, Cells]:
    grid = layout.file.grid
    read = set(layout.columns.values())
    rows = {row: dict(cells) for row, cells in grid.rows.items() if row > layout.header_row}
    for block in (block for block in grid.merged if block.top in rows and block.left in rows[block.top]):
        for row in (row for row in rows if block.top < row <= block.bottom):
            rows[row][block.left] = rows[block.top][block.left]
    totals = grid.total_rows
    skipped = []
    for row, cells in list(rows.items()):
        if row in totals or cells == grid.rows[layout.header_row] or _is_remark_or_total(cells, read):
            skipped.append(str(row))
            del rows[row]
        elif read.isdisjoint(cells):
            del rows[row]
    if skipped:
        notes.append(f"Left out as a header, total or remark: row {listed(skipped)}.")
    return rows


def _is_remark_or_total(cells: Cells, read: set[int]) -> bool:
    texts = [value for column, value in cells.items() if column in read and isinstance(value, str)]
    if len(cells) == 1 < len(read) and texts and len(texts[0].split()) > 3:
        return True
    return any(map(is_total_label, texts)) and sum(not numbers.read_number(text, "money") for text in texts) == 1


def _take_units_from_below(layout: Layout, rows: dict[int, Cells]) -> None:
    below = rows.get(layout.header_row + 1, {})
    if below and all(is_unit(text) or text == "-" for text in below.values()):
        del rows[layout.header_row + 1]
        for name, column in layout.columns.items():
            if column in below and time_unit(as_text(below[column])):
                layout.headings[name] = Heading(layout.headings[name].field, key(below[column]).strip("()[]"))


def _report_shifted_rows(layout: Layout, rows: dict[int, Cells], findings: Findings) -> None:
    """A separator inside a cell pushes the rest of its row to the right, even where only blanks pass the header."""
    widths = layout.file.widths
    if not (widths and rows):
        return
    allowed = widths[layout.header_row - 1]
    counts = Counter(widths[row - 1] for row in rows)
    if len(rows) > 1 and len(counts) == 1:  # Some programs end each row with a separator.
        allowed = max(allowed, *counts)
    for row, cells in rows.items():
        if widths[row - 1] > allowed or max(cells) > max(layout.titles):
            advice = "Is a comma or a semicolon in a number or a name not in quotation marks?"
            findings.error(layout.file.grid.cell(row, max(cells)), f"This row has more cells than the header. {advice}")


def _filled_down(layout: Layout, rows: dict[int, Cells], first: int, notes: list[str]) -> dict[int, FileRow]:
    """An export names a parent only in its first row. The rows below take the cells that all such rows leave blank."""
    following = [cells for cells in rows.values() if first not in cells]
    if layout.table == "Orders":
        shared = layout.columns.keys() - OF_EACH_LINE
    elif layout.table == "Purchases":
        shared = layout.columns.keys() & {"Supplier", "Arrives", tables.STATUS, tables.CURRENCY}
    else:
        shared = layout.columns.keys() & OF_A_WHOLE_BILL
    columns = {layout.columns[name] for name in shared if not layout.is_nested(name)}
    columns |= {column for column, title in layout.titles.items() if spelling(title) in layout.choices.where}
    columns = {first, *(column for column in columns if all(column not in cells for cells in following))}
    step = [layout.columns[name] for name in ("Operation", "Sequence") if name in layout.columns]
    needed = layout.columns.get(ONLY_ON_A_LINE.get(layout.table, ""))
    is_nested = any(map(is_of_a_child_table, layout.titles.values()))
    found = {}
    above: Cells = {}
    head = 0
    skipped = []
    for row, cells in rows.items():
        goes_on = first not in cells and bool(above)
        if goes_on:
            cells.update({column: above[column] for column in columns if column in above})
        elif following and is_nested:
            head = row
        is_another_offer = layout.table == ROUTINGS and layout.columns.get("Service") in cells
        if is_another_offer and cells.keys().isdisjoint(step) and cells.get(first) == above.get(first):
            cells.update({column: above[column] for column in step if column in above})
        if first in cells:
            above = cells
        is_no_line = (
            needed
            and needed not in cells
            and (goes_on or is_nested or cells.keys() & layout.columns.values() <= columns)
        )
        if not is_no_line or (is_nested and not goes_on and layout.table in (BOM, ROUTINGS)):
            found[row] = FileRow(cells, head)  # A bill with no such line is a bill all the same.
        elif not is_nested:
            skipped.append(str(row))
    if skipped:
        notes.append(f"Left out, with no {ONLY_ON_A_LINE[layout.table]}: row {listed(skipped)}.")
    return found
