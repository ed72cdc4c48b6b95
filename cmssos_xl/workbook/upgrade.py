"""Upgrades a workbook to the newest format, by adding to it. No cell of the planner's moves."""

from typing import NamedTuple

from ..findings import Findings, Refusal, listed, quoted
from ..model.settings import FORMAT
from ..text import heading_key
from ..xlsx.edits import Edit, SetCell
from ..xlsx.grid import Source
from ..xlsx.page import HEADER, NOTE, TITLE
from .cells.header import find_header
from .cells.headings import match_heading
from .cells.sheets import Inputs, find_inputs
from .cells.unread_columns import filled_columns, newer_columns
from .fields import Sheet
from .read.settings import FIELDS
from .rows.editor import TableEditor, edits_of
from .schema import SHEETS
from .settings_schema import SETTINGS

HEADER_ROW = 4
"""Of a sheet that is added, as in a new workbook."""
UNLISTED_IN_1 = ("Good enough", "Stop when idle", "Margin")


class Upgrade(NamedTuple):
    """The edits, and what to tell the planner."""

    edits: list[Edit]
    notes: list[str]


def sheets_in_the_way(source: Source, version: int) -> list[str]:
    """Return the planner's own sheets that have the name of a new one, but not its columns."""
    found = []
    for schema in (schema for schema in SHEETS.values() if schema.since > version):
        for name in (name for name in source.sheet_names if heading_key(name) == heading_key(schema.name)):
            grid = source.grid(name)
            named = {heading.field for heading in find_header(grid, schema, schema.columns).headings.values()}
            if grid.rows and not named >= {column for column in schema.columns if column.required}:
                found.append(name)
    return found


def upgrade(source: Source) -> Upgrade:
    """Return the edits that bring a workbook up to date, if it needs any.

    Raises Refusal where a table cannot be found.
    """
    findings = Findings()
    inputs = find_inputs(source, findings)
    if findings.errors:
        raise Refusal(f"Mend this first. {findings.all()[0]}")
    if inputs.version == FORMAT:
        return Upgrade([], [])
    if names := sheets_in_the_way(source, inputs.version):
        raise Refusal(
            f"Format {FORMAT} needs the name of your sheet {listed(map(quoted, names))}. Rename that, and try again."
        )
    edits, meanings = _settings(inputs)
    for schema in SHEETS.values():
        present = next((name for name in source.sheet_names if heading_key(name) == heading_key(schema.name)), None)
        if schema.since > inputs.version and present and source.grid(present).rows:
            meanings.append(f"the sheet {quoted(present)}")
        elif schema.since > inputs.version:
            edits += _new_sheet(present or schema.name, schema)
        elif schema.name in inputs.grids and any(column.since > inputs.version for column in schema.columns):
            more, planners_columns = _columns(inputs, schema)
            edits = edits + more
            meanings = meanings + planners_columns
    warning = (
        f"From now on the plan also reads {listed(meanings, most=20)}. Rename any that means something else to you."
    )
    return Upgrade(edits, [f"The workbook is now in format {FORMAT}.", *[warning] * bool(meanings)])


def _settings(inputs: Inputs) -> tuple[list[Edit], list[str]]:
    editor = TableEditor.of(inputs, "Settings")
    meanings = []
    notes = []
    rows = {heading.field: row for row in editor.table.rows if (heading := match_heading(row["Setting"].value, FIELDS))}
    titles = editor.grid.rows.get(editor.header_row, {})
    help_column = next((column for column, title in titles.items() if title == "What it does"), None)
    for setting in SETTINGS:
        row = rows.get(setting)
        value = FORMAT if setting.name == "Format" else None
        if row is None and (
            value or setting.since > inputs.version or (inputs.version == 1 and setting.name in UNLISTED_IN_1)
        ):
            number = editor.append({"Setting": setting.name, "Value": value})
            if help_column:
                notes.append(
                    SetCell(editor.table.name, number, help_column, setting.help, style=NOTE._replace(wrap=True))
                )
        elif row and value:
            editor.set(row, {"Value": value})
        elif row and setting.since > inputs.version and row["Value"].value is not None:
            meanings.append(f"the setting {quoted(setting.name)}")
    return edits_of(editor) + notes, meanings


def _columns(inputs: Inputs, schema: Sheet) -> tuple[list[Edit], list[str]]:
    editor = TableEditor.of(inputs, schema.name)
    grid = editor.grid
    row = editor.header_row
    titles = {column: title for column, title in grid.rows[row].items() if isinstance(title, str)}
    namesakes = newer_columns(titles, schema, inputs.version)
    filled = filled_columns(grid, row)
    helps = []
    has_help = grid.cell(row - 1, editor.columns[schema.columns[0].name]).value == schema.columns[0].help
    for field in (
        field for field in schema.columns if field.since > inputs.version and field not in namesakes.values()
    ):
        column = editor.column(field.name)
        if has_help and grid.cell(row - 1, column).value is None:
            helps.append(SetCell(grid.name, row - 1, column, field.help, style=NOTE._replace(size=9, wrap=True)))
    meanings = [
        f"your column {quoted(titles[c])} ({grid.name}!{grid.cell(row, c).address})" for c in namesakes if c in filled
    ]
    return edits_of(editor) + helps, meanings


def _new_sheet(name: str, schema: Sheet) -> list[Edit]:
    edits: list[Edit] = [SetCell(name, 1, 1, schema.name, style=TITLE), SetCell(name, 2, 1, schema.help, style=NOTE)]
    for column, field in enumerate(schema.columns, 1):
        edits.append(SetCell(name, HEADER_ROW - 1, column, field.help, style=NOTE._replace(size=9, wrap=True)))
        edits.append(SetCell(name, HEADER_ROW, column, field.name, style=HEADER, width=field.width))
    return edits
