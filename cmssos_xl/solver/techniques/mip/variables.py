"""The model's variables. Their names are serial numbers, so that users' names cannot collide."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeAlias

import pulp

from ...core.book import ANY_MACHINE, Book, Job, JobDraft, Option
from ...core.unroll import OUTSIDE

Term: TypeAlias = pulp.LpAffineExpression


class Model:
    """A PuLP problem that numbers its own variables."""

    def __init__(self) -> None:
        self.problem = pulp.LpProblem("cmssos", pulp.LpMinimize)
        self._serial = count()
        # PuLP 3 hides the objective's constant from the solver, and takes no rule without a variable.
        self.one = self.number(1, 1)

    def number(self, least: float, most: float | None = None) -> Term:
        """A new continuous variable."""
        return self.problem.add_variable(f"v{next(self._serial)}", least, most)

    def yes_no(self) -> Term:
        """A new binary variable."""
        return self.problem.add_variable(f"v{next(self._serial)}", 0, 1, pulp.LpInteger)

    def require(self, rule: pulp.LpConstraint) -> None:
        """Add a constraint."""
        self.problem.addConstraint(rule)

    def total(self, terms: Sequence[tuple[Term, float]]) -> Term:
        """The sum of each term times its factor. It is an expression even where it is empty."""
        return pulp.lpSum([factor * term for term, factor in terms if factor] or [0 * self.one])


class Leg(NamedTuple):
    """One route of a link between two sites. An end that is OUTSIDE has no site."""

    origin: str
    destination: str
    route: int
    taken: Term


class Seat(NamedTuple):
    """One machine of one option that a run can take."""

    option: int
    machine: int
    taken: Term


@dataclass
class JobVariables:
    """One job's variables."""

    model: Model
    book: Book
    job: Job
    heads: Sequence[float]
    latest_ends: Sequence[float]
    picks: list[dict[int, Term]]
    """By step and allowed option."""
    starts: list[Term]
    hubs: list[Term]
    gates: list[Term]
    kept: dict[int, Term]
    """By run with a wish that it can meet."""
    legs: list[list[Leg]] = field(default_factory=list)
    seats: list[list[Seat]] = field(default_factory=list)

    @classmethod
    def of(cls, model: Model, book: Book, job: Job, heads: Sequence[float], ends: Sequence[float]) -> "JobVariables":
        """Adds them to the model. `heads` and `ends` bound each run's times."""
        ends = [max(head, end) for head, end in zip(heads, ends, strict=True)]
        wishes = {run: timing.wish for run, timing in enumerate(job.timings) if timing.wish}
        own = cls(
            *(model, book, job, heads, ends),
            picks=[{option: model.yes_no() for option in allowed} for allowed in job.allowed],
            starts=[model.number(*span) for span in zip(heads, ends, strict=True)],
            hubs=[model.number(0, 1) for _ in book.routes.fees],
            gates=[model.number(min(0.0, job.earliest)) for _ in job.flow.gates],
            kept={run: model.yes_no() for run, w in wishes.items() if w.option in job.allowed[job.flow.runs[run].step]},
        )
        own.legs = [own._legs(link) for link in range(len(job.links))]
        own.seats = [own._seats(run.step) for run in job.flow.runs]
        return own

    def of_pick(self, step: int, value: Callable[[Option], float]) -> Term:
        """That value of the step's picked option."""
        options = self.job.options[step]
        return self.model.total([(pick, value(options[option])) for option, pick in self.picks[step].items()])

    def end(self, run: int) -> Term:
        """When the run leaves its machine."""
        return self.starts[run] + self.of_pick(self.job.flow.runs[run].step, lambda option: option.days)

    def arrival(self, index: int) -> Term:
        """When the link's parts arrive."""
        link, days = self.job.links[index], self.book.routes.days
        journey = self.model.total([(leg.taken, days.item(leg.route)) for leg in self.legs[index]])
        if link.sender == OUTSIDE:
            return journey + link.departs * self.model.one
        step = self.job.flow.runs[link.sender].step
        return journey + self.starts[link.sender] + self.of_pick(step, lambda option: option.ready(0.0))

    def options_by_site(self, run: int) -> dict[str, list[int]]:
        """The run's allowed options, grouped by where they are."""
        if run == OUTSIDE:
            return {"": [0]}
        found, step = defaultdict(list), self.job.flow.runs[run].step
        for option in self.job.allowed[step]:
            found[self.job.options[step][option].site].append(option)
        return found

    def sites(self, link: int, picks: Sequence[int]) -> tuple[str, ...]:
        """Where the link starts and ends, with these picks."""
        return tuple("" if end == OUTSIDE else self.job.picked(end, picks).site for end in self.job.links[link][:2])

    def read(self, values: dict[str, float]) -> JobDraft:
        """The job's draft, from the variables' values."""
        job, routes, machines = self.job, [], []
        picks = tuple(max(own, key=lambda option: values[own[option].name]) for own in self.picks)
        for link, legs in enumerate(self.legs):
            taken = [(values[leg.taken.name], leg.route) for leg in legs if leg[:2] == self.sites(link, picks)]
            routes.append(max(taken)[1] if taken else job.routes_of(link, picks)[0])
        for run, seats in zip(job.flow.runs, self.seats, strict=True):
            machines.append(max((values[s.taken.name], s.machine) for s in seats if s.option == picks[run.step])[1])
        starts = [values[start.name] for start in self.starts]
        for index, kept in self.kept.items():
            if (wish := job.timings[index].wish) and values[kept.name] > 0.5:
                starts[index] = min(max(starts[index], wish.earliest), wish.latest)
        return JobDraft(picks, tuple(routes), tuple(starts), tuple(machines))

    def _legs(self, index: int) -> list[Leg]:
        link = self.job.links[index]
        origins, destinations = self.options_by_site(link.sender), self.options_by_site(link.receiver)
        routes = {(a, b): link.table.between(origins[a][0], destinations[b][0]) for a in origins for b in destinations}
        if all(own[0] == 0 for own in routes.values()):
            return []
        # Between two given sites with a single route, the picks leave no choice.
        return [
            Leg(*sites, route, self.model.yes_no() if own[1:] else self.model.number(0, 1))
            for sites, own in routes.items()
            for route in own
        ]

    def _seats(self, step: int) -> list[Seat]:
        seats = []
        for option, pick in self.picks[step].items():
            machines = self.book.machines[self.job.options[step][option].service]
            if machines.queues and machines.number > 1:
                seats += [Seat(option, number, self.model.yes_no()) for number in range(machines.number)]
            else:
                seats.append(Seat(option, 0 if machines.queues else ANY_MACHINE, pick))
        return seats
