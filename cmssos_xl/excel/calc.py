"""The entry point that the VBA starts in LibreOffice Calc. It leaves orders for the macro to carry out."""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from ..workbook.cells.grid import Source
from ..workbook.cells.saved_book import SavedBook
from ..workbook.write.page import Edit, Page
from ..workbook.write.saved_copy import only_pages
from .click import click, from_hex, to_hex


class CalcBook:
    def __init__(self, exchange: Path, url: str) -> None:
        """`exchange` is the folder that holds the copy. `url` is the document's, if it was ever saved."""
        self._exchange, address = exchange, urlsplit(url)
        self.name = unquote(address.path.rsplit("/", 1)[-1]) or "Untitled"
        local = address.scheme == "file" and not address.netloc
        self.folder = Path(url2pathname(address.path)).parent if local else None
        self.orders: list[str] = []

    def source(self, *, with_results: bool) -> Source:
        return SavedBook(self._exchange / "book.xlsx")

    def write(self, pages: Sequence[Page], edits: Sequence[Edit]) -> None:
        if pages:
            # LibreOffice cannot copy from a hidden sheet.
            (self._exchange / "pages.xlsx").write_bytes(only_pages([replace(page, hidden=False) for page in pages]))
        for page in pages:
            self._order("page", page.name, *page.frozen, int(page.hidden))
        for sheet, row, column, value in edits:
            if isinstance(value, float):
                self._order("number", sheet, row, column, value)
            else:
                self._order("text", sheet, row, column, to_hex(value or ""))
        self._order("show", pages[0].name if pages else edits[0].sheet)

    def say(self, message: str) -> None:
        self._order("say", message)

    def _order(self, kind: str, text: str, *fields: object) -> None:
        self.orders.append(",".join([kind, to_hex(text), *map(str, fields)]))


def main(argument: str) -> None:
    """Workbooks that are in use call this, so its argument and the orders' format must stay."""
    # LibreOffice points these at its own Python, and the workers would inherit them.
    for name in ("PYTHONHOME", "PYTHONPATH"):
        os.environ.pop(name, None)
    button, exchange, url, answer = from_hex(argument).split("\n", 3)
    book = CalcBook(Path(exchange), url)
    click(book, button, answer)
    Path(exchange, "orders.txt").write_text("".join(f"{order}\n" for order in book.orders), encoding="ascii")


if __name__ == "__main__":
    main(sys.argv[1])
