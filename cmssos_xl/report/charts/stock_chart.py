"""How much of each material is in stock, as the plan goes on."""

from typing import NamedTuple

from ...agreement.buying import takes_of, to_buy
from ...model.materials import Material
from ...model.plan import CheckedPlan
from ...model.problem import Problem
from .time_axis import TimeAxis

MOST_MATERIALS = 30
HEIGHT = 40


class StockChart(NamedTuple):
    """One material's line, in a box that is 100 wide."""

    material: Material
    path: str
    most: float
    purchases: list[float]
    """Where on the axis something that is still to be bought is needed."""


def stock_charts(problem: Problem, plan: CheckedPlan, axis: TimeAxis) -> list[StockChart]:
    """Return a chart for each material that can run out, and that the plan takes."""
    takes = takes_of(plan.runs())
    buying = to_buy(problem, takes)
    charts = []
    for name in [name for name in problem.supplies if name in takes][:MOST_MATERIALS]:
        supply = problem.supplies[name]
        bought = [(line.needed, line.quantity) for line in buying if line.material.name == name]
        moves = [*supply.deliveries, *bought, *((start, -quantity) for start, quantity, _ in takes[name])]
        levels = [(problem.today, supply.on_hand)]
        for time, change in sorted(moves, key=lambda move: (move[0], -move[1])):
            levels.append((time, levels[-1][1] + change))
        most = max(level for _, level in levels) or 1.0
        steps = "".join(f"H{axis.at(time)}V{HEIGHT * (1 - max(0.0, level) / most):.1f}" for time, level in levels)
        path = f"M{axis.at(problem.today)} {HEIGHT}{steps}H100V{HEIGHT}"
        charts.append(StockChart(problem.materials[name], path, most, [axis.at(time) for time, _ in bought]))
    return charts
