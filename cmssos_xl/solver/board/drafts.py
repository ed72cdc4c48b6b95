"""Drafts to the board's columns of the best plan, and back."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

from ..core.instance import Draft, Instance, JobDraft
from ..kernels.compiling import called
from ..kernels.storage import column_of, set_column
from .placing import put_run, take_run
from .shipping import put_link, take_link
from .tables import NONE, Board


def set_best(b: Board, instance: Instance, draft: Draft) -> None:
    """Write a settled draft into the columns of the best plan."""
    services = column_of(b.modes, "service")
    machine0, machine1 = (column_of(b.services, name) for name in ("machine0", "machine1"))
    pairs = list(zip(instance.jobs, draft, strict=True))
    picks = (each.picks[run.step] for job, each in pairs for run in job.flow.runs)
    modes = [mode0 + pick for mode0, pick in zip(column_of(b.runs, "mode0"), picks, strict=True)]
    numbers = zip(modes, (machine for each in draft for machine in each.machines), strict=True)
    machines = [min(machine0[services[mode]] + number, machine1[services[mode]] - 1) for mode, number in numbers]
    set_column(b.runs, "best_mode", modes)
    set_column(b.runs, "best_machine", machines)
    set_column(b.runs, "best_start", [start for each in draft for start in each.starts])
    set_column(b.links, "best_route", [route for each in draft for route in each.routes])
    set_column(b.links, "best_wait", [wait for each in draft for wait in each.waits or [-math.inf] * len(each.routes)])


def draft_of(b: Board, instance: Instance, prefix: str) -> Draft:
    """Return the plan on the board, or with the prefix `best_` the best one."""
    machine0 = column_of(b.services, "machine0")
    firsts = [machine0[service] if service != NONE else 0 for service in column_of(b.lines, "service")]
    picks = (
        mode - mode0 for mode, mode0 in zip(column_of(b.runs, f"{prefix}mode"), column_of(b.runs, "mode0"), strict=True)
    )
    machines = (machine - firsts[machine] for machine in column_of(b.runs, f"{prefix}machine"))
    starts = iter(column_of(b.runs, f"{prefix}start"))
    routes, waits = (iter(column_of(b.links, f"{prefix}{name}")) for name in ("route", "wait"))
    draft = []
    for job in instance.jobs:
        by_run = _next(picks, job.timings)
        by_step = tuple(by_run[run] for run in job.flow.first_runs)
        times = _next(starts, job.timings), _next(machines, job.timings)
        draft.append(JobDraft(by_step, _next(routes, job.links), *times, _next(waits, job.links)))
    return draft


def _next(values: Iterator, like: Sequence[object]) -> tuple:
    return tuple(islice(values, len(like)))


@called
def clear(b: Board) -> None:
    """Take everything off the board."""
    for link in range(len(b.links)):
        take_link(b, link)
    for run in range(len(b.runs) - 1, -1, -1):
        if b.runs[run].slot != NONE:
            take_run(b, run)


@called
def restore_best(b: Board, runs: int, links: int) -> None:
    """Put the best plan's first so many runs and links on the board, and nothing else."""
    clear(b)
    for number in range(runs):
        run = b.runs[number]
        put_run(b, number, run.best_mode, run.best_machine, run.best_start)
    for number in range(links):
        put_link(b, number, b.links[number].best_route, b.links[number].best_wait)


@called
def save_best(b: Board) -> None:
    """A link notes when it leaves, so that it keeps its day when the plan is settled."""
    for number in range(len(b.runs)):
        run = b.runs[number]
        run.best_mode, run.best_machine, run.best_start = run.mode, run.machine, run.start
    for number in range(len(b.links)):
        link = b.links[number]
        link.best_route = link.route
        link.best_wait = link.leaves if link.wish_changes and b.routes[link.route].van == NONE else link.wait
