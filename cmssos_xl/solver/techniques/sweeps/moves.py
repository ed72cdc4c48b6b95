"""The sequence of moves in which a sweep works through one order.

Nodes are the order's runs, then the gates of its delivery. Where several runs feed one, its service is
picked first and each sender pushes its arrival there, so that the senders' picks can be forgotten.
"""

import heapq
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

from ...core.unroll import OUTSIDE, Flow

Column = tuple[Literal["pick", "end", "ready", "route", "start", "worst"], int]
"""A step's pick, when a node's inputs are there (ready), when it starts, and when its parts can leave (end);
a link's route; or the latest arrival at the customer so far."""


class Edge(NamedTuple):
    """One node waits for another."""

    sender: int
    receiver: int
    link: int | None
    """None where nothing is shipped: between gates, and between two runs that take turns."""
    share: float = 1.0


@dataclass(frozen=True)
class Move:
    """Picks a step's option, visits a node, or both."""

    picks: int | None
    node: int | None = None
    pulls: tuple[Edge, ...] = ()
    pushes: tuple[Edge, ...] = ()
    reads: frozenset[Column] = frozenset()
    keeps: frozenset[Column] = frozenset()
    """The columns that later moves read."""


@dataclass(frozen=True)
class Course:
    """The moves through one job."""

    flow: Flow
    moves: tuple[Move, ...]
    means: frozenset[int]
    """The gates that average their inputs."""
    last: int

    def step(self, node: int) -> int | None:
        """None for a node that is no run."""
        return self.flow.runs[node].step if 0 <= node < len(self.flow.runs) else None


@lru_cache(maxsize=256)
def chart_course(flow: Flow, turns: tuple[tuple[int, int], ...], *, worst_case: bool) -> Course | None:
    """`turns` are pairs of runs of which the first must end first. None if they go round in a circle."""
    runs, last = len(flow.runs), len(flow.runs) + len(flow.gates) - 1
    means = frozenset(runs + i for i, gate in enumerate(flow.gates) if gate.is_mean and not worst_case)
    edges = [Edge(link.sender, link.receiver, i) for i, link in enumerate(flow.links[: flow.outbound.start])]
    for node, gate in enumerate(flow.gates, runs):
        edges += [Edge(flow.links[i].sender, node, i, share if node in means else 1) for i, share in gate.links]
        edges += [Edge(runs + i, node, None, share if node in means else 1) for i, share in gate.gates]
    fan_in, fan_out = Counter(edge.receiver for edge in edges), Counter(edge.sender for edge in edges)
    pulls, pushes = defaultdict(list), defaultdict(list)
    for edge in edges:
        gathers = edge.receiver >= runs or fan_in[edge.receiver] >= max(2, fan_out[edge.sender])
        if gathers and edge.sender != OUTSIDE:
            pushes[edge.sender].append(edge)
        else:
            pulls[edge.receiver].append(edge)
    for first, second in turns:
        edges.append(Edge(first, second, None))
        pulls[second].append(edges[-1])
    nodes = _in_sequence(edges, runs)
    if len(nodes) <= last:
        return None
    course, moves, picked = Course(flow, (), means, last), [], set[int | None]([None])
    for node in nodes:
        for edge in pushes[node]:
            if (step := course.step(edge.receiver)) not in picked:
                picked.add(step)
                moves.append(Move(step))
        own = course.step(node)
        moves.append(_visit(course, node, None if own in picked else own, pulls[node], pushes[node]))
        picked.add(own)
    return replace(course, moves=_with_keeps(moves, last))


def _in_sequence(edges: list[Edge], runs: int) -> list[int]:
    """Runs in the product's own order as far as the edges allow, and each gate as soon as possible."""
    waiting, followers = Counter(edge.receiver for edge in edges), defaultdict(list)
    for edge in edges:
        followers[edge.sender].append(edge.receiver)
    queue, found = [(False, OUTSIDE)], []
    while queue:
        found.append(heapq.heappop(queue)[1])
        for follower in followers[found[-1]]:
            waiting[follower] -= 1
            if not waiting[follower]:
                heapq.heappush(queue, (follower < runs, follower))
    return found[1:]


def _visit(course: Course, node: int, picks: int | None, pulls: list[Edge], pushes: list[Edge]) -> Move:
    ends = {node} | {end for edge in pulls + pushes if edge.link is not None for end in edge[:2]}
    reads: set[Column] = {("ready", node)}
    reads |= {("end", edge.sender) for edge in pulls if edge.sender != OUTSIDE}
    reads |= {("pick", step) for end in ends if (step := course.step(end)) is not None}
    return Move(picks, node, tuple(pulls), tuple(pushes), frozenset(reads))


def _with_keeps(moves: list[Move], last: int) -> tuple[Move, ...]:
    needed: set[Column] = {("end", last)}
    first_push = {e.receiver: i for i, move in reversed(list(enumerate(moves))) for e in move.pushes}
    found = []
    for index, move in reversed(list(enumerate(moves))):
        found.append(replace(move, keeps=frozenset(needed)))
        needed |= {(kind, of) for kind, of in move.reads if kind != "ready" or of in first_push}
        needed -= {("pick", move.picks), ("end", move.node)}
        needed -= {("ready", edge.receiver) for edge in move.pushes if first_push[edge.receiver] == index}
    return tuple(reversed(found))
