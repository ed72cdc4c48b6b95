"""Changes to input cells, described so that a file, Excel or LibreOffice can each be given the same."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from typing import NamedTuple

from ..model.calendar import WorkCalendar
from .cells.formats import look_of
from .cells.grid import Block, Grid, Shown, Source
from .cells.table import Row, Table
from .cells.units import time_unit
from .write.page import HEADER, Style

DATE_AND_TIME = Style("ddd yyyy-mm-dd hh:mm", align="right")
DATE = Style("ddd yyyy-mm-dd", align="right")


class Edit(NamedTuple):
    """A new value for a cell."""

    sheet: str
    row: int
    column: int
    value: str | float | datetime | None
    style: Style | None = None
    """None leaves the cell's look as it is."""
    width: float | None = None
    """For its column."""


class Sort(NamedTuple):
    """Sorts whole rows by one column, as Excel does. It comes after all edits."""

    sheet: str
    block: Block
    column: int


@dataclass
class TableEditor:
    """Collects edits to one input table. Cells that already hold the value are left alone."""

    table: Table
    grid: Grid
    edits: dict[tuple[int, int], Edit] = field(default_factory=dict)
    columns: dict[str, int] = field(default_factory=dict)
    _last_row: int | None = None

    @classmethod
    def of(cls, table: Table, grid: Grid | None) -> "TableEditor":
        return cls(table, grid or Grid(table.name), columns=dict(table.columns))

    @property
    def header_row(self) -> int:
        return self.table.header_row or 1

    def set(self, row: Row | int, values: Mapping[str, object]) -> None:
        number = row if isinstance(row, int) else row_number(row)
        for name, value in values.items():
            if value is not None or name in self.columns:
                self._put(number, self.column(name), self._in_header_unit(name, value))

    def clear(self, row: Row, *, own_columns_too: bool = False) -> None:
        number = row_number(row)
        for column in list(self.grid.rows.get(number, ())) if own_columns_too else self.columns.values():
            self._put(number, column, None)

    def append(self, values: Mapping[str, object]) -> None:
        """Under all that the sheet holds. Any rows that are to be cleared must have been."""
        if not self.columns:
            for column in self.table.schema.columns:
                self.column(column.name)
        self._last_row = self.last_row + 1
        self.set(self._last_row, values)

    def column(self, name: str) -> int:
        """A column that the table lacks is added."""
        if name not in self.columns:
            used = (column for row, cells in self.grid.rows.items() if row >= self.header_row for column in cells)
            self.columns[name] = column = 1 + max([0, *used, *self.columns.values()])
            width = next((own.width for own in self.table.schema.columns if own.name == name), 16)
            self.edits[self.header_row, column] = Edit(self.table.name, self.header_row, column, name, HEADER, width)
        return self.columns[name]

    @property
    def last_row(self) -> int:
        if self._last_row is not None:
            return self._last_row
        cleared = {place for place, edit in self.edits.items() if edit.value is None}
        filled = (row for row, cells in self.grid.rows.items() if any((row, c) not in cleared for c in cells))
        return max([self.header_row, *filled])

    def done(self) -> list[Edit]:
        return [edit for _, edit in sorted(self.edits.items())]

    def sorted_by(self, name: str) -> list[Sort]:
        """Nothing where the rows have notes, totals or merged cells among them, which must keep their places."""
        below = {row for row in self.grid.rows if row > self.header_row}
        is_plain = below <= set(map(row_number, self.table.rows)) and all(
            b.top <= self.header_row for b in self.grid.merged
        )
        last = max([self.last_row, *below])
        if not self.edits or not is_plain or name not in self.columns or last <= self.header_row + 1:
            return []
        used = [c for row, cells in self.grid.rows.items() if row >= self.header_row for c in cells]
        used += self.columns.values()
        return [Sort(self.table.name, Block(self.header_row + 1, min(used), last, max(used)), self.columns[name])]

    def _in_header_unit(self, name: str, value: object) -> object:
        in_days = self.table.time_units.get(name, "days") == "days"
        return value if in_days or not isinstance(value, float) else f"{value:.9f} days"

    def _put(self, row: int, column: int, value: object) -> None:
        old = self.grid.cell(row, column).value
        value = float(value) if isinstance(value, int) and not isinstance(value, bool) else value
        if (row, column) in self.edits and _same(old, value):
            del self.edits[row, column]
        elif not _same(old, value):
            style = (DATE if value.time() == time.min else DATE_AND_TIME) if isinstance(value, datetime) else None
            if isinstance(value, float) and (isinstance(old, datetime | time | timedelta) or _shows_a_unit(old)):
                style = Style()
            plain = value if isinstance(value, float | datetime | None) else str(value)
            self.edits[row, column] = Edit(self.table.name, row, column, plain, style)


@dataclass
class EditedSource:
    """A workbook's cells as they will be once some edits are made."""

    source: Source
    edits: Sequence[Edit]

    @property
    def sheet_names(self) -> list[str]:
        return list(dict.fromkeys([*self.source.sheet_names, *(edit.sheet for edit in self.edits)]))

    def grid(self, name: str) -> Grid:
        old = self.source.grid(name) if name in self.source.sheet_names else Grid(name)
        new = replace(old, rows={row: dict(cells) for row, cells in old.rows.items()}, formulas=dict(old.formulas))
        for edit in (edit for edit in self.edits if edit.sheet == name):
            new.rows.get(edit.row, {}).pop(edit.column, None)
            new.formulas.pop((edit.row, edit.column), None)
            new.put(edit.row, edit.column, edit.value)
        new.rows = {row: cells for row, cells in sorted(new.rows.items()) if cells}
        return new

    def is_output(self, name: str) -> bool:
        return name in self.source.sheet_names and self.source.is_output(name)


def time_value(days: float, calendar: WorkCalendar | None, *, ending: bool = False) -> float | datetime:
    """A time for an input cell, so that it is read back as it is."""
    if calendar is None:
        return days
    moment = calendar.to_exact_moment(days, ending=ending)
    if moment.time() != time.min or (ending and calendar.to_days(moment, ending=True) <= days + 1e-6):
        return moment
    # A bare date would stand for more than this instant.
    return moment + timedelta(milliseconds=1)


def row_number(row: Row) -> int:
    """On its sheet."""
    return next(iter(row.values())).row


def by_sheet(edits: Iterable[Edit]) -> dict[str, list[Edit]]:
    """Of two edits of one cell, the later counts."""
    found: dict[str, list[Edit]] = {}
    for edit in {edit[:3]: edit for edit in edits}.values():
        found.setdefault(edit.sheet, []).append(edit)
    return found


def _same(old: object, new: object) -> bool:
    if isinstance(old, int | float) and isinstance(new, float):
        return abs(old - new) <= 1e-9 * max(1.0, abs(new))
    return old == new


def _shows_a_unit(value: object) -> bool:
    return isinstance(value, Shown) and time_unit(look_of(value.code).words) is not None
