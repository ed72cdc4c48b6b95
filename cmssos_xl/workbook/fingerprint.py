"""A short mark of the inputs that a plan was made from, by which Agree knows a plan that is out of date."""

import hashlib
import re
from datetime import date

from ..results.studies import STUDY_SHEETS
from ..text import as_text, heading_key, key
from ..xlsx.grid import Source, Unsaved
from ..xlsx.page import output_sheet
from .cells.sheets import Inputs
from .cells.values import YES
from .read.settings import clock_formula

WITHOUT_EFFECT = {
    *("format", "timelimit", "solver", "goodenough", "stopwhenidle"),
    *("handouts", "reporttemplates", "currency", "margin", "confidence", "overrun", "bookby", "timezone"),
    *("ourname", "ouraddress"),
}
"""Settings that leave a plan as valid as it was."""
_MARK = re.compile(r"Inputs ([0-9a-f]{10})\.")


def fingerprint(inputs: Inputs) -> str:
    """Return a digest of the filled cells that a solve reads, in any order of rows but that of Structure."""
    parts: list[object] = [sorted(map(repr, _matrix_cells(inputs)))]
    # A newer sheet counts only where it is filled, so that the marks that earlier releases left still hold.
    for name, table in ((name, table) for name, table in inputs.tables.items() if table.rows or table.schema.since < 3):
        rows = []
        if name not in STUDY_SHEETS:
            for row in table.rows:
                cells = {column: _text(cell.value) for column, cell in row.items() if cell.value is not None}
                if name == "Settings" and ("Value" not in cells or heading_key(row["Setting"].value) in WITHOUT_EFFECT):
                    continue
                if name == "Settings" and (clock_formula(inputs, row["Value"]) or key(row["Value"].value) == "today"):
                    cells["Value"] = date.today().isoformat()
                for column in ("Contact", "Customer"):
                    cells.pop(column, None)
                if key(cells.pop("Enquiry", "")) not in YES:
                    rows.append(repr(cells))
        parts.append(rows if name == "Structure" else sorted(rows))
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:10]


def mark(inputs: Inputs) -> str:
    """Return the words that carry the fingerprint on the Plan sheet."""
    return f"Inputs {fingerprint(inputs)}."


def marked(text: str) -> str | None:
    """Return the mark in this text."""
    if found := _MARK.search(text):
        return found[0]
    return None


def is_outdated(source: Source, inputs: Inputs) -> bool:
    """Say whether the plan that the workbook shows was made from other inputs. Format 1's release left no mark."""
    sheet, present = output_sheet(source, "Plan")
    found = None
    if present:
        found = marked(str(source.grid(sheet).cell(2, 1).value))
    return found not in (None, mark(inputs))


def _matrix_cells(inputs: Inputs) -> list[tuple[int, int, str]]:
    if inputs.matrix:
        rows = inputs.matrix.rows
    else:
        rows = {}
    return [(row, column, _text(value)) for row, cells in rows.items() for column, value in cells.items()]


def _text(value: object) -> str:
    """Programs that save a workbook may round a number's last digits."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.9g}"
    if isinstance(value, Unsaved):
        return "="
    return as_text(value)
