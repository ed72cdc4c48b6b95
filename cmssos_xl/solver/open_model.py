"""The last stage's PuLP model, for a user to export, or to add constraints to and solve."""

import math
from dataclasses import replace
from pathlib import Path

import pulp

from ..model.checker import BrokenPlan, check_plan, sound_plan
from ..model.outcome import Outcome
from ..model.problem import Problem
from ..running.clock import Clock
from ..running.workers import Workers
from .core.goal import PROVEN_GAP, Goal
from .core.instance import Draft
from .core.timetable import Timetable
from .engine import Engine
from .formulation.answers import Answer, ask, solver_named
from .formulation.build import for_a_user
from .formulation.model import Term
from .lifting import with_limits_lifted
from .pool import plan_of, value_of
from .portfolio import PULP
from .scores import sign_of, with_plan
from .scoring import before_the_last_stage

SHIFTING_SHARE = 0.1
"""So much of the Time limit is kept for moving the runs as early as they may be."""


def open_model(problem: Problem, clock: Clock) -> "OpenModel | None":
    """Solve the earlier stages, and state the last. None if they show that there is no plan, or find none."""
    with Workers() as workers:
        problem, lifted = with_limits_lifted(problem, workers, clock)
        engine = Engine.of(problem, workers)
        goal, earlier = before_the_last_stage(engine, clock)
    if goal is None or not engine.instance.possible:
        return None
    return OpenModel(engine, goal, replace(earlier, lifted=lifted))


class OpenModel:
    """Its objective is the result's total, score or single figure."""

    def __init__(self, engine: Engine, goal: Goal, earlier: Outcome) -> None:
        self._engine = engine
        self._goal = goal
        self._earlier = earlier
        self._formulation = for_a_user(engine.instance, goal)
        model = self._formulation.model
        self.problem = model.problem
        self._sign = sign_of(engine.problem, earlier)
        self.problem.sense = pulp.LpMinimize if self._sign > 0 else pulp.LpMaximize
        self.problem.setObjective(self._sign * self._formulation.value)
        self.picks: dict[tuple[object, ...], Term] = {}
        self.starts: dict[tuple[object, ...], Term] = {}
        for order in self._formulation.orders:
            for step, name in enumerate(order.job.flow.steps):
                for option, pick in order.picks[step].items():
                    if not order.job.options[step][option].is_left_out:
                        self.picks[order.job.name, name, order.service_name(step, option)] = pick
            for run, start in enumerate(order.starts):
                day = start.time
                if engine.instance.network:
                    day = model.number(("start", *order.run_name(run)), None)
                    model.require(("start_day", *order.run_name(run)), day == start.on(engine.instance.network))
                self.starts[order.run_name(run)] = day

    @property
    def is_proven(self) -> bool:
        """Whether the earlier stages, which it takes as fixed, are proven."""
        return self._earlier.status == "optimal"

    def write(self, path: Path) -> None:
        """Write the model in the format that the name ends with, .lp or .mps."""
        if path.suffix.lower() == ".lp":
            self.problem.writeLP(str(path))
        else:
            self.problem.writeMPS(str(path), with_objsense=self._sign < 0)

    def solve(self, solver: pulp.LpSolver | None) -> Outcome:
        """Solve the model as it now stands. Its plan passes the checker, but may wait where it is made to."""
        problem = self._engine.problem
        instance = self._engine.instance
        clock = Clock.lasting(problem.settings.time_limit)
        given = solver
        solver = given or solver_named(problem.settings.solver, clock.left * (1 - SHIFTING_SHARE), PROVEN_GAP / 100)
        answer = ask(self.problem, solver)
        earlier = replace(self._earlier, engines=tuple(dict.fromkeys([*self._engine.ran, PULP])))
        if answer.values is None:
            if answer.status == "Infeasible":
                return Outcome("infeasible", engines=earlier.engines, is_formulated=True)
            return Outcome("no_plan", engines=earlier.engines)
        seconds = max(clock.left, SHIFTING_SHARE * problem.settings.time_limit)
        shifter = given or solver_named(problem.settings.solver, seconds, PROVEN_GAP / 100)
        draft = self._formulation.read(self._as_early_as_allowed(answer, shifter))
        try:
            plan = check_plan(problem, plan_of(instance, self._without_rounding_errors(draft)), may_wait=True)
        except BrokenPlan as fault:
            return Outcome("no_plan", failure=f"its plan breaks a rule: {fault}", engines=earlier.engines)
        value = value_of(self._goal, plan) + self._goal.constant
        gap = getattr(solver, "gapRel", None) or solver.optionsDict.get("gapRel") or 0.0
        gap_abs = getattr(solver, "gapAbs", None) or solver.optionsDict.get("gapAbs") or 0.0
        # With another objective, the solver's proof says nothing about ours.
        is_ours = math.isclose(self._sign * answer.objective, value, rel_tol=PROVEN_GAP, abs_tol=1e-5)
        is_best = answer.is_best and is_ours and gap <= PROVEN_GAP and gap_abs <= 1e-5
        bound = value if is_best else self._goal.weights.of(self._engine.ideal) + self._goal.constant
        status = "optimal" if is_best and self.is_proven else "feasible"
        proven_by = PULP if status == "optimal" else None
        outcome = replace(earlier, status=status, bound=self._sign * bound, found_by=PULP, proven_by=proven_by)  # type: ignore[arg-type]
        if answer.is_best and not is_best:
            outcome = replace(outcome, ending="solver")
        return with_plan(problem, outcome, plan)

    def _without_rounding_errors(self, draft: Draft) -> Draft:
        """A timetable knows nothing of sharing. The board does, but keeps no wait that a user's constraint demands."""
        engine = self._engine
        if engine.instance.is_plain:
            return Timetable(engine.instance, keeps_starts=True).add_all(engine.instance.jobs, draft)
        if sound_plan(engine.problem, plan_of(engine.instance, draft)):
            return draft
        return engine.pool.settle(draft) or draft

    def _as_early_as_allowed(self, answer: Answer, solver: pulp.LpSolver) -> dict[str, float]:
        """Where time costs nothing a solver starts runs at any time, so solve again for the earliest starts."""
        assert answer.values is not None
        model = self._formulation.model
        problem = self.problem
        objective = problem.objective
        sense = problem.sense
        sign = -1 if sense == pulp.LpMaximize else 1
        ceiling = model.number(("ceiling",), None, sign * answer.objective + 1e-9 * (1 + abs(answer.objective)))
        model.require(("under_the_ceiling",), sign * objective <= ceiling)
        bounds = [(pick, pick.lowBound, pick.upBound) for pick in self.picks.values()]
        try:
            for pick in self.picks.values():
                pick.lowBound = pick.upBound = round(answer.values[pick.name])
            problem.sense = pulp.LpMinimize
            problem.setObjective(
                model.total((start.time, 1) for order in self._formulation.orders for start in order.starts)
            )
            return ask(problem, solver).values or answer.values
        finally:
            ceiling.upBound = None
            for pick, least, most in bounds:
                pick.lowBound = least
                pick.upBound = most
            problem.sense = sense
            problem.setObjective(objective)
