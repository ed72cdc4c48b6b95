"""Solves a workbook's cells, keeping what was read beside what came of it."""

import time
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from ..model.outcome import Outcome
from ..solver.clock import Watch
from ..solver.planning import make_plan
from ..workbook.read.problem import Reading
from .wording import Wording


@dataclass(frozen=True)
class Solved:
    name: str
    """The workbook's."""
    reading: Reading
    outcome: Outcome
    seconds: float = 0.0
    when: datetime = field(default_factory=datetime.now)

    @cached_property
    def words(self) -> Wording:
        return Wording.of(self.reading)


def solve_reading(name: str, reading: Reading, watch: Watch) -> Solved:
    if reading.problem is None:
        return Solved(name, reading, Outcome("invalid"))
    outcome = make_plan(reading.problem, watch.clock(reading.settings.time_limit), watch.show)
    return Solved(name, reading, outcome, time.monotonic() - watch.began)
