"""Reads the Scenarios and Sweeps sheets, and sweeps given as flags, into cases."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..workbook import size_limits
from ..workbook.cells.grid import Cell, key
from ..workbook.cells.records import Record, read_cell, read_records
from ..workbook.cells.values import BadValue, Context, ValueReader
from ..workbook.findings import Findings, quoted
from ..workbook.read.problem import Reading
from ..workbook.schema import SHEETS
from .changes import Case, CaseMaker, Change
from .value_lists import read_values


class Sweep(NamedTuple):
    name: str
    points: list[Case]


def read_scenarios(base: Reading, findings: Findings) -> list[Case]:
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


def read_sweeps(base: Reading, findings: Findings) -> list[Sweep]:
    sweeps = []
    for name, records in _grouped(base, "Sweeps", "Sweep", findings).items():
        for record in (record for record in records if record.is_blank("Change")):
            findings.error(record.at("Change"), "Change is blank. Say what this row varies.")
        if not any(record.bad or record.is_blank("Change") for record in records):
            rows = [Change(record["Change"], record.cells["For"], record.cells["Values"]) for record in records]
            sweeps.append(_sweep(name, rows, base, findings))
    return sweeps


def sweep_from_flags(varied: Sequence[tuple[str, object]], base: Reading, findings: Findings) -> list[Sweep]:
    """Each is a subject such as "Budget for OMP", and its values."""
    rows, reader = [], ValueReader(SHEETS["Sweeps"].column("Change"), (), Context())
    for subject, values in varied:
        what, _, target = subject.partition(" for ")
        if found := read_cell(reader, Cell(None, value=what), findings):
            rows.append(Change(found, Cell(None, value=target.strip() or None), Cell(None, value=values)))
    name = " and ".join(row.subject for row in rows)
    return [_sweep(name, rows, base, findings)] if len(rows) == len(varied) else []


def _grouped(base: Reading, sheet: str, column: str, findings: Findings) -> dict[str, list[Record]]:
    groups, spellings = defaultdict(list), dict[str, str]()
    table = base.inputs.tables.get(sheet)
    records = read_records(table, Context(), findings) if table else []
    if len(records) > size_limits.STUDY_CASES:
        findings.error(records[-1].at(column), f"At most {size_limits.STUDY_CASES:,} rows can be studied at once.")
        return {}
    for record in (record for record in records if record[column]):
        groups[spellings.setdefault(key(record[column]), record[column])].append(record)
    return groups


def _sweep(name: str, rows: list[Change], base: Reading, findings: Findings) -> Sweep:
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
