"""A page as the elements of a worksheet.

Written as text, because setting a large plan's cells one by one takes longer than solving it.
"""

import math
import re
from collections.abc import Callable
from datetime import datetime
from html import escape

from openpyxl.utils.datetime import to_excel

from .grid import column_letters
from .page import PLAIN, Computed, Entry, Page, Style, cell_reference

LINE_HEIGHT, TITLE_HEIGHT = 15, 32
HIDDEN = ' hidden="1"'
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def sheet_elements(
    page: Page, style_index: Callable[[Style], int], epoch: datetime, *, selected: bool
) -> dict[str, str]:
    """Return a sheet's XML by element name. An empty one stands for an element that an earlier sheet must lose."""
    letters = [column_letters(column) for column in range(1, page.width + 1)]
    corner = f"{letters[-1]}{len(page.rows)}"
    rows = "".join(
        _row(page, n, row, letters, style_index, epoch)
        for n, row in enumerate(page.rows, 1)
        if row or n in page.heights
    )
    columns = "".join(
        f'<col min="{n}" max="{n}" width="{(width or 14) + 0.7:.1f}" customWidth="1"{"" if width else HIDDEN}/>'
        for n, width in enumerate(page.widths, 1)
    )
    links = "".join(
        f'<hyperlink ref="{letter}{number}" location="{escape(cell_reference(*entry.link))}"/>'
        for number, row in enumerate(page.rows, 1)
        for letter, entry in zip(letters, row, strict=False)
        if entry.link
    )
    tab = f'<tabColor rgb="FF{page.tab}"/>' if page.tab else ""
    return {
        "sheetPr": f'<sheetPr>{tab}<pageSetUpPr fitToPage="1"/></sheetPr>',
        "dimension": f'<dimension ref="A1:{corner}"/>',
        "sheetViews": _views(page, selected),
        "cols": f"<cols>{columns}</cols>" if columns else "",
        "sheetData": f"<sheetData>{rows}</sheetData>",
        "autoFilter": f'<autoFilter ref="A{page.frozen[0]}:{corner}"/>' if page.filtered else "",
        "sortState": "",
        "mergeCells": "",
        "hyperlinks": f"<hyperlinks>{links}</hyperlinks>" if links else "",
        "pageSetup": '<pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/>',
    }


def inline_text(value: str) -> str:
    """Return the content of a cell that holds this text itself, whatever its characters."""
    text = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:32767]), quote=False)
    return f'<is><t xml:space="preserve">{text}</t></is>'


def _views(page: Page, selected: bool) -> str:
    rows, columns = page.frozen
    split = f'xSplit="{columns}" ' * bool(columns) + f'ySplit="{rows}"'
    active = "bottomRight" if columns else "bottomLeft"
    pane = f'<pane {split} topLeftCell="{column_letters(columns + 1)}{rows + 1}" activePane="{active}" state="frozen"/>'
    view = f'showGridLines="{int(page.filtered)}" tabSelected="{int(selected)}" workbookViewId="0"'
    return f"<sheetViews><sheetView {view}>{pane if rows else ''}</sheetView></sheetViews>"


def _row(
    page: Page, number: int, row: list[Entry], letters: list[str], style_index: Callable[[Style], int], epoch: datetime
) -> str:
    cells = []
    lines = 1
    for column, (value, style, _) in enumerate(row):
        if value is None and style is PLAIN:
            continue
        start = f'<c r="{letters[column]}{number}" s="{style_index(style)}"'
        if value is None:
            cells.append(f"{start}/>")
        elif isinstance(value, Computed):
            cells.append(f'{start} t="str"><f>{escape(value.formula, False)}</f><v>{escape(value.text, False)}</v></c>')
        elif isinstance(value, str):
            cells.append(f'{start} t="inlineStr">{inline_text(value)}</c>')
            if style.wrap:
                lines = max(lines, math.ceil(len(value) / (page.widths[column] or 99)))
        else:
            cells.append(f"{start}><v>{to_excel(value, epoch) if isinstance(value, datetime) else value}</v></c>")
    points = page.heights.get(number) or (TITLE_HEIGHT if number == 1 else min(400, lines * LINE_HEIGHT))
    height = ""
    if page.heights.get(number) == 0:
        height = ' hidden="1"'
    elif points > LINE_HEIGHT:
        height = f' ht="{points}" customHeight="1"'
    return f'<row r="{number}"{height}>{"".join(cells)}</row>'
