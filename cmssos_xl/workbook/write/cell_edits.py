"""Changes input cells in a saved workbook."""

from collections.abc import Sequence

from pyofficeeditor.excel import CellRef, RangeRef, Workbook, Worksheet

from .page import Edit


def with_edits(data: bytes, edits: Sequence[Edit]) -> bytes:
    book = Workbook.from_bytes(data)
    for name in dict.fromkeys(edit.sheet for edit in edits):
        sheet = book.sheet(name) if name in book.sheet_names else book.add_sheet(name)
        own = [edit for edit in edits if edit.sheet == name]
        for edit in own:
            cell = CellRef(edit.row, edit.column)
            if edit.value is not None or sheet.has_cell(cell):
                sheet.set_value(cell, edit.value)
        _grow_tables(book, sheet, own[-1])
    return book.to_bytes()


def _grow_tables(book: Workbook, sheet: Worksheet, last: Edit) -> None:
    """As Excel does when rows are typed right under a table."""
    if len(sheet.tables) != 1 or last.value is None:
        return
    table = sheet.tables[0]
    if table.ref.end.row < last.row and not table.has_totals_row:
        root = book.package.xml(table.part_name).root
        for element in (root, *root.children_named("autoFilter")):
            element.set("ref", RangeRef(table.ref.start, CellRef(last.row, table.ref.end.column)).a1)
