"""One job's options, routes and free windows as arrays."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...core.book import ANY_MACHINE, Book
from ...core.timetable import SNUG, Timetable
from .clashes import Case


class StepTable(NamedTuple):
    """By option."""

    allowed: np.ndarray
    cost: np.ndarray
    quality: np.ndarray
    changes: np.ndarray
    days: np.ndarray
    lead: np.ndarray


@dataclass
class Tables:
    """All that one sweep reads."""

    book: Book
    case: Case
    timetable: Timetable
    steps: list[StepTable]
    _windows: dict[tuple[int, int], tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)

    @classmethod
    def of(cls, book: Book, case: Case, timetable: Timetable) -> "Tables":
        """The case's options as arrays."""
        steps = []
        for options, allowed in zip(case.job.options, case.job.allowed, strict=True):
            columns = np.array([(o.cost, o.quality, o.changes, o.days, o.lead) for o in options], float).T
            steps.append(StepTable(np.array(allowed), *columns))
        return cls(book, case, timetable, steps)

    def earliest_start(self, run: int, picks: np.ndarray, ready: np.ndarray) -> np.ndarray:
        """For each pick, the first time from `ready` at which the run fits."""
        job, machine = self.case.job, self.case.machines.get(run, ANY_MACHINE)
        step = job.flow.runs[run].step
        if (step, machine) not in self._windows:
            # Complex numbers sort by option and then by latest start, so one search serves all options.
            windows = [
                (complex(index, latest), earliest)
                for index in job.allowed[step]
                for earliest, latest in self.timetable.windows(job, job.options[step][index], machine)
            ]
            self._windows[step, machine] = np.array([key for key, _ in windows]), np.array([o for _, o in windows])
        keys, opens = self._windows[step, machine]
        return np.maximum(ready, opens[np.searchsorted(keys, picks + 1j * (ready - SNUG))])
