"""Writes agreed papers into the Bookings and Journeys sheets."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time
from itertools import zip_longest

from ..agreement.agreeing import as_agreed, called_off, made_in_vain, reference_of, still_assumed
from ..agreement.journeys import journeys_between
from ..agreement.record import is_told_in_days
from ..model import freight
from ..model.calendar import Dated, clock_time, time_value
from ..model.history import Booking, Journey, RunName, ShipmentName, Trip
from ..model.orders import Order
from ..model.outline import outline
from ..model.papers import Paper, RunTerms, ShipmentTerms
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..text import as_text, key
from ..xlsx.edits import Edit
from ..xlsx.grid import Source
from .cells.sheets import Inputs
from .cells.table import Row, row_number
from .references import References
from .rows.archive import AddedCells, archive, retire
from .rows.editor import TableEditor, edits_of

CANCELLED = {"Cancelled": "yes"}


class BookingEdits:
    """Collects the changes to both sheets. A row that already says what was agreed is left alone."""

    def __init__(self, source: Source, problem: Problem, inputs: Inputs, last_undone: int) -> None:
        self.source = source
        self.problem = problem
        self.bookings = TableEditor.of(inputs, "Bookings")
        self.journeys = TableEditor.of(inputs, "Journeys")
        self._run_rows: dict[str, dict[tuple[str, str], Row]] = defaultdict(dict)
        for row in self.bookings.table.rows:
            self._run_rows[key(row["Order"].value)][key(row["Step"].value), key(row["Run"].value or 1)] = row
        self._journey_rows = renamed_journeys(problem, self.journeys)
        self.references = References(inputs, max(problem.agreement.ledger.last_reference, last_undone))
        self._new_runs: list[tuple[float, dict[str, object]]] = []
        self._dropped_runs: list[Row] = []
        self._dropped_journeys: list[Row] = []
        self._paid_journeys: dict[int, AddedCells] = {}

    def book(self, order: Order, paper: Paper) -> Paper:
        """Write an order's runs and journeys, and return the paper to put on record."""
        history = order.history
        rows = self._run_rows[key(order.name)]
        booked = {run: booking.typed_start for run, booking in history.bookings.items()}
        runs = dict(paper.runs)
        for run, terms in sorted(paper.runs.items(), key=lambda item: item[1].start or 0.0):
            row = rows.get(_keys(run))
            kept = reference_of(self.problem, order, run, terms.service)
            runs[run] = terms = replace(terms, reference=kept or self.references.new())
            if run in history.facts and row:
                blank = {"Cost": terms.price} if history.bookings[run].cost is None else {}
                self.bookings.set(row, {"Reference": terms.reference, **blank})
            elif run not in history.facts:
                if row and not kept and self._goes_to_another_firm(order, run, terms):
                    self._dropped_runs.append(row)
                    row = None
                booked[run] = self._book_run(order, run, terms, row)
        paper = replace(paper, runs=runs)
        set_reports_upright(self.bookings, order)
        gone = [run for run in (*history.bookings, *history.dropped) if run not in paper.runs]
        self._drop_runs([rows[_keys(run)] for run in gone if _keys(run) in rows])
        self._book_journeys(order, paper)
        return as_agreed(self.problem, order, paper, booked)

    def cancel(self, name: str, left: Collection[ShipmentName]) -> None:
        """Remove the rows of a cancelled order, but for the runs that have started, and these shipments."""
        self._drop_runs(list(self._run_rows[key(name)].values()))
        kept = {(sender and _keys(sender), receiver and _keys(receiver)) for sender, receiver in left}
        for ends, rows in self._journey_rows[key(name)].items():
            if ends not in kept:
                self._dropped_journeys += rows

    @property
    def runs_written(self) -> int:
        """How many rows of Bookings are changed or new. Ask before `edits`."""
        return len(self.bookings.changed_rows) + len(self._new_runs)

    def edits(self) -> list[Edit]:
        """Return the edits, with the new runs in the order of their starts. Call it once."""
        for _, values in sorted(self._new_runs, key=lambda new: new[0]):
            self.bookings.append(values)
        runs, journeys = (list(map(row_number, rows)) for rows in (self._dropped_runs, self._dropped_journeys))
        # A firm may yet quote the Reference of work that it has lost.
        is_on_paper = any(row["Reference"].value is not None for row in self._dropped_runs)
        editors = retire(self.source, self.bookings, runs, CANCELLED, keeps=is_on_paper)
        if self._paid_journeys:
            figures = {row: self._paid_journeys.get(row, CANCELLED) for row in journeys}
            return edits_of(*editors, *archive(self.source, self.journeys, figures))
        return edits_of(*editors, *retire(self.source, self.journeys, journeys, CANCELLED))

    def _goes_to_another_firm(self, order: Order, run: RunName, terms: RunTerms) -> bool:
        told = order.history.paper.runs.get(run) if order.history.paper else None
        return told is not None and told.sme != terms.sme

    def _drop_runs(self, rows: list[Row]) -> None:
        self._dropped_runs += [row for row in rows if row["Started"].value is None and row["Finished"].value is None]

    def _book_run(self, order: Order, run: RunName, terms: RunTerms, row: Row | None) -> float | None:
        """Return the Start that the row is left with."""
        assert terms.start is not None
        booking = order.history.bookings.get(run) if row else None
        values: dict[str, object] = {}
        if not booking or booking.service != terms.service:
            values["Service"] = terms.service
        if booking and not values and self._keeps_its_start(booking, terms.start):
            start = booking.typed_start
        else:
            values["Start"], start = self._start_cell(terms.start)
        for column, old, new in (
            ("Cost", booking and booking.cost, terms.price),
            ("Days", booking and booking.days, terms.days),
        ):
            if not isinstance(old, int | float) or abs(old - (new or 0.0)) > TOLERANCE:
                values[column] = self._length_cell(new or 0.0) if column == "Days" else new
        values |= {"Quantity": terms.quantity, "Reference": terms.reference}
        if row:
            self.bookings.set(row, values)
        else:
            self._new_runs.append((terms.start, {"Order": order.name, "Step": run[0], "Run": run[1], **values}))
        return start

    def _keeps_its_start(self, booking: Booking, start: float) -> bool:
        if booking.start is None or not booking.is_kept_at(start, TOLERANCE):
            return False
        is_our_clock_time = clock_time(booking.typed_start) and booking.planned is not None and not booking.word
        return not (is_our_clock_time and self.problem.settings.book_by == "day")

    def _length_cell(self, days: float) -> float | str:
        """Return a length as a planner reads it: in minutes or hours, unless it is whole or quarter days."""
        calendar = self.problem.calendar
        if calendar is None or not days or is_told_in_days(days):
            return days
        hours = round(days * calendar.day_hours, 9)
        if hours >= 1 and round(hours, 2) == hours:
            return f"{hours:.2f}".rstrip("0").rstrip(".") + " h"
        return f"{60 * hours:.4f}".rstrip("0").rstrip(".") + " min"

    def _start_cell(self, start: float) -> tuple[float | datetime, float]:
        calendar = self.problem.calendar
        value = time_value(start, calendar)
        if calendar is None or not isinstance(value, datetime):
            return value, start
        if self.problem.settings.book_by == "day":
            value = datetime.combine(value.date(), time.min)
        return value, Dated.of(calendar.to_days(value), value)

    def _book_journeys(self, order: Order, paper: Paper) -> None:
        """Write each shipment into the rows that it already has, or new ones. A forwarded one has a row a journey."""
        old_rows = self._journey_rows[key(order.name)]
        for (sender, receiver), terms in paper.shipments.items():
            rows = old_rows[sender and _keys(sender), receiver and _keys(receiver)]
            recorded = order.history.journeys.get((sender, receiver), ())
            for number, journey in enumerate(self._legs(order, (sender, receiver), terms)):
                first_hub, second_hub = (*journey.via, None, None)[:2]
                values: dict[str, object] = {"From": journey.origin or None, "To": journey.destination or None}
                values |= {"First hub": first_hub, "Second hub": second_hub, "Carrier": journey.carrier}
                if journey.cost is not None and not freight.is_free(self.problem, journey):
                    is_the_same = recorded[number:] and abs((recorded[number].cost or -1.0) - journey.cost) < TOLERANCE
                    values |= {} if is_the_same and rows else {"Cost": round(journey.cost, 8)}
                elif freight.is_free(self.problem, journey):
                    values["Cost"] = None
                is_unmoved = (
                    rows and recorded[number:] and abs(recorded[number].depart - journey.depart) < self.problem.minute
                )
                if not is_unmoved:
                    values["Depart"] = time_value(journey.depart, self.problem.calendar)
                if rows:
                    self.journeys.set(rows.pop(0), values)
                else:
                    named = ("Order", "From step", "From run", "To step", "To run")
                    shipment = (order.name, *(sender or (None, None)), *(receiver or (None, None)))
                    self.journeys.append(dict(zip(named, shipment, strict=True)) | values)
        self._dropped_journeys += [row for rows in old_rows.values() for row in rows]
        for (sender, receiver), terms in made_in_vain(self.problem, order, paper.shipments).items():
            left = time_value(terms.depart or 0.0, self.problem.calendar)
            for row in old_rows[sender and _keys(sender), receiver and _keys(receiver)]:
                self._paid_journeys[row_number(row)] = {"Left": left, "Spent": _leg_in(row, terms).cost, **CANCELLED}

    def _legs(self, order: Order, name: ShipmentName, terms: ShipmentTerms) -> list[Journey]:
        """Return a shipment's journeys. Those that have left stay as they went."""
        left = [trip.journey for trip in order.history.left.get(name, ())]
        is_still_to_go = terms.is_forwarded and (terms.depart or 0.0) >= self.problem.today - TOLERANCE
        if (
            left
            and left[-1].destination == terms.destination
            and not (terms.is_forwarded and left[-1].origin != terms.origin)
            and not (is_still_to_go and left[-1].depart < self.problem.today - TOLERANCE)
        ):
            return left
        if terms.is_forwarded and not left:
            # The plan was made for a later Today than the workbook's.
            sender = name[0]
            if sender:
                place = self.problem.services[order.history.bookings[sender].service].location
            else:
                place = order.origin
            earlier = journeys_between(self.problem, order, name, place, terms.origin)
            left = [journey._replace(depart=max(journey.depart, order.release)) for journey in earlier]
        way = terms.origin, terms.destination, terms.via or (), terms.depart or 0.0, terms.carrier
        return [*left, Journey(*way, terms.crosses_town, terms.cost)]


JourneyRows = Mapping[str, dict[tuple[tuple[str, str] | None, tuple[str, str] | None], list[Row]]]


def renamed_journeys(problem: Problem, editor: TableEditor) -> JourneyRows:
    """Carry the names that were changed in Bookings over to Journeys, and return its rows by order and shipment."""
    renamed = {(key(order), step and key(step)): new for (order, step), new in problem.agreement.renamed.items()}
    found: JourneyRows = defaultdict(lambda: defaultdict(list))
    for row in editor.table.rows:
        order = key(row["Order"].value)
        if new := renamed.get((order, None)):
            editor.set(row, {"Order": new})
            order = key(new)
        ends = []
        for side in ("From", "To"):
            step = row[f"{side} step"].value
            if step is not None and (order, key(step)) in renamed:
                step = renamed[order, key(step)]
                editor.set(row, {f"{side} step": step})
            ends.append(None if step is None else _keys((as_text(step), row[f"{side} run"].value or 1)))
        found[order][ends[0], ends[1]].append(row)
    return found


def paid_journeys(problem: Problem, inputs: Inputs) -> Iterator[tuple[str, Trip | ShipmentTerms, Row | None]]:
    """Yield each journey that has left and costs something, with its order and its row of Journeys."""
    rows = renamed_journeys(problem, TableEditor.of(inputs, "Journeys"))
    left: list[tuple[str, ShipmentName, Sequence[Trip | ShipmentTerms]]] = []
    gone = [(p.order, rest.shipments) for p in problem.agreement.cancelled if (rest := called_off(problem, p))]
    for each in problem.orders:
        shape = outline(each.product.top, each.history.outcomes)
        # Until a choice is decided, it is not known which of the journeys to its members was made.
        undecided = {name for name in shape.shipments if shape.chance(*name) < 1}
        left += [(each.name, name, trips) for name, trips in each.history.left.items() if name not in undecided]
        if each.history.paper:
            gone.append((each.name, made_in_vain(problem, each, shape.shipments)))
    for order, shipments in gone:
        for (sender, receiver), terms in shipments.items():
            legs = rows[key(order)][sender and _keys(sender), receiver and _keys(receiver)]
            earlier = [_leg_in(row, terms) for row in legs[:-1] if terms.cost_before]
            left.append((order, (sender, receiver), [*earlier, terms]))
    for order, (sender, receiver), trips in left:
        legs = rows[key(order)][sender and _keys(sender), receiver and _keys(receiver)]
        yield from ((order, trip, row) for trip, row in zip_longest(trips, legs[: len(trips)]) if trip.cost)


def _leg_in(row: Row, last: ShipmentTerms) -> ShipmentTerms:
    """Return the journey that a row of Journeys states. The paper itself has only the last one of a shipment."""
    origin, destination, carrier = (as_text(row[column].value or "") for column in ("From", "To", "Carrier"))
    cost = row["Cost"].value
    paid = float(cost) if isinstance(cost, int | float) else None
    return replace(last, origin=origin, destination=destination, carrier=carrier or None, cost=paid)


def set_reports_upright(editor: TableEditor, order: Order) -> None:
    """Remove the italics from the cells that Catch up filled in, and that the planner has since retyped."""
    paper = order.history.paper
    for run, booking in order.history.bookings.items():
        for column in set(paper.notes_of(run).assumed if paper else ()) - set(still_assumed(order, run)):
            editor.restyle(booking.row, editor.column(column), italic=False)


def _keys(run: tuple[object, object]) -> tuple[str, str]:
    return key(run[0]), key(run[1])
