"""Unrolls a product's structure into runs and the links along which they ship."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import count
from typing import Literal, NamedTuple

from ..model.problem import Part, Product

OUTSIDE = -1
"""In place of a run: the supplier or the customer."""


class Fork(NamedTuple):
    """One member of one pass of a parallel or choice group."""

    group: int
    member: int
    is_choice: bool
    probability: float


class FlowRun(NamedTuple):
    step: int
    number: int
    chance: float
    forks: tuple[Fork, ...]
    inbound: range


class Link(NamedTuple):
    sender: int
    receiver: int
    chance: float


class Gate(NamedTuple):
    """A node of the expected delivery: the latest of its inputs, or their weighted mean."""

    is_mean: bool
    links: tuple[tuple[int, float], ...]
    gates: tuple[tuple[int, float], ...]


@dataclass(frozen=True)
class Flow:
    steps: tuple[Part, ...]
    runs: tuple[FlowRun, ...]
    """Every run comes after those that ship to it."""
    links: tuple[Link, ...]
    outbound: range
    """The links to the customer."""
    gates: tuple[Gate, ...]
    """Every gate comes after its inputs; the last is the order's delivery."""
    quality_shares: tuple[float, ...]
    """By step: an order's quality is the sum of share x pass rate."""
    first_runs: tuple[int, ...]

    def relation(self, one: int, other: int) -> Literal["ordered", "parallel", "exclusive"]:
        for mine, theirs in zip(self.runs[one].forks, self.runs[other].forks, strict=False):
            if mine.group != theirs.group:
                break
            if mine.member != theirs.member:
                return "exclusive" if mine.is_choice else "parallel"
        return "ordered"


def unroll(product: Product, quality_measure: str) -> Flow:
    builder = _Builder(product)
    exits = builder.add(product.top, [OUTSIDE], ())
    first_outbound = len(builder.links)
    final_link = {builder.runs[run].step: builder.link(run, OUTSIDE) for run in exits}
    builder.add_gate(Part("", "parallel", (product.top,)), final_link)
    first_runs = tuple(index for index, run in enumerate(builder.runs) if run.number == 1)
    if quality_measure == "groups":
        shares = _group_shares(product.top, 1.0)
    else:
        chances = [builder.runs[run].chance for run in first_runs]
        total = math.fsum(chances)
        shares = [chance / total for chance in chances]
    return Flow(
        steps=tuple(product.steps.values()),
        runs=tuple(builder.runs),
        links=tuple(builder.links),
        outbound=range(first_outbound, len(builder.links)),
        gates=tuple(builder.gates),
        quality_shares=tuple(shares),
        first_runs=first_runs,
    )


class _Builder:
    def __init__(self, product: Product) -> None:
        self.step_index = {name: index for index, name in enumerate(product.steps)}
        self.runs: list[FlowRun] = []
        self.links: list[Link] = []
        self.gates: list[Gate] = []
        self.numbers: Counter[int] = Counter()
        self.group_ids = count()

    def add(self, part: Part, senders: list[int], forks: tuple[Fork, ...]) -> list[int]:
        if part.kind == "step":
            step, index = self.step_index[part.name], len(self.runs)
            self.numbers[step] += 1
            inbound = range(len(self.links), len(self.links) + len(senders))
            chance = math.prod(fork.probability for fork in forks)
            self.runs.append(FlowRun(step, self.numbers[step], chance, forks, inbound))
            for sender in senders:
                self.link(sender, index)
            return [index]
        if part.forks:
            group, is_choice, exits = next(self.group_ids), part.kind == "choice", []
            for position, member in enumerate(part.members):
                fork = Fork(group, position, is_choice, member.probability if is_choice else 1.0)
                exits += self.add(member, senders, (*forks, fork))
            return exits
        for member in part.members * (part.repeats + 1):
            senders = self.add(member, senders, forks)
        return senders

    def link(self, sender: int, receiver: int) -> int:
        forks = {fork for end in (sender, receiver) if end != OUTSIDE for fork in self.runs[end].forks}
        self.links.append(Link(sender, receiver, math.prod(fork.probability for fork in sorted(forks))))
        return len(self.links) - 1

    def add_gate(self, group: Part, final_link: dict[int, int]) -> int:
        links, gates = [], []
        for member in group.members:
            share, last = member.probability if group.kind == "choice" else 1.0, member
            while last.kind in ("sequence", "loop"):
                last = last.members[-1]
            if last.kind == "step":
                links.append((final_link[self.step_index[last.name]], share))
            else:
                gates.append((self.add_gate(last, final_link), share))
        if not links and len(gates) == 1:
            return gates[0][0]
        self.gates.append(Gate(group.kind == "choice", tuple(links), tuple(gates)))
        return len(self.gates) - 1


def _group_shares(part: Part, share: float) -> list[float]:
    if part.kind == "step":
        return [share]
    shares = []
    for member in part.members:
        own = member.probability if part.kind == "choice" else 1 / len(part.members)
        shares += _group_shares(member, share * own)
    return shares
