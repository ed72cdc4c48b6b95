"""A book and a plan as flat arrays, which compiled code can work on."""

import math
from collections import Counter
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from ..book import Book, Choice, Draft, Job
from ..network import Route
from ..unroll import OUTSIDE

CHEAPEST, BALANCED, FASTEST = 0, 1, 2
"""How a shipment picks its route."""


def _record(whole: str, real: str = "") -> np.dtype:
    return np.dtype([(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()])


ORDER = _record(
    "run0 run1 step0 step1 link0 outbound link1 gate0 gate1 rival0 rival1 origin destination",
    "release deadline budget min_quality cost_scale time_scale",
)
STEP = _record("option0 option1")
OPTION = _record("service site", "cost days quality")
RUN = _record("order step link0 link1 fork0 fork1", "pin")
LINK = _record("sender receiver gate", "load share")
GATE = _record("parent is_mean", "share")
ROUTE = _record("tolls", "cost days")
PAIR = _record("first second")
SERVICE = _record("slot0 count", "longest")
SLOT = _record("run", "start end")
BREACHES = ("late", "overspent", "unfit")
"""By how much an order breaks its deadline or fixed starts, its budget, and its quality or rule on sharing."""
STANDING = _record("hubs", f"cost delivery worst quality {' '.join(BREACHES)}")
"""An order's hubs to choose from, its figures and its breaches."""


class Data(NamedTuple):
    orders: np.ndarray
    steps: np.ndarray
    options: np.ndarray
    runs: np.ndarray
    links: np.ndarray
    gates: np.ndarray
    forks: np.ndarray
    rivals: np.ndarray
    route_spans: np.ndarray
    """By origin and destination."""
    routes: np.ndarray
    fees: np.ndarray


class State(NamedTuple):
    picks: np.ndarray
    starts: np.ndarray
    paces: np.ndarray
    routes: np.ndarray
    standings: np.ndarray

    def copy(self) -> "State":
        return State(*(array.copy() for array in self))


class Layout:
    def __init__(self, book: Book, cost_scales: list[float], time_scales: list[float]) -> None:
        self.book = book
        self._services = {name: index for index, name in enumerate(book.problem.services)}
        self._sites: dict[str, int] = {}
        self._rows: dict[str, list[Any]] = {name: [] for name in Data._fields}
        for job, cost_scale, time_scale in zip(book.jobs, cost_scales, time_scales, strict=True):
            self._add(job, cost_scale, time_scale)
        self._routes: list[Route] = []
        spans = np.zeros((len(self._sites), len(self._sites)), PAIR)
        ends = {job.sites(link) for job in book.jobs for link in range(len(job.loads))}
        for a, b in sorted({(a, b) for origins, destinations in ends for a in origins for b in destinations}):
            first = len(self._routes)
            self._routes += book.network.routes(a, b)
            spans[self._sites[a], self._sites[b]] = (first, len(self._routes))
        kinds = (ORDER, STEP, OPTION, RUN, LINK, GATE, PAIR, PAIR)
        self.data = Data._make(
            [
                *(np.array(self._rows[name], kind) for name, kind in zip(Data._fields, kinds, strict=False)),
                spans,
                np.array([(route.tolls, route.cost, route.days) for route in self._routes], ROUTE),
                np.array(book.network.fees, float),
            ]
        )

    def empty_timetable(self) -> tuple[np.ndarray, np.ndarray]:
        """Services and their slots, holding the busy periods and the fixed runs."""
        book = self.book
        fixed = {name: [(OUTSIDE, *period) for period in book.problem.busy(name)] for name in self._services}
        room: Counter[str] = Counter()
        for job, order in zip(book.jobs, self.data.orders, strict=True):
            room.update(option.service for run in range(len(job.flow.runs)) for option in job.options_of(run))
            for run, start in job.pins.items():
                option = job.options_of(run)[0]
                fixed[option.service].append((order["run0"] + run, start, start + option.days))
        firsts = [0, *accumulate(len(own) + room[name] for name, own in fixed.items())]
        slots, services = np.zeros(firsts[-1], SLOT), []
        for first, own in zip(firsts, fixed.values(), strict=False):
            slots[first : first + len(own)] = np.array(sorted(own, key=lambda slot: slot[1]), SLOT)
            services.append((first, len(own), max((end - start for _, start, end in own), default=0.0)))
        return np.array(services, SERVICE), slots

    def to_state(self, draft: Draft) -> State:
        network, picks, paces = self.book.network, [], []
        standings = np.zeros(len(draft), STANDING)
        for index, (job, choice) in enumerate(zip(self.book.jobs, draft, strict=True)):
            picks += [options.index(pick) for options, pick in zip(job.options, choice.picks, strict=True)]
            hubs = 0
            for route in choice.routes:
                hubs |= network.tolls(route.via)
            standings[index]["hubs"] = hubs
            for link, route in enumerate(choice.routes):
                open_ = [r for r in network.routes(*job.ends(link, choice.picks)) if not r.tolls & ~hubs]
                quickest, cheapest = route.days <= min(r.days for r in open_), route.cost <= open_[0].cost
                paces.append(BALANCED if quickest == cheapest else FASTEST if quickest else CHEAPEST)
        starts = np.array([start for choice in draft for start in choice.starts], float)
        options = self.data.steps["option0"] + np.array(picks)
        return State(options, starts, np.array(paces, np.int64), np.zeros(len(paces), np.int64), standings)

    def to_draft(self, state: State) -> Draft:
        picks = (state.picks - self.data.steps["option0"]).tolist()
        routes, starts = state.routes.tolist(), state.starts.tolist()
        return [
            Choice(
                tuple(options[pick] for options, pick in zip(job.options, picks[o["step0"] : o["step1"]], strict=True)),
                tuple(self._routes[route] for route in routes[o["link0"] : o["link1"]]),
                tuple(starts[o["run0"] : o["run1"]]),
            )
            for job, o in zip(self.book.jobs, self.data.orders, strict=True)
        ]

    def _site(self, name: str) -> int:
        return self._sites.setdefault(name, len(self._sites))

    def _add(self, job: Job, cost_scale: float, time_scale: float) -> None:
        rows, flow, order = self._rows, job.flow, job.order
        run0, step0, link0, gate0, rival0 = (len(rows[n]) for n in ("runs", "steps", "links", "gates", "rivals"))
        for options in job.options:
            rows["steps"].append((len(rows["options"]), len(rows["options"]) + len(options)))
            rows["options"] += [(self._services[o.service], self._site(o.site), *o[2:]) for o in options]
        for index, run in enumerate(flow.runs):
            fork0 = len(rows["forks"])
            rows["forks"] += [(fork.group, fork.member) for fork in run.forks if fork.is_choice]
            inbound, pin = (link0 + run.inbound.start, link0 + run.inbound.stop), job.pins.get(index, -1.0)
            rows["runs"].append((len(rows["orders"]), step0 + run.step, *inbound, fork0, len(rows["forks"]), pin))
        gates = list(enumerate(flow.gates, gate0))
        into = {link: (index, share) for index, gate in gates for link, share in gate.links}
        parents = {gate0 + earlier: (index, share) for index, gate in gates for earlier, share in gate.gates}
        for index, link in enumerate(flow.links):
            ends = (end if end == OUTSIDE else run0 + end for end in link[:2])
            parent, share = into.get(index, (OUTSIDE, 0.0))
            rows["links"].append((*ends, parent, job.loads[index], share))
        for index, gate in gates:
            parent, share = parents.get(index, (OUTSIDE, 0.0))
            rows["gates"].append((parent, gate.is_mean, share))
        rows["rivals"] += [(step0 + one, step0 + other) for one, other in job.rivals]
        spans = (run0, len(rows["runs"]), step0, len(rows["steps"]))
        spans += (link0, link0 + flow.outbound.start, len(rows["links"]))  # type: ignore[assignment]
        ends_and_limits = (
            self._site(order.origin),
            self._site(order.destination),
            order.release,
            math.inf if order.deadline is None else order.deadline,
            math.inf if order.budget is None else order.budget,
            order.min_quality or 0.0,
        )
        others = (gate0, len(rows["gates"]), rival0, len(rows["rivals"]))
        rows["orders"].append((*spans, *others, *ends_and_limits, cost_scale, time_scale))
