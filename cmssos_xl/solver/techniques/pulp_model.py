"""Runs the PuLP model on a solver, in a worker. `formulation/` builds the model, and `docs/model.md` gives it.

The solver's branch and bound gives plans and a bound. No status is believed on its own: plans go to the checker, and a
bound that a checked plan beats is dropped. HiGHS reports both as it goes, and its "infeasible" counts only if a second
run without presolve agrees. Another solver reports once, and its status counts only if it ends well before its limit.
"""

import math
import time
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
import pulp

from ...running.worker import Channel
from ..core.goal import Goal
from ..core.instance import Draft, Instance
from ..core.update import Update
from ..formulation.answers import ask_in_a_folder_of_its_own, solver_named
from ..formulation.build import Formulation, for_search

Status = highspy.HighsModelStatus
AT_ONCE, IN_TIME = 0.2, 0.5
"""Of another solver's time. Its status counts only if it ends well before its limit, as CBC may stop at 60% of it."""
NO_HEURISTICS = {
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
}
"""HiGHS's own search for plans is wasted where the start is most likely the best."""


def run_model(
    channel: Channel,
    name: str,
    instance: Instance,
    goal: Goal,
    known: Draft | None,
    latest: Sequence[float] | None,
    ends: float,
    only_proves: bool = False,
    value: float = math.inf,
) -> Update:
    """Solve the model with the solver of this name, from a known plan if there is one.

    `latest` is each job's latest delivery in any better plan, which narrows the time windows. With `only_proves` the
    known plan is most likely the best, so HiGHS's own search for plans is switched off.
    """
    formulation = for_search(instance, goal, known, latest, value)
    if name != "highs":
        return _run_other(name, formulation, goal, ends)
    update = _Highs(channel, formulation, goal, known, ends, **(NO_HEURISTICS if only_proves else {})).run()
    if update.bound == math.inf:
        # HiGHS's presolve has been seen to call tight but feasible models infeasible.
        update = _Highs(channel, formulation, goal, known, ends, presolve="off").run()
    return update


class _Highs(pulp.HiGHS):
    """PuLP's HiGHS, reporting as it goes and read without PuLP's mapping of statuses."""

    def __init__(
        self,
        channel: Channel,
        formulation: Formulation,
        goal: Goal,
        known: Draft | None,
        ends: float,
        **options: object,
    ) -> None:
        super().__init__(msg=False, gapRel=0.9 * goal.gap, gapAbs=1e-7, mip_feasibility_tolerance=1e-8, **options)
        self._channel = channel
        self._formulation = formulation
        self._known = known
        self._ends = ends
        self._names: list[str] = []
        self._next_post = 0.0

    def run(self) -> Update:
        problem = self._formulation.model.problem
        problem.solve(self)
        highs = problem.solverModel
        status = highs.getModelStatus()
        info = highs.getInfo()
        if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
            return Update(bound=math.inf)
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            raise RuntimeError(f"HiGHS stopped with '{highs.modelStatusToString(status)}'")
        solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
        draft = self._draft(highs.getSolution().col_value) if solved else None
        if info.mip_node_count >= 0:
            return Update(draft, self._bound(info.mip_dual_bound))
        # With nothing left to pick, the model is a linear programme.
        is_solved_lp = status == Status.kOptimal and not problem.isMIP()
        return Update(draft, self._bound(info.objective_function_value) if is_solved_lp else -math.inf)

    def callSolver(self, lp: pulp.LpProblem, **_: object) -> None:
        highs = lp.solverModel
        self._names = [variable.name for variable in lp.variables()]
        if self._known:
            values = self._formulation.start_values(self._known)
            columns = [column for column, name in enumerate(self._names) if name in values]
            start = np.array([values[self._names[column]] for column in columns])
            highs.setSolution(len(columns), np.array(columns, np.int32), start)
        highs.cbMipImprovingSolution += self._on_solution
        highs.cbMipInterrupt += self._on_pause
        highs.setOptionValue("time_limit", max(0.01, self._ends - time.monotonic()))
        highs.run()

    def _on_solution(self, event: Any) -> None:
        self._channel.post(Update(self._draft(event.data_out.mip_solution)))

    def _on_pause(self, event: Any) -> None:
        if self._channel.cancelled.is_set():
            event.interrupt()
        elif event.data_out.mip_node_count > 0 and time.monotonic() > self._next_post:
            self._next_post = time.monotonic() + 0.5
            # While HiGHS completes a start, its bound holds for that start alone.
            if not self._known:
                self._channel.post(Update(bound=self._bound(event.data_out.mip_dual_bound)))

    def _draft(self, values: Sequence[float]) -> Draft:
        return self._formulation.read(dict(zip(self._names, map(float, values), strict=True)))

    def _bound(self, objective: float) -> float:
        return self._formulation.goal_value(objective) if math.isfinite(objective) else -math.inf


def _run_other(name: str, formulation: Formulation, goal: Goal, ends: float) -> Update:
    seconds = max(1, round(ends - time.monotonic()))
    gap = 0.9 * goal.gap
    began = time.monotonic()
    answer = ask_in_a_folder_of_its_own(formulation.model.problem, solver_named(name, seconds, gap))
    used = (time.monotonic() - began) / seconds
    if answer.values is None:
        if used < AT_ONCE and answer.status != "Infeasible":
            raise RuntimeError(f"{name} gave up at once, with the status '{answer.status}'")
        return Update(bound=math.inf if used < IN_TIME and answer.status == "Infeasible" else -math.inf)
    draft = formulation.read(answer.values)
    if used >= IN_TIME or not answer.is_best:
        return Update(draft)
    return Update(draft, formulation.goal_value(answer.objective - gap * abs(answer.objective)))
