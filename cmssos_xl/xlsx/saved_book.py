"""The cells of a saved workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from html import unescape as from_xml
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.packaging.relationship import Relationship, get_dependents, get_rels_path
from openpyxl.styles.numbers import builtin_format_code
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from openpyxl.utils.escape import unescape

from .. import size_limits
from ..findings import Refusal
from .formats import cell_value
from .grid import MARK, Block, ExcelTable, Grid, block_at, cites, column_letters
from .package import DAMAGED, load_package, too_large
from .sheet_parser import MAIN, ParsedCell, RichText, is_struck, parse, parse_cells, split_rows, text_of

_ASIAN_DATE_FORMATS = {*range(27, 37), *range(50, 59)}
_LOCAL_CURRENCY_FORMATS = {5, 6, 7, 8, 42, 44}
"""These show the currency of whoever opens the workbook."""
_SUFFIXES = {b"sheet.macroEnabled.main": ".xlsm", b"template.macroEnabled.main": ".xltm", b"template.main": ".xltx"}
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*/>')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^<>]*ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_LINKED = re.compile(rb"<(?:hyperlink|comment)\s[^<>]*?\bref=[\"']([A-Z]+\d+)")
_FORMULA = re.compile(rb"<f\b[^>]*>([^<]*![^<]*)</f>")
_PROTECTED = re.compile(rb'<sheetProtection [^>]*sheet="(true|1)"')
ROWS_AT_AN_END = 30


class _CellStyle(NamedTuple):
    """What matters of a cell's look."""

    code: str = "General"
    struck: bool = False
    filled: bool = False


class SavedBook:
    """An .xlsx or .xlsm file."""

    def __init__(self, file: Path | bytes, earlier: "SavedBook | None" = None) -> None:
        """`earlier` is the same workbook before cmssos edited it, whose unchanged sheets need no second reading."""
        self.data = file if isinstance(file, bytes) else load_package(file)
        self._archive = zipfile.ZipFile(io.BytesIO(self.data))
        self._cells_read = 0
        self._grids: dict[str, Grid] = {}
        with _refusing_damage():
            main = next(r.Target for r in self._relations("_rels/.rels") if r.Type.endswith("/officeDocument"))
            self._parts = self._relations(get_rels_path(main))
            root = self._xml(main)
            targets = {r.Id: r.Target for r in self._parts if r.Type.endswith("/worksheet")}
            self._sheets = {
                unescape(sheet.attrib["name"]): targets.get(next(v for k, v in sheet.items() if k.endswith("}id")))
                for sheet in root.findall("{*}sheets/{*}sheet")
            }
            kinds = self._read("[Content_Types].xml", size_limits.SMALL_PART_BYTES)
        names = root.findall("{*}definedNames/{*}definedName")
        self._definitions = [
            name.text or "" for name in names if not name.get("name", "").startswith(("_xlnm", "List_"))
        ]
        self.suffix = next((suffix for kind, suffix in _SUFFIXES.items() if kind in kinds), ".xlsx")
        in_1904 = any(p.get("date1904") in ("1", "true") for p in root.findall("{*}workbookPr"))
        self._wants_recalculation = any(p.get("fullCalcOnLoad") in ("1", "true") for p in root.findall("{*}calcPr"))
        locks = (p.get("lockStructure") for p in root.findall("{*}workbookProtection"))
        self.has_locked_structure = any(lock in ("1", "true") for lock in locks)
        self._epoch = MAC_EPOCH if in_1904 else WINDOWS_EPOCH
        if earlier:
            for name, grid in earlier._grids.items():
                if name in self._sheets and self._checksum(name) == earlier._checksum(name):
                    self._grids[name] = grid

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            with _refusing_damage():
                head, rows, tail, rest = self._split(name)
                self._grids[name] = self._grid(
                    name, parse_cells(head, self._filled_cells(name, rows), tail, self._strings), rest
                )
        return self._grids[name]

    def ends(self, name: str) -> Grid:
        """Return only the first and last filled rows of a sheet, which is enough to append to a long archive."""
        with _refusing_damage():
            head, rows, tail, rest = self._split(name)
            top = 0
            bottom = max(rows.rfind(b"</c>"), 0)
            for _ in range(ROWS_AT_AN_END):
                top = max(top, rows.find(b'<row r="', top + 1))
                bottom = max(0, rows.rfind(b'<row r="', 0, bottom))
            if top < bottom:
                rows = rows[:top] + rows[bottom:]
            return self._grid(name, parse_cells(head, rows, tail, self._strings), rest)

    def column(self, name: str, column: int) -> list[object]:
        """Return the values of one column of a sheet, without reading the others."""
        with _refusing_damage():
            head, rows, tail, _ = self._split(name)
            cells = re.findall(rb'(?s)<c r="%s\d+"[^>]*(?<!/)>.*?</c>' % column_letters(column).encode(), rows)
            found = self._grid(name, parse_cells(head, b"<row>%s</row>" % b"".join(cells), tail, self._strings), b"")
        return [cells[column] for cells in found.rows.values()]

    def is_output(self, name: str) -> bool:
        if (part := self._sheets[name]) is None:
            return False
        with _refusing_damage():
            with self._archive.open(part) as file:
                xml = file.read(2**17)
            ends = [found.end() for found in re.finditer(rb"</row>", xml)][:2]
            if not ends:
                return False
            cells = parse_cells(*split_rows(xml[: ends[-1]] + b"</sheetData>"), self._strings)
            return any((row, column) == (2, 1) and _is_mark(value) for row, column, value, _, _ in cells)

    def is_protected(self, name: str) -> bool:
        part = self._sheets.get(name)
        with _refusing_damage():
            return bool(part and _PROTECTED.search(self._archive.read(part)))

    def is_cited(self, name: str) -> bool:
        return any(cites(formula, name) for formula in (*self._formulas_across_sheets, *self._definitions))

    def mentions(self, name: str) -> bool:
        """Say whether a formula or a defined name may read any part of this sheet."""
        return any(name.casefold() in text.casefold() for text in (*self._formulas_across_sheets, *self._definitions))

    @property
    def has_read_formulas(self) -> bool:
        """Whether any sheet that has been read has formulas."""
        return any(grid.formulas for grid in self._grids.values())

    @cached_property
    def _formulas_across_sheets(self) -> list[str]:
        with _refusing_damage():
            parts = [self._archive.read(part) for part in self._sheets.values() if part]
        return [from_xml(text.decode()) for xml in parts if b"</f>" in xml for text in set(_FORMULA.findall(xml))]

    def _checksum(self, name: str) -> list[int]:
        parts = []
        if part := self._sheets[name]:
            parts = [part, *(r.Target for r in self._related(part))]
        return [self._archive.getinfo(part).CRC for part in parts]

    def _split(self, name: str) -> tuple[bytes, bytes, bytes, bytes]:
        """Cut a sheet's XML into four pieces, of which the last is what follows the cells."""
        part = self._sheets[name]
        xml = self._read(part, size_limits.READ_PART_BYTES, name) if part else b"<worksheet/>"
        head, rows, tail = split_rows(xml)
        return head, rows, tail, xml[len(head) + len(rows) :]

    def _grid(self, name: str, cells: Iterator[ParsedCell], rest: bytes) -> Grid:
        grid = Grid(name)
        styles = self._styles
        plain = _CellStyle()
        shared: dict[str | None, tuple[int, int, str]] = {}
        for row, column, value, number, formula in cells:
            style = styles[number] if number < len(styles) else plain
            if formula is not None:
                _put_formula(grid, row, column, formula, shared)
                if value == 0 and self._wants_recalculation:
                    grid.placeholders.add((row, column))
            if style.filled:
                grid.marked.add((row, column))
            if style.struck or type(value) is RichText:
                value = _without_struck_text(grid, row, column, value, style.struck)
            if style.code != "General" and type(value) in (int, float):
                value = cell_value(value, style.code, self._epoch)  # type: ignore[arg-type]
            grid.put(row, column, value)
        grid.rows = dict(sorted(grid.rows.items()))
        grid.merged = [block_at(block.decode()) for block in _MERGED.findall(rest)]
        for relation in self._related(self._sheets[name] or ""):
            if relation.Type.endswith("/table"):
                table = self._xml(relation.Target)
                title = table.get("displayName") or table.get("name", "")
                has_totals = table.get("totalsRowCount", "0") != "0"
                grid.tables.append(ExcelTable(title, block_at(table.attrib["ref"]), has_totals))
            elif relation.Type.endswith("/comments"):
                rest += self._read(relation.Target, size_limits.SMALL_PART_BYTES)
        grid.marked.update(block_at(cell.decode())[:2] for cell in _LINKED.findall(rest))
        return grid

    def _related(self, part: str) -> list[Relationship]:
        names = self._archive.NameToInfo
        relations = self._relations(get_rels_path(part)) if part and get_rels_path(part) in names else []
        return [relation for relation in relations if relation.Target in names]

    def _filled_cells(self, name: str, xml: bytes) -> bytes:
        """Return a sheet's XML without the empty cells and rows that formatting leaves.

        Refuse it if too many remain.
        """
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
    def _strings(self) -> list[str | RichText]:
        part = next((r.Target for r in self._parts if r.Type.endswith("/sharedStrings")), None)
        xml = self._read(part, size_limits.READ_PART_BYTES) if part else b"<sst/>"
        if xml.count(b"<") > 5 * size_limits.CELLS:
            raise Refusal("This workbook holds too much text. Copy the planning tables into a new workbook.")
        return [text_of(element) for element in parse(xml).iter(f"{MAIN}si")]

    @cached_property
    def _styles(self) -> list[_CellStyle]:
        part = next((r.Target for r in self._parts if r.Type.endswith("/styles")), None)
        root = self._xml(part) if part else Element("")
        custom = {int(f.attrib["numFmtId"]): f.get("formatCode") for f in root.findall("{*}numFmts/{*}numFmt")}
        struck = [is_struck(font) for font in root.findall("{*}fonts/{*}font")]
        styles = []
        for style in root.findall("{*}cellXfs/{*}xf"):
            number = int(style.get("numFmtId", 0))
            font = int(style.get("fontId", 0))
            built_in = "yyyy" if number in _ASIAN_DATE_FORMATS else builtin_format_code(number)
            code = "General"
            if number not in _LOCAL_CURRENCY_FORMATS:
                code = custom.get(number) or built_in or "General"
            styles.append(_CellStyle(code, font < len(struck) and struck[font], int(style.get("fillId", 0)) > 1))
        return styles

    def _relations(self, part: str) -> list[Relationship]:
        self._read(part, size_limits.SMALL_PART_BYTES)
        return list(get_dependents(self._archive, part))

    def _xml(self, part: str) -> Element:
        return parse(self._read(part, size_limits.SMALL_PART_BYTES))

    def _read(self, part: str, most: int, sheet: str | None = None) -> bytes:
        if (size := self._archive.getinfo(part).file_size) > most:
            raise too_large("Unpacked, one part of this workbook is", size, most, sheet)
        return self._archive.read(part)


def _put_formula(
    grid: Grid, row: int, column: int, formula: Element, shared: dict[str | None, tuple[int, int, str]]
) -> None:
    """Excel writes a filled-down formula only in its first cell. `shared` has those, by their numbers."""
    text = formula.text or ""
    kind = formula.get("t")
    if kind == "shared" and text:
        shared[formula.get("si")] = row, column, text
    elif kind == "shared" and formula.get("si") in shared:
        from pyofficeeditor.excel._formulas import translate_formula

        top, left, first = shared[formula.get("si")]
        text = translate_formula(first, row - top, column - left)
    elif kind == "array":
        grid.arrays.append(block_at(formula.get("ref") or Block(row, column, row, column).address))
    grid.formulas[row, column] = text


def _without_struck_text(grid: Grid, row: int, column: int, value: object, struck: bool) -> object:
    """Return the value without any part that is struck through, and note that in the grid."""
    if isinstance(value, RichText):
        whole = value.whole
        standing = value.standing(struck)
        struck = bool(whole.strip()) and not standing.strip()
        if standing.strip() != whole.strip() and not struck:
            grid.partly_struck.add((row, column))
        value = whole if struck else standing
    if struck:
        grid.struck.add((row, column))
    return value


def _is_mark(value: object) -> bool:
    return str(value.whole if isinstance(value, RichText) else value).startswith(MARK)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """A damaged file can make the parsers raise anything."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Refusal:
        raise
    except Exception as error:
        raise Refusal(DAMAGED) from error
