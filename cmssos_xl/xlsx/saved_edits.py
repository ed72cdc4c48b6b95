"""Carries out edits in a saved workbook, as Excel would in an open one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel
from pyofficeeditor._xml import Element
from pyofficeeditor.excel import Workbook

from ..findings import Refusal
from .attachments import move_attachments, shift_attachments
from .edits import (
    CopyLook,
    DeleteCells,
    Edit,
    FillDown,
    Formula,
    InsertCells,
    Merge,
    MoveCells,
    RenameSheet,
    ResizeTable,
    SetCell,
    keeps_its_format,
)
from .formulas import BROKEN, Reference, filled_down, rewritten, with_column_renamed
from .grid import Block, Cell
from .open_book import OpenBook
from .preview import Shift
from .recalculation import Changed, recalculate
from .saved_copy import open_formats
from .sheet_cells import CellXml, attribute, with_attribute
from .sheet_xml import inline_text

Rewrite = Callable[[str, Reference, bool], Reference | None]
"""Given the sheet of a formula, one of its references, and whether that is a range, it gives the new reference."""


def with_edits(data: bytes, edits: Sequence[Edit]) -> bytes:
    """Return the edited workbook, with fresh results in the formulas that the edits reach.

    Raises Refusal where a formula would break.
    """
    if renames := [edit for edit in edits if isinstance(edit, RenameSheet)]:
        workbook = Workbook.from_bytes(data)
        for rename in renames:
            workbook.rename_sheet(*rename)
        data = workbook.to_bytes()
    editing = _Editing(OpenBook(data))
    for edit in edits:
        editing.carry_out(edit)
    recalculate(editing.open, editing.changed)
    return editing.open.to_bytes()


def with_results_from(data: bytes, written: Sequence[str], inputs: Sequence[str]) -> bytes:
    """Return the workbook with fresh results, if formulas on the input sheets read the sheets that were written."""
    book = OpenBook(data)
    if recalculate(book, Changed(rewritten=set(written)), only_for=inputs):
        return book.to_bytes()
    return data


class _Editing:
    """One workbook while it is edited."""

    def __init__(self, open_book: OpenBook) -> None:
        self.open = open_book
        self.book = open_book.book
        self.changed = Changed()
        self._formats = open_formats(self.book.package)
        self._epoch = MAC_EPOCH if self.book.epoch_1904 else WINDOWS_EPOCH
        self._column_styles: dict[tuple[str, int], int] = {}

    def carry_out(self, edit: Edit) -> None:
        match edit:
            case SetCell():
                self._set(edit)
            case CopyLook() | FillDown():
                self._copy_down(edit)
            case InsertCells() | DeleteCells():
                self._shift(edit)
            case MoveCells():
                self._move(edit)
            case ResizeTable():
                self._resize(edit)
            case Merge(joined=True):
                self.book.sheet(edit.sheet).merge(edit.block.address)
            case Merge():
                self.book.sheet(edit.sheet).unmerge(edit.block.address)

    def _set(self, edit: SetCell) -> None:
        cells = self.open.cells(edit.sheet)
        value = edit.value
        row = cells.row(edit.row)
        old = row.cells.get(edit.column)
        style = old.style if old else self._style_of_a_new_cell(edit, row.attributes)
        if edit.style:
            style = self._formats.index_of(edit.style)
        if edit.number_format and not keeps_its_format(self._formats.number_format(style), edit.number_format):
            style = self._formats.with_number_format(style, edit.number_format)
        if edit.italic is not None:
            style = self._formats.with_italic(style, edit.italic)
        attributes = f' s="{style}"' if style else ""
        if isinstance(value, Formula):
            cell = CellXml(attributes).with_formula(value, old.array if old else None)
        elif value is None or value == "":
            cell = CellXml(attributes)
        elif isinstance(value, str):
            cell = CellXml(f'{attributes} t="inlineStr"', inline_text(value))
        elif isinstance(value, bool):
            cell = CellXml(f'{attributes} t="b"', f"<v>{int(value)}</v>")
        else:
            # As a number, a date keeps its milliseconds.
            number = to_excel(value, self._epoch) if isinstance(value, datetime) else value
            cell = CellXml(attributes, f"<v>{str(number).removesuffix('.0')}</v>")
        cells.put(edit.row, edit.column, cell)
        self.changed.add(edit.sheet, edit.row, edit.column)
        if old and isinstance(value, str):
            self._rename_table_column(edit.sheet, edit.row, edit.column, value)
        if edit.width:
            sheet = self.book.sheet(edit.sheet)
            sheet.set_column_width(edit.column, edit.width)
            sheet.set_column_hidden(edit.column, False)
            sheet.visible = "visible"
            _open_fold(self.book.package.xml(sheet.part_name).root, edit.column)

    def _rename_table_column(self, sheet: str, row: int, column: int, title: str) -> None:
        """An Excel table keeps its headers a second time, and formulas call its columns by them."""
        for home, table in self.open.tables:
            if home == sheet and row == table.ref.top and table.ref.left <= column <= table.ref.right:
                root = self.book.package.xml(table.part_name).root
                entry = list(root.require("tableColumns").elements())[column - table.ref.left]
                renamed = partial(with_column_renamed, table=table.display_name, old=entry.get("name") or "", new=title)
                entry.set("name", title)
                for name, at_row, at_column, cell in list(self.open.formulas()):
                    if (formula := renamed(cell.formula or "")) != cell.formula:
                        self.open.cells(name).put(at_row, at_column, cell.with_formula(formula, cell.array))
                elsewhere = self.book.package.xml(self.book.workbook_part).root.descendants("definedName")
                for element in (
                    *root.descendants("calculatedColumnFormula"),
                    *root.descendants("totalsRowFormula"),
                    *elsewhere,
                ):
                    element.set_text(renamed(element.text))

    def _style_of_a_new_cell(self, edit: SetCell, row_attributes: str) -> int:
        if attribute(row_attributes, "customFormat") in ("1", "true"):
            return int(attribute(row_attributes, "s") or 0)
        if (edit.sheet, edit.column) not in self._column_styles:
            style = self.book.sheet(edit.sheet).column_style_index(edit.column)
            self._column_styles[edit.sheet, edit.column] = style or 0
        return self._column_styles[edit.sheet, edit.column]

    def _copy_down(self, edit: CopyLook | FillDown) -> None:
        cells = self.open.cells(edit.sheet)
        (top, left, bottom, right) = edit.block
        for column, above in list(cells.row(top - 1).cells.items()):
            if left <= column <= right:
                for row in range(top, bottom + 1):
                    cell = CellXml(with_attribute("", "s", above.style or None))
                    if isinstance(edit, FillDown) and above.formula is not None:
                        array = Block(row, column, row, column) if above.array else None
                        cell.attributes = with_attribute(cell.attributes, "cm", attribute(above.attributes, "cm"))
                        cell = cell.with_formula(filled_down(above.formula, row - top + 1), array)
                        self.changed.add(edit.sheet, row, column)
                    cells.put(row, column, cell)

    def _shift(self, edit: InsertCells | DeleteCells) -> None:
        shift = Shift(edit)
        cells = self.open.cells(edit.sheet)
        first, left, _, right = shift.reach

        def shifted(home: str, reference: Reference, _: bool) -> Reference | None:
            sheet, block = reference
            new = shift.block(block) if (sheet or home).casefold() == edit.sheet.casefold() else block
            return (sheet, new) if new else None

        def goes(sheet: str, row: int, column: int) -> bool:
            return sheet == edit.sheet and shift.row(row, column) is None

        self._rewrite_formulas(shifted, goes)
        rows = [(number, cells.row(number)) for number in cells.numbers if number >= first]
        # A row's height, and whether it is hidden, go along unless the row is shared with a list beside the table.
        is_alone = all(left <= c <= right or not cell.content for _, row in rows for c, cell in row.cells.items())
        taken = []
        for number, row in rows:
            moved = {column: row.cells.pop(column) for column in list(row.cells) if left <= column <= right}
            taken.append((shift.row(number, left), moved, row.attributes))
            row.attributes = "" if is_alone else row.attributes
        for new_number, moved, attributes in taken:
            if new_number:
                row = cells.row(new_number)
                row.cells.update(moved)
                row.attributes = attributes if is_alone else row.attributes
        for number, column, cell in cells.formulas():
            if cell.array and (array := shift.block(cell.array)) and array != cell.array:
                cells.put(number, column, cell.with_formula(cell.formula or "", array))
        cells.is_changed = True
        shift_attachments(self.book.sheet(edit.sheet), shift)
        self.changed.shift(shift)

    def _move(self, edit: MoveCells) -> None:
        source = self.open.cells(edit.sheet)
        target = self.open.cells(edit.target)

        def followed(home: str, reference: Reference, is_range: bool) -> Reference:
            sheet, block = reference
            landing = None
            if (sheet or home).casefold() == edit.sheet.casefold():
                landing = _landing(edit, block, is_range)
            return (edit.target, landing) if landing else reference

        def seen_from_the_archive(reference: Reference, _: bool) -> Reference:
            return reference[0] or edit.sheet, reference[1]

        self._rewrite_formulas(followed, lambda *_: False)
        for name in self.book.package.xml(self.book.workbook_part).root.descendants("definedName"):
            if (text := rewritten(name.text, lambda *found: followed("", *found))) != name.text:
                name.set_text(text)
        for row, new_row in edit.rows.items():
            for column, new_column in edit.columns.items():
                cell = source.row(row).cells.get(column)
                if cell and (formula := cell.formula) is not None:
                    cell = cell.with_formula(rewritten(formula, seen_from_the_archive))
                    cell = replace(cell, attributes=with_attribute(cell.attributes, "cm", None))
                source.put(row, column, None)
                target.put(new_row, new_column, cell)
                self.changed.add(edit.target, new_row, new_column)
        self.changed.shifted.add(edit.sheet)
        move_attachments(self.book.sheet(edit.sheet), self.book.sheet(edit.target), edit)

    def _rewrite_formulas(self, change: Rewrite, goes: Callable[[str, int, int], bool]) -> None:
        for sheet, row, column, cell in self.open.formulas():
            old = cell.formula or ""
            new = rewritten(old, lambda *found, home=sheet: change(home, *found))
            if new == old or goes(sheet, row, column):
                continue
            if new.count(BROKEN) > old.count(BROKEN):
                message = "This formula refers to a row that would go. Change it, or type its value, and try again."
                raise Refusal(message, sheet, Cell(sheet, row, column).address)
            self.open.cells(sheet).put(row, column, cell.with_formula(new, cell.array))

    def _resize(self, edit: ResizeTable) -> None:
        table = self.book.sheet(edit.sheet).table(edit.name)
        root = self.book.package.xml(table.part_name).root
        columns = root.require("tableColumns")
        header = self.open.cells(edit.sheet).row(edit.block.top)
        for column in range(table.ref.right + 1, edit.block.right + 1):
            number = 1 + max(int(other.get("id") or 0) for other in columns.elements())
            columns.append(Element.create("tableColumn", {"id": str(number), "name": header.cells[column].text}))
            columns.set("count", str(column - edit.block.left + 1))
        without_totals = edit.block._replace(bottom=edit.block.bottom - table.has_totals_row)
        root.set("ref", edit.block.address)
        for autofilter in root.children_named("autoFilter"):
            autofilter.set("ref", without_totals.address)


def _landing(edit: MoveCells, block: Block, is_range: bool) -> Block | None:
    """Return where a range lands, if all of it moves in one piece."""
    top, left, bottom, right = block
    if is_range and edit.emptied_row in range(top, bottom + 1):
        return None
    for first, last, targets in ((top, bottom, edit.rows), (left, right, edit.columns)):
        if first not in targets or any(targets.get(n) != targets[first] + n - first for n in range(first, last + 1)):
            return None
    return Block(edit.rows[top], edit.columns[left], edit.rows[bottom], edit.columns[right])


def _open_fold(sheet: Element, column: int) -> None:
    """LibreOffice hides all of a group whose next column says that it is collapsed."""
    for entry in (entry for entry in sheet.descendants("col") if int(entry.get("max") or 0) >= column):
        if not entry.get("outlineLevel"):
            if int(entry.get("min") or 0) > column:
                entry.unset("collapsed")
            return
