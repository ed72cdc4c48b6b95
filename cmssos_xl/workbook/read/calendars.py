"""Reads Holidays, and works out when the network and each service are open."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from ... import size_limits
from ...findings import Findings, quoted
from ...model.calendar import ALL_HOURS, RoundTheClock, Shifts, Week, WorkCalendar, has_nights, hours_a_day
from ...model.hours import ALWAYS, INSTANT, Hours
from ...text import key
from ...xlsx.grid import Cell
from .. import clock
from ..cells.hours import Departures
from ..cells.records import Record, read_records
from ..cells.sheets import Inputs
from ..cells.times import Context
from ..public_holidays import public_holidays
from .settings import ReadSettings

EVERYONE = {"all", "everyone", "everybody", "all smes", "all firms", "network", "public", "*", "-"}
YEARS_AHEAD = 4
"""For which public holidays are looked up."""
SpecialDays = dict[date, Shifts]
"""A closed day has no shifts."""


class Holiday(NamedTuple):
    """A row of Holidays."""

    record: Record
    first: datetime
    last: datetime
    is_overtime: bool = False
    """A scenario's Overtime is worked besides the day's shifts, and not instead of them."""

    def days(self) -> Iterator[tuple[date, Shifts]]:
        """Yield each date with its shifts. Hours that name days leave the other days as they are."""
        week = self.record["Hours"]
        for day in (self.first.date() + timedelta(days=offset) for offset in range((self.last - self.first).days + 1)):
            if week is None or week[day.weekday()]:
                yield day, week[day.weekday()] if week else ()


@dataclass
class Calendars:
    """The network's calendar, and the hours of those who keep their own."""

    findings: Findings
    calendar: WorkCalendar | None = None
    of_firms: list[Holiday] = field(default_factory=list)
    _known: dict[tuple, Hours] = field(default_factory=dict)

    @classmethod
    def read(cls, inputs: Inputs, read: ReadSettings, context: Context, findings: Findings) -> "Calendars":
        """Read the holidays. The context has the network's usual week, and no holidays yet."""
        holidays = list(_holidays(inputs, context._replace(working_days=frozenset(range(7))), findings))
        of_firms = [row for row in holidays if row.record["SME"] and key(row.record["SME"]) not in EVERYONE]
        own_hours = [row["Hours"] for sheet in ("SMEs", "Services", "Holidays") for row in inputs.tables[sheet].rows]
        own_hours = [cell for cell in own_hours if cell.value is not None]
        leaves = [row["Leaves"] for row in inputs.tables["Carriers"].rows if read.settings.transport != "none"]
        leaves = [cell for cell in leaves if cell.value is not None]
        if context.calendar is None:
            if "Plan start" not in read.bad:
                _report_no_start(read, holidays, [*own_hours[:1], *leaves[:1]], findings)
            return cls(findings, None, of_firms)
        start, week = context.calendar.start, context.week
        if own_hours and hours_a_day(week) == 24:
            message = "The network's working day is still 24 hours long, so a job of one day takes 24 of these hours."
            findings.warn(own_hours[0], f"{message} Set Working hours in Settings, such as 08:00-16:00.")
        is_round_the_clock = bool(own_hours or leaves or of_firms or has_nights(week))
        for row in (row for row in holidays if is_round_the_clock):
            if max(abs(day.year - start.year) for day in (row.first, row.last)) > size_limits.CALENDAR_YEARS:
                findings.error(
                    row.record.at("Date"),
                    f"This is over {size_limits.CALENDAR_YEARS} years from the Plan start. Check its year.",
                )
                holidays, of_firms = [], []
        rows_of_firms = {row.record for row in of_firms}
        special = _special_days([row for row in holidays if row.record not in rows_of_firms], week, {})
        special |= dict.fromkeys(_public_holidays(read, start, findings), ())
        if is_round_the_clock:
            return cls(findings, RoundTheClock(start, ALL_HOURS, (), week, special), of_firms)
        return cls(findings, WorkCalendar(start, week, tuple(sorted(special))), of_firms)

    def of_service(self, service_week: Week | None, sme: str, cell: Cell) -> Hours:
        """Return when a service is open.

        `service_week` is its Hours or its firm's. Its firm's holidays override the network's.
        """
        calendar = self.calendar
        if not isinstance(calendar, RoundTheClock):
            return ALWAYS
        of_firm = [row for row in self.of_firms if row.record["SME"] == sme]
        if service_week is None and not of_firm:
            return calendar.network
        week = service_week or calendar.usual_week
        special = {day: shifts for day, shifts in calendar.special_days.items() if service_week is None or not shifts}
        return self._hours(week, _special_days(of_firm, week, special), cell)

    def of_carrier(self, departures: Departures | None, cell: Cell) -> Hours:
        """Return a carrier's departures, each open for an instant. There is none on a date that is closed for all."""
        calendar = self.calendar
        if departures is None or not isinstance(calendar, RoundTheClock):
            return ALWAYS
        usual = next(shifts for shifts in calendar.usual_week if shifts)
        week = []
        for hours, shifts in zip(departures, calendar.usual_week, strict=True):
            times = {(shifts or usual)[0][0] if hour is None else hour for hour in hours}
            week.append(tuple((hour, hour + INSTANT * calendar.day_hours) for hour in sorted(times)))
        return self._hours(tuple(week), {day: () for day, shifts in calendar.special_days.items() if not shifts}, cell)

    def _hours(self, week: Week, special: SpecialDays, cell: Cell) -> Hours:
        assert isinstance(self.calendar, RoundTheClock)
        if (week, special) == (self.calendar.usual_week, self.calendar.special_days):
            return self.calendar.network
        identity = week, frozenset(special.items())
        if identity not in self._known and len(self._known) == size_limits.WEEKS:
            self.findings.error(
                cell, f"At most {size_limits.WEEKS} different weeks can be planned with. Let some share one."
            )
            return self.calendar.network
        if identity not in self._known:
            self._known[identity] = self.calendar.hours_of(week, special)
        return self._known[identity]


def _special_days(rows: list[Holiday], week: Week, inherited: SpecialDays) -> SpecialDays:
    """Return one party's shifts by date. A row that closes a date wins, Hours add up, and both override `inherited`."""
    found = defaultdict(list)
    for row in (row for row in rows if not row.is_overtime):
        for day, shifts in row.days():
            found[day].append(shifts)
    special = inherited | {day: sum(shifts, ()) if all(shifts) else () for day, shifts in found.items()}
    for day, shifts in (pair for row in rows if row.is_overtime for pair in row.days()):
        special[day] = special.get(day, week[day.weekday()]) + shifts
    return special


def _holidays(inputs: Inputs, context: Context, findings: Findings) -> Iterator[Holiday]:
    firms = {key(row["SME"].value) for row in inputs.tables["SMEs"].rows}
    for record in read_records(inputs.tables["Holidays"], context, findings):
        if record.bad:
            continue
        grid = inputs.grids.get("Holidays")
        is_typed = grid is not None and record.at("Date").sheet == grid.name
        cells = grid.rows.get(record.row, {}) if grid and is_typed else {}
        for column in (column for column, value in cells.items() if not record["SME"] and key(value) in firms):
            advice = "If only this one closes, name it in a column called SME. Otherwise clear this cell."
            findings.error(record.at("Date")._replace(column=column), f"This would close all firms. {advice}")
        ends = record["Date"][0], record.get("End date", record["Date"][1])
        first, last = (datetime.combine(day, time.min) for day in ends)
        if any(time.min < day.time() < time(23, 59) for day in (*record["Date"], *ends)):
            advice = "Type the date alone. For a short day, give the Hours that are still worked."
            findings.error(record.at("Date"), f"A holiday takes whole days, but this has a clock time. {advice}")
        length = (last - first).days + 1
        cell = record.at("Date" if record.is_blank("End date") else "End date")
        if length < 1:
            findings.error(cell, "This holiday ends before it starts. Swap its dates.")
        elif length > size_limits.HOLIDAY_DAYS:
            findings.error(cell, f"This holiday lasts {length:,} days. Check its year.")
        elif any(Holiday(record, first, last).days()):
            yield Holiday(record, first, last, is_overtime=record["Hours"] is not None and not is_typed)
        else:
            findings.error(
                record.at("Hours"), "These Hours name other days than this row's dates. Type only the hours."
            )


def _public_holidays(read: ReadSettings, start: datetime, findings: Findings) -> set[date]:
    typed, today = read.settings.public_holidays, read.settings.today
    if not typed:
        return set()
    if isinstance(today, datetime):
        year = today.year
    elif today == "today":
        year = clock.today().year
    else:
        year = start.year
    days = public_holidays(
        typed, range(start.year, min(max(start.year, year), start.year + size_limits.CALENDAR_YEARS) + YEARS_AHEAD)
    )
    if days is None:
        message = f"No public holidays are known for {quoted(typed)}. Type a country and perhaps a region"
        findings.error(read.cell("Public holidays"), f"{message}, such as Italy, DE-BY or England.")
    return days or set()


def _report_no_start(read: ReadSettings, holidays: list[Holiday], needy: list[Cell], findings: Findings) -> None:
    for cell in needy:
        findings.error(cell, "Days of the week and clock times need a Plan start. Give one in Settings.")
    idle = [row.record.at("Date") for row in holidays[:1]]
    for cell in idle + [read.cell("Public holidays")] * bool(read.settings.public_holidays):
        findings.warn(cell, "Holidays have no effect without a Plan start. Give one in Settings.")
