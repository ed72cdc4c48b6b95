"""Gives a workbook its buttons and VBA, or brings them up to date. All that is the planner's stays."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from pyofficeeditor.excel import Workbook, Worksheet
from pyopenvba import ExcelFile, VBAModuleKind

from ..text import heading_key
from ..workbook.output.plan_pages import CHANGES, SUMMARY, SUMMARY_WIDTHS
from ..workbook.schema import DAILY_SHEETS, SHEETS
from ..workbook.template.start_sheet import BUTTONS, CONFIG, HEADING, START, Button, start_page
from ..xlsx.buttons import Frame, add_button, remove_buttons
from ..xlsx.mending import mended
from ..xlsx.page import Entry, Page, placed
from ..xlsx.saved_book import SavedBook
from ..xlsx.saved_copy import CONTENT, with_pages
from . import modules
from .interpreter import configuration

WIDTH, HEIGHT, GAP, BESIDE_THE_TITLE = 75, 22, 6, 170
"""In points."""
BY_LABEL = {button.label: button for group in BUTTONS.values() for button in group}
MACROS = {button.macro for button in BY_LABEL.values()} | {"Keep", "TakeBack"}
"""The macros whose buttons are ours to remove. Keep and TakeBack had buttons in earlier workbooks."""
MORNING = ("Catch up", "Solve", "Open report", "Agree")
ON_SHEETS = {name: MORNING if name in DAILY_SHEETS else ("Solve", "Check") for name in SHEETS} | {
    "Orders": (*MORNING, "Import", "Quote", "Accept"),
    "Rules": ("Solve", "Check", "More"),
    "Scenarios": ("Compare", "Check"),
    "Sweeps": ("Sweep", "Check"),
    SUMMARY: MORNING,
    CHANGES: MORNING,
}
MACRO_ENABLED = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"


def with_macros(data: bytes, about: str | None = None) -> bytes:
    """Return the workbook as an .xlsm file. Without `about`, the Start sheet keeps what it says of the example."""
    source = SavedBook(data)
    start = start_page(source, _about(source) if about is None else about, with_buttons=True)
    if START in source.sheet_names and source.grid(START).cell(1, 1).value != HEADING:
        start.name = f"{START} (cmssos)"
    settings = Page(CONFIG, [[Entry(name), Entry(value or None)] for name, value in configuration()], hidden=True)
    plans = [
        page
        for page in placed(map(_awaiting_a_plan, (CHANGES, SUMMARY)), source)
        if page.name not in source.sheet_names
    ]
    book = Workbook.from_bytes(with_pages(data, [start, *plans, settings]))
    book.move_sheet(start.name, 0)
    _add_start_buttons(book.sheet(start.name), start)
    labels = {heading_key(name): sheet_buttons for name, sheet_buttons in ON_SHEETS.items()}
    for name in (name for name in book.sheet_names if heading_key(name) in labels):
        has_room = (
            name in [page.name for page in plans]
            or source.is_output(name)
            or list(source.grid(name).rows.get(1, {}).values()) == [name]
        )
        if has_room:
            _add_row_of_buttons(book.sheet(name), [BY_LABEL[label] for label in labels[heading_key(name)]])
    package = book.package
    package.write(book.workbook_part, package.read(book.workbook_part), content_type=MACRO_ENABLED)
    return mended(_with_vba(book.to_bytes()))


def without_macros(data: bytes) -> bytes:
    """Return the same workbook as an .xlsx file."""
    book = Workbook.from_bytes(data)
    for name in SavedBook(data).sheet_names:
        if name in book.sheet_names:
            remove_buttons(book.sheet(name), MACROS)
    package = book.package
    relations = book.package.relationships(book.workbook_part)
    for relation in relations.by_type("http://schemas.microsoft.com/office/2006/relationships/vbaProject"):
        package.remove_part(relation.target_part)
        relations.remove(relation.id)
    package.write(book.workbook_part, package.read(book.workbook_part), content_type=f"{CONTENT}.sheet.main+xml")
    return mended(book.to_bytes())


def _about(source: SavedBook) -> str:
    rows = list(source.grid(START).rows.values()) if START in source.sheet_names else []
    return str(rows[-1][2]) if rows and list(rows[-1]) == [2] else ""


def _awaiting_a_plan(name: str) -> Page:
    """Return an output sheet that is made in advance, so that it has buttons."""
    page = Page.titled(name, "No plan yet", "Click Solve.")
    page.widths = list(SUMMARY_WIDTHS)
    page.heights = {1: HEIGHT + 8}
    return page


def _add_start_buttons(sheet: Worksheet, page: Page) -> None:
    remove_buttons(sheet, MACROS)
    top = 0.0
    for number, row in enumerate(page.rows, 1):
        if number in page.heights and len(row) > 1 and row[0].value in BY_LABEL:
            button = BY_LABEL[str(row[0].value)]
            add_button(sheet, button.label, button.macro, Frame(2, top + 2, WIDTH + 22, HEIGHT))
        top += page.heights.get(number, 15)


def _add_row_of_buttons(sheet: Worksheet, buttons: Sequence[Button]) -> None:
    remove_buttons(sheet, MACROS)
    for position, button in enumerate(buttons):
        add_button(
            sheet, button.label, button.macro, Frame(BESIDE_THE_TITLE + position * (WIDTH + GAP), 4, WIDTH, HEIGHT)
        )


def _with_vba(data: bytes) -> bytes:
    """Return the workbook with our VBA in it. The planner's own modules stay."""
    ours = {
        "xlwings": modules.standalone_xlwings(),
        "Dictionary": modules.dictionary_class(),
        **{name: modules.own_module(name) for name in ("Buttons", "Calc")},
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "book.xlsm"
        path.write_bytes(data)
        with ExcelFile(path) as file:
            project = file.vba_project() if file.has_vba_project() else file.add_vba_project()
            for name, code in ours.items():
                if name in file.module_names():
                    project.delete_module(name)
                project.add_module(name, code, **({"kind": VBAModuleKind.other} if name == "Dictionary" else {}))
            file.save()
        return path.read_bytes()
