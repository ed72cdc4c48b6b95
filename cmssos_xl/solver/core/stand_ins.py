"""Jobs without either groups that stand in for one with them, since the Lagrangian bound cannot choose members.

Every plan of the job is no better than a plan of one of its stand-ins.
"""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model.history import RunName
from ...model.parts import Part
from .instance import Job, Link, Option, Timing
from .routes import NO_WAY, STAY, RouteTable

MOST_VARIANTS = 8
"""Of an order with either groups. Beyond that they are not listed."""

Chain = list[str]
"""The steps of a member that are made one after another."""


class Seat(NamedTuple):
    """One member's part of a merged run. After its last step, a shorter member idles where it is."""

    run: RunName | None
    member: tuple[str, int] | None = None
    is_idle: bool = False


def stand_ins(job: Job, top: Part, with_steps: Callable[[Collection[str]], Job]) -> tuple[Job, ...]:
    """Return a job for each way to make the product. For too many ways, return one job that covers them all."""
    made = {step for step, options in zip(job.flow.steps, job.options, strict=True) if not options[0].is_left_out}
    if variants := _variants(top, made | {run.name[0] for run in job.flow.past_runs}):
        return tuple(map(with_steps, variants))
    groups = {part.name: _chains(part, made) for part in top.parts() if part.kind == "either"}
    if not all(groups.values()):
        return (_without_the_groups(job),)
    longest = [step for chains in groups.values() for step in max(chains, key=len)]
    return (_Merger(job, groups).widened(with_steps(longest)),)


def _variants(part: Part, possible: set[str]) -> list[set[str]] | None:
    """Return the steps of each way to make a part, or None if there are too many ways."""
    if part.kind == "step":
        return [{part.name}] if part.name in possible else []
    found: list[set[str]] = [] if part.kind == "either" else [set()]
    for member in part.members:
        ways = _variants(member, possible)
        if ways is None:
            return None
        found = found + ways if part.kind == "either" else [steps | more for steps in found for more in ways]
        if len(found) > MOST_VARIANTS:
            return None
    return found


def _chains(group: Part, possible: set[str]) -> list[Chain]:
    """Return the members that can be made, or none if one of them is more than a chain."""
    if any(part.kind not in ("step", "sequence") for member in group.members for part in member.parts()):
        return []
    chains = ([step.name for step in member.steps()] for member in group.members)
    return [chain for chain in chains if possible.issuperset(chain)]


def _without_the_groups(job: Job) -> Job:
    """Relax a job: its groups take no time, and have the cost and the quality of their best members."""
    outside = [step for step, members in enumerate(job.flow.members) if not members]

    def least_inside(value: Callable[[Option], float]) -> float:
        return job.least(value)[0] - sum(min(map(value, job.options[step])) for step in outside)

    def free(options: tuple[Option, ...], step: int) -> tuple[Option, ...]:
        return options if step in outside else tuple(option._replace(changes=0) for option in options)

    left_out = {step: [len(options) - 1] for step, options in enumerate(job.options) if step not in outside}
    return replace(
        job.narrowed(left_out),
        run_options=tuple(free(options, run.step) for options, run in zip(job.run_options, job.flow.runs, strict=True)),
        past_cost=job.past_cost + least_inside(lambda option: option.cost),
        past_quality=job.past_quality - least_inside(lambda option: -option.quality),
    )


class _Merger:
    """Lays a group's members over its longest: the n-th run has the options of every member's n-th step.

    No route leads from one member's options to another's, so a plan keeps to one member.
    """

    def __init__(self, job: Job, groups: dict[str, list[Chain]]) -> None:
        self.job = job
        self.groups = groups
        self.places = {s: (name, n) for name, chains in groups.items() for chain in chains for n, s in enumerate(chain)}
        self.runs = {run.name: number for number, run in enumerate(job.flow.runs)}
        self.links = {link.name: compiled for link, compiled in zip(job.flow.links, job.links, strict=True)}

    def widened(self, longest: Job) -> Job:
        """Return the job of the longest members, with the options and routes of all."""
        flow = longest.flow
        by_run = tuple(tuple(o for seat in self._seats(run.name) for o in self._options(seat)) for run in flow.runs)
        by_step = tuple(by_run[run] for run in flow.first_runs)
        return replace(
            self.job,
            flow=flow,
            options=by_step,
            run_options=by_run,
            allowed=tuple(tuple(range(len(options))) for options in by_step),
            timings=tuple(
                Timing(self.job.earliest) if run.name[0] in self.places else timing
                for run, timing in zip(flow.runs, longest.timings, strict=True)
            ),
            links=tuple(
                self._link(*link.name)._replace(sender=link.sender, receiver=link.receiver) for link in flow.links
            ),
        )

    def _seats(self, run: RunName | None) -> list[Seat]:
        if run is None or run[0] not in self.places:
            return [Seat(run)]
        group, place = self.places[run[0]]
        return [
            Seat((chain[min(place, len(chain) - 1)], run[1]), (group, number), place >= len(chain))
            for number, chain in enumerate(self.groups[group])
        ]

    def _options(self, seat: Seat) -> tuple[Option, ...]:
        assert seat.run
        options = self.job.run_options[self.runs[seat.run]]
        if seat.member is None:
            return options
        *made, left_out = options
        return (left_out._replace(changes=0.0),) * len(made) if seat.is_idle else tuple(made)

    def _link(self, sender: RunName | None, receiver: RunName | None) -> Link:
        """It is as light, and leaves as early, as any of the links that it stands for."""
        senders, receivers = self._seats(sender), self._seats(receiver)
        tables = [[self._table(here, there) for there in receivers] for here in senders]
        first = np.block([[table.first for table in row] for row in tables])
        count = np.block([[table.count for table in row] for row in tables])
        links = [link for here in senders for there in receivers if (link := self.links.get((here.run, there.run)))]
        kg, departs = min(link.kg for link in links), min(link.departs for link in links)
        return links[0]._replace(table=RouteTable(first, count), kg=kg, departs=departs)

    def _table(self, here: Seat, there: Seat) -> RouteTable:
        rows, columns = (len(self._options(seat)) if seat.run in self.runs else 1 for seat in (here, there))
        first = np.full((rows, columns), NO_WAY)
        if there.is_idle and here.member == there.member:
            np.fill_diagonal(first, STAY)
        elif not there.is_idle and (link := self.links.get((here.run, there.run))):
            return RouteTable(link.table.first[:rows, :columns], link.table.count[:rows, :columns])
        return RouteTable(first, np.ones_like(first))
