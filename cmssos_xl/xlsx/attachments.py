"""Keeps with their cells what a saved sheet stores apart from them: comments, links, rules, tables and drawings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pyofficeeditor._xml import Element
from pyofficeeditor.excel import CellRef, RangeRef, Worksheet, _rowcol
from pyofficeeditor.excel._formulas import delete_in_formula
from pyofficeeditor.excel._reference import AxisRef

from ..findings import Refusal
from .edits import MoveCells
from .grid import Block, Cell, block_at
from .preview import Shift
from .saved_copy import RELATION

_VML_SHAPE = re.compile(r"<(\w+):shape\s.*?</\1:shape>", re.DOTALL)


def move_attachments(source: Worksheet, target: Worksheet, edit: MoveCells) -> None:
    """Take the comments and links of moved cells to the other sheet."""

    def landing(cell: CellRef) -> CellRef | None:
        moves = cell.row in edit.rows and cell.column in edit.columns
        return CellRef(edit.rows[cell.row], edit.columns[cell.column]) if moves else None

    if not target.document.root.has("xmlns:r"):
        target.document.root.set("xmlns:r", RELATION)
    for thread in source.threaded_comments:
        if new := landing(CellRef.parse(thread.ref)):
            target.add_threaded_comment(new, thread.text, author=thread.author, when=thread.when)
            for reply in thread.replies:
                target.add_threaded_reply(new, reply.text, author=reply.author, when=reply.when)
            target.resolve_threaded_comment(new, thread.resolved)
            source.remove_comment(thread.ref)
    for comment in source.comments:
        if new := landing(cell := CellRef.parse(comment.ref)):
            if note := source.copied_note(cell):
                target.paste_note(new, note)
            else:
                target.set_comment(new, comment.text, author=comment.author)
            source.remove_comment(cell)
    for link in source.hyperlinks:
        for row in (row for row in edit.rows if link.ref.top <= row <= link.ref.bottom):
            if (new := landing(CellRef(row, link.ref.left))) and (link.target or link.location):
                target.add_hyperlink(new.a1, link.target, location=link.location, tooltip=link.tooltip)
                if link.ref.top == link.ref.bottom:
                    source.remove_hyperlink(link.ref)


def shift_attachments(sheet: Worksheet, shift: Shift) -> None:
    """Follow cells that were inserted or deleted. Raises Refusal where a picture or control would lose its row."""
    remap: Any = _Remap(shift)
    package = sheet.workbook.package
    _rowcol.remap_references(sheet, remap)
    _rowcol._delete_sheet_ranges(sheet, remap)
    _rowcol._move_extensions(sheet, shift=None, deletion=remap)
    _rowcol._move_pivot_caches(sheet, shift=None, deletion=remap)
    for table in sheet.tables:
        for element in _with_a_range(package.xml(table.part_name).root):
            if block := shift.block(block_at(element.get("ref") or "")):
                element.set("ref", block.address)
    for part in _rowcol.related_parts(sheet, _rowcol.RT_COMMENTS):
        _rowcol._move_comments(package.xml(part).root, shift=None, deletion=remap)
    for part in _rowcol.related_parts(sheet, _rowcol.RT_THREADED_COMMENTS):
        _rowcol._move_threads(package.xml(part).root, shift=None, deletion=remap)
    drawings = [package.xml(part).root for part in _rowcol.related_parts(sheet, _rowcol.RT_DRAWING)]
    for root in (sheet.document.root, *drawings):
        for corner in list(root.descendants("from")):
            _shift_anchor(sheet, corner, shift)
    for part in _rowcol.related_parts(sheet, _rowcol.RT_VML):
        old = package.read(part).decode(errors="surrogateescape")
        if (new := _VML_SHAPE.sub(lambda shape: _shifted_shape(sheet, shape[0], remap), old)) != old:
            package.write(part, new.encode(errors="surrogateescape"))
    for part in _rowcol.related_parts(sheet, f"{RELATION}/ctrlProp"):
        control = package.xml(part).root
        if link := control.get("fmlaLink"):
            control.set("fmlaLink", delete_in_formula(link, remap, formula_sheet=sheet.name, target_sheet=sheet.name))


@dataclass(frozen=True)
class _Remap:
    """A shift, as pyOfficeEditor asks about it."""

    shift: Shift
    is_empty: bool = False

    def moved(self, reference: CellRef) -> CellRef | None:
        row = self.shift.row(reference.row, reference.column)
        if not row:
            return None
        return CellRef(row, reference.column, reference.absolute_row, reference.absolute_column)

    def moved_range(self, cells: RangeRef) -> RangeRef | None:
        block = self.shift.block(Block(cells.top, cells.left, cells.bottom, cells.right))
        if block is None:
            return None
        start = CellRef(block.top, block.left, cells.start.absolute_row, cells.start.absolute_column)
        return RangeRef(start, CellRef(block.bottom, block.right, cells.end.absolute_row, cells.end.absolute_column))

    def moved_areas(self, areas: tuple[RangeRef, ...], **_: bool) -> tuple[RangeRef, ...]:
        return tuple(moved for area in areas if (moved := self.moved_range(area)) is not None)

    def moved_axis(self, span: AxisRef) -> AxisRef:
        return span


def _with_a_range(table: Element) -> Iterator[Element]:
    yield table
    for name in ("autoFilter", "sortState", "sortCondition"):
        yield from table.descendants(name)


def _shift_anchor(sheet: Worksheet, corner: Element, shift: Shift) -> None:
    """Move a drawing with the row of its top left corner. An anchor's rows and columns count from 0."""
    row = corner.child("row")
    column = corner.child("col")
    if row is None or column is None or corner.parent is None:
        return
    moved_by = _rows_moved(sheet, int(row.text) + 1, int(column.text) + 1, shift)
    for end in (corner, corner.parent.child("to")):
        if moved_by and end is not None:
            end.require("row").set_text(str(int(end.require("row").text) + moved_by))


def _shifted_shape(sheet: Worksheet, shape: str, remap: Any) -> str:
    """Return a VML shape, moved with its cell: the one that a comment names, or where a control's anchor begins."""
    anchor = re.search(r"(?<=:Anchor>)[\d,\s]+(?=<)", shape)
    corners = [int(number) for number in anchor[0].split(",")] if anchor else []
    owner = [re.search(rf"(?<=:{name}>)\d+(?=<)", shape) for name in ("Row", "Column")]
    if owner[0] and owner[1]:
        row = int(owner[0][0]) + 1
        column = int(owner[1][0]) + 1
        if remap.shift.row(row, column) is None:
            return ""
    elif corners:
        row = corners[2] + 1
        column = corners[0] + 1
    else:
        return shape
    if moved_by := _rows_moved(sheet, row, column, remap.shift):
        shape = re.sub(r"(?<=:Row>)\d+(?=<)", str(row - 1 + moved_by), shape)
        if anchor:
            for index in (2, 6):
                corners[index] = max(0, corners[index] + moved_by)
            shape = shape.replace(anchor[0], ", ".join(map(str, corners)))
    homes = {"formula_sheet": sheet.name, "target_sheet": sheet.name}
    return re.sub(r"(?<=:FmlaLink>)[^<]+(?=</)", lambda link: delete_in_formula(link[0], remap, **homes), shape)


def _rows_moved(sheet: Worksheet, row: int, column: int, shift: Shift) -> int:
    if (new_row := shift.row(row, column)) is None:
        message = "A picture or control lies on this cell, whose row would go. Move or delete it, and try again."
        raise Refusal(message, sheet.name, Cell(sheet.name, row, column).address)
    return new_row - row
