"""Turns edits into plain writes of values, for an Excel that will not insert, move or delete cells."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from ...findings import Refusal
from ...xlsx.edits import DATE_AND_TIME, DeleteCells, Edit, FillDown, Formula, InsertCells, Merge, MoveCells, SetCell
from ...xlsx.grid import Grid, Source
from .cell_values import plain


def as_cell_writes(source: Source, edits: Sequence[Edit], cause: str, advice: str) -> Iterator[SetCell]:
    """Yield writes with the same meaning, where a record that leaves is cleared, and its row stays empty.

    Raises Refusal where a formula, comment, link, colour or merged cell would be left behind.
    """

    def harm(sheet: str, row: int, column: int) -> Refusal:
        message = f"{cause}, and writing values alone would harm this cell. Nothing was changed. {advice}"
        return Refusal(message, sheet, Grid(sheet).cell(row, column).address)

    def leaving(sheet: str, rows: Sequence[int], columns: Sequence[int]) -> Iterator[tuple[int, int, object]]:
        grid = source.grid(sheet)
        for row in rows:
            for column in columns:
                if (row, column) in grid.marked or (row, column) in grid.formulas or source.is_cited(sheet):
                    raise harm(sheet, row, column)
                if (value := grid.cell(row, column).value) is not None:
                    yield row, column, value

    for edit in edits:
        match edit:
            case SetCell(value=Formula()):
                raise harm(edit.sheet, edit.row, edit.column)
            case SetCell():
                yield edit
            case InsertCells() | Merge():
                raise harm(edit.sheet, edit.block.top, edit.block.left)
            case FillDown():
                raise harm(edit.sheet, edit.block.top - 1, edit.block.left)
            case MoveCells():
                for row, column, value in leaving(edit.sheet, list(edit.rows), list(edit.columns)):
                    copy = SetCell(edit.target, edit.rows[row], edit.columns[column], plain(value))
                    if isinstance(value, datetime):
                        yield copy._replace(number_format=DATE_AND_TIME)
                    else:
                        yield copy
                    yield SetCell(edit.sheet, row, column, None)
            case DeleteCells():
                for row, column, _ in leaving(edit.sheet, edit.rows, range(edit.left, edit.right + 1)):
                    yield SetCell(edit.sheet, row, column, None)
