"""What the readers of all sheets share: the cells, the settings, the calendar and the findings."""

from collections.abc import Sequence
from datetime import datetime, time

from ...model.calendar import WorkCalendar
from ..cells.grid import key
from ..cells.records import Record, read_records
from ..cells.sheets import Inputs
from ..cells.table import Row
from ..cells.values import Context
from ..findings import Findings
from .names import Names, without_duplicates
from .settings import SettingsReader

CALENDAR_SETTINGS = ("Plan start", "Working days", "Working hours")


class Session:
    def __init__(self, inputs: Inputs, changes: Sequence[Row], findings: Findings) -> None:
        self.inputs, self.findings, self.context = inputs, findings, Context()
        reader = SettingsReader(inputs.tables["Settings"], changes, findings)
        self.settings, self.setting_cell = reader.settings, reader.cell
        self.bad_settings = reader.bad if inputs.tables["Settings"].readable else {"Transport", "Plan start"}
        grades, _ = self.definitions("Grades", "Grade", "a grade")
        self.grades = tuple(sorted(((r["Grade"], r.get("Min quality", 0.0)) for r in grades), key=lambda g: -g[1]))
        broken = not self.bad_settings.isdisjoint(CALENDAR_SETTINGS)
        self.context = Context(self._calendar(), broken, {key(r["Grade"]): r["Min quality"] for r in grades})

    def records(self, sheet: str, *, may_be_blank: str = "") -> list[Record]:
        return read_records(self.inputs.tables[sheet], self.context, self.findings, may_be_blank=may_be_blank)

    def definitions(self, sheet: str, column: str, home: str) -> tuple[list[Record], Names]:
        """The rows of a sheet that defines one name a row, and those names."""
        records = self.records(sheet)
        names = Names.defined_by(records, column, home, self.findings, self.inputs.tables[sheet].readable)
        return without_duplicates(records, (column,), self.findings), names

    def dates_reversed(self, record: Record, first: str, last: str) -> bool:
        """Two dates can be the wrong way round and still map to one working time."""
        start, end = record.cells[first].value, record.cells[last].value
        if not (isinstance(start, datetime) and isinstance(end, datetime)):
            return False
        return end.date() < start.date() if end.time() == time.min else end < start

    def _calendar(self) -> WorkCalendar | None:
        settings, holidays = self.settings, self.records("Holidays")
        if settings.plan_start:
            days_off = tuple(sorted({record["Date"].date() for record in holidays if record["Date"]}))
            return WorkCalendar(settings.plan_start, settings.working_days, settings.working_hours, days_off)
        unused = [("Holidays have", record.at("Date")) for record in holidays[:1]]
        if len(settings.working_days) < 7:
            unused.append(("Working days have", self.setting_cell("Working days")))
        if settings.working_hours != (0.0, 24.0):
            unused.append(("Working hours have", self.setting_cell("Working hours")))
        for what, cell in unused if "Plan start" not in self.bad_settings else ():
            self.findings.warn(cell, f"{what} no effect without a Plan start. Give one in Settings.")
        return None
