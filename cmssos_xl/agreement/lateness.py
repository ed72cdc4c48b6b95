"""Why an order is late. A loss of time is named only if the order would come sooner without it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model import freight
from ..model.calendar import is_after
from ..model.chains import chains, last_arrivals
from ..model.checker import first_allowed_start
from ..model.plan import CheckedOrder, Run, Shipment
from .waits import NOTICEABLE, Surroundings

LEAST_SHARE = 0.2
"""A loss counts as the cause only if it accounts for this share of the lateness."""


class Loss(NamedTuple):
    """Time that is lost before a run starts, in it, or before a shipment leaves."""

    text: str
    days: float
    waiting: Run | Shipment | None = None
    working: Run | None = None


class Replayed(NamedTuple):
    """What would follow if one loss were not there."""

    gain: float
    """The working days by which the order would arrive sooner."""
    holds: list[Loss]
    """What would then hold it up, the longest first."""


def why_late(around: Surroundings, order: CheckedOrder) -> str:
    """Say why an order is late: by the loss whose removal gains most, by what holds it anyway, or by its length."""
    problem, words = around.problem, around.words
    paper = order.order.history.paper
    due = paper.due if paper and paper.promised is not None else order.order.due
    agreed = paper.delivery if paper else None
    was_late = agreed is not None and due is not None and is_after(agreed, due)
    if was_late and words.between(agreed or 0.0, order.delivery) < NOTICEABLE:
        return "It was late already when the plan was agreed"
    if not order.days_late:
        return "It arrives after the working hours of its Due"
    if order.order.delivered is not None:
        finished = max([order.order.release, *(run.ready for run in order.runs)])
        last = _last_chain(order)[-1]
        usual = freight.trip(problem, last.trips[-1].journey._replace(depart=finished), last.kg).arrive
        if words.between(usual, order.delivery) > order.days_late / 2:
            delivered = words.brief(order.delivery, ending=True)
            return f"Its work was finished on {words.brief(finished, ending=True)}, and it was Delivered on {delivered}"
    losses = [loss for loss in _losses(around, order) if loss.days > NOTICEABLE]
    enough = max(NOTICEABLE, LEAST_SHARE * order.days_late)
    if losses:
        baseline = _replayed(around, order, Loss("", 0.0)).gain
        without = {loss: _replayed(around, order, loss) for loss in losses}
        worst = max(losses, key=lambda loss: (without[loss].gain, loss.days))
        if (gain := without[worst].gain) - baseline > enough:
            part = f". Without that it would come at least {words.span(gain)} sooner" * (
                gain < order.days_late - enough
            )
            return worst.text + part
        if baseline > enough:
            # Nothing stands in its way but that it keeps to what was agreed, or waits for company.
            return max(losses, key=lambda loss: (loss.waiting is not None, loss.days)).text
        if (longest := max(losses, key=lambda loss: loss.days)).days > enough:
            for hold in without[longest].holds:
                if _replayed(around, order, longest, hold.waiting).gain - baseline > NOTICEABLE:
                    return f"{longest.text}. Even without that, {hold.text}"
            return "With less waiting, it would still be held by a later step or departure"
    return _on_its_length(around, order)


def _on_its_length(around: Surroundings, order: CheckedOrder) -> str:
    problem, words = around.problem, around.words
    start, due = order.order.release, order.order.due
    since = f"its Release on {words.brief(start)}"
    if problem.today > start and not any(run.started for run in order.runs):
        start, since = problem.today, f"Today, {words.brief(problem.today)}"
    if due is not None and not is_after(due, start):
        return f"Its Due, {words.limit(due)}, is before it can start: {since}"
    chain = _last_chain(order)
    buffers = sum(words.between(run.ready, run.leaves) for shipment in chain if (run := shipment.receiver))
    with_buffers = f", with {words.span(buffers)} of buffers against overruns" * (buffers > NOTICEABLE)
    return f"Its work and shipping take that long{with_buffers}, from {since}"


def _last_chain(order: CheckedOrder) -> Sequence[Shipment]:
    return max((chain for chain, _ in chains(order)), key=lambda path: path[-1].arrive)


def _losses(around: Surroundings, order: CheckedOrder) -> Iterator[Loss]:
    """Yield the losses of time along the chain that sets the delivery."""
    problem, words = around.problem, around.words
    for shipment in _last_chain(order):
        days, reason = around.wait_to_leave(shipment)
        parts = f"The parts from {shipment.sender.step} wait" if shipment.sender else "Its material waits"
        yield Loss(f"{parts} {words.span(days)} {reason}", days, shipment)
        if not (run := shipment.receiver):
            continue
        # An order that is not agreed yet cannot have been started before Today.
        days = words.between(max(shipment.arrive, problem.today) if run.state == "new" else shipment.arrive, run.start)
        if days > NOTICEABLE:
            reason = around.wait_of(order, run, shipment.arrive)
            yield Loss(f"{run.step} {'waited' if run.started else 'waits'} {words.span(days)} {reason}", days, run)
        booking = order.order.history.bookings.get(run.name)
        if not run.started:
            days = words.between(run.start, run.end) - run.days
            yield Loss(f"{run.step} pauses for {words.span(days)} while {run.service} is closed", days, working=run)
        elif booking and booking.days is not None:
            days = run.days - booking.days
            yield Loss(f"{run.step} at {run.service} takes {words.span(days)} longer than agreed", days, working=run)


def _replayed(around: Surroundings, order: CheckedOrder, loss: Loss, unheld: Run | Shipment | None = None) -> Replayed:
    """Play the order through without a loss. Later runs but `unheld` take the first gaps that others leave."""
    problem = around.problem
    network = problem.network
    leaves: dict[Run | None, float] = {}
    last = last_arrivals(order)
    holds = []

    def arrival(shipment: Shipment) -> float:
        trip = shipment.trips[-1]
        gained = network.between(leaves[shipment.sender], shipment.sender.leaves) if shipment.sender else 0.0
        if gained < NOTICEABLE and shipment.left:
            return trip.arrive
        ready = network.before(shipment.ready, gained) if gained >= NOTICEABLE else shipment.ready
        journey = trip.journey._replace(depart=ready)
        return min(trip.arrive, freight.trip(problem, journey, shipment.kg, has_left=shipment is loss.waiting).arrive)

    inbound: dict[Run | None, list[Shipment]] = {}
    for shipment in order.shipments:
        inbound.setdefault(shipment.receiver, []).append(shipment)
    for run in order.runs:
        start = max(map(arrival, inbound[run]))
        if run is not loss.waiting and run.started:
            start = network.before(run.start, max(0.0, network.between(start, last[run].arrive)))
        elif run not in (loss.waiting, unheld):
            lot = around.remade.get((order.name, run.name))
            allowed = first_allowed_start(problem, order.order, run)
            # Had a run that has started not lost time, this one could have started before Today.
            is_past = isinstance(lost := loss.waiting or loss.working, Run) and lost.started
            ready = max(start, lot.worst_delivery if lot else start)
            ready = ready if is_past and allowed <= problem.today else max(ready, allowed)
            start, waited = around.soonest(run, ready)
            if waited and start - ready > NOTICEABLE:
                text = f"{run.step} cannot start before {around.words.brief(start)}, {around.while_taken(run, waited)}"
                holds.append(Loss(text, start - ready, run))
        hours = problem.services[run.service].hours
        free = hours.after(hours.next_open(start) if run.days else start, run.days + run.buffer)
        leaves[run] = min(run.leaves, network.after(free, network.between(run.free, run.leaves)))
        if run is loss.working:
            leaves[run] = network.before(leaves[run], loss.days)
    gain = around.words.between(max(map(arrival, inbound[None])), order.worst_delivery)
    return Replayed(gain, sorted(holds, key=lambda hold: -hold.days))
