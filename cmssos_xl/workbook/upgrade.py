"""The edits that bring a workbook's file up to date. No cell of the planner's moves."""

from typing import NamedTuple

from ..findings import listed, quoted
from ..model.settings import FORMAT
from ..xlsx.edits import Edit, RenameSheet, SetCell
from ..xlsx.page import HEADER, NOTE, TITLE
from .cells.sheets import Inputs
from .fields import Sheet
from .read.settings import setting_row
from .rows.editor import TableEditor, edits_of
from .schema import SHEETS
from .settings_schema import SETTINGS

HEADER_ROW = 4
"""Of a sheet that is added, as in a new workbook."""
HELP = NOTE._replace(size=9, wrap=True)


class Upgrade(NamedTuple):
    """The edits, and what to tell the planner."""

    edits: list[Edit]
    notes: list[str]


def upgrade(inputs: Inputs) -> Upgrade:
    """Write into the file what its migration does as it is read, if it needs one."""
    migration = inputs.migration
    if not migration.is_needed:
        return Upgrade([], [])
    edits: list[Edit] = [RenameSheet(old, new) for old, new in migration.own_sheets.items()]
    edits += [SetCell(cell.sheet or "", cell.row, cell.column, title) for cell, title in migration.own_headers.items()]
    edits += edits_of(settings_editor(inputs, migration.settings | {"Format": FORMAT}))
    notes = [f"The workbook is now in format {FORMAT}."]
    if renamed := [f"{old} is now called {quoted(new)}" for old, new in migration.own_names().items()]:
        notes.append(f"That format needs some names for itself, so your {listed(renamed, most=20)}.")
    return Upgrade(edits, notes)


def settings_editor(inputs: Inputs, values: dict[str, object]) -> TableEditor:
    """Return an editor that gives these settings these values, in new rows where need be."""
    editor = TableEditor.of(inputs, "Settings")
    for name, value in values.items():
        if row := setting_row(editor.table, name):
            editor.set(row, {"Value": value})
        else:
            editor.append({"Setting": name, "Value": value})
    return editor


def completion(inputs: Inputs) -> list[Edit]:
    """Return the edits that add the settings, columns and sheets which a new workbook has, and this one lacks."""
    edits = _missing_settings(inputs)
    for schema in SHEETS.values():
        if inputs.tables[schema.name].columns:
            edits += _missing_columns(inputs, schema)
        elif not (schema.name == "Distances" and inputs.matrix):
            edits += _new_sheet(inputs.tables[schema.name].name, schema)
    return edits


def _missing_settings(inputs: Inputs) -> list[Edit]:
    editor = TableEditor.of(inputs, "Settings")
    titles = editor.grid.rows.get(editor.header_row, {})
    help_column = next((column for column, title in titles.items() if title == "What it does"), None)
    helps = []
    for setting in (setting for setting in SETTINGS if not setting_row(editor.table, setting.name)):
        row = editor.append({"Setting": setting.name, "Value": FORMAT if setting.name == "Format" else None})
        if help_column:
            helps.append(SetCell(editor.table.name, row, help_column, setting.help, style=NOTE._replace(wrap=True)))
    return [*edits_of(editor), *helps]


def _missing_columns(inputs: Inputs, schema: Sheet) -> list[Edit]:
    editor = TableEditor.of(inputs, schema.name)
    grid = editor.grid
    above = editor.header_row - 1
    has_help = all(grid.cell(above, column).value for column in editor.columns.values())
    helps = []
    for field in (field for field in schema.columns if field.name not in editor.columns):
        column = editor.column(field.name)
        if has_help and grid.cell(above, column).value is None:
            helps.append(SetCell(grid.name, above, column, field.help, style=HELP))
    return [*edits_of(editor), *helps]


def _new_sheet(name: str, schema: Sheet) -> list[Edit]:
    edits: list[Edit] = [SetCell(name, 1, 1, schema.name, style=TITLE), SetCell(name, 2, 1, schema.help, style=NOTE)]
    for column, field in enumerate(schema.columns, 1):
        edits.append(SetCell(name, HEADER_ROW - 1, column, field.help, style=HELP))
        edits.append(SetCell(name, HEADER_ROW, column, field.name, style=HEADER, width=field.width))
    return edits
