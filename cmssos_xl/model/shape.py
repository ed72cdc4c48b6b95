"""What follows from a product's structure without unrolling it."""

from collections.abc import Iterator
from itertools import pairwise

from .problem import Part

StepPair = tuple[str | None, str | None]
"""Sender and receiver; None is the supplier or the customer."""


def count_runs(part: Part) -> int:
    return 1 if part.kind == "step" else (part.repeats + 1) * sum(map(count_runs, part.members))


def runs_by_step(part: Part, times: int = 1) -> dict[str, int]:
    if part.kind == "step":
        return {part.name: times}
    inner = times * (part.repeats + 1)
    return {step: runs for member in part.members for step, runs in runs_by_step(member, inner).items()}


def count_shipments(top: Part) -> int:
    inner = sum(times * len(senders) * len(receivers) for senders, receivers, times in _joints(top, 1))
    return len(_ends(top, 0)) + inner + len(_ends(top, -1))


def shipping_pairs(top: Part) -> set[StepPair]:
    pairs: set[StepPair] = {(None, step) for step in _ends(top, 0)} | {(step, None) for step in _ends(top, -1)}
    return pairs | {(a, b) for senders, receivers, _ in _joints(top, 1) for a in senders for b in receivers}


def _ends(part: Part, side: int) -> list[str]:
    """The entries for side 0, and the exits for side -1."""
    if part.kind == "step":
        return [part.name]
    return [step for member in (part.members if part.forks else [part.members[side]]) for step in _ends(member, side)]


def _joints(part: Part, times: int) -> Iterator[tuple[list[str], list[str], int]]:
    """Each place where one part follows another, and how often it does."""
    inner = times * (part.repeats + 1)
    for member in part.members:
        yield from _joints(member, inner)
    if not part.forks:
        for before, after in pairwise(part.members):
            yield _ends(before, -1), _ends(after, 0), inner
    if part.repeats:
        yield _ends(part, -1), _ends(part, 0), times * part.repeats
