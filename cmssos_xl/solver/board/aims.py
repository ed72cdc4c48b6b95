"""What a search on the board minimises, and the caps that it keeps, as rows of a table."""

import math
from dataclasses import dataclass

from ..kernels.compiling import inlined

GOAL, GUIDE, FIRST_CAP = 0, 1, 2
Figures = tuple[float, float, float, float, float]
"""Cost, time, quality, lateness and changes."""


@dataclass(slots=True)
class Aim:
    """Weights on a plan's figures."""

    cost: float
    time: float
    quality: float
    lateness: float
    changes: float
    most: float = math.inf
    unit: float = 1.0
    penalty: float = 0.0
    """These three are for a cap: what it allows, the unit of an excess, and what one such unit counts."""


@inlined
def weighted(aim: Aim, figures: Figures) -> float:
    cost, time, quality, lateness, changes = figures
    return aim.cost * cost + aim.time * time - aim.quality * quality + aim.lateness * lateness + aim.changes * changes


@inlined
def beats(value: float, guided: float, record: float, record_guided: float) -> bool:
    """Say whether a plan beats the record: on the goal, or with a tie there, on the guide."""
    tie = 1e-9 * (1 + abs(value))
    return value < record - tie or (value < record + tie and guided < record_guided - 1e-9 * (1 + abs(guided)))
