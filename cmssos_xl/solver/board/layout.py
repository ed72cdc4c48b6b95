"""Lays an instance out as an empty board."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..core import instance as core
from ..core.extents import Extent, Scale
from ..core.instance import Instance, Machines, Option
from ..core.routes import RouteTable
from ..core.sharing import NO_FAMILY
from ..core.time import Calendar
from ..kernels.calendars import no_answers, tables_of
from ..kernels.storage import Storage
from . import tables
from .tables import NONE, Block, Board, Gate, Group, Limit, Line, Link, Mode, Pair, Route, Run, Slot, Take, Trip, Van

SPARE_TRIPS = 1024


def empty_board(instance: Instance, extents: Sequence[Extent], scale: Scale, storage: Storage) -> Board:
    """Return the board with every run off it."""
    return storage.tables(Board, _Layout(instance, extents, scale).rows)


class _Layout:
    """Fills the tables, one job after another."""

    def __init__(self, instance: Instance, extents: Sequence[Extent], scale: Scale) -> None:
        self.instance = instance
        self.rows: dict[str, Any] = defaultdict(list)
        rows = self.rows
        options = [option for job in instance.jobs for options in job.run_options for option in options]
        used = [*instance.routes.schedules, instance.network, *(m.calendar for m in instance.machines.values())]
        # Vans make all time run round the clock, even where nobody ever closes.
        calendars = [calendar for calendar in dict.fromkeys(used) if calendar and len(calendar.opens) > 1]
        rows["calendars"], rows["shifts"] = tables_of(calendars)
        rows["answers"] = no_answers(rows["calendars"])
        self.calendars: dict[Calendar | None, int] = dict.fromkeys(used, NONE) | {None: NONE}
        self.calendars |= {calendar: number for number, calendar in enumerate(calendars)}
        self.services = {name: number for number, name in enumerate(instance.machines)}
        self.sites: dict[str, int] = {}
        self.queue_length = 0
        takers = Counter(option.service for option in options)
        for name, machines in instance.machines.items():
            self._add_service(machines, takers[name])
        self.crews = self._add_crews(Counter(crew for option in options for crew in option.crews))
        self.limits = {}
        for name, limits in instance.supplies.items():
            self.limits[name] = self._add("limits", (Limit(*limit) for limit in limits))
        self.needs: dict[tuple[str, ...], tuple[int, int]] = {}
        self.spans = self._add_routes()
        self.first_runs = np.cumsum([0, *(len(job.flow.runs) for job in instance.jobs)]).tolist()
        for number, (job, extent) in enumerate(zip(instance.jobs, extents, strict=True)):
            self._add_job(number, job, extent)
        rows["slots"] = [Slot(number + 1) for number in range(instance.run_count + 1)]
        rows["queue"] = np.zeros(self.queue_length, np.int64)
        rows["stale"] = [0] * len(instance.jobs)
        rows["fees"] = list(instance.routes.fees)
        state = tables.State(
            network=self.calendars[instance.network],
            by_worst_case=instance.by_worst_case,
            step_cost=scale.size.cost,
            step_days=scale.size.time,
            step_quality=abs(scale.size.quality) / 10,
        )
        rows["state"] = [state]

    def _add(self, table: str, rows: Iterable[object]) -> tuple[int, int]:
        """Add rows to a table, and return their range."""
        first = len(self.rows[table])
        self.rows[table] += rows
        return first, len(self.rows[table])

    def _line(self, blocks: Iterable[Block], room: int) -> Line:
        line = Line(self.queue_length, *self._add("blocks", blocks))
        self.queue_length += room
        self.rows["lines"].append(line)
        return line

    def _add_service(self, machines: Machines, takers: int) -> None:
        table = machines.changeovers
        has_lines = machines.are_told_apart or bool(machines.held)
        set_for = dict(enumerate(table.set_for)) if table else {}
        first = len(self.rows["lines"])
        for number in range(machines.number if has_lines else 1):
            line = self._line((Block(*period) for period in machines.blocks(number)), takers * has_lines)
            line.service = len(self.rows["services"])
            line.set_for = set_for.get(number, NO_FAMILY)
            line.is_like_the_next = number >= max(len(set_for), max(machines.held, default=-1) + 1)
        cells = np.stack(table[:2], -1).ravel().tolist() if table else []
        changeovers = len(table.days) if table else 0, self._add("changeovers", cells)[0]
        hours = self.calendars[machines.calendar]
        self.rows["services"].append(
            tables.Service(first, len(self.rows["lines"]), has_lines, hours, NONE, *changeovers)
        )

    def _add_crews(self, takers: Counter[str]) -> dict[str, int]:
        numbers = {}
        for name, crew in self.instance.crews.items():
            numbers[name] = len(self.rows["lines"])
            line = self._line((Block(*period) for period in crew.taken), takers[name])
            line.size = crew.size
            if name in self.services:
                line.service = self.services[name]
                self.rows["services"][line.service].crew = numbers[name]
        return numbers

    def _add_routes(self) -> dict[RouteTable, int]:
        routes = self.instance.routes
        links = [link for job in self.instance.jobs for link in job.links]
        used = list(dict.fromkeys(link.table for link in links))
        self.rows["spans"] = np.concatenate([np.stack([t.first, t.first + t.count], -1).ravel() for t in used])
        for route in routes.all:
            schedule = NONE if route.schedule < 0 else self.calendars[routes.schedules[route.schedule]]
            figures = route.rate, route.least, route.days, route.tolls, route.changes
            self.rows["routes"].append(Route(*figures, schedule, route.van, route.is_agreed, bool(route.carrier)))
        trips = SPARE_TRIPS + 2 * len(links)
        for van in routes.vans:
            self.rows["vans"].append(Van(*van, self._add("trips", (Trip() for _ in range(trips)))[0], trips))
        return dict(zip(used, np.cumsum([0, *(table.first.size for table in used)]).tolist(), strict=False))

    def _add_job(self, number: int, job: core.Job, extent: Extent) -> None:
        flow = job.flow
        run0, link0 = self.first_runs[number], len(self.rows["links"])
        group0, group1 = self._add("groups", (Group(members, run0 + len(flow.runs), run0) for members in flow.groups))
        self._add_runs(number, job, extent, link0, group0)
        self._add("links", (self._link(number, link) for link in job.links))
        gate0 = len(self.rows["gates"])
        lasts: list[int] = []
        for gate in flow.gates:
            inputs = [(link0 + link, NONE, share) for link, share in gate.links]
            inputs += [(NONE, lasts[earlier], share) for earlier, share in gate.gates]
            lasts.append(self._add("gates", (Gate(*of, gate.is_mean, not at) for at, of in enumerate(inputs)))[1] - 1)
        rival0, rival1 = self._add("pairs", (Pair(*(run0 + flow.first_runs[s] for s in pair)) for pair in job.rivals))
        feeds = (Pair(lot, self.first_runs[whole] + run) for lot, whole, run in self._feeds if number in (lot, whole))
        feed0, feed1 = self._add("pairs", feeds)
        ranges = {"run0": run0, "run1": run0 + len(flow.runs), "link0": link0, "link1": link0 + len(job.links)}
        ranges |= {"gate0": gate0, "gate1": lasts[-1] + 1, "group0": group0, "group1": group1}
        ranges |= {"rival0": rival0, "rival1": rival1, "feed0": feed0, "feed1": feed1}
        row = tables.Job(
            **ranges,
            **job.limits._asdict(),
            outbound=link0 + flow.outbound.start,
            release=job.release,
            no_gain_before=job.no_gain_before,
            soonest=extent.best.time,
            past_cost=job.past_cost,
            past_quality=job.past_quality,
            past_weight=job.past_weight,
        )
        self.rows["jobs"].append(row)

    @cached_property
    def _feeds(self) -> list[tuple[int, int, int]]:
        return [(lot, *fed) for lot, job in enumerate(self.instance.jobs) for fed in job.feeds]

    def _add_runs(self, number: int, job: core.Job, extent: Extent, link0: int, group0: int) -> None:
        flow = job.flow
        run0 = self.first_runs[number]
        outgoing = defaultdict(list)
        for index, link in enumerate(job.links):
            outgoing[link.sender].append(link0 + index)
        of_step = defaultdict(list)
        for index, run in enumerate(flow.runs):
            of_step[run.step].append(run0 + index)
        following = {
            one: other for runs in of_step.values() for one, other in zip(runs, [*runs[1:], runs[0]], strict=True)
        }
        forks: dict[object, int] = {}
        for index, (run, timing) in enumerate(zip(flow.runs, job.timings, strict=True)):
            is_first = flow.first_runs[run.step] == index
            mode0, mode1 = self._add("modes", (self._mode(option, is_first) for option in job.run_options[index]))
            # A choice has a number below 0.
            groups = [(-1 if fork.is_choice else 1) * forks.setdefault(fork[:2], len(forks) + 1) for fork in run.forks]
            members = [forks.setdefault(fork[:3], len(forks) + 1) for fork in run.forks]
            fork0, fork1 = self._add("pairs", map(Pair, groups, members))
            member0, member1 = self._add("pairs", (Pair(group0 + g, member) for g, member in flow.members[run.step]))
            for group in (self.rows["groups"][group0 + group] for group, _ in flow.members[run.step]):
                group.run0, group.run1 = min(group.run0, run0 + index), run0 + index + 1
            take0, take1 = self._add("takes", (Take(*self.limits[m], need) for m, need in job.takes.get(index, ())))
            out0, out1 = self._add("lists", outgoing[index])
            wish = timing.wish or core.Wish(NONE - mode0, -math.inf, math.inf, 0.0)
            ranges = {"mode0": mode0, "mode1": mode1, "out0": out0, "out1": out1, "fork0": fork0, "fork1": fork1}
            ranges |= {"member0": member0, "member1": member1, "take0": take0, "take1": take1}
            row = Run(
                **ranges,
                job=number,
                first_run=of_step[run.step][0],
                next_run=following[run0 + index],
                in0=link0 + run.inbound.start,
                in1=link0 + run.inbound.stop,
                earliest=timing.earliest,
                latest=timing.latest,
                wish_mode=mode0 + wish.option,
                wish_first=wish.earliest,
                wish_last=wish.latest,
                wish_changes=wish.changes,
                agreed=min(max(timing.agreed, wish.earliest), wish.latest),
                tail=max(0.0, extent.tails[index] - min(option.lead for option in job.options_of(index))),
            )
            self.rows["runs"].append(row)

    def _mode(self, option: Option, is_first: bool) -> Mode:
        if option.crews not in self.needs:
            self.needs[option.crews] = self._add("lists", map(self.crews.get, option.crews))
        cost = is_first * option.cost - (option.sharing.least if option.sharing else 0.0)
        return Mode(
            self.services[option.service],
            self.sites.setdefault(option.site, len(self.sites)),
            option.is_left_out,
            cost,
            is_first * option.quality,
            is_first * option.weight,
            is_first * option.changes,
            option.days,
            option.lead,
            option.earliest,
            self.calendars[option.calendar],
            *(self.needs[option.crews] if option.days else (0, 0)),
            *(option.sharing or ()),
        )

    def _link(self, job: int, link: core.Link) -> Link:
        run0 = self.first_runs[job]
        planned, first, last, changes = link.wish or (-math.inf, -math.inf, math.inf, 0.0)
        return Link(
            job=job,
            sender=NONE if link.sender < 0 else run0 + link.sender,
            receiver=NONE if link.receiver < 0 else run0 + link.receiver,
            departs=link.departs,
            kg=link.kg,
            chance=link.chance,
            pays_alone=link.pays_alone,
            span0=self.spans[link.table],
            width=link.table.first.shape[1],
            has_choices=bool(link.wish or self.instance.routes.vans) or link.table.routes.shape[-1] > 1,
            planned=planned,
            wish_first=first,
            wish_last=last,
            wish_changes=changes,
        )
