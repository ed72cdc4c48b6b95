"""A short mark of the inputs that a plan was made from, by which Agree knows a plan that is out of date."""

import hashlib
import re
from collections.abc import Iterator, Sequence

from ..results.studies import STUDY_SHEETS
from ..text import as_text, heading_key, key
from ..xlsx.grid import Source, Unsaved
from ..xlsx.page import output_sheet
from . import clock
from .cells.sheets import Inputs
from .cells.table import Row
from .cells.values import FIRST, YES, NumberName
from .read.settings import follows_the_clock

WITHOUT_EFFECT = {
    *("format", "timelimit", "solver", "goodenough", "stopwhenidle"),
    *("handouts", "reporttemplates", "currency", "margin", "confidence", "overrun", "bookby", "timezone"),
    *("ourname", "ouraddress", "ringahead", "quoteholds"),
}
"""Settings that leave a plan as valid as it was."""
ONLY_SHOWN = ("Contact", "Customer", "Address", "Reference", "Invoiced", "Unit")
"""Columns that leave a plan as valid as it was."""
PROGRESS = ("Started", "Finished", "Delivered", "Counted")
COUNTED_ONLY_IF_FILLED = ("Carriers", "Materials", "Uses", "Purchases", "Changeovers")
"""A sheet that is added to the schema goes here, or every saved plan would seem out of date."""
_MARK = re.compile(r"Inputs ([0-9a-f]{10})\.")


def fingerprint(inputs: Inputs, changes: Sequence[Row] = (), *, but_progress: bool = False) -> str:
    """Return a digest of the filled cells that a solve reads, in any order of rows where that means nothing.

    `changes` are settings that replace the workbook's. With `but_progress`, Today and the reports do not count.
    """
    parts: list[object] = [sorted(map(repr, _matrix_cells(inputs)))]
    for name, table in inputs.tables.items():
        if name == "Settings":
            settings = _settings(inputs, changes)
            parts.append(
                sorted(repr(cells) for cells in settings if not (but_progress and key(cells["Setting"]) == "today"))
            )
        elif name in STUDY_SHEETS:
            parts.append([])
        elif table.rows or name not in COUNTED_ONLY_IF_FILLED:
            skipped = (*(["Price"] if name == "Orders" else []), *(PROGRESS if but_progress else []))
            filled = (_cells(row, skipped) for row in table.rows)
            rows = [repr(cells) for cells in filled if key(cells.pop("Enquiry", "")) not in YES]
            parts.append(rows if name in ("Structure", "Changeovers") else sorted(rows))
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:10]


def mark(inputs: Inputs) -> str:
    """Return the words that carry the fingerprint on the Plan sheet."""
    return f"Inputs {fingerprint(inputs)}."


def marked(text: str) -> str | None:
    """Return the mark in this text."""
    return found[0] if (found := _MARK.search(text)) else None


def is_outdated(source: Source, inputs: Inputs) -> bool:
    """Say whether the plan that the workbook shows was made from other inputs."""
    sheet, present = output_sheet(source, "Plan")
    found = marked(str(source.grid(sheet).cell(2, 1).value)) if present else None
    return found not in (None, mark(inputs))


def _cells(row: Row, but: tuple[str, ...] = ()) -> dict[str, str]:
    skipped = (*ONLY_SHOWN, *but)
    return {name: _text(cell.value) for name, cell in row.items() if cell.value is not None and name not in skipped}


def _settings(inputs: Inputs, changes: Sequence[Row]) -> Iterator[dict[str, str]]:
    """Yield the settings that count. A Today that follows the clock counts as the clock's date."""
    rows = {heading_key(row["Setting"].value): row for row in (*inputs.tables["Settings"].rows, *changes)}
    typed = {name: row for name, row in rows.items() if "Value" in _cells(row)}
    if "planstart" in typed and "today" not in typed and "Today" not in inputs.migration.settings:
        yield {"Setting": "Today", "Value": clock.today().isoformat()}
    has_buffers = "buffers" in typed and key(typed["buffers"]["Value"].value) in YES
    for name, row in typed.items():
        cells = _cells(row)
        if follows_the_clock(inputs, row["Value"]):
            cells["Value"] = clock.today().isoformat()
        counts = name not in WITHOUT_EFFECT or (has_buffers and name in ("overrun", "confidence"))
        # An upgrade writes a Today of 0 and a Cost of a change of "first", and that must not outdate the plan.
        if counts and (name, cells["Value"]) not in (("today", "0"), ("costofachange", FIRST)):
            yield cells


def _matrix_cells(inputs: Inputs) -> list[tuple[int, int, str]]:
    rows = inputs.matrix.rows if inputs.matrix else {}
    return [(row, column, _text(value)) for row, cells in rows.items() for column, value in cells.items()]


def _text(value: object) -> str:
    """Programs that save a workbook may round a number's last digits."""
    if isinstance(value, NumberName):
        value = float(value.bare)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.9g}"
    if isinstance(value, Unsaved):
        return "="
    return as_text(value)
