"""An instance and a goal as a CP-SAT model, and a solution as a draft again."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...core.extents import extents, horizon
from ...core.goal import SIGNS, SLACK, Goal, Weights
from ...core.instance import ANY_MACHINE, Draft, Instance, Job, JobDraft
from ...core.routes import NO_WAY, STAY
from ...core.unroll import OUTSIDE

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import (
        CpModel,
        CpSolver,
        CpSolverSolutionCallback,
        IntervalVar,
        IntVar,
        LinearExprT,
    )

GRIDS = (1, 2, 4, 8, 10, 20, 24, 40, 100, 480, 1000, 1440)
"""Ticks a day. The coarsest that states every time exactly is taken, or else the finest."""
PRECISION = 1e9
"""A limit's largest term becomes a whole number of this size."""

Terms = list[tuple[float, "LinearExprT"]]
"""Factors and variables, none of which is negative. In place of a variable, 1 makes a constant."""


def ticks_a_day(instance: Instance) -> int:
    """Return the grid that suits an instance."""
    times = {
        time
        for job in instance.jobs
        for step_options in job.run_options
        for o in step_options
        for time in (o.days, o.lead, o.earliest)
    }
    times |= {time for job in instance.jobs for link in job.links for time in (link.departs, job.limits.due)}
    times |= {time for job in instance.jobs for t in job.timings for time in (t.earliest, *(t.wish or (0, 0))[1:2])}
    times |= {
        time
        for machines in instance.machines.values()
        for n in range(machines.number)
        for p in machines.taken(n)
        for time in p
    }
    times = {time for time in (*times, *instance.routes.days.tolist()) if math.isfinite(time)}
    return next((n for n in GRIDS if all(abs(time * n - round(time * n)) < 1e-8 for time in times)), GRIDS[-1])


@dataclass
class _JobVariables:
    """One job's variables, and its figures in terms of them."""

    picks: list[dict[int, "IntVar"]]
    starts: list["IntVar"]
    routes: dict[int, list[tuple[int, "IntVar"]]] = field(default_factory=dict)
    """By link, where the route is more than the quickest between the picks."""
    machines: dict[int, list[tuple[int, "IntVar"]]] = field(default_factory=lambda: defaultdict(list))
    figures: dict[str, Terms] = field(default_factory=lambda: defaultdict(list))


@dataclass
class Shop:
    """The model, with one method for each primitive."""

    model: "CpModel"
    instance: Instance
    goal: Goal
    ticks: int
    jobs: list[_JobVariables] = field(default_factory=list)
    slots: dict[tuple[str, int], list[tuple["IntervalVar", "LinearExprT"]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    """By service and machine: each optional interval, and the work that it brings."""

    def build(self, known: Draft | None) -> None:
        last = self._tick(horizon(self.instance, extents(self.instance))) + 1
        deliveries = [self._add_job(job, last) for job in self.instance.jobs]
        self._keep_machines_to_one_run()
        plan: dict[str, Terms] = defaultdict(list)
        for variables in self.jobs:
            for name, terms in variables.figures.items():
                if name == "quality":
                    plan[name] += [(f / len(self.jobs), v) for f, v in terms]
                else:
                    plan[name] += terms
        plan["time"] = self._plan_time(deliveries, last)
        for cap in self.goal.caps:
            self._at_most(_weighted(plan, cap.weights), cap.most)
        self.model.minimize(sum(factor * variable for factor, variable in _weighted(plan, self.goal.weights)))
        for variables, draft in zip(self.jobs, known or (), strict=False):
            for picks, picked in zip(variables.picks, draft.picks, strict=True):
                for option, variable in picks.items():
                    self.model.add_hint(variable, option == picked)
            for variable, start in zip(variables.starts, draft.starts, strict=True):
                self.model.add_hint(variable, self._tick(start))

    def read(self, solution: "CpSolver | CpSolverSolutionCallback") -> Draft:
        def taken(choices: Iterable[tuple[int, "IntVar"]], default: int) -> int:
            return next((choice for choice, variable in choices if solution.value(variable)), default)

        draft = []
        for job, variables in zip(self.instance.jobs, self.jobs, strict=True):
            picks = tuple(taken(choices.items(), 0) for choices in variables.picks)
            routes = []
            starts = []
            for link in range(len(job.links)):
                quickest = min(job.routes_of(link, picks), key=self.instance.routes.days.item)
                routes.append(taken(variables.routes.get(link, ()), quickest))
            for variable, (_, _, wish, _) in zip(variables.starts, job.timings, strict=True):
                tick = solution.value(variable)
                starts.append(wish.earliest if wish and tick == self._tick(wish.earliest) else tick / self.ticks)
            machines = tuple(taken(variables.machines.get(run, ()), ANY_MACHINE) for run in range(len(starts)))
            draft.append(JobDraft(picks, tuple(routes), tuple(starts), machines))
        return draft

    def _tick(self, days: float) -> int:
        return math.floor(days * self.ticks + 1e-6)

    def _add_job(self, job: Job, last: int) -> "LinearExprT":
        model = self.model
        variables = _JobVariables(
            picks=[{option: model.new_bool_var("") for option in allowed} for allowed in job.allowed],
            starts=[
                model.new_int_var(
                    self._tick(timing.earliest), self._tick(min(timing.latest + SLACK, last / self.ticks)), ""
                )
                for timing in job.timings
            ],
        )
        self.jobs.append(variables)
        self._pick_one_option(job, variables)
        ready = [self._occupy_a_machine(job, variables, run, last) for run in range(len(variables.starts))]
        first = min(0, self._tick(job.earliest))
        delivery = model.new_int_var(first, last, "")
        tolls = defaultdict[int, list["IntVar"]](list)
        for index, link in enumerate(job.links):
            departs = self._tick(link.departs) if link.sender == OUTSIDE else ready[link.sender]
            arrives = delivery if link.receiver == OUTSIDE else variables.starts[link.receiver]
            self._ship(job, variables, index, arrives - departs, tolls)
        for hub, users in tolls.items():
            model.add_max_equality(paid := model.new_bool_var(""), users)
            variables.figures["cost"].append((self.instance.routes.fees[hub], paid))
        self._count_missed_wishes(job, variables)
        self._keep_the_limits(job, variables, delivery, last)
        return delivery

    def _pick_one_option(self, job: Job, variables: _JobVariables) -> None:
        variables.figures["cost"] = [(job.past_cost, 1)]
        variables.figures["quality"] = [(job.past_quality, 1)]
        for options, picks in zip(job.options, variables.picks, strict=True):
            self.model.add_exactly_one(picks.values())
            for name in ("cost", "quality", "changes"):
                variables.figures[name] += [(getattr(options[option], name), pick) for option, pick in picks.items()]
        members = [[self.model.new_bool_var("") for _ in range(count)] for count in job.flow.groups]
        for taken in members:
            self.model.add_exactly_one(taken)
        for path, picks, options in zip(job.flow.members, variables.picks, job.options, strict=True):
            if path:
                taken = [members[group][member] for group, member in path]
                left_out = picks[len(options) - 1]
                self.model.add_bool_and(taken).only_enforce_if(~left_out)
                self.model.add_bool_or([~member for member in taken]).only_enforce_if(left_out)
        for rivals in job.rivals:
            takers = defaultdict(list)
            for step in rivals:
                for option, pick in variables.picks[step].items():
                    takers[job.options[step][option].service].append(pick)
            for same_service in takers.values():
                self.model.add_at_most_one(same_service)

    def _occupy_a_machine(self, job: Job, variables: _JobVariables, run: int, last: int) -> "LinearExprT":
        """Put a run on one machine of its picked service, and return when its parts are ready."""
        model = self.model
        step = job.flow.runs[run].step
        start = variables.starts[run]
        picks = [(job.run_options[run][option], pick) for option, pick in variables.picks[step].items()]
        lengths = [self._tick(option.days) for option, _ in picks]
        length = model.new_int_var(min(lengths), max(lengths), "")
        end = model.new_int_var(0, last, "")
        model.new_interval_var(start, length, end, "")
        for (option, pick), ticks in zip(picks, lengths, strict=True):
            model.add(length == ticks).only_enforce_if(pick)
            if option.earliest > -math.inf:
                model.add(start >= self._tick(option.earliest)).only_enforce_if(pick)
            machines = self.instance.machines[option.service]
            choices = [pick]
            if machines.queues and machines.number > 1:
                choices = [model.new_bool_var("") for _ in range(machines.number)]
                model.add(sum(choices) == pick)
                variables.machines[run] += enumerate(choices)
            for number, there in enumerate(choices):
                slot = model.new_optional_interval_var(start, ticks, end, there, "")
                self.slots[option.service, number].append((slot, ticks * there))
        return end + sum(self._tick(option.lead) * pick for option, pick in picks if option.lead)

    def _ship(
        self,
        job: Job,
        variables: _JobVariables,
        index: int,
        time_allowed: "LinearExprT",
        tolls: dict[int, list["IntVar"]],
    ) -> None:
        """The time between two runs holds that of the route between their picks."""
        model = self.model
        link = job.links[index]
        routes = self.instance.routes
        weighed = [self.goal.weights, *(cap.weights for cap in self.goal.caps)]
        priced = job.limits.budget < math.inf or any(weights.cost or weights.changes for weights in weighed)
        senders, receivers = (
            {0: 1} if end == OUTSIDE else variables.picks[job.flow.runs[end].step] for end in link[:2]
        )
        quickest = self._tick(float(routes.days[link.table.routes].min()))
        model.add(time_allowed >= quickest)
        for here, there in ((here, there) for here in senders for there in receivers):
            numbers = link.table.between(here, there)
            ends = [pick for pick in (senders[here], receivers[there]) if not isinstance(pick, int)]
            if numbers[0] == NO_WAY:
                model.add_bool_or([~pick for pick in ends])
                continue
            if not priced or numbers[0] == STAY:
                if (ticks := self._tick(min(map(routes.days.item, numbers)))) > quickest:
                    model.add(time_allowed >= ticks).only_enforce_if(ends)
                continue
            choices = [(number, model.new_bool_var("")) for number in numbers]
            model.add_bool_or([taken for _, taken in choices]).only_enforce_if(ends)
            variables.routes.setdefault(index, []).extend(choices)
            for number, taken in choices:
                route = routes.all[number]
                model.add_bool_and(ends).only_enforce_if(taken)
                model.add(time_allowed >= self._tick(route.days)).only_enforce_if(taken)
                variables.figures["cost"].append((float(self.instance.freight(link, number)), taken))
                variables.figures["changes"].append((route.changes, taken))
                for hub in (hub for hub in range(len(routes.fees)) if route.tolls >> hub & 1):
                    tolls[hub].append(taken)

    def _count_missed_wishes(self, job: Job, variables: _JobVariables) -> None:
        for run, start, (_, _, wish, _) in zip(job.flow.runs, variables.starts, job.timings, strict=True):
            if wish:
                missed = self.model.new_bool_var("")
                window = map(self._tick, (wish.earliest, wish.latest + SLACK))
                kept = [variables.picks[run.step][wish.option], ~missed]
                self.model.add_linear_constraint(start, *window).only_enforce_if(kept)
                variables.figures["changes"].append((1.0, missed))

    def _keep_the_limits(self, job: Job, variables: _JobVariables, delivery: "IntVar", last: int) -> None:
        limits = job.limits
        if limits.deadline < math.inf:
            self.model.add(delivery <= self._tick(limits.deadline + SLACK))
        if limits.budget < math.inf:
            self._at_most(variables.figures["cost"], limits.budget)
        if limits.min_quality:
            self._at_most(
                [(-factor, variable) for factor, variable in variables.figures["quality"]], -limits.min_quality
            )
        if limits.due < math.inf:
            due = -self._tick(-limits.due)
            late = self.model.new_int_var(0, max(0, last - due), "")
            self.model.add(late >= delivery - due)
            variables.figures["lateness"].append((limits.priority / self.ticks, late))

    def _keep_machines_to_one_run(self) -> None:
        for (service, number), slots in self.slots.items():
            machines = self.instance.machines[service]
            taken = []
            taken_until = 0
            for start, end in machines.taken(number) if machines.queues else sorted(machines.busy):
                begins = max(taken_until, self._tick(start))
                taken_until = max(taken_until, self._tick(end))
                if begins < taken_until:
                    taken.append(self.model.new_fixed_size_interval_var(begins, taken_until - begins, ""))
            intervals = [interval for interval, _ in slots]
            for together in [intervals] if machines.queues else [[interval] for interval in intervals]:
                self.model.add_no_overlap([*together, *taken])

    def _plan_time(self, deliveries: list["IntVar"], last: int) -> Terms:
        jobs = self.instance.jobs
        if not self.instance.by_latest:
            releases = sum(job.release for job in jobs)
            return [(-releases / len(jobs), 1), *((1 / len(jobs) / self.ticks, delivery) for delivery in deliveries)]
        latest = self.model.new_int_var(0, last, "")
        self.model.add_max_equality(latest, deliveries)
        # Implied, but it gives the bound where one machine is the bottleneck.
        for (service, _), slots in self.slots.items():
            if self.instance.machines[service].queues:
                self.model.add(sum(work for _, work in slots) <= latest)
        return [(1 / self.ticks, latest)]

    def _at_most(self, terms: Terms, most: float) -> None:
        """Limit a sum. Factors are rounded down, so that no plan within the limit is lost."""
        unit = PRECISION / max(1e-9, abs(most), *(abs(factor) for factor, _ in terms))
        total = sum(math.floor(unit * factor) * variable for factor, variable in terms)
        self.model.add(total <= math.ceil(unit * (most + SLACK)))


def _weighted(figures: dict[str, Terms], weights: Weights) -> Terms:
    factors = {
        name: sign * weight for name, sign, weight in zip(weights._fields, SIGNS, weights, strict=True) if weight
    }
    return [
        (signed * factor, variable) for name, signed in factors.items() for factor, variable in figures[name] if factor
    ]
