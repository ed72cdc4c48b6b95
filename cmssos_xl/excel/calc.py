"""The entry point that the VBA starts in LibreOffice Calc. It leaves orders for the macro to carry out."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from ..actions.saving import safely_edited
from ..findings import Refusal, quoted
from ..xlsx.edits import (
    ROUNDED,
    CopyLook,
    DeleteCells,
    Edit,
    FillDown,
    Formula,
    InsertCells,
    Merge,
    MoveCells,
    ResizeTable,
    SetCell,
    edited_sheets,
)
from ..xlsx.grid import Source
from ..xlsx.page import Page
from ..xlsx.saved_book import SavedBook
from ..xlsx.saved_copy import only_pages
from .click import AS_IT_WAS, click, copy_of_the_file, from_hex, sheet_to_show, to_hex

MACROS, WITHOUT_COPY = "4", "3"
"""What Calc.bas passes to say which orders it can carry out."""
FILTERS = {".xlsm": "Calc MS Excel 2007 VBA XML", ".xlsx": "Calc MS Excel 2007 XML", ".xls": "MS Excel 97"}
"""How LibreOffice saves each kind of file but its own."""


class CalcBook:
    """The host of a click in LibreOffice."""

    def __init__(self, exchange: Path, url: str, macros: str = MACROS) -> None:
        """`exchange` is the folder that holds the copy. `url` is the document's, if it was ever saved."""
        self._exchange = exchange
        self._macros = macros
        address = urlsplit(url)
        self.name = unquote(address.path.rsplit("/", 1)[-1]) or "Untitled"
        local = address.scheme == "file" and not address.netloc
        self.folder = Path(url2pathname(address.path)).parent if local else None
        self.orders: list[str] = []

    @cached_property
    def _copy(self) -> SavedBook:
        return SavedBook(self._exchange / "book.xlsx")

    def source(self, *, to_edit: bool) -> Source:
        return self._copy

    def write(self, pages: Sequence[Page], edits: Sequence[Edit]) -> None:
        self._refuse_if_protected([*(page.name for page in pages), *edited_sheets(edits)])
        if edits:
            # The macro cannot take anything back, so the edits are tried on the copy first.
            safely_edited(self._copy, edits)
        if pages:
            # LibreOffice cannot copy from a hidden sheet.
            (self._exchange / "pages.xlsx").write_bytes(only_pages([replace(page, hidden=False) for page in pages]))
        for page in pages:
            self._order("page", page.name, *page.frozen, int(page.hidden))
        for edit in edits:
            self._order_edit(edit)
        self._order("show", sheet_to_show(pages, edits))

    def save_copy(self, path: Path) -> str:
        if self._macros == WITHOUT_COPY:
            return copy_of_the_file(self, path)
        self._order("copy", str(path), to_hex(FILTERS.get(path.suffix.lower(), "calc8")))
        return AS_IT_WAS

    def ask(self, question: str, button: str, answer: str) -> bool:
        """The macro asks, and on a yes presses this button."""
        self._order("ask", question, to_hex(button), to_hex(answer))
        return False

    def say(self, message: str) -> None:
        self._order("say", message)

    def _order_edit(self, edit: Edit) -> None:
        match edit:
            case SetCell():
                self._fill(edit)
            case InsertCells():
                self._order("insert", edit.sheet, *edit.block)
            case DeleteCells():
                for block in edit.blocks():
                    self._order("delete", edit.sheet, *block)
            case CopyLook():
                self._order("look", edit.sheet, *edit.block)
            case FillDown():
                self._order("fill", edit.sheet, *edit.block)
            case Merge():
                self._order("merge", edit.sheet, *edit.block, int(edit.joined))
            case ResizeTable():
                self._order("table", edit.sheet, *edit.block, to_hex(edit.name))
            case MoveCells():
                for block, landing in edit.blocks():
                    self._order("move", edit.sheet, *block, to_hex(edit.target), landing.top, landing.left)

    def _fill(self, edit: SetCell) -> None:
        value = edit.value
        style = edit.style
        if edit.number_format == ROUNDED:
            edit = edit._replace(number_format=None)  # The macros would put it over the planner's own format.
        if isinstance(value, Formula):
            # Calc's macros part a function's arguments by semicolons.
            kind = "formula"
            text = to_hex(re.sub(r'("[^"]*")|,', lambda found: found[1] or ";", f"={value}"))
        elif isinstance(value, datetime):
            kind = "date"
            text = to_hex(value.isoformat(" ", "milliseconds"))
        elif isinstance(value, float | bool):
            kind = "number"
            text = str(float(value))
        else:
            kind = "text"
            text = to_hex(value or "")
        look: list[object] = [edit.width or 0]
        if style:
            look += [to_hex(style.number_format), int(style.bold), style.size, style.color, style.fill or ""]
        self._order(kind, edit.sheet, edit.row, edit.column, text, *look)
        place = edit.row, edit.column, edit.row, edit.column
        if edit.number_format:
            self._order("format", edit.sheet, *place, to_hex(edit.number_format))
        if edit.italic is not None:
            self._order("italic", edit.sheet, *place, int(edit.italic))

    def _refuse_if_protected(self, names: list[str]) -> None:
        book = self._copy
        for name in dict.fromkeys(names):
            if book.is_protected(name):
                advice = "On that sheet, switch off Tools > Protect Sheet, and click again."
                raise Refusal(f"The sheet {quoted(name)} is protected, so nothing was written. {advice}")
        if set(names) - set(book.sheet_names) and book.has_locked_structure:
            advice = "Switch off Tools > Protect Spreadsheet Structure, and click again."
            raise Refusal(f"The workbook's structure is protected, so nothing was written. {advice}")

    def _order(self, kind: str, text: str, *fields: object) -> None:
        self.orders.append(",".join([kind, to_hex(text), *map(str, fields)]))


def main(argument: str, macros: str = "") -> None:
    """Do what a button in LibreOffice stands for.

    Workbooks that are in use call this, so its arguments and the orders' format must stay.
    """
    # LibreOffice points these at its own Python, and the workers would inherit them.
    for name in ("PYTHONHOME", "PYTHONPATH"):
        os.environ.pop(name, None)
    button, exchange, url, answer = from_hex(argument).split("\n", 3)
    book = CalcBook(Path(exchange), url, macros)
    if macros in (MACROS, WITHOUT_COPY):
        click(book, button, answer)
    else:
        command = f'cmssos new "NEW NAME.xlsm" --from "{Path(book.name).stem}.xlsm"'
        book.say(f"These buttons are too old for LibreOffice: save the workbook as .xlsm, and renew it with {command}")
    Path(exchange, "orders.txt").write_text("".join(f"{order}\n" for order in book.orders), encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:3])
