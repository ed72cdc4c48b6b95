"""A lower bound on what is still to come after each move, by the picks that are still open.

It ignores busy periods and hub fees, and replaces "the latest arrival" by a weighted mean of the
arrivals. A mean is never later than the latest, so all three can only lower the value. What remains is a sum over steps
and links, which one backward pass minimises exactly.
"""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from ...core.goal import Weights
from ...core.routes import NO_WAY
from ...core.unroll import OUTSIDE
from .moves import Column, Course, Edge, Move
from .tables import Tables

MOST_CELLS = 2_000_000
MOST_OPEN_STEPS = 24


class GivenUp(Exception):
    """A pass cannot go on: too many choices are open at once, or its time is up."""


class CompletionBound(NamedTuple):
    """The least that is still to come after one move."""

    steps: tuple[int, ...]
    rest: np.ndarray
    """One axis for each of the steps."""
    rates: dict[Column, float]
    """What a day in each time column adds."""


def completion_bounds(course: Course, tables: Tables, weights: Weights) -> list[CompletionBound]:
    """Return one completion bound for the state after each move."""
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
            if edge.receiver in course.means:
                rates["ready", edge.receiver] = node_rate[edge.receiver]
            else:
                rates["ready", edge.receiver] = so_far
        open_rates = {column: rates[column] for column in move.keeps if column[0] != "pick"}
        prospects.append(CompletionBound(_steps(move.keeps), rest, open_rates))
    return prospects


def completion_bounds_at_joins(
    course: Course, tables: Tables, weights: Weights, usual: list[CompletionBound]
) -> list[CompletionBound | None]:
    """Return a second bound for the moves before a join: its latest input sets its start, and the others take no time.

    Under the usual mean, one branch that waits for weeks would look nearly harmless.
    """
    found = list[CompletionBound | None]()
    rest = None
    rates = dict[Column, float]()
    no_rates: defaultdict[Any, float] = defaultdict(float)
    for index in reversed(range(len(course.moves) - 1)):
        following = course.moves[index + 1]
        usual_bound = usual[index]
        join: Column = ("ready", OUTSIDE if following.node is None else following.node)
        if join in usual_bound.rates and following.node not in course.means:
            rest = usual_bound.rest
            rates = {join: usual_bound.rates[join]}
            found.append(None)
        elif rest is not None and rates.keys() <= usual_bound.rates.keys():
            rest = _before(following, rest, course, tables, weights, no_rates, no_rates)
            found.append(CompletionBound(usual_bound.steps, rest, rates))
        else:
            rest = None
            found.append(None)
    return [*reversed(found), None]


def _steps(columns: frozenset[Column]) -> tuple[int, ...]:
    return tuple(sorted(of for kind, of in columns if kind == "pick"))


def _rates(course: Course, day_rate: float) -> tuple[dict[int, float], dict[Edge, float]]:
    """Spread the price of a day back from the delivery, evenly over the inputs of each node."""
    inputs = defaultdict(list)
    for edge in (edge for move in course.moves for edge in move.pulls + move.pushes):
        if not course.is_turn(edge):
            inputs[edge.receiver].append(edge)
    node_rate = defaultdict(float, {course.last: day_rate})
    edge_rate = defaultdict[Edge, float](float)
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
    shape = [len(tables.steps[step].cost) for step in steps]
    if len(steps) > MOST_OPEN_STEPS or math.prod(shape) > MOST_CELLS:
        raise GivenUp
    picks: dict[int | None, np.ndarray | int] = {None: 0}
    picks.update(zip(steps, np.indices(shape, sparse=True), strict=True))
    total = np.zeros(shape) + rest[tuple(picks[step] for step in _steps(move.keeps))]
    if move.node is not None and (node_step := course.step(move.node)) is not None:
        total += node_rate[move.node] * tables.runs[move.node].least_days[picks[node_step]]
    for edge in move.pulls + move.pushes:
        if edge.link is not None:
            price = _link_prices(tables, edge.link, weights, edge_rate[edge])
            total += price[picks[course.step(edge.sender)], picks[course.step(edge.receiver)]]
    if move.picks is None:
        return total
    step = tables.steps[move.picks]
    price = np.full(len(step.cost), math.inf)
    prices = weights.cost * step.cost - weights.quality * step.quality + weights.changes * step.changes
    price[step.allowed] = prices[step.allowed]
    if move.picks < len(course.flow.steps) and course.flow.members[move.picks]:
        axes = dict(zip(steps, np.indices(shape, sparse=True), strict=True))
        total = np.where(tables.agrees_with_members(move.picks, axes[move.picks], axes), total, math.inf)
    return np.asarray((total + price[picks[move.picks]]).min(axis=steps.index(move.picks)))


def _link_prices(tables: Tables, index: int, weights: Weights, day_rate: float) -> np.ndarray:
    """Return a link's price on its best route, by the sender's option and the receiver's."""
    instance = tables.instance
    link = tables.case.job.links[index]
    routes = link.table.routes
    price = weights.cost * instance.freight(link, routes) + day_rate * instance.routes.days[routes]
    if weights.changes:
        price += weights.changes * instance.routes.changes[routes]
    price[routes == NO_WAY] = math.inf
    return price.min(axis=2) + (day_rate * instance.day(link.departs) if link.sender == OUTSIDE else 0.0)
