"""Turns changes to a table's records into edits. Nothing is sorted, and what is the planner's stays with its row."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from ...findings import Refusal
from ...xlsx.edits import (
    CopyLook,
    DeleteCells,
    Edit,
    FillDown,
    Formula,
    InsertCells,
    Merge,
    MoveCells,
    Phases,
    ResizeTable,
    SetCell,
    stretches,
)
from ...xlsx.formulas import filled_down, reads_its_row, reads_one_record, references, rewritten
from ...xlsx.grid import Block, Grid
from ...xlsx.page import HEADER
from ..cells.sheets import Inputs
from ..cells.table import Row, Table, row_number
from .cell_values import format_for, is_same, plain
from .growth import Growth
from .layout import excel_table, free_column, record_spans, widened

RowColumn = tuple[int, int]


def edits_of(*editors: "TableEditor") -> list[Edit]:
    """Return all that these editors have collected. Raises Refusal where that would harm a cell of the planner's."""
    by_phase = zip(*(editor.phases() for editor in editors), strict=True)
    return [edit for phase in by_phase for edits in phase for edit in edits]


class TableEditor:
    """Collects changes to one table. Rows are numbered as they are before any is removed."""

    def __init__(self, table: Table, grid: Grid | None, *, copies_looks: bool = True) -> None:
        """Without a grid, the sheet is made."""
        self.table = table
        self.grid = grid or Grid(table.name)
        self.header_row = table.header_row or 1
        self.columns = dict(table.columns)
        self.moves: list[MoveCells] = []
        self._copies_looks = copies_looks
        self._records = list(map(row_number, table.rows))
        self._last_record = max(self._records, default=self.header_row)
        self._cells: dict[RowColumn, SetCell] = {}
        self._appended = 0
        self._removed: set[int] = set()
        self._reserved: set[int] = set()

    @classmethod
    def of(cls, inputs: Inputs, sheet: str) -> "TableEditor":
        """Return an editor for one of the declared sheets."""
        return cls(inputs.tables[sheet], inputs.grids.get(sheet))

    @property
    def changed_rows(self) -> set[int]:
        """The records that have been updated or appended."""
        return {row for row, _ in self._cells} - {self.header_row}

    def set(self, row: Row | int, values: Mapping[str, object], *, italic: bool | None = None) -> None:
        """Update a record where it stands. A cell that already holds its value is left alone."""
        number = row if isinstance(row, int) else row_number(row)
        for name, value in values.items():
            if value is None and name not in self.columns:
                continue
            if isinstance(value, float) and self.table.time_units.get(name, "days") != "days":
                value = f"{value:.9f} days"
            self.put(number, self.column(name), value, italic=italic)

    def append(self, values: Mapping[str, object]) -> int:
        """Add a record after the last one, and return its row."""
        if not self.columns:
            for field in self.table.schema.columns:
                self.column(field.name)
        self._appended += 1
        self.set(self._last_record + self._appended, values)
        return self._last_record + self._appended

    def remove(self, rows: Iterable[int]) -> None:
        """Take records out, and close the gaps. What should outlive them must be moved away: see `archive`."""
        self._removed.update(rows)

    def column(self, name: str) -> int:
        """Return a column's number. One that the table lacks is added."""
        if name not in self.columns:
            self.columns[name] = column = free_column(self.grid, self.header_row, self.columns.values())
            width = next((field.width for field in self.table.schema.columns if field.name == name), 16)
            self._cells[self.header_row, column] = SetCell(
                self.table.name, self.header_row, column, name, style=HEADER, width=width
            )
        return self.columns[name]

    def reveal(self, name: str) -> None:
        """Bring a column that a new workbook folds away into view, and its sheet too."""
        place = self.header_row, self.column(name)
        if place not in self._cells and isinstance(title := self.grid.cell(*place).value, str):
            self._cells[place] = SetCell(self.table.name, *place, title, width=self.table.schema.column(name).width)

    def reserve(self, columns: Iterable[int]) -> None:
        """Keep filled-down formulas out of these columns of the new records."""
        self._reserved.update(columns)

    def put(self, row: int, column: int, value: object, *, italic: bool | None = None) -> None:
        """Set one cell, by its place."""
        is_new = row > self._last_record
        old = None if is_new else self.value_at(row, column)
        if is_new:
            self._reserved.update([column] if value is not None else [])
        if is_same(old, value):
            self._cells.pop((row, column), None)
        else:
            self._cells[row, column] = self._setting(row, column, value, old)._replace(italic=italic)

    def restyle(self, row: int, column: int, *, italic: bool) -> None:
        """Make a cell italic or not. One that has a formula is left alone, since this writes its value again."""
        if (row, column) not in self._cells and (row, column) not in self.grid.formulas:
            setting = self._setting(row, column, self.value_at(row, column), None)
            self._cells[row, column] = setting._replace(italic=italic, number_format=None)

    def value_at(self, row: int, column: int) -> object:
        """Return what a cell shows, also where it is merged with others."""
        merged = next((block for block in self.grid.merged if block.holds(row, column)), None)
        return self.grid.cell(*(merged[:2] if merged else (row, column))).value

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """The stretches of columns that the records took up before any change."""
        return record_spans(self.grid, self.table)

    @property
    def emptied_row(self) -> int | None:
        """Where every record leaves, the last row stays empty, since an Excel table and its totals need one."""
        is_emptied = self._removed >= set(self._records) and not self._appended
        return self._last_record if self._records and is_emptied else None

    def phases(self) -> Phases:
        """Return the edits. Raises Refusal where they would harm a cell of the planner's."""
        if not (self._cells or self._removed or self._appended):
            return Phases([], [], [], [])
        sheet = self.table.name
        deleted = self._deleted_rows()
        parted, spread, merged_again = self._part_merged_cells(deleted)
        inserted = self._rows_to_insert()
        self._refuse_to_cut_anything(inserted, deleted, parted)
        making_room: list[Edit] = [Merge(sheet, block, joined=False) for block in parted]
        making_room += [InsertCells(sheet, Block(inserted[0], a, inserted[-1], b)) for a, b in self.spans if inserted]
        making_room += self._like_the_row_above(inserted)
        cells = spread | self._cells | self._stretched_totals(inserted) | self._clearing()
        filling: list[Edit] = [cells[place] for place in sorted(cells)]
        filling += self._resized_table(inserted)
        spans = widened(self.spans, self.columns.values())
        closing_up: list[Edit] = [DeleteCells(sheet, tuple(deleted), *span) for span in spans if deleted]
        closing_up += [Merge(sheet, block, joined=True) for block in merged_again]
        return Phases(making_room, list(self.moves), filling, closing_up)

    def _setting(self, row: int, column: int, value: object, old: object) -> SetCell:
        if row > self._last_record and self._copies_looks:
            old = self.grid.cell(self._last_record, column).value  # A new record takes that cell's format.
        return SetCell(self.table.name, row, column, plain(value), format_for(value, old))

    def _in_spans(self, column: int) -> bool:
        return any(left <= column <= right for left, right in self.spans)

    def _holds_something(self, row: int) -> bool:
        """Say whether a row is taken. Unticked boxes, and formulas that were filled down in advance, do not count."""
        return any(
            self._in_spans(column) and value is not False and not self._is_filled_down(row, column)
            for column, value in self.grid.rows.get(row, {}).items()
        )

    def _is_filled_down(self, row: int, column: int) -> bool:
        formula = self.grid.formulas.get((row, column))
        above = self.grid.formulas.get((row - 1, column))
        if formula is not None and row == self.header_row + 1:
            return reads_its_row(formula, row)
        return formula is not None and above is not None and filled_down(above, 1) == formula

    def _rows_to_insert(self) -> range:
        """New records take the free rows after the last one. The gap before anything further down is kept."""
        first = self._last_record + 1
        totals = self._total_row()
        merged = {b.top for b in self.grid.merged if b.top >= first and self._in_spans(b.left)}
        if self._appended:
            for row in range(first, first + self._appended + 1):
                if row == totals or row in merged or self._holds_something(row):
                    keeps_a_gap = row > first and row != totals
                    return range(row - keeps_a_gap, first + self._appended)
        return range(0)

    def _total_row(self) -> int | None:
        table = excel_table(self.grid, self.table)
        return table.block.bottom if table and table.has_totals else None

    @property
    def _model_row(self) -> int:
        """The last record, or in an empty table the row that is prepared for the first."""
        return max(self._last_record, self.header_row + 1)

    def _like_the_row_above(self, inserted: range) -> Iterator[Edit]:
        last = self._model_row
        sheet = self.table.name
        rows = range(last + 1, self._last_record + self._appended + 1)
        if not rows or not (self._records or any(row == last for row, _ in self.grid.formulas)):
            return
        taken = {
            column
            for row in rows
            if not inserted or row < inserted[0]
            for column in self.grid.rows.get(row, {}).keys() | {c for r, c in self.grid.formulas if r == row}
        }
        columns = {column for left, right in self.spans for column in range(left, right + 1)}
        merged = {c for b in self.grid.merged if b.top <= last <= b.bottom for c in range(b.left, b.right + 1)}
        if self._copies_looks:
            for left, right in stretches(columns - taken - merged):
                yield CopyLook(sheet, Block(rows[0], left, rows[-1], right))
        for left, right in stretches(filter(self._has_formula_to_fill, columns - self._reserved - merged)):
            yield FillDown(sheet, Block(rows[0], left, rows[-1], right))

    def _has_formula_to_fill(self, column: int) -> bool:
        """A formula that only the last of several records has is that record's own."""
        last = self._model_row
        formula = self.grid.formulas.get((last, column))
        if formula is None or any(block.holds(last, column) and block.top < block.bottom for block in self.grid.arrays):
            return False
        if not self._records:
            return self._is_filled_down(last, column)
        if len(self._records) == 1:
            return bool(references(formula)) or "[" in formula
        earlier = ((row, self.grid.formulas.get((row, column))) for row in self._records[:-1])
        return any(text is not None and filled_down(text, last - row) == formula for row, text in earlier)

    def _stretched_totals(self, inserted: range) -> dict[RowColumn, SetCell]:
        """A sum under the table that covered all its records also covers the new ones."""
        if not self._appended:
            return {}
        last = self._last_record
        first = min(self._records, default=self.header_row + 1)
        growth = Growth(first, last, self._appended, inserted, self._in_spans)
        found = {}
        for (row, column), formula in self.grid.formulas.items():
            if row > last and self._in_spans(column) and not self._is_filled_down(row, column):
                ends_here = any(s is None and last <= b.bottom < row for s, b in references(formula))
                if ends_here and (new := rewritten(formula, growth.stretch)) != formula:
                    moved = growth.moved(row)
                    found[moved, column] = SetCell(self.table.name, moved, column, Formula(new))
        return found

    def _resized_table(self, inserted: range) -> Iterator[Edit]:
        if table := excel_table(self.grid, self.table):
            bottom = table.block.bottom
            right = table.block.right
            if inserted and inserted[0] <= bottom:
                bottom += len(inserted)
            while (self.header_row, right + 1) in self._cells and right + 1 not in self.table.columns.values():
                right += 1
            block = table.block._replace(bottom=max(bottom, self._last_record + self._appended), right=right)
            if block != table.block:
                yield ResizeTable(self.table.name, table.name, block)

    def _deleted_rows(self) -> list[int]:
        """Return the records' rows and any empty ones between them, but for one that sets a heading apart."""
        if not self._removed:
            return []
        records = set(self._records)
        empty = set[int]()
        taken = {row for row, column in (*self.grid.formulas, *self.grid.marked) if self._in_spans(column)}
        taken.update(row for block in self.grid.merged for row in range(block.top, block.bottom + 1))
        for row in range(self._last_record - 1, self.header_row, -1):
            is_empty = row not in taken and not any(map(self._in_spans, self.grid.rows.get(row, ())))
            if is_empty and row not in records and (row + 1 in records or row + 1 in empty):
                empty.add(row)
        return sorted((self._removed | empty) - {self.emptied_row})

    def _clearing(self) -> dict[RowColumn, SetCell]:
        row = self.emptied_row
        if row is None:
            return {}
        cells = {}
        if not any(row in move.rows for move in self.moves):
            for column in filter(self._in_spans, self.grid.rows.get(row, ())):
                cells[row, column] = SetCell(self.table.name, row, column, None)
        # The planner's own formulas wait there for the next record.
        for (at, column), formula in self.grid.formulas.items():
            if at != row or not self._in_spans(column) or column in self.columns.values():
                continue
            is_in_an_array = any(block.holds(row, column) for block in self.grid.arrays)
            if reads_one_record(formula, row, self.header_row) and not is_in_an_array:
                cells[row, column] = SetCell(self.table.name, row, column, Formula(formula))
        return cells

    def _part_merged_cells(self, deleted: list[int]) -> tuple[list[Block], dict[RowColumn, SetCell], list[Block]]:
        """Return the blocks to part, the values that the other records need then, and the blocks to merge again."""
        parted = []
        spread = {}
        merged_again = []
        for block in self.grid.merged:
            rows = range(block.top, block.bottom + 1)
            is_updated = any(block.holds(*place) for place in self._cells) and block.top < block.bottom
            is_left = self._in_spans(block.left) and not self._removed.isdisjoint(rows)
            if block.top <= self.header_row or not (is_updated or is_left):
                continue
            parted.append(block)
            staying = [row for row in rows if row not in self._removed]
            needy = [row for row in (staying if is_updated else staying[:1]) if row != block.top]
            if needy and block[:2] in self.grid.formulas:
                raise self._refusal(block, "holds a formula that is merged over several rows. Unmerge it")
            for row in needy:
                spread[row, block.left] = self._setting(row, block.left, self.value_at(row, block.left), None)
            if not is_updated and len(staying) * (block.right - block.left + 1) > 1:
                top = staying[0] - sum(row < staying[0] for row in deleted)
                merged_again.append(block._replace(top=top, bottom=top + len(staying) - 1))
        return parted, spread, merged_again

    def _refuse_to_cut_anything(self, inserted: range, deleted: list[int], parted: list[Block]) -> None:
        """Refuse an edit that would cut an array formula, a merged cell or another table, as Excel does."""
        for block in self.grid.arrays:
            rows = range(block.top, block.bottom + 1)
            is_cut = len(rows) > 1 and (not self._removed.isdisjoint(rows) or (inserted and inserted[0] in rows[1:]))
            is_overwritten = block[:2] != block[2:] and any(block.holds(*place) for place in self._cells)
            if is_overwritten or (is_cut and self._in_spans(block.left)):
                raise self._refusal(block, "holds one formula for several rows. Give each row a formula of its own")
        first = min([*deleted, *inserted], default=None)
        ours = excel_table(self.grid, self.table)
        tables = [table.block for table in self.grid.tables if table is not ours]
        if first:
            for block in (*self.grid.merged, *self.grid.arrays, *tables):
                inside = {self._in_spans(column) for column in range(block.left, block.right + 1)}
                if block.bottom >= first and inside == {True, False} and block not in parted:
                    raise self._refusal(block, "lies partly under the table, and would be torn. Move it to the side")

    def _refusal(self, block: Block, message: str) -> Refusal:
        cell = self.grid.cell(block.top, block.left)
        return Refusal(f"This cell {message}, and try again.", cell.sheet, cell.address)
