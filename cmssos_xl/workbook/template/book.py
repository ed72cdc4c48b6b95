"""Puts a new workbook together. The same content always gives the same bytes."""

import io
from datetime import datetime

import xlsxwriter

from ...results.studies import STUDY_SHEETS
from ...xlsx.saved_book import SavedBook
from ...xlsx.saved_copy import with_pages
from ..schema import DAILY_SHEETS, SHEETS
from . import look
from .content import Content
from .input_sheets import define_lists, write_input_sheet
from .start_sheet import LISTS, START, TO_FILL, start_page

CREATED = datetime(2026, 1, 1)
DAILY, STUDY, REQUIRED, OPTIONAL = "#0072B2", "#E69F00", "#1F3A5F", "#A9B4BF"
"""The colours of the tabs."""


def make_workbook(content: Content) -> bytes:
    """Return a new workbook.

    The sheets stand in the order in which they are filled. One that is seldom needed is hidden while it is empty.
    """
    buffer = io.BytesIO()
    names = list(dict.fromkeys([*TO_FILL, *DAILY_SHEETS, *SHEETS]))
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"title": "cmssos planning workbook", "created": CREATED})
        book.set_size(2000, 1200)
        book.set_tab_ratio(85)
        pen = look.Pen(book)
        book.add_worksheet(START)
        for name in names:
            sheet = book.add_worksheet(name)
            usual = REQUIRED if SHEETS[name].required else OPTIONAL
            sheet.set_tab_color(DAILY if name in DAILY_SHEETS else STUDY if name in STUDY_SHEETS else usual)
            write_input_sheet(sheet, SHEETS[name], content, pen)
            if SHEETS[name].rare and not (content.tables.get(name) or (name == "Distances" and content.matrix)):
                sheet.hide()
        lists = book.add_worksheet(LISTS)
        lists.hide()
        define_lists(book, lists)
        for sheet in book.worksheets():
            sheet.set_landscape()
            sheet.set_paper(9)
            sheet.fit_to_pages(1, 0)
    return with_pages(buffer.getvalue(), [start_page(SavedBook(buffer.getvalue()), content.about, with_buttons=False)])
