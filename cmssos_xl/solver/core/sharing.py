"""What jobs have in common besides machines: setups, loads, crews and stock.

Only the board and the PuLP model know these. An option's own cost and days are the least that it can come to, so to
every other technique the instance is a relaxation, whose bounds hold.
"""

import math
from typing import NamedTuple

import numpy as np

NO_FAMILY = 0
"""That of a machine that is set for nothing, and of a run that may not happen."""
BY_THE_OFFER = -1.0
"""In a table of changeovers: no row fits, so the offer's own setup counts."""
OUT_OF_TURN = 2e-5
"""Days. Runs of no length that start together on a machine are set up in the order of the book. One that is to follow
a run which is listed after it starts this much later."""


class Sharing(NamedTuple):
    """How one run's cost and length depend on its neighbours, on one service."""

    least: float
    """What its option's cost includes for its changeover and its part of a load. The true amounts replace it."""
    chance: float
    family: int
    changeover_days: float
    changeover_cost: float
    """These two are the offer's."""
    rate: float
    """For a day, of a changeover or of a load without its buffer."""
    set_up_from: float = -math.inf
    """The first moment of its changeover."""
    fill: float = 0.0
    """0 if it goes alone."""
    load_days: float = 0.0
    """Its length without its buffer."""
    load_price: float = 0.0
    pieces_cost: float = 0.0
    minimum_charge: float = 0.0
    agreed_load: int = -1
    agreed_size: int = 0
    agreed_extra: float = 0.0
    """What it pays above its offered part, while its load has just the members that were agreed."""


class Changeovers(NamedTuple):
    """Of one service, by the family before and the family after."""

    days: np.ndarray
    costs: np.ndarray
    set_for: tuple[int, ...]
    """By machine."""

    def between(self, before: int, after: Sharing) -> tuple[float, float]:
        """Return the days, and the cost without the Rate."""
        days = self.days.item(before, after.family)
        if days == BY_THE_OFFER:
            return after.changeover_days, after.changeover_cost
        return days, self.costs.item(before, after.family)


class Crew(NamedTuple):
    """A service that is counted as a whole: runs hold one of it, besides or as their machine."""

    size: int
    taken: tuple[tuple[float, float, int], ...]
    """From when to when how many are taken by what is not being planned. In order, and apart."""


class Van(NamedTuple):
    """A carrier's row whose Price and weight limit hold for a whole trip."""

    up_to_kg: float
    price: float


Limit = tuple[float, float]
"""A moment, and the most of a material that all runs which start before it can take."""
