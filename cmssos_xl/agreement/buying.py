"""What a plan is short of, and by when it must be ordered."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from ..model.materials import Material, Purchase
from ..model.plan import Run
from ..model.problem import Problem
from ..model.settings import TOLERANCE

Take = tuple[float, float, str]
"""When a run starts, how much it takes, and its order."""


@dataclass
class ToBuy:
    """A purchase that is still to be made, for the runs of one day."""

    material: Material
    quantity: float
    needed: float
    order_by: float
    is_due: bool
    """Whether its last day is the next working day or sooner, so that Agree books it."""
    orders: list[str] = field(default_factory=list)

    @property
    def cost(self) -> float:
        return self.quantity * self.material.cost


def takes_of(runs: Iterable[Run]) -> dict[str, list[Take]]:
    """Return what the runs that have not started take of each material."""
    found = defaultdict(list)
    for run in (run for run in runs if not run.started):
        for material, quantity in run.takes:
            found[material].append((run.start, quantity, run.order))
    return found


def to_buy(problem: Problem, takes: dict[str, list[Take]]) -> list[ToBuy]:
    """Return the purchases that the runs need besides the stock and what is on order, the most urgent first."""
    lines = [line for name in problem.supplies for line in _of_material(problem, name, sorted(takes.get(name, ())))]
    return sorted(lines, key=lambda line: line.order_by)


def needless_purchases(problem: Problem, takes: dict[str, list[Take]]) -> Iterator[tuple[Material, Purchase]]:
    """Yield the last purchase to come of each material of a newly cancelled order, if the plan can do without it."""
    gone = (paper for paper in problem.agreement.cancelled if not paper.is_called_off)
    names = {name for paper in gone for terms in paper.runs.values() for name, _ in terms.takes}
    for name in (name for name in problem.supplies if name in names):
        material, supply = problem.materials[name], problem.supplies[name]
        coming = [purchase for purchase in material.purchases if purchase.arrives > problem.today + TOLERANCE]
        if last := max(coming, key=lambda purchase: (purchase.arrives, purchase.quantity), default=None):
            without = replace(problem, supplies={name: replace(supply, deliveries=supply.deliveries[:-1])})
            if last.reference and not to_buy(without, takes):
                yield material, last


def _of_material(problem: Problem, name: str, takes: list[Take]) -> list[ToBuy]:
    """Return the purchases of one material, one for each day on which it runs short.

    What is left of a Pack goes to the next run. If started runs have overdrawn the stock, the first makes that up.
    """
    material, supply = problem.materials[name], problem.supplies[name]
    lines: list[ToBuy] = []
    deliveries = list(supply.deliveries)
    left = supply.on_hand
    spare = 0.0
    for start, quantity, order in takes:
        while deliveries and deliveries[0][0] <= start + TOLERANCE:
            left += deliveries.pop(0)[1]
        left -= quantity
        if left >= -TOLERANCE:
            continue
        if spare < -left - TOLERANCE:
            short = -left - spare
            bought = material.pack * math.ceil(short / material.pack - TOLERANCE) if material.pack else short
            spare += bought
            if not lines or problem.day_of(lines[-1].needed, ending=False) != problem.day_of(start, ending=False):
                order_by = max(problem.today, problem.network.before(start, material.lead_days or 0.0))
                lines.append(
                    ToBuy(material, 0.0, start, order_by, order_by < problem.working_day_ahead(1)[1] - TOLERANCE)
                )
            lines[-1].quantity = round(lines[-1].quantity + bought, 9)
        spare += left
        left = 0.0
        lines[-1].orders += [order] * (order not in lines[-1].orders)
    return lines
