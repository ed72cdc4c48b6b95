"""A saved workbook, opened for change: pyOfficeEditor has all of it but the cells, which are kept as text."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from pyofficeeditor.excel import Table, Workbook
from pyofficeeditor.opc import OpcPackage

from .page import cell_reference
from .saved_copy import RELATION, write_quickly
from .sheet_cells import CellXml, SheetCells


class OpenBook:
    """Only the parts that change are packed again."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        package = OpcPackage.from_bytes(data)
        self._cells: dict[str, SheetCells] = {}
        self._without_cells: dict[str, bytes] = {}
        for relation in package.relationships(package.main_document_part()).by_type(f"{RELATION}/worksheet"):
            if package.has_part(part := relation.target_part):
                self._without_cells[part], self._cells[part] = SheetCells.split(package.read(part))
                package.write(part, self._without_cells[part])
        self.book = Workbook(package)

    def cells(self, sheet: str) -> SheetCells:
        """Return a sheet's cells. A sheet that is missing is added."""
        if sheet not in self.book.sheet_names:
            self.book.add_sheet(sheet)
        return self._cells.setdefault(self.book.sheet(sheet).part_name, SheetCells(""))

    def formulas(self) -> Iterator[tuple[str, int, int, CellXml]]:
        """Yield every cell that has a formula, with its sheet, row and column."""
        for sheet in self.book.sheets:
            for row, column, cell in self.cells(sheet.name).formulas():
                yield sheet.name, row, column, cell

    @cached_property
    def tables(self) -> list[tuple[str, Table]]:
        """Each Excel table, with its sheet."""
        return [(sheet.name, table) for sheet in self.book.sheets for table in sheet.tables]

    @cached_property
    def names(self) -> dict[str, list[str]]:
        """What each defined name and table stands for, by its name in small letters. Sheets may each have their own."""
        found = defaultdict(list)
        for name in self.book.package.xml(self.book.workbook_part).root.descendants("definedName"):
            found[(name.get("name") or "").casefold()].append(name.text)
        for sheet, table in self.tables:
            found[table.display_name.casefold()].append(cell_reference(sheet, table.ref.a1))
        return found

    def to_bytes(self) -> bytes:
        """Return the changed workbook. Excel calculates its formulas when it opens."""
        self.book.mark_changed()
        self.book._values_changed = True
        package = OpcPackage.from_bytes(self.book.to_bytes())
        original = OpcPackage.from_bytes(self._data)
        for part, cells in self._cells.items():
            rest = package.read(part)
            if cells.is_changed or rest != self._without_cells.get(part):
                write_quickly(package, part, cells.joined(rest))
            else:
                vars(package._archive.member(part)).update(vars(original._archive.member(part)))
        return package.to_bytes()

    def with_only(self, cells: Mapping[str, SheetCells]) -> Workbook:
        """Return a copy for the library to calculate in, where only these sheets have cells."""
        package = OpcPackage.from_bytes(self.book.to_bytes())
        for sheet, sheet_cells in cells.items():
            part = self.book.sheet(sheet).part_name
            write_quickly(package, part, sheet_cells.joined(package.read(part)))
        return Workbook(package)
