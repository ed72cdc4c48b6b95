"""Finds the declared sheets in a workbook."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...findings import Findings, Refusal, listed, nearest, quoted
from ...results.studies import STUDY_SHEETS
from ...text import heading_key, key
from ...xlsx.grid import Cell, Grid, Source, find_sheet
from ...xlsx.saved_book import SavedBook
from ..fields import Sheet
from ..migration import Migration
from ..other_headers import OWN_PREFIX
from ..schema import ARCHIVES, SHEETS
from .header import find_header
from .hidden_sheets import StoredRecord, find_record
from .table import Row, Table, find_table
from .values import NumberName, as_name, bare_key

NAMED_BY_A_SCENARIO = (
    "Locations.Location", "Carriers.Carrier", "Materials.Material", "SMEs.SME", "Services.Service", "Orders.Order"
)  # fmt: skip


@dataclass
class Inputs:
    """The planner's cells, not yet read as values."""

    tables: dict[str, Table] = field(default_factory=dict)
    """One for every declared sheet; an absent sheet gives an empty table."""
    matrix: Grid | None = None
    """The Distances sheet, unless it is a list."""
    grids: dict[str, Grid] = field(default_factory=dict)
    migration: Migration = field(default_factory=Migration)
    is_too_new: bool = False
    """Whether a later release made it, so that nothing more was looked for."""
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
    """Find the table of each input sheet, as it is in today's format.

    Of the study sheets, only `studies` are looked at. `changes` are settings, which may give the format.
    """
    inputs = Inputs(
        {schema.name: Table(schema, schema.name, readable=not schema.required) for schema in SHEETS.values()}
    )
    missing = []
    known = set(map(heading_key, SHEETS))
    spare = [name for name in source.sheet_names if heading_key(name) not in known]
    for schema in (schema for schema in SHEETS.values() if schema.name not in STUDY_SHEETS or schema.name in studies):
        names = [name for name in source.sheet_names if heading_key(name) == heading_key(schema.name)]
        if names[1:]:
            findings.error(
                Cell(names[1]), f"{listed(map(quoted, names))} are both taken for {schema.name}. Rename one."
            )
        if names:
            _add(inputs, source, schema, names[0], findings)
        elif schema.name == "Settings" and getattr(source, "needs_no_settings", False):
            inputs.tables["Settings"].readable = True
        elif schema.required:
            missing.append((schema.name, near_sheet(schema.name, spare)))
        elif near := near_sheet(schema.name, spare):
            _report_unread_sheet(source, schema, near, findings)
        if schema.name == "Settings":
            try:
                inputs.migration = Migration.of([*inputs.tables["Settings"].rows, *changes])
            except Refusal as refusal:
                findings.add(refusal.finding)
                inputs.is_too_new = True
                return inputs
    _spell_numbers_as_defined(inputs.tables)
    inputs.migration.warn_of_own_names(findings)
    _report_missing(missing, findings)
    with contextlib.suppress(Refusal):
        inputs.record = find_record(source)
        inputs.migration.find_untold_orders(source)
    if archive := find_sheet(source, ARCHIVES["Orders"]):
        with contextlib.suppress(Refusal):
            inputs.archived = _archived_names(source, archive)
    return inputs


def _spell_numbers_as_defined(tables: dict[str, Table]) -> None:
    """A name that is a number is one name however its cells are formatted: as 7 here, and as 0007 there."""
    for table in tables.values():
        for column in (column for column in table.schema.columns if column.names_from or column.name == "For"):
            numbers = [row for row in table.rows if isinstance(row[column.name].value, NumberName | int | float)]
            # What a scenario is For can be a name of any kind.
            homes = [column.names_from] if column.names_from else NAMED_BY_A_SCENARIO
            places = (home.split(".") for home in homes if numbers)
            names = [row[title].value for sheet, title in places for row in tables[sheet].rows]
            defined = {bare_key(name): name for name in names} | {key(name): name for name in names}
            for row in numbers:
                cell = row[column.name]
                name = defined.get(key(cell.value), defined.get(bare_key(cell.value), cell.value))
                row[column.name] = cell._replace(value=name)


def _archived_names(source: Source, name: str) -> list[object]:
    """A long archive is read in that one column alone."""
    grid = source.ends(name) if isinstance(source, SavedBook) else source.grid(name)
    titles = ((column, title) for cells in grid.rows.values() for column, title in cells.items())
    column = next((column for column, title in titles if heading_key(title) == "order"), 0)
    if isinstance(source, SavedBook) and column:
        values = source.column(name, column)
    else:
        values = [cells[column] for cells in grid.rows.values() if column in cells]
    return [as_name(value) for value in values if heading_key(value) != "order"]


def _report_unread_sheet(source: Source, schema: Sheet, name: str, findings: Findings) -> None:
    """A sheet with nearly the name of one of ours, and with its columns too, is surely meant to count."""
    if name.startswith(OWN_PREFIX) or name in ARCHIVES.values() or source.is_output(name):
        return
    with contextlib.suppress(Refusal):
        grid = source.grid(name)
        header = find_header(grid, schema, schema.columns)
        named = {heading.field for heading in header.headings.values()}
        if header.named > 1 and named >= {c for c in schema.columns if c.required} and max(grid.rows) > header.row:
            advice = f"Call it {quoted(schema.name)} if it should count, and else {quoted(OWN_PREFIX + name)}."
            findings.error(grid.cell(header.row, min(header.headings)), f"This sheet is not read. {advice}")
            return
    findings.warn(Cell(name), f"The sheet {quoted(name)} is not read. Did you mean {quoted(schema.name)}?")


def near_sheet(wanted: str, names: list[str]) -> str | None:
    """Return the name that may be a slip for the wanted one."""
    names = [name for name in names if not name.startswith("Plan")]
    with_the_word = (name for name in names if re.search(rf"\b{wanted.removesuffix('s')}s?\b", name, re.IGNORECASE))
    return nearest(wanted, names, 0.8) or next(with_the_word, None)


def _add(inputs: Inputs, source: Source, schema: Sheet, name: str, findings: Findings) -> None:
    try:
        grid = source.grid(name)
    except Refusal as refusal:
        findings.add(refusal.finding)
        inputs.tables[schema.name].readable = False
        return
    if grid.rows and inputs.migration.sets_sheet_aside(schema, name, source.sheet_names):
        return
    grid = inputs.grids[schema.name] = inputs.migration.with_own_headers_renamed(schema, grid)
    if schema.name == "Distances" and find_header(grid, schema, schema.columns).named < 2:
        inputs.matrix = grid
    else:
        inputs.tables[schema.name] = find_table(grid, schema, findings)


def _report_missing(missing: list[tuple[str, str | None]], findings: Findings) -> None:
    if len(missing) == sum(schema.required for schema in SHEETS.values()):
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
