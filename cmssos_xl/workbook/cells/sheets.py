"""Finds the declared sheets in a workbook."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...findings import Findings, Refusal, listed, nearest, quoted
from ...model.settings import FORMAT
from ...results.studies import STUDY_SHEETS
from ...text import heading_key
from ...xlsx.grid import Cell, Grid, Source, find_sheet
from ...xlsx.saved_book import SavedBook
from ..schema import ARCHIVES, SHEETS, TURN_ON
from .header import find_header
from .numbers import read_number
from .record import StoredRecord, find_record
from .table import Row, Table, find_table


@dataclass
class Inputs:
    """The planner's cells, not yet read as values."""

    tables: dict[str, Table] = field(default_factory=dict)
    """One for every declared sheet; an absent sheet gives an empty table."""
    matrix: Grid | None = None
    """The Distances sheet, unless it is a list."""
    grids: dict[str, Grid] = field(default_factory=dict)
    version: int = 1
    """The workbook format that the tables were found in."""
    archived: list[object] | None = None
    """The names of the delivered orders. None where nothing was ever archived."""
    record: StoredRecord = field(default_factory=StoredRecord)

    @property
    def has_had_orders(self) -> bool:
        """Whether an empty order book is one whose orders are all delivered or cancelled, and not a new one."""
        return self.archived is not None or bool(self.tables["Bookings"].rows or self.record.texts)


def find_inputs(
    source: Source, findings: Findings, studies: tuple[str, ...] = (), changes: Sequence[Row] = ()
) -> Inputs:
    """Find the table of each input sheet.

    Of the study sheets, only `studies` are looked at. `changes` are settings, which may give the format.
    """
    inputs = Inputs()
    missing = []
    known = set(map(heading_key, SHEETS))
    spare = [name for name in source.sheet_names if heading_key(name) not in known]
    for declared in SHEETS.values():
        schema = declared.in_format(inputs.version)
        names = [name for name in source.sheet_names if heading_key(name) == heading_key(schema.name)]
        inputs.tables[schema.name] = Table(schema, schema.name, readable=not schema.required)
        if schema.name in STUDY_SHEETS and schema.name not in studies:
            continue
        if schema.since > inputs.version:
            _warn_if_filled(source, names, inputs.version, findings)
            continue
        near = None
        if not names:
            near = _near_sheet(schema.name, spare)
        if names[1:]:
            findings.error(
                Cell(names[1]), f"{listed(map(quoted, names))} are both taken for {schema.name}. Rename one."
            )
        if names:
            _add(inputs, source, schema.name, names[0], findings)
            if schema.name == "Settings":
                inputs.version = _version([*inputs.tables["Settings"].rows, *changes])
        elif schema.name == "Settings" and getattr(source, "needs_no_settings", False) and not near:
            inputs.tables["Settings"].readable = True
            inputs.version = _version(
                [{"Setting": Cell(None, value="Format"), "Value": Cell(None, value=FORMAT)}, *changes]
            )
        elif schema.required:
            missing.append((schema.name, near))
        elif near and not (schema.since > 2 and source.is_output(near)):
            findings.warn(Cell(near), f"The sheet {quoted(near)} is not read. Did you mean {quoted(schema.name)}?")
    _report_missing(missing, findings)
    with contextlib.suppress(Refusal):
        inputs.record = find_record(source)
    if inputs.version > 1 and (archive := find_sheet(source, ARCHIVES["Orders"])):
        with contextlib.suppress(Refusal):
            inputs.archived = _archived_names(source, archive)
    return inputs


def _archived_names(source: Source, name: str) -> list[object]:
    """A long archive is read in that one column alone."""
    if isinstance(source, SavedBook):
        grid = source.ends(name)
    else:
        grid = source.grid(name)
    titles = ((column, title) for cells in grid.rows.values() for column, title in cells.items())
    column = next((column for column, title in titles if heading_key(title) == "order"), 0)
    if isinstance(source, SavedBook) and column:
        values = source.column(name, column)
    else:
        values = [cells[column] for cells in grid.rows.values() if column in cells]
    return [value for value in values if heading_key(value) != "order"]


def _version(settings: list[Row]) -> int:
    """What is wrong with the setting is reported when it is read."""
    typed = [row["Value"].value for row in settings if heading_key(row["Setting"].value) == "format"]
    reading = None
    if typed:
        reading = read_number(str(typed[-1])[:20])
    if not reading:
        return 1
    return int(max(1, min(FORMAT, max(reading.by_mark.values()))))


def _warn_if_filled(source: Source, names: list[str], version: int, findings: Findings) -> None:
    for name in names:
        with contextlib.suppress(Refusal):
            grid = source.grid(name)
            schema = next(schema for schema in SHEETS.values() if heading_key(schema.name) == heading_key(name))
            header = find_header(grid, schema, schema.columns)
            if grid.rows and max(grid.rows) > header.row:
                message = f"This sheet is not read in a workbook of format {version}. {TURN_ON.format(schema.since)}"
                findings.warn(Cell(name, header.row, min(grid.rows[header.row])), message)


def _near_sheet(wanted: str, names: list[str]) -> str | None:
    names = [name for name in names if not name.startswith("Plan")]
    with_the_word = (name for name in names if re.search(rf"\b{wanted.removesuffix('s')}s?\b", name, re.IGNORECASE))
    return nearest(wanted, names, 0.8) or next(with_the_word, None)


def _add(inputs: Inputs, source: Source, declared: str, name: str, findings: Findings) -> None:
    try:
        grid = inputs.grids[declared] = source.grid(name)
    except Refusal as refusal:
        findings.add(refusal.finding)
        inputs.tables[declared].readable = False
        return
    if declared == "Distances" and find_header(grid, SHEETS[declared], SHEETS[declared].columns).named < 2:
        inputs.matrix = grid
    else:
        inputs.tables[declared] = find_table(grid, inputs.tables[declared].schema, findings, inputs.version)


def _report_missing(missing: list[tuple[str, str | None]], findings: Findings) -> None:
    if len(missing) == sum(schema.in_format(1).required for schema in SHEETS.values()):
        names = listed(name for name, _ in missing)
        advice = 'Start from workbook_template.xlsx, or make a workbook with "cmssos new".'
        findings.error(Cell(None), f"This is not a planning workbook: it lacks the sheets {names}. {advice}")
        return
    for name, near in missing:
        columns = listed(column.name for column in SHEETS[name].columns if column.required)
        if near:
            advice = f"Did you mean it by {quoted(near)}? Then rename that."
        else:
            advice = f"Add it, with the columns {columns}."
        findings.error(Cell(name), f"The sheet {quoted(name)} is missing. {advice}")
