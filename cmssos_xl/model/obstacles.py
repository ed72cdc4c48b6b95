"""What stands in a run's way on its service: busy periods and other runs."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from .plan import Run
from .problem import Problem
from .settings import TOLERANCE

ROUNDING = 1e-9


class Obstacle(NamedTuple):
    start: float
    end: float
    run: Run | None
    """None for a busy period."""


class Obstacles:
    def __init__(self, problem: Problem, runs: Iterable[Run]) -> None:
        self._by_service: dict[str, list[Obstacle]] = defaultdict(list)
        for run in runs:
            self._by_service[run.service].append(Obstacle(run.start, run.end, run))
        self._latest_end: dict[str, list[float]] = {}
        for service, found in self._by_service.items():
            found += [Obstacle(start, end, None) for start, end in problem.busy(service)]
            found.sort(key=lambda obstacle: obstacle[:2])
            self._latest_end[service] = list(accumulate((obstacle.end for obstacle in found), max))

    def clash(self, run: Run) -> Obstacle | None:
        for obstacle in self._after(run, run.start):
            if obstacle.start >= run.end - TOLERANCE:
                break
            if obstacle.end > run.start + TOLERANCE:
                return obstacle
        return None

    def earliest_start(self, run: Run, ready: float) -> tuple[float, list[Obstacle]]:
        """When the run could start if it alone moved, and what it waits for until then."""
        start, waited = ready, []
        for obstacle in self._after(run, ready):
            if obstacle.start >= start + (run.end - run.start) - ROUNDING:
                break
            if obstacle.end > start + ROUNDING:
                start = obstacle.end
                waited.append(obstacle)
        return start, waited

    def _after(self, run: Run, time: float) -> Iterator[Obstacle]:
        found = self._by_service[run.service]
        for index in range(bisect_right(self._latest_end[run.service], time), len(found)):
            other = found[index].run
            if other is None or not (other is run or other.excludes(run)):
                yield found[index]
