"""What came of reading a workbook, without its cells."""

from dataclasses import dataclass, field

from ..findings import Finding
from ..model.problem import Problem
from ..model.settings import Settings
from ..wording import Wording


@dataclass(frozen=True)
class Reading:
    """The problem, and all that is wrong or doubtful in its input."""

    problem: Problem | None
    """None if there is any error."""
    findings: tuple[Finding, ...]
    settings: Settings = field(default_factory=Settings)
    typed_settings: tuple[tuple[str, str], ...] = ()
    """Each setting's name and value, as a planner would type them."""

    @property
    def words(self) -> Wording:
        if self.problem is None:
            return Wording(self.settings.currency)
        has_priorities = any(order.priority != 1 for order in self.problem.orders)
        return Wording(self.settings.currency, self.problem.calendar, has_priorities)
