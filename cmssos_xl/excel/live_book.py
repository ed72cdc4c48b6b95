"""A workbook that is open in Excel, through xlwings."""

import contextlib
import time
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ..workbook.cells.grid import Source
from ..workbook.write.page import Edit, Page
from .live_reading import Snapshot
from .live_writing import write_edits, write_page

SHOWN = (True, -1)
"""On Windows a very hidden sheet is 2."""
PATIENCE = 120
"""Seconds to wait for a planner who is typing in a cell."""


class LiveBook:
    def __init__(self, book: Any) -> None:
        self._book = book
        self.name: str = book.name

    @cached_property
    def folder(self) -> Path | None:
        try:
            path = Path(self._book.fullname)
        except Exception:  # xlwings raises for a OneDrive or SharePoint address that has no local folder.
            return None
        return path.parent if path.is_absolute() and path.parent.is_dir() else None

    def source(self, *, with_results: bool) -> Source:
        if self._book.app.calculation == "manual":
            self._book.app.calculate()
        return Snapshot(self._book, with_results=with_results)

    def write(self, pages: Sequence[Page], edits: Sequence[Edit]) -> None:
        self._wait_for_excel()
        with self._book.app.properties(screen_updating=False, calculation="manual", status_bar="cmssos is writing..."):
            for page in pages:
                write_page(self._sheet(page.name), page)
            if edits:
                write_edits(self._sheet(edits[0].sheet), edits)
        # Sheet.activate() would first insist on being the frontmost of several Excels.
        with contextlib.suppress(Exception):
            self._sheet(pages[0].name if pages else edits[0].sheet).impl.activate()

    def say(self, message: str) -> None:
        self._book.app.alert(message, title="cmssos", mode="info")

    def _sheet(self, name: str) -> Any:
        sheets = list(self._book.sheets)
        found = next((sheet for sheet in sheets if sheet.name == name), None)
        # Next to a hidden sheet, Excel puts a new one elsewhere than xlwings expects.
        return found or self._book.sheets.add(name, after=next(s for s in reversed(sheets) if s.visible in SHOWN))

    def _wait_for_excel(self) -> None:
        """On macOS the planner can go on working, and Excel refuses all calls while a cell is being edited."""
        ends = time.monotonic() + PATIENCE
        while time.monotonic() < ends:
            with contextlib.suppress(Exception):
                self._book.app.screen_updating = self._book.app.screen_updating
                return
            time.sleep(0.5)
