"""Turns the XML of a worksheet's rows into cells.

openpyxl's load_workbook fails on parts that planning never needs, trusts a sheet's recorded size, and cannot tell a
blank from a formula that has no saved value. Its sheet parser alone takes most of a morning command's time.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import from_ISO8601
from openpyxl.utils.escape import unescape

from .grid import Unsaved

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
VALUE, FORMULA, INLINE_TEXT, TEXT = (f"{MAIN}{name}" for name in ("v", "f", "is", "t"))
CHUNK = 2**20
"""Bytes that are parsed at a time, which keeps the memory small."""
_SHEET_DATA = re.compile(rb"<(\w+:)?sheetData\s*>")
_DIGITS = "0123456789"


class RichText(NamedTuple):
    """A cell's text in pieces, each with whether it is struck through. None: as the cell's own font is."""

    pieces: tuple[tuple[str, bool | None], ...]

    @property
    def whole(self) -> str:
        return "".join(text for text, _ in self.pieces)

    def standing(self, cell_is_struck: bool) -> str:
        return "".join(text for text, struck in self.pieces if not (cell_is_struck if struck is None else struck))


ParsedCell = tuple[int, int, object, int, Element | None]
"""Row, column, value, the number of its style, and its formula."""


def parse(xml: bytes) -> Element:
    """Parse a part. The quick parser is safe where there is no document type, and so no entity."""
    is_plain = b"<!DOCTYPE" not in xml and b"\0" not in xml[:100]
    return ElementTree.fromstring(xml) if is_plain else fromstring(xml)


def split_rows(xml: bytes) -> tuple[bytes, bytes, bytes]:
    """Return what must stand before a sheet's rows, the rows, and what must close them.

    What follows the cells (rules, links, print set-up) is not needed, and may not parse.
    """
    if b"\0" in xml[:100]:
        xml = re.sub(r"^.?<\?xml[^>]*>", "", xml.decode("utf-16")).encode()
    if (start := _SHEET_DATA.search(xml)) is None:
        parse(xml)
        return b"<sheetData>", b"", b"</sheetData>"
    prefix = start[1] or b""
    end = xml.rindex(b"</%ssheetData>" % prefix)
    return xml[: start.end()], xml[start.end() : end], b"</%ssheetData></%sworksheet>" % (prefix, prefix)


def parse_cells(head: bytes, rows: bytes, tail: bytes, strings: Sequence[str | RichText]) -> Iterator[ParsedCell]:
    """Yield the cells that have a value or a formula."""
    number = position = 0
    while position < len(rows):
        end = rows.find(b"</row>", position + CHUNK)
        end = len(rows) if end < 0 else end + len(b"</row>")
        for row in parse(head + rows[position:end] + tail).iter(f"{MAIN}row"):
            number = int(float(row.get("r") or number + 1))
            column = 0
            for cell in row:
                if address := cell.get("r"):
                    letters = address.rstrip(_DIGITS)
                    column = column_index_from_string(letters)
                    own_row = int(address[len(letters) :])
                else:
                    column = column + 1
                    own_row = number
                if len(cell):
                    formula = cell.find(FORMULA)
                    yield own_row, column, _value(cell, formula, strings), int(cell.get("s") or 0), formula
        position = end


def text_of(element: Element) -> str | RichText:
    """Return the text of a shared or inline string."""
    if len(element) == 1 and element[0].tag == TEXT:
        text = element[0].text or ""
        return unescape(text) if "_x" in text else text
    pieces: list[tuple[str, bool | None]] = []
    for child in element:
        if child.tag.endswith("}t"):
            pieces.append((unescape(child.text or ""), None))
        elif child.tag.endswith("}r"):
            font = child.find("{*}rPr")
            pieces.append((unescape(child.findtext("{*}t", "")), None if font is None else is_struck(font)))
    return RichText(tuple(pieces))


def is_struck(font: Element) -> bool:
    """Say whether a font strikes its text through."""
    return any(strike.get("val", "1") in ("1", "true") for strike in font.findall("{*}strike"))


def _value(cell: Element, formula: Element | None, strings: Sequence[str | RichText]) -> object:
    kind = cell.get("t")
    text = cell.findtext(VALUE)
    if text:
        if kind is None or kind == "n":
            if text.isdigit():
                return int(text)
            return number if math.isfinite(number := float(text)) else None
        if kind == "s":
            return strings[int(text)]
        if kind == "b":
            return text in ("1", "true")
        if kind == "d":
            return from_ISO8601(text)
        return unescape(text)
    if (inline := cell.find(INLINE_TEXT)) is not None:
        return text_of(inline)
    gave_empty_text = kind == "str" and text is not None
    return None if formula is None or gave_empty_text else Unsaved()
