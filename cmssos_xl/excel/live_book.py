"""A workbook that is open in Excel, through xlwings."""

import contextlib
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from ..crash_log import log_crash
from ..findings import Refusal, listed, quoted
from ..workbook.rows.verify import verify
from ..xlsx.edits import DeleteCells, Edit, SetCell, edited_sheets
from ..xlsx.grid import Source
from ..xlsx.page import Entry, Page
from . import desktop
from .click import AS_IT_WAS, copy_of_the_file, sheet_to_show
from .desktop import Language
from .live_edits import LiveEditing, NotShifted
from .live_filters import unfiltered
from .live_reading import Snapshot, own_definitions, take_snapshot
from .live_writing import NotWritten, write_page

if TYPE_CHECKING:
    import xlwings

SHOWN = (True, -1)
"""On Windows a very hidden sheet is 2."""
PATIENCE = 120
"""Seconds to wait for a planner who is typing in a cell."""
TIMED_OUT = -1712
"""A Mac's error for a message that stayed open too long. It was shown all the same."""
UNPROTECT_SHEET = "On that sheet, choose Review > Unprotect Sheet, and click again."


class LiveBook:
    """The host of a click in Excel."""

    def __init__(self, book: "xlwings.Book") -> None:
        self._book = book
        self.name: str = book.name
        self._as_read: Snapshot | None = None

    @cached_property
    def folder(self) -> Path | None:
        try:
            path = Path(self._book.fullname)
        except Exception:  # xlwings raises for a OneDrive or SharePoint address that has no local folder.
            return None
        return path.parent if path.is_absolute() and path.parent.is_dir() else None

    def source(self, *, to_edit: bool) -> Source:
        if self._book.app.calculation == "manual":
            self._book.app.calculate()
        self._as_read = take_snapshot(self._sheets(), self._language, self._epoch, to_edit=to_edit)
        if to_edit:
            self._as_read.formulas += own_definitions(self._book)
        return self._as_read

    def write(self, pages: Sequence[Page], edits: Sequence[Edit]) -> None:
        """Write all the pages and edits, or none.

        After a failure, inputs are as they were and no sheet shows part of a result.
        """
        self._wait_for_excel()
        sheets = self._sheets()
        edited = edited_sheets(edits)
        self._refuse_if_protected(sheets, [*(page.name for page in pages), *edited])
        if edits:
            self._refuse_if_changed(sheets, edited)
        quiet = self._book.app.properties(
            screen_updating=False, calculation="manual", status_bar="cmssos is writing..."
        )
        with quiet, contextlib.ExitStack() as filters, contextlib.ExitStack() as undo:
            shifted = {edit.sheet for edit in edits if not isinstance(edit, SetCell)}
            for name in (name for name in edited if name in sheets):
                filters.enter_context(unfiltered(sheets[name], name, shifts_cells=name in shifted))
            try:
                if edits:
                    self._edit(sheets, edits, undo)
                for page in (page for page in pages if page.name in sheets):
                    undo.callback(self._take_back, sheets[page.name], page)
                for page in pages:
                    write_page(self._sheet(sheets, page.name, undo), page, self._language, self._epoch)
            except NotWritten as error:
                advice = "On that sheet, choose Review > Unprotect Sheet or Data > Clear, and click again."
                raise Refusal(
                    f"Excel did not take the sheet {quoted(error)}. Is it protected or filtered? {advice}"
                ) from error
            undo.pop_all()
        # Sheet.activate() would first insist on being the frontmost of several Excels.
        with contextlib.suppress(Exception):
            shown = sheets[sheet_to_show(pages, edits)]
            shown.visible = True
            shown.impl.activate()

    def save_copy(self, path: Path) -> str:
        """Excel for Mac has no SaveCopyAs to script, so there the workbook is saved, and its file copied."""
        if not desktop.is_mac():
            self._book.api.SaveCopyAs(str(path))
            return AS_IT_WAS
        if self.folder:
            self._book.save()
        return copy_of_the_file(self, path) and AS_IT_WAS

    def say(self, message: str) -> None:
        try:
            desktop.alert(self._book.app, message)
        except Exception as error:
            if getattr(error, "errornumber", None) != TIMED_OUT:
                raise

    def ask(self, question: str, button: str, answer: str) -> bool:
        return desktop.alert(self._book.app, question, "yes_no") == "yes"

    @cached_property
    def _language(self) -> Language:
        return Language.of(self._book.app)

    @cached_property
    def _epoch(self) -> datetime:
        return MAC_EPOCH if desktop.counts_from_1904(self._book) else WINDOWS_EPOCH

    def _sheets(self) -> dict[str, "xlwings.Sheet"]:
        # On a Mac a sheet from the list is held by its position, which shifts when one is added.
        sheets = {sheet.name: sheet for sheet in self._book.sheets}
        return {name: self._book.sheets[name] for name in sheets} if desktop.is_mac() else sheets

    def _edit(self, sheets: dict[str, "xlwings.Sheet"], edits: Sequence[Edit], undo: contextlib.ExitStack) -> None:
        assert self._as_read
        for name in edited_sheets(edits):
            self._sheet(sheets, name, undo)
        if any(isinstance(edit, DeleteCells) for edit in edits):
            undo.callback(self._put_formulas_back, sheets)
        try:
            LiveEditing(sheets, self._language, self._epoch, undo).carry_out(edits)
        except NotShifted as error:
            # A workbook that is shared in the older way lets no cell be inserted or deleted.
            log_crash(error)
            advice = "Save and close the workbook, and use the command line."
            raise Refusal(f"Excel would not move the rows here. Nothing was changed. {advice}") from error
        self._book.app.calculate()
        verify(self._as_read, take_snapshot(sheets, self._language, self._epoch, to_edit=False), edits)

    def _put_formulas_back(self, sheets: dict[str, "xlwings.Sheet"]) -> None:
        """A range that lost its first or last row does not grow again when that row is put back."""
        assert self._as_read
        with contextlib.suppress(Exception):
            now = take_snapshot(sheets, self._language, self._epoch, to_edit=False)
            for name in self._as_read.grids.keys() & now.grids.keys():
                for place, formula in self._as_read.grid(name).formulas.items():
                    if now.grid(name).formulas.get(place) != formula:
                        sheets[name].range(place).raw_value = f"={formula}"

    def _refuse_if_changed(self, sheets: dict[str, "xlwings.Sheet"], names: list[str]) -> None:
        """On a Mac the planner can sort or type while a button works, so that the edits would hit other rows."""
        assert self._as_read
        if desktop.is_mac():
            read = {name: sheets[name] for name in names if name in self._as_read.grids}
            now = take_snapshot(read, self._language, self._epoch, to_edit=False)
            for name in (name for name in now.grids if now.grid(name).rows != self._as_read.grid(name).rows):
                raise Refusal(f"The sheet {quoted(name)} changed meanwhile, so nothing was written. Click again.")

    def _refuse_if_protected(self, sheets: dict[str, "xlwings.Sheet"], names: list[str]) -> None:
        if locked := [name for name in names if name in sheets and desktop.get(sheets[name].api, "ProtectContents")]:
            if len(locked) == 1:
                what = f"sheet {quoted(locked[0])} is"
            else:
                what = f"sheets {listed(map(quoted, locked))} are"
            raise Refusal(f"The {what} protected, so nothing was written. {UNPROTECT_SHEET}")
        if set(names) - set(sheets) and desktop.get(getattr(self._book.impl, "api", None), "ProtectStructure"):
            advice = "Choose Review > Protect Workbook to switch that off, and click again."
            raise Refusal(
                f"The workbook's structure is protected, so no sheet can be added, and nothing was written. {advice}"
            )

    def _sheet(self, sheets: dict[str, "xlwings.Sheet"], name: str, undo: contextlib.ExitStack) -> "xlwings.Sheet":
        if name not in sheets:
            # Next to a hidden sheet, Excel puts a new one elsewhere than xlwings expects.
            last = next(sheet for sheet in reversed(sheets.values()) if sheet.visible in SHOWN)
            sheets[name] = self._book.sheets.add(name, after=last)
            undo.callback(self._delete, sheets[name])
        return sheets[name]

    def _take_back(self, sheet: "xlwings.Sheet", page: Page) -> None:
        """After a failed write, blank a sheet of results, or put back what a sheet of stored data held."""
        with contextlib.suppress(Exception):
            notice = Page.titled(page.name, "There is no result", "The last one could not be written.")
            if page.is_record and self._as_read and page.name in self._as_read.grids:
                rows = self._as_read.grid(page.name).rows
                cells = [rows.get(number, {}) for number in range(1, max(rows, default=0) + 1)]
                notice = replace(
                    page, rows=[[Entry(row.get(c)) for c in range(1, max(row, default=0) + 1)] for row in cells]
                )
            write_page(sheet, notice, self._language, self._epoch)

    def _delete(self, sheet: "xlwings.Sheet") -> None:
        with contextlib.suppress(Exception):
            sheet.delete()

    def _wait_for_excel(self) -> None:
        """On macOS the planner can go on working, and Excel refuses all calls while a cell is being edited."""
        ends = time.monotonic() + PATIENCE
        while time.monotonic() < ends:
            with contextlib.suppress(Exception):
                self._book.app.screen_updating = self._book.app.screen_updating
                return
            time.sleep(0.5)
