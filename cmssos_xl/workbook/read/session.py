"""What the readers of all sheets share: the cells, the settings, the calendar and the findings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cached_property

from ...agreement.record import read_ledger, read_paper
from ...findings import Findings
from ...model.calendar import WorkCalendar, working_week
from ...model.papers import Ledger, Paper
from ...model.parts import BY_ORDER
from ...model.settings import Settings
from ...text import key
from ...xlsx.grid import Cell
from .. import clock
from ..cells.dates import date_order
from ..cells.hidden_sheets import RECORD
from ..cells.records import Record, read_records
from ..cells.sheets import Inputs
from ..cells.table import Row
from ..cells.times import Context
from ..cells.values import as_name
from .calendars import Calendars
from .names import Names, without_duplicates
from .settings import ReadSettings, read_settings

CALENDAR_SETTINGS = ("Plan start", "Working days", "Working hours")
SPOILT = "A part of the record was changed, and is not read. The next Agree writes it again."


@dataclass
class Session:
    """One reading of a workbook."""

    inputs: Inputs
    findings: Findings
    read: ReadSettings
    context: Context
    calendars: Calendars
    grades: tuple[tuple[str, float], ...] = ()

    @classmethod
    def begin(cls, inputs: Inputs, changes: Sequence[Row], findings: Findings) -> "Session":
        """Read what all other sheets depend on: Settings, Holidays and Grades."""
        cells = [value for grid in inputs.grids.values() for row in grid.rows.values() for value in row.values()]
        context = Context(date_order=date_order(cells))
        read = read_settings(inputs, changes, context, findings)
        if not inputs.tables["Settings"].readable:
            read.bad = {"Transport", "Plan start"}
        settings = read.settings
        week = working_week(settings.working_days, settings.working_hours)
        calendar = WorkCalendar(settings.plan_start, week) if settings.plan_start else None
        order = context.date_order or (date_order(cells, calendar.start.year) if calendar else None)
        context = Context(calendar, not read.bad.isdisjoint(CALENDAR_SETTINGS), {}, week, order)
        context = context._replace(working_days=frozenset(day for day, shifts in enumerate(week) if shifts))
        calendars = Calendars.read(inputs, read, context, findings)
        session = cls(inputs, findings, read, context._replace(calendar=calendars.calendar), calendars)
        grades, _ = session.definitions("Grades", "Grade", "a grade")
        session.grades = tuple(sorted(((r["Grade"], r.get("Min quality", 0.0)) for r in grades), key=lambda g: -g[1]))
        session.context = session.context._replace(grades={key(r["Grade"]): r["Min quality"] for r in grades})
        return session

    @property
    def settings(self) -> Settings:
        return self.read.settings

    @property
    def typed_today(self) -> float | datetime:
        """Today as a day number or a moment. Where it follows the clock, that is the clock's date."""
        typed = self.settings.today or 0.0
        return datetime.combine(clock.today(), time.min) if typed == "today" else typed

    @property
    def working_day(self) -> float:
        """The working days from the Plan start to Today."""
        today, calendar = self.typed_today, self.context.calendar
        if isinstance(today, datetime):
            today = calendar.network.worked_by(calendar.to_days(today)) if calendar else 0.0
        return max(0.0, today)

    @cached_property
    def papers(self) -> list[Paper]:
        """What the record holds. A paper that has been spoilt is as good as not on record."""
        found = []
        for text in self.inputs.record.texts:
            try:
                found.append(read_paper(text, self.context.calendar))
            except (ValueError, TypeError, KeyError, AttributeError):
                self.findings.warn(Cell(RECORD), SPOILT)
        untold = self.inputs.migration.untold
        return [
            replace(paper, is_untold=True) if paper.order in untold and not paper.has_reports else paper
            for paper in found
        ]

    @cached_property
    def families(self) -> Names:
        """Each family in the spelling that was met first."""
        return Names.of([BY_ORDER])

    @cached_property
    def ledger(self) -> Ledger:
        try:
            return read_ledger(self.inputs.record.ledger, self.context.calendar)
        except (ValueError, TypeError, KeyError, AttributeError):
            self.findings.warn(Cell(RECORD), SPOILT)
            return Ledger()

    @cached_property
    def agreed_orders(self) -> Names:
        """The orders that are on record or in Bookings, whether or not Orders still has them."""
        booked = (row["Order"].value for row in self.inputs.tables["Bookings"].rows)
        return Names.of([*(paper.order for paper in self.papers), *map(as_name, filter(None, booked))])

    def setting_cell(self, name: str) -> Cell:
        return self.read.cell(name)

    def records(self, sheet: str, *, may_be_blank: str = "") -> list[Record]:
        return read_records(self.inputs.tables[sheet], self.context, self.findings, may_be_blank=may_be_blank)

    def is_too_long(self, sheet: str, most: int) -> bool:
        """Say whether a sheet has more rows than can be read, and report it if so."""
        table = self.inputs.tables[sheet]
        if len(table.rows) > most:
            cell = table.rows[most][table.schema.columns[0].name]
            self.findings.error(cell, f"At most {most:,} rows of {sheet} can be read.")
        return len(table.rows) > most

    def definitions(self, sheet: str, column: str, home: str) -> tuple[list[Record], Names]:
        """Return the rows of a sheet that defines one name a row, and those names."""
        records = self.records(sheet)
        names = Names.defined_by(records, column, home, self.findings, self.inputs.tables[sheet].readable)
        return without_duplicates(records, (column,), self.findings), names
