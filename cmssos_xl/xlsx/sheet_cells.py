"""The cells of a saved sheet, kept as text and taken apart only where they are changed.

pyOfficeEditor's own model of a sheet takes seconds to load where a book has hundreds of orders.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from html import escape, unescape

from openpyxl.utils.cell import column_index_from_string
from pyofficeeditor.excel._formulas import translate_formula

from .grid import Block, block_at, column_letters

_SHEET_DATA = re.compile(r"<sheetData\s*(/?)>")
_ROW = re.compile(r"<row\b([^>]*?)(/?)>")
_CELL = re.compile(r"<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_PLACE = re.compile(r"""\sr=["']([A-Z]*)(\d+)["']""")
_FORMULA = re.compile(r"<f\b([^>]*?)(?:/>|>(.*?)</f>)", re.DOTALL)
_RESULT = re.compile(r"<v\b[^>]*?(?:/>|>.*?</v>)|<is>.*?</is>", re.DOTALL)


def attribute(attributes: str, name: str) -> str | None:
    """Return one of an element's attributes, from their text."""
    found = re.search(rf"""\s{name}=["']([^"']*)""", attributes)
    return found[1] if found else None


def with_attribute(attributes: str, name: str, value: object) -> str:
    """Return the attributes with one of them set, or for None, removed."""
    others = re.sub(rf"""\s{name}=(["']).*?\1""", "", attributes)
    return others if value is None else f'{others} {name}="{value}"'


@dataclass(slots=True)
class CellXml:
    """A cell, without its address."""

    attributes: str = ""
    content: str = ""

    @property
    def style(self) -> int:
        return int(attribute(self.attributes, "s") or 0)

    @property
    def formula(self) -> str | None:
        found = _FORMULA.search(self.content) if "<f" in self.content else None
        return unescape(found[2] or "") if found else None

    @property
    def text(self) -> str:
        """The text that it holds itself, as the cells that cmssos writes do."""
        return unescape(re.sub("<[^>]*>", "", self.content))

    @property
    def array(self) -> Block | None:
        """The cells that its formula fills, if that is an array formula."""
        found = _FORMULA.search(self.content)
        cells = attribute(found[1], "ref") if found and attribute(found[1], "t") == "array" else None
        return block_at(cells) if cells else None

    def with_formula(self, formula: str, array: Block | None = None) -> "CellXml":
        """Return the cell with another formula and the same result."""
        kind = f' t="array" ref="{array.address}"' if array else ""
        return CellXml(self.attributes, f"<f{kind}>{escape(formula, quote=False)}</f>{_FORMULA.sub('', self.content)}")

    def with_result(self, kind: str | None, result: str | None) -> "CellXml":
        """Return the cell with another saved result, or with none."""
        value = "" if result is None else f"<v>{escape(result, quote=False)}</v>"
        attributes = with_attribute(with_attribute(self.attributes, "vm", None), "t", kind)
        return CellXml(attributes, _RESULT.sub("", self.content) + value)

    def without_formula(self) -> "CellXml":
        """Return the cell as a constant."""
        return replace(self, content=_FORMULA.sub("", self.content))


@dataclass
class RowXml:
    """A row's own attributes, such as its height, and its cells by column."""

    attributes: str = ""
    cells: dict[int, CellXml] = field(default_factory=dict)


class SheetCells:
    """The rows of one worksheet part."""

    def __init__(self, text: str) -> None:
        """`text` is what stands inside sheetData."""
        self._text = text
        self._rows: dict[int, str | RowXml] | None = None
        self.has_formulas = "<f" in text
        self.is_changed = False

    @classmethod
    def split(cls, part: bytes) -> tuple[bytes, "SheetCells"]:
        """Return the part without its cells, and its cells."""
        text = part.decode()
        start = _SHEET_DATA.search(text)
        if start is None or start[1]:
            return part, cls("")
        end = text.rindex("</sheetData>")
        rest = text[: start.start()] + "<sheetData/>" + text[end + len("</sheetData>") :]
        return rest.encode(), cls(text[start.end() : end])

    def joined(self, rest: bytes) -> bytes:
        """Return the whole part again."""
        text = self._text
        if self._rows is not None:
            text = "".join(_row_text(number, row) for number, row in sorted(self._rows.items()))
        before, after = re.split(rb"(?s)<sheetData\s*(?:/>|>.*</sheetData>)", rest, maxsplit=1)
        return b"".join([before, b"<sheetData>", text.encode(), b"</sheetData>", after])

    @property
    def numbers(self) -> list[int]:
        """The numbers of the rows that the sheet has."""
        return sorted(self._split_rows())

    def row(self, number: int) -> RowXml:
        """Return a row, to read or change. One that is absent is added."""
        rows = self._split_rows()
        row = rows.get(number, "")
        if isinstance(row, str):
            row = rows[number] = _parsed(row)
        return row

    def put(self, row: int, column: int, cell: CellXml | None) -> None:
        """Set or remove a cell."""
        self.is_changed = True
        if cell is None:
            self.row(row).cells.pop(column, None)
        else:
            self.row(row).cells[column] = cell
            self.has_formulas = self.has_formulas or "<f" in cell.content

    def formulas(self) -> Iterator[tuple[int, int, CellXml]]:
        """Yield each cell that has a formula, with its row and column."""
        if self.has_formulas:
            for number, row in list(self._split_rows().items()):
                if isinstance(row, RowXml) or "<f" in row:
                    for column, cell in list(self.row(number).cells.items()):
                        if "<f" in cell.content:
                            yield number, column, cell

    def _split_rows(self) -> dict[int, str | RowXml]:
        if self._rows is None:
            self._rows = {}
            number = 0
            starts = list(_ROW.finditer(self._text))
            for start, end in zip(starts, [*(match.start() for match in starts[1:]), None], strict=False):
                place = _PLACE.search(start[1])
                number = int(place[2]) if place else number + 1
                text = self._text[start.start() : end]
                self._rows[number] = text if place else _parsed(text)
            if self.has_formulas and "shared" in self._text:
                self._unshare()
        return self._rows

    def _unshare(self) -> None:
        """Excel writes a filled-down formula once. Spelt out in each cell, it survives the loss of that one."""
        masters = {}
        for row, column, cell in self.formulas():
            found = _FORMULA.search(cell.content)
            if found and attribute(found[1], "t") == "shared":
                group = attribute(found[1], "si")
                if found[2]:
                    masters[group] = row, column, unescape(found[2])
                if group in masters:
                    top, left, formula = masters[group]
                    self.row(row).cells[column] = cell.with_formula(
                        translate_formula(formula, row - top, column - left)
                    )


def _parsed(text: str) -> RowXml:
    start = _ROW.match(text)
    if start is None:
        return RowXml()
    row = RowXml(with_attribute(_PLACE.sub("", start[1]), "spans", None))
    column = 0
    for attributes, content in _CELL.findall(text, start.end()):
        place = _PLACE.search(attributes)
        column = column_index_from_string(place[1]) if place else column + 1
        row.cells[column] = CellXml(attributes.replace(place[0], "", 1) if place else attributes, content)
    return row


def _row_text(number: int, row: str | RowXml) -> str:
    if isinstance(row, str):
        return row
    cells = "".join(
        f'<c r="{column_letters(column)}{number}"{cell.attributes}{f">{cell.content}</c>" if cell.content else "/>"}'
        for column, cell in sorted(row.cells.items())
    )
    return f'<row r="{number}"{row.attributes}>{cells}</row>' if cells or row.attributes.strip() else ""
