"""The model's variables. Their names are serial numbers, so that users' names cannot collide."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

import pulp

from ..book import Book, Choice, Job, Option
from ..extents import Extent
from ..network import Route
from ..timetable import SNUG, Timetable
from ..unroll import OUTSIDE

Term: TypeAlias = pulp.LpAffineExpression


class Model:
    """A PuLP problem that numbers its own variables."""

    def __init__(self) -> None:
        self.problem = pulp.LpProblem("cmssos", pulp.LpMinimize)
        self._serial = count()
        # PuLP 3 hides the objective's constant from the solver, and takes no rule without a variable.
        self.one = self.number(1, 1)

    def number(self, least: float, most: float | None = None) -> Term:
        return self.problem.add_variable(f"v{next(self._serial)}", least, most)

    def yes_no(self) -> Term:
        return self.problem.add_variable(f"v{next(self._serial)}", 0, 1, pulp.LpInteger)

    def require(self, rule: pulp.LpConstraint) -> None:
        self.problem.addConstraint(rule)

    def total(self, terms: Sequence[tuple[Term, float]]) -> Term:
        return pulp.lpSum([factor * term for term, factor in terms if factor] or [0 * self.one])


@dataclass(frozen=True)
class Leg:
    origin: str
    destination: str
    route: Route
    taken: Term


@dataclass(frozen=True)
class Window:
    option: int
    earliest: float
    latest: float
    taken: Term


class OrderVariables:
    def __init__(self, model: Model, book: Book, job: Job, extent: Extent, latest_ends: Sequence[float]) -> None:
        self.model, self.job = model, job
        self.heads = extent.heads
        self.latest_ends = [max(head, end) for head, end in zip(extent.heads, latest_ends, strict=True)]
        self.picks = [[model.yes_no() for _ in options] for options in job.options]
        self.starts = [model.number(*span) for span in zip(self.heads, self.latest_ends, strict=True)]
        self.legs = [self._legs(book, link) for link in range(len(job.loads))]
        self.hubs = [model.number(0, 1) for _ in book.network.fees]
        self.gates = [model.number(0) for _ in job.flow.gates]
        self.ends = [
            start + self.weighted(run.step, [option.days for option in job.options[run.step]])
            for start, run in zip(self.starts, job.flow.runs, strict=True)
        ]

    def windows(self, timetable: Timetable, run: int) -> list[Window]:
        """Where an offer has a single window in reach, picking the offer is taking the window."""
        found, step = [], self.job.flow.runs[run].step
        for index, option in enumerate(self.job.options[step]):
            last = self.latest_ends[run] - option.days
            spans = [(max(a, self.heads[run]), min(b, last)) for a, b in timetable.windows(self.job, option)]
            spans = [(a, max(a, b)) for a, b in spans if a <= b + SNUG]
            for span in spans:
                found.append(Window(index, *span, self.model.yes_no() if spans[1:] else self.picks[step][index]))
        return found

    def weighted(self, step: int, values: Sequence[float]) -> Term:
        return self.model.total(list(zip(self.picks[step], values, strict=True)))

    def arrival(self, link: int) -> Term:
        sender = self.job.flow.links[link].sender
        departure = self.job.order.release if sender == OUTSIDE else self.ends[sender]
        return self.model.total([(leg.taken, leg.route.days) for leg in self.legs[link]]) + departure

    def picks_by_service(self, step: int) -> dict[str, Term]:
        return {o.service: pick for o, pick in zip(self.job.options[step], self.picks[step], strict=True)}

    def picks_by_site(self, run: int) -> dict[str, list[Term]]:
        found = defaultdict(list)
        for option, pick in zip(self.job.options_of(run), self.picks[self.job.flow.runs[run].step], strict=True):
            found[option.site].append(pick)
        return found

    def read(self, book: Book, values: dict[str, float]) -> Choice:
        picks: list[Option] = [
            max(zip(options, variables, strict=True), key=lambda pair: values[pair[1].name])[0]
            for options, variables in zip(self.job.options, self.picks, strict=True)
        ]
        routes = []
        for link, legs in enumerate(self.legs):
            ends = self.job.ends(link, picks)
            taken = [(values[leg.taken.name], leg.route) for leg in legs if (leg.origin, leg.destination) == ends]
            routes.append(max(taken)[1] if taken else book.network.routes(*ends)[0])
        return Choice(tuple(picks), tuple(routes), tuple(values[start.name] for start in self.starts))

    def _legs(self, book: Book, link: int) -> list[Leg]:
        origins, destinations = (dict.fromkeys(sites) for sites in self.job.sites(link))
        routes = {(a, b): book.network.routes(a, b) for a in origins for b in destinations}
        if not any(route.cost or route.days or route.tolls for own in routes.values() for route in own):
            return []
        # Between two given sites with a single route, the picks leave no choice.
        return [
            Leg(*pair, route, self.model.yes_no() if own[1:] else self.model.number(0, 1))
            for pair, own in routes.items()
            for route in own
        ]
