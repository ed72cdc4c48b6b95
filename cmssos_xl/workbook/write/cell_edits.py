"""Changes input cells in a saved workbook."""

from collections.abc import Sequence
from datetime import datetime

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel
from pyofficeeditor._xml import Element
from pyofficeeditor.excel import CellRef, RangeRef, Workbook, Worksheet

from ..cells.grid import column_letters
from ..edits import Edit, Sort, by_sheet
from .cell_formats import CellFormats
from .saved_copy import RELATION


def with_edits(data: bytes, edits: Sequence[Edit], sorts: Sequence[Sort] = ()) -> bytes:
    """Every other cell stays as it is. A sheet that is missing is added."""
    book = Workbook.from_bytes(data)
    epoch = MAC_EPOCH if book.epoch_1904 else WINDOWS_EPOCH
    styles = book.package.relationships(book.workbook_part).by_type(f"{RELATION}/styles")
    has_styles = styles and any(edit.style for edit in edits)
    formats = CellFormats(book.package.xml(styles[0].target_part)) if has_styles else None
    for name, own in by_sheet(edits).items():
        sheet = book.sheet(name) if name in book.sheet_names else book.add_sheet(name)
        for edit in sorted(own, key=lambda edit: edit[1:3]):
            cell = CellRef(edit.row, edit.column)
            if edit.value is None and not sheet.has_cell(cell):
                continue
            is_new = not sheet.has_cell(cell)
            # As a number, a date keeps its milliseconds.
            is_number = formats and isinstance(edit.value, datetime)
            sheet.set_value(cell, to_excel(edit.value, epoch) if is_number else edit.value)
            style = formats.index_of(edit.style) if formats and edit.style else None
            if style is None and is_new:
                style = sheet.column_style_index(edit.column)
            if style and (element := sheet.cell_element(cell)) is not None:
                element.set("s", str(style))
            if edit.width:
                sheet.set_column_width(edit.column, edit.width)
        _grow_table(book, sheet, [edit for edit in own if edit.value is not None])
    for name, (top, left, bottom, right), column in sorts:
        book.sheet(name).sort(RangeRef(CellRef(top, left), CellRef(bottom, right)), column_letters(column))
    return book.to_bytes()


def _grow_table(book: Workbook, sheet: Worksheet, filled: list[Edit]) -> None:
    """As Excel does when cells are typed right under or beside a table."""
    if len(sheet.tables) != 1 or sheet.tables[0].has_totals_row:
        return
    table = sheet.tables[0]
    root, (first, last) = book.package.xml(table.part_name).root, (table.ref.start, table.ref.end)
    columns, right = root.require("tableColumns"), last.column
    titles = {edit.column: str(edit.value) for edit in filled if edit.row == first.row}
    while right + 1 in titles:
        right += 1
        number = 1 + max(int(column.get("id") or 0) for column in columns.elements())
        columns.append(Element.create("tableColumn", {"id": str(number), "name": titles[right]}))
        columns.set("count", str(right - first.column + 1))
    for element in (root, *root.children_named("autoFilter")):
        element.set("ref", RangeRef(first, CellRef(max([last.row, *(edit.row for edit in filled)]), right)).a1)
