"""Moves records to the sheets that keep what has left the plan."""

from collections.abc import Mapping, Sequence

from ...text import as_text, heading_key, key
from ...xlsx.edits import MoveCells
from ...xlsx.grid import Cell, Grid, Source, Unsaved, column_letters, find_sheet
from ...xlsx.saved_book import SavedBook
from ..cells.table import Table, is_total_label
from ..fields import Sheet
from ..kept_rows import KEPT
from ..schema import ARCHIVES
from .editor import TableEditor

AddedCells = Mapping[str, object]
"""What the archive gets besides a record's own cells, by the title of its column."""


def retire(
    source: Source, editor: TableEditor, rows: Sequence[int], figures: AddedCells | None = None, *, keeps: bool = False
) -> list[TableEditor]:
    """Remove records, and return the editors that have changes.

    They go to the archive with these figures if it `keeps` them, or if the planner has added to any or refers to them.
    """
    if rows and (keeps or source.is_cited(editor.table.name) or any(_bears_marks(editor, row) for row in rows)):
        return archive(source, editor, dict.fromkeys(rows, figures or {}))
    editor.remove(rows)
    return [editor]


def archive(
    source: Source, editor: TableEditor, figures: Mapping[int, AddedCells], without_rows: Sequence[AddedCells] = ()
) -> list[TableEditor]:
    """Move these rows to their sheet's archive, whole, each with some more figures. Returns both editors.

    `without_rows` are records whose rows the planner has deleted.
    """
    if not (figures or without_rows):
        return [editor]
    target = _archive_editor(source, editor.table.schema)
    reserved = list(dict.fromkeys(title for more in figures.values() for title in more))
    known = {key(title): title for title in target.columns}
    titles = _titles(editor, list(figures), reserved)
    columns = {column: target.column(known.get(key(title), title)) for column, title in titles.items()}
    target.reserve(columns.values())
    rows = {row: target.append({}) for row in sorted(figures)}
    editor.remove(rows)
    if rows:
        editor.moves.append(MoveCells(editor.table.name, target.table.name, rows, columns, editor.emptied_row))
    for record in without_rows:
        target.append({known.get(key(title), title): value for title, value in record.items()})
    for row, new_row in rows.items():
        for column, new_column in columns.items():
            if (value := _value_to_keep(editor, row, column)) is not None:
                target.put(new_row, new_column, value)
        target.set(new_row, {known.get(key(title), title): value for title, value in figures[row].items()})
    return [editor, target]


def _bears_marks(editor: TableEditor, row: int) -> bool:
    ours = {column for name, column in editor.columns.items() if name not in ("Note", "Invoiced")}
    for column in (column for left, right in editor.spans for column in range(left, right + 1)):
        value = editor.grid.cell(row, column).value
        is_typed = column not in ours and value not in (None, False) and not str(value).startswith(KEPT)
        if is_typed or (row, column) in editor.grid.marked or (row, column) in editor.grid.formulas:
            return True
    return False


def _titles(editor: TableEditor, rows: list[int], reserved: list[str]) -> dict[int, str]:
    """Return a title of its own for each column that goes along. A declared column may share that of a figure."""
    grid = editor.grid
    titles = {}
    declared = {column: name for name, column in editor.table.columns.items()}
    taken = set(map(key, reserved))
    for column in (column for left, right in editor.spans for column in range(left, right + 1)):
        title = grid.cell(editor.header_row, column).value
        is_used = any(grid.cell(row, column).value is not None or (row, column) in grid.marked for row in rows)
        if title is None and column not in declared and not is_used:
            continue
        first = as_text(title or declared.get(column) or f"Column {column_letters(column)}")
        titles[column] = first
        number = 1
        while key(titles[column]) in taken and declared.get(column) not in reserved:
            number += 1
            titles[column] = f"{first} ({number})"
        taken.add(key(titles[column]))
    return titles


def _value_to_keep(editor: TableEditor, row: int, column: int) -> object:
    """Return what must be written over a moved cell: the result of its formula, or the value that it shared."""
    value = editor.value_at(row, column)
    formula = editor.grid.formulas.get((row, column))
    if formula is None:
        return value if editor.grid.cell(row, column).value is None else None
    if formula.upper().startswith("HYPERLINK(") and "[" not in formula:
        return None
    if isinstance(value, Unsaved):
        return f"={formula}"
    return "" if value is None else value


def _archive_editor(source: Source, schema: Sheet) -> TableEditor:
    """The planner may have renamed the sheet in another letter case, or put a title above it and totals below."""
    wanted = ARCHIVES[schema.name]
    first_title = heading_key(schema.columns[0].name)
    name = find_sheet(source, wanted)
    if name is None:
        grid = Grid(wanted)
    elif isinstance(source, SavedBook):
        grid = source.ends(name)
    else:
        grid = source.grid(name)
    headers = (row for row, cells in grid.rows.items() if first_title in map(heading_key, cells.values()))
    header = next(headers, max(grid.rows, default=-1) + 2)
    columns = {as_text(title): column for column, title in reversed(grid.rows.get(header, {}).items())}
    table = Table(Sheet(grid.name, "", ()), grid.name, header, columns)
    first = next((column for title, column in columns.items() if heading_key(title) == first_title), 0)
    for row, cells in grid.rows.items():
        if row > header and first in cells and row not in grid.total_rows and not is_total_label(cells[first]):
            table.rows.append({"Order": Cell(grid.name, row, first, cells[first])})
    return TableEditor(table, grid, copies_looks=False)
