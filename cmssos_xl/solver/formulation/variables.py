"""The variables of one job, and the way from their values back to a draft."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import pulp

from ..core.instance import ANY_MACHINE, Instance, Job, JobDraft, Option
from ..core.routes import NO_WAY, STAY
from ..core.time import last_moment
from ..core.unroll import OUTSIDE
from .model import Model, Name, Term
from .moments import Moment

LEFT_OUT = "left out"
"""In place of a service, where an either group takes another member."""


class Leg(NamedTuple):
    """One route of a link between two sites. An end that is OUTSIDE has no site."""

    origin: str
    destination: str
    route: int
    taken: Term


class Assignment(NamedTuple):
    """One machine of one option that a run can take."""

    option: int
    machine: int
    taken: Term


class Departure(NamedTuple):
    """One departure of a carrier that a link can take."""

    van: int
    time: float
    taken: Term


class JobVariables:
    """One job's variables. Making it adds them to the model."""

    def __init__(
        self,
        model: Model,
        instance: Instance,
        job: Job,
        heads: Sequence[float],
        ends: Sequence[float],
        last: Sequence[float],
    ) -> None:
        """Each run starts no sooner than its head, and is over by its end. `last` is by link to the customer."""
        self.model = model
        self.instance = instance
        self.job = job
        self.heads = heads
        self.last_arrivals = dict(zip(job.flow.outbound, last, strict=True))
        self.latest_ends = [max(head, end) for head, end in zip(heads, ends, strict=True)]
        runs = range(len(job.flow.runs))
        self.picks: list[dict[int, Term]] = [self._picks(step) for step in range(len(job.options))]
        """By step and allowed option."""
        self.starts = [self._moment("start" if instance.network is None else "start_time", run) for run in runs]
        self.ends = [self._moment("end_time", run) for run in runs] if instance.network else []
        """Only with calendars. Otherwise an end is the start + the length."""
        self.hubs = [model.number(("hub", job.name, hub), 0, 1) for hub in instance.routes.hubs]
        first_day = min(0.0, instance.day(job.earliest))
        self.gates = [model.number(("delivery", job.name, gate), first_day) for gate in range(len(job.flow.gates))]
        self.kept: dict[int, Term] = {}
        """By run with a wish that it can meet."""
        for run, timing in enumerate(job.timings):
            if timing.wish and timing.wish.option in job.allowed[job.flow.runs[run].step]:
                self.kept[run] = model.binary(("kept", *self.run_name(run)))
        self.legs = [self._legs(link) for link in range(len(job.links))]
        """By link. None where the parts stay in one place whatever is picked."""
        self.waits = {
            link: model.number(("wait", *self.link_name(link)), 0)
            for link, legs in enumerate(self.legs)
            if (legs and job.links[link].wish)
            or any(instance.routes.all[leg.route].schedule >= 0 for leg in legs or ())
        }
        """By link that can wait for a carrier or for its agreed day: for how many working days it does."""
        self.departures: dict[int, list[Departure]] = {}
        self.on_the_day: dict[int, Term] = {}
        """By link with an agreed day: 1 if it goes its agreed way then."""
        self.joins: dict[tuple[int, int], list[tuple[JobVariables, int, Term]]] = {}
        self.longer: dict[tuple[int, int], Term] = {}
        """These two are by run and option: the runs whose loads it can join, and how much longer it then takes."""
        self.shared_costs: list[Term] = []
        self.assignments = [self._assignments(run) for run in runs]

    def run_name(self, run: int) -> Name:
        """Return the order, step and number of a run."""
        return (self.job.name, *self.job.flow.runs[run].name)

    def link_name(self, link: int) -> Name:
        """Return the order, and the steps at a link's ends."""
        sender, receiver = self.job.flow.links[link].name
        return self.job.name, sender[0] if sender else "supplier", receiver[0] if receiver else "customer"

    def service_name(self, step: int, option: int) -> str:
        """Return the service of one of a step's options."""
        chosen = self.job.options[step][option]
        return LEFT_OUT if chosen.is_left_out else chosen.service

    def options_of(self, run: int) -> list[tuple[Option, Term]]:
        """Return each option of a run, with the variable that picks it."""
        picks = self.picks[self.job.flow.runs[run].step]
        return [(self.job.run_options[run][option], pick) for option, pick in picks.items()]

    def of_pick(self, step: int, value: Callable[[Option], float]) -> Term:
        """Return a value of the step's picked option."""
        options = self.job.options[step]
        return self.model.total((pick, value(options[option])) for option, pick in self.picks[step].items())

    def length(self, run: int) -> Term:
        """Return the days for which a run holds its machine."""
        own = self.model.total((pick, option.days) for option, pick in self.options_of(run))
        return own + pulp.lpSum(
            [self.longer.get((run, option), 0) for option in self.picks[self.job.flow.runs[run].step]]
        )

    def joined(self, run: int, option: int) -> Term:
        """Return 1 if a run takes this option in a load that another run leads."""
        return self.model.total((join, 1) for *_, join in self.joins.get((run, option), ()))

    def end(self, run: int) -> Term:
        """Return when a run leaves its machine."""
        return self.ends[run].time if self.ends else self.starts[run].time + self.length(run)

    def ready(self, link: int) -> Term:
        """Return the working day on which a link's parts can leave."""
        sender = self.job.links[link].sender
        if sender == OUTSIDE:
            return self.instance.day(self.job.links[link].departs) * self.model.one
        end = self.ends[sender].on(self.instance.network) if self.ends else self.end(sender)
        return end + self.model.total((pick, option.lead) for option, pick in self.options_of(sender))

    def arrival(self, link: int) -> Term:
        """Return the working day on which a link's parts arrive."""
        days = self.instance.routes.days
        journey = self.model.total((leg.taken, days.item(leg.route)) for leg in self.legs[link] or ())
        return self.ready(link) + self.waits.get(link, 0) + journey

    @cached_property
    def quality(self) -> Term:
        """The sum of the qualities of the past and of the picks."""
        steps = [(self.of_pick(step, lambda option: option.quality), 1.0) for step in range(len(self.picks))]
        return self.model.total([*steps, (self.model.one, self.job.past_quality)])

    def options_by_site(self, run: int) -> dict[str, list[int]]:
        """Return the run's allowed options, grouped by where they are."""
        if run == OUTSIDE:
            return {"": [0]}
        step = self.job.flow.runs[run].step
        found = defaultdict(list)
        for option in self.job.allowed[step]:
            found[self.job.options[step][option].site].append(option)
        return found

    def sites(self, link: int, picks: Sequence[int]) -> tuple[str, ...]:
        """Return where a link starts and ends, with these picks."""
        return tuple("" if end == OUTSIDE else self.job.picked(end, picks).site for end in self.job.links[link][:2])

    def read(self, values: Mapping[str, float]) -> JobDraft:
        """Return the job's draft, from the variables' values."""
        job = self.job
        picks = tuple(max(step, key=lambda option: values[step[option].name]) for step in self.picks)
        routes = []
        for link, legs in enumerate(self.legs):
            taken = [(values[leg.taken.name], leg.route) for leg in legs or () if leg[:2] == self.sites(link, picks)]
            routes.append(max(taken)[1] if taken else job.routes_of(link, picks)[0])
        machines = []
        for run, assignments in zip(job.flow.runs, self.assignments, strict=True):
            possible = (assignment for assignment in assignments if assignment.option == picks[run.step])
            machines.append(max(possible, key=lambda assignment: values[assignment.taken.name]).machine)
        starts = [values[start.time.name] for start in self.starts]
        for index, kept in self.kept.items():
            if (wish := job.timings[index].wish) and values[kept.name] > 0.5:
                starts[index] = min(max(starts[index], wish.earliest), wish.latest)
        waits = () if self.instance.is_plain else tuple(self._wait(link, values) for link in range(len(routes)))
        return JobDraft(picks, tuple(routes), tuple(starts), tuple(machines), waits)

    def _wait(self, link: int, values: Mapping[str, float]) -> float:
        for departure in self.departures.get(link, ()):
            if values[departure.taken.name] > 0.5:
                return departure.time
        wish = self.job.links[link].wish
        if wish and link in self.on_the_day and values[self.on_the_day[link].name] > 0.5:
            day = sum(
                values[variable.name] * factor for variable, factor in (self.ready(link) + self.waits[link]).items()
            )
            return max(wish.first, min(wish.planned, last_moment(self.instance.network, day)))
        return -math.inf

    def _picks(self, step: int) -> dict[int, Term]:
        name = ("pick", self.job.name, self.job.flow.steps[step])
        return {
            option: self.model.binary((*name, self.service_name(step, option))) for option in self.job.allowed[step]
        }

    def _moment(self, kind: str, run: int) -> Moment:
        services = (self.instance.machines[option.service] for option in self.job.options_of(run))
        calendars = [self.instance.network, *(machines.calendar for machines in services)]
        return Moment.of(self.model, (kind, *self.run_name(run)), self.heads[run], self.latest_ends[run], calendars)

    def _legs(self, index: int) -> list[Leg] | None:
        link = self.job.links[index]
        origins = self.options_by_site(link.sender)
        destinations = self.options_by_site(link.receiver)
        routes = {(a, b): link.table.between(origins[a][0], destinations[b][0]) for a in origins for b in destinations}
        if all(numbers[0] == STAY for numbers in routes.values()):
            return None
        legs = []
        for sites, numbers in routes.items():
            for number in (number for number in numbers if number != NO_WAY):
                route = self.instance.routes.all[number]
                name = ("ship", *self.link_name(index), *filter(None, [*sites, *route.via, route.carrier]))
                # Between two given sites with a single route, the picks leave no choice.
                taken = self.model.binary(name) if numbers[1:] else self.model.number(name, 0, 1)
                legs.append(Leg(*sites, number, taken))
        return legs

    def _assignments(self, run: int) -> list[Assignment]:
        step = self.job.flow.runs[run].step
        assignments = []
        for option, pick in self.picks[step].items():
            service = self.job.options[step][option].service
            machines = self.instance.machines[service]
            if not machines.are_told_apart or (machines.number == 1 and not machines.shares_loads):
                assignments.append(Assignment(option, 0 if machines.are_told_apart else ANY_MACHINE, pick))
                continue
            for number in range(machines.number):
                taken = self.model.binary(("machine", *self.run_name(run), service, number + 1))
                assignments.append(Assignment(option, number, taken))
        return assignments
