"""The entry point that the VBA starts in LibreOffice Calc. It leaves orders for the macro to carry out."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from pyofficeeditor.excel import Workbook

from ..model.findings import Refusal, quoted
from ..workbook.cells.grid import Source
from ..workbook.cells.saved_book import SavedBook
from ..workbook.edits import Edit, Sort
from ..workbook.write.page import Page
from ..workbook.write.saved_copy import only_pages
from .click import click, from_hex, to_hex


class CalcBook:
    """The host of a click in LibreOffice."""

    def __init__(self, exchange: Path, url: str, *, first_macros: bool) -> None:
        """`exchange` is the folder that holds the copy. `url` is the document's, if it was ever saved.

        The `first_macros`, of release 0.1, know no dates, formats, sorting or questions, and must be sent none.
        """
        self._first_macros = first_macros
        self._exchange, address = exchange, urlsplit(url)
        self.name = unquote(address.path.rsplit("/", 1)[-1]) or "Untitled"
        local = address.scheme == "file" and not address.netloc
        self.folder = Path(url2pathname(address.path)).parent if local else None
        self.orders: list[str] = []

    def source(self, *, with_results: bool) -> Source:
        return SavedBook(self._exchange / "book.xlsx")

    def write(self, pages: Sequence[Page], edits: Sequence[Edit], sorts: Sequence[Sort]) -> None:
        self._refuse_if_protected([*(page.name for page in pages), *(edit.sheet for edit in edits)])
        if pages:
            # LibreOffice cannot copy from a hidden sheet.
            (self._exchange / "pages.xlsx").write_bytes(only_pages([replace(page, hidden=False) for page in pages]))
        for page in pages:
            self._order("page", page.name, *page.frozen, int(page.hidden))
        for edit in edits:
            self._fill(edit)
        for sheet, block, column in () if self._first_macros else sorts:
            self._order("sort", sheet, *block, column)
        edited = [edit.sheet for edit in edits]
        self._order("show", pages[0].name if pages else "Bookings" if "Bookings" in edited else edited[0])

    def ask(self, question: str, button: str, answer: str) -> bool:
        """The macro asks, and on a yes presses this button."""
        if self._first_macros:
            self.say(f'This workbook needs an upgrade first: cmssos new "NEW NAME.xlsm" --from "{self.name}"')
        else:
            self._order("ask", question, to_hex(button), to_hex(answer))
        return False

    def say(self, message: str) -> None:
        self._order("say", message)

    def _fill(self, edit: Edit) -> None:
        value, style = edit.value, edit.style
        look: list[object] = [edit.width or 0]
        if style:
            look += [to_hex(style.number_format), int(style.bold), style.size, style.color, style.fill or ""]
        if isinstance(value, datetime):
            kind, text = "text" if self._first_macros else "date", to_hex(value.isoformat(" ", "milliseconds"))
        else:
            kind, text = ("number", str(value)) if isinstance(value, float) else ("text", to_hex(value or ""))
        self._order(kind, edit.sheet, edit.row, edit.column, text, *(() if self._first_macros else look))

    def _refuse_if_protected(self, names: list[str]) -> None:
        book = Workbook.from_bytes(SavedBook(self._exchange / "book.xlsx").data)
        for name in dict.fromkeys(name for name in names if name in book.sheet_names):
            if re.search(rb'<sheetProtection [^>]*sheet="(true|1)"', book.package.read(book.sheet(name).part_name)):
                advice = "On that sheet, switch off Tools > Protect Sheet, and click again."
                raise Refusal(f"The sheet {quoted(name)} is protected, so nothing was written. {advice}")
        if set(names) - set(book.sheet_names) and re.search(
            rb'lockStructure="(true|1)"', book.package.read(book.workbook_part)
        ):
            advice = "Switch off Tools > Protect Spreadsheet Structure, and click again."
            raise Refusal(f"The workbook's structure is protected, so nothing was written. {advice}")

    def _order(self, kind: str, text: str, *fields: object) -> None:
        self.orders.append(",".join([kind, to_hex(text), *map(str, fields)]))


def main(argument: str, macros: str = "1") -> None:
    """Workbooks that are in use call this, so its arguments and the orders' format must stay."""
    # LibreOffice points these at its own Python, and the workers would inherit them.
    for name in ("PYTHONHOME", "PYTHONPATH"):
        os.environ.pop(name, None)
    button, exchange, url, answer = from_hex(argument).split("\n", 3)
    book = CalcBook(Path(exchange), url, first_macros=macros == "1")
    click(book, button, answer)
    Path(exchange, "orders.txt").write_text("".join(f"{order}\n" for order in book.orders), encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:3])
