"""The copies that are kept of a workbook from before its last edits."""

from pathlib import Path

from .files import replace_file

FOLDER = "cmssos copies"
KEPT = 10
BEFORE, UNDONE = "before edit", "undone"
REFERENCES = "references up to "
"""An empty file whose name goes on with the last Reference that Undo has taken back. Firms may have seen it."""


def _folder(book: Path) -> Path:
    return book.parent / FOLDER / book.name


def copies(book: Path, kind: str = BEFORE) -> list[Path]:
    """Return a workbook's copies of one kind, oldest first."""
    folder = _folder(book)
    numbered = ((path.stem.removeprefix(f"{kind} "), path) for path in folder.glob(f"{kind} *"))
    return [path for _, path in sorted((int(number), path) for number, path in numbered if number.isdecimal())]


def next_copy(book: Path, kind: str = BEFORE) -> Path:
    """Return where the next copy goes, and delete the oldest copies to make room for it."""
    known = copies(book, kind)
    for path in known[: max(0, len(known) - KEPT + 1)]:
        path.unlink()
    number = int(known[-1].stem.rpartition(" ")[2]) + 1 if known else 1
    path = _folder(book) / f"{kind} {number}{book.suffix}"
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def keep_copy(book: Path, kind: str = BEFORE) -> Path:
    """Copy the file as it is, and return where to."""
    path = next_copy(book, kind)
    replace_file(path, book.read_bytes())
    return path


def last_undone_reference(book: Path) -> int:
    numbers = (path.name.removeprefix(REFERENCES) for path in _folder(book).glob(f"{REFERENCES}*"))
    return max((int(number) for number in numbers if number.isdecimal()), default=0)


def note_undone_reference(book: Path, number: int) -> None:
    folder, last = _folder(book), last_undone_reference(book)
    if number > last:
        (folder / f"{REFERENCES}{number}").touch()
        (folder / f"{REFERENCES}{last}").unlink(missing_ok=True)
