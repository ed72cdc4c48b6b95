"""Finds a sheet's table among its titles, notes and extra columns."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import islice

from ..fields import Sheet
from ..findings import Findings, listed, nearest, quoted
from ..schema import LOOKALIKES, OTHER_HEADERS
from .grid import Cell, Grid, as_text, heading_key, key
from .headings import Heading, check_unit, match_heading

HEADER_ROWS = 200
"""How many filled rows may lie above the header."""

Row = dict[str, Cell]


@dataclass
class Table:
    schema: Sheet
    name: str
    """As the workbook spells it."""
    header_row: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    """Each has a cell for every declared column; a column that is absent gives blanks without an address."""
    readable: bool = True
    """False where the sheet or a required column is missing, so that its names cannot be known."""

    def header(self, column: str) -> Cell:
        return Cell(self.name, self.header_row, self.columns.get(column, 0))


def header_matches(grid: Grid, schema: Sheet) -> tuple[int, dict[int, Heading]]:
    """The row that names the most columns, and what it names."""
    fields = {heading_key(column.name): column for column in schema.columns}
    for column in schema.columns:
        fields |= dict.fromkeys(map(heading_key, OTHER_HEADERS.get((schema.name, column.name), ())), column)
    best: tuple[int, dict[int, Heading]] = (next(iter(grid.rows), 0), {})
    most = 0
    for number, cells in islice(grid.rows.items(), HEADER_ROWS):
        found = {column: heading for column, value in cells.items() if (heading := match_heading(value, fields))}
        if (named := len({heading.field for heading in found.values()})) > most:
            best, most = (number, found), named
        if most == len(schema.columns):
            break
    return best


def find_table(grid: Grid, schema: Sheet, findings: Findings) -> Table:
    table = Table(schema, grid.name)
    if not grid.rows and not schema.required:
        return table
    table.header_row, found = header_matches(grid, schema)
    # A header without a unit wins: "Cost (old)" beside "Cost" is the planner's own.
    for column, heading in sorted(found.items(), key=lambda item: (bool(item[1].unit), item[0])):
        name, cell = heading.field.name, grid.cell(table.header_row, column)
        if name not in table.columns:
            table.columns[name] = column
            check_unit(heading, cell, findings)
        elif bool(heading.unit) == bool(found[table.columns[name]].unit):
            findings.error(cell, f"There is a {name} column at {table.header(name).address} too. Rename one of them.")
    _report_missing_columns(grid, table, set(found), findings)
    if table.readable:
        table.rows = _rows(grid, table, findings)
    return table


def _report_missing_columns(grid: Grid, table: Table, matched: set[int], findings: Findings) -> None:
    header = grid.rows.get(table.header_row, {})
    spare = {as_text(v): column for column, v in header.items() if column not in matched and isinstance(v, str)}
    absent = [column for column in table.schema.columns if column.name not in table.columns]
    table.readable = not any(column.required for column in absent)
    if not table.columns:
        names = listed(column.name for column in absent if column.required)
        findings.error(Cell(grid.name, table.header_row or 1, 1), f"No header row was found. Add one with {names}.")
        return
    if table.schema.name == "Holidays" and (last := next((t for t in spare if key(t) in ("to", "until", "end")), None)):
        findings.warn(
            grid.cell(table.header_row, spare[last]), "This column is not read. Give each holiday its own row."
        )
    for column in absent:
        near = nearest(column.name, spare, 0.6 if column.required else 0.8)
        if not near and column.name in LOOKALIKES:
            near = next((title for title in spare if re.search(rf"\b({LOOKALIKES[column.name]})", key(title))), None)
        cell = grid.cell(table.header_row, spare[near] if near else max(header) + 1)
        if column.required:
            advice = f"Did you mean it by {quoted(near)}? Then rename that header." if near else "Add it."
            findings.error(cell, f"The column {quoted(column.name)} is missing. {advice}")
        elif near and column.name != "Note":
            findings.warn(cell, f"The column {quoted(near)} is not read. Did you mean {quoted(column.name)}?")


def _rows(grid: Grid, table: Table, findings: Findings) -> list[Row]:
    wanted = set(table.columns.values())
    filled = {
        number: own
        for number, cells in grid.rows.items()
        if number > table.header_row and (own := {c: cells[c] for c in wanted if c in cells})
    }
    _spread_merged_cells(grid, filled, wanted)
    fields = {heading_key(column.name): column for column in table.schema.columns}
    named = [(column.name, table.columns.get(column.name, 0)) for column in table.schema.columns]
    rows = []
    for number, cells in filled.items():
        if len(cells) == len(wanted) and all(match_heading(value, fields) for value in cells.values()):
            continue
        row = {name: Cell(grid.name, number, column, cells.get(column)) for name, column in named}
        if _is_remark(table, row, after_a_gap=number - 1 not in grid.rows):
            first = grid.cell(number, min(cells))
            findings.warn(first, f"This row is skipped as a note or total: {quoted(first.value)}.")
        else:
            rows.append(row)
    return rows


def _spread_merged_cells(grid: Grid, filled: dict[int, dict[int, object]], wanted: set[int]) -> None:
    """A merged cell's value holds in every row and column that it covers, unless it is a banner."""
    numbers = list(filled)
    for top, left, bottom, right in grid.merged:
        value = grid.cell(top, left).value
        if top in filled and value is not None and not (top == bottom and len(filled[top]) == 1):
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                filled[number].update({column: value for column in wanted if left <= column <= right})


def _is_remark(table: Table, row: Row, *, after_a_gap: bool) -> bool:
    """Only what cannot be a record, or a record that somebody began and left unfinished."""
    texts = [cell.value for cell in row.values() if isinstance(cell.value, str)]
    if len(texts) != 1 or table.schema.name in ("Settings", "Scenarios"):
        return False
    text, alone = key(texts[0]), sum(cell.value is not None for cell in row.values()) == 1
    incomplete = any(column.required and row[column.name].value is None for column in table.schema.columns)
    if text.rstrip(":") in ("total", "totals", "sum", "grand total", "subtotal"):
        return incomplete
    labelled = text.startswith(("note:", "notes:", "source:", "*", "nb:"))
    return alone and (labelled or (after_a_gap and len(text.split()) > (2 if incomplete else 5)))
