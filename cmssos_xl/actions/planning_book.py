"""The workbook that an action is asked to work on."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..findings import Refusal
from ..workbook.cells.table import Row
from ..workbook.read.problem import BookReading, read_book
from ..xlsx.grid import Source
from ..xlsx.saved_book import SavedBook


@dataclass(frozen=True)
class PlanningBook:
    """A workbook, and where it lies. Its source is a Refusal if the file cannot be read."""

    name: str
    folder: Path
    source: Source | Refusal
    changes: Sequence[Row] = ()
    """Settings that replace the workbook's."""

    @classmethod
    def of_file(cls, path: Path, changes: Sequence[Row] = ()) -> "PlanningBook":
        try:
            return cls(path.name, path.parent, SavedBook(path), changes)
        except Refusal as refusal:
            return cls(path.name, path.parent, refusal, changes)

    @property
    def identity(self) -> str:
        """What tells this workbook from others until it has a record. A solved copy shares its original's."""
        stem = re.sub(r"(-(solved|quote|adopted))+$", "", Path(self.name).stem)
        return hashlib.sha256(str(self.folder.absolute() / stem).encode(errors="replace")).hexdigest()[:16]

    def read(self, studies: tuple[str, ...] = ()) -> BookReading:
        if isinstance(self.source, Refusal):
            return BookReading(None, (self.source.finding,))
        return read_book(self.source, self.changes, studies)


def report_path(folder: Path, workbook: str, kind: str) -> Path:
    """Return where a report goes by default."""
    stem = Path(workbook).stem
    return folder / "reports" / (f"{stem}.html" if kind == "solved" else f"{stem}-{kind}.html")
