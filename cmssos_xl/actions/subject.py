"""The workbook that an action is asked to work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..workbook.cells.grid import Source
from ..workbook.cells.saved_book import SavedBook
from ..workbook.cells.table import Row
from ..workbook.findings import Refusal
from ..workbook.read.problem import Reading, read_book


@dataclass(frozen=True)
class Subject:
    name: str
    folder: Path
    source: Source | Refusal
    changes: Sequence[Row] = ()
    """Settings that replace the workbook's."""

    @classmethod
    def of_file(cls, path: Path, changes: Sequence[Row] = ()) -> "Subject":
        try:
            return cls(path.name, path.parent, SavedBook(path), changes)
        except Refusal as refusal:
            return cls(path.name, path.parent, refusal, changes)

    def read(self, studies: tuple[str, ...] = ()) -> Reading:
        if isinstance(self.source, Refusal):
            return Reading(None, (self.source.finding,))
        return read_book(self.source, self.changes, studies)


def report_path(folder: Path, workbook: str, kind: str) -> Path:
    stem = Path(workbook).stem
    return folder / "reports" / (f"{stem}.html" if kind == "solved" else f"{stem}-{kind}.html")
