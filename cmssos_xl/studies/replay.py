"""Replays a plan many times with overruns and choices, to see how sure each delivery is."""

import math
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from ..model.outcome import Culprit, Promise
from ..model.plan import CheckedOrder, Run
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .foreman import Foreman
from .moments import TRACED, ReplayMoment

MOST_REPLAYS, FEWEST_REPLAYS, ALL_DRAWS = 32_768, 2048, 1_000_000
"""Between the two, as many as give so many draws in all. With the fewest, a chance of 90% is off by 0.7 points."""
QUANTILES, MOST_CULPRITS, MOST_CURES = 41, 3, 5


def replay(problem: Problem, orders: Sequence[CheckedOrder], only: Collection[str] = ()) -> dict[str, Promise]:
    """Return each order's promise, or with `only` just these orders'."""
    foreman = Foreman(problem, orders, _count(orders), only)
    promises = {order.name: _promise(foreman, order) for order in orders if not only or order.name in only}
    by_name = {order.name: order for order in orders}
    unsure = [
        (promise.on_time or 0.0, name)
        for name, promise in promises.items()
        if promise.culprits and (promise.on_time or 0.0) < problem.settings.confidence and not by_name[name].is_late
    ]
    for _, name in () if only else sorted(unsure)[:MOST_CURES]:
        culprit = promises[name].culprits[0]
        punctual = next(run for run in by_name[culprit.order].runs if run.name == culprit.run)
        again = Foreman(problem, orders, FEWEST_REPLAYS, [name], punctual)
        promises[name] = promises[name]._replace(if_on_time=_promise(again, by_name[name]).on_time)
    return promises


def _count(orders: Sequence[CheckedOrder]) -> int:
    runs = sum(run.state != "done" for order in orders for run in order.runs)
    return max(FEWEST_REPLAYS, min(MOST_REPLAYS, 2 ** int(math.log2(ALL_DRAWS / max(1, runs)))))


def _promise(foreman: Foreman, order: CheckedOrder) -> Promise:
    wanted = math.inf if order.order.wanted is None else order.order.wanted
    delivery = ReplayMoment(-math.inf)
    for shipment in (shipment for shipment in order.shipments if not shipment.receiver):
        arrival = foreman.arrival(shipment)
        if shipment.sender and shipment.chance < 1 and shipment.arrive > wanted:
            # With no overrun to blame, it is the alternative itself that is slow.
            slow = foreman.numbers[shipment.sender]
            arrival = arrival._replace(culprit=np.where(arrival.culprit < 0, slow, arrival.culprit))
        delivery = delivery.or_later(arrival)
    times = np.sort(np.atleast_1d(delivery.time))
    safe = float(times[min(len(times), math.ceil(foreman.problem.settings.confidence * len(times))) - 1])
    on_time = None if wanted == math.inf else float(np.searchsorted(times, wanted + TOLERANCE) / len(times))
    if order.is_late and not order.days_late:
        on_time = 0.0  # Late by the clock alone, as on the Saturday after its Friday.
    if times[-1] - times[0] < TOLERANCE:
        return Promise(on_time, safe)
    quantiles = times[np.linspace(0, len(times) - 1, QUANTILES).astype(int)]
    late = delivery.time[:TRACED] > wanted + TOLERANCE
    counts = Counter(np.broadcast_to(delivery.culprit, TRACED)[late].tolist())
    blamed: list[tuple[Run, int]] = [
        (foreman.runs[number], count) for number, count in counts.most_common() if number >= 0
    ]
    culprits = (Culprit(run.order, run.name, count / int(late.sum())) for run, count in blamed[:MOST_CULPRITS])
    return Promise(on_time, safe, tuple(quantiles.tolist()), tuple(culprits))
