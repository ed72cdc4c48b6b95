"""An output sheet, described so that a file, Excel or LibreOffice can each be given the same."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .grid import MARK, Source, find_sheet

INK, MUTED, NAVY, WHITE, PALE = "1F2933", "5F6B76", "1F3A5F", "FFFFFF", "EEF2F6"
GREEN, AMBER, RED, LINK = "00694B", "8A5A00", "B3261E", "0563C1"


class Style(NamedTuple):
    """A cell's look."""

    number_format: str = "General"
    bold: bool = False
    size: int = 11
    color: str = INK
    fill: str | None = None
    align: str | None = None
    wrap: bool = False
    indent: int = 0
    valign: str = "top"


PLAIN = Style()
TITLE = Style(bold=True, size=16, color=NAVY)
NOTE = Style(size=10, color=MUTED)
SECTION = Style(bold=True, size=12, color=NAVY)
HEADER = Style(bold=True, color=WHITE, fill=NAVY)


class Computed(NamedTuple):
    """A formula of ours with its present result. Only a saved file can be given one."""

    formula: str
    text: str


class Entry(NamedTuple):
    """One cell."""

    value: object = None
    style: Style = PLAIN
    link: tuple[str, str] | None = None
    """A sheet and a cell."""


@dataclass
class Page:
    """A whole sheet."""

    name: str
    rows: list[list[Entry]] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)
    """0 hides a column."""
    frozen: tuple[int, int] = (0, 0)
    """How many rows and columns stay in view."""
    filtered: bool = False
    """Whether the last frozen row gets filter buttons."""
    hidden: bool = False
    is_record: bool = False
    """Whether it stores data, and not a result. It is then found by its name alone, and restored if writing fails."""
    only_if_present: bool = False
    """Written only to replace an earlier sheet."""

    heights: dict[int, float] = field(default_factory=dict)
    """In points, by row from 1."""
    tab: str | None = "009E73"
    drawing: Style | None = None
    """For a chart made of cells: the one look that they all get where styling each would take too long."""

    @classmethod
    def titled(cls, name: str, title: str, note: str = "") -> "Page":
        mark = f"{MARK} {note or 'What you type here is replaced the next time.'}"
        return cls(name, [[Entry(title, TITLE)], [Entry(mark, NOTE)], []])

    def add(self, *entries: Entry) -> None:
        self.rows.append(list(entries))

    @property
    def width(self) -> int:
        return max(map(len, self.rows))


def output_sheet(source: Source, wanted: str) -> tuple[str, bool]:
    """Return the name to write an output sheet under, sparing the planner's own, and whether it exists."""
    existing = {name.casefold(): name for name in source.sheet_names}
    candidates = [wanted, *(f"{wanted} ({number})" for number in range(2, len(existing) + 3))]
    present = (existing[name.casefold()] for name in candidates if name.casefold() in existing)
    ours = next((name for name in present if source.is_output(name)), None)
    if ours:
        return (ours, True)
    return (next(name for name in candidates if name.casefold() not in existing), False)


def placed(pages: Iterable[Page], source: Source) -> Sequence[Page]:
    """Return the pages that are to be written, under the names that they get in this workbook."""
    found = []
    for page in pages:
        if page.is_record:
            page.name = find_sheet(source, page.name) or page.name
            present = True
        else:
            page.name, present = output_sheet(source, page.name)
        if present or not page.only_if_present:
            found.append(page)
    return found


def cell_reference(sheet: str, cell: str) -> str:
    """Return the reference to a cell, as it stands in a formula."""
    return "'" + sheet.replace("'", "''") + f"'!{cell}"
