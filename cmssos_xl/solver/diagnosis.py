"""Why no plan exists: a smallest set of limits and rules that conflict, and what would do instead."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from ..model.calendar import is_after
from ..model.outcome import LIMIT_FIELDS, Conflict, Limit, LimitName, Outcome
from ..model.problem import Problem, Rule
from ..running.clock import Clock
from ..running.watch import Progress, Watcher
from ..running.workers import Workers
from .core.goal import COST, PROVEN_GAP, QUALITY, TIME, Goal, Weights
from .engine import Attempt, Engine
from .stage import StopRules

STAGE = "Finding out why no plan exists"
MOST_CONFLICTS = 20
SECONDS_FOR_ORDERS_ALONE = 2.0
FEW_DEMANDS = 6
"""Up to here every subset is tried, so that the conflict has the fewest members there can be."""
WEIGHTS: dict[LimitName, Weights] = {"Budget": COST, "Deadline": TIME, "Min quality": QUALITY}


class OrderLimit(NamedTuple):
    """One limit of one order."""

    order: str
    name: LimitName


class RuleNumber(NamedTuple):
    """One of the problem's rules."""

    position: int


class Unshared(NamedTuple):
    """The ban on parallel steps sharing a service."""


Demand = OrderLimit | RuleNumber | Unshared


def diagnose(problem: Problem, workers: Workers, clock: Clock, watch: Watcher) -> tuple[Conflict, ...]:
    """Find the conflicts in a problem that is proven to have no plan."""
    return _Diagnosis(problem, workers, watch).conflicts(clock)


def in_the_light_of(problem: Problem, outcome: Outcome, workers: Workers, watch: Watcher) -> Outcome:
    """Return an outcome that has a nearest plan, with what that plan shows about the conflicts.

    An order that it makes late may be too long even alone. And a Deadline that it keeps can be kept, if it misses no
    other than those of the other conflicts.
    """
    assert outcome.nearest and outcome.nearest.plan
    orders = {order.name: order for order in problem.orders}
    missed = {
        checked.name: checked.held_delivery
        for checked in sorted(outcome.nearest.plan.orders, key=lambda checked: -checked.days_late)
        if (deadline := orders[checked.name].deadline) is not None and is_after(checked.held_delivery, deadline)
    }
    conflicts = [conflict for conflict in outcome.conflicts if conflict.smallest]
    named = {limit.order for conflict in conflicts for limit in conflict.limits}
    diagnosis = _Diagnosis(problem, workers, watch)
    clock = Clock.lasting(SECONDS_FOR_ORDERS_ALONE)
    for name in (name for name in missed if name not in named):
        if diagnosis.impossible([OrderLimit(name, "Deadline")], [name], clock.share(0.5)):
            limit = Limit(name, "Deadline", orders[name].deadline or 0.0, proven=False)
            conflicts.append(Conflict((limit,), (), False, True))
    conflicts = conflicts or list(outcome.conflicts)

    def as_reached(limit: Limit, conflict: Conflict) -> Limit:
        elsewhere = {other.order for each in conflicts if each is not conflict for other in each.limits}
        reach = missed.get(limit.order) if limit.name == "Deadline" else None
        is_nearer = reach is not None and (limit.reachable_apart is None or is_after(limit.reachable_apart, reach))
        if not is_nearer or missed.keys() - elsewhere != {limit.order}:
            return limit
        return replace(limit, reachable=None if elsewhere else reach, reachable_apart=reach, proven=False)

    reached = (replace(each, limits=tuple(as_reached(limit, each) for limit in each.limits)) for each in conflicts)
    return replace(outcome, status="infeasible" if conflicts else outcome.status, conflicts=tuple(reached))


class _Diagnosis:
    """Plans the problem again and again, each time with only some of its demands."""

    def __init__(self, problem: Problem, workers: Workers, watch: Watcher) -> None:
        self.problem = problem
        self.workers = workers
        self.watch = watch
        self.orders = {order.name: order for order in problem.orders}
        self.demands: list[Demand] = [] if problem.settings.parallel_steps_share_a_service else [Unshared()]
        self.demands += [RuleNumber(position) for position in range(len(problem.rules))]
        self.demands += [
            OrderLimit(order.name, name)
            for order in problem.orders
            for name, field in LIMIT_FIELDS.items()
            if getattr(order, field) is not None
        ]
        self.unsure = 0

    def conflicts(self, clock: Clock) -> tuple[Conflict, ...]:
        found = self._sets(clock.share(0.6))
        limits_left = sum(isinstance(demand, OrderLimit) for demands, _ in found for demand in demands)
        conflicts = []
        for demands, smallest in found:
            others = {demand for other_set, _ in found if other_set is not demands for demand in other_set}
            limits = []
            for limit in (demand for demand in demands if isinstance(demand, OrderLimit)):
                reach, proven = self._reach(limit, others, clock.share(1 / limits_left if smallest else 0))
                value = getattr(self.orders[limit.order], LIMIT_FIELDS[limit.name])
                limits.append(Limit(limit.order, limit.name, value, None if others else reach, reach, proven))
                limits_left -= 1
            rules = tuple(self.problem.rules[d.position] for d in demands if isinstance(d, RuleNumber))
            conflicts.append(Conflict(tuple(limits), rules, Unshared() in demands, smallest))
        return tuple(conflicts)

    def _sets(self, clock: Clock) -> list[tuple[list[Demand], bool]]:
        """Return conflicts that have no member in common: first within single orders, then between orders."""
        found: list[tuple[list[Demand], bool]] = []
        left = list(self.demands)
        everyone = list(self.orders)
        # Rules alone are quick to test, and so is one order alone.
        parts: list[tuple[list[str], type | None]] = [(everyone, RuleNumber), *(([name], None) for name in everyone)]
        for scope, kind in [*parts * bool(everyone[1:]), (everyone, None)]:
            within = {None, *scope}
            while candidates := [d for d in left if self._order_of(d) in within and isinstance(d, kind or object)]:
                proven = scope is everyone and not kind and not found
                if len(found) == MOST_CONFLICTS:
                    return found
                if not (proven or self.impossible(candidates, scope, clock.share(0.3))):
                    break
                self.unsure = 0
                smallest = self._smallest(candidates, scope, clock)
                found.append((smallest, not self.unsure))
                left = [demand for demand in left if demand not in smallest]
        return found

    def _order_of(self, demand: Demand) -> str | None:
        """Return the order that a demand is on, or None where it holds for every order."""
        if isinstance(demand, RuleNumber):
            return self.problem.rules[demand.position].order
        if isinstance(demand, Unshared):
            return None
        return demand.order

    def _smallest(self, demands: list[Demand], scope: list[str], clock: Clock) -> list[Demand]:
        if len(demands) > FEW_DEMANDS:
            return self._halve([], demands, scope, clock, tested=True)
        subsets = (list(subset) for size in range(1, len(demands)) for subset in combinations(demands, size))
        return next((subset for subset in subsets if self.impossible(subset, scope, clock.share(0.3))), demands)

    def _halve(
        self, kept: list[Demand], open_: list[Demand], scope: list[str], clock: Clock, *, tested: bool
    ) -> list[Demand]:
        """Return those of `open_` that are needed, beside `kept`, to leave no plan. This is Junker's QuickXplain."""
        if not tested and self.impossible(kept, scope, clock.share(0.15)):
            return []
        if len(open_) == 1:
            return open_
        first = open_[: len(open_) // 2]
        second = open_[len(open_) // 2 :]
        late = self._halve(kept + first, second, scope, clock, tested=False)
        return self._halve(kept + late, first, scope, clock, tested=not late) + late

    def impossible(self, demands: Sequence[Demand], scope: list[str], clock: Clock) -> bool:
        if clock.over:
            self.unsure += 1
            return False
        # An order that nothing is demanded of can wait until the others are done.
        concerned = set(map(self._order_of, demands))
        scope = [name for name in scope if name in concerned or None in concerned]
        attempt = self._attempt(demands, scope, Goal(Weights()), clock)
        self.unsure += attempt.plan is None and not attempt.proven
        return attempt.plan is None and attempt.proven

    def _reach(self, limit: OrderLimit, lifted: set[Demand], clock: Clock) -> tuple[float | None, bool]:
        """Return the nearest value at which a plan exists, and whether that is proven."""
        if clock.over:
            return None, False
        kept = [demand for demand in self.demands if demand != limit and demand not in lifted]
        focus = list(self.orders).index(limit.order)
        goal = Goal(WEIGHTS[limit.name], focus=focus, gap=PROVEN_GAP / 100)
        plan, _, proven = self._attempt(kept, list(self.orders), goal, clock)
        if plan is None:
            return None, proven
        order = plan.orders[focus]
        return {"Budget": order.cost, "Deadline": order.held_delivery, "Min quality": order.quality}[limit.name], proven

    def _attempt(self, demands: Iterable[Demand], scope: list[str], goal: Goal, clock: Clock) -> Attempt:
        self.watch(Progress(STAGE))
        kept = set(demands)
        problem = self.problem
        orders = []
        for name in scope:
            lifted = [field for limit, field in LIMIT_FIELDS.items() if OrderLimit(name, limit) not in kept]
            orders.append(replace(self.orders[name], **dict.fromkeys(lifted)))  # type: ignore[arg-type]
        rules: list[Rule] = [rule for position, rule in enumerate(problem.rules) if RuleNumber(position) in kept]
        settings = replace(problem.settings, parallel_steps_share_a_service=Unshared() not in kept)
        part = replace(problem, settings=settings, orders=tuple(orders), rules=tuple(rules))
        return Engine.of(part, self.workers).minimise(
            goal, clock, STAGE, stop=StopRules(idle_seconds=settings.stop_when_idle)
        )
