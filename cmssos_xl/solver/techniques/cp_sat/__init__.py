"""CP-SAT, for instances in which queues decide.

Each step has a Boolean for each option. Each run has an optional interval on each machine that can take it, and those
of one machine may not overlap. A link keeps its receiver's start a journey behind its sender's parts.

Times are rounded down to ticks. Every real plan then still fits, and is worth no more, so the bound always holds. A
solution's sequences are timed again exactly before the checker sees them. With whole ticks it also proves a plan best.

Where only the latest delivery counts and there are no limits, the tabu search finds better plans. So CP-SAT works from
below: it refutes one latest delivery after another, and the first that it cannot refute is the optimum. That is its
parameter `use_objective_lb_search`, described in OR-Tools' `ortools/sat/sat_parameters.proto`.
"""

import math
import os
import threading
import time
from typing import Any

from .... import accelerators
from ....running.worker import Channel
from ...core.goal import Goal
from ...core.instance import Draft, Instance
from ...core.update import Update
from ...stage import POLL_SECONDS, Stage
from .shop import Shop, ticks_a_day

FIRST_PATIENCE = 2.0
"""Seconds before it first gives up its own search for another technique's better plan."""


def can_state(instance: Instance) -> bool:
    """Say whether CP-SAT is at hand and has words for the instance. It has none for opening hours, nor for a choice."""
    has_choice = any(fork.probability < 1 for job in instance.jobs for run in job.flow.runs for fork in run.forks)
    has_mean = any(
        gate.is_mean and len(gate.links + gate.gates) > 1 for job in instance.jobs for gate in job.flow.gates
    )
    return not (has_choice or has_mean or instance.network) and accelerators.is_installed("OR-Tools")


def start(stage: Stage) -> None:
    """Start CP-SAT in its worker, from the best plan so far."""
    known = stage.best.draft if stage.best else None
    stage.start_worker(f"{__name__}:run_cp_sat", stage.instance, stage.goal, known, stage.clock.ends, listens=True)


def run_cp_sat(channel: Channel, instance: Instance, goal: Goal, known: Draft | None, ends: float) -> Update:
    """Search in a worker.

    CP-SAT can take in no plan meanwhile. So unless it works from below, it restarts from better ones, ever less often.
    """
    if not (cp_model := accelerators.load("OR-Tools")):
        return Update()
    patience = FIRST_PATIENCE
    if _works_from_below(instance, goal):
        patience = math.inf  # A restart would forget what it has refuted.
    while True:
        shop = Shop(cp_model.CpModel(), instance, goal, ticks_a_day(instance))
        shop.build(known)
        update, is_solved = _search(cp_model, shop, channel, ends, patience)
        known = channel.latest_note()
        patience *= 2
        if is_solved or not known or channel.cancelled.is_set() or time.monotonic() >= ends:
            return update
        channel.post(update)


def _works_from_below(instance: Instance, goal: Goal) -> bool:
    """Say whether the plans can be left to the tabu search, which sees no limits and is slow without Numba."""
    is_free = not goal.caps and not any(job.has_limits for job in instance.jobs)
    only_latest_counts = instance.by_latest and not any(goal.weights._replace(time=0.0))
    return only_latest_counts and is_free and accelerators.is_installed("Numba")


def _search(cp_model: Any, shop: Shop, channel: Channel, ends: float, patience: float) -> tuple[Update, bool]:
    """Return what it found, and whether that is final. After `patience` seconds, a better plan elsewhere ends it."""
    solver = cp_model.CpSolver()
    over = threading.Event()

    class Reporter(cp_model.CpSolverSolutionCallback):
        """Hands in each better plan."""

        def on_solution_callback(self) -> None:
            channel.post(Update(shop.read(self), self.best_objective_bound))

    def stop_when_asked(listens: float) -> None:
        while not over.wait(POLL_SECONDS):
            if channel.cancelled.is_set() or (channel.notes and time.monotonic() > listens):
                solver.stop_search()

    solver.parameters.max_time_in_seconds = max(0.01, ends - time.monotonic())
    solver.parameters.num_workers = max(2, min(8, os.cpu_count() or 1))
    if _works_from_below(shop.instance, shop.goal):
        solver.parameters.num_workers = 1
        solver.parameters.use_objective_lb_search = True
        if all(len(options) == 1 for job in shop.instance.jobs for options in job.allowed):
            solver.parameters.linearization_level = 0  # Its LP only helps to share work out among services.
    solver.parameters.absolute_gap_limit = 0.0
    solver.best_bound_callback = lambda bound: channel.post(Update(bound=bound))
    threading.Thread(target=stop_when_asked, args=(time.monotonic() + patience,), daemon=True).start()
    try:
        status = solver.solve(shop.model, Reporter())
    finally:
        over.set()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {shop.model.validate()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Update(shop.read(solver), solver.best_objective_bound), status == cp_model.OPTIMAL
    is_infeasible = status == cp_model.INFEASIBLE
    return Update(bound=math.inf if is_infeasible else -math.inf), is_infeasible
