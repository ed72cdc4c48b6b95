"""Writes pages and edits into the sheets of an open workbook."""

import contextlib
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from ..workbook.cells.grid import Block
from ..workbook.write.page import PLAIN, Edit, Entry, Page, Style, cell_reference
from .desktop import freeze, set_number_format, show_all_rows


def write_page(sheet: Any, page: Page) -> None:
    """In place, so that the planner's formulas that point at the sheet survive."""
    show_all_rows(sheet)
    sheet.clear()
    rows = [[*map(_typed, row), *[None] * (page.width - len(row))] for row in page.rows]
    sheet.range((1, 1)).value = rows
    for finish in (_set_styles, _set_widths, _set_view):
        # The figures are in. If Excel refuses a format, that must not cost the planner the plan.
        with contextlib.suppress(Exception):
            finish(sheet, page)


def write_edits(sheet: Any, edits: Sequence[Edit]) -> None:
    """Each stretch of a column in one call, so that no other cell is written."""
    show_all_rows(sheet)
    ordered = sorted(edits, key=lambda edit: (edit.column, edit.row))
    for _, stretch in groupby(enumerate(ordered), lambda item: (item[1].column, item[1].row - item[0])):
        own = [edit for _, edit in stretch]
        cells = sheet.range((own[0].row, own[0].column), (own[-1].row, own[0].column))
        cells.value = [[_typed(Entry(edit.value))] for edit in own]


def _set_styles(sheet: Any, page: Page) -> None:
    for block, style in _style_blocks(page):
        _apply(sheet.range(block[:2], block[2:]), style)


def _set_widths(sheet: Any, page: Page) -> None:
    for width, run in groupby(enumerate(page.widths, 1), lambda item: item[1]):
        columns = [column for column, _ in run]
        sheet.range((1, columns[0]), (1, columns[-1])).column_width = width


def _set_view(sheet: Any, page: Page) -> None:
    sheet.visible = not page.hidden
    if not page.hidden:
        freeze(sheet, *page.frozen)
        sheet.show_gridlines = page.filtered


def _typed(entry: Entry) -> object:
    """Without the apostrophe Excel would read "001" as 1, "1-2" as a date and "=1+1" as a formula."""
    if entry.link:
        target = cell_reference(*entry.link).replace('"', '""')
        return f'=HYPERLINK("#{target}","{entry.link[1]}")'
    return f"'{entry.value}" if isinstance(entry.value, str) else entry.value


def _style_blocks(page: Page) -> Iterator[tuple[Block, Style]]:
    """Rectangles of one style, since each takes several calls."""
    growing: dict[tuple[int, int, Style], int] = {}
    for number, row in enumerate([*page.rows, []], 1):
        stretches = {}
        for style, run in groupby(enumerate(row, 1), lambda item: item[1].style):
            columns = [column for column, _ in run]
            if style != PLAIN:
                stretches[columns[0], columns[-1], style] = growing.pop((columns[0], columns[-1], style), number)
        for (left, right, style), top in growing.items():
            yield Block(top, left, number - 1, right), style
        growing = stretches


def _apply(cells: Any, style: Style) -> None:
    if style.number_format != PLAIN.number_format:
        with contextlib.suppress(Exception):
            set_number_format(cells, style.number_format)
    if style.fill:
        cells.color = f"#{style.fill}"
    if style.bold:
        cells.font.bold = True
    if style.size != PLAIN.size:
        cells.font.size = style.size
    if style.color != PLAIN.color:
        cells.font.color = f"#{style.color}"
    if style.wrap:
        cells.wrap_text = True
    if style.align:
        cells.horizontal_alignment = style.align
