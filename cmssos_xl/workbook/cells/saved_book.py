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
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.styles.numbers import builtin_format_code
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, VALUE_TAG, WorkSheetParser

from ...model.findings import Refusal
from .. import size_limits
from .formats import cell_value
from .grid import MARK, Block, Grid, Unsaved
from .package import DAMAGED, load_package, too_large

_ASIAN_DATE_FORMATS = {*range(27, 37), *range(50, 59)}
_LOCAL_CURRENCY_FORMATS = {5, 6, 7, 8, 42, 44}
"""These show the currency of whoever opens the workbook."""
_SUFFIXES = {b"sheet.macroEnabled.main": ".xlsm", b"template.macroEnabled.main": ".xltm", b"template.main": ".xltx"}
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*/>')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^<>]*ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_SHEET_DATA_END = re.compile(rb"</(\w+:)?sheetData>")


class _CellStyle(NamedTuple):
    """What matters of a cell's look."""

    code: str = "General"
    struck: bool = False


class _Text(NamedTuple):
    """A cell's text in pieces, each with whether it is struck through. None: as the cell's own font is."""

    pieces: tuple[tuple[str, bool | None], ...]

    @property
    def whole(self) -> str:
        return "".join(text for text, _ in self.pieces)

    def standing(self, cell_is_struck: bool) -> str:
        return "".join(text for text, struck in self.pieces if not (cell_is_struck if struck is None else struck))


class SavedBook:
    """An .xlsx or .xlsm file."""

    def __init__(self, file: Path | bytes) -> None:
        self.data = file if isinstance(file, bytes) else load_package(file)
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
        self._wants_recalculation = any(p.get("fullCalcOnLoad") in ("1", "true") for p in root.findall("{*}calcPr"))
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
                self._put(grid, cell)
            grid.total_rows = self._total_rows(part)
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
            return any((c["row"], c["column"]) == (2, 1) and _is_mark(c["value"]) for c in top)

    def _put(self, grid: Grid, cell: dict[str, Any]) -> None:
        place, value, styles = (cell["row"], cell["column"]), cell["value"], self._styles
        style = styles[cell["style_id"]] if cell["style_id"] in range(len(styles)) else _CellStyle()
        struck = style.struck
        if cell["formula"] is not None:
            grid.formulas[place] = cell["formula"]
            if value == 0 and self._wants_recalculation:
                grid.placeholders.add(place)
        if isinstance(value, _Text):
            whole, standing = value.whole, value.standing(struck)
            struck = bool(whole.strip()) and not standing.strip()
            if standing.strip() != whole.strip() and not struck:
                grid.partly_struck.add(place)
            value = whole if struck else standing
        elif isinstance(value, int | float) and not isinstance(value, bool):
            value = cell_value(value, style.code, self._epoch)
        if struck:
            grid.struck.add(place)
        grid.put(*place, unescape(value) if isinstance(value, str) else value)

    def _total_rows(self, part: str) -> set[int]:
        names = self._archive.namelist()
        relations = self._relations(get_rels_path(part)) if get_rels_path(part) in names else []
        tables = (self._xml(r.Target) for r in relations if r.Type.endswith("/table") and r.Target in names)
        return {range_boundaries(t.attrib["ref"])[3] for t in tables if t.get("totalsRowCount", "0") != "0"}

    def _rows(self, xml: bytes) -> Iterator[tuple[int, list[dict[str, Any]]]]:
        # What follows the cells (rules, links, print set-up) is not needed, and may not parse.
        if end := _SHEET_DATA_END.search(xml):
            xml = xml[: end.end()] + b"</" + (end[1] or b"") + b"worksheet>"
        return _Parser(io.BytesIO(xml), self._strings, True, self._epoch, set(), set()).parse()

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
    def _strings(self) -> list[_Text]:
        part = next((r.Target for r in self._parts if r.Type.endswith("/sharedStrings")), None)
        xml = self._read(part, size_limits.READ_PART_BYTES) if part else b"<sst/>"
        if xml.count(b"<") > 5 * size_limits.CELLS:
            raise Refusal("This workbook holds too much text. Copy the planning tables into a new workbook.")
        texts = []
        for _, element in iterparse(io.BytesIO(xml)):
            if element.tag.endswith("}si"):
                texts.append(_text(element))
                element.clear()
        return texts

    @cached_property
    def _styles(self) -> list[_CellStyle]:
        part = next((r.Target for r in self._parts if r.Type.endswith("/styles")), None)
        root = self._xml(part) if part else Element("")
        custom = {int(f.attrib["numFmtId"]): f.get("formatCode") for f in root.findall("{*}numFmts/{*}numFmt")}
        struck = [_is_struck(font) for font in root.findall("{*}fonts/{*}font")]
        styles = []
        for style in root.findall("{*}cellXfs/{*}xf"):
            number, font = int(style.get("numFmtId", 0)), int(style.get("fontId", 0))
            built_in = "yyyy" if number in _ASIAN_DATE_FORMATS else builtin_format_code(number)
            code = "General" if number in _LOCAL_CURRENCY_FORMATS else custom.get(number) or built_in or "General"
            styles.append(_CellStyle(code, font < len(struck) and struck[font]))
        return styles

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
    """Also gives each cell's formula, and text with what is struck through in it."""

    def parse_cell(self, element: Element) -> dict[str, Any]:
        if (inline := element.find(INLINE_STRING)) is not None:
            element.remove(inline)
        cell, formula = super().parse_cell(element), element.find(FORMULA_TAG)
        cell["formula"] = None if formula is None else formula.text or ""
        if inline is not None:
            cell["value"] = _text(inline)
        elif cell["value"] is None and formula is not None:
            gave_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            cell["value"] = None if gave_empty_text else Unsaved()
        return cell


def _text(element: Element) -> _Text:
    pieces: list[tuple[str, bool | None]] = []
    for child in element:
        if child.tag.endswith("}t"):
            pieces.append((child.text or "", None))
        elif child.tag.endswith("}r"):
            font = child.find("{*}rPr")
            pieces.append((child.findtext("{*}t", ""), None if font is None else _is_struck(font)))
    return _Text(tuple(pieces))


def _is_struck(font: Element) -> bool:
    return any(strike.get("val", "1") in ("1", "true") for strike in font.findall("{*}strike"))


def _is_mark(value: object) -> bool:
    return str(value.whole if isinstance(value, _Text) else value).startswith(MARK)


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
