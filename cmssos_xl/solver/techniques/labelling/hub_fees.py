"""Plans one order among many hubs, by sharing each hub's fee out among the order's links.

An order pays a hub's fee once, however many of its links pass the hub. So a label must remember the hubs that it has
paid for, and with many hubs hardly any label beats another. Instead, let link l pay a share s(l, h) >= 0 for passing
hub h, where the shares of a hub add up to its fee:

    relaxed cost = work + freight + the sum of s(l, h), over the links l and the hubs h on their routes

No plan then costs more than it really does, so the best relaxed plan gives a bound, whatever the shares are. This is
the Lagrangian relaxation of "a link passes only a hub that is paid for". The relaxed order has no fees and few routes
worth taking, so labelling solves it quickly, and its plan is a draft of the real order too, unless the full fees break
its Budget.

That plan underpays a hub that it uses where a share lies on a link that does not pass it. A projected subgradient step
then moves the shares towards the links that do. Once the best relaxed plan underpays nothing, it is the best plan. The
best shares can still leave a gap, on which plain labelling and the PuLP model then work.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....running.clock import Clock
from ...core.figures import appraise
from ...core.instance import Instance, Link
from ...core.routes import NO_WAY, Route, Routes, RouteTable
from ...core.timetable import Timetable
from .aim import Aim
from .search import NARROWEST, Effort, Found, OrderSearch

EFFORT = Effort(passes=12, narrowest=16 * NARROWEST)
FIRST_STRIDE, LEAST_STRIDE = 1.5, 0.02
"""A step aims to close this multiple of the gap. Above 1 it reaches the best shares, and does not only near them."""
STRIDE_LOSS, PATIENCE = 0.6, 6
"""The stride shrinks by the first, after so many rounds in a row that did not raise the bound."""
MOST_GAP = 1 / 3
"""At most this share of what the plan underpays counts as the gap. A longer step only drives it to other hubs."""
MOST_ROUNDS = 300


@dataclass
class FeeShares:
    """The shares of a single order's hub fees. They carry over from one stage to the next."""

    instance: Instance

    def search(self, aim: Aim, best_value: Callable[[], float], clock: Clock) -> Iterator[Found]:
        """Yield each round's bound, and its draft if that beats the best plan, whose value the steps aim at."""
        instance = self.instance
        bound = -math.inf
        stride = FIRST_STRIDE
        failures = 0
        for _ in range(MOST_ROUNDS):
            below = best_value()
            relaxed, real_routes = self._relaxed()
            found = OrderSearch(relaxed, Timetable(relaxed)).best(relaxed.jobs[0], aim, clock, EFFORT, below)
            if found.draft is None:
                yield found
                return
            draft = found.draft._replace(routes=tuple(real_routes[number] for number in found.draft.routes))
            value = aim.value(appraise(instance, instance.jobs[0], draft))
            if value < below:
                yield Found(draft, value, found.bound)
            else:
                yield Found(None, below, found.bound)
            failures += 1
            if found.bound > bound:
                bound = found.bound
                failures = 0
            elif failures % PATIENCE == 0:
                stride *= STRIDE_LOSS
            # Where cost is not weighed, only a budget can be in the way, and the gap says nothing about money.
            gap = (best_value() - found.value) / aim.weights.cost if aim.weights.cost else math.inf
            if stride < LEAST_STRIDE or not self._step(draft.routes, gap, stride):
                return

    @cached_property
    def _shares(self) -> np.ndarray:
        """The shares, by link and hub.

        At first they go by the links' loads, since what a hub can save grows with the load.
        """
        loads = np.array([link.kg * link.chance for link in self.instance.jobs[0].links]) + 1e-9
        return np.outer(loads / loads.sum(), self.instance.routes.fees)

    def _step(self, taken: tuple[int, ...], gap: float, stride: float) -> bool:
        """Move shares onto the links that pass an underpaid hub on these routes. Return False if there is none."""
        routes = self.instance.routes
        passes = routes.tolls[list(taken), None] >> np.arange(len(routes.fees)) & 1
        underpaid = (self._shares * (1 - passes)).sum(axis=0) * passes.any(axis=0)
        direction = passes * (underpaid > 1e-9)
        if not direction.any():
            return False
        gain = stride * min(gap, MOST_GAP * underpaid.sum())
        self._shares[:] = _adding_up_to(np.array(routes.fees), self._shares + gain * direction / direction.sum())
        return True

    def _relaxed(self) -> tuple[Instance, list[int]]:
        """Return the instance with shares in place of fees, and the real number of each of its routes."""
        instance = self.instance
        job = instance.jobs[0]
        routes = list(instance.routes.all[: NO_WAY + 1])
        real_routes = list(range(len(routes)))
        links = []
        for link, shares in zip(job.links, self._shares, strict=True):
            first = np.full(link.table.first.shape, NO_WAY)
            count = np.ones(first.shape, np.int64)
            for ends, useful in _useful_routes(instance, link, shares):
                first[ends] = len(routes)
                count[ends] = len(useful)
                real_routes += useful.keys()
                routes += useful.values()
            links.append(link._replace(chance=1.0, table=RouteTable(first, count)))
        without_fees = Routes.of(routes, {}, instance.routes.schedules, instance.network)
        return replace(instance, jobs=(replace(job, links=tuple(links)),), routes=without_fees), real_routes


def _useful_routes(
    instance: Instance, link: Link, shares: np.ndarray
) -> Iterator[tuple[tuple[int, ...], dict[int, Route]]]:
    """Yield each pair of options that has a way, and its routes by their real numbers, each at one all-in price.

    A route is left out if a cheaper one is as quick, leaves at the same times, and counts as many changes.
    """
    routes = instance.routes
    numbers = link.table.routes
    prices = instance.freight(link, numbers) + replace(routes, fees=tuple(shares)).fees_of(routes.tolls[numbers])
    for ends in np.ndindex(link.table.first.shape):
        if link.table.first[ends] == NO_WAY:
            continue
        useful = {}
        quickest = dict[tuple[int, float], float]()
        for price, number in sorted(zip(prices[ends].tolist(), link.table.between(*ends), strict=False)):
            route = routes.all[number]
            if route.days < quickest.get((route.schedule, route.changes), math.inf):
                quickest[route.schedule, route.changes] = route.days
                useful[number] = route._replace(rate=0.0, least=price, tolls=0)
        yield ends, useful


def _adding_up_to(fees: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Return the nearest shares that add up to each fee: all of a hub's fall by one amount, but none below 0."""
    sums_of_the_largest = np.sort(shares, axis=0)[::-1].cumsum(axis=0)
    fall = ((sums_of_the_largest - fees) / np.arange(1, len(shares) + 1)[:, None]).max(axis=0)
    return np.maximum(0.0, shares - fall)
