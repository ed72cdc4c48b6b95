"""Puts a new workbook together. The same content always gives the same bytes."""

import io
from collections.abc import Callable
from datetime import datetime
from typing import Any

import xlsxwriter

from ..schema import SHEETS, STUDY_SHEETS
from . import look
from .content import Content
from .input_sheets import define_lists, write_input_sheet
from .start_sheet import LISTS, START, write_start_sheet

CREATED = datetime(2026, 1, 1)


def make_workbook(content: Content, add_macros: Callable[[Any, look.Pen], None] | None = None) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"title": "cmssos planning workbook", "created": CREATED})
        book.set_size(2000, 1200)
        book.set_tab_ratio(85)
        pen = look.Pen(book)
        write_start_sheet(book.add_worksheet(START), pen, content.about, with_buttons=bool(add_macros))
        for schema in SHEETS.values():
            sheet = book.add_worksheet(schema.name)
            sheet.set_tab_color(
                "#E69F00" if schema.name in STUDY_SHEETS else "#1F3A5F" if schema.required else "#A9B4BF"
            )
            write_input_sheet(sheet, schema, content, pen)
        lists = book.add_worksheet(LISTS)
        lists.hide()
        define_lists(book, lists)
        if add_macros:
            add_macros(book, pen)
        for sheet in book.worksheets():
            sheet.set_landscape()
            sheet.set_paper(9)
            sheet.fit_to_pages(1, 0)
    return buffer.getvalue()
