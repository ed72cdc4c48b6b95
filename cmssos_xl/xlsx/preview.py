"""A workbook's cells as they will be once some edits are made, without making them."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from openpyxl.xml.constants import MAX_ROW

from .edits import (
    DeleteCells,
    Edit,
    Formula,
    InsertCells,
    Merge,
    MoveCells,
    RenameSheet,
    ResizeTable,
    SetCell,
    edited_sheets,
)
from .grid import Block, Grid, Source


@dataclass(frozen=True)
class Shift:
    """Where the cells of a sheet go when some are inserted or deleted."""

    edit: InsertCells | DeleteCells

    @cached_property
    def reach(self) -> Block:
        """The cells that shift or go."""
        if isinstance(self.edit, InsertCells):
            return self.edit.block._replace(bottom=MAX_ROW)
        return Block(self.edit.rows[0], self.edit.left, MAX_ROW, self.edit.right)

    def row(self, row: int, column: int) -> int | None:
        """Return the cell's new row, or None if it is deleted."""
        block = self.block(Block(row, column, row, column))
        return block.top if block else None

    def block(self, block: Block) -> Block | None:
        """Return the range as it then is, or None if all of it is deleted."""
        if block.left < self.reach.left or block.right > self.reach.right:
            return block
        if isinstance(self.edit, InsertCells):
            first, _, last, _ = self.edit.block
            top, bottom = (row + (last - first + 1) * (row >= first) for row in (block.top, block.bottom))
        else:
            top = block.top - bisect_left(self.edit.rows, block.top)
            bottom = block.bottom - bisect_left(self.edit.rows, block.bottom + 1) * (block.bottom < MAX_ROW)
        return Block(top, block.left, min(bottom, MAX_ROW), block.right) if top <= bottom else None


@dataclass
class EditedSource:
    """A source with edits applied. Formulas keep their old results, and moved cells are missing from their target."""

    source: Source
    edits: Sequence[Edit]
    _grids: dict[str, Grid] = field(default_factory=dict)

    @property
    def sheet_names(self) -> list[str]:
        return list(dict.fromkeys([*self._kept_sheets, *edited_sheets(self.edits)]))

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            grid = self.source.grid(name) if name in self._kept_sheets else Grid(name)
            edits = [edit for edit in self.edits if edit.sheet == name]
            self._grids[name] = _edited(grid, edits) if edits else grid
        return self._grids[name]

    @cached_property
    def _kept_sheets(self) -> list[str]:
        renamed = {edit.sheet for edit in self.edits if isinstance(edit, RenameSheet)}
        return [name for name in self.source.sheet_names if name not in renamed]

    def is_output(self, name: str) -> bool:
        return name in self.source.sheet_names and self.source.is_output(name)

    def is_cited(self, name: str) -> bool:
        return name in self.source.sheet_names and self.source.is_cited(name)


def _edited(old: Grid, edits: list[Edit]) -> Grid:
    grid = replace(old, rows={row: dict(cells) for row, cells in old.rows.items()}, formulas=dict(old.formulas))
    for edit in edits:
        match edit:
            case SetCell(value=Formula()):
                grid.formulas[edit.row, edit.column] = str(edit.value)
            case SetCell():
                _clear(grid, edit.row, edit.column)
                grid.put(edit.row, edit.column, edit.value)
            case MoveCells():
                for row in edit.rows:
                    for column in edit.columns:
                        _clear(grid, row, column)
            case Merge():
                grid.merged = [block for block in grid.merged if block != edit.block] + [edit.block] * edit.joined
            case ResizeTable():
                grid.tables = [t._replace(block=edit.block) if t.name == edit.name else t for t in grid.tables]
            case InsertCells() | DeleteCells():
                grid = _shifted(grid, Shift(edit))
    grid.rows = {row: cells for row, cells in sorted(grid.rows.items()) if cells}
    return grid


def _clear(grid: Grid, row: int, column: int) -> None:
    grid.rows.get(row, {}).pop(column, None)
    grid.formulas.pop((row, column), None)


def _shifted(old: Grid, shift: Shift) -> Grid:
    grid = Grid(old.name)
    for row, cells in old.rows.items():
        for column, value in cells.items():
            if new_row := shift.row(row, column):
                grid.rows.setdefault(new_row, {})[column] = value
    grid.formulas = {(new, c): text for (r, c), text in old.formulas.items() if (new := shift.row(r, c))}
    grid.marked = {(new, column) for row, column in old.marked if (new := shift.row(row, column))}
    grid.merged = list(filter(None, map(shift.block, old.merged)))
    grid.arrays = list(filter(None, map(shift.block, old.arrays)))
    grid.tables = [table._replace(block=block) for table in old.tables if (block := shift.block(table.block))]
    return grid
