"""The rule of materials: the runs that have started by a moment never take more than the supply by then."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from .plan import Run
from .problem import Problem
from .settings import TOLERANCE


class Shortage(NamedTuple):
    """Why a run cannot start before some moment."""

    until: float
    material: str
    takers: list[Run]
    """The other runs that take the material before then."""


class Stock:
    """What the runs that have not started take of each material whose supply has a limit."""

    def __init__(self, problem: Problem, runs: Iterable[Run]) -> None:
        self._supplies = problem.supplies
        self._takers: dict[tuple[str, float], dict[Run, float]] = defaultdict(dict)
        for run in (run for run in runs if not run.started):
            for material, quantity in run.takes:
                for moment, _ in self._limits(material):
                    if run.start < moment - TOLERANCE:
                        self._takers[material, moment][run] = quantity
        self._taken = {key: math.fsum(takers.values()) for key, takers in self._takers.items()}

    def shortage(self, run: Run) -> Shortage | None:
        """Return the last moment before which the other runs leave too little for this one."""
        found = []
        for material, quantity in run.takes:
            for moment, most in self._limits(material):
                others = self._taken.get((material, moment), 0.0) - self._takers[material, moment].get(run, 0.0)
                if others + quantity > most + TOLERANCE:
                    found.append((moment, material))
        if not found:
            return None
        moment, material = max(found)
        return Shortage(moment, material, [other for other in self._takers[material, moment] if other is not run])

    def _limits(self, material: str) -> list[tuple[float, float]]:
        return self._supplies[material].limits if material in self._supplies else []
