"""The runs that can be on one service, and how what they pay together is divided among their orders."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..core.instance import Option
from ..core.sharing import Sharing
from ..core.time import Calendar, worked_by
from .model import Model, Name, Term
from .variables import JobVariables


@dataclass(eq=False)
class Taker:
    """One run with one of its options."""

    order: JobVariables
    run: int
    number: int
    option: Option
    pick: Term
    leads: Term
    """1 if it takes a machine, alone or as the longest member of a load."""
    members: list[tuple["Taker", Term]] = field(default_factory=list)
    """The runs that can be in its load, itself first, each with the variable that puts it there."""
    changeover_days: Term | float = 0.0

    @property
    def name(self) -> Name:
        return (*self.order.run_name(self.run), self.option.service)

    @property
    def sharing(self) -> Sharing:
        assert self.option.sharing
        return self.option.sharing

    @property
    def machines(self) -> dict[int, Term]:
        return {each.machine: each.taken for each in self.order.assignments[self.run] if each.option == self.number}

    def start(self, clock: Calendar | None) -> Term:
        return self.order.starts[self.run].on(clock)

    def end(self, clock: Calendar | None) -> Term:
        return self.order.ends[self.run].on(clock) if self.order.ends else self.order.end(self.run)

    def window(self, clock: Calendar | None) -> tuple[float, float]:
        """Return its earliest start and its latest end."""
        first, last = self.order.heads[self.run], self.order.latest_ends[self.run]
        return float(worked_by(clock, first)), float(worked_by(clock, last))

    def relation(self, other: "Taker") -> str:
        return self.order.job.flow.relation(self.run, other.run) if self.order is other.order else "parallel"


def takers_by_service(orders: Sequence[JobVariables]) -> dict[str, list[Taker]]:
    """Return each run with each of its options, at first as a load of its own."""
    found = defaultdict(list)
    for order in orders:
        for run, flow_run in enumerate(order.job.flow.runs):
            for number, pick in order.picks[flow_run.step].items():
                taker = Taker(order, run, number, order.job.run_options[run][number], pick, pick)
                taker.members.append((taker, pick))
                found[taker.option.service].append(taker)
    return found


def divide(
    model: Model, name: Name, total: Term, most: float, payers: Sequence[tuple[JobVariables, Term, float]]
) -> None:
    """Divide an amount by weight among those of the payers whose variable is 1.

    Each pays its weight x one price for a unit, and a product with a binary is linear. Unless some order's own cost
    matters, only the sum does, so the first pays it all.
    """
    if len(payers) == 1 or not model.divides_costs:
        payers[0][0].shared_costs.append(total)
        return
    heaviest = max(weight for *_, weight in payers) or 1.0
    weights = [max(weight / heaviest, 1e-4) for *_, weight in payers]
    dearest = most / min(weights)
    unit = model.number(("unit_price", *name), 0, dearest)
    parts = []
    for (order, is_there, _), weight in zip(payers, weights, strict=True):
        paid = model.number(("pays", *name, order.job.name), 0)
        model.require(("divided", *name), paid <= unit)
        model.require(("divided", *name), paid <= dearest * is_there)
        model.require(("divided", *name), paid >= unit - dearest * (1 - is_there))
        parts.append((paid, weight))
        order.shared_costs.append(weight * paid)
    model.require(("divided", *name), model.total(parts) >= total)
