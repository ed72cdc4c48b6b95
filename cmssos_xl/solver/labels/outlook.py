"""A lower bound on what is still to come after each move, by the picks that are still open.

It ignores busy periods and hub fees, and replaces "the latest arrival" by a weighted mean of the
arrivals. What remains is a sum over steps and links, which one backward pass minimises exactly.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..goal import Weights
from .moves import Column, Course, Edge, Move
from .tables import Tables

MOST_CELLS = 2_000_000
MOST_OPEN_STEPS = 24


class TooWide(Exception):
    """Too many choices are open at once for a sweep."""


class Prospect(NamedTuple):
    steps: tuple[int, ...]
    rest: np.ndarray
    """One axis for each of the steps."""
    rates: dict[Column, float]
    """What a day in each time column adds."""


def outlook(course: Course, tables: Tables, weights: Weights) -> list[Prospect]:
    """One prospect for the state after each move."""
    node_rate, edge_rate = _rates(course, weights.time)
    rests = [np.zeros(())]
    for move in reversed(course.moves[1:]):
        rests.append(_before(move, rests[-1], course, tables, weights, node_rate, edge_rate))
    rates: dict[Column, float] = defaultdict(float, {("end", course.last): weights.time})
    for edge in (edge for move in course.moves for edge in move.pulls):
        rates["end", edge.sender] += edge_rate[edge]
    prospects = []
    for move, rest in zip(course.moves, reversed(rests), strict=True):
        for edge in move.pulls:
            rates["end", edge.sender] -= edge_rate[edge]
        for edge in move.pushes:
            so_far = rates["ready", edge.receiver] + edge_rate[edge]
            rates["ready", edge.receiver] = node_rate[edge.receiver] if edge.receiver in course.means else so_far
        open_rates = {column: rates[column] for column in move.keeps if column[0] != "pick"}
        prospects.append(Prospect(_steps(move.keeps), rest, open_rates))
    return prospects


def _steps(columns: frozenset[Column]) -> tuple[int, ...]:
    return tuple(sorted(of for kind, of in columns if kind == "pick"))


def _rates(course: Course, day_rate: float) -> tuple[dict[int, float], dict[Edge, float]]:
    """Spread the price of a day back from the delivery, evenly over the inputs of each node."""
    inputs = defaultdict(list)
    for edge in (edge for move in course.moves for edge in move.pulls + move.pushes):
        inputs[edge.receiver].append(edge)
    node_rate, edge_rate = defaultdict(float, {course.last: day_rate}), {}
    for node in reversed([move.node for move in course.moves if move.node is not None]):
        for edge in inputs[node]:
            edge_rate[edge] = node_rate[node] * (edge.share if node in course.means else 1 / len(inputs[node]))
            node_rate[edge.sender] += edge_rate[edge]
    return node_rate, edge_rate


def _before(
    move: Move,
    rest: np.ndarray,
    course: Course,
    tables: Tables,
    weights: Weights,
    node_rate: dict[int, float],
    edge_rate: dict[Edge, float],
) -> np.ndarray:
    steps = _steps(move.keeps | move.reads)
    shape = [len(tables.cost[step]) for step in steps]
    if len(steps) > MOST_OPEN_STEPS or math.prod(shape) > MOST_CELLS:
        raise TooWide
    picks: dict[int | None, np.ndarray | int] = {None: 0}
    picks.update(zip(steps, np.indices(shape, sparse=True), strict=True))
    total = np.zeros(shape) + rest[tuple(picks[step] for step in _steps(move.keeps))]
    if move.node is not None and (own := course.step(move.node)) is not None:
        total += node_rate[move.node] * tables.days[own][picks[own]]
    for edge in move.pulls + move.pushes:
        if edge.link is not None:
            legs = tables.legs[edge.link]
            price = weights.cost * tables.job.loads[edge.link] * legs.cost + edge_rate[edge] * legs.days
            total += price.min(axis=2)[picks[course.step(edge.sender)], picks[course.step(edge.receiver)]]
    if move.picks is None:
        return total
    price = weights.cost * tables.cost[move.picks] - weights.quality * tables.quality[move.picks]
    return np.asarray((total + price[picks[move.picks]]).min(axis=steps.index(move.picks)))
