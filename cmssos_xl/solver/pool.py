"""The checked plans that a solve has found so far."""

import math
from typing import NamedTuple

from ..model.checker import BrokenPlan, check_plan
from ..model.plan import CheckedPlan
from .book import Book, Draft
from .goal import Goal
from .timetable import left_shifted

MOST_PLANS = 40


class Entry(NamedTuple):
    draft: Draft
    plan: CheckedPlan


class Pool:
    """The only way from a solver to the planner, and it leads through the checker."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self.entries: list[Entry] = []

    def offer(self, draft: Draft, goal: Goal) -> None:
        draft = left_shifted(self._book, draft)
        try:
            entry = Entry(draft, check_plan(self._book.problem, self._book.to_plan(draft)))
        except BrokenPlan:
            return
        if self.value(goal, entry) < self.value(goal, self.best(goal)) or not self.entries:
            self.entries.append(entry)
        if len(self.entries) > min(MOST_PLANS, 4 + 40_000 // self._book.run_count):
            self._forget_one(goal)

    def best(self, goal: Goal) -> Entry | None:
        best = min(self.entries, key=lambda entry: self.value(goal, entry), default=None)
        return best if self.value(goal, best) < math.inf else None

    def value(self, goal: Goal, entry: Entry | None) -> float:
        return goal.value(self._book.problem.settings, entry.plan) if entry else math.inf

    def _forget_one(self, goal: Goal) -> None:
        """The oldest that is best neither on the goal nor on any one figure."""
        signs = (1, 1, -1)
        needed = [min(self.entries, key=lambda e: sign * e.plan.figures[i]) for i, sign in enumerate(signs)]
        spare = (e for e in self.entries if not any(e is kept for kept in (*needed, self.best(goal))))
        oldest = next(spare)
        self.entries = [entry for entry in self.entries if entry is not oldest]
