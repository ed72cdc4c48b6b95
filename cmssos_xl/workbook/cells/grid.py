"""Cells as they are, from whichever source."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import lru_cache
from typing import NamedTuple, Protocol

MARK = "Written by cmssos."
"""Opens cell A2 of every output sheet. A sheet without it is the planner's own, and is never overwritten."""

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_CONTROL = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Unsaved:
    """A formula whose result is not in the file."""


class Cell(NamedTuple):
    sheet: str | None
    row: int = 0
    column: int = 0
    value: object = None

    @property
    def address(self) -> str | None:
        return f"{column_letters(self.column)}{self.row}" if self.row and self.column else None


class Block(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    name: str
    rows: dict[int, dict[int, object]] = field(default_factory=dict)
    """The filled cells, by row and column from 1, top down."""
    merged: list[Block] = field(default_factory=list)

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


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


@lru_cache(maxsize=2**16)
def tidy(text: str) -> str:
    """Without outer, doubled, no-break or invisible spaces."""
    return " ".join(_CONTROL.sub(" ", unicodedata.normalize("NFC", text).translate(_INVISIBLE)).split())


def as_text(value: object) -> str:
    """A cell as a name: 7 and 7.0 are one, and "007" is another."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime) and value.time() == time.min:
        return value.date().isoformat()
    return str(value) if isinstance(value, date) else tidy(str(value))


def key(value: object) -> str:
    """What two spellings of one name have in common."""
    return as_text(value).casefold()


def heading_key(value: object) -> str:
    """The same for sheets, headers and settings, where "Pass_rate" and "Pass rate:" can only mean one thing."""
    return re.sub(r"[ _\-*:]", "", key(value))
