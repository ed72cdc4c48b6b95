"""Reads an edited workbook's tables again, and checks that nothing changed that was not meant to."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from ...findings import Findings, Refusal
from ...text import as_text
from ...xlsx.edits import DeleteCells, Edit, Formula, InsertCells, MoveCells, SetCell
from ...xlsx.grid import Cell, Grid, Source, Unsaved
from ...xlsx.preview import Shift
from ..cells.sheets import Inputs, find_inputs
from ..cells.table import Table, row_number
from ..cells.values import ERRORS
from .layout import record_spans


def verify(before: Source, after: Source, edits: Sequence[Edit]) -> None:
    """Raise Refusal, with the cell as it stands in `before`, unless every record that stays is as it was.

    A formula may give another result once cells that it reads are set. Where records only leave, it may not.
    """
    old = find_inputs(before, Findings())
    new = find_inputs(after, Findings())
    only_removes = any(isinstance(edit, MoveCells | DeleteCells) for edit in edits) and not _sets_a_value(old, edits)
    for name, grid in old.grids.items():
        sheet_edits = [edit for edit in edits if edit.sheet == grid.name]
        if old.tables[name].rows and name in new.grids and (sheet_edits or grid.formulas):
            _compare(old.tables[name], grid, new.tables[name], new.grids[name], sheet_edits, only_removes)


def overwritten_formulas(source: Source, edits: Sequence[Edit]) -> list[Cell]:
    """Return the cells whose formulas give way to a value, each with its formula."""
    found = []
    shifted = set()
    for edit in edits:
        if isinstance(edit, InsertCells | MoveCells):
            shifted.add((edit.target, 0) if isinstance(edit, MoveCells) else (edit.sheet, edit.block.top))
        elif isinstance(edit, SetCell) and edit.sheet in source.sheet_names:
            if any(sheet == edit.sheet and edit.row >= first for sheet, first in shifted):
                continue
            formula = source.grid(edit.sheet).formulas.get((edit.row, edit.column))
            if formula is not None and not isinstance(edit.value, Formula):
                found.append(Cell(edit.sheet, edit.row, edit.column, f"={formula}"))
    return found


def _sets_a_value(inputs: Inputs, edits: Sequence[Edit]) -> bool:
    """Say whether an edit gives a record another value. Unmerging only writes the value that the record had."""
    cells = {
        (cell.sheet, cell.row, cell.column): cell.value
        for table in inputs.tables.values()
        if any(isinstance(edit, SetCell) and edit.sheet == table.name for edit in edits)
        for row in table.rows
        for cell in row.values()
    }
    sheets = {table.name for name, table in inputs.tables.items() if name != "Settings"}  # An upgrade sets those.
    return any(
        isinstance(edit, SetCell) and edit.sheet in sheets and not _alike(cells.get(edit[:3]), edit.value)
        for edit in edits
    )


def _compare(old: Table, old_grid: Grid, new: Table, new_grid: Grid, edits: list[Edit], only_removes: bool) -> None:
    shifts = [Shift(edit) for edit in edits if isinstance(edit, InsertCells | DeleteCells)]
    changed = {(edit.row, edit.column) for edit in edits if isinstance(edit, SetCell)}
    gone = {row for edit in edits if isinstance(edit, MoveCells | DeleteCells) for row in edit.rows}
    first = min(old.columns.values())
    declared = {column: name for name, column in old.columns.items()}
    columns = [column for left, right in record_spans(old_grid, old) for column in range(left, right + 1)]
    records = {row_number(row): row for row in new.rows}
    for record in old.rows:
        row = row_number(record)
        new_row: int | None = row
        for shift in shifts:
            new_row = new_row and shift.row(new_row, first)
        if row in gone or new_row is None or all((row, column) in changed for column in old_grid.rows.get(row, ())):
            continue
        if new_row not in records:
            raise _harm(old_grid.cell(row, first), "This row would no longer be read")
        if old_grid.rows.get(row) == new_grid.rows.get(new_row) and not (old_grid.formulas or old_grid.merged):
            continue
        for column in (column for column in columns if (row, column) not in changed):
            if column in declared:
                was = record[declared[column]].value
                now = records[new_row][declared[column]].value
            else:
                was = old_grid.cell(row, column).value
                now = new_grid.cell(new_row, column).value
            is_formula = (row, column) in old_grid.formulas
            if is_formula and (new_row, column) not in new_grid.formulas:
                raise _harm(old_grid.cell(row, column), "This cell would lose its formula")
            may_change = is_formula and (column not in declared or not (only_removes or now in ERRORS))
            if not may_change and not _alike(was, now):
                shown = "nothing" if now is None or isinstance(now, Unsaved) else as_text(now)
                raise _harm(old_grid.cell(row, column), f"This cell would change to {shown}")


def _alike(was: object, now: object) -> bool:
    if isinstance(was, datetime) and isinstance(now, datetime):
        return abs(was - now) <= timedelta(seconds=1)
    if isinstance(was, int | float) and isinstance(now, int | float):
        return abs(was - now) <= 1e-9 * max(1.0, abs(was))
    return was == now or isinstance(was, Unsaved)


def _harm(cell: Cell, what: str) -> Refusal:
    return Refusal(f"{what}. Type its value in place of any formula, and try again.", cell.sheet, cell.address)
