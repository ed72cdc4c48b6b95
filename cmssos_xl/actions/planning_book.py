"""The workbook that an action is asked to work on."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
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
    def path(self) -> Path:
        return self.folder / self.name

    @property
    def identity(self) -> str:
        """What tells this workbook from others until it has a record. A solved copy shares its original's."""
        stem = re.sub(r"(-(solved|quote|adopted))+$", "", Path(self.name).stem)
        return hashlib.sha256(str(self.folder.absolute() / stem).encode(errors="replace")).hexdigest()[:16]

    def read(self, studies: tuple[str, ...] = (), *, with_all_warnings: bool = False) -> BookReading:
        """Once a plan has been agreed, the harmless warnings have been seen, and are left out."""
        if isinstance(self.source, Refusal):
            return BookReading(None, (self.source.finding,))
        reading = read_book(self.source, self.changes, studies)
        if with_all_warnings or not reading.inputs.record.texts:
            return reading
        return replace(reading, findings=tuple(finding for finding in reading.findings if not finding.is_harmless))


def report_path(folder: Path, workbook: str, kind: str) -> Path:
    """Return where a report goes by default."""
    stem = Path(workbook).stem
    return folder / "reports" / (f"{stem}.html" if kind == "solved" else f"{stem}-{kind}.html")
