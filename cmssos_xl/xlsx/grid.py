"""Cells as they are, from whichever source."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from itertools import product
from typing import NamedTuple, Protocol

from openpyxl.utils.cell import range_boundaries
from openpyxl.xml.constants import MAX_COLUMN, MAX_ROW

from ..text import heading_key, tidy

MARK = "Written by cmssos."
"""Opens cell A2 of every output sheet. A sheet without it is the planner's own, and is never overwritten."""


class Unsaved:
    """A formula whose result is not in the file."""


class HiddenClock(datetime):
    """A date with a clock time that its cell's format does not show."""


class Shown(float):
    """A number whose cell's format shows more than its digits, such as a unit or leading zeros."""

    code: str

    @classmethod
    def of(cls, number: float, code: str) -> "Shown":
        shown = cls(number)
        shown.code = code
        return shown


class Cell(NamedTuple):
    """A value and where it stands. Row and column are 0 where it has no place."""

    sheet: str | None
    row: int = 0
    column: int = 0
    value: object = None

    @property
    def address(self) -> str | None:
        return f"{column_letters(self.column)}{self.row}" if self.row and self.column else None


class Block(NamedTuple):
    """A rectangle of cells, counted from 1."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def address(self) -> str:
        first = f"{column_letters(self.left)}{self.top}"
        last = f"{column_letters(self.right)}{self.bottom}"
        return first if first == last else f"{first}:{last}"

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def places(self) -> Iterator[tuple[int, int]]:
        """Yield the row and column of each cell."""
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))


class ExcelTable(NamedTuple):
    """What Excel's Format as Table makes."""

    name: str
    block: Block
    has_totals: bool


@dataclass
class Grid:
    """One sheet."""

    name: str
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    """The filled cells, by row and column from 1, top down."""
    merged: list[Block] = field(default_factory=list)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, in English and without the equals sign."""
    struck: set[tuple[int, int]] = field(default_factory=set)
    """The cells that are struck through."""
    partly_struck: set[tuple[int, int]] = field(default_factory=set)
    """The cells in which some text is struck through. Their values leave that text out."""
    placeholders: set[tuple[int, int]] = field(default_factory=set)
    """Formulas whose saved 0 was never calculated."""
    tables: list[ExcelTable] = field(default_factory=list)
    arrays: list[Block] = field(default_factory=list)
    """The cells of each array formula."""
    marked: set[tuple[int, int]] = field(default_factory=set)
    """The cells that have a comment, a link or a fill."""

    @property
    def total_rows(self) -> set[int]:
        return {table.block.bottom for table in self.tables if table.has_totals}

    def put(self, row: int, column: int, value: object) -> None:
        if value is not None and not (isinstance(value, str) and not tidy(value)):
            self.rows.setdefault(row, {})[column] = value

    def cell(self, row: int, column: int) -> Cell:
        return Cell(self.name, row, column, self.rows.get(row, {}).get(column))


class Source(Protocol):
    """A saved file, a live book, or DataFrames."""

    @property
    def sheet_names(self) -> list[str]: ...

    def grid(self, name: str) -> Grid: ...

    def is_output(self, name: str) -> bool: ...

    def is_cited(self, name: str) -> bool:
        """Say whether a formula on another sheet refers to cells of this one."""


def find_sheet(source: Source, wanted: str) -> str | None:
    """Return a sheet's name as the workbook spells it."""
    return next((name for name in source.sheet_names if heading_key(name) == heading_key(wanted)), None)


def block_at(address: str) -> Block:
    """Return the cells of an address such as $A$1:C3. One such as A:C or 1:3 reaches to the end of the sheet."""
    left, top, right, bottom = range_boundaries(address)
    return Block(top or 1, left or 1, bottom or MAX_ROW, right or MAX_COLUMN)


def cites(formula: str, sheet: str) -> bool:
    """Say whether a formula names this sheet before a row's number."""
    name = re.escape(sheet.replace("'", "''"))
    return re.search(rf"(?<!\w){name}'?!\$?[A-Z]*\$?\d", formula, re.IGNORECASE) is not None


@lru_cache(maxsize=2**14)
def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters
