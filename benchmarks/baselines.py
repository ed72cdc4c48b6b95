"""What the field reaches on job shops, on 2 workers. Their seconds leave out start-up, unlike a command's."""

from itertools import permutations
from typing import Any

from .generate import Job, Setups, due_tenths, priorities
from .results import Run

PYJOBSHOP, CP_SAT = "PyJobShop", "CP-SAT"
WORKERS = 2


def pyjobshop(name: str, jobs: list[Job], seconds: float, setups: Setups | None = None) -> Run:
    """The least makespan. PyJobShop's model is solved here, since its own `solve` tells of no plan but the last."""
    from pyjobshop import Model
    from pyjobshop.solvers.ortools.CPModel import CPModel

    model = Model()
    machines = {m: model.add_machine() for m in sorted({m for job in jobs for options in job for m, _ in options})}
    tasks = []
    for operations in jobs:
        job, previous = model.add_job(), None
        for options in operations:
            task = model.add_task(job=job)
            for machine, duration in options:
                model.add_mode(task, machines[machine], duration)
            if previous is not None:
                model.add_end_before_start(previous, task)
            previous = task
            tasks.append((task, [machine for machine, _ in options]))
    for (one, (before, its)), (other, (after, others)) in permutations(enumerate(tasks), 2) if setups else ():
        assert setups
        first, second = setups.families[one], setups.families[other]
        for machine in set(its) & set(others) if first != second else ():
            model.add_setup_time(machines[machine], before, after, setups.days[machine][first][second])
    return _solve(CPModel(model.data()).model, name, PYJOBSHOP, seconds)


def least_lateness(name: str, jobs: list[Job], seconds: float) -> Run:
    """The usual interval model, for jobs whose operations have one machine each."""
    from ortools.sat.python import cp_model

    model: Any = cp_model.CpModel()
    horizon = sum(options[0][1] for job in jobs for options in job)
    queues: dict[int, list[Any]] = {}
    lateness = 0
    for job, due, priority in zip(jobs, due_tenths(jobs), priorities(jobs), strict=True):
        end = 0
        for ((machine, days),) in job:
            start = model.new_int_var(0, horizon, "")
            model.add(start >= end)
            queues.setdefault(machine, []).append(model.new_fixed_size_interval_var(start, days, ""))
            end = start + days
        late = model.new_int_var(0, 10 * horizon, "")
        model.add(late >= 10 * end - due)
        lateness += priority * late
    for queue in queues.values():
        model.add_no_overlap(queue)
    model.minimize(lateness)
    run = _solve(model, name, CP_SAT, seconds, units=10)
    run.figures["lateness"] = run.value
    return run


def _solve(model: Any, name: str, label: str, seconds: float, units: int = 1) -> Run:
    from ortools.sat.python import cp_model

    curve: list[tuple[float, float]] = []

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            curve.append((self.wall_time, self.objective_value / units))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    status = solver.status_name(solver.solve(model, Watcher())).lower()
    value = curve[-1][1] if curve else None
    figures = {"status": status, "gap": 1 - solver.best_objective_bound / units / value if value else None}
    return Run(name, label, solver.wall_time, figures, limit=seconds, value=value, curve=curve)
