"""Makes an order's paper from a plan, and says what the record keeps when it is agreed."""

from collections.abc import Container, Mapping
from dataclasses import replace

from ..model.calendar import clock_time, same_time
from ..model.orders import Order
from ..model.papers import SAME_AMOUNT, FirmsWord, Paper, RunName, RunNotes, RunTerms, ShipmentName, ShipmentTerms
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .machines import cancelled_fact


def paper_of(problem: Problem, checked: CheckedOrder) -> Paper:
    """Return all that a plan tells the firms and carriers of one order."""
    runs = {}
    for run in checked.runs:
        sme = problem.services[run.service].sme
        figures = run.start, run.ready, run.quantity, run.price, run.days, run.chance, run.machine, run.load_size
        materials = run.changeover_cost, run.material_cost, run.takes
        setup = run.changeover, family_left(problem, checked.order, run.name, run.service)
        runs[run.name] = RunTerms(run.service, sme, run.location, *figures, *materials, "", run.part, *setup)
    shipments = {}
    for shipment in checked.shipments:
        trip = shipment.trips[-1]
        way = trip.origin, trip.destination, trip.via, trip.depart, trip.arrive, shipment.kg
        is_forwarded = shipment.forwarded_from is not None
        costs = trip.cost, sum(earlier.cost for earlier in shipment.trips[:-1])
        shipments[shipment.name] = ShipmentTerms(*way, is_forwarded, "", trip.carrier, trip.crosses_town, *costs)
    return order_paper(problem, checked.order, runs, shipments, checked.cost, checked.delivery)


def family_left(problem: Problem, order: Order, run: RunName, service: str) -> tuple[str, ...]:
    """Return what a run leaves its machine set for, or nothing where that keeps no setup."""
    told = order.history.paper.runs.get(run) if order.history.paper else None
    if told and told.family and told.service == service and run in order.history.facts:
        return told.family
    is_kept = problem.services[service].keeps_setup and run[0] in order.product.steps
    return tuple(problem.family(order, run[0], service)) if is_kept else ()


def reference_of(problem: Problem, order: Order, run: RunName, service: str) -> str:
    """Return our order number for a run on a service. Work that goes to another firm has none yet."""
    booking = order.history.bookings.get(run)
    terms = order.history.paper.runs.get(run) if order.history.paper else None
    if booking is None:
        return ""
    is_as_recorded = terms is not None and booking.reference in ("", terms.reference)
    holder = terms.sme if terms and is_as_recorded else problem.services[booking.service].sme
    reference = booking.reference or (terms.reference if terms else "")
    return reference if holder == problem.services[service].sme else ""


def order_paper(
    problem: Problem,
    order: Order,
    runs: Mapping[RunName, RunTerms],
    shipments: Mapping[ShipmentName, ShipmentTerms],
    cost: float,
    delivery: float,
) -> Paper:
    """Return the paper for these runs and shipments, with the order's own particulars."""
    hubs = sorted({hub for terms in shipments.values() for hub in terms.via or ()})
    history = order.history
    fees = {hub: problem.hub_fee(order, hub) for hub in (*hubs, *history.hubs_passed)}
    still_passed = {hub for name in shipments for trip in history.left.get(name, ()) for hub in trip.via}
    fees_in_vain = sum(fees[hub] for hub in history.hubs_passed - still_passed - set(hubs))
    return Paper(
        order=order.name,
        runs=runs,
        shipments={name: _as_recorded(problem, order, name, terms) for name, terms in shipments.items()},
        cost=cost,
        delivery=delivery,
        product=order.product.name,
        quantity=order.quantity,
        customer=order.customer,
        note=order.note,
        part_of=order.part_of,
        left_out=history.left_out,
        hub_fees={hub: fees[hub] for hub in hubs},
        spent_in_vain=history.spent_in_vain(shipments) + fees_in_vain,
        due=order.due,
        waived_budget=order.budget if order.budget is not None and cost > order.budget + SAME_AMOUNT else None,
    )


def as_agreed(problem: Problem, order: Order, paper: Paper, booked: Mapping[RunName, float | None]) -> Paper:
    """Return the paper to put on record. `booked` has the Start that each row of Bookings is left with."""
    old = order.history.paper
    notes = {run: _notes(problem, order, run, terms, booked.get(run)) for run, terms in paper.runs.items()}
    is_as_first_agreed = old is not None and old.first_cost is not None
    new = replace(paper, notes=notes, first_cost=old.first_cost if old and is_as_first_agreed else paper.cost)
    return old if old and old.matches(new, problem.minute) else new


def with_reports_seen(order: Order, filled_in: Mapping[RunName, Mapping[str, float]]) -> Paper | None:
    """Return the order's paper after a Catch up that has filled in these Started and Finished."""
    paper = order.history.paper
    if paper is None:
        return None
    notes = dict(paper.notes)
    for run in order.history.bookings.keys() & paper.runs.keys():
        seen = _with_reports(order, run, paper.notes_of(run))
        new = filled_in.get(run, {})
        notes[run] = replace(
            seen,
            started=new.get("Started", seen.started),
            finished=new.get("Finished", seen.finished),
            assumed=(*seen.assumed, *new),
        )
    return replace(paper, notes=notes)


def called_off(problem: Problem, paper: Paper) -> Paper | None:
    """Return what stays on record of a cancelled order once that is agreed: what had started or left."""
    is_done = {run: fact.done for run in paper.runs if (fact := cancelled_fact(problem, paper, run))}
    runs = {run: paper.runs[run] for run in is_done}

    def is_known_to_be_made(name: ShipmentName) -> bool:
        """Of the journeys into a choice, that is only the one to the member that has started."""
        from_chance, to_chance = (paper.runs[end].chance if end and end in paper.runs else 1.0 for end in name)
        return had_left(problem, paper, name, is_done) and (name[1] in is_done or to_chance >= from_chance)

    left = {name: terms for name, terms in paper.shipments.items() if is_known_to_be_made(name)}
    left = {name: replace(terms, cost=0.0) for name, terms in paper.shipments.items() if terms.cost_before} | left
    freight = sum((terms.cost or 0.0) + terms.cost_before for terms in left.values())
    if not (runs or freight):
        return None
    notes = {run: paper.notes_of(run) for run in runs}
    spent = sum((terms.price or 0.0) + terms.changeover_cost + terms.material_cost for terms in runs.values())
    return replace(paper, runs=runs, notes=notes, shipments=left, cost=spent + freight, is_called_off=True)


def had_left(problem: Problem, paper: Paper, name: ShipmentName, is_done: Mapping[RunName, bool]) -> bool:
    """Say whether a shipment that is no longer planned has left. `is_done` has the runs that have started."""
    sender, receiver = name
    if receiver in is_done:
        return True
    return (sender is None or is_done.get(sender, False)) and (
        paper.shipments[name].depart or 0.0
    ) < problem.today - TOLERANCE


def made_in_vain(problem: Problem, order: Order, planned: Container[ShipmentName]) -> dict[ShipmentName, ShipmentTerms]:
    """Return the agreed shipments that have left and must be paid for, though they are no longer planned."""
    paper = order.history.paper
    if paper is None or not order.quantity:  # With no quantity left, its lots pay for the shipping.
        return {}
    is_done = {run: fact.done for run, fact in order.history.facts.items()}
    return {
        name: terms
        for name, terms in paper.shipments.items()
        if name not in planned and terms.cost and paper.chance_of(name) == 1 and had_left(problem, paper, name, is_done)
    }


def still_assumed(order: Order, run: RunName) -> tuple[str, ...]:
    """Return which of a run's Started and Finished still hold what Catch up filled in."""
    paper = order.history.paper
    booking = order.history.bookings.get(run)
    if paper is None or booking is None:
        return ()
    notes = paper.notes_of(run)
    pairs = {"Started": (booking.started, notes.started), "Finished": (booking.finished, notes.finished)}
    return tuple(column for column in notes.assumed if same_time(*pairs[column]))


def _notes(problem: Problem, order: Order, run: RunName, terms: RunTerms, booked: float | None) -> RunNotes:
    old = order.history.paper
    booking = order.history.bookings.get(run)
    first_ready = terms.ready
    if old and run in old.runs and old.runs[run].sme == terms.sme:
        promised = old.notes_of(run).first_ready
        if promised is not None or run in order.history.facts:
            first_ready = promised
    word = booking.word if booking else None
    # Under Book by day, Agree writes dates alone, so a clock time is a start that the firm has named.
    is_typed = booking and booking.planned is None and booked is booking.typed_start and clock_time(booked)
    if is_typed and booked is not None and problem.settings.book_by == "day":
        word = FirmsWord(terms.service, booked)
    return _with_reports(order, run, RunNotes(booked, first_ready, word))


def _with_reports(order: Order, run: RunName, notes: RunNotes) -> RunNotes:
    booking = order.history.bookings.get(run)
    if booking is None:
        return notes
    return replace(notes, started=booking.started, finished=booking.finished, assumed=still_assumed(order, run))


def _as_recorded(problem: Problem, order: Order, name: ShipmentName, terms: ShipmentTerms) -> ShipmentTerms:
    """Add what the plan does not show: whether the cost was typed, and which firm holds the parts."""
    has_left = not order.history.agreed_journey(name)
    if name in order.history.quoted and (has_left or order.history.quoted_cost(name, terms) is not None):
        terms = replace(terms, is_quoted=True)
    sender, receiver = name
    old = order.history.paper
    told = old.shipments.get(name) if old else None
    if terms.is_forwarded and told and told.is_forwarded and told.origin == terms.origin:
        return replace(terms, holder=told.holder)
    if terms.is_forwarded and old and receiver and receiver in old.runs:
        return replace(terms, holder=old.runs[receiver].sme)
    if sender is None and order.after_step and terms.destination and not terms.is_forwarded:
        whole = next((other for other in problem.orders if other.name == order.part_of), None)
        if whole and (fact := whole.history.facts.get((order.after_step, 1))):
            return replace(terms, holder=problem.services[fact.service].sme)
    return terms
