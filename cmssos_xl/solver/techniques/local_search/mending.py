"""Mends a draft that nearly keeps the limits, such as negotiation gives."""

import random
from collections.abc import Iterator

from ...core.instance import Draft
from ...searching import Brief
from . import tuning
from .energy import at_stake, tables_for
from .kernel import anneal
from .records import Tables


def mend(brief: Brief, draft: Draft, slice_moves: int, rng: random.Random) -> Iterator[Tables]:
    """Anneal a draft for one short round with high penalties, and yield the tables after each slice."""
    tables = tables_for(brief, draft, tuning.MENDING_PENALTY)
    slices = max(2, tuning.MENDING_MOVES * brief.instance.run_count // slice_moves)
    for done in range(slices):
        temperature = tuning.MENDING_HOT * (tuning.MENDING_COLD / tuning.MENDING_HOT) ** (done / slices)
        tables.search[0].temperature = temperature * at_stake(brief)
        anneal(tables, slice_moves, rng.getrandbits(30))
        yield tables
