"""The calls that xlwings lacks, or that differ between Excel on Windows and on macOS."""

import atexit
import contextlib
import re
import sys
from typing import Any

from ..workbook.cells.values import ERRORS

# Positions in Application.International.
_LOCAL_SIGNS = {".": 3, ",": 4, "y": 19, "m": 20, "d": 21, "h": 22, "n": 23}


def spare_other_excels() -> None:
    """At exit xlwings kills every Excel without a workbook window, such as one in Protected View."""
    if windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(windows.cleanup)


def read_values(cells: Any) -> list[list[Any]]:
    """With error cells as their text."""
    if sys.platform != "darwin":
        # Real numbers arrive as floats; a whole number is the code of an error that xlwings does not know.
        rows = cells.options(ndim=2, err_to_str=True).value
        return [["#ERROR!" if type(value) is int and value < -2e9 else value for value in row] for row in rows]
    # On macOS err_to_str fails for more than one row, and an error cell may be dropped from its row.
    rows, texts = cells.options(ndim=2).value, cells.api.string_value.get()
    texts = [[texts]] if not isinstance(texts, list) else texts if isinstance(texts[0], list) else [texts]
    return [
        [
            text if text in ERRORS else row[j] if len(row) == len(own) else cells[i, j].value
            for j, text in enumerate(own)
        ]
        for i, (row, own) in enumerate(zip(rows, texts, strict=True))
    ]


def show_all_rows(sheet: Any) -> None:
    """Writing across filtered rows misplaces data. Excel raises where nothing is filtered."""
    with contextlib.suppress(Exception):
        sheet.api.show_all_data() if sys.platform == "darwin" else sheet.api.ShowAllData()


def freeze(sheet: Any, rows: int, columns: int) -> None:
    sheet.impl.activate()
    steps = {"FreezePanes": False, "ScrollRow": 1, "ScrollColumn": 1, "SplitRow": rows, "SplitColumn": columns}
    for name, value in [*steps.items(), ("FreezePanes", rows > 0)]:
        if sys.platform == "darwin":
            getattr(sheet.book.app.api.active_window, re.sub("(?<=.)([A-Z])", r"_\1", name).lower()).set(value)
        else:
            setattr(sheet.book.app.api.ActiveWindow, name, value)


def set_number_format(cells: Any, code: str) -> None:
    """Called from outside, Excel on Windows expects the code in the user's own language."""
    if sys.platform != "win32":
        cells.number_format = code
        return
    signs = cells.api.Application.International
    local = {sign: signs(at) if callable(signs) else signs[at - 1] for sign, at in _LOCAL_SIGNS.items()}
    cells.api.NumberFormatLocal = code.replace(":mm", ":nn").translate(str.maketrans(local))
