"""What stands in a run's way: busy periods, other work on its machine, its With, and its materials."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from .crews import Crews
from .hours import ALWAYS
from .plan import Run
from .problem import Problem
from .settings import TOLERANCE
from .stock import Stock

ROUNDING = 1e-9


class Obstacle(NamedTuple):
    """A period in which something that a run needs is taken."""

    start: float
    end: float
    order: str | None = None
    """None for a busy period."""
    run: Run | None = None
    """None for a busy period, and for work that is not being planned."""
    crew: str | None = None
    """The service of which none is left, where it is not simply the run's own machine that is taken."""


class Obstacles:
    """What takes each machine, crew and material in a plan. Runs that have started are among the problem's holds."""

    def __init__(self, problem: Problem, runs: Iterable[Run]) -> None:
        planned = [run for run in runs if not run.started]
        self.crews = Crews(problem, planned)
        self.stock = Stock(problem, planned)
        self._problem = problem
        self._work: dict[str, dict[int, list[Obstacle]]] = defaultdict(lambda: defaultdict(list))
        self._sorted: dict[tuple[str, int], tuple[list[Obstacle], list[float]]] = {}
        for run in planned:
            self._work[run.service][run.machine].append(Obstacle(run.prepares, run.free, run.order, run))
        for service, holds in problem.holds.items():
            for hold in (hold for hold in holds if hold.machine):
                self._work[service][hold.machine].append(Obstacle(hold.start, hold.end, hold.order))

    def clash(self, run: Run) -> Obstacle | None:
        """Return what the run or its changeover overlaps on its own machine."""
        for obstacle in self._after(run, run.machine, run.prepares):
            if obstacle.start >= run.free - TOLERANCE:
                break
            if obstacle.end > run.prepares + TOLERANCE:
                return obstacle
        return None

    def earliest_start(self, run: Run, ready: float) -> tuple[float, list[Obstacle]]:
        """Return when the run could start on any machine if it alone moved, and what it waits for until then.

        That leaves changeovers and loads aside.
        """
        if shortage := self.stock.shortage(run):
            ready = max(ready, shortage.until)
        used = self._work[run.service]
        machines = min(self._problem.services[run.service].machines, max(used, default=0) + 1)
        starts = (self._earliest_on(run, machine, ready) for machine in range(1, int(machines) + 1))
        return min(starts, key=lambda found: (found[0], len(found[1])))

    def _earliest_on(self, run: Run, machine: int, ready: float) -> tuple[float, list[Obstacle]]:
        hours = self._problem.services[run.service].hours if run.days else ALWAYS
        days = run.days + run.buffer
        start = hours.next_open(ready)
        waited = []
        while True:
            tried = start
            for obstacle in self._after(run, machine, start):
                if obstacle.start >= hours.after(start, days) - ROUNDING:
                    break
                if obstacle.end > start + ROUNDING:
                    start = hours.next_open(obstacle.end)
                    waited.append(obstacle)
            # A crew is asked at the same time as the machine, so that one that is just as scarce is named too.
            if taken := self.crews.in_the_way(run, tried, hours.after(tried, days)):
                crew, holders = taken
                waited += [Obstacle(holder.start, holder.end, holder.order, holder.run, crew) for holder in holders]
                start = max(start, hours.next_open(min(holder.end for holder in holders)))
            if start == tried:
                return start, waited

    def _after(self, run: Run, machine: int, time: float) -> Iterator[Obstacle]:
        service = self._problem.services[run.service]
        if (run.service, machine) not in self._sorted:
            busy = [Obstacle(*period) for period in self._problem.busy(run.service)]
            found = sorted([*self._work[run.service].get(machine, ()), *busy], key=lambda obstacle: obstacle[:2])
            self._sorted[run.service, machine] = found, list(accumulate((obstacle.end for obstacle in found), max))
        found, latest_ends = self._sorted[run.service, machine]
        for index in range(bisect_right(latest_ends, time), len(found)):
            other = found[index].run
            if other is None or not run.may_overlap(other) or (service.keeps_setup and run.excludes(other)):
                yield found[index]
