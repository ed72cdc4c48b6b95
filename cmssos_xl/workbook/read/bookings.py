"""Reads Today, Bookings, Journeys and the record into each order's history."""

import math
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, time

from ... import size_limits
from ...agreement import lots, matching
from ...agreement.doubts import doubts_about
from ...agreement.past import with_past
from ...findings import Finding, Findings
from ...model.calendar import Dated
from ...model.history import Booking, Doubt, History, Journey, Period, RunName, ShipmentName
from ...model.hours import ALWAYS
from ...model.orders import Order
from ...model.papers import Agreement, Paper
from ...model.problem import Problem
from ...model.settings import TOLERANCE
from ...model.shape import runs_by_step, without_steps
from ...text import key
from ...xlsx.grid import Cell
from ..cells.records import Record, read_records
from ..cells.times import BadValue, FollowOnError, working_days
from .distances import DistancesReader
from .names import Names, without_duplicates
from .network import NetworkSheets
from .orders import Orders
from .session import Session
from .structure import StructureReader

REPORTS = ("Started", "Finished")
END_OF_DAY = 1e-5
"""Days taken off the end of a booked date, so that a start at the next day's opening does not count as on it."""
Journeys = dict[str, dict[ShipmentName, tuple[Journey, ...]]]


@dataclass
class BookingsReader:
    """Reads the rows first, and what follows from them once the rest of the workbook is sound."""

    session: Session
    network: NetworkSheets
    structure: StructureReader
    orders: Orders
    about_the_past: list[Finding] = field(default_factory=list)
    """The warnings that are given only until Agree or Catch up has seen the reports."""
    _journey_costs: dict[tuple[str, ShipmentName], Cell] = field(default_factory=dict)

    def with_history(self, problem: Problem, distances: DistancesReader) -> Problem:
        """Return the problem with Today, and if there are no errors, with all that has been agreed and has happened."""
        findings = self.session.findings
        problem = replace(problem, orders=tuple(map(_from_its_after_step, problem.orders)))
        records, of_the_cancelled = self._records(problem)
        started = {(r["Order"], r["Step"]) for r in records if any(r[column] is not None for column in REPORTS)}
        problem = replace(
            problem,
            orders=tuple(_without_dropped_steps(order, started) for order in problem.orders),
            enquiries=tuple(_without_dropped_steps(order, ()) for order in problem.enquiries),
        )
        today, done_until = self._today()
        problem = replace(problem, today=today)
        bookings: dict[str, dict[RunName, Booking]] = defaultdict(dict)
        end_of_today = self._end_of_today(problem)
        for record in records:
            if self._reports_are_sound(record, today, end_of_today):
                bookings[record["Order"]][record["Step"], record["Run"]] = self._booking(record, problem)
        for order in (o for o in problem.orders if o.delivered is not None and o.delivered > done_until + TOLERANCE):
            message = "Delivered is after Today. Type it once the order has arrived, or move Today on in Settings."
            findings.error(self.orders.records[order.name].at("Delivered"), message)
        problem = self._with_agreement(problem, bookings, of_the_cancelled)
        if findings.errors:
            return problem
        distances.locate_what_is_booked(problem)
        by_row = {record.row: record for record in records}

        def report(doubt: Doubt) -> None:
            cell = (by_row[doubt.row] if doubt.row else self.orders.records[doubt.order]).at(doubt.column)
            finding = Finding(doubt.severity, cell.sheet, cell.address, doubt.message)
            findings.add(finding)
            if doubt.is_about_the_past:
                self.about_the_past.append(finding)

        problem = with_past(problem, done_until, report)
        problem = replace(problem, orders=tuple(matching.with_paper(problem, order) for order in problem.orders))
        problem = lots.with_agreed_terms(problem)
        for doubt in doubts_about(problem):
            report(doubt)
        self._warn_of_costs_that_cannot_hold(problem)
        return _without_emptied_orders(problem)

    def _warn_of_costs_that_cannot_hold(self, problem: Problem) -> None:
        for order in problem.orders:
            history = order.history
            for name, terms in history.paper.shipments.items() if history.paper else ():
                journey = history.agreed_journey(name)
                if journey and name not in history.quoted and matching.has_a_typed_cost(journey, terms):
                    why = "on a shared van, within one place, or once the weight has changed"
                    message = f"A typed Cost does not hold {why}. The plan works it out, and Agree writes that here."
                    self.session.findings.warn(self._journey_costs[order.name, name], message)

    def _records(self, problem: Problem) -> tuple[list[Record], list[Record]]:
        """Return the rows of the open orders, and those of all others, in which nothing can stop a solve.

        Of those, a Service that is gone is blank.
        """
        findings = self.session.findings
        table = self.session.inputs.tables["Bookings"]
        if len(table.rows) > size_limits.BOOKINGS:
            findings.error(table.rows[-1]["Order"], f"At most {size_limits.BOOKINGS:,} runs can be booked.")
            return [], []
        records, others = self._open_and_other_rows("Bookings", Names.of(order.name for order in problem.orders))
        counts = {order.name: order.product.top for order in problem.orders}
        runs = {id(top): runs_by_step(top) for top in {id(top): top for top in counts.values()}.values()}
        for record in records:
            reader = self.structure.readers[self.orders.orders[record["Order"]].product.name]
            record.values["Run"] = record.get("Run", 1)
            self.network.service_names.resolve(record, "Service")
            step = reader.step_names.find(record["Step"] or "") or ""
            last = runs[id(counts[record["Order"]])].get(step, 0)
            record.values["Step"] = step or record["Step"]
            # A run that is gone from its product is cancelled, unless it has started.
            if record["Run"] > last and any(record[column] is not None for column in REPORTS):
                reader.resolve_step(record, "Step")
                if not record.bad:
                    message = f"{step} has no run {record['Run']}: its last is run {last}."
                    findings.error(
                        record.at("Run" if last else "Step"), message if last else f"This lot is past {step}."
                    )
                    record.bad.add("Run")
        for record in others:
            record.values["Service"] = self.network.service_names.find(record["Service"] or "") or ""
        records = [r for r in without_duplicates(records, ("Order", "Run", "Step"), findings) if not r.bad]
        return records, [record for record in others if record["Step"]]

    def _open_and_other_rows(self, sheet: str, open_orders: Names) -> tuple[list[Record], list[Record]]:
        table = self.session.inputs.tables[sheet]
        session = self.session
        ours = []
        others = []
        for row in table.rows:
            typed = row["Order"].value
            name = self.orders.names.find(typed)
            if typed is None or (name and open_orders.find(name)):
                ours.append(row)
            elif not name or name in self.orders.orders or not self.orders.records[name].bad:
                others.append(row)
        records = read_records(replace(table, rows=ours), session.context, session.findings)
        for record in records:
            self.orders.names.resolve(record, "Order")
        strays = read_records(replace(table, rows=others), session.context, Findings())
        return [record for record in records if record["Order"]], [record for record in strays if record["Order"]]

    def _with_agreement(
        self, problem: Problem, bookings: dict[str, dict[RunName, Booking]], of_the_cancelled: list[Record]
    ) -> Problem:
        session = self.session
        others: dict[str, dict[RunName, Booking]] = defaultdict(dict)
        for record in of_the_cancelled:
            others[key(record["Order"])][record["Step"], record.get("Run", 1)] = self._booking(record, problem)
        papers, renames = matching.matched_papers(problem, session.papers, bookings, others)
        journeys = self._journeys(problem, renames)
        orders = []
        for order in problem.orders:
            paper = papers.pop(order.name, None)
            rows = {run: matching.as_recorded(problem, row, paper, run) for run, row in bookings[order.name].items()}
            rows = {run: matching.with_evident_quantity(problem, order, run, row) for run, row in rows.items()}
            counts = runs_by_step(order.product.top) if rows else {}
            dropped = {run: rows.pop(run) for run in list(rows) if run[1] > counts.get(run[0], 0)}
            history = History(rows, journeys[order.name], paper=paper, dropped=dropped)
            orders.append(matching.with_record(problem, replace(order, history=history)))
        cancelled = self._cancelled(problem, papers, of_the_cancelled, others, journeys)
        agreed = Agreement(session.inputs.record.identity, tuple(cancelled), renames, session.ledger)
        return replace(problem, orders=tuple(orders), agreement=agreed)

    def _cancelled(
        self,
        problem: Problem,
        papers: dict[str, Paper],
        records: list[Record],
        rows: Mapping[str, matching.Bookings],
        journeys: Journeys,
    ) -> list[Paper]:
        """Return the papers of the agreed orders that are no longer open, with their latest reports."""
        first_cells = {key(record["Order"]): record.at("Order") for record in reversed(records)}
        found = []
        for name in Names.of([*papers, *(record["Order"] for record in records if record["Service"])]):
            bookings = rows.get(key(name), {})
            known = {run: booking for run, booking in bookings.items() if booking.service}
            paper = papers.get(name) or matching.paper_from_rows(problem, name, known, journeys[name])
            found.append(matching.with_latest_reports(paper, bookings, journeys[name]))
            if not paper.is_called_off and self.orders.names.complete:
                self._warn_of_cancelling(problem, paper, first_cells.get(key(name)))
        return found

    def _warn_of_cancelling(self, problem: Problem, paper: Paper, cell: Cell | None) -> None:
        findings = self.session.findings
        known = self.orders.names.find(paper.order)
        steps = {step for step, _ in paper.runs}
        for order in (o for o in problem.orders if not known and not self.session.agreed_orders.find(o.name)):
            if steps <= order.product.steps.keys() and paper.quantity in (None, order.quantity) and not order.part_of:
                advice = "If it is the same order, change its name in Bookings too, and nobody need be rung."
                message = f"{paper.order} is gone, so it counts as cancelled, and {order.name} is new. {advice}"
                findings.warn(cell or self.orders.records[order.name].at("Order"), message)
                return
        if cell:
            hint = "" if known else findings.suggest(paper.order, self.orders.names)
            why = "is an enquiry" if known else "is not in Orders"
            findings.warn(cell, f"{paper.order} {why}, so its bookings count as cancelled.{hint}")

    def _today(self) -> tuple[float, float]:
        """Return Today in working days, and up to when a Finished or Delivered that is a date alone has happened."""
        session = self.session
        network = session.context.calendar.network if session.context.calendar else ALWAYS
        moment = session.typed_today
        if not isinstance(moment, datetime):
            # After an error in Today, no report is to be blamed for lying beyond it.
            day = math.inf
            if "Today" not in session.read.bad:
                day = network.moment(max(0.0, float(moment)), ending=False)
            return day, day
        try:
            today, day_end = (working_days(moment, session.context, ending=ending) for ending in (False, True))
        except BadValue as error:
            session.findings.error(session.setting_cell("Today"), str(error))
            return math.inf, math.inf
        except FollowOnError:
            return math.inf, math.inf
        first = max(0.0, today) if today.has_clock_time else network.next_open(max(0.0, today))
        return float(first), float(max(first, day_end))

    def _end_of_today(self, problem: Problem) -> float:
        """Return up to when a Started is on Today's date."""
        calendar = problem.calendar
        typed = problem.settings.today
        if calendar is None or not math.isfinite(problem.today):
            return problem.today
        moment = typed if isinstance(typed, datetime) else calendar.to_moment(problem.today)
        return max(problem.today, calendar.to_days(datetime.combine(moment.date(), time.min), ending=True))

    def _reports_are_sound(self, record: Record, today: float, end_of_today: float) -> bool:
        started = record["Started"]
        finished = record["Finished"]
        if started is not None and started > max(today + TOLERANCE, end_of_today - TOLERANCE):
            column = "Started"
            message = "Started is after Today. Correct it, or move Today on in Settings."
        elif finished == math.inf:
            column = "Finished"
            message = "Type the date on which the firm expects to finish, or clear it."
        elif finished is not None and started is None and finished > end_of_today + TOLERANCE:
            column = "Finished"
            message = "A Finished after Today is a forecast, and needs a Started. Type one."
        else:
            return True
        self.session.findings.error(record.at(column), message)
        return False

    def _booking(self, record: Record, problem: Problem) -> Booking:
        start = record["Start"]
        calendar = self.session.context.calendar
        window: Period | None = None if start is None else (float(start), start + problem.minute)
        is_closed = False
        if calendar and isinstance(start, Dated):
            is_closed = not calendar.is_open(start.moment)
            if not start.has_clock_time:
                window = float(start), max(float(start), calendar.to_days(start.moment, ending=True) - END_OF_DAY)
            if window and record["Service"] and record["Days"] != 0:
                is_closed |= problem.services[record["Service"]].hours.next_open(window[0]) > window[1]
        return Booking(
            service=record["Service"],
            start=window,
            started=record["Started"],
            finished=record["Finished"],
            cost=record["Cost"],
            days=record["Days"],
            row=record.row,
            quantity=record["Quantity"],
            typed_start=start,
            is_closed=is_closed,
            reference=record.get("Reference", ""),
            invoiced=record["Invoiced"],
        )

    def _journeys(self, problem: Problem, renames: matching.Renames) -> Journeys:
        """Return them by order and shipment. One that names a place that is gone is as good as not on record."""
        found: Journeys = defaultdict(dict)
        carriers = Names.of(problem.carriers)
        records, others = self._open_and_other_rows("Journeys", Names.of(order.name for order in problem.orders))
        for record in (record for record in (*records, *others) if not record.bad):
            order = self.orders.names.find(record["Order"]) or self.session.agreed_orders.find(record["Order"]) or ""
            order = renames.get((order, None), order)
            sender, receiver = (self._end(record, side, order, renames) for side in ("From", "To"))
            typed = (record[column] for column in ("From", "To", "First hub", "Second hub"))
            origin, destination, *hubs = places = [self._place(place) for place in typed]
            if origin is not None and destination is not None and None not in places:
                via = tuple(dict.fromkeys(filter(None, hubs)))
                carrier = record["Carrier"] and (carriers.find(record["Carrier"]) or record["Carrier"])
                journey = Journey(
                    origin, destination, via, float(record.get("Depart", -math.inf)), carrier, cost=record["Cost"]
                )
                found[order][sender, receiver] = (*found[order].get((sender, receiver), ()), journey)
                self._journey_costs[order, (sender, receiver)] = record.at("Cost")
        return found

    def _place(self, typed: str | None) -> str | None:
        """A town that no firm or order names any more may still be where parts have gone."""
        places = self.network.places
        if typed and not places.names.find(typed):
            places.remember(typed)
        return places.names.find(typed) if typed else ""

    def _end(self, record: Record, side: str, order: str, renames: matching.Renames) -> RunName | None:
        step = record[f"{side} step"]
        if step is None:
            return None
        step = renames.get((order, step), step)
        if order in self.orders.orders:
            step = self.structure.readers[self.orders.orders[order].product.name].step_names.find(step) or step
        return step, record.get(f"{side} run", 1)


def _without_dropped_steps(order: Order, started: Container[tuple[str, str]]) -> Order:
    """`started` has each order's name with each step that is reported for it."""
    dropped = (step.name for part in order.product.top.parts() if part.is_dropped for step in part.steps())
    if not (gone := {step for step in dropped if (order.name, step) not in started}):
        return order
    top = without_steps(order.product.top, gone)
    return replace(
        order, product=replace(order.product, top=top, design=without_steps(order.product.design or top, gone))
    )


def _from_its_after_step(order: Order) -> Order:
    if not order.after_step:
        return order
    weight = order.product.steps[order.after_step].weight
    return replace(order, product=lots.after(order.product, order.after_step), start_weight=weight)


def _without_emptied_orders(problem: Problem) -> Problem:
    """An order that has given all its quantity to lots is planned no further."""
    orders = []
    cancelled = list(problem.agreement.cancelled)
    for order in problem.orders:
        if rest := order if order.quantity else lots.with_nothing_left(order):
            orders.append(rest)
        elif order.history.paper:
            cancelled.append(order.history.paper)
    return replace(problem, orders=tuple(orders), agreement=replace(problem.agreement, cancelled=tuple(cancelled)))
