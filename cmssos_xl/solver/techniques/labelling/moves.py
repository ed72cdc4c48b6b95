"""The sequence of moves in which a pass works through one order.

Nodes are the order's runs, then the gates of its delivery. Where several runs feed one, its service is
picked first and each sender pushes its arrival there, so that the senders' picks can be forgotten.
"""

import heapq
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

from ...core.unroll import OUTSIDE, Flow

Column = tuple[Literal["pick", "free", "end", "ready", "route", "start", "worst"], int]
"""A step's pick, when a node's inputs are there (ready), when it starts, when its machine is free, and when its parts
can leave (end); a link's route; or the latest arrival at the customer so far."""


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

    def is_turn(self, edge: Edge) -> bool:
        """Say whether the receiver waits for the sender's machine, and not for its parts."""
        return edge.link is None and self.step(edge.sender) is not None

    def source(self, edge: Edge) -> Column:
        """Return the column with the time that an edge passes on."""
        return "free" if self.is_turn(edge) else "end", edge.sender

    def step(self, node: int) -> int | None:
        """Return a node's step, or None for a node that is no run."""
        return self.flow.runs[node].step if 0 <= node < len(self.flow.runs) else None


@lru_cache(maxsize=256)
def chart_course(flow: Flow, turns: tuple[tuple[int, int], ...], *, worst_case: bool) -> Course | None:
    """Return the order in which a pass takes the runs.

    `turns` are pairs of runs of which the first must end first. None if they go round in a circle.
    """
    runs = len(flow.runs)
    last = len(flow.runs) + len(flow.gates) - 1
    means = frozenset(runs + i for i, gate in enumerate(flow.gates) if gate.is_mean and not worst_case)
    edges = [Edge(link.sender, link.receiver, i) for i, link in enumerate(flow.links[: flow.outbound.start])]
    for node, gate in enumerate(flow.gates, runs):
        edges += [Edge(flow.links[i].sender, node, i, share if node in means else 1) for i, share in gate.links]
        edges += [Edge(runs + i, node, None, share if node in means else 1) for i, share in gate.gates]
    fan_in = Counter(edge.receiver for edge in edges)
    fan_out = Counter(edge.sender for edge in edges)
    pulls = defaultdict(list)
    pushes = defaultdict(list)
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
    course = Course(flow, (), means, last)
    moves = list[Move]()
    picked = set[int | None]([None])

    def decide(step: int | None) -> frozenset[Column]:
        """Pick a member of each either group around the step, and return the columns of those picks."""
        groups = [] if step is None else [len(flow.steps) + group for group, _ in flow.members[step]]
        moves.extend(Move(group) for group in groups if group not in picked)
        picked.update(groups)
        return frozenset(("pick", group) for group in groups)

    for node in nodes:
        for edge in pushes[node]:
            if (step := course.step(edge.receiver)) not in picked:
                picked.add(step)
                members = decide(step)
                moves.append(Move(step, reads=members))
        step = course.step(node)
        members = frozenset() if step in picked else decide(step)
        move = _visit(course, node, None if step in picked else step, pulls[node], pushes[node])
        moves.append(replace(move, reads=move.reads | members))
        picked.add(step)
    return replace(course, moves=_with_keeps(moves, last))


def _in_sequence(edges: list[Edge], runs: int) -> list[int]:
    """Return the runs in the product's own order as far as the edges allow, and each gate as soon as possible."""
    waiting = Counter(edge.receiver for edge in edges)
    followers = defaultdict(list)
    for edge in edges:
        followers[edge.sender].append(edge.receiver)
    queue = [(False, OUTSIDE)]
    found = []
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
    reads |= {course.source(edge) for edge in pulls if edge.sender != OUTSIDE}
    reads |= {("pick", step) for end in ends if (step := course.step(end)) is not None}
    return Move(picks, node, tuple(pulls), tuple(pushes), frozenset(reads))


def _with_keeps(moves: list[Move], last: int) -> tuple[Move, ...]:
    needed: set[Column] = {("end", last)}
    first_push = {e.receiver: i for i, move in reversed(list(enumerate(moves))) for e in move.pushes}
    found = []
    for index, move in reversed(list(enumerate(moves))):
        found.append(replace(move, keeps=frozenset(needed)))
        needed |= {(kind, of) for kind, of in move.reads if kind != "ready" or of in first_push}
        needed -= {("pick", move.picks), ("end", move.node), ("free", move.node)}
        needed -= {("ready", edge.receiver) for edge in move.pushes if first_push[edge.receiver] == index}
    return tuple(reversed(found))
