"""The plans that no other beats on all of cost, time and quality."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from typing import Any, NamedTuple

from ..model.plan import CheckedPlan, Figures
from ..model.problem import Problem
from ..solver.book import Book
from ..solver.clock import Clock, Progress, Watch
from ..solver.crew import Crew
from ..solver.engine import Engine
from ..solver.goal import Goal, Weights
from ..solver.labels.front import sweep_front
from ..solver.pareto import Zone, open_zones, split_zones, unbeaten
from .executor import CORES, executor_or_pool, run_all, stop_event

LEAST_SHARE = 1e-3
"""Every figure weighs a little, so that no plan can beat a best one on the others."""
CORNERS = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)]
SECONDS_A_RUN = 0.003
"""A fair time for one weighting."""


class Front(NamedTuple):
    plans: list[CheckedPlan]
    """Cheapest first."""
    complete: bool
    """Proven to hold them all."""


class Harvest(NamedTuple):
    plans: list[CheckedPlan]
    proven: bool


def find_front(problem: Problem, executor: Executor | None, watch: Watch) -> Front:
    book = Book.of(problem)
    clock = watch.clock(problem.settings.time_limit).share(0.97 if book.run_count < 200 else 0.9)
    watch.show(Progress("Finding the trade-off"))
    if len(book.jobs) == 1 and problem.settings.solver == "auto":
        plans = sweep_front(book, clock.share(0.4))
        if plans is not None:
            return Front(unbeaten(plans), True)
    with executor_or_pool(executor) as pool:
        return _Search(book, pool, watch).run(clock)


class _Search:
    """First the corners, then weightings spread between them, then every gap that is left."""

    def __init__(self, book: Book, pool: Executor, watch: Watch) -> None:
        self._book, self._pool, self._watch = book, pool, watch
        self._plans: list[CheckedPlan] = []

    def run(self, clock: Clock) -> Front:
        engine = Engine(self._book, Crew())
        ideal = engine.ideal if engine.possible else Figures(1.0, 1.0, 1.0)
        sizes = Figures(ideal.cost or 1.0, ideal.time or 1.0, 1.0)
        proven = self._spread(_by_weights, [_weights(mix, sizes) for mix in CORNERS], clock.share(0.3), clock)
        if not self._plans:
            return Front([], proven)
        columns = zip(*(plan.figures for plan in self._plans), strict=True)
        spans = Figures(*(max(max(own) - min(own), 0.01 * size) for own, size in zip(columns, sizes, strict=True)))
        count = (
            int(min(25, max(6, CORES * clock.left / (SECONDS_A_RUN * self._book.run_count + 1)))) if not proven else 12
        )
        mixes = [_weights(mix, spans) for mix in _lattice()[:count]]
        proven = self._spread(_by_weights, mixes, clock.share(0.6 if proven else 1.0), clock) and proven
        if clock.over:
            return Front(self._plans, False)
        zones = open_zones(plan.figures for plan in self._plans)
        complete = self._spread(_by_zones, zones, clock, clock, _weights((1.0, 1.0, 1.0), spans))
        return Front(self._plans, complete)

    def _spread(self, task: Any, items: Sequence[Any], clock: Clock, patience: Clock, *more: Any) -> bool:
        def show(_: int) -> None:
            self._watch.show(Progress(f"Finding the trade-off: {len(self._plans)} plans so far"))

        # Other machines have other clocks, so tasks are told seconds.
        patient = patience.left if not self._plans else clock.left
        hands = min(CORES, len(items))
        tasks = [(self._book.problem, items[hand::hands], clock.left, patient, *more) for hand in range(hands)]
        ends = Clock(patience.ends + 3, patience.stop)
        results = run_all(self._pool, task, tasks, lambda: ends.over, show)
        harvests = [result for result in results if isinstance(result, Harvest)]
        self._plans = unbeaten([*self._plans, *(plan for harvest in harvests for plan in harvest.plans)])
        return len(harvests) == len(tasks) and all(harvest.proven for harvest in harvests)


def _clock(seconds: float) -> Clock:
    return Clock(Clock.lasting(seconds).ends, stop_event())


def _by_weights(problem: Problem, mixes: Sequence[Weights], seconds: float, patient: float) -> Harvest:
    clock, patience, plans, proven = _clock(seconds), _clock(patient), [], True
    with Crew() as crew:
        engine = Engine(Book.of(problem), crew)
        for done, weights in enumerate(mixes):
            attempt = engine.minimise(Goal(weights), clock.share(1 / (len(mixes) - done)), "", patience=patience)
            if attempt.plan is None:
                return Harvest([], attempt.proven)
            plans.append(attempt.plan)
            proven = proven and attempt.proven
    return Harvest(plans, proven)


def _by_zones(problem: Problem, zones: Sequence[Zone], seconds: float, _: float, weights: Weights) -> Harvest:
    """Each zone is proven empty, or yields a plan that splits it. Any plan will do, proven best or not."""
    clock, plans, proven, waiting = _clock(seconds), [], True, list(zones)
    empty: list[Zone] = []
    with Crew() as crew:
        engine = Engine(Book.of(problem), crew)
        while waiting and not clock.over:
            zone = waiting[0]
            if any(zone.within(other) for other in empty):
                waiting.pop(0)
                continue
            attempt = engine.minimise(Goal(weights, caps=zone.caps), clock.share(0.25), "")
            if attempt.plan:
                plans.append(attempt.plan)
                waiting = split_zones(waiting, attempt.plan.figures)
            else:
                proven = proven and attempt.proven
                empty.append(waiting.pop(0))
    return Harvest(plans, proven and not waiting)


def _weights(mix: Iterable[float], spans: Figures) -> Weights:
    return Weights(*(max(share, LEAST_SHARE) / span for share, span in zip(mix, spans, strict=True)))


def _lattice() -> list[tuple[float, ...]]:
    """Mixes of the three figures, each as far as can be from the corners and those before it."""
    left: list[tuple[float, ...]] = [(a / 8, b / 8, (8 - a - b) / 8) for a in range(9) for b in range(9 - a)]
    taken: list[tuple[float, ...]] = list(CORNERS)
    while len(taken) < len(left):
        taken.append(max(left, key=lambda mix: min(math.dist(mix, other) for other in taken)))
    return taken[len(CORNERS) :]
