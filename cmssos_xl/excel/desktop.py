"""The calls that xlwings lacks, or that differ between Excel on Windows and on macOS."""

import atexit
import compileall
import contextlib
import math
import re
import sys
from datetime import datetime, time, timedelta
from decimal import Decimal
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from ..workbook.cells.values import ErrorCell

if TYPE_CHECKING:
    import xlwings

ExcelObject = Any
"""One of Excel's objects below xlwings: a COM object on Windows, and an appscript reference on a Mac."""

WINDOWS_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
}
FIRST_ERROR_CODE = -2146828288
"""Windows gives an error cell as a whole number, so much above this. Real numbers arrive as floats."""
_POSITIONS = {".": 3, ",": 4, "list": 5, "y": 19, "m": 20, "d": 21, "h": 22, "n": 23, "s": 24, "General": 26}
"""In Application.International. "n" is for minutes."""
NO_TIMEOUT = 0
"""appscript takes this for no limit."""
_MAC_NAMES = {"AutoFilter": "autofilter_object", "Range": "range_object", "On": "filter_on"}
"""Where a Mac's name is not simply that on Windows in small letters."""
_LITERAL = r'("[^"]*"|\\.|\[\$[^\]]*\])'


class Language(NamedTuple):
    """Called from outside, Excel on Windows speaks the user's own language in number formats and addresses."""

    signs: dict[str, str]
    """The local sign for each English one, such as "," for ".". Empty where Excel does not tell them."""

    @classmethod
    def of(cls, app: "xlwings.App") -> "Language":
        found = {}
        with contextlib.suppress(Exception):
            signs = app.api.International if sys.platform == "win32" else ()
            for english, at in _POSITIONS.items():
                found[english] = str(signs(at) if callable(signs) else signs[at - 1])
        return cls(found)

    @property
    def list_separator(self) -> str:
        return self.signs.get("list", ",")

    def to_local(self, code: str) -> str:
        if code == "General":
            return self.signs.get(code, code)
        single = {english: local for english, local in self.signs.items() if len(english) == 1}
        pieces = re.split(_LITERAL, code)
        if single:
            for index in range(0, len(pieces), 2):
                pieces[index] = pieces[index].replace(":mm", ":nn").translate(str.maketrans(single))
        return "".join(pieces)

    def to_english(self, code: str) -> str:
        table = {
            local: english.replace("n", "m") for english, local in self.signs.items() if len(english) == len(local) == 1
        }
        general = self.signs.get("General", "General")
        pieces = re.split(_LITERAL, code)
        for index in range(0, len(pieces), 2):
            parts = re.split(f"{re.escape(general)}|General", pieces[index])
            pieces[index] = "General".join(part.translate(str.maketrans(table)) for part in parts)
        return "".join(pieces)


def spare_other_excels() -> None:
    """Keep xlwings from closing other instances of Excel.

    At exit xlwings kills every Excel without a workbook window, such as one in Protected View.
    """
    if windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(windows.cleanup)


def get(thing: ExcelObject, name: str) -> Any:
    """Return a property by its name on Windows. It is None where it is mixed over a range, or cannot be had."""
    with contextlib.suppress(Exception):
        value = getattr(thing, _mac_name(name)).get() if sys.platform == "darwin" else getattr(thing, name)
        return value if isinstance(value, str | int | float | tuple | list) else None
    return None


def put(thing: ExcelObject, name: str, value: object) -> None:
    """Set such a property."""
    if sys.platform == "darwin":
        getattr(thing, _mac_name(name)).set(value)
    else:
        setattr(thing, name, value)


def counts_from_1904(book: "xlwings.Book") -> bool:
    """Say whether the workbook counts its dates from 1904, as old Mac workbooks do."""
    return bool(get(getattr(book.impl, "api", None), "Date_1904" if sys.platform == "darwin" else "Date1904"))


def read_values(cells: "xlwings.Range") -> list[list[object]]:
    """Return a range's values, with error cells as their text.

    On Windows dates come as numbers, since one bad date would fail the read.
    """
    if sys.platform == "darwin":
        return _read_on_a_mac(cells)
    raw = get(getattr(cells, "api", None), "Value2")
    rows = cells.options(ndim=2, err_to_str=True).value if raw is None else as_rows(raw)
    return [
        [WINDOWS_ERRORS.get(v - FIRST_ERROR_CODE, "#ERROR!") if type(v) is int and v < -2e9 else v for v in row]
        for row in rows
    ]


def read_numbers_and_texts(cells: "xlwings.Range") -> list[list[object]]:
    """Return a range's values with dates as numbers, since a Mac's dates drop the fractions of a second."""
    if sys.platform != "darwin":
        return read_values(cells)
    rows = as_rows(cells.api.value2.get())
    return [[value if isinstance(value, str | int | float) else None for value in row] for row in rows]


def as_rows(values: Any) -> list[list[Any]]:
    """Return a range's values as a list of rows.

    Excel gives one cell as a bare value, and on a Mac one row as a bare list.
    """
    if not isinstance(values, list | tuple):
        return [[values]]
    if isinstance(values[0], list | tuple):
        return [list(row) for row in values]
    return [list(values)]


def is_struck(cells: "xlwings.Range") -> bool | None:
    """Say whether a range is struck through: None where only some of it is, and False where Excel does not say."""
    try:
        if sys.platform == "darwin":
            value = cells.api.font_object.strikethrough.get()
        else:
            value = cells.api.Font.Strikethrough
    except Exception:
        return False
    return value if isinstance(value, bool) else None


def standing_text(cell: "xlwings.Range", text: str) -> str:
    """Return a cell's text without the characters that are struck through. A Mac cannot tell which they are."""
    if sys.platform == "darwin" or len(text) > 100:
        return text
    return "".join(c for at, c in enumerate(text, 1) if not cell.api.GetCharacters(at, 1).Font.Strikethrough)


def several_areas(sheet: "xlwings.Sheet", address: str) -> "xlwings.Range":
    """Return one range for an address of several areas. Raises where Excel does not take the address."""
    if sys.platform != "darwin":
        return sheet.range(address)
    # Given whole, xlwings would cut it at the first colon. Nor does it ask Excel until the range is used.
    cells = sheet.range(*address.split(":", 1))
    cells.api.get_address()
    return cells


def part(thing: ExcelObject, name: str) -> ExcelObject:
    """Return an object that belongs to one of Excel's, by its name on Windows."""
    return getattr(thing, _mac_name(name) if sys.platform == "darwin" else name)


def parts(thing: ExcelObject, name: str) -> list[ExcelObject]:
    """Return the members of one of its collections. A Mac has no list for an empty one."""
    members = part(thing, name)
    if sys.platform == "darwin":
        found = members.get()
        return found if isinstance(found, list) else []
    return [members.Item(number) for number in range(1, members.Count + 1)]


def address(cells: "xlwings.Range") -> str:
    """Return the address of one of Excel's own ranges."""
    return str(cells.get_address() if sys.platform == "darwin" else cells.Address)


def alert(app: "xlwings.App", message: str, buttons: str = "ok") -> str:
    """Show a message, wait however long the planner takes, and return the button that they chose."""
    if sys.platform != "darwin" or "osax" not in sys.modules:
        return str(app.alert(message, title="cmssos", buttons=buttons, mode="info"))
    # xlwings' own call would give up after a minute.
    dialogs = sys.modules["osax"].OSAX(pid=app.pid)
    dialogs.activate()
    labels = ["No", "Yes"] if buttons == "yes_no" else ["OK"]
    answer = dialogs.display_alert("cmssos", message=message, buttons=labels, timeout=NO_TIMEOUT)
    return str(answer[sys.modules["appscript"].k.button_returned]).lower()


def is_mac() -> bool:
    """Say whether this Excel is driven by AppleScript."""
    return sys.platform == "darwin"


def compile_the_excel_wrapper() -> None:
    """On Windows, xlwings generates a long module. A click keeps no bytecode, and would compile it each time."""
    if sys.platform == "win32":
        import_module("xlwings")
        compileall.compile_dir(import_module("win32com").__gen_path__, quiet=2)


def add_filter_buttons(sheet: "xlwings.Sheet", cells: "xlwings.Range") -> None:
    """Add filter buttons in place of any earlier ones. Excel's command would switch them off where they are on."""
    if sys.platform == "darwin":
        sheet.api.autofilter_mode.set(False)
        cells.api.autofilter_range()
    else:
        sheet.api.AutoFilterMode = False
        cells.api.AutoFilter(1)


def freeze(sheet: "xlwings.Sheet", rows: int, columns: int) -> None:
    """Freeze the top rows and left columns. This makes the sheet the active one."""
    sheet.impl.activate()
    app = sheet.book.app.api
    window = app.active_window if sys.platform == "darwin" else app.ActiveWindow
    steps = {"FreezePanes": False, "ScrollRow": 1, "ScrollColumn": 1, "SplitRow": rows, "SplitColumn": columns}
    for name, value in [*steps.items(), ("FreezePanes", True)]:
        put(window, name, value)


def set_number_format(cells: "xlwings.Range", code: str, language: Language) -> None:
    """Give a range a number format, whose `code` is in English."""
    if language.signs:
        cells.api.NumberFormatLocal = language.to_local(code)
    else:
        cells.number_format = code


def _read_on_a_mac(cells: "xlwings.Range") -> list[list[object]]:
    """An error cell comes as nothing, or is dropped from its row, but its text shows it, in Excel's own language."""
    texts = as_rows(cells.api.string_value.get())
    found = []
    rows = _values_on_a_mac(cells)
    for i, (row, row_texts) in enumerate(zip(rows, texts, strict=True)):
        values = []
        for j, text in enumerate(row_texts):
            could_be_an_error = bool(re.fullmatch(r"#[^\W\d].*|#¡.*|#¿.*", str(text)))
            if len(row) == len(row_texts):
                value = row[j]
            else:
                value = None if could_be_an_error else _values_on_a_mac(cells[i, j])[0][0]
            # In a narrow column an error shows as ###.
            values.append(ErrorCell(text) if str(text).startswith("#") and value in (None, "") else value)
        found.append(values)
    return found


def _values_on_a_mac(cells: "xlwings.Range") -> list[list[object]]:
    try:
        rows = list(cells.options(ndim=2).value)
    except (OverflowError, ValueError):  # One of them is a date that is out of range.
        return read_numbers_and_texts(cells)
    if not any(isinstance(value, datetime | Decimal) for row in rows for value in row):
        return rows
    pairs = zip(rows, read_numbers_and_texts(cells), strict=True)
    return [list(map(_unrounded, row, serials)) if len(row) == len(serials) else row for row, serials in pairs]


def _unrounded(value: object, serial: object) -> object:
    """A Mac gives money to four places, and a date to the second. The cell's number has the rest."""
    if not (isinstance(value, datetime | Decimal) and isinstance(serial, float)):
        return value
    if isinstance(value, Decimal):
        return serial
    since_midnight = value - datetime.combine(value, time.min)
    lost = math.remainder(serial - since_midnight / timedelta(days=1), 1)
    return value + timedelta(milliseconds=round(lost * 86_400_000))


def _mac_name(name: str) -> str:
    return _MAC_NAMES.get(name) or re.sub("(?<=.)([A-Z])", r"_\1", name).lower()
