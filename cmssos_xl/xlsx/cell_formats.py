"""Adds our styles to a saved workbook's table of cell formats."""

from dataclasses import replace
from functools import cache

from pyofficeeditor._xml import Element, XmlDocument
from pyofficeeditor.excel import Alignment, Border, Color, Fill, Font, Styles

from .page import Style

APPLIED = dict.fromkeys(("applyNumberFormat", "applyFont", "applyFill", "applyBorder", "applyAlignment"), "1")


class CellFormats:
    """Finds or adds a cell format.

    The library's Styles.ensure_cell_format is quadratic, and takes minutes in a workbook with thousands of formats.
    """

    def __init__(self, document: XmlDocument) -> None:
        self._styles = Styles(document)
        self._font = cache(self._styles.ensure_font)
        self._fill = cache(self._styles.ensure_fill)
        self._border = self._styles.ensure_border(Border())
        self._table = self._styles._ensure_table("cellXfs")
        self._entries = [entry.to_xml() for entry in self._table.children_named("xf")]
        self.index_of = cache(self._find_or_add)
        self.number_format = cache(self._number_format)
        self.with_number_format = cache(self._with_number_format)
        self.with_italic = cache(self._with_italic)

    def _find_or_add(self, style: Style) -> int:
        parts = {
            "numFmtId": self._styles._ensure_format_id(style.number_format),
            "fontId": self._font(Font("Calibri", style.size, style.bold, color=Color.from_rgb(style.color), family=2)),
            "fillId": self._fill(Fill.solid(style.fill) if style.fill else Fill.none()),
            "borderId": self._border,
            "xfId": 0,
        }
        entry = Element.create("xf", {name: str(index) for name, index in parts.items()} | APPLIED)
        entry.append(Alignment(style.align, style.valign, style.wrap, indent=style.indent or None).write())  # type: ignore[arg-type]
        return self._index_of_entry(entry)

    def _number_format(self, index: int) -> str:
        return self._styles.cell_format(index).number_format if index < len(self._entries) else "General"

    def _with_number_format(self, index: int, code: str) -> int:
        return self._varied(index, numFmtId=self._styles._ensure_format_id(code), applyNumberFormat=1)

    def _with_italic(self, index: int, italic: bool) -> int:
        font = self._styles.cell_format(index).font
        if font.italic == italic:
            return index
        return self._varied(index, fontId=self._font(replace(font, italic=italic)), applyFont=1)

    def _varied(self, index: int, **attributes: int) -> int:
        entry = XmlDocument.parse(self._entries[index if index < len(self._entries) else 0].encode()).root
        for name, value in attributes.items():
            entry.set(name, str(value))
        return self._index_of_entry(entry)

    def _index_of_entry(self, entry: Element) -> int:
        if (xml := entry.to_xml()) not in self._entries:
            self._table.append(entry)
            self._entries.append(xml)
            self._table.set("count", str(len(self._entries)))
        return self._entries.index(xml)
