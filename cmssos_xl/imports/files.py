"""Reads a CSV or Excel file, as spreadsheets and ERP systems save it, into grids."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from .. import size_limits
from ..findings import Refusal
from ..xlsx.grid import Grid
from ..xlsx.saved_book import SavedBook

SEPARATORS = ",;\t|"
SAMPLE_ROWS = 200
MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
OLDER_ENCODINGS = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "cp932", "gb18030", "cp949"]
"""What Excel saves a plain CSV in, by the computer's language."""
_KEPT_AS_TEXT = re.compile(r'="(.*)"')
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][\x81\x8d\x8f\x90\x9d¡-©«-¯±³¶-¹»-¿†‡ˆ‰‹›„‚ƒ˜][A-Za-z]|[a-z][ŠŽŸŒ]")


class File(NamedTuple):
    """One table of a file. Its grid bears the name by which messages call it."""

    grid: Grid
    hints: tuple[str, ...]
    """The names of the sheet and the file, which may say what it holds."""
    has_commas: bool = False
    """Whether commas part its cells, so that a point is its decimal mark."""
    encoding: str = ""
    """One that had to be guessed."""
    widths: tuple[int, ...] = ()
    """How many cells each row of a CSV file has, the blank ones too."""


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
        if grids[1:]:
            grid.name = f"{path.name}, {grid.name}"
        else:
            grid.name = path.name
    return found


def _text_table(path: Path, data: bytes) -> File:
    text, encoding = _decoded(data)
    if "\0" in text or text.lstrip().startswith(("<", "%PDF", "{")):
        raise Refusal("This is neither a CSV file nor an Excel workbook. Open it in Excel, and save it as .xlsx.")
    if max(text.count("\n"), text.count("\r")) > size_limits.ROWS:
        raise _too_large("has too many rows", f"{size_limits.ROWS:,}")
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    if declared:
        separator = declared[1]
    else:
        separator = max(SEPARATORS, key=lambda mark: _evenness(text, mark))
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
                grid.put(row, column, kept[1] if kept else value)
    except csv.Error as error:
        message = "From this row on, the quotation marks do not pair up. Open the file in Excel, and save it as .xlsx."
        raise Refusal(message, path.name, f"A{row + 1}") from error
    if not grid.rows:
        raise Refusal("This file is empty.")
    return File(grid, (path.stem,), separator == ",", encoding, tuple(widths))


def _decoded(data: bytes) -> tuple[str, str]:
    """Return the text, and the encoding if it had to be guessed."""
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if marked is None and data[:200].count(0) > len(data[:200]) // 3:
        marked = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(marked or "utf-8-sig"), ""
    except UnicodeDecodeError:
        pass
    if b"\r" in data and b"\n" not in data:
        return data.decode("mac_roman"), "mac_roman"
    # On a few accented letters a detector is often wrong, so it is asked only where the western reading looks odd.
    western = data.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return western, "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=OLDER_ENCODINGS).best()
    if best:
        return (str(best), best.encoding)
    return (western, "cp1252")


def _reader(text: str, separator: str, *, strict: bool = False) -> "csv._reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _evenness(text: str, separator: str) -> tuple[int, int]:
    """The right separator cuts the most rows into one number of cells, and the most cells break a tie."""
    try:
        widths = Counter(len(cells) for cells in islice(_reader(text, separator), SAMPLE_ROWS) if len(cells) > 1)
    except csv.Error:
        return 0, 0
    return max(((rows, width) for width, rows in widths.items()), default=(0, 0))


def _too_large(what: str, most: str) -> Refusal:
    return Refusal(f"This file {what}, and at most {most} can be imported. Export only what is still open.")
