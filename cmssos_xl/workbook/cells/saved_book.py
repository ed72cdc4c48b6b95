"""The cells of a saved workbook.

openpyxl's sheet parser is driven directly: load_workbook fails on parts that planning never needs,
trusts a sheet's recorded size, and cannot tell a blank from a formula that has no saved value.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.strings import read_string_table
from openpyxl.styles.numbers import builtin_format_code, is_date_format, is_timedelta_format
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from .. import size_limits
from ..findings import Refusal
from .grid import MARK, Block, Grid, Unsaved
from .package import DAMAGED, load_package, too_large

_ASIAN_DATE_FORMATS = {*range(27, 37), *range(50, 59)}
_SUFFIXES = {b"sheet.macroEnabled.main": ".xlsm", b"template.macroEnabled.main": ".xltm", b"template.main": ".xltx"}
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*/>')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^<>]*ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_SHEET_DATA_END = re.compile(rb"</(\w+:)?sheetData>")


class SavedBook:
    def __init__(self, path: Path) -> None:
        self.data = load_package(path)
        self._archive = zipfile.ZipFile(io.BytesIO(self.data))
        self._cells_read = 0
        with _damage():
            main = next(r.Target for r in self._relations("_rels/.rels") if r.Type.endswith("/officeDocument"))
            self._parts = self._relations(get_rels_path(main))
            root = self._xml(main)
            targets = {r.Id: r.Target for r in self._parts if r.Type.endswith("/worksheet")}
            self._sheets = {
                unescape(sheet.attrib["name"]): targets.get(next(v for k, v in sheet.items() if k.endswith("}id")))
                for sheet in root.findall("{*}sheets/{*}sheet")
            }
            kinds = self._read("[Content_Types].xml", size_limits.SMALL_PART_BYTES)
        self.suffix = next((suffix for kind, suffix in _SUFFIXES.items() if kind in kinds), ".xlsx")
        in_1904 = any(p.get("date1904") in ("1", "true") for p in root.findall("{*}workbookPr"))
        self._epoch = MAC_EPOCH if in_1904 else WINDOWS_EPOCH

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def grid(self, name: str) -> Grid:
        grid, part = Grid(name), self._sheets[name]
        if part is None:
            return grid
        with _damage():
            xml = self._filled_cells(name, self._read(part, size_limits.READ_PART_BYTES, name))
            for cell in (cell for _, cells in self._rows(xml) for cell in cells):
                value = cell["value"]
                grid.put(cell["row"], cell["column"], unescape(value) if isinstance(value, str) else value)
            for block in _MERGED.findall(xml):
                left, top, right, bottom = range_boundaries(block.decode())
                grid.merged.append(Block(top, left, bottom, right))
        grid.rows = dict(sorted(grid.rows.items()))
        return grid

    def is_output(self, name: str) -> bool:
        if (part := self._sheets[name]) is None:
            return False
        with _damage():
            top = (cell for _, cells in islice(self._rows(self._archive.read(part)), 2) for cell in cells)
            return any((c["row"], c["column"]) == (2, 1) and str(c["value"]).startswith(MARK) for c in top)

    def _rows(self, xml: bytes) -> Iterator[tuple[int, list[dict[str, Any]]]]:
        # What follows the cells (rules, links, print set-up) is not needed, and may not parse.
        if end := _SHEET_DATA_END.search(xml):
            xml = xml[: end.end()] + b"</" + (end[1] or b"") + b"worksheet>"
        dates, durations = self._date_styles
        return _Parser(io.BytesIO(xml), self._strings, True, self._epoch, dates, durations).parse()

    def _filled_cells(self, name: str, xml: bytes) -> bytes:
        """Without the empty cells and rows that formatting leaves, and refused if too many remain."""
        if xml.count(b"<c") == xml.count(b'<c r="') + len(re.findall(rb"<c[a-zA-Z]", xml)):
            xml = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", xml))
        self._cells_read += xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/") + xml.count(b":c ")
        if xml.count(b"<") > 20 * self._cells_read + size_limits.CELLS // 2:
            raise Refusal("This sheet holds far more than its cells. Copy its table into a new sheet.", name)
        if (rows := xml.count(b"<row") + xml.count(b":row ")) > size_limits.ROWS:
            raise Refusal(f"This sheet has {rows:,} rows; at most {size_limits.ROWS:,} can be read.", name)
        if self._cells_read > size_limits.CELLS:
            raise Refusal(
                f"The planning sheets have over {size_limits.CELLS:,} cells, the most that can be read.", name
            )
        return xml

    @cached_property
    def _strings(self) -> list[str]:
        part = next((r.Target for r in self._parts if r.Type.endswith("/sharedStrings")), None)
        xml = self._read(part, size_limits.READ_PART_BYTES) if part else b"<sst/>"
        if xml.count(b"<") > 5 * size_limits.CELLS:
            raise Refusal("This workbook holds too much text. Copy the planning tables into a new workbook.")
        return list(read_string_table(io.BytesIO(xml)))

    @cached_property
    def _date_styles(self) -> tuple[set[int], set[int]]:
        """The styles that show a number as a date or time, and those that show it as a duration."""
        part = next((r.Target for r in self._parts if r.Type.endswith("/styles")), None)
        root = self._xml(part) if part else Element("")
        custom = {int(f.attrib["numFmtId"]): f.get("formatCode") for f in root.findall("{*}numFmts/{*}numFmt")}
        ids = [int(style.get("numFmtId", 0)) for style in root.findall("{*}cellXfs/{*}xf")]
        codes = [custom.get(i) or ("yyyy" if i in _ASIAN_DATE_FORMATS else builtin_format_code(i)) for i in ids]
        dates = {index for index, code in enumerate(codes) if is_date_format(code)}
        return dates, {index for index in dates if is_timedelta_format(codes[index])}

    def _relations(self, part: str) -> list[Any]:
        self._read(part, size_limits.SMALL_PART_BYTES)
        return list(get_dependents(self._archive, part))

    def _xml(self, part: str) -> Element:
        return fromstring(self._read(part, size_limits.SMALL_PART_BYTES))

    def _read(self, part: str, most: int, sheet: str | None = None) -> bytes:
        if (size := self._archive.getinfo(part).file_size) > most:
            raise too_large("Unpacked, one part of this workbook is", size, most, sheet)
        return self._archive.read(part)


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if cell["value"] is None and element.find(FORMULA_TAG) is not None:
            gave_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            cell["value"] = None if gave_empty_text else Unsaved()
        return cell


@contextmanager
def _damage() -> Iterator[None]:
    """A damaged file can make the parsers raise anything."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Refusal:
        raise
    except Exception as error:
        raise Refusal(DAMAGED) from error
