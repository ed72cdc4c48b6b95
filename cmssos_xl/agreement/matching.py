"""Matches the record with Bookings: finds renamed orders and steps, and makes papers for rows that have no record."""

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace

from ..model import either, freight
from ..model.calendar import Dated, same_time
from ..model.history import AgreedDeparture, Booking, Journey, Period, RunName, ShipmentName
from ..model.orders import Order
from ..model.outline import outline
from ..model.papers import SAME_AMOUNT, FirmsWord, Paper, RunNotes, RunTerms, ShipmentTerms
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..model.vans import shared_van
from ..text import key
from .journeys import journeys_between

Bookings = Mapping[RunName, Booking]
Renames = dict[tuple[str, str | None], str]


def matched_papers(
    problem: Problem, papers: list[Paper], bookings: Mapping[str, Bookings], others: Mapping[str, Bookings]
) -> tuple[dict[str, Paper], Renames]:
    """Return the papers under today's names, and the names that have changed.

    `bookings` are those of the open orders, and `others` the rest, by the key of their name. A name is taken to have
    changed where it is gone, and a new one has the same rows.
    """
    orders = {key(order.name): order for order in problem.orders}
    on_record = {key(paper.order) for paper in papers}
    unmatched = [order for name, order in orders.items() if name not in on_record and bookings.get(order.name)]
    found: dict[str, Paper] = {}
    renames: Renames = {}
    for paper in papers:
        order = orders.get(key(paper.order))
        if order is None and key(paper.order) not in others:
            order = next((other for other in unmatched if _has_the_rows_of(paper, bookings[other.name])), None)
            if order:
                unmatched.remove(order)
                renames[paper.order, None] = order.name
        if order:
            paper = replace(paper, order=order.name)
        rows = bookings.get(order.name, {}) if order else others.get(key(paper.order), {})
        paper = _under_new_names(problem, paper, order.product.steps if order else (), rows, renames)
        found[paper.order] = paper
    return found, renames


def as_recorded(problem: Problem, booking: Booking, paper: Paper | None, run: RunName) -> Booking:
    """Return a booking with what the record adds to its row."""
    if paper is None or run not in paper.runs:
        return booking
    terms = paper.runs[run]
    notes = paper.notes_of(run)
    is_retyped = not same_time(booking.typed_start, notes.booked)
    word = notes.word
    if is_retyped:
        word = None if booking.typed_start is None else FirmsWord(booking.service, booking.typed_start)
    is_as_planned = not is_retyped and terms.start is not None and booking.is_kept_at(terms.start, problem.minute)
    is_open = (booking.started, booking.finished) == (None, None)
    if booking.service != terms.service and is_open:
        # What was agreed with one service does not hold for another that the planner has typed in its place.
        booking = replace(
            booking, cost=_if_retyped(booking.cost, terms.price), days=_if_retyped(booking.days, terms.days)
        )
    return replace(
        booking,
        quantity=booking.quantity or terms.quantity,
        planned=max(terms.start or 0.0, booking.start[0]) if is_as_planned and booking.start else None,
        word=word,
        finish=_agreed_finish(problem, booking, terms) if is_as_planned else None,
        is_seen=same_time(booking.started, notes.started) and same_time(booking.finished, notes.finished),
    )


def _agreed_finish(problem: Problem, booking: Booking, terms: RunTerms) -> Period | None:
    """Return the day on which a run was agreed to be ready, or None if its Days or Service have been retyped."""
    is_retyped = booking.days is not None and abs(booking.days - (terms.days or 0.0)) > TOLERANCE
    if terms.ready is None or is_retyped or not terms.days or booking.service != terms.service:
        return None
    return problem.day_of(terms.ready, ending=True)


def with_latest_reports(
    paper: Paper, bookings: Bookings, journeys: Mapping[ShipmentName, tuple[Journey, ...]]
) -> Paper:
    """Return a cancelled order's paper with what its rows say. A load may have been reported in another's row."""
    notes, runs = dict(paper.notes), dict(paper.runs)
    for run in bookings.keys() & paper.runs.keys():
        seen, started = paper.notes_of(run), bookings[run].started
        if started is None and paper.runs[run].load_size > 1 and "Started" not in seen.assumed:
            started = seen.started
        notes[run] = replace(seen, started=started, finished=bookings[run].finished)
        if bookings[run].cost is not None and (started, bookings[run].finished) != (None, None):
            runs[run] = replace(runs[run], price=bookings[run].cost)
    shipments = dict(paper.shipments)
    for name in journeys.keys() & shipments.keys():
        if shipments[name].cost and has_a_typed_cost(last := journeys[name][-1], shipments[name]):
            shipments[name] = replace(shipments[name], cost=last.cost)
    return replace(paper, notes=notes, runs=runs, shipments=shipments)


def with_record(problem: Problem, order: Order) -> Order:
    """Return the order with what only Agree's record can say: when its shipments leave, and when it arrives."""
    history = order.history
    if (paper := history.paper) is None:
        return order
    if paper.is_typed:
        bookings = {run: replace(booking, finish=None) for run, booking in history.bookings.items()}
        return replace(order, history=replace(history, bookings=bookings))
    departures = {
        name: AgreedDeparture(float(terms.depart), problem.day_of(freight.sets_off(problem, terms), ending=False))
        for name, terms in paper.shipments.items()
        if terms.depart is not None and not freight.is_free(problem, terms)
    }
    resized = (
        run
        for run, booking in history.bookings.items()
        if booking.quantity and abs(booking.quantity - order.pieces(run[0])) > TOLERANCE
    )
    bookings = {**history.bookings, **{run: replace(history.bookings[run], finish=None) for run in resized}}
    agreed = float(paper.delivery) if paper.delivery is not None and problem.settings.change_has_no_price else None
    quoted = frozenset(name for name in paper.shipments if _is_quoted(problem, order, name, paper.shipments[name]))
    history = replace(history, bookings=bookings, departures=departures, quoted=quoted, no_gain_before=agreed)
    return replace(order, history=history)


def has_a_typed_cost(journey: Journey, terms: ShipmentTerms) -> bool:
    """Say whether a row of Journeys has a Cost of the planner's: a new one, or an agreed one for the same way."""
    if journey.cost is None or terms.cost is None:
        return False
    is_same_way = (journey.via, journey.carrier) == (terms.via, terms.carrier)
    return abs(journey.cost - terms.cost) >= SAME_AMOUNT or (terms.is_quoted and is_same_way)


def _is_quoted(problem: Problem, order: Order, name: ShipmentName, terms: ShipmentTerms) -> bool:
    """A typed Cost is for the agreed weight. On a shared van, what a shipment pays depends on the others."""
    legs = order.history.journeys.get(name)
    if not legs or not has_a_typed_cost(legs[-1], terms) or freight.is_free(problem, terms):
        return False
    if any(end[0] not in order.product.steps for end in name if end):
        return False
    kg = freight.kg_of(order, name)
    return abs(kg - (terms.kg or 0.0)) < SAME_AMOUNT and not shared_van(problem, legs[-1], kg)


def _if_retyped(typed: float | None, recorded: float | None) -> float | None:
    if typed is not None and recorded is not None and abs(typed - recorded) < TOLERANCE:
        return None
    return typed


def with_paper(problem: Problem, order: Order) -> Order:
    """Return the order with a paper that covers all its bookings. What the record lacks is taken from its rows."""
    history = order.history
    paper = history.paper
    rows = {**history.dropped, **history.bookings}
    missing = {run: booking for run, booking in rows.items() if paper is None or run not in paper.runs}
    if not missing:
        return order
    known = paper_from_rows(problem, order.name, missing, history.journeys, order)
    if paper:
        known = replace(paper, runs={**paper.runs, **known.runs}, notes={**paper.notes, **known.notes})
    else:
        known = _with_figures(problem, order, known)
    return replace(order, history=replace(history, paper=known))


def paper_from_rows(
    problem: Problem,
    name: str,
    bookings: Bookings,
    journeys: Mapping[ShipmentName, tuple[Journey, ...]],
    order: Order | None = None,
) -> Paper:
    """Return what Bookings and Journeys say of an order, which may be gone."""
    runs = {}
    notes = {}
    for run, booking in bookings.items():
        service = problem.services[booking.service]
        offer = None
        if order and run[0] in order.product.steps:
            offer = problem.offer(order, run[0], service.name)
        quantity = booking.quantity
        price = booking.cost
        days = booking.days
        if order:
            quantity = quantity or _pieces_when_booked(order, run[0])
        if offer and quantity:
            if price is None:
                price = offer.price(quantity)
            if days is None:
                days = offer.length(quantity)
        start = booking.typed_start
        ready = None
        if start is not None and days is not None and not (isinstance(start, Dated) and not start.has_clock_time):
            ready = problem.network.after(service.hours.after(start, days), offer.lead_days if offer else 0.0)
        runs[run] = RunTerms(
            service.name,
            service.sme,
            service.location,
            start,
            ready,
            quantity,
            price,
            days,
            reference=booking.reference,
        )
        notes[run] = RunNotes(booked=start, first_ready=ready)
    shipments = {shipment: _shipment_terms(problem, legs) for shipment, legs in journeys.items()}
    cost = math.fsum(terms.price or 0.0 for terms in runs.values())
    return Paper(name, runs, shipments, cost, notes=notes, is_typed=True)


def _pieces_when_booked(order: Order, step: str) -> float:
    """A row without a Quantity is for the order's, or for the whole of one that has given all to its lots."""
    quantity = order.quantity or order.whole_quantity or 0.0
    return order.product.pieces(step, quantity).started if step in order.product.steps else quantity


def with_evident_quantity(problem: Problem, order: Order, run: RunName, booking: Booking) -> Booking:
    """Give a row without a Quantity the one that its Cost and its Days both show, where that is not the order's."""
    if booking.quantity or booking.cost is None or booking.days is None or run[0] not in order.product.steps:
        return booking
    offer = problem.offer(order, run[0], booking.service)
    if offer is None or offer.batch or not offer.days:
        return booking
    quantity = round((booking.days - offer.setup_days) / offer.days, 6)
    rows = (row for row in problem.offers[order.product.steps[run[0]].operation] if row.service == offer.service)
    if quantity > 0 and any(abs(row.list_price(quantity) - booking.cost) < SAME_AMOUNT for row in rows):
        return replace(booking, quantity=quantity)
    return booking


def _shipment_terms(
    problem: Problem, legs: tuple[Journey, ...] | list[Journey], kg: float | None = None
) -> ShipmentTerms:
    origin, destination, via, depart, carrier, across, cost = legs[-1]
    if not math.isfinite(depart):
        return ShipmentTerms(origin, destination, None, None, None, kg)
    arrive = freight.trip(problem, legs[-1], kg or 0.0).arrive
    return ShipmentTerms(
        origin,
        destination,
        via,
        depart,
        None if math.isnan(arrive) else arrive,
        kg,
        len(legs) > 1,
        "",
        carrier,
        across,
        cost,
    )


def _with_figures(problem: Problem, order: Order, paper: Paper) -> Paper:
    """Add the shipments that the bookings imply, and what all of it came to."""
    order = either.as_booked(order)
    shape = outline(order.product.top, order.history.outcomes)
    quantities = [
        terms.quantity * (order.quantity / order.pieces(step) if step in order.product.steps and order.quantity else 1)
        for (step, _), terms in paper.runs.items()
        if terms.quantity
    ]
    agreed = replace(order, quantity=quantities[-1] if quantities else order.quantity)
    runs = {run: replace(t, chance=shape.chance(run)) if run in shape.runs else t for run, t in paper.runs.items()}
    shipments = dict(paper.shipments)
    costs = []
    hubs = set[str]()
    has_journeys = bool(shipments)
    for name in shipments.keys() | (set() if has_journeys else set(shape.shipments)):
        if not all(end in runs for end in name if end):
            continue
        legs = list(order.history.journeys.get(name, ()))
        if not legs:
            ends = freight.ends_of(order, *(runs[end].place if end else None for end in name))
            legs = journeys_between(problem, order, name, *ends)
        is_current = all(end in shape.runs for end in name if end)
        kg = freight.kg_of(agreed, name) if is_current else 0.0
        shipments[name] = _shipment_terms(problem, legs, kg if is_current else None)
        trips = [freight.trip(problem, leg, kg) for leg in legs]
        costs += [(shape.chance(*name) if is_current else 1.0) * trip.cost for trip in trips if not math.isnan(trip.km)]
        hubs.update(hub for trip in trips for hub in trip.via)
    costs += [(terms.price or 0.0) * terms.chance for terms in runs.values()]
    costs += [problem.locations[hub].fee for hub in hubs]
    arrivals = [terms.arrive for (_, receiver), terms in shipments.items() if receiver is None]
    is_certain = None not in arrivals and all(terms.chance == 1 for terms in runs.values())
    return replace(
        paper,
        runs=runs,
        shipments=shipments,
        cost=math.fsum(costs),
        first_cost=math.fsum(costs),
        delivery=max(filter(None, arrivals), default=None) if is_certain else None,
        product=order.product.name,
        quantity=agreed.quantity,
        customer=order.customer,
        note=order.note,
        part_of=order.part_of,
    )


def _has_the_rows_of(paper: Paper, bookings: Bookings) -> bool:
    alike = sum(run in paper.runs and _is_the_row_of(paper, run, booking) for run, booking in bookings.items())
    return 2 * alike > len(bookings)


def _is_the_row_of(paper: Paper, run: RunName, booking: Booking) -> bool:
    return same_time(booking.typed_start, paper.notes_of(run).booked) and booking.service == paper.runs[run].service


def _under_new_names(
    problem: Problem, paper: Paper, known_steps: Container[str], bookings: Bookings, renames: Renames
) -> Paper:
    steps = dict(_renamed_steps(paper, known_steps, bookings))
    renames.update({(paper.order, old): new for old, new in steps.items()})

    def named(run: RunName) -> RunName:
        return steps.get(run[0], run[0]), run[1]

    firms = {service.sme for service in problem.services.values()}
    runs = {}
    for run, terms in paper.runs.items():
        booking = bookings.get(named(run))
        if terms.service not in problem.services and booking and booking.service:
            successor = problem.services[booking.service]
            if successor.sme == terms.sme or terms.sme not in firms:
                terms = replace(terms, service=successor.name)
        service = problem.services.get(terms.service)
        # In another place it is another firm, and not the old one under a new name.
        if (
            service
            and terms.sme not in firms
            and (service.location == terms.place or terms.place not in problem.locations)
        ):
            terms = replace(terms, sme=service.sme)
        runs[named(run)] = terms
    return replace(
        paper,
        runs=runs,
        notes={named(run): notes for run, notes in paper.notes.items()},
        shipments={(a and named(a), b and named(b)): terms for (a, b), terms in paper.shipments.items()},
    )


def _renamed_steps(paper: Paper, known_steps: Container[str], bookings: Bookings) -> Iterator[tuple[str, str]]:
    unmatched = {run: booking for run, booking in bookings.items() if run not in paper.runs}
    for run in (run for run in paper.runs if run[0] not in known_steps and run not in bookings):
        for other, booking in unmatched.items():
            if other[1] == run[1] and (key(other[0]) == key(run[0]) or _is_the_row_of(paper, run, booking)):
                yield run[0], other[0]
                del unmatched[other]
                break
