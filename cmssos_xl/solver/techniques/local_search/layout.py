"""An instance and a draft as the search's tables."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ...core.figures import appraise, meets_wish
from ...core.instance import ANY_MACHINE, Draft, Instance, Job, JobDraft
from ...core.routes import NO_WAY, RouteTable
from ...core.sharing import NO_FAMILY
from ...core.time import Calendar
from ...core.timetable import BRIEF
from ...core.unroll import OUTSIDE
from ...kernels import calendars as hours
from ...kernels.storage import column_of
from . import records
from .critical_path import Chains, Move
from .records import (
    NONE,
    STORAGE,
    Aim,
    Gate,
    Link,
    Machine,
    Option,
    Order,
    Pair,
    Period,
    Route,
    Run,
    Search,
    Step,
    Tables,
)
from .tuning import BARRED_SLOTS, MOST_RETIMED


def lay_out(instance: Instance, draft: Draft, search: Search, aims: list[Aim]) -> Tables:
    """Return the tables for a draft. The draft must fit its timetable, though it may break limits."""
    rows = _Rows(instance, search.least_penalty)
    for job, job_draft in zip(instance.jobs, draft, strict=True):
        rows.add_job(job, job_draft)
    rows.link_sequences()
    network = _network(instance)
    search.network = network.numbers[instance.network]
    orders = len(instance.jobs)
    queue = MOST_RETIMED + 2 * max(len(job.flow.runs) for job in instance.jobs)
    search.unsaved, search.work = orders, sum(rows.options[step.pick].days for step in rows.steps)
    journal = 4 * queue + 2 * max(len(job.links) for job in instance.jobs) * 4
    return Tables(
        search=STORAGE.table([search], Search),
        aims=STORAGE.table(aims, Aim),
        orders=STORAGE.table(rows.orders, Order),
        standings=STORAGE.table([records.Standing() for _ in range(orders + 1)], records.Standing),
        trials=STORAGE.table([records.Standing() for _ in range(orders + 1)], records.Standing),
        steps=STORAGE.table(rows.steps, Step),
        options=STORAGE.table(rows.options, Option),
        runs=STORAGE.table(rows.runs, Run),
        links=STORAGE.table(rows.links, Link),
        gates=STORAGE.table(rows.gates, Gate),
        routes=_network(instance).routes,
        spans=_network(instance).spans,
        machines=STORAGE.table(rows.machines, Machine),
        periods=STORAGE.table(rows.periods, Period),
        changeovers=STORAGE.numbers(rows.changeovers, float),
        terms=STORAGE.table(rows.terms, records.RunOption),
        calendars=network.calendars,
        shifts=network.shifts,
        answers=STORAGE.table(hours.no_answers(network.calendars), hours.Answer),
        excluded=STORAGE.numbers(rows.excluded),
        pairs=STORAGE.table(rows.pairs, Pair),
        journal=STORAGE.table([records.Undo() for _ in range(journal)], records.Undo),
        fees=STORAGE.numbers(list(instance.routes.fees), float),
        hub_uses=STORAGE.numbers(rows.hub_uses),
        outs=STORAGE.numbers(rows.outs),
        queue=STORAGE.numbers([0] * queue),
        touched=STORAGE.numbers([0] * orders),
        lifted=STORAGE.numbers([0] * len(rows.runs)),
        unsaved=STORAGE.numbers(list(range(orders))),
    )


def chains_for(t: Tables) -> Chains:
    """Return the tabu search's own tables, for the plan that is laid out."""
    starts = column_of(t.runs, "start")
    ends = column_of(t.runs, "end")
    runs = len(t.runs)
    turns = sorted(range(runs), key=lambda index: starts[index] + min(ends[index] - starts[index], BRIEF) / 2)
    return Chains(
        turns=STORAGE.numbers(turns),
        turn_of=STORAGE.numbers([0] * runs),
        tails=STORAGE.numbers([0.0] * runs, float),
        heads_of_order=STORAGE.numbers([0.0] * runs, float),
        tails_of_order=STORAGE.numbers([0.0] * runs, float),
        path=STORAGE.numbers([0] * runs),
        is_moving=STORAGE.numbers([0] * runs),
        barred_until=STORAGE.numbers([0] * BARRED_SLOTS),
        best_move=STORAGE.table([Move()], Move),
    )


class _Network(NamedTuple):
    """The largest tables, which no search changes."""

    routes: list[Route]
    spans: list[Pair]
    span0: dict[RouteTable, int]
    calendars: list[hours.Calendar]
    shifts: list[hours.Shift]
    numbers: dict[Calendar | None, int]


@lru_cache(maxsize=1)
def _network(instance: Instance) -> _Network:
    tables = list(dict.fromkeys(link.table for job in instance.jobs for link in job.links))
    ends = np.concatenate([np.stack([table.first, table.first + table.count], -1).reshape(-1, 2) for table in tables])
    if STORAGE.for_numba:
        spans = ends.astype(np.int64).view(STORAGE.table([], Pair).dtype).ravel().view(np.recarray)
    else:
        spans = [Pair(*pair) for pair in ends.tolist()]
    routes = [Route(r.tolls, r.rate, r.least, r.days, r.changes, r.schedule) for r in instance.routes.all]
    span0 = dict(zip(tables, accumulate((table.first.size for table in tables), initial=0), strict=False))
    services = (option.calendar for job in instance.jobs for options in job.run_options for option in options)
    used = list(filter(None, dict.fromkeys([*instance.routes.schedules, instance.network, *services])))
    calendars, shifts = hours.tables_of(used)
    numbers: dict[Calendar | None, int] = {calendar: number for number, calendar in enumerate(used)}
    numbers[None] = NONE
    opening = STORAGE.table(calendars, hours.Calendar), STORAGE.table(shifts, hours.Shift)
    return _Network(STORAGE.table(routes, Route), spans, span0, *opening, numbers)


@dataclass
class _Rows:
    """The tables while they grow."""

    instance: Instance
    penalty: float
    orders: list[Order] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    machines: list[Machine] = field(default_factory=list)
    periods: list[Period] = field(default_factory=list)
    changeovers: list[float] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    hub_uses: list[int] = field(default_factory=list)
    outs: list[int] = field(default_factory=list)
    terms: list[records.RunOption] = field(default_factory=list)
    excluded: list[int] = field(default_factory=list)
    _services: dict[str, range] = field(default_factory=dict)
    _sites: dict[str, int] = field(default_factory=dict)

    def add_job(self, job: Job, draft: JobDraft) -> None:
        run0 = len(self.runs)
        step0 = len(self.steps)
        link0 = len(self.links)
        gate0 = len(self.gates)
        self._add_steps(job, draft)
        self._add_runs(job, draft, step0)
        self._add_links(job, draft, run0)
        rival0 = len(self.pairs)
        self.pairs += [Pair(step0 + one, step0 + other) for one, other in job.rivals]
        routes = [self.instance.routes.all[route] for route in draft.routes]
        uses = [sum(route.tolls >> hub & 1 for route in routes) for hub in range(len(self.instance.routes.fees))]
        self.hub_uses += uses
        totals = appraise(self.instance, job, draft).totals
        picked = [self.options[s.pick] for s in self.steps[step0:]]
        order = Order(
            *(run0, len(self.runs), link0, link0 + job.flow.outbound.start, len(self.links)),
            *(gate0, len(self.gates), rival0, len(self.pairs)),
            is_dated=job.has_fixed_starts or any(timing.wish for timing in job.timings),
            release=job.release,
            **job.limits._asdict(),
            cost=totals.cost,
            quality=job.past_quality + sum(option.quality for option in picked),
            weight=job.past_weight + sum(option.weight for option in picked),
            blocked=draft.routes.count(NO_WAY),
            changes=sum(option.changes for option in picked) + sum(route.changes for route in routes),
            tolls=sum(1 << hub for hub, count in enumerate(uses) if count),
            time_penalty=self.penalty,
            cost_penalty=self.penalty,
            other_penalty=self.penalty,
        )
        self.orders.append(order)

    def link_sequences(self) -> None:
        """Link the runs on each machine, in order of start."""
        queues = defaultdict(list)
        for index, run in enumerate(self.runs):
            if self.machines[run.machine].queues:
                queues[run.machine].append((run.start + min(run.end - run.start, BRIEF) / 2, index))
        for machine, queue in queues.items():
            sequence = [index for _, index in sorted(queue)]
            self.machines[machine].first = sequence[0]
            for before, after in pairwise(sequence):
                self.runs[before].after = after
                self.runs[after].before = before
                self.runs[after].free = max(self.runs[after].free, self.runs[before].free)

    def _add_steps(self, job: Job, draft: JobDraft) -> None:
        step0 = len(self.steps)
        flow = job.flow
        for step, (options, allowed) in enumerate(zip(job.options, job.allowed, strict=True)):
            option0 = len(self.options)
            first_run = len(self.runs) + job.flow.first_runs[step]
            for position in allowed:
                option = options[position]
                machines = self._machines_of(option.service)
                site = self._sites.setdefault(option.site, len(self._sites))
                figures = option.cost, option.days, option.lead, option.quality, option.changes, option.weight
                calendar = _network(self.instance).numbers[option.calendar]
                self.options.append(
                    Option(position, machines.start, site, machines.start, machines.stop, *figures, calendar)
                )
                if sharing := job.run_options[flow.first_runs[step]][position].sharing:
                    self.options[-1].family, self.options[-1].changeover = sharing.family, sharing.changeover_days
            pick = option0 + allowed.index(draft.picks[step])
            option1 = len(self.options)
            left_out = NONE
            other0 = len(self.excluded)
            near = [step]
            if flow.members[step]:
                option1 = left_out = option1 - 1
                near = [
                    other for other, path in enumerate(flow.members) if path and path[0][0] == flow.members[step][0][0]
                ]
                self.excluded += [step0 + other for other in near if flow.excludes(step, other)]
            either = left_out, other0, len(self.excluded), step0 + near[0], step0 + near[-1] + 1
            self.steps.append(Step(len(self.orders), first_run, option0, option1, pick, pick, *either))

    def _add_runs(self, job: Job, draft: JobDraft, step0: int) -> None:
        link0 = len(self.links)
        leaving = defaultdict(list)
        numbers = dict[tuple[str, int], int]()
        last_of_step = dict[int, Run]()
        for index, link in enumerate(job.links):
            leaving[link.sender].append(link0 + index)
        for index, (flow_run, (earliest, latest, wish, _)) in enumerate(zip(job.flow.runs, job.timings, strict=True)):
            fork0 = len(self.pairs)
            out0 = len(self.outs)
            step = self.steps[step0 + flow_run.step]
            for fork in (fork for fork in flow_run.forks if fork.is_choice):
                choice = numbers.setdefault((fork.group, fork.number), len(numbers))
                self.pairs.append(Pair(choice, numbers.setdefault((fork.member, 0), len(numbers))))
            self.outs += leaving[index]
            option = self.options[step.pick]
            start = draft.starts[index]
            machine = option.machine0 + draft.machines[index] * self.machines[option.machine0].queues
            terms0 = len(self.terms) - step.option0
            picked = job.picked(index, draft.picks)
            self.terms += [records.RunOption(terms.days, terms.earliest) for terms in job.options_of(index)]
            inbound = link0 + flow_run.inbound.start, link0 + flow_run.inbound.stop
            run = Run(
                *(len(self.orders), step0 + flow_run.step, NONE, *inbound),
                *(out0, len(self.outs), fork0, len(self.pairs), terms0),
                wish=step.option0 + job.allowed[flow_run.step].index(wish.option) if wish else NONE,
                wish_from=wish.earliest if wish else -math.inf,
                wish_until=wish.latest if wish else math.inf,
                earliest=earliest,
                latest=latest,
                waits=bool(wish and (meets_wish(job, index, draft) or start > wish.earliest)),
                machine=machine,
                start=start,
                end=picked.end(start),
                ready=picked.ready(start),
                best_machine=machine,
                best_start=start,
                free=picked.end(start),
            )
            if flow_run.step in last_of_step:
                last_of_step[flow_run.step].next_of_step = len(self.runs)
            last_of_step[flow_run.step] = run
            self.runs.append(run)

    def _add_links(self, job: Job, draft: JobDraft, run0: int) -> None:
        gate0 = len(self.gates)
        gates = list(enumerate(job.flow.gates, gate0))
        into = {link: (index, share) for index, gate in gates for link, share in gate.links}
        parents = {gate0 + inner: (index, share) for index, gate in gates for inner, share in gate.gates}
        for index, (link, route) in enumerate(zip(job.links, draft.routes, strict=True)):
            sender, receiver = (NONE if end == OUTSIDE else run0 + end for end in link[:2])
            span0 = _network(self.instance).span0[link.table]
            width = link.table.first.shape[1]
            figures = link.departs, link.kg, link.chance, route, self.instance.routes.all[route].days, route
            parent, share = into.get(index, (NONE, 0.0))
            self.links.append(Link(len(self.orders), sender, receiver, span0, width, parent, share, *figures))
        for index, gate in gates:
            parent, share = parents.get(index, (NONE, 0.0))
            self.gates.append(Gate(parent, gate.is_mean, share))

    def _machines_of(self, service: str) -> range:
        if service in self._services:
            return self._services[service]
        machines = self.instance.machines[service]
        first = len(self.machines)
        for number in range(machines.number if machines.queues else 1):
            period0 = len(self.periods)
            self.periods += [Period(*period) for period in machines.blocks(number if machines.queues else ANY_MACHINE)]
            machine = Machine(number, machines.queues, period0, len(self.periods))
            if table := machines.changeovers:
                machine.changeover0, machine.families = len(self.changeovers), len(table.days)
                machine.set_for = table.set_for[number] if number < len(table.set_for) else NO_FAMILY
            self.machines.append(machine)
        if machines.changeovers:
            self.changeovers += machines.changeovers.days.ravel().tolist()
        return self._services.setdefault(service, range(first, len(self.machines)))
