"""The cell formats of a new workbook."""

from datetime import date, datetime, time, timedelta

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from ...xlsx.page import MUTED, NAVY, PALE, WHITE
from ..fields import Field

TITLE = {"bold": True, "font_size": 16, "font_color": f"#{NAVY}", "valign": "vcenter"}
SECTION = {"bold": True, "font_size": 12, "font_color": f"#{NAVY}", "valign": "bottom"}
NOTE = {"font_color": f"#{MUTED}", "font_size": 10, "valign": "top"}
HELP = NOTE | {"font_size": 9, "text_wrap": True, "valign": "bottom", "bg_color": f"#{PALE}"}
HEADER = {"bold": True, "font_color": f"#{WHITE}", "bg_color": f"#{NAVY}"}
OPTIONAL_HEADER = HEADER | {"bold": False, "bg_color": "#56708F"}
NUMBER = {"align": "right", "indent": 2}
"""Indented, to line up with a header that stands clear of its filter button."""


def column_format(field: Field) -> dict[str, object]:
    """Return the cell format of a column.

    Names are formatted as text, so that Excel leaves "007" and "1-2" as they are typed.
    """
    if field.kind in ("name", "text", "weekdays", "hours") or field.name == "Values":
        return {"num_format": "@"}
    if field.kind in ("share", "quality", "ratio"):
        return NUMBER | {"num_format": "0.0%"}
    if field.kind in ("date", "dates"):
        return {"num_format": "yyyy-mm-dd", "align": "left"}
    if field.kind in ("any", "choice", "yes/no"):
        return {"align": "left"}
    return NUMBER | {"num_format": "#,##0.00" if field.unit == "money" else "General"}


class Pen:
    """Writes values as they are: text never becomes a formula or a link."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._formats: dict[tuple[object, ...], Format] = {}

    def format(self, properties: dict[str, object]) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]

    def write(self, sheet: Worksheet, row: int, column: int, value: object, properties: dict[str, object]) -> None:
        if isinstance(value, str):
            sheet.write_string(row, column, value, self.format(properties))
        elif isinstance(value, time | timedelta):
            sheet.write_datetime(row, column, value, self.format(properties | {"num_format": "[h]:mm"}))
        elif isinstance(value, date):
            clock = " hh:mm" if isinstance(value, datetime) and value.time() != time.min else ""
            sheet.write_datetime(row, column, value, self.format(properties | {"num_format": f"yyyy-mm-dd{clock}"}))
        else:
            sheet.write(row, column, value, self.format(properties))
