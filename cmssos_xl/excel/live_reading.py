"""Takes the cells of an open workbook, unsaved edits included."""

from decimal import Decimal
from typing import Any

from ..studies.stored_plans import STORE
from ..workbook import size_limits
from ..workbook.cells.grid import MARK, Block, Grid, column_letters, heading_key
from ..workbook.findings import Refusal
from ..workbook.schema import SHEETS
from ..workbook.write.plan_pages import STEPS
from .desktop import read_values

MOST_CELLS = 5 * size_limits.CELLS


class Snapshot:
    def __init__(self, book: Any, *, with_results: bool) -> None:
        sheets = {sheet.name: sheet for sheet in book.sheets}
        self.sheet_names = list(sheets)
        self._outputs = {
            name
            for name, sheet in sheets.items()
            if name.casefold().startswith(("plan", "problems")) and str(sheet.range("A2").value).startswith(MARK)
        }
        inputs = [name for name in sheets if heading_key(name) in map(heading_key, SHEETS)]
        results = [name for name in self._outputs if with_results and name.startswith((STEPS, STORE))]
        self._grids = {name: _read(sheets[name]) for name in inputs + results}

    def grid(self, name: str) -> Grid:
        if isinstance(grid := self._grids[name], Refusal):
            raise grid
        return grid

    def is_output(self, name: str) -> bool:
        return name in self._outputs


def _read(sheet: Any) -> Grid | Refusal:
    used, grid = sheet.used_range, Grid(sheet.name)
    top, left, (rows, columns) = used.row, used.column, used.shape
    if rows * columns > MOST_CELLS:
        corner = f"{column_letters(left + columns - 1)}{top + rows - 1}"
        advice = "Delete the unused rows and columns, and save the workbook."
        return Refusal(
            f"This sheet is in use as far as {corner}, which is too large to read. {advice}", grid.name, corner
        )
    values = read_values(used)
    # A cell in a currency format comes rounded to four places; on Windows, Value2 has all of them.
    exact = getattr(used.api, "Value2", None) if any(isinstance(v, Decimal) for row in values for v in row) else None
    for i, row in enumerate(values):
        for j, value in enumerate(row):
            if isinstance(value, Decimal):
                value = float(exact[i][j] if isinstance(exact, tuple) else value)
            grid.put(top + i, left + j, value)
    if len(grid.rows) > size_limits.ROWS:
        return Refusal(f"This sheet has {len(grid.rows):,} rows; at most {size_limits.ROWS:,} can be read.", grid.name)
    grid.merged = _merged_blocks(sheet, grid, Block(top, left, top + rows - 1, left + columns - 1))
    return grid


def _merged_blocks(sheet: Any, grid: Grid, within: Block) -> list[Block]:
    """Found by halving, so that a sheet without any costs one call."""
    top, left, bottom, right = within
    cells = sheet.range((top, left), (bottom, right))
    # Excel answers False for none, and otherwise True or, for a mix, nothing.
    if getattr(cells, "merge_cells", False) is False:
        return []
    if top < bottom:
        halves = within._replace(bottom=(top + bottom) // 2), within._replace(top=(top + bottom) // 2 + 1)
        return [block for half in halves for block in _merged_blocks(sheet, grid, half)]
    areas = [sheet.range((top, column)).merge_area for column in grid.rows.get(top, ())]
    return [
        Block(a.row, a.column, a.row + a.shape[0] - 1, a.column + a.shape[1] - 1) for a in areas if a.shape != (1, 1)
    ]
