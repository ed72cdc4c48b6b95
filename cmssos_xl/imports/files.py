"""Reads a CSV or Excel file, as spreadsheets and ERP systems save it, into grids."""

import csv
import io
import locale
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from charset_normalizer import from_bytes

from .. import size_limits
from ..findings import Refusal
from ..xlsx.grid import Grid
from ..xlsx.saved_book import SavedBook
from .synonyms import is_known_header

SEPARATORS = ",;\t|"
HEADER_ROWS = 40
"""The header stands among so many first rows."""
OWN_CODE_PAGE = locale.getencoding() if sys.platform == "win32" else "cp1252"
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", OWN_CODE_PAGE, "cp1251", "cp932"]
"""What Excel saves text in. A short file does not tell one Latin code page from another, so only one is offered."""
_KEPT_AS_TEXT = re.compile(r'="(.*)"|\'([=+@-].*)')
"""How Excel's users, and Odoo, keep a cell from being taken for a number or a formula."""


class File(NamedTuple):
    """One table of a file. Its grid bears the name by which messages call it."""

    grid: Grid
    hints: tuple[str, ...]
    """The names of the sheet and the file, which may say what it holds."""
    has_commas: bool = False
    """Whether commas part its cells, so that a point is its decimal mark."""
    widths: tuple[int, ...] = ()
    """How many cells each row of a CSV file has, the blank ones too."""
    is_unicode: bool = True


def read_file(path: Path) -> list[File]:
    """Return the file's tables. Raises Refusal where it cannot be read."""
    try:
        if not path.is_file():
            raise Refusal(f"There is no file {path}. Check the name and the folder.")
        if (size := path.stat().st_size) > size_limits.IMPORT_BYTES:
            raise _too_large(
                f"is {size / size_limits.MEGABYTE:,.0f} MB", f"{size_limits.IMPORT_BYTES // size_limits.MEGABYTE} MB"
            )
        data = path.read_bytes()
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return _sheets(path)
        return [_text_table(path, data)]
    except OSError as error:
        raise Refusal(f"It cannot be read ({error.strerror}). Close it elsewhere, or copy it.", path.name) from error
    except Refusal as refusal:
        raise Refusal(str(refusal), path.name, refusal.finding.cell) from refusal


def _sheets(path: Path) -> list[File]:
    book = SavedBook(path)
    grids = [grid for name in book.sheet_names if not book.is_output(name) and (grid := book.grid(name)).rows]
    if not grids:
        raise Refusal("This file is empty.")
    found = [File(grid, (grid.name, path.stem)) for grid in grids]
    for grid in grids:
        grid.name = f"{path.name}, {grid.name}" if grids[1:] else path.name
    return found


def _text_table(path: Path, data: bytes) -> File:
    text, is_unicode = _decoded(data)
    if "\0" in text or text.lstrip().startswith(("<", "%PDF", "{")):
        raise Refusal("This is neither a CSV file nor an Excel workbook. Open it in Excel, and save it as .xlsx.")
    if max(text.count("\n"), text.count("\r")) > size_limits.ROWS:
        raise _too_large("has too many rows", f"{size_limits.ROWS:,}")
    separator = max(SEPARATORS, key=lambda mark: _best_header(text, mark))
    if text.count(separator) > 2 * size_limits.CELLS:
        raise _too_large("has too many cells", f"{size_limits.CELLS:,}")
    grid = Grid(path.name)
    row = 0
    widths = []
    try:
        for row, cells in enumerate(_reader(text, separator, strict=True), 1):
            widths.append(len(cells))
            for column, value in enumerate(cells, 1):
                kept = _KEPT_AS_TEXT.fullmatch(value)
                grid.put(row, column, kept[kept.lastindex or 0] if kept else value)
    except csv.Error as error:
        message = "From this row on, the quotation marks do not pair up. Open the file in Excel, and save it as .xlsx."
        raise Refusal(message, path.name, f"A{row + 1}") from error
    if not grid.rows:
        raise Refusal("This file is empty.")
    return File(grid, (path.stem,), separator == ",", tuple(widths), is_unicode)


def _decoded(data: bytes) -> tuple[str, bool]:
    """Return the text, and whether it is Unicode. What is valid UTF-8 is that, though a guess may find it Japanese."""
    if b"\0" not in data:
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8-sig"), True
    guess = from_bytes(data, cp_isolation=ENCODINGS, threshold=1.0).best()
    return ("\0", False) if guess is None else (str(guess), guess.encoding.startswith("utf"))


def _reader(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _best_header(text: str, separator: str) -> tuple[int, int]:
    """Return how many of our headers one row has with this separator, and how many of its cells are words."""
    rows = (
        re.split(f'"?{re.escape(separator)}"?', line.strip('"')) for line in text[: 2**16].splitlines()[:HEADER_ROWS]
    )
    return max(
        ((sum(map(is_known_header, row)), sum(cell[:1].isalpha() for cell in row)) for row in rows), default=(0, 0)
    )


def _too_large(what: str, most: str) -> Refusal:
    return Refusal(f"This file {what}, and at most {most} can be imported. Export only what is still open.")
