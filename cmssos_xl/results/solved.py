"""A solve: what was read, beside what came of it."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from ..model.outcome import Outcome
from ..wording import Wording
from .changes import Changes, changes_of
from .reading import Reading


@dataclass(frozen=True)
class Solved:
    """All that sheets and reports are made from."""

    name: str
    """The workbook's."""
    reading: Reading
    outcome: Outcome
    seconds: float = 0.0
    when: datetime = field(default_factory=datetime.now)

    @cached_property
    def words(self) -> Wording:
        return self.reading.words

    @property
    def has_orders(self) -> bool:
        """Whether there is a plan to show, and it is not an empty one."""
        plan = self.outcome.shown.plan
        return bool(plan and plan.orders)

    @cached_property
    def changes(self) -> Changes | None:
        """What the plan changes of the agreed one, or None without a plan."""
        problem = self.reading.problem
        outcome = self.outcome.shown
        return changes_of(problem, outcome, self.words) if problem and outcome.plan else None
