"""The order book as the techniques see it."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.hours import merged
from .routes import Routes, RouteTable
from .sharing import Changeovers, Crew, Limit, Sharing
from .time import Calendar, after, before, next_open, worked_by
from .unroll import OUTSIDE, Flow

ANY_MACHINE = -1
"""In a draft: whichever machine is free first."""


class Option(NamedTuple):
    """One way to do one step of one order."""

    service: str
    site: str
    cost: float
    """Of all the step's runs, each x its chance."""
    days: float
    """For which a run holds a machine, with its buffer."""
    lead: float
    """Days from a run's end until its parts are ready."""
    quality: float
    """What it adds to the order's quality."""
    changes: float
    earliest: float = -math.inf
    """When the run can start on this service, whatever else allows it to."""

    weight: float = 0.0
    """What the step counts in its order's mean quality, where that differs between the members of an either."""
    calendar: Calendar | None = None
    network: Calendar | None = None
    is_left_out: bool = False
    """Whether it stands for not doing the step, as its either group takes another member. It takes no time, and
    its links are free and instant, so it never holds anything up."""
    crews: tuple[str, ...] = ()
    """Of each of these, a run holds one for as long as it holds its machine."""
    sharing: Sharing | None = None
    setup_share: float = 0.0
    """Its part of its family's first setup there. Some run pays that, so a bound on all jobs together may add it."""

    def first_start(self, time: float) -> float:
        """Return this time, or when the service next opens."""
        return time if self.calendar is None else float(next_open(self.calendar, time))

    def end(self, start: float) -> float:
        """Return when the machine is free again."""
        if self.calendar is None:
            return start + self.days
        return float(after(self.calendar, start, self.days))

    def ready(self, start: float) -> float:
        """Return when the parts can leave."""
        if self.network is None or not self.lead:
            return self.end(start) + self.lead
        return float(after(self.network, self.end(start), self.lead))

    def latest_start(self, end: float) -> float:
        """Return the latest start at which the machine is free again by this time."""
        return before(self.calendar, end, self.days)


class Wish(NamedTuple):
    """A run that takes this option counts a change, unless it starts within these times."""

    option: int
    earliest: float
    latest: float
    changes: float = 1.0


class DayWish(NamedTuple):
    """A shipment that goes its agreed way counts a change, unless it sets off from `first` on, and before `last`."""

    planned: float
    first: float
    last: float
    changes: float


class Timing(NamedTuple):
    """When a run may start, and when it should."""

    earliest: float
    latest: float = math.inf
    wish: Wish | None = None
    agreed: float = -math.inf
    """When it was to start, which says where in a queue to try it first."""


class Link(NamedTuple):
    """A shipment whose route is to be chosen."""

    sender: int
    receiver: int
    departs: float
    """When it can leave, if its sender is OUTSIDE."""
    kg: float
    chance: float
    table: RouteTable
    wish: DayWish | None = None
    pays_alone: bool = False
    """Whether it pays a van's whole Price, whatever else is on the trip."""


class Machines(NamedTuple):
    """The machines of one service, numbered from 0."""

    number: int
    queues: bool
    """False where there are so many that no run ever waits for another."""
    busy: tuple[tuple[float, float], ...]
    """Periods that take them all."""
    held: Mapping[int, Sequence[tuple[float, float]]]
    """Periods that take one."""
    shares_loads: bool = False
    """Runs then overlap within a load, so to the techniques that know no loads the service has no queue."""
    changeovers: Changeovers | None = None
    calendar: Calendar | None = None

    @property
    def are_told_apart(self) -> bool:
        """Whether it matters which machine a run is on."""
        return self.queues or self.shares_loads or self.changeovers is not None

    def taken(self, machine: int) -> list[tuple[float, float]]:
        """Return the periods that take a machine, in order of time. They may overlap."""
        return sorted([*self.busy, *self.held.get(machine, ())])

    def blocks(self, machine: int) -> list[tuple[float, float]]:
        """Return the same, with those that overlap as one. For ANY_MACHINE, only the busy periods."""
        return merged(self.taken(machine))


class Limits(NamedTuple):
    """An order's hard limits, and the time after which it is late. Its times are the network's working days."""

    deadline: float
    budget: float
    min_quality: float
    due: float
    priority: float


@dataclass(frozen=True, eq=False)
class Job:
    """What is left to plan of one order."""

    name: str
    flow: Flow
    options: tuple[tuple[Option, ...], ...]
    """By step, with the least days of any of its runs."""
    run_options: tuple[tuple[Option, ...], ...]
    """The same by run, with that run's own days and earliest start."""
    allowed: tuple[tuple[int, ...], ...]
    """By step: the options that a search still considers."""
    timings: tuple[Timing, ...]
    """By run."""
    links: tuple[Link, ...]
    rivals: tuple[tuple[int, int], ...]
    """Pairs of steps that could pick one service, but may not."""
    limits: Limits
    release: float
    past_cost: float
    past_quality: float
    past_weight: float = 1.0
    variants: tuple["Job", ...] = ()
    """With either groups: its stand-ins."""
    takes: Mapping[int, tuple[tuple[str, float], ...]] = field(default_factory=dict)
    """By run: how much it takes of each material that can run short."""
    no_gain_before: float = -math.inf
    """Its time counts as at least this."""
    feeds: tuple[tuple[int, int], ...] = ()
    """The job and the number of each run that waits until all of this one has arrived."""
    agreed_machines: Mapping[int, int] = field(default_factory=dict)

    def quality(self, linear: float, weight: float) -> float:
        """Return the quality, from the sums of the options' qualities and weights, each with the past's.

        The sum is exact for the members with the most steps. With fewer, each failure weighs more, so it is a bound.
        """
        return 1 - (1 - linear) / weight

    @cached_property
    def has_weights(self) -> bool:
        """Whether the sum of the options' qualities is only a bound."""
        return any(option.weight for options in self.options for option in options)

    def least(self, value: Callable[[Option], float]) -> tuple[float, dict[int, int]]:
        """Return the least sum of a value over the steps, and the picks that have it. An either takes one member."""

        def of(steps: list[int], depth: int, is_taken: bool) -> tuple[float, dict[int, int]]:
            total = 0.0
            picks = {}
            groups: dict[int, dict[int, list[int]]] = {}
            for step in steps:
                if is_taken and depth < len(self.flow.members[step]):
                    group, member = self.flow.members[step][depth]
                    groups.setdefault(group, {}).setdefault(member, []).append(step)
                    continue
                options = self.options[step]
                values = ((value(options[i]), i) for i in self.allowed[step] if options[i].is_left_out != is_taken)
                least, picks[step] = min(values, default=(math.inf, self.allowed[step][0]))
                total += least
            for members in groups.values():
                ways = ([of(inner, depth + 1, m == taken) for m, inner in members.items()] for taken in members)
                for least, inner_picks in min(ways, key=lambda way: sum(part[0] for part in way)):
                    total += least
                    picks |= inner_picks
            return total, picks

        return of(list(range(len(self.options))), 0, True)

    def options_of(self, run: int) -> list[Option]:
        """Return the options that are allowed for a run."""
        step = self.flow.runs[run].step
        return [self.run_options[run][index] for index in self.allowed[step]]

    def picked(self, run: int, picks: Sequence[int]) -> Option:
        """Return the run's option under these picks."""
        step = self.flow.runs[run].step
        return self.run_options[run][picks[step]]

    def routes_of(self, link: int, picks: Sequence[int]) -> range:
        """Return the routes that the link can take between the picked options."""
        shipment = self.links[link]
        runs = self.flow.runs
        here, there = (0 if end == OUTSIDE else picks[runs[end].step] for end in shipment[:2])
        return shipment.table.between(here, there)

    def narrowed(self, allowed: Mapping[int, Sequence[int]]) -> "Job":
        """Return the job with only these options allowed, by step."""
        return replace(
            self, allowed=tuple(tuple(allowed.get(step, options)) for step, options in enumerate(self.allowed))
        )

    @cached_property
    def is_agreed(self) -> bool:
        """Whether some plans of its runs count changes."""
        has_wishes = any(each.wish for each in self.timings) or any(link.wish for link in self.links)
        return has_wishes or any(option.changes for options in self.options for option in options)

    @cached_property
    def earliest(self) -> float:
        """No run starts before this."""
        return min((link.departs for link in self.links if link.sender == OUTSIDE), default=0.0)

    @cached_property
    def has_limits(self) -> bool:
        """Whether some picks or sequences are not allowed."""
        limited = min(self.limits.deadline, self.limits.budget) < math.inf or self.limits.min_quality > 0
        return limited or self.has_fixed_starts or bool(self.rivals)

    @cached_property
    def has_fixed_starts(self) -> bool:
        """Whether a rule fixes any run's start."""
        return any(timing.latest < math.inf for timing in self.timings)


class JobDraft(NamedTuple):
    """What a technique decided for one job."""

    picks: tuple[int, ...]
    """By step: its option."""
    routes: tuple[int, ...]
    """By link."""
    starts: tuple[float, ...]
    machines: tuple[int, ...]
    """By run, like the starts."""
    waits: tuple[float, ...] = ()
    """By link, from a technique that decides it: until when it waits to leave."""


Draft = Sequence[JobDraft]
"""A plan that has not been checked, by job."""


@dataclass(frozen=True, eq=False)
class Instance:
    """All jobs, and the machines and routes that they share."""

    jobs: tuple[Job, ...]
    machines: Mapping[str, Machines]
    routes: Routes
    by_latest: bool
    """Whether the plan's time is its latest delivery, and not the mean lead time."""
    by_worst_case: bool
    """Whether deadlines and lateness go by the worst-case delivery, and not the expected one."""
    network: Calendar | None = None
    """None where times are working days already."""
    crews: Mapping[str, Crew] = field(default_factory=dict)
    supplies: Mapping[str, tuple[Limit, ...]] = field(default_factory=dict)

    @cached_property
    def shares(self) -> bool:
        """Whether jobs have more in common than machines."""
        return bool(self.rewards_company or self.crews or self.supplies)

    @cached_property
    def rewards_company(self) -> bool:
        """Whether a run or shipment can cost less, or take less time, together with another."""
        shared = (machines.shares_loads or machines.changeovers for machines in self.machines.values())
        return bool(self.routes.vans) or any(shared)

    @cached_property
    def is_plain(self) -> bool:
        """Whether every technique knows all of its rules. Otherwise only the board and the PuLP model do."""
        return not self.shares and not any(
            job.feeds
            or job.no_gain_before > -math.inf
            or any(link.wish for link in job.links)
            or any(timing.wish and timing.wish.changes != 1 for timing in job.timings)
            for job in self.jobs
        )

    def day(self, time: float) -> float:
        """Return a time in the network's working days, which deliveries and limits are in."""
        return time if self.network is None else float(worked_by(self.network, time))

    @cached_property
    def run_count(self) -> int:
        """The number of runs in all jobs."""
        return sum(len(job.flow.runs) for job in self.jobs)

    @cached_property
    def possible(self) -> bool:
        """Whether every step has an option, and every run a time."""
        if not all(all(job.allowed) and all(t.earliest <= t.latest + 1e-6 for t in job.timings) for job in self.jobs):
            return False
        return all(job.least(lambda _: 0.0)[0] == 0 for job in self.jobs if job.flow.groups)

    @cached_property
    def disjunctive_pairs(self) -> int:
        """How many pairs of runs could compete for a machine: the measure of how crowded an instance is."""
        options = (o for job in self.jobs for run in range(len(job.flow.runs)) for o in job.options_of(run))
        takers = Counter(option.service for option in options if self.machines[option.service].are_told_apart)
        return sum(count * (count - 1) // 2 for count in takers.values())

    def freight(self, link: Link, routes: np.ndarray | int) -> np.ndarray:
        """Return what the link costs on these routes, without hub fees."""
        return link.chance * np.maximum(link.kg * self.routes.rate[routes], self.routes.least[routes])
