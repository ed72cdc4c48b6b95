"""Tells the columns that belong to a table's records from the lists that merely stand beside it."""

import re
from collections import defaultdict
from collections.abc import Collection

from ...text import key
from ...xlsx.edits import stretches
from ...xlsx.formulas import references
from ...xlsx.grid import ExcelTable, Grid
from ..cells.table import Table, row_number

LIST_TITLE = r"\b(list|liste|legend|directory|contacts|lookup)\b"
WHOM_TO_RING, CUSTOMER = r"phone|\btel|mobile|mail", r"customer|client|buyer|driver"
"""Titles of a list of whom to ring, unless it is the order's own customer."""


def excel_table(grid: Grid, table: Table) -> ExcelTable | None:
    """Return the Excel table that holds the records, if they are in one."""
    for candidate in grid.tables:
        block = candidate.block
        if block.top == table.header_row and any(block.left <= c <= block.right for c in table.columns.values()):
            return candidate
    return None


def record_spans(grid: Grid, table: Table) -> list[tuple[int, int]]:
    """Return the first and last column of each stretch that a record takes up.

    Empty columns part a sheet into groups. A group with a column that is read belongs to the records. So does one
    further off, unless it looks like a list of its own. Only such a list parts one stretch from the next.
    """
    filled: dict[int, set[int]] = defaultdict(set)
    for row, cells in grid.rows.items():
        if row >= table.header_row:
            for column in cells:
                filled[column].add(row)
    ours = excel_table(grid, table)
    known = set(table.columns.values())
    if ours:
        known.update(range(ours.block.left, ours.block.right + 1))
    others = {
        column
        for other in grid.tables
        if other is not ours and other.block.top <= _last_record(table)
        for column in range(other.block.left, other.block.right + 1)
    } - known
    spans: list[tuple[int, int]] = []
    parted = True
    for left, right in sorted([*stretches((filled.keys() | known) - others), *stretches(others)]):
        columns = range(left, right + 1)
        if left in others or (known.isdisjoint(columns) and _is_a_list(grid, table, {c: filled[c] for c in columns})):
            parted = True
        elif parted:
            spans.append((left, right))
            parted = False
        else:
            spans[-1] = spans[-1][0], right
    return spans


def widened(spans: list[tuple[int, int]], columns: Collection[int]) -> list[tuple[int, int]]:
    """Return the spans with these columns too. One that an edit has added must move with the rest of its record."""
    return list(stretches({*columns, *(column for left, right in spans for column in range(left, right + 1))}))


def _last_record(table: Table) -> int:
    return row_number(table.rows[-1]) if table.rows else table.header_row


def _is_a_list(grid: Grid, table: Table, filled: dict[int, set[int]]) -> bool:
    """Say whether a group of columns is a list of the planner's beside the table.

    `filled` has the filled rows of each of the group's columns.
    """
    if any(_reads_its_own_record(grid, table, row, column) for column, rows in filled.items() for row in rows):
        return False
    titles = [grid.cell(table.header_row, column).value for column in filled]
    if any(re.search(LIST_TITLE, key(title)) for title in titles):
        return True
    records = set(map(row_number, table.rows))
    last = _last_record(table)
    typed = {
        row
        for column, rows in filled.items()
        for row in rows - {table.header_row} - grid.total_rows
        if (row, column) not in grid.formulas and not isinstance(grid.rows[row][column], bool)
    }
    if any(row <= last + 1 and row not in records for row in typed):
        return True
    if None in titles and (len(filled) > 1 or not typed <= records):
        return True
    if typed == records and len(records) > 2:
        return False
    text = " ".join(map(key, titles))
    if len(filled) > 1 and re.search(WHOM_TO_RING, text) and not re.search(CUSTOMER, text):
        return True
    # Notes on records are scattered or complete. A list is a solid block that ends where it likes.
    solid = set(range(table.header_row, table.header_row + len(typed) + 1))
    return len(filled) > 1 and 1 < len(typed) < len(records) and all(rows == solid for rows in filled.values())


def _reads_its_own_record(grid: Grid, table: Table, row: int, column: int) -> bool:
    formula = grid.formulas.get((row, column))
    return formula is not None and any(
        sheet is None and block.top == block.bottom == row and block.left in table.columns.values()
        for sheet, block in references(formula)
    )


def free_column(grid: Grid, header_row: int, columns: Collection[int]) -> int:
    """Return a column for a new title: the next one, if that leaves a gap to any list beside the table."""
    used = {column for row, cells in grid.rows.items() if row >= header_row for column in cells}
    used.update(columns)
    column = max(columns, default=0) + 1
    while column in used:
        column += 1
    return max(used) + 2 if column + 1 in used else column
