"""Gives an upgraded workbook's Bookings sheet what a new one has: drop-downs, and a mark on today's runs."""

from pyofficeeditor.excel import ConditionalRule, DataValidation, Dxf, Workbook

from ...xlsx.grid import column_letters
from ...xlsx.page import cell_reference
from ..cells.sheets import Inputs
from ..cells.table import row_number
from ..read.settings import setting_row
from .input_sheets import DUE_TODAY, LAST_ROW, due_today_formula


def with_booking_aids(data: bytes, inputs: Inputs) -> bytes:
    """Add the highlights that help with Bookings. `inputs` are those of the workbook as it now is."""
    book = Workbook.from_bytes(data)
    table = inputs.tables["Bookings"]
    sheet = book.sheet(table.name)
    first = table.header_row + 1
    letters = {name: column_letters(column) for name, column in table.columns.items()}
    for field in (field for field in table.schema.columns if field.names_from):
        home, column = field.names_from.split(".")
        header = inputs.tables[home].header(column)
        letter = column_letters(header.column)
        names = cell_reference(header.sheet or home, f"${letter}${header.row + 1}:${letter}${LAST_ROW}")
        cells = f"{letters[field.name]}{first}:{letters[field.name]}{LAST_ROW}"
        sheet.add_data_validation(cells, DataValidation.any_of(f"={names}", show_error=False))
    settings = inputs.tables["Settings"]
    if row := setting_row(settings, "Today"):
        today = cell_reference(settings.name, f"${column_letters(settings.columns['Value'])}${row_number(row)}")
        rule = ConditionalRule(
            "expression", formulas=(due_today_formula(first, letters["Start"], letters["Started"], today)[1:],)
        )
        cells = f"A{first}:{column_letters(max(table.columns.values()))}{LAST_ROW}"
        sheet.add_conditional_format(cells, rule, dxf=Dxf.of(fill=DUE_TODAY[1:]))
    sheet.freeze_panes(f"A{first}")
    sheet.set_row_height(first - 2, 40)
    return book.to_bytes()
