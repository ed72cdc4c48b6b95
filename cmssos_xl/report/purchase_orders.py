"""A supplier's hand-out: what we have ordered, and what we order now. It is given nothing of any other supplier."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..agreement.calls import supplier_of
from ..agreement.parties import told
from ..model.materials import Material
from ..model.problem import Problem
from ..results.changes import Changes
from .render import Context


class OrderedLine(NamedTuple):
    """One purchase, as its supplier sees it. A new one has no Reference yet."""

    reference: str
    material: str
    quantity: float
    unit: str
    unit_price: float
    arrives: float
    is_new: bool


def purchase_orders(problem: Problem, changes: Changes) -> Iterator[Context]:
    """Yield a template's context for each supplier that has something to deliver, or to be told."""
    lines = defaultdict(list)
    for material in problem.materials.values():
        for purchase in (purchase for purchase in material.purchases if purchase.arrives > problem.today):
            price = (
                purchase.cost / purchase.quantity if purchase.cost is not None and purchase.quantity else material.cost
            )
            line = _line(material, purchase.quantity, purchase.arrives)
            line = line._replace(reference=purchase.reference, unit_price=price)
            lines[purchase.supplier or supplier_of(material)].append(line)
    for due in (line for line in changes.to_buy if line.is_due):
        lines[supplier_of(due.material)].append(_line(due.material, due.quantity, due.needed)._replace(is_new=True))
    news = defaultdict(list)
    for call in changes.calls:
        if call.difference.role == "supplier" and call.difference.run:
            news[call.firm].append(told(call))
    for supplier in {**lines, **news}:
        yield {
            "supplier": supplier,
            "address": problem.party(supplier).address,
            "lines": sorted(lines[supplier], key=lambda line: line.arrives),
            "news": news[supplier],
        }


def _line(material: Material, quantity: float, arrives: float) -> OrderedLine:
    return OrderedLine("", material.name, quantity, material.unit, material.cost, arrives, False)
