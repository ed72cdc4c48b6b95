"""Takes the cells of an open workbook, unsaved edits included."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from .. import size_limits
from ..findings import Refusal
from ..imports.memory import MEMORY, QUESTIONS
from ..text import heading_key, key
from ..workbook.cells.hidden_sheets import RECORD
from ..workbook.cells.sheets import near_sheet
from ..workbook.cells.table import TICKED_OFF
from ..workbook.output.plan_pages import ORDERS, SHIPMENTS, STEPS, SUMMARY
from ..workbook.read.archives import READ_AS_SHOWN
from ..workbook.schema import ARCHIVES, SHEETS
from ..workbook.stored_plans import QUOTE_STORE, STORE
from ..xlsx.formats import cell_value
from ..xlsx.grid import MARK, Block, ExcelTable, Grid, block_at, cites, column_letters
from . import desktop
from .desktop import Language

if TYPE_CHECKING:
    import xlwings

MOST_CELLS = 5 * size_limits.CELLS
NOT_THE_PLANNERS = ("_", "Print_", "List_")
"""How the names begin that Excel defines, and those of our drop-down lists."""
RowColumns = list[tuple[int, int]]


@dataclass
class Snapshot:
    """A copy of the cells of an open workbook. It makes no call to Excel, so another thread may read it."""

    sheet_names: list[str]
    outputs: set[str]
    grids: dict[str, Grid | Refusal]
    formulas: list[str] = field(default_factory=list)
    """Those of the planner's own sheets."""

    def grid(self, name: str) -> Grid:
        if isinstance(grid := self.grids[name], Refusal):
            raise grid
        return grid

    def is_output(self, name: str) -> bool:
        return name in self.outputs

    def is_cited(self, name: str) -> bool:
        read = (text for grid in self.grids.values() if isinstance(grid, Grid) for text in grid.formulas.values())
        return any(cites(formula, name) for formula in (*self.formulas, *read))


def take_snapshot(
    sheets: dict[str, "xlwings.Sheet"], language: Language, epoch: datetime, *, to_edit: bool
) -> Snapshot:
    """Read the input sheets. `to_edit` adds the results that buttons read back, and all that an edit must spare."""
    inputs = set(map(heading_key, SHEETS))
    others = [name for name in sheets if heading_key(name) not in inputs]
    outputs = {name for name in others if str(sheets[name].range("A2").raw_value).startswith(MARK)}
    misnamed = {near_sheet(wanted, others) for wanted in SHEETS if not any(key(wanted) == key(n) for n in sheets)}
    read_back = [ORDERS, QUOTE_STORE] if any(name.startswith(QUOTE_STORE) for name in outputs) else []
    if to_edit:
        read_back = [SUMMARY, ORDERS, STEPS, SHIPMENTS, STORE, QUOTE_STORE]
    archives = set(map(heading_key, ARCHIVES.values() if to_edit else [ARCHIVES["Orders"]]))
    snapshot = Snapshot(list(sheets), outputs, {})
    for name, sheet in sheets.items():
        if heading_key(name) in inputs | archives | {heading_key(RECORD)}:
            grid = snapshot.grids[name] = _read(sheet, name, language if heading_key(name) in inputs else None, epoch)
            if heading_key(name) in archives and isinstance(grid, Grid):
                _read_archive(sheet, grid, language, epoch)
            if to_edit and isinstance(grid, Grid):
                _read_attachments(sheet, grid)
        elif (to_edit and heading_key(name) in map(heading_key, (MEMORY, QUESTIONS))) or (
            name in outputs and key(name.partition(" (")[0]) in map(key, read_back)
        ):
            grid = snapshot.grids[name] = _read(sheet, name, None, epoch, is_output=name in outputs)
            if isinstance(grid, Grid):
                _restore_dates(grid, epoch)
        elif name not in outputs:
            if name in misnamed:
                snapshot.grids[name] = _read(sheet, name, None, epoch)
            with contextlib.suppress(Exception):
                texts = (text for row in (desktop.as_rows(sheet.used_range.formula) if to_edit else ()) for text in row)
                snapshot.formulas += [text for text in texts if str(text).startswith("=")]
    return snapshot


def own_definitions(book: "xlwings.Book") -> list[str]:
    """Return what the planner's defined names refer to, as far as Excel tells of them."""
    found = []
    with contextlib.suppress(Exception):
        for name in book.names:
            if not name.name.rpartition("!")[2].startswith(NOT_THE_PLANNERS):
                found.append(name.refers_to or "")
    return found


def number_formats(sheet: "xlwings.Sheet", places: RowColumns, language: Language) -> Iterator[tuple[RowColumns, str]]:
    """Yield the places in groups that have one number format, with that in English."""

    def code_of(cells: "xlwings.Range") -> str | None:
        return code if isinstance(code := cells.number_format, str) else None

    for group, code in _alike(sheet, places, code_of):
        yield group, language.to_english(code or "General")


def _restore_dates(grid: Grid, epoch: datetime) -> None:
    """Turn a result's numbers back into dates. Start is a column of dates if there is a Start day too."""
    dated: set[int] = set()
    for cells in grid.rows.values():
        for column in dated & cells.keys():
            if isinstance(serial := cells[column], float):
                cells[column] = cell_value(serial, "yyyy-mm-dd hh:mm", epoch)
        dated = dated or {column for column, title in cells.items() if f"{title} day" in cells.values()}


def _read_archive(sheet: "xlwings.Sheet", grid: Grid, language: Language, epoch: datetime) -> None:
    """Add an archive's formulas. It can be long, so number formats are asked for only in the columns that need them."""
    used = sheet.used_range
    _read_formulas(used, grid, block_at(used.address)[:2])
    header = next((cells for cells in grid.rows.values() if "order" in map(heading_key, cells.values())), {})
    for column in (column for column, title in header.items() if heading_key(title) in READ_AS_SHOWN):
        places = [(row, column) for row, cells in grid.rows.items() if column in cells]
        _apply_number_formats(sheet, grid, places, language, epoch)


def _read_attachments(sheet: "xlwings.Sheet", grid: Grid) -> None:
    """Add the sheet's tables, marked cells and array formulas to the grid, as far as Excel tells of them.

    Where it does not, an edit is still guarded by Excel's own refusals, and by reading the result back.
    """
    with contextlib.suppress(Exception):
        grid.tables = [ExcelTable(t.name, block_at(t.range.address), bool(t.show_totals)) for t in sheet.tables]
    grid.marked = _marked_cells(sheet, grid)

    def has_no_array(cells: "xlwings.Range") -> bool | None:
        return True if desktop.get(cells.api, "HasArray") is False else None

    with contextlib.suppress(Exception):
        for places, has_none in _flags(sheet, list(grid.formulas), has_no_array):
            if not has_none:
                array = block_at(desktop.address(desktop.part(sheet.range(places[0]).api, "CurrentArray")))
                grid.arrays = list({*grid.arrays, array})


def _marked_cells(sheet: "xlwings.Sheet", grid: Grid) -> set[tuple[int, int]]:
    """Return the cells that have a note, a comment or a link."""
    if desktop.is_mac():
        # A Mac tells of no threaded comment. So any cell may have one, and no row is deleted outright.
        return set(Block(1, 1, max(grid.rows, default=0), max(map(max, grid.rows.values()), default=0)).places())
    found = set()
    for collection, place in (("Comments", "Parent"), ("CommentsThreaded", "Parent"), ("Hyperlinks", "Range")):
        with contextlib.suppress(Exception):
            for item in desktop.parts(sheet.api, collection):
                found.add(block_at(desktop.address(desktop.part(item, place)))[:2])
    return found


def _read(
    sheet: "xlwings.Sheet", name: str, language: Language | None, epoch: datetime, *, is_output: bool = False
) -> Grid | Refusal:
    """Read a sheet into a grid. Without a language, only its values are read."""
    used = sheet.used_range
    grid = Grid(name)
    top, left, bottom, right = block_at(used.address)
    if (bottom - top + 1) * (right - left + 1) > MOST_CELLS:
        corner = f"{column_letters(right)}{bottom}"
        advice = "Delete the unused rows and columns, and save the workbook."
        return Refusal(f"This sheet is in use as far as {corner}, which is too large to read. {advice}", name, corner)
    for i, row in enumerate(desktop.read_numbers_and_texts(used) if is_output else desktop.read_values(used)):
        for j, value in enumerate(row):
            grid.put(top + i, left + j, float(value) if isinstance(value, Decimal) else value)
    if len(grid.rows) > size_limits.ROWS:
        return Refusal(f"This sheet has {len(grid.rows):,} rows; at most {size_limits.ROWS:,} can be read.", name)
    if language is not None:
        filled = [(row, column) for row, cells in grid.rows.items() for column in cells]
        _read_formulas(used, grid, (top, left))
        _apply_number_formats(sheet, grid, filled, language, epoch)
        if heading_key(name) not in map(heading_key, TICKED_OFF):
            _read_strikes(sheet, grid, filled)
        grid.merged = _merged_blocks(sheet, [place for place in filled if _could_be_merged(grid, *place)])
    return grid


def _read_formulas(used: "xlwings.Range", grid: Grid, corner: tuple[int, int]) -> None:
    with contextlib.suppress(Exception):  # They only tell totals and =TODAY() from other cells.
        for i, row in enumerate(desktop.as_rows(used.formula), corner[0]):
            for j, text in enumerate(row, corner[1]):
                if isinstance(text, str) and text.startswith("=") and text != grid.cell(i, j).value:
                    grid.formulas[i, j] = text[1:]


def _apply_number_formats(
    sheet: "xlwings.Sheet", grid: Grid, filled: RowColumns, language: Language, epoch: datetime
) -> None:
    numbers = [(row, column) for row, column in filled if type(grid.rows[row][column]) is float]
    for places, english in number_formats(sheet, numbers, language):
        for row, column in places:
            grid.rows[row][column] = cell_value(grid.rows[row][column], english, epoch)  # type: ignore[arg-type]


def _read_strikes(sheet: "xlwings.Sheet", grid: Grid, filled: RowColumns) -> None:
    for places, struck in _flags(sheet, filled, desktop.is_struck):
        if struck:
            grid.struck.update(places)
        elif struck is None and isinstance(text := grid.cell(*places[0]).value, str):
            standing = desktop.standing_text(sheet.range(places[0]), text)
            (grid.struck if standing == text else grid.partly_struck).add(places[0])
            grid.put(*places[0], standing)


def _merged_blocks(sheet: "xlwings.Sheet", filled: RowColumns) -> list[Block]:
    def none_merged(cells: "xlwings.Range") -> bool | None:
        # Excel answers False for none, and otherwise True or, for a mix, nothing.
        return True if getattr(cells, "merge_cells", False) is False else None

    areas = (sheet.range(places[0]).merge_area for places, plain in _flags(sheet, filled, none_merged) if not plain)
    return [
        block
        for block in (block_at(area.address) for area in areas)
        if (block.top, block.left) != (block.bottom, block.right)
    ]


def _could_be_merged(grid: Grid, row: int, column: int) -> bool:
    """Say whether the cell below or to the right is empty, as it is in a merged block."""
    return column not in grid.rows.get(row + 1, ()) or column + 1 not in grid.rows[row]


def _flags(sheet: "xlwings.Sheet", places: RowColumns, ask: Callable[[Any], Any]) -> Iterator[tuple[RowColumns, Any]]:
    """Ask about a property that is on or off. A Mac says off for a range that is mixed, so there each cell is asked."""
    for group in [[place] for place in places] if desktop.is_mac() else [places]:
        yield from _alike(sheet, group, ask)


def _alike(sheet: "xlwings.Sheet", places: RowColumns, ask: Callable[[Any], Any]) -> Iterator[tuple[RowColumns, Any]]:
    """Yield the places in groups that give one answer, found by halving, so that a uniform sheet costs one question.

    None means mixed, and comes back only for single cells.
    """
    if not places:
        return
    rows, columns = (sorted(set(indices)) for indices in zip(*places, strict=True))
    answer = ask(sheet.range(Block(rows[0], columns[0], rows[-1], columns[-1]).address))
    if answer is not None or len(places) == 1:
        yield places, answer
        return
    if len(columns) > 1:
        side = 1
        middle = columns[len(columns) // 2]
    else:
        side = 0
        middle = rows[len(rows) // 2]
    yield from _alike(sheet, [place for place in places if place[side] < middle], ask)
    yield from _alike(sheet, [place for place in places if place[side] >= middle], ask)
