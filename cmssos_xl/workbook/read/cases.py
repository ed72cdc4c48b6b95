"""Reads the Scenarios and Sweeps sheets, and sweeps given as flags, into cases."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ... import size_limits
from ...findings import Findings, quoted
from ...results.studies import Case
from ...text import key
from ...xlsx.grid import Cell
from ..cells.records import Record, read_cell, read_records
from ..cells.times import BadValue, Context
from ..cells.values import ValueReader
from ..schema import SHEETS
from .changes import CaseMaker, Change
from .problem import BookReading
from .value_lists import read_values


class Sweep(NamedTuple):
    """One case for each value."""

    name: str
    points: list[Case]


def read_scenarios(base: BookReading, findings: Findings) -> list[Case]:
    """Read the cases on the Scenarios sheet."""
    scenarios = []
    for name, records in _grouped(base, "Scenarios", "Scenario", findings).items():
        changes = []
        for record in records:
            if record["Change"] and not record.bad:
                changes.append(Change(record["Change"], record.cells["For"], record.cells["Value"]))
            elif not record.bad and not (record.is_blank("For") and record.is_blank("Value")):
                findings.error(record.at("Change"), "Change is blank. Say what this row changes.")
        if base.problem:
            scenarios.append(CaseMaker(base, findings).make(name, changes))
    return scenarios


def read_sweeps(base: BookReading, findings: Findings) -> list[Sweep]:
    """Read the sweeps on the Sweeps sheet."""
    sweeps = []
    for name, records in _grouped(base, "Sweeps", "Sweep", findings).items():
        for record in (record for record in records if record.is_blank("Change")):
            findings.error(record.at("Change"), "Change is blank. Say what this row varies.")
        if not any(record.bad or record.is_blank("Change") for record in records):
            rows = [Change(record["Change"], record.cells["For"], record.cells["Values"]) for record in records]
            sweeps.append(_sweep(name, rows, base, findings))
    return sweeps


def sweep_from_flags(varied: Sequence[tuple[str, object]], base: BookReading, findings: Findings) -> list[Sweep]:
    """Return the sweeps of a command line. Each flag is a subject such as "Budget for OMP", and its values."""
    rows = []
    reader = ValueReader(SHEETS["Sweeps"].column("Change"), (), Context())
    for subject, values in varied:
        what, _, target = subject.partition(" for ")
        if found := read_cell(reader, Cell(None, value=what), findings):
            rows.append(Change(found, Cell(None, value=target.strip() or None), Cell(None, value=values)))
    name = " and ".join(row.subject for row in rows)
    return [_sweep(name, rows, base, findings)] if len(rows) == len(varied) else []


def _grouped(base: BookReading, sheet: str, column: str, findings: Findings) -> dict[str, list[Record]]:
    groups = defaultdict(list)
    spellings = dict[str, str]()
    table = base.inputs.tables.get(sheet)
    records = read_records(table, Context(), findings) if table else []
    if len(records) > size_limits.STUDY_CASES:
        findings.error(records[-1].at(column), f"At most {size_limits.STUDY_CASES:,} rows can be studied at once.")
        return {}
    for record in (record for record in records if record[column]):
        groups[spellings.setdefault(key(record[column]), record[column])].append(record)
    return groups


def _sweep(name: str, rows: list[Change], base: BookReading, findings: Findings) -> Sweep:
    columns: list[list[Change]] = []
    for row in rows:
        try:
            values = read_values(row.value.value, row.what)
            if columns and len(values) != len(columns[0]):
                counts = f"{len(values)} values here and {len(columns[0])} for {columns[0][0].what}"
                raise BadValue(f"{quoted(name)} has {counts}. What varies together needs as many values each.")
            columns.append([row._replace(value=row.value._replace(value=value)) for value in values])
        except BadValue as error:
            findings.error(row.value, str(error))
    if len(columns) < len(rows) or not base.problem:
        return Sweep(name, [])
    return Sweep(name, [CaseMaker(base, findings).make(name, changes) for changes in zip(*columns, strict=True)])
