"""For limits so tight that a whole round has found no plan.

An order that still breaks a limit then has the wrong picks throughout, and single moves cannot change them all.
So it gets a wholly new plan, and a short, hot round mends what that does to the others.
"""

import random
from collections.abc import Iterator, Sequence

from ...core.book import Draft
from . import tuning
from .kernel import anneal
from .layout import present_draft
from .records import Tables
from .stakes import at_stake, tables_for
from .tuning import Brief


def breaches(tables: Tables) -> list[float]:
    """By how much each order breaks its limits."""
    return [max(0.0, own.overdue + own.overspent + own.unfit) for own in tables.standings[:-1]]


def rescue(brief: Brief, tables: Tables, slice_moves: int, dice: random.Random) -> Iterator[Tables]:
    """Yields the plan at hand after each slice. It ends only if all orders keep their limits but a cap is broken."""
    book, weights = brief.book, [1.0] * len(brief.book.jobs)
    slices = max(2, tuning.RESCUE_MOVES * book.run_count // slice_moves)
    while any(broken := breaches(tables)):
        weights = [w * tuning.RESCUE_RISE if b else w**tuning.RESCUE_FADE for w, b in zip(weights, broken, strict=True)]
        index, draft = dice.choices(range(len(broken)), broken)[0], present_draft(book, tables)
        draft = (brief.make_room and brief.make_room(book, brief.scale, draft, index, dice)) or draft
        trial = _with_fixed_fines(brief, draft, weights, index)
        for done in range(slices):
            heat = tuning.RESCUE_HOT * (tuning.RESCUE_COLD / tuning.RESCUE_HOT) ** (done / slices)
            trial.search[0].heat = heat * at_stake(brief)
            anneal(trial, slice_moves, dice.getrandbits(30))
            yield trial
        if _weighed(breaches(trial), weights) <= _weighed(broken, weights) + tuning.RESCUE_LEEWAY:
            tables = trial


def _with_fixed_fines(brief: Brief, draft: Draft, weights: Sequence[float], favoured: int) -> Tables:
    tables = tables_for(brief, draft, tuning.RESCUE_FINE)
    search = tables.search[0]
    search.fine_rise = search.fine_fall = 1.0
    for index, weight in enumerate(weights):
        order, favour = tables.orders[index], tuning.RESCUE_FAVOUR if index == favoured else 1.0
        order.time_fine = order.cost_fine = order.other_fine = search.least_fine * weight * favour
    return tables


def _weighed(broken: Sequence[float], weights: Sequence[float]) -> float:
    return sum(breach * weight for breach, weight in zip(broken, weights, strict=True))
