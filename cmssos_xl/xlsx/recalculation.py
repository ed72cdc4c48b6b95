"""Gives fresh results to the formulas that depend on changed cells, since only saved results are ever read.

pyOfficeEditor calculates them. One that it cannot calculate loses its result, so reading it asks for Excel.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from openpyxl.utils.cell import column_index_from_string
from pyofficeeditor.excel import CellRef

from .formulas import references, words
from .grid import Block, block_at
from .open_book import OpenBook
from .preview import Shift
from .sheet_cells import CellXml, SheetCells

SheetCell = tuple[str, int, int]
_READS_ANYWHERE = re.compile(r"\b(INDIRECT|OFFSET)\(", re.IGNORECASE)
_COUNTS_A_COLUMN = re.compile(r"\bCOUNTA\('?([\w ]+)'?!\$([A-Z]{1,3}):\$\2\)")
_READS_ITS_PLACE = re.compile(r"\b(ROW|CELL)\(", re.IGNORECASE)


@dataclass
class Changed:
    """The cells that have changed. Sheets are named in small letters, as formulas may spell them in any case."""

    rows: dict[str, dict[int, set[int]]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(set)))
    """By sheet and column."""
    shifted: set[str] = field(default_factory=set)
    """Sheets that have gained or lost rows, which changes their ranges, but not what one cell holds."""
    rewritten: set[str] = field(default_factory=set)

    def add(self, sheet: str, row: int, column: int) -> None:
        self.rows[sheet.casefold()][column].add(row)

    def shift(self, shift: Shift) -> None:
        self.shifted.add(shift.edit.sheet)
        columns = self.rows[shift.edit.sheet.casefold()]
        for column, rows in columns.items():
            columns[column] = {new for row in rows if (new := shift.row(row, column))}

    def touches(self, sheet: str, block: Block, is_range: bool) -> bool:
        sheet = sheet.casefold()
        if sheet in map(str.casefold, self.rewritten):
            return True
        if sheet in map(str.casefold, self.shifted) and (block.top < block.bottom or is_range):
            return True
        columns = (rows for column, rows in self.rows[sheet].items() if block.left <= column <= block.right)
        if block.top == block.bottom:
            return any(block.top in rows for rows in columns)
        return any(block.top <= row <= block.bottom for rows in columns for row in rows)


def recalculate(book: OpenBook, changed: Changed, only_for: Collection[str] | None = None) -> bool:
    """Refresh the formulas that the changes reach, and say whether there were any.

    With `only_for`, nothing is done unless one of them is on those sheets.
    """
    formulas = {(sheet, row, column): cell for sheet, row, column, cell in book.formulas()}
    reads = {place: list(_precedents(book, place, cell.formula or "")) for place, cell in formulas.items()}
    stale = _dependents(formulas, reads, changed)
    if not any(only_for is None or sheet in only_for for sheet, _, _ in stale):
        return False
    counted = {place: _with_columns_counted(book, formulas[place].formula or "") for place in stale}
    counted = {place: formula for place, formula in counted.items() if formula != formulas[place].formula}
    reads |= {place: list(_precedents(book, place, formula)) for place, formula in counted.items()}
    needed = {name.casefold() for place in stale for name in (place[0], *(sheet for sheet, _ in reads[place]))}
    copies = {
        sheet.name: _with_only_stale_formulas(book.cells(sheet.name), sheet.name, stale)
        for sheet in book.book.sheets
        if sheet.name.casefold() in needed or "" in needed
    }
    for (sheet, row, column), formula in counted.items():
        cell = formulas[sheet, row, column]
        copies[sheet].put(row, column, cell.with_formula(formula, cell.array))
    copy = book.with_only(copies)
    try:
        report = copy.calculate()
        unknown = {name.replace("'", "") for name in (*report.unsupported, *report.dependent, *report.circular)}
    except Exception:  # The library is young, and no result is safer than an old one.
        unknown = None
    for sheet, row, column in stale:
        is_known = unknown is not None and f"{sheet}!{CellRef(row, column).a1}".replace("'", "") not in unknown
        cells = book.cells(sheet)
        block = formulas[sheet, row, column].array or Block(row, column, row, column)
        for place in block.places():
            element = copy.sheet(sheet).cell_element(CellRef(*place))
            result = element.child("v") if is_known else None
            old = cells.row(place[0]).cells.get(place[1], CellXml())
            cells.put(
                *place,
                old.with_result(None, None) if result is None else old.with_result(element.get("t"), result.text),
            )
    return True


def _with_columns_counted(book: OpenBook, formula: str) -> str:
    """Return the formula with each COUNTA of a whole column replaced by its result.

    The sheet Start here counts the rows of the input sheets, which the library would take seconds to load.
    """

    def count(found: re.Match[str]) -> str:
        cells = book.cells(found[1]) if found[1] in book.book.sheet_names else None
        if cells is None or cells.has_formulas:
            return found[0]
        column = column_index_from_string(found[2])
        return str(sum(bool(cell.content) for row in cells.numbers if (cell := cells.row(row).cells.get(column))))

    return _COUNTS_A_COLUMN.sub(count, formula)


def _dependents(
    formulas: dict[SheetCell, CellXml], reads: dict[SheetCell, list[tuple[str, Block]]], changed: Changed
) -> set[SheetCell]:
    stale: set[SheetCell] = set()
    while True:
        count = len(stale)
        for place, cell in formulas.items():
            sheet, row, column = place
            if place in stale:
                continue
            is_new = row in changed.rows[sheet.casefold()].get(column, ())
            has_moved = sheet in changed.shifted and _READS_ITS_PLACE.search(cell.formula or "")
            if (
                is_new
                or has_moved
                or any(
                    not name or changed.touches(name, block, ":" in (cell.formula or ""))
                    for name, block in reads[place]
                )
            ):
                stale.add(place)
                for filled in (cell.array or Block(row, column, row, column)).places():
                    changed.add(sheet, *filled)
        if len(stale) == count:
            return stale


def _precedents(
    book: OpenBook, place: SheetCell, formula: str, seen: tuple[str, ...] = ()
) -> Iterator[tuple[str, Block]]:
    """Yield what a formula may read, also through names and tables. A blank sheet stands for anything."""
    home, row, column = place
    for sheet, block in references(formula):
        yield sheet or home, block
    text = words(formula)
    if _READS_ANYWHERE.search(text):
        yield "", Block(1, 1, 1, 1)
    for word in set(re.findall(r"[^\W\d][\w.]*(?![\w.(])", text.casefold())) - set(seen):
        for definition in book.names.get(word, ()):
            yield from _precedents(book, place, definition, (*seen, word))
    if "[" in text:
        for sheet, table in book.tables:
            block = block_at(table.ref.a1)
            if sheet == home and block.holds(row, column):
                yield sheet, block


def _with_only_stale_formulas(cells: SheetCells, sheet: str, stale: set[SheetCell]) -> SheetCells:
    """Return a copy in which each formula that is not stale is replaced by the result that Excel saved for it."""
    copy = SheetCells.split(cells.joined(b"<sheetData/>"))[1]
    for row, column, cell in copy.formulas():
        if (sheet, row, column) not in stale and "<v" in cell.content:
            copy.put(row, column, cell.without_formula())
    return copy
