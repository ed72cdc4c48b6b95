"""Runs the model on a solver, in a worker. No status is believed on its own: plans go to the checker."""

import math
import time
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
import pulp

from ..book import Book, Draft
from ..goal import Goal
from ..news import News
from ..worker import Line
from .formulation import Formulation

Status = highspy.HighsModelStatus


def run_model(
    line: Line, book: Book, goal: Goal, known: Draft | None, latest: Sequence[float] | None, ends: float
) -> News:
    formulation = Formulation(book, goal, latest)
    name = book.problem.settings.solver
    if name not in ("auto", "highs"):
        return _run_other(name, formulation, goal, ends)
    news = _Highs(line, formulation, goal, known, ends).run()
    if news.bound == math.inf:
        # HiGHS's presolve has been seen to call tight but feasible models infeasible.
        news = _Highs(line, formulation, goal, known, ends, presolve="off").run()
    return news


class _Highs(pulp.HiGHS):
    """PuLP's HiGHS, reporting as it goes and read without PuLP's mapping of statuses."""

    def __init__(
        self, line: Line, formulation: Formulation, goal: Goal, known: Draft | None, ends: float, **options: Any
    ) -> None:
        super().__init__(msg=False, gapRel=0.9 * goal.gap, gapAbs=1e-7, mip_feasibility_tolerance=1e-8, **options)
        self._line, self._formulation, self._known, self._ends = line, formulation, known, ends
        self._names: list[str] = []
        self._next_post = 0.0

    def run(self) -> News:
        problem = self._formulation.model.problem
        problem.solve(self)
        highs = problem.solverModel
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
            return News(bound=math.inf)
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            raise RuntimeError(f"HiGHS stopped with '{highs.modelStatusToString(status)}'")
        solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
        draft = self._draft(highs.getSolution().col_value) if solved else None
        return News(draft, self._bound(info.mip_dual_bound) if info.mip_node_count >= 0 else -math.inf)

    def callSolver(self, lp: pulp.LpProblem, **_: Any) -> None:
        highs, self._names = lp.solverModel, [variable.name for variable in lp.variables()]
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
        self._line.post(News(self._draft(event.data_out.mip_solution)))

    def _on_pause(self, event: Any) -> None:
        if self._line.cancelled.is_set():
            event.interrupt()
        elif event.data_out.mip_node_count > 0 and time.monotonic() > self._next_post:
            self._next_post = time.monotonic() + 0.5
            # While HiGHS completes a start, its bound holds for that start alone.
            if not self._known:
                self._line.post(News(bound=self._bound(event.data_out.mip_dual_bound)))

    def _draft(self, values: Sequence[float]) -> Draft:
        return self._formulation.read(defaultdict(float, zip(self._names, map(float, values), strict=True)))

    def _bound(self, objective: float) -> float:
        return self._formulation.goal_value(objective) if math.isfinite(objective) else -math.inf


def _run_other(name: str, formulation: Formulation, goal: Goal, ends: float) -> News:
    problem, seconds = formulation.model.problem, max(1, int(ends - time.monotonic()))
    gap = 0.9 * goal.gap
    try:
        solver = pulp.getSolver(name, msg=False, timeLimit=seconds, gapRel=gap)
    except TypeError:
        solver = pulp.getSolver(name, msg=False, timeLimit=seconds)
    began = time.monotonic()
    answer = problem.solve(solver)
    in_time = time.monotonic() - began < 0.9 * seconds
    if hasattr(answer, "has_solution"):
        status, solved = answer.status.name, answer.has_solution
    else:
        status, solved = pulp.LpStatus[answer], problem.sol_status > 0
        in_time = in_time and problem.sol_status != pulp.LpSolutionIntegerFeasible
    if not solved:
        return News(bound=math.inf if in_time and status == "Infeasible" else -math.inf)
    draft = formulation.read(defaultdict(float, {v.name: v.varValue or 0.0 for v in problem.variables()}))
    if not (in_time and status == "Optimal"):
        return News(draft)
    objective = pulp.value(problem.objective) or 0.0
    return News(draft, formulation.goal_value(objective - gap * abs(objective)))
