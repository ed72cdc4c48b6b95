"""Brings a workbook of an earlier format to today's, as it is read. No other file asks which format it has.

A change that an earlier workbook cannot simply follow needs a higher FORMAT, and a line here.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from ..findings import Findings, Refusal, listed, quoted
from ..model.settings import FORMAT
from ..text import as_text, heading_key
from ..xlsx.grid import Cell, Grid, Source
from .accepted import untold_orders
from .cells.header import find_header
from .cells.headings import match_heading
from .cells.numbers import read_number
from .cells.table import Row
from .cells.values import FIRST
from .fields import Sheet
from .other_headers import OWN_PREFIX

# fmt: off
ADDED_SHEETS = {
    2: ("Bookings", "Journeys"),
    3: ("Carriers",),
    4: ("Materials", "Uses", "Purchases", "Changeovers"),
}
ADDED_COLUMNS = {
    2: {
        "Orders": ("Due", "Priority", "Enquiry"),
        "Offers": ("From quantity", "Minimum charge", "Batch", "Lead days"),
        "Services": ("Machines", "Overrun"),
        "Locations": ("Hub days",),
    },
    3: {
        "Orders": ("Customer", "Note", "Part of", "After step", "Delivered"),
        "Structure": ("Days", "Setup days", "Sequence", "Pieces", "Scrap"),
        "Offers": ("Rate", "Speed", "Product"),
        "Services": ("Hours",), "SMEs": ("Contact", "Hours"), "Holidays": ("Hours",),
        "Bookings": ("Quantity",), "Journeys": ("Carrier",),
    },
    4: {
        "Orders": ("Only", "Family", "Price", "Supplier", "Address", "Contact"),
        "Structure": ("Family",), "Offers": ("With", "Load cost"), "Services": ("Shares",), "Busy": ("Machines",),
        "Carriers": ("Shared",), "SMEs": ("Ring", "Address"),
        "Bookings": ("Reference", "Invoiced"), "Journeys": ("Cost", "Invoiced"),
    },
}
ADDED_HEADERS = {4: {"Orders": {"Due date": "Due"}}}
"""Other names by which a column has come to be read."""
# fmt: on


@dataclass
class Migration:
    """What makes one workbook one of today's. The file itself changes only with an edit: see `upgrade.py`."""

    format: int = FORMAT
    settings: dict[str, object] = field(default_factory=dict)
    """The settings that must be given another value, to mean in today's format what they meant in the workbook's."""
    own_sheets: dict[str, str] = field(default_factory=dict)
    own_headers: dict[Cell, str] = field(default_factory=dict)
    """The planner's own sheets and headers whose names today's format needs, each with its new name."""
    untold: set[str] = field(default_factory=set)
    """The orders that Accept has booked, and that nobody has been rung about."""

    @classmethod
    def of(cls, settings: Iterable[Row]) -> "Migration":
        """Begin with the rows of Settings. Raises Refusal for a format that is too new."""
        cells = {heading_key(row["Setting"].value): row["Value"] for row in settings}
        typed = {name: cell.value for name, cell in cells.items() if cell.value is not None}
        # What else is wrong with the Format is reported when the settings are read.
        number = read_number(as_text(typed.get("format", FORMAT))[:20])
        version = int(max(1, *number.by_mark.values())) if number else FORMAT
        if version > FORMAT:
            advice = "Upgrade cmssos: install the newest release as you did the first."
            message = f"This workbook is in format {version}, and this cmssos reads up to format {FORMAT}. {advice}"
            raise Refusal(message, cells["format"].sheet, cells["format"].address)
        return cls(version, _settings_as_they_were_meant(version, typed))

    @property
    def is_needed(self) -> bool:
        return self.format < FORMAT

    def find_untold_orders(self, source: Source) -> None:
        if self.format < 4:
            self.untold = untold_orders(source)

    def sets_sheet_aside(self, sheet: Sheet, name: str, taken: Iterable[str]) -> bool:
        """Say whether a sheet of this name is the planner's own, since the workbook's format had no such sheet."""
        if any(sheet.name in names for version, names in ADDED_SHEETS.items() if version > self.format):
            self.own_sheets[name] = _own_name(name, taken)
        return name in self.own_sheets

    def with_own_headers_renamed(self, sheet: Sheet, grid: Grid) -> Grid:
        """Return the sheet's cells, with another header over each column that the workbook's format did not read."""
        added = [columns.get(sheet.name, ()) for version, columns in ADDED_COLUMNS.items() if version > self.format]
        newer = {heading_key(name): sheet.column(name) for names in added for name in names}
        if not newer:
            return grid
        row = find_header(grid, sheet, tuple(column for column in sheet.columns if column not in newer.values())).row
        for headers in (each.get(sheet.name, {}) for version, each in ADDED_HEADERS.items() if version > self.format):
            newer |= {heading_key(header): sheet.column(name) for header, name in headers.items()}
        titles = dict(grid.rows.get(row, {}))
        filled = {column for number, cells in grid.rows.items() if number > row for column in cells}
        for column, title in titles.items():
            if column in filled and match_heading(title, newer):
                titles[column] = self.own_headers[grid.cell(row, column)] = _own_name(as_text(title), titles.values())
        return replace(grid, rows=grid.rows | {row: titles}) if titles else grid

    def own_names(self) -> Mapping[str, str]:
        """Return the new name of each sheet and column of the planner's, keyed by how a message describes it."""
        sheets = {f"sheet {quoted(old)}": new for old, new in self.own_sheets.items()}
        return sheets | {f"column {quoted(c.value)} ({c.sheet}!{c.address})": n for c, n in self.own_headers.items()}

    def warn_of_own_names(self, findings: Findings) -> None:
        """Say once that these are not read."""
        if names := self.own_names():
            what = f"This workbook says Format {self.format}, so no plan reads your {listed(names, 'or', 20)}."
            advice = f"If that should count, set Format to {FORMAT} in Settings."
            findings.warn([*self.own_headers, *map(Cell, self.own_sheets)][0], f"{what} {advice}")


def _settings_as_they_were_meant(version: int, typed: Mapping[str, object]) -> dict[str, object]:
    meant: dict[str, object] = {}
    if version < 3 and "costofalateday" in typed and "costofachange" not in typed:
        meant["Cost of a change"] = FIRST
    if version < 4 and "today" not in typed:
        meant["Today"] = 0.0
    if version < 4 and as_text(typed.get("margin", "")) in ("0", "0%"):
        meant["Margin"] = None  # Every workbook came with that, so it says nothing.
    return meant


def _own_name(name: str, taken: Iterable[object]) -> str:
    keys = set(map(heading_key, taken))
    candidates = (f"{OWN_PREFIX}{name}{f' {number}' * (number > 1)}" for number in count(1))
    return next(candidate for candidate in candidates if heading_key(candidate) not in keys)
