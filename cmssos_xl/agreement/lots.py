"""Lots: parts of an order that go their own way, such as a part delivery, a remake after scrap, or a top-up."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from ..model.history import AgreedLoad, Booking, RunName
from ..model.orders import Order, Product
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..model.shape import top_sequence, without_steps
from .remakes import joining

SAME_QUANTITY = 1e-9


def after(product: Product, step: str) -> Product:
    """Return what is left to do of a product once a step of its top sequence is done."""
    parts = top_sequence(product.top)
    passed = parts[: [part.name for part in parts].index(step) + 1]
    top = without_steps(product.top, {inner.name for part in passed for inner in part.steps()})
    loads = {ends: kg for ends, kg in product.loads.items() if ends[0]}
    loads |= {(None, receiver): kg for (sender, receiver), kg in product.loads.items() if sender == step}
    return replace(product, top=top, loads=loads)


def taking_over(problem: Problem, lot: Order, whole: Order) -> Order:
    """Return the lot with its parts where its order's run has left them, if it has an After step."""
    lot = replace(lot, history=replace(lot.history, whole_has_started=bool(whole.history.facts)))
    if lot.only:
        return joining(problem, lot, whole)
    fact = whole.history.facts.get((lot.after_step, 1)) if lot.after_step else None
    if fact is None:
        return lot
    ready = float(fact.ready) if lot.material_ready is None else lot.material_ready
    place = problem.services[fact.service].location
    return replace(
        lot,
        origin=place,
        end_firms=(problem.services[fact.service].sme, ""),
        release=max(0.0, ready),
        material_ready=ready,
    )


def families(orders: Iterable[Order]) -> list[list[Order]]:
    """Return each order with its lots, the order first."""
    found: dict[str, list[Order]] = defaultdict(list)
    for order in orders:
        members = found[order.part_of or order.name]
        members.insert(len(members) if order.part_of else 0, order)
    return list(found.values())


def with_agreed_terms(problem: Problem) -> Problem:
    """Let each booked run keep its Cost and Days while it keeps its Service and Quantity.

    Where lots only divide the quantity that was booked, each takes its share of the Cost on that service.
    """
    orders = {order.name: order for order in problem.orders}
    for family in families(problem.orders):
        prices: dict[str, dict[tuple[RunName, str], float]] = defaultdict(dict)
        lengths: dict[str, dict[tuple[RunName, str], float]] = defaultdict(dict)
        for order in family:
            for run, booking in order.history.bookings.items():
                if (
                    run in order.history.facts
                    or abs((booking.quantity or order.pieces(run[0])) - order.pieces(run[0])) > SAME_QUANTITY
                ):
                    continue
                more_cost, more_days = _setup_moved(problem, order, run, booking)
                if booking.cost is not None:
                    prices[order.name][run, booking.service] = max(0.0, booking.cost + more_cost)
                if booking.days is not None:
                    lengths[order.name][run, booking.service] = max(0.0, booking.days + more_days)
        if family[1:]:
            for run in {run for order in family for run in order.history.bookings}:
                for name, service, price in _shares(family, run):
                    prices[name].setdefault((run, service), price)
        for order in family:
            history = replace(order.history, prices=prices[order.name], lengths=lengths[order.name])
            if history.prices or history.lengths:
                orders[order.name] = replace(order, history=history)
            else:
                orders[order.name] = order
    return _with_agreed_loads(replace(problem, orders=tuple(orders.values())))


def _setup_moved(problem: Problem, order: Order, run: RunName, booking: Booking) -> tuple[float, float]:
    """Return what a booked Cost and Days gain where the service has since begun, or ceased, to keep its setup."""
    paper, service = order.history.paper, problem.services[booking.service]
    terms = paper.runs.get(run) if paper and not paper.is_typed and service.shares != "loads" else None
    if not terms or terms.service != service.name or bool(terms.family) == service.keeps_setup:
        return 0.0, 0.0
    if not (offer := problem.offer(order, run[0], service.name)):
        return 0.0, 0.0
    days = offer.setup_days - offer.changeover_days
    return offer.setup_cost - offer.changeover_cost + days * offer.day_rate, days


def _with_agreed_loads(problem: Problem) -> Problem:
    """Move the agreed prices of runs in loads to `History.loads`, since they hold only among the same members.

    Such a run's booked Days are those of the load's longest member, so they are dropped as its own.
    """
    places = {}
    for order in problem.orders:
        paper = order.history.paper
        for (run, service), price in order.history.prices.items():
            if paper and problem.fill(order, run[0], service):
                terms = paper.runs.get(run)
                start = round(terms.start or 0.0, 5) if terms else math.inf
                places[order.name, run, service] = (service, terms.machine if terms else 1, start), terms, price
    typed_sizes = Counter(key for key, _, _ in places.values())
    orders = {order.name: order for order in problem.orders}
    for (name, run, service), (key, terms, price) in places.items():
        history = orders[name].history
        size = (terms and terms.load_size) or typed_sizes[key]
        lengths = dict(history.lengths)
        if size > 1 and terms and abs(lengths.get((run, service), 0.0) - (terms.days or 0.0)) < TOLERANCE:
            lengths.pop((run, service), None)
        prices = {agreed: price for agreed, price in history.prices.items() if agreed != (run, service)}
        loads = {**history.loads, run: AgreedLoad(key, size, price)}
        orders[name] = replace(orders[name], history=replace(history, prices=prices, lengths=lengths, loads=loads))
    return replace(problem, orders=tuple(orders.values()))


def shortfall(family: list[Order]) -> tuple[RunName, float, float] | None:
    """Return the order's run that started the most too few, with what it started and what is needed of it now."""
    whole = family[0]
    short = []
    for run, fact in whole.history.facts.items():
        needed = whole.quantity + sum(
            lot.quantity for lot in family[1:] if run[0] not in lot.product.steps and not lot.only
        )
        pieces = whole.product.pieces(run[0], needed).started
        if pieces > fact.quantity + SAME_QUANTITY:
            short.append((run, needed * fact.quantity / pieces, needed))
    return max(short, key=lambda found: found[2] - found[1], default=None)


def with_nothing_left(order: Order) -> Order | None:
    """Return what remains of an order whose lots have taken all its quantity: the cost of its started runs."""
    history = order.history
    if not history.facts:
        return None
    started = {step for step, _ in history.facts}
    top = without_steps(order.product.top, order.product.steps.keys() - started)
    bookings = {run: booking for run, booking in history.bookings.items() if run[0] in started}
    dropped = {run: booking for run, booking in history.bookings.items() if run not in bookings}
    left = {name: trips for name, trips in history.left.items() if name[1] in history.facts}
    history = replace(history, bookings=bookings, dropped={**history.dropped, **dropped}, left=left, paid={})
    limits = dict.fromkeys(("deadline", "budget", "min_quality", "due"))
    return replace(order, product=replace(order.product, top=top), destination="", history=history, **limits)  # type: ignore[arg-type]


def _shares(family: list[Order], run: RunName) -> Iterable[tuple[str, str, float]]:
    divided = (order for order in family if not order.only)
    waiting = [order for order in divided if run[0] in order.product.steps and run not in order.history.facts]
    bookings = {order.name: order.history.bookings[run] for order in waiting if run in order.history.bookings}
    booked = sum(booking.quantity or 0.0 for booking in bookings.values())
    if not bookings or abs(booked - sum(order.pieces(run[0]) for order in waiting)) > SAME_QUANTITY:
        return
    for order in waiting:
        booking = bookings.get(order.name) or next(iter(bookings.values()))
        if booking.cost is not None and booking.quantity:
            yield order.name, booking.service, booking.cost * order.pieces(run[0]) / booking.quantity
