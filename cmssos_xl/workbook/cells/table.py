"""Finds a sheet's table among its titles, notes and extra columns."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field

from ...findings import Findings, quoted
from ...text import heading_key, key
from ...xlsx.grid import Cell, Grid, Shown
from ..fields import Sheet
from .header import find_header
from .headings import check_unit, match_heading
from .unread_columns import report_columns
from .values import NO, as_name

TOTALS = r"(sub|grand )?totals?|sum|summe|gesamt\w*|ergebnis|totale?|totaal|somme"
TICKED_OFF = ("Bookings", "Journeys")
"""On these sheets a row that is struck through is one that is done."""
Row = dict[str, Cell]


@dataclass
class Table:
    """A sheet's records, as cells."""

    schema: Sheet
    name: str
    """As the workbook spells it."""
    header_row: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    """Each has a cell for every declared column; a column that is absent gives blanks without an address."""
    readable: bool = True
    """False where the sheet or a required column is missing, so that its names cannot be known."""
    time_units: dict[str, str] = field(default_factory=dict)
    """By column: the unit that its header gives to durations."""

    def header(self, column: str) -> Cell:
        return Cell(self.name, self.header_row, self.columns.get(column, 0))


def find_table(grid: Grid, schema: Sheet, findings: Findings) -> Table:
    """Find a sheet's table."""
    table = Table(schema, grid.name)
    if not grid.rows and not schema.required:
        return table
    header = find_header(grid, schema, schema.columns)
    table.header_row, found = header
    # A header without a unit wins: "Cost (old)" beside "Cost" is the planner's own.
    for column, heading in sorted(found.items(), key=lambda item: (bool(item[1].unit), item[0])):
        name = heading.field.name
        cell = grid.cell(table.header_row, column)
        if name not in table.columns:
            table.columns[name] = column
            table.time_units[name] = heading.time_unit
            check_unit(heading, cell, findings)
        elif bool(heading.unit) == bool(found[table.columns[name]].unit):
            findings.error(cell, f"There is a {name} column at {table.header(name).address} too. Rename one of them.")
    table.readable = report_columns(grid, schema, header, findings)
    if table.readable:
        table.rows = _rows(grid, table, findings)
    return table


def row_number(row: Row) -> int:
    """Return a record's row on its sheet."""
    return next(iter(row.values())).row


def is_total_label(value: object) -> bool:
    """Say whether a cell is a word such as Total, and nothing else."""
    return re.fullmatch(rf"({TOTALS}):?", key(value)) is not None


def report_looks(
    grid: Grid, row: int, columns: Iterable[int], findings: Findings, *, may_be_ticked_off: bool = False
) -> None:
    """Report where what the planner sees in these cells may not be what is read."""
    places = [(row, column) for column in sorted(columns)]
    if not may_be_ticked_off and (struck := [place for place in places if place in grid.struck]):
        what = "row" if len(struck) > 1 else "cell"
        advice = "Clear it if it is gone, or take the line off if it still counts."
        findings.error(grid.cell(*struck[0]), f"This {what} is struck through. {advice}")
    for place in places:
        if place in grid.partly_struck:
            cell = grid.cell(*place)
            findings.warn(cell, f"Part of this cell is struck through, so it is read as {quoted(cell.value)}.")
        if place in grid.placeholders:
            advice = "Open the workbook in Excel and save it, or type the value."
            findings.warn(grid.cell(*place), f"This formula was saved as 0, maybe without being calculated. {advice}")


def _rows(grid: Grid, table: Table, findings: Findings) -> list[Row]:
    wanted = set(table.columns.values())
    filled = {
        number: wanted_cells
        for number, cells in grid.rows.items()
        if number > table.header_row and (wanted_cells := {c: cells[c] for c in wanted if c in cells})
    }
    _spread_merged_cells(grid, filled, wanted)
    fields = {heading_key(column.name): column for column in table.schema.columns}
    named = [(column.name, table.columns.get(column.name, 0)) for column in table.schema.columns]
    answers = {table.columns.get(column.name) for column in table.schema.columns if column.kind == "yes/no"}
    names = {table.columns.get(column.name) for column in table.schema.columns if column.kind == "name"}
    rows = []
    for number, cells in filled.items():
        cells |= {c: as_name(value) for c, value in cells.items() if isinstance(value, Shown) and c in names}
        if all(value is False or (c in answers and key(value) in NO) for c, value in cells.items()):
            continue  # Boxes that wait to be ticked, or a no that was filled down in advance.
        if len(cells) == len(wanted) > 1 and all(match_heading(value, fields) for value in cells.values()):
            continue
        row = {name: Cell(grid.name, number, column, cells.get(column)) for name, column in named}
        if _is_total(grid, table, number, row) or _is_remark(table, row, after_a_gap=number - 1 not in grid.rows):
            first = grid.cell(number, min(cells))
            findings.warn(first, f"This row is skipped as a note or total: {quoted(first.value)}.")
        else:
            rows.append(row)
            report_looks(grid, number, cells, findings, may_be_ticked_off=table.schema.name in TICKED_OFF)
    return rows


def _spread_merged_cells(grid: Grid, filled: dict[int, dict[int, object]], wanted: set[int]) -> None:
    """A merged cell's value holds in every row and column that it covers, unless it is a banner."""
    numbers = list(filled)
    for top, left, bottom, right in grid.merged:
        value = grid.cell(top, left).value
        if top in filled and value is not None and not (top == bottom and len(filled[top]) == 1):
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                filled[number].update({column: value for column in wanted if left <= column <= right})


def _is_total(grid: Grid, table: Table, number: int, row: Row) -> bool:
    """Say whether a row is an Excel table's totals row, or adds up others and is no record."""
    incomplete = any(
        (field.required or field.usual) and row[field.name].value is None for field in table.schema.columns
    )
    if number in grid.total_rows or not incomplete or table.schema.name in ("Settings", "Scenarios"):
        return number in grid.total_rows
    formulas = (grid.formulas.get((number, cell.column), "") for cell in row.values())
    texts = [key(cell.value) for cell in row.values() if isinstance(cell.value, str)]
    labelled = len(texts) == 1 and re.search(rf"^({TOTALS})\b|\b({TOTALS}):?$", texts[0])
    return bool(labelled) or any(
        re.match(r"(SUBTOTAL|AGGREGATE)\(|SUM\(\$?([A-Z]+)\$?\d+:\$?\2\$?\d+\)$", formula, re.I) for formula in formulas
    )


def _is_remark(table: Table, row: Row, *, after_a_gap: bool) -> bool:
    """Say whether a row is a lone text that begins as a note does, or is a sentence below an empty row."""
    texts = [cell.value for cell in row.values() if isinstance(cell.value, str)]
    if len(texts) != 1 or table.schema.name in ("Settings", "Scenarios"):
        return False
    text = key(texts[0])
    alone = sum(cell.value is not None for cell in row.values()) == 1
    incomplete = any(column.required and row[column.name].value is None for column in table.schema.columns)
    labelled = text.startswith(("note:", "notes:", "source:", "*", "nb:"))
    return alone and (labelled or (after_a_gap and len(text.split()) > (2 if incomplete else 5)))
