"""The steps that change a workbook. A saved file, Excel and LibreOffice each carry out the same list, in its order."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from .formats import look_of
from .grid import Block
from .page import Style

DATE, DATE_AND_TIME, GENERAL = "ddd yyyy-mm-dd", "ddd yyyy-mm-dd hh:mm", "General"
ROUNDED = "0.0##"
"""For a number with many decimals, such as the Days of a run of six and a half hours."""


class Formula(str):
    """A formula without its equals sign. Any other text is written as text."""


CellValue = str | float | bool | datetime | None


class SetCell(NamedTuple):
    """Give a cell a new value. Of its look, only what is named here changes."""

    sheet: str
    row: int
    column: int
    value: CellValue
    number_format: str | None = None
    """A date format is not set where the planner has chosen one of their own."""
    italic: bool | None = None
    style: Style | None = None
    """The whole look of a cell that is ours, such as a new header."""
    width: float | None = None
    """Of its column. Giving one also brings the column and its sheet into view."""


class InsertCells(NamedTuple):
    """Make room, by shifting the block's columns down."""

    sheet: str
    block: Block


class CopyLook(NamedTuple):
    """Give empty cells the formats of the row above them."""

    sheet: str
    block: Block


class FillDown(NamedTuple):
    """Give cells the formulas of the row above them."""

    sheet: str
    block: Block


class ResizeTable(NamedTuple):
    """Lay an Excel table over another block with the same header row."""

    sheet: str
    name: str
    block: Block


class Merge(NamedTuple):
    """Merge a block's cells, or part them."""

    sheet: str
    block: Block
    joined: bool


class MoveCells(NamedTuple):
    """Cut and paste rows to another sheet, with formats, comments and links. What referred to them follows."""

    sheet: str
    target: str
    rows: Mapping[int, int]
    columns: Mapping[int, int]
    """Each maps the number on this sheet to the number on the target."""
    emptied_row: int | None = None
    """The row that stays behind, empty, when all records leave. A range that includes it does not follow the move."""

    def blocks(self) -> Iterator[tuple[Block, Block]]:
        """Yield each rectangle that moves in one piece, and where it lands."""
        rows = {row: target for row, target in self.rows.items() if row != self.emptied_row}
        heights = list(_moving_together(rows))
        if self.emptied_row and self.emptied_row in self.rows:
            heights.append((self.emptied_row, self.emptied_row))
        for top, bottom in heights:
            for left, right in _moving_together(self.columns):
                landing = Block(self.rows[top], self.columns[left], self.rows[bottom], self.columns[right])
                yield Block(top, left, bottom, right), landing


class DeleteCells(NamedTuple):
    """Delete some rows between two columns, and shift up what is below."""

    sheet: str
    rows: tuple[int, ...]
    left: int
    right: int

    def blocks(self) -> list[Block]:
        """Return them from the bottom up, so that deleting one does not move the next."""
        return [Block(top, self.left, bottom, self.right) for top, bottom in reversed(list(stretches(self.rows)))]


class RenameSheet(NamedTuple):
    """Give a sheet another name. This comes before all other edits, and only a saved file takes it."""

    sheet: str
    name: str


Edit = RenameSheet | SetCell | InsertCells | CopyLook | FillDown | ResizeTable | Merge | MoveCells | DeleteCells


def edited_sheets(edits: Iterable[Edit]) -> list[str]:
    """Return the names of the sheets that the edits change, each once."""
    names = []
    for edit in (edit for edit in edits if not isinstance(edit, RenameSheet)):
        names.append(edit.sheet)
        if isinstance(edit, MoveCells):
            names.append(edit.target)
    return list(dict.fromkeys(names))


def in_batches(edits: Sequence[Edit]) -> Iterator[list[SetCell] | Edit]:
    """Yield the edits in their order, with one sheet's neighbouring values as one list."""
    for (is_value, _), batch in groupby(edits, lambda edit: (isinstance(edit, SetCell), edit.sheet)):
        if is_value:
            yield [edit for edit in batch if isinstance(edit, SetCell)]
        else:
            yield from batch


def stretches(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Yield the first and last of each stretch of consecutive numbers, lowest first."""
    return _moving_together({number: number for number in numbers})


def keeps_its_format(present: str, wanted: str) -> bool:
    """Say whether a cell's number format is the planner's own way of showing what is wanted."""
    if wanted == ROUNDED:
        return present != GENERAL
    return wanted != GENERAL and look_of(present).is_date and present not in (DATE, DATE_AND_TIME)


def _moving_together(targets: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    numbered = enumerate(sorted(targets))
    for _, group in groupby(numbered, lambda item: (item[1] - item[0], targets[item[1]] - item[1])):
        numbers = [number for _, number in group]
        yield numbers[0], numbers[-1]


class Phases(NamedTuple):
    """One table's edits. Each phase is done for all tables before the next begins."""

    making_room: list[Edit]
    moving: list[Edit]
    filling: list[Edit]
    closing_up: list[Edit]
