"""Lays result tables and paragraphs out on a page."""

import textwrap
from collections.abc import Sequence

from ...results.listing import Kind, Listing, show
from ...wording import Wording
from ...xlsx.page import HEADER, PLAIN, SECTION, Entry, Page, Style

FORMATS: dict[Kind, str] = {
    "text": "General",
    "whole": "0",
    "money": "#,##0.00",
    "days": "#,##0.00",
    "date": "ddd yyyy-mm-dd hh:mm",
    "share": "0.0%",
    "load": "0%",
    "amount": "#,##0.0",
    "score": "0.000",
    "change": "+0.0%;-0.0%;0.0%",
    "value": "General",
}
WIDEST = 60
LINE = 110


def style_of(kind: Kind) -> Style:
    """Return the style for a column of this kind."""
    return Style(FORMATS[kind], align="left" if kind == "text" else "right")


def add_table(page: Page, table: Listing, words: Wording, title: str = "", widest: Sequence[int] = ()) -> None:
    """Add a table below what the page holds, widening its columns as needed, up to so many letters each."""
    if title:
        page.add()
        page.add(Entry(title, SECTION))
    styles = [style_of(column.kind) for column in table.columns]
    if page.filtered:
        # Room for the filter buttons.
        styles = [style._replace(indent=2 * (style.align == "right")) for style in styles]
    headers = [HEADER._replace(align=style.align, indent=style.indent) for style in styles]
    page.add(*(Entry(c.name, s) for c, s in zip(table.columns, headers, strict=True)))
    for index, column in enumerate(table.columns):
        longest = max((len(show(row[index], column.kind, words)) for row in table.rows[:500]), default=0)
        most = widest[index] if widest else WIDEST
        if longest > most:
            styles[index] = styles[index]._replace(wrap=True)
        page.widths += [0.0] * (index + 1 - len(page.widths))
        page.widths[index] = max(page.widths[index], min(most, longest) + 4, len(column.name) + 5)
    page.rows += [list(map(Entry, row, styles)) for row in table.rows]


def table_page(name: str, title: str, table: Listing, words: Wording, note: str = "") -> Page:
    """Return a sheet with one table."""
    page = Page.titled(name, title, note)
    page.frozen = (4, 0)
    page.filtered = True
    add_table(page, table, words)
    # Hidden and not left out, so that the planner's formulas find each column in its place.
    page.widths = [
        0.0 if c.name in table.silent else width for c, width in zip(table.columns, page.widths, strict=True)
    ]
    return page


def add_paragraph(page: Page, text: str, style: Style = PLAIN) -> None:
    """Add a text, one row a line, so that nothing needs merging. A line breaks between sentences where it can."""
    for sentence in [text] if len(text) <= LINE else text.replace(". ", ".\n").split("\n"):
        for line in textwrap.wrap(sentence, LINE, break_on_hyphens=False, break_long_words=False):
            page.add(Entry(line, style))
