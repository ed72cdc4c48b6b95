"""Writes pages into the sheets of an open workbook."""

import contextlib
import math
import uuid
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

from openpyxl.utils.datetime import to_excel

from ..xlsx.grid import Block, column_letters
from ..xlsx.page import PLAIN, Page, cell_reference
from . import desktop
from .desktop import Language
from .live_filters import clear_filters
from .live_styles import StyledCell, apply_styles, batches, blocks, ranges

if TYPE_CHECKING:
    import xlwings

MOST_DRAWING_CALLS = 60
"""A chart that would take more keeps one colour."""
WIDTH_STEP = 6
"""Widths are rounded up to this, so that many columns share one call."""


class NotWritten(Exception):
    """Excel took the cells without complaint, but does not hold them. A Mac does so with a protected sheet."""


def write_page(sheet: "xlwings.Sheet", page: Page, language: Language, epoch: datetime) -> None:
    """Write a page in place, so that the planner's formulas that point at the sheet survive."""
    clear_filters(sheet, page.name)
    sheet.clear()
    rows = [[*(as_held(entry.value, epoch) for entry in row), *[""] * (page.width - len(row))] for row in page.rows]
    title = rows[0][0]
    rows[0][0] = (mark := f"Being written {uuid.uuid4().hex[:8]}")
    corner = sheet.range("A1")
    sheet.range(Block(1, 1, len(rows), page.width).address).raw_value = rows
    if corner.raw_value != mark:
        raise NotWritten(page.name)
    corner.raw_value = title
    for finish in (_set_links, _set_styles, _set_widths, _set_view):
        # The figures are in. If Excel refuses a format, that must not cost the planner the plan.
        with contextlib.suppress(Exception):
            finish(sheet, page, language)


def _set_links(sheet: "xlwings.Sheet", page: Page, _: Language) -> None:
    """Excel's language decides between a comma and a semicolon, so the first link is read back."""
    links = {(i, j): entry.link for i, row in enumerate(page.rows, 1) for j, entry in enumerate(row, 1) if entry.link}
    for top, left, bottom, _right in blocks(links):
        column_links = [links[row, left] for row in range(top, bottom + 1)]
        cells = sheet.range((top, left), (bottom, left))
        targets = [cell_reference(*link).replace('"', '""') for link in column_links]
        for separator in ",;":
            with contextlib.suppress(Exception):
                cells.value = [
                    [f'=HYPERLINK("#{t}"{separator}"{link[1]}")'] for t, link in zip(targets, column_links, strict=True)
                ]
                first = sheet.range((top, left))
                if str(first.formula).startswith("=") and first.value == column_links[0][1]:
                    break
        else:
            cells.value = [[as_typed(link[1])] for link in column_links]


def _set_styles(sheet: "xlwings.Sheet", page: Page, language: Language) -> None:
    cells = list(_styled(page))
    if not page.drawing:
        apply_styles(sheet, cells, language)
        return
    top, left = page.frozen
    area = [(row, column) for row in range(top + 1, len(page.rows) + 1) for column in range(left + 1, page.width + 1)]
    labels = [cell for cell in cells if cell[0] <= top or cell[1] <= left]
    apply_styles(sheet, [*labels, *((row, column, page.drawing) for row, column in area)], language)
    bars = [(r, c, PLAIN._replace(color=s.color, fill=s.fill)) for r, c, s in cells if r > top and c > left]
    apply_styles(sheet, bars, language, MOST_DRAWING_CALLS)


def _styled(page: Page) -> Iterator[StyledCell]:
    """Yield the cells that need a style. Text is on the left anyway."""
    for number, row in enumerate(page.rows, 1):
        for column, (_, style, _) in enumerate(row, 1):
            if style is not PLAIN:
                yield number, column, style._replace(align=None) if style.align == "left" else style


def _set_widths(sheet: "xlwings.Sheet", page: Page, language: Language) -> None:
    columns = defaultdict(list)
    for column, width in enumerate(page.widths, 1):
        columns[width if width < WIDTH_STEP else -(-width // WIDTH_STEP) * WIDTH_STEP].append((1, column))
    for width, places in columns.items():
        for cells in (cells for areas in batches(blocks(places)) for cells in ranges(sheet, areas, language)):
            cells.column_width = width


def _set_view(sheet: "xlwings.Sheet", page: Page, _: Language) -> None:
    sheet.visible = not page.hidden
    if page.hidden:
        return
    if page.filtered:
        with contextlib.suppress(Exception):
            table = sheet.range(f"A{page.frozen[0]}:{column_letters(page.width)}{len(page.rows)}")
            desktop.add_filter_buttons(sheet, table)
    if any(page.frozen):
        desktop.freeze(sheet, *page.frozen)
    if not page.filtered:
        sheet.show_gridlines = False


def as_held(value: Any, epoch: datetime) -> object:
    """Return a value as Excel holds it, since xlwings' own conversion costs some thirty calls a block."""
    if isinstance(value, date):
        return to_excel(value, epoch)
    if value is None or isinstance(value, str | bool):
        return "" if value is None else as_typed(value)
    if not math.isfinite(value):
        return ""
    return float(value)


def as_typed(value: object) -> object:
    """Return a value as it must be typed to stay what it is.

    Without the apostrophe Excel would read "001" as 1, "1-2" as a date and "=1+1" as a formula.
    """
    return f"'{value}" if isinstance(value, str) else value
