"""Carries out edits in an open workbook with Excel's own commands, and can take them back."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING

from openpyxl.utils.datetime import to_excel

from ..xlsx.edits import (
    CopyLook,
    DeleteCells,
    Edit,
    FillDown,
    Formula,
    InsertCells,
    Merge,
    MoveCells,
    ResizeTable,
    SetCell,
    in_batches,
    keeps_its_format,
)
from ..xlsx.grid import Block, block_at
from . import desktop
from .desktop import Language
from .live_reading import number_formats
from .live_styles import apply_styles, batches, blocks, ranges
from .live_writing import NotWritten, as_held, as_typed

if TYPE_CHECKING:
    import xlwings


class NotShifted(Exception):
    """Excel would not insert, move or delete cells."""


@dataclass
class LiveEditing:
    """Edits to one workbook. `undo` learns how to take each one back."""

    sheets: Mapping[str, "xlwings.Sheet"]
    language: Language
    epoch: datetime
    undo: contextlib.ExitStack

    def carry_out(self, edits: Sequence[Edit]) -> None:
        for step in in_batches(edits):
            if isinstance(step, list):
                self._set(self.sheets[step[0].sheet], step)
                continue
            try:
                self._rearrange(self.sheets[step.sheet], step)
            except Exception as error:
                if not isinstance(step, CopyLook):  # A look that Excel will not copy harms nothing.
                    raise NotShifted(step.sheet) from error

    def _rearrange(self, sheet: "xlwings.Sheet", edit: Edit) -> None:
        match edit:
            case InsertCells():
                sheet.range(edit.block.address).insert("down")
                self._on_failure(lambda: sheet.range(edit.block.address).delete("up"))
            case DeleteCells():
                for block in edit.blocks():
                    self._remember(sheet, block)
                    sheet.range(block.address).delete("up")
                    self._on_failure(lambda block=block: sheet.range(block.address).insert("down"))  # type: ignore[misc]
            case CopyLook():
                self._fill(sheet, edit.block, "fill_formats")
            case FillDown():
                self._remember(sheet, edit.block)
                self._fill(sheet, edit.block, "fill_copy")
            case MoveCells():
                for block, landing in edit.blocks():
                    self._move(sheet, block, self.sheets[edit.target], landing)
            case ResizeTable():
                table = sheet.tables[edit.name]
                before = table.range.address
                if block_at(before) != edit.block:  # Excel often grows a table by itself.
                    table.resize(sheet.range(edit.block.address))
                    self._on_failure(lambda: table.resize(sheet.range(before)))
            case Merge():
                _merge(sheet, edit.block, edit.joined)
                self._on_failure(lambda: _merge(sheet, edit.block, not edit.joined))

    def _fill(self, sheet: "xlwings.Sheet", block: Block, kind: str) -> None:
        above = block._replace(top=block.top - 1, bottom=block.top - 1)
        sheet.range(above.address).autofill(sheet.range(block._replace(top=above.top).address), kind)

    def _move(self, sheet: "xlwings.Sheet", block: Block, target: "xlwings.Range", landing: Block) -> None:
        values = desktop.read_values(sheet.range(block.address))
        sheet.range(block.address).move(target.range(landing.address))
        self._on_failure(lambda: target.range(landing.address).move(sheet.range(block.address)))
        if desktop.read_values(target.range(landing.address))[0][0] != values[0][0]:
            raise NotWritten(target.name)

    def _set(self, sheet: "xlwings.Sheet", edits: list[SetCell]) -> None:
        """Each block takes one call, so that no other cell is written. All of it is read back."""
        by_place = {(edit.row, edit.column): edit for edit in edits}
        for block in blocks(by_place):
            self._remember(sheet, block)
            sheet.range(block.address).raw_value = [
                [self._held(by_place[row, column].value) for column in range(block.left, block.right + 1)]
                for row in range(block.top, block.bottom + 1)
            ]
        apply_styles(sheet, [(edit.row, edit.column, edit.style) for edit in edits if edit.style], self.language)
        self._set_number_formats(sheet, {place: e.number_format for place, e in by_place.items() if e.number_format})
        for block in blocks(by_place):
            held = (value for row in desktop.read_values(sheet.range(block.address)) for value in row)
            if any(
                self._differ(value, by_place[place].value) for place, value in zip(block.places(), held, strict=True)
            ):
                raise NotWritten(edits[0].sheet)
        # The values are in. If Excel refuses a look, that must not undo them.
        with contextlib.suppress(Exception):
            for italic in (True, False):
                for cells in self._ranges(sheet, [place for place, e in by_place.items() if e.italic is italic]):
                    cells.font.italic = italic
            for edit in (edit for edit in edits if edit.width):
                sheet.range((edit.row, edit.column)).column_width = edit.width
                sheet.visible = True

    def _set_number_formats(self, sheet: "xlwings.Sheet", wanted: dict[tuple[int, int], str]) -> None:
        changing = defaultdict(list)
        for places, present in number_formats(sheet, list(wanted), self.language):
            for place in places:
                if present != wanted[place] and not keeps_its_format(present, wanted[place]):
                    changing[wanted[place]].append(place)
        for code, places in changing.items():
            for cells in self._ranges(sheet, places):
                desktop.set_number_format(cells, code, self.language)

    def _ranges(self, sheet: "xlwings.Sheet", places: list[tuple[int, int]]) -> list["xlwings.Range"]:
        return [cells for areas in batches(blocks(places)) for cells in ranges(sheet, areas, self.language)]

    def _held(self, value: object) -> object:
        return f"={value}" if isinstance(value, Formula) else as_held(value, self.epoch)

    def _differ(self, held: object, wanted: object) -> bool:
        """A Mac gives dates to the second, and money to four places."""
        held, wanted = (to_excel(v, self.epoch) if isinstance(v, datetime) else v for v in (held, wanted))
        if isinstance(held, float | Decimal) and isinstance(wanted, float):
            return abs(float(held) - wanted) > 1e-4
        return not isinstance(wanted, Formula) and (held or None) != (wanted or None)

    def _remember(self, sheet: "xlwings.Sheet", block: Block) -> None:
        cells = sheet.range(block.address)
        rows = zip(desktop.read_values(cells), desktop.as_rows(cells.formula), strict=True)
        typed = [[_as_it_was(*cell) for cell in zip(*row, strict=True)] for row in rows]
        self._on_failure(lambda: setattr(sheet.range(block.address), "value", typed))

    def _on_failure(self, take_back: Callable[[], object]) -> None:
        def attempt() -> None:
            with contextlib.suppress(Exception):
                take_back()

        self.undo.callback(attempt)


def _as_it_was(value: object, formula: object) -> object:
    return formula if str(formula).startswith("=") and formula != value else as_typed(value)


def _merge(sheet: "xlwings.Sheet", block: Block, joined: bool) -> None:
    cells = sheet.range(block.address)
    if joined:
        cells.merge()
    else:
        cells.unmerge()
