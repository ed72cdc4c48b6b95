"""The plans that no other beats on all of cost, time and quality."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from typing import Any, NamedTuple

from ..model.outcome import Front
from ..model.plan import CheckedPlan, Figures
from ..model.problem import Problem
from ..running.clock import Clock
from ..running.executor import CORES, executor_or_pool, run_all, stop_event
from ..running.watch import Progress, Watch
from ..running.workers import Workers
from .core.goal import CHANGES, LATENESS, QUALITY, TIME, Cap, Goal, Weights
from .engine import Engine
from .lexicographic import Lexicographic
from .pareto import Zone, open_zones, split_zones, unbeaten
from .planning import clock_for
from .techniques.labelling.front import label_front

LEAST_SHARE = 1e-3
"""Every figure weighs a little, so that no plan can beat a best one on the others."""
CORNERS = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)]
FIRST_STAGES_SHARE = 0.4
"""Of the time, for lateness and changes."""
LATER_SHARE = 0.1
"""Of the time, for the cheapest plan that may be later."""
SECONDS_A_RUN = 0.003
"""A fair time for one weighting."""


class Harvest(NamedTuple):
    """What one task found."""

    plans: list[CheckedPlan]
    proven: bool
    failure: str | None = None


def find_front(problem: Problem, executor: Executor | None, watch: Watch) -> Front:
    """Find the unbeaten plans. Where lateness and changes come first, only plans with the least of them count."""
    with Workers() as workers:
        engine = Engine.of(problem, workers, watch.show)
        instance = engine.instance
        stages = Lexicographic(engine)
        clock = clock_for(problem, watch).share(0.97 if instance.run_count < 200 else 0.9)
        if failed := stages.settle_first_stages(stages.money, clock.share(FIRST_STAGES_SHARE)):
            return Front([], failed.proven, workers.failure)
        later = _cheapest_if_later(stages, clock.share(LATER_SHARE))
    watch.show(Progress("Finding the trade-off"))
    return _front(stages, executor, watch, clock)._replace(scope=_scope(stages.caps), later=later)


def _cheapest_if_later(stages: Lexicographic, clock: Clock) -> CheckedPlan | None:
    least = next((cap.most for cap in stages.caps if cap.weights == LATENESS), None)
    if least is None:
        return None
    others = tuple(cap for cap in stages.caps if cap.weights != LATENESS)
    plan = stages.engine.minimise(Goal(stages.money, caps=others, later=(LATENESS,)), clock, "").plan
    return plan if plan and plan.lateness > least + 1e-3 else None


def _scope(caps: tuple[Cap, ...]) -> str:
    words = {LATENESS: ("keep every Due", "are least late"), CHANGES: ("change no booking", "change fewest bookings")}
    held = [words[cap.weights][cap.most > 1e-6] for cap in caps]
    return f"that {' and '.join(held)}" if held else ""


def _front(stages: Lexicographic, executor: Executor | None, watch: Watch, clock: Clock) -> Front:
    engine = stages.engine
    instance, problem = engine.instance, engine.problem
    if len(instance.jobs) == 1 and instance.is_plain and problem.settings.solver == "auto":
        drafts = label_front(instance, (stages.money, TIME, QUALITY), clock.share(0.4), stages.caps)
        if drafts is not None:
            entries = (engine.pool.check([draft]) for draft in drafts)
            return Front(unbeaten(entry.plan for entry in entries if entry), stages.proven)
    with executor_or_pool(executor) as pool:
        front = _Search(stages, pool, watch).run(clock)
    return front._replace(complete=front.complete and stages.proven)


class _Brief(NamedTuple):
    """What every task is told."""

    problem: Problem
    caps: tuple[Cap, ...]
    known: CheckedPlan | None
    """A plan within the caps."""

    def stages(self, workers: Workers) -> Lexicographic:
        engine = Engine.of(self.problem, workers)
        if self.known:
            engine.pool.add(self.known)
        return Lexicographic(engine, self.caps)


class _Search:
    """First the corners, then weightings spread between them, then every gap that is left."""

    def __init__(self, stages: Lexicographic, pool: Executor, watch: Watch) -> None:
        self._stages = stages
        self._instance = stages.engine.instance
        self._pool = pool
        self._watch = watch
        self._plans: list[CheckedPlan] = []
        self._failure: str | None = None

    def run(self, clock: Clock) -> Front:
        engine = self._stages.engine
        sizes = Figures(1.0, 1.0, 1.0)
        if engine.instance.possible:
            sizes = Figures(engine.ideal.cost or 1.0, abs(engine.ideal.time) or 1.0, 1.0)
        proven = self._spread(_by_weights, [_weights(mix, sizes) for mix in CORNERS], clock.share(0.3), clock)
        if not self._plans:
            return Front([], proven, self._failure)
        columns = zip(*(plan.scored_figures for plan in self._plans), strict=True)
        spans = Figures(
            *(max(max(column) - min(column), 0.01 * size) for column, size in zip(columns, sizes, strict=True))
        )
        count = 12
        if not proven:
            count = int(min(25, max(6, CORES * clock.left / (SECONDS_A_RUN * self._instance.run_count + 1))))
        mixes = [_weights(mix, spans) for mix in _lattice()[:count]]
        proven = self._spread(_by_weights, mixes, clock.share(0.6 if proven else 1.0), clock) and proven
        if clock.over:
            return Front(self._plans, False)
        zones = open_zones(plan.scored_figures for plan in self._plans)
        complete = self._spread(_by_zones, zones, clock, clock, _weights((1.0, 1.0, 1.0), spans))
        return Front(self._plans, complete)

    def _spread(self, task: Any, items: Sequence[Any], clock: Clock, first_plan: Clock, *more: Any) -> bool:
        def show(_: int) -> None:
            self._watch.show(Progress(f"Finding the trade-off: {len(self._plans)} plans so far"))

        # Other machines have other clocks, so tasks are told seconds.
        patient = clock.left if self._plans else first_plan.left
        hands = min(CORES, len(items))
        engine = self._stages.engine
        caps = self._stages.caps
        known = engine.pool.best(Goal(Weights(), caps=caps))
        brief = _Brief(engine.problem, caps, known.plan if known else None)
        tasks = [(brief, items[hand::hands], clock.left, patient, *more) for hand in range(hands)]
        ends = Clock(first_plan.ends + 3, first_plan.stop)
        results = run_all(self._pool, task, tasks, lambda: ends.over, show)
        harvests = [result for result in results if isinstance(result, Harvest)]
        failures = [
            *(harvest.failure for harvest in harvests),
            *(str(result) for result in results if isinstance(result, Exception)),
        ]
        self._failure = next(filter(None, failures), self._failure)
        self._plans = unbeaten([*self._plans, *(plan for harvest in harvests for plan in harvest.plans)])
        return len(harvests) == len(tasks) and all(harvest.proven for harvest in harvests)


def _clock(seconds: float) -> Clock:
    return Clock(Clock.lasting(seconds).ends, stop_event())


def _by_weights(brief: _Brief, mixes: Sequence[Weights], seconds: float, patient: float) -> Harvest:
    clock = _clock(seconds)
    first_plan = _clock(patient)
    plans = []
    proven = True
    with Workers() as workers:
        stages = brief.stages(workers)
        for done, weights in enumerate(mixes):
            attempt = stages.minimise(
                Goal(stages.priced(weights)), clock.share(1 / (len(mixes) - done)), "", first_plan
            )
            if attempt.plan is None:
                return Harvest([], attempt.proven, workers.failure)
            plans.append(attempt.plan)
            proven = proven and attempt.proven
    return Harvest(plans, proven)


def _by_zones(brief: _Brief, zones: Sequence[Zone], seconds: float, _: float, weights: Weights) -> Harvest:
    """Each zone is proven empty, or yields a plan that splits it. Any plan will do, proven best or not."""
    clock = _clock(seconds)
    plans = []
    proven = True
    waiting = list(zones)
    empty: list[Zone] = []
    with Workers() as workers:
        stages = brief.stages(workers)
        while waiting and not clock.over:
            zone = waiting[0]
            if any(zone.within(other) for other in empty):
                waiting.pop(0)
                continue
            caps = tuple(Cap(stages.priced(cap.weights), cap.most) for cap in zone.caps)
            attempt = stages.minimise(Goal(stages.priced(weights), caps=caps), clock.share(0.25), "")
            if attempt.plan:
                plans.append(attempt.plan)
                waiting = split_zones(waiting, attempt.plan.scored_figures)
            else:
                proven = proven and attempt.proven
                empty.append(waiting.pop(0))
    return Harvest(plans, proven and not waiting)


def _weights(mix: Iterable[float], spans: Figures) -> Weights:
    return Weights(*(max(share, LEAST_SHARE) / span for share, span in zip(mix, spans, strict=True)))


def _lattice() -> list[tuple[float, ...]]:
    """Return mixes of the three figures, each as far as can be from the corners and those before it."""
    left: list[tuple[float, ...]] = [(a / 8, b / 8, (8 - a - b) / 8) for a in range(9) for b in range(9 - a)]
    taken: list[tuple[float, ...]] = list(CORNERS)
    while len(taken) < len(left):
        taken.append(max(left, key=lambda mix: min(math.dist(mix, other) for other in taken)))
    return taken[len(CORNERS) :]
