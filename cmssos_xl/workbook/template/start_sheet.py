"""The "Start here" sheet."""

from typing import Any

from ..schema import SHEETS
from ..write.page import LINK, cell_reference
from . import look

START, LISTS, CONFIG = "Start here", "cmssos lists", "xlwings.conf"
OWN_SHEETS = (START, LISTS, CONFIG)
BUTTON_ROW = 2

STEPS = (
    ("1. Fill in", "Go through the sheets below. Dark headers are required and light ones optional. You may add "
     "columns and sheets of your own."),
    ("2. Solve", None),
    ("3. Read", "The plan appears on the sheets whose names begin with Plan, and as a report in the reports folder "
     "beside this workbook. If something is wrong, the Problems sheet says what and where."),
)  # fmt: skip
SOLVING = {
    True: "Click Solve. If nothing happens, click Enable Content in the yellow bar. Check looks for mistakes "
    "without solving.",
    False: 'Click Solve on the cmssos tab of the ribbon (get it with "cmssos addin install"), or save this '
    'workbook and run "cmssos solve" with its name.',
}


def write_start_sheet(sheet: Any, pen: look.Pen, about: str, *, with_buttons: bool) -> None:
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 16)
    sheet.set_column(1, 1, 100)
    sheet.set_row(0, 32)
    sheet.set_row(BUTTON_ROW, 68 if with_buttons else 8)
    pen.write(sheet, 0, 0, "Plan orders across a network of firms", look.TITLE)
    pen.write(sheet, 1, 0, "cmssos picks a service for every step, books it, and routes the shipments.", look.NOTE)
    row = BUTTON_ROW + 1
    for title, text in STEPS:
        sheet.set_row(row, 34)
        pen.write(sheet, row, 0, title, look.SECTION | {"valign": "top"})
        pen.write(sheet, row, 1, text or SOLVING[with_buttons], look.TEXT)
        row += 1
    pen.write(sheet, row, 0, "Sheet", look.HEADER)
    pen.write(sheet, row, 1, "What it holds", look.HEADER)
    for schema in SHEETS.values():
        row += 1
        link = pen.format({"font_color": f"#{LINK}", "underline": 1, "valign": "top"})
        sheet.write_url(row, 0, f"internal:{cell_reference(schema.name, 'A1')}", link, schema.name)
        pen.write(sheet, row, 1, schema.help if schema.required else f"Optional. {schema.help}", look.TEXT)
    sheet.set_row(row + 2, 30)
    pen.write(sheet, row + 2, 1, about or None, look.NOTE | {"text_wrap": True})
