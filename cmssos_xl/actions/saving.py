"""Saves an action's edits and sheets into the workbook, or a copy of it."""

from collections.abc import Sequence
from pathlib import Path

from ..crash_log import log_crash
from ..earlier_copies import keep_copy
from ..files import Saved, obstacle_at, save, writing_alone
from ..findings import Findings, Refusal, listed
from ..text import heading_key
from ..workbook.cells.sheets import find_inputs
from ..workbook.rows.verify import verify
from ..workbook.schema import SHEETS
from ..xlsx.checksum import was_edited, with_checksum
from ..xlsx.edits import Edit
from ..xlsx.grid import Unsaved
from ..xlsx.mending import mended
from ..xlsx.package import load_package
from ..xlsx.page import Page, placed
from ..xlsx.saved_book import SavedBook
from ..xlsx.saved_copy import only_pages, with_pages
from ..xlsx.saved_edits import with_edits, with_results_from
from .output import Output
from .planning_book import PlanningBook


def default_copy(book: PlanningBook, output: Output) -> Path:
    """Return the copy's usual place, beside the workbook."""
    name = Path(book.name)
    return book.folder / f"{name.stem}-{output.kind}{name.suffix}"


def spare_edits(copy: Path) -> list[str]:
    """Before an earlier copy is replaced, set it aside if the planner has worked in it. Return what to say."""
    if not was_edited(copy) or obstacle_at(copy):
        return []
    spared = save(copy, copy.read_bytes(), "has changes").path
    return [f"{copy.name} had been changed since it was written. Those changes are safe in {spared}."]


def safely_edited(file: SavedBook, edits: Sequence[Edit]) -> SavedBook:
    """Return the edited workbook, read again. Raises Refusal if anything else in its tables has changed."""
    edited = SavedBook(with_edits(file.data, edits), file)
    verify(file, edited, edits)
    return edited


def save_workbook(book: PlanningBook, output: Output, path: Path, edited: SavedBook | None = None) -> Saved:
    """Write the workbook with the output's edits and sheets. Raises Refusal where an edit would do harm.

    `edited` is what `safely_edited` gave, where the caller has that already.
    """
    file = book.source
    if not isinstance(file, SavedBook):
        return save(path, only_pages([page for page in output.pages() if not page.only_if_present]))
    wanted = path
    path = _with_fitting_suffix(path, file)
    notes = [f"Excel needs this workbook to end in {path.suffix}, so it is called {path.name}."] * (path != wanted)
    edited = edited or (safely_edited(file, output.edits) if output.edits else file)
    notes.append(_formulas_left_to_excel(file, edited))
    try:
        data = mended(_with_pages(edited, placed(output.pages(), file)))
    except Exception as error:  # A long solve is never thrown away.
        if output.changes_book:
            raise
        log_crash(error)
        pages = [page for page in output.pages() if not page.only_if_present]
        saved = save(path.with_name(f"{path.stem}-results.xlsx"), only_pages(pages))
        return Saved(saved.path, f"The results could not be added to a copy of {book.name}, so they are on their own.")
    original = book.path
    with writing_alone(path):
        in_place = path.exists() and original.exists() and path.samefile(original)
        obstacle = "was changed while this ran" if in_place and _has_changed(path, file) else ""
        if in_place and output.changes_book and not (obstacle or obstacle_at(path)):
            keep_copy(path)
        saved = save(path, data if in_place or output.changes_book else with_checksum(data), obstacle)
    return saved._replace(note=" ".join(filter(None, [*notes, saved.note])))


def _with_pages(file: SavedBook, pages: Sequence[Page]) -> bytes:
    if not pages:
        return file.data
    data = with_pages(file.data, pages)
    inputs = [name for name in file.sheet_names if heading_key(name) in map(heading_key, SHEETS)]
    written = [page.name for page in pages]
    if any(map(file.mentions, written)):
        return with_results_from(data, written, inputs)
    return data


def _formulas_left_to_excel(before: SavedBook, after: SavedBook) -> str:
    def unsaved(file: SavedBook) -> list[str]:
        inputs = find_inputs(file, Findings())
        tables = (table for name, table in inputs.tables.items() if table.rows and inputs.grids[name].formulas)
        cells = (cell for table in tables for row in table.rows for cell in row.values())
        return [f"{cell.sheet}!{cell.address}" for cell in cells if isinstance(cell.value, Unsaved)]

    if after is before or not after.has_read_formulas or not (cells := unsaved(after)):
        return ""
    return f"Only Excel can work out the new result of {listed(cells)}. Open the workbook there, and save it."


def _with_fitting_suffix(path: Path, file: SavedBook) -> Path:
    """Return the path with the workbook's suffix. Excel refuses a file whose name does not match its kind."""
    if path.suffix.lower() == file.suffix or path.is_char_device():
        return path
    if path.suffix.lower().startswith(".xl"):
        return path.with_suffix(file.suffix)
    return path.with_name(path.name + file.suffix)


def _has_changed(path: Path, file: SavedBook) -> bool:
    try:
        return load_package(path) != file.data
    except Refusal:
        return True
