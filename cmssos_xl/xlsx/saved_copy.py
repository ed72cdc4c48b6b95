"""Puts output sheets into a saved workbook, leaving every other part of it as it is."""

import io
import re
import zipfile
from collections.abc import Sequence

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from pyofficeeditor._xml import Element
from pyofficeeditor._zip import ZipArchive
from pyofficeeditor.excel._schema import WORKBOOK_CHILD_ORDER, WORKSHEET_CHILD_ORDER, insert_in_schema_order
from pyofficeeditor.opc import OpcPackage

from .cell_formats import CellFormats
from .grid import column_letters
from .page import Page, cell_reference
from .sheet_xml import sheet_elements

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
LARGE = 2**20
"""Bytes from which a part is packed quickly rather than tightly."""
_CELLS = re.compile(rb"<(\w+:)?sheetData>.*</(\w+:)?sheetData>", re.DOTALL)
_SELECTED = re.compile(rb'(<(?:\w+:)?sheetView\b[^>]*?) tabSelected="(?:1|true)"')


def with_pages(data: bytes, pages: Sequence[Page]) -> bytes:
    """Return the workbook with these pages.

    A sheet of a page's name is rewritten in place. The workbook opens on the first page that is not hidden.
    """
    book = _Book(data)
    shown = next((page for page in pages if not page.hidden), None)
    if shown:
        book.unselect_sheets()
    for page in pages:
        book.write(page, selected=page is shown)
    return book.finish()


def only_pages(pages: Sequence[Page]) -> bytes:
    return with_pages(_empty_book(pages[0].name), pages)


def _empty_book(sheet: str) -> bytes:
    import xlsxwriter  # Seldom needed, and slow to load.

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.add_worksheet(sheet).write_string(0, 0, "cmssos")  # So that it has a table of texts.
    return buffer.getvalue()


class _Book:
    def __init__(self, data: bytes) -> None:
        self._package = OpcPackage.from_bytes(data)
        self._main = self._package.main_document_part()
        self._root = _with_default_namespace(self._package.xml(self._main).root)
        self._relations = self._package.relationships(self._main)
        self._sheets = self._root.require("sheets")
        self._formats = open_formats(self._package)
        properties = self._root.child("workbookPr")
        self._epoch = MAC_EPOCH if properties and properties.get("date1904") in ("1", "true") else WINDOWS_EPOCH

    def unselect_sheets(self) -> None:
        """Two selected sheets are a group, and what the planner then types lands in both."""
        for entry in self._sheets.elements():
            part = self._part(entry)
            if part and self._package.has_part(part) and _SELECTED.search((xml := self._package.read(part))[:5000]):
                self._package.write(part, _SELECTED.sub(rb"\1", xml, count=1))

    def write(self, page: Page, *, selected: bool) -> None:
        entry = next((e for e in self._sheets.elements() if e.get("name") == page.name), None) or self._add(page.name)
        entry.set("state", "hidden" if page.hidden else "visible")
        part = self._part(entry)
        old = self._package.read(self._part(entry))
        if re.search(rb"<(\w+:)?f[ >]", old):
            self._drop_calculation_chain()
        self._package.write(part, _CELLS.sub(b"<sheetData/>", old))
        root = _with_default_namespace(self._package.xml(part).root)
        elements = sheet_elements(page, self._formats.index_of, self._epoch, selected=selected)
        if (properties := root.child("sheetPr")) and properties.has("codeName"):
            properties.unset("filterMode")
            del elements["sheetPr"]
        self._remove_tables(part, root)
        # What the planner has put on the sheet, such as a chart, stays.
        for name in elements:
            if child := root.child(name):
                root.remove(child)
            insert_in_schema_order(root, Element.create(name), WORKSHEET_CHILD_ORDER)
        xml = re.sub(r"<(\w+)/>", lambda found: elements.get(found[1], found[0]), self._package.read(part).decode())
        write_quickly(self._package, part, xml.encode())
        index = list(self._sheets.elements()).index(entry)
        self._name_the_filter(page, index)
        if selected:
            self._activate(index)

    def finish(self) -> bytes:
        # The planner's formulas may point at the sheets that have changed.
        self._child(self._root, "calcPr").set("fullCalcOnLoad", "1")
        return self._package.to_bytes()

    def _part(self, entry: Element) -> str:
        identity = next((entry.get(name) for name in entry.attributes if name.endswith(":id")), None)
        return self._relations.by_id(identity).target_part if identity else ""

    def _add(self, name: str) -> Element:
        number = 1 + max(int(entry.get("sheetId") or 0) for entry in self._sheets.elements())
        parts = (f"xl/worksheets/sheet{n}.xml" for n in range(number, number + 10_000))
        part = next(part for part in parts if not self._package.has_part(part))
        xml = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<worksheet xmlns="{MAIN}"></worksheet>'
        self._package.write(part, xml.encode(), content_type=f"{CONTENT}.worksheet+xml")
        identity = self._relations.add_part(f"{RELATION}/worksheet", part).id
        if not self._root.has("xmlns:r"):
            self._root.set("xmlns:r", RELATION)
        entry = Element.create("sheet", {"name": name, "sheetId": str(number), "r:id": identity})
        self._sheets.append(entry)
        return entry

    def _remove_tables(self, part: str, root: Element) -> None:
        """Excel calls a file damaged if a table overlaps a filter, or no longer matches its header cells."""
        if tables := root.child("tableParts"):
            root.remove(tables)
            relations = self._package.relationships(part)
            for relation in relations.by_type(f"{RELATION}/table"):
                self._package.remove_part(relation.target_part)
                relations.remove(relation.id)

    def _name_the_filter(self, page: Page, index: int) -> None:
        """Excel needs this hidden name to sort by a filter's buttons."""
        names = self._child(self._root, "definedNames")
        identity = {"name": "_xlnm._FilterDatabase", "localSheetId": str(index)}
        for name in list(names.elements()):
            if all(name.get(attribute) == value for attribute, value in identity.items()):
                names.remove(name)
        if page.filtered:
            names.append(name := Element.create("definedName", identity | {"hidden": "1"}))
            cells = f"$A${page.frozen[0]}:${column_letters(page.width)}${len(page.rows)}"
            name.set_text(cell_reference(page.name, cells))
        if not any(names.elements()):
            self._root.remove(names)

    def _activate(self, index: int) -> None:
        view = self._child(self._child(self._root, "bookViews"), "workbookView")
        view.set("activeTab", str(index))
        view.set("firstSheet", str(max(0, index - 2)))

    def _child(self, parent: Element, name: str) -> Element:
        if (child := parent.child(name)) is None:
            child = Element.create(name)
            insert_in_schema_order(parent, child, WORKBOOK_CHILD_ORDER if parent is self._root else (name,))
        return child

    def _drop_calculation_chain(self) -> None:
        """Excel calls a file damaged if this cache lists a formula that is gone."""
        for relation in self._relations.by_type(f"{RELATION}/calcChain"):
            self._package.remove_part(relation.target_part)
            self._relations.remove(relation.id)


def write_quickly(package: OpcPackage, part: str, data: bytes) -> None:
    """Replace a part. The library would pack a large one as tightly as it can, which takes long."""
    package.write(part, data if len(data) < LARGE else b"")  # It also forgets the part's parsed form.
    if len(data) < LARGE:
        return
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED, 1)
    vars(package._archive.member(part)).update(vars(ZipArchive.from_bytes(buffer.getvalue()).member(part)))


def open_formats(package: OpcPackage) -> CellFormats:
    """Return a workbook's table of cell formats. One without it, or without a table of texts, gets the usual one."""
    relations = package.relationships(package.main_document_part())
    for name in ("styles", "sharedStrings"):
        if not relations.by_type(f"{RELATION}/{name}"):
            default = OpcPackage.from_bytes(_empty_book("Sheet")).read(f"xl/{name}.xml")
            package.write(f"xl/{name}.xml", default, content_type=f"{CONTENT}.{name}+xml")
            relations.add_part(f"{RELATION}/{name}", f"xl/{name}.xml")
    document = package.xml(relations.one(f"{RELATION}/styles").target_part)
    _with_default_namespace(document.root)
    return CellFormats(document)


def _with_default_namespace(root: Element) -> Element:
    """Declare the default namespace, which our elements need. Some programs use only a prefixed one."""
    if not root.has("xmlns"):
        root.set("xmlns", MAIN)
    return root
