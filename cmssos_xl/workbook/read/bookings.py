"""Reads Today, Bookings and Journeys into each order's history."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time

from ...model.findings import Finding
from ...model.history import Booking, History, Journey, Period, RunName
from ...model.outline import outline
from ...model.past import Doubt, run_label, with_past
from ...model.problem import Order, Problem
from ...model.settings import TOLERANCE
from ...model.shape import runs_by_step
from .. import size_limits
from ..cells.grid import Cell
from ..cells.records import Record, read_records
from ..cells.times import BadValue, Dated, FollowOnError, working_days
from .names import without_duplicates
from .network import Network
from .orders import Orders
from .session import Session
from .structure import StructureReader

REPORTS = ("Started", "Finished")
END_OF_DAY = 1e-5
"""Days. A start this near to the end of a date is on the next one."""


@dataclass
class BookingsReader:
    """Reads the rows first, and what follows from them once the rest of the workbook is sound."""

    session: Session
    network: Network
    structure: StructureReader
    orders: Orders

    def with_history(self, problem: Problem) -> Problem:
        """With Today, and with the facts if there are no errors."""
        findings, records = self.session.findings, self._records()
        today, done_until = self._today(records)
        bookings: dict[str, dict[RunName, Booking]] = defaultdict(dict)
        for record in records:
            if self._reports_are_sound(record, today, done_until):
                bookings[record["Order"]][record["Step"], record["Run"]] = self._booking(record, problem.minute)
        journeys = self._journeys()
        orders = (replace(o, history=History(bookings[o.name], journeys[o.name])) for o in problem.orders)
        problem = replace(problem, orders=tuple(orders), today=today)
        if findings.errors:
            return problem
        by_row = {record.row: record for record in records}

        def report(doubt: Doubt) -> None:
            cell = by_row[doubt.row].at(doubt.column)
            findings.add(Finding(doubt.severity, cell.sheet, cell.address, doubt.message))

        problem = with_past(problem, done_until, report)
        for order in problem.orders:
            for doubt in _doubts_about_unstarted_runs(problem, order):
                report(doubt)
        return problem

    def _records(self) -> list[Record]:
        records, findings = self._of_known_orders("Bookings", warn=True), self.session.findings
        if len(records) > size_limits.BOOKINGS:
            findings.error(records[-1].at("Order"), f"At most {size_limits.BOOKINGS:,} runs can be booked.")
            return []
        counts = {name: runs_by_step(product.top) for name, product in self.structure.products.items()}
        for record in records:
            product = self.orders.orders[record["Order"]].product.name
            self.structure.readers[product].resolve_step(record, "Step")
            self.network.service_names.resolve(record, "Service")
            record.values["Run"] = record.get("Run", 1)
            if not record.bad and record["Run"] > (last := counts[product][record["Step"]]):
                findings.error(
                    record.at("Run"), f"{record['Step']} has no run {record['Run']}: its last is run {last}."
                )
                record.bad.add("Run")
        return [record for record in without_duplicates(records, ("Order", "Run", "Step"), findings) if not record.bad]

    def _of_known_orders(self, sheet: str, *, warn: bool) -> list[Record]:
        """Rows of an order that is gone are not even read, so that nothing in them can stop a solve."""
        table, names, skipped = (
            self.session.inputs.tables[sheet],
            self.orders.names,
            dict[str, tuple[Cell, str | None]](),
        )
        rows = []
        for row in table.rows:
            name = names.find(row["Order"].value)
            if row["Order"].value is None or (name and not self.orders.is_enquiry(name)):
                rows.append(row)
            else:
                skipped.setdefault(name or str(row["Order"].value), (row["Order"], name))
        for typed, (cell, name) in skipped.items() if warn and names.complete else ():
            hint = "" if name else self.session.findings.suggest(typed, names)
            why = "is an enquiry" if name else "is not in Orders"
            self.session.findings.warn(cell, f"{typed} {why}, so its bookings are skipped.{hint}")
        records = read_records(replace(table, rows=rows), self.session.context, self.session.findings)
        for record in records:
            names.resolve(record, "Order")
        return [record for record in records if record["Order"] in self.orders.orders]

    def _today(self, records: list[Record]) -> tuple[float, float]:
        """Today in working days, and the time up to which a report is a fact."""
        session, typed = self.session, self.session.settings.today
        moment = datetime.combine(date.today(), time.min) if typed == "today" else typed
        if not isinstance(moment, datetime):
            # After an error in Today, no report is to be blamed for lying beyond it.
            day = math.inf if "Today" in session.read.bad else max(0.0, float(moment))
            return day, day
        try:
            today, day_end = (working_days(moment, session.context, ending=ending) for ending in (False, True))
        except BadValue as error:
            session.findings.error(session.setting_cell("Today"), str(error))
            return math.inf, math.inf
        except FollowOnError:
            return math.inf, math.inf
        reports = (record[column] for record in records for column in REPORTS if not today.has_clock_time)
        that_day = [
            r for r in reports if isinstance(r, Dated) and r.has_clock_time and r.moment.date() == moment.date()
        ]
        return float(max(0.0, today, *that_day)), float(max(0.0, day_end))

    def _reports_are_sound(self, record: Record, today: float, done_until: float) -> bool:
        started, finished = record["Started"], record["Finished"]
        if started is not None and started > today + TOLERANCE:
            column, message = "Started", "Started is after Today. Correct it, or move Today on in Settings."
        elif finished == math.inf:
            column, message = "Finished", "Type the date on which the firm expects to finish, or clear it."
        elif finished is not None and started is None and finished > done_until + TOLERANCE:
            column, message = "Finished", "A Finished after Today is a forecast, and needs a Started. Type one."
        else:
            return True
        self.session.findings.error(record.at(column), message)
        return False

    def _booking(self, record: Record, minute: float) -> Booking:
        start, calendar = record["Start"], self.session.context.calendar
        window: Period | None = None if start is None else (float(start), start + minute)
        if calendar and isinstance(start, Dated) and not start.has_clock_time:
            window = float(start), max(float(start), calendar.to_days(start.moment, ending=True) - END_OF_DAY)
        started, finished = (None if record[column] is None else float(record[column]) for column in REPORTS)
        return Booking(record["Service"], window, started, finished, record["Cost"], record["Days"], record.row)

    def _journeys(self) -> dict[str, dict]:
        """By order and shipment. One that names a step or place that is gone is as good as not on record."""
        found: dict[str, dict] = defaultdict(dict)
        for record in (record for record in self._of_known_orders("Journeys", warn=False) if not record.bad):
            steps = self.structure.readers[self.orders.orders[record["Order"]].product.name].step_names
            ends = [(record[f"{side} step"], record.get(f"{side} run", 1)) for side in ("From", "To")]
            name = tuple((steps.find(step), run) if step else None for step, run in ends)
            typed = (record[column] for column in ("From", "To", "First hub", "Second hub"))
            places = [self.network.place_names.find(place) or "" for place in typed if place]
            if all(places):
                via, depart = tuple(dict.fromkeys(places[2:])), float(record.get("Depart", -math.inf))
                journeys = found[record["Order"]]
                journeys[name] = (*journeys.get(name, ()), Journey(places[0], places[1], via, depart))
        return found


def _doubts_about_unstarted_runs(problem: Problem, order: Order) -> Iterator[Doubt]:
    for run, booking in order.history.bookings.items():
        if run in order.history.facts:
            continue
        label, service = run_label(order, run), booking.service
        if not problem.offer(order, run[0], service):
            yield Doubt("warning", booking.row, "Service", f"{service} has no offer for {label} now, so it is moved.")
        elif rule := next((rule for rule in problem.rules_for(order, run[0]) if rule.bars(service)), None):
            message = f"Row {rule.row} of Rules does not let {service} do {label}, so it is moved."
            yield Doubt("warning", booking.row, "Service", message)
        if booking.start and booking.start[1] < problem.today - TOLERANCE:
            advice = "If it went as booked, use Catch up; or type its Started."
            branches = outline(order.product.top, order.history.outcomes).runs.get(run, ())
            if choice := next((branch[:2] for branch in branches if branch.probability not in (None, 1.0)), None):
                advice = f"Which alternative happened in {run_label(order, choice)}? Type a Started for it."
            message = f"{label} was to start before Today, and is not reported, so it counts as not started. {advice}"
            yield Doubt("warning", booking.row, "Started", message)
