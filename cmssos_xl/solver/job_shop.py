"""CP-SAT for books that are job shops: services are the bottleneck, and nothing is shipped."""

import math
import os
import threading
import time
from collections import defaultdict
from typing import Any

from .book import Book, Choice, Draft
from .extents import extents, horizon
from .goal import Goal
from .news import News
from .unroll import OUTSIDE
from .worker import Line

MOST_RUNS = 600


def is_job_shop(book: Book, goal: Goal) -> bool:
    """Whether whole numbers state the book exactly, so that CP-SAT's proofs hold for it."""
    if not goal.weights.time or goal.caps or goal.focus is not None or not 12 < book.run_count <= MOST_RUNS:
        return False
    for job in book.jobs:
        order, runs = job.order, job.flow.runs
        sites = {order.origin, order.destination, *(o.site for options in job.options for o in options)}
        if (
            (len(sites) > 1 and book.problem.settings.transport != "none")
            or (order.budget, order.min_quality) != (None, None)
            or any(fork.is_choice for run in runs for fork in run.forks)
            or any(option.days <= 0 for options in job.options for option in options)
        ):
            return False
    return _ticks_a_day(book) is not None


def is_plain_job_shop(book: Book, goal: Goal) -> bool:
    """Whether a job shop is one of chains of steps on free services, in which only the last delivery counts."""
    return (
        book.by_latest
        and not (goal.weights.cost or goal.weights.quality or any(map(book.problem.busy, book.problem.services)))
        and not any(job.pins or job.order.deadline is not None for job in book.jobs)
        and not any(run.forks or run.number > 1 for job in book.jobs for run in job.flow.runs)
    )


def run_job_shop(line: Line, book: Book, goal: Goal, known: Draft | None, ends: float) -> News:
    from ortools.sat.python import cp_model

    shop, solver = _Shop(cp_model.CpModel(), book, goal, known), cp_model.CpSolver()

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            line.post(News(shop.read(self), self.best_objective_bound))

    solver.parameters.max_time_in_seconds = max(0.01, ends - time.monotonic())
    solver.parameters.num_workers = max(2, min(8, os.cpu_count() or 1))
    solver.parameters.absolute_gap_limit = 0.0
    threading.Thread(target=lambda: line.cancelled.wait() and solver.stop_search(), daemon=True).start()
    status = solver.solve(shop.model, Reporter())
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return News(shop.read(solver), solver.best_objective_bound)
    return News(bound=math.inf if status == cp_model.INFEASIBLE else -math.inf)


def _ticks_a_day(book: Book) -> int | None:
    options = [option for job in book.jobs for own in job.options for option in own]
    times = {option.days for option in options}
    times |= {time for job in book.jobs for time in (job.order.release, *job.pins.values())}
    times |= {time for name in {o.service for o in options} for span in book.problem.busy(name) for time in span}
    grids = (1, 2, 4, 8, 10, 20, 24, 40, 100, 480, 1000, 1440)
    return next((n for n in grids if all(abs(time * n - round(time * n)) < 1e-8 for time in times)), None)


class _Shop:
    def __init__(self, model: Any, book: Book, goal: Goal, known: Draft | None) -> None:
        self.model, self.book, self.ticks = model, book, _ticks_a_day(book) or 1
        self.last = math.ceil(horizon(book, extents(book)) * self.ticks)
        self.picks = [[[model.new_bool_var("") for _ in own] for own in job.options] for job in book.jobs]
        self.starts = [[model.new_int_var(0, self.last, "") for _ in job.flow.runs] for job in book.jobs]
        self._slots: dict[str, list[Any]] = defaultdict(list)
        self._work: dict[str, list[Any]] = defaultdict(list)
        deliveries = [self._add_order(index) for index in range(len(book.jobs))]
        self._keep_services_to_one_job()
        self._minimise(goal, deliveries)
        for job, picks, starts, choice in zip(book.jobs, self.picks, self.starts, known or (), strict=False):
            for options, variables, picked in zip(job.options, picks, choice.picks, strict=True):
                for option, variable in zip(options, variables, strict=True):
                    model.add_hint(variable, option == picked)
            for variable, start in zip(starts, choice.starts, strict=True):
                model.add_hint(variable, self._tick(start))

    def read(self, solution: Any) -> Draft:
        draft = []
        for job, variables, starts in zip(self.book.jobs, self.picks, self.starts, strict=True):
            taken = [[solution.value(variable) for variable in own].index(1) for own in variables]
            picks = tuple(options[index] for options, index in zip(job.options, taken, strict=True))
            routes = tuple(self.book.network.routes(*job.ends(link, picks))[0] for link in range(len(job.loads)))
            draft.append(Choice(picks, routes, tuple(solution.value(start) / self.ticks for start in starts)))
        return draft

    def _tick(self, days: float) -> int:
        return round(days * self.ticks)

    def _add_order(self, index: int) -> Any:
        model, job, picks, starts = self.model, self.book.jobs[index], self.picks[index], self.starts[index]
        for variables in picks:
            model.add_exactly_one(variables)
        for one, other in job.rivals:
            for option, pick in zip(job.options[one], picks[one], strict=True):
                same = [p for o, p in zip(job.options[other], picks[other], strict=True) if o.service == option.service]
                model.add_at_most_one([pick, *same])
        ends: dict[int, Any] = {OUTSIDE: self._tick(job.order.release)}
        for number, run in enumerate(job.flow.runs):
            lengths = [self._tick(option.days) for option in job.options[run.step]]
            length = model.new_int_var(min(lengths), max(lengths), "")
            ends[number] = model.new_int_var(0, self.last, "")
            model.new_interval_var(starts[number], length, ends[number], "")
            for option, pick, own in zip(job.options[run.step], picks[run.step], lengths, strict=True):
                model.add(length == own).only_enforce_if(pick)
                slot = model.new_optional_interval_var(starts[number], own, ends[number], pick, "")
                self._slots[option.service].append(slot)
                self._work[option.service].append(own * pick)
            for link in run.inbound:
                model.add(starts[number] >= ends[job.flow.links[link].sender])
            if number in job.pins:
                model.add(starts[number] == self._tick(job.pins[number]))
        delivery = model.new_int_var(0, self.last, "")
        model.add_max_equality(delivery, [ends[job.flow.links[link].sender] for link in job.flow.outbound])
        if job.order.deadline is not None:
            model.add(delivery <= math.floor((job.order.deadline + 1e-6) * self.ticks))
        return delivery

    def _keep_services_to_one_job(self) -> None:
        for service, slots in self._slots.items():
            taken_until = 0
            for start, end in sorted(self.book.problem.busy(service)):
                begins, taken_until = max(taken_until, self._tick(start)), max(taken_until, self._tick(end))
                if begins < taken_until:
                    slots.append(self.model.new_fixed_size_interval_var(begins, taken_until - begins, ""))
            self.model.add_no_overlap(slots)

    def _minimise(self, goal: Goal, deliveries: list[Any]) -> None:
        jobs, weights = self.book.jobs, goal.weights
        if self.book.by_latest:
            latest = self.model.new_int_var(0, self.last, "")
            self.model.add_max_equality(latest, deliveries)
            # Implied, but it gives the bound where one service is the bottleneck.
            for work in self._work.values():
                self.model.add(sum(work) <= latest)
            objective = weights.time / self.ticks * latest
        else:
            releases = sum(job.order.release for job in jobs)
            objective = weights.time / len(jobs) * (sum(deliveries) * (1 / self.ticks) - releases)
        for job, picks in zip(jobs, self.picks, strict=True):
            for options, variables in zip(job.options, picks, strict=True):
                for option, pick in zip(options, variables, strict=True):
                    if price := weights.cost * option.cost - weights.quality * option.quality / len(jobs):
                        objective += price * pick
        self.model.minimize(objective)
