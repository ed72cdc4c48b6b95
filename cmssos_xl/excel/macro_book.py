"""Makes a macro workbook: the template's sheets, with buttons and VBA."""

import io
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xlsxwriter
from pyopenvba import ExcelFile, VBAModuleKind

from ..workbook.cells.grid import MARK
from ..workbook.schema import SHEETS
from ..workbook.template import look
from ..workbook.template.book import make_workbook
from ..workbook.template.content import Content
from ..workbook.template.start_sheet import BUTTON_ROW, CONFIG, START
from ..workbook.write.plan_pages import SUMMARY, SUMMARY_WIDTHS
from . import buttons, modules
from .buttons import Button
from .interpreter import configuration

WIDTH, HEIGHT, GAP = 100, 30, 8
BESIDE_THE_TITLE = 160
EXTRA_BUTTONS = {
    "Scenarios": (buttons.COMPARE,),
    "Sweeps": (buttons.SWEEP,),
    "Rules": (buttons.KEEP, buttons.TAKE_BACK),
}


def make_macro_workbook(content: Content) -> bytes:
    return make_workbook(content, _add_macros)


def _add_macros(book: Any, pen: look.Pen) -> None:
    plan, everyday = book.add_worksheet(SUMMARY), buttons.GROUPS["Plan"]
    plan.set_row(0, 32)
    for column, width in enumerate(SUMMARY_WIDTHS):
        plan.set_column(column, column, width)
    plan.set_tab_color("#009E73")
    plan.hide_gridlines(2)
    pen.write(plan, 0, 0, "No plan yet", look.TITLE)
    pen.write(plan, 1, 0, f"{MARK} Click Solve.", look.NOTE)
    _add_buttons(plan, 0, (BESIDE_THE_TITLE + 60, 5), (buttons.SOLVE, buttons.REPORT, buttons.KEEP))
    start = book.get_worksheet_by_name(START)
    _add_buttons(start, BUTTON_ROW, (2, 8), everyday)
    _add_buttons(start, BUTTON_ROW, (2, 8 + HEIGHT + GAP), buttons.GROUPS["What if"] + buttons.GROUPS["Agreed orders"])
    for name in SHEETS:
        _add_buttons(book.get_worksheet_by_name(name), 0, (BESIDE_THE_TITLE, 5), everyday + EXTRA_BUTTONS.get(name, ()))
    config = book.add_worksheet(CONFIG)
    config.hide()
    for row, pair in enumerate(configuration()):
        for column, text in enumerate(pair):
            pen.write(config, row, column, text or None, {})
    _name_modules(book)
    book.add_vba_project(io.BytesIO(_compile([sheet.name for sheet in book.worksheets()])), True)


def _add_buttons(sheet: Any, row: int, offset: tuple[int, int], own: Sequence[Button]) -> None:
    for position, button in enumerate(own):
        place = {
            "x_offset": offset[0] + position * (WIDTH + GAP),
            "y_offset": offset[1],
            "width": WIDTH,
            "height": HEIGHT,
        }
        sheet.insert_button(
            row, 0, {"macro": button.macro, "caption": button.label, "description": button.tip, **place}
        )


def _name_modules(book: Any) -> None:
    book.set_vba_name("ThisWorkbook")
    for number, sheet in enumerate(book.worksheets(), 1):
        sheet.set_vba_name(f"Sheet{number}")


def _compile(sheet_names: list[str]) -> bytes:
    """The project needs one module for each sheet, so it is built on a stand-in with the same sheets."""
    with tempfile.TemporaryDirectory() as folder:
        seed = Path(folder) / "seed.xlsm"
        with xlsxwriter.Workbook(seed) as book:
            for name in sheet_names:
                book.add_worksheet(name)
            _name_modules(book)
        with ExcelFile(seed) as file:
            project = file.add_vba_project()
            project.add_module("xlwings", modules.standalone_xlwings())
            project.add_module("Dictionary", modules.dictionary_class(), kind=VBAModuleKind.other)
            for name in ("Buttons", "Calc"):
                project.add_module(name, modules.own_module(name))
            file.save()
        with ExcelFile(seed) as file:
            return bytes(file.vba_project_bytes())
