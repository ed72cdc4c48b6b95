"""Labels: part-plans of one job, as columns of numbers."""

from dataclasses import dataclass

import numpy as np

from ...core.goal import Weights
from .completion import GivenUp
from .moves import Column

MOST_ROWS = 3_000_000


@dataclass
class Labels:
    """One row for each part-plan."""

    columns: dict[Column, np.ndarray]
    parent: np.ndarray
    cost: np.ndarray
    """Without hub fees."""
    quality: np.ndarray
    changes: np.ndarray
    tolls: np.ndarray
    weight: np.ndarray

    @classmethod
    def fresh(cls, columns: dict[Column, np.ndarray], size: int) -> "Labels":
        """Return labels that have spent nothing yet."""
        zeros = np.zeros(size)
        return cls(columns, np.arange(size), zeros, zeros, zeros, np.zeros(size, np.int64), zeros)

    def __len__(self) -> int:
        return len(self.parent)

    def take(self, rows: np.ndarray) -> "Labels":
        """Return the labels in these rows."""
        columns = {name: values[rows] for name, values in self.columns.items()}
        sums = (self.cost[rows], self.quality[rows], self.changes[rows], self.tolls[rows], self.weight[rows])
        return Labels(columns, self.parent[rows], *sums)

    def weighted(self, weights: Weights) -> np.ndarray:
        """Return each label's weighted sum of the figures that add up, without hub fees."""
        total = weights.cost * self.cost
        if weights.quality:
            total -= weights.quality * self.quality
        if weights.changes:
            total += weights.changes * self.changes
        return total


def spread(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each row as often as its count says, and the number of each copy."""
    ends = counts.cumsum()
    if len(ends) and ends[-1] > MOST_ROWS:
        raise GivenUp
    rows = np.arange(len(counts)).repeat(counts)
    return rows, np.arange(len(rows)) - (ends - counts)[rows]
