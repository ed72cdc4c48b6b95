"""Unrolls a product's structure into the runs that have not started, and the shipments between them."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ...model.history import ChoiceName, RunName, ShipmentName
from ...model.orders import Product
from ...model.parts import Part
from ...model.shape import runs_by_step

OUTSIDE = -1
"""In place of a run: the supplier, the customer, or a run that has started."""


class Fork(NamedTuple):
    """One member of one pass of a parallel or choice group."""

    group: str
    number: int
    member: str
    is_choice: bool
    probability: float
    is_either: bool = False


class FlowRun(NamedTuple):
    """One execution of a step."""

    name: RunName
    step: int
    chance: float
    quality_share: float
    """An order's quality is the sum of share x pass rate."""
    forks: tuple[Fork, ...]
    inbound: range
    """The links that ship to it."""


class FlowLink(NamedTuple):
    """A shipment, whose ends are runs or OUTSIDE."""

    sender: int
    receiver: int
    name: ShipmentName
    chance: float


class Gate(NamedTuple):
    """A node of the expected delivery: the latest of its inputs, or their weighted mean."""

    is_mean: bool
    links: tuple[tuple[int, float], ...]
    gates: tuple[tuple[int, float], ...]


@dataclass(eq=False)
class Flow:
    """Each run and gate comes after its inputs. The last gate is the order's delivery."""

    steps: list[str] = field(default_factory=list)
    runs: list[FlowRun] = field(default_factory=list)
    links: list[FlowLink] = field(default_factory=list)
    outbound: range = range(0)
    """The links to the customer."""
    gates: list[Gate] = field(default_factory=list)
    first_runs: list[int] = field(default_factory=list)
    """By step."""
    past_runs: list[FlowRun] = field(default_factory=list)
    past_links: list[FlowLink] = field(default_factory=list)
    """Those to runs that have started."""
    members: list[tuple[tuple[int, int], ...]] = field(default_factory=list)
    """By step: the either groups that it lies in, outermost first, each with the number of its member."""
    groups: list[int] = field(default_factory=list)
    """By either group: how many members it has."""

    def excludes(self, one: int, other: int) -> bool:
        """Say whether two steps lie in different members of an either group."""
        return any(a[0] == b[0] and a != b for a, b in zip(self.members[one], self.members[other], strict=False))

    def relation(self, one: int, other: int) -> Literal["ordered", "parallel", "exclusive"]:
        """Say whether two runs follow each other, may overlap, or never both happen."""
        for mine, theirs in zip(self.runs[one].forks, self.runs[other].forks, strict=False):
            if (mine.group, mine.number) != (theirs.group, theirs.number):
                break
            if mine.member != theirs.member:
                return "exclusive" if mine.is_choice or mine.is_either else "parallel"
        return "ordered"


def side_by_side(one: FlowRun, other: FlowRun) -> bool:
    """Say whether their steps lie in different branches of one parallel group."""
    pairs = zip(one.forks, other.forks, strict=False)
    return any(a.group == b.group and a.member != b.member and not (a.is_choice or a.is_either) for a, b in pairs)


def unroll(product: Product, by_groups: bool, outcomes: Mapping[ChoiceName, str], started: Collection[RunName]) -> Flow:
    """Unroll a product into runs and links.

    `by_groups` is the measure of quality. Of a choice with an outcome, only that member is left.
    """
    builder = _Builder(outcomes, started)
    for group in (part for part in product.top.parts() if part.kind == "either"):
        for number, member in enumerate(group.members):
            for step in member.steps():
                builder.members[step.name] = (*builder.members.get(step.name, ()), (len(builder.flow.groups), number))
        builder.flow.groups.append(len(group.members))
    flow = builder.flow
    exits = builder.add(product.top, 1, [None], (), 1.0)
    flow.outbound = range(len(flow.links), len(flow.links) + len(exits))
    flow.links += [builder.link(run, None) for run in exits]
    if product.top.members:
        builder.add_gate(Part("", "parallel", (product.top,)), 1, dict(zip(exits, flow.outbound, strict=True)))
    else:  # A lot whose parts are finished is only shipped.
        flow.gates.append(Gate(False, ((0, 1.0),), ()))
    if not by_groups:
        counts = runs_by_step(product.top)
        total = math.fsum(run.chance / counts[run.name[0]] for run in (*flow.runs, *flow.past_runs))
        for runs in (flow.runs, flow.past_runs):
            runs[:] = [run._replace(quality_share=run.chance / counts[run.name[0]] / total) for run in runs]
    return flow


class _Builder:
    """Adds one part after another to a flow."""

    def __init__(self, outcomes: Mapping[ChoiceName, str], started: Collection[RunName]) -> None:
        self.outcomes = outcomes
        self.started = started
        self.flow = Flow()
        self.forks: dict[RunName | None, tuple[Fork, ...]] = {None: ()}
        self.positions: dict[RunName | None, int] = {}
        self.steps: dict[str, int] = {}
        self.members: dict[str, tuple[tuple[int, int], ...]] = {}

    def add(
        self, part: Part, number: int, senders: list[RunName | None], forks: tuple[Fork, ...], share: float
    ) -> list[RunName | None]:
        """Add one execution of the part, and return its exits."""
        if part.kind == "step":
            self._add_run((part.name, number), senders, forks, share)
            return [(part.name, number)]
        if part.forks:
            exits = []
            for member, fork in self._branches(part, number):
                own_share = 1 / len(part.members) if part.kind == "parallel" else fork.probability
                exits += self.add(member, number, senders, (*forks, fork), share * own_share)
            return exits
        passes = part.repeats + 1
        for inner in range((number - 1) * passes + 1, number * passes + 1):
            for member in part.members:
                senders = self.add(member, inner, senders, forks, share / passes / len(part.members))
        return senders

    def link(self, sender: RunName | None, receiver: RunName | None) -> FlowLink:
        forks = sorted({*self.forks[sender], *self.forks[receiver]})
        here = self.positions.get(sender, OUTSIDE)
        there = self.positions.get(receiver, OUTSIDE)
        return FlowLink(here, there, (sender, receiver), math.prod((fork.probability for fork in forks), start=1.0))

    def add_gate(self, group: Part, number: int, final_link: dict[RunName | None, int]) -> int:
        links = []
        gates = []
        for last, fork in self._branches(group, number):
            inner = number
            while last.kind in ("sequence", "loop"):
                last, inner = last.members[-1], inner * (last.repeats + 1)
            if last.kind == "step":
                links.append((final_link[last.name, inner], fork.probability))
            else:
                gates.append((self.add_gate(last, inner, final_link), fork.probability))
        if not links and len(gates) == 1:
            return gates[0][0]
        self.flow.gates.append(Gate(group.kind == "choice", tuple(links), tuple(gates)))
        return len(self.flow.gates) - 1

    def _branches(self, group: Part, number: int) -> list[tuple[Part, Fork]]:
        is_choice = group.kind == "choice"
        outcome = self.outcomes.get((group.name, number))
        is_open = is_choice and outcome is None
        return [
            (
                member,
                Fork(
                    group.name,
                    number,
                    member.name,
                    is_choice,
                    member.probability if is_open else 1.0,
                    group.kind == "either",
                ),
            )
            for member in group.members
            if outcome in (None, member.name)
        ]

    def _add_run(self, name: RunName, senders: list[RunName | None], forks: tuple[Fork, ...], share: float) -> None:
        flow = self.flow
        chance = math.prod((fork.probability for fork in forks), start=1.0)
        self.forks[name] = forks
        if name in self.started:
            flow.past_runs.append(FlowRun(name, OUTSIDE, chance, share, forks, range(0)))
            flow.past_links += [self.link(sender, name) for sender in senders]
            return
        if name[0] not in self.steps:
            self.steps[name[0]] = len(flow.steps)
            flow.steps.append(name[0])
            flow.members.append(self.members.get(name[0], ()))
            flow.first_runs.append(len(flow.runs))
        self.positions[name], inbound = len(flow.runs), range(len(flow.links), len(flow.links) + len(senders))
        flow.runs.append(FlowRun(name, self.steps[name[0]], chance, share, forks, inbound))
        flow.links += [self.link(sender, name) for sender in senders]
