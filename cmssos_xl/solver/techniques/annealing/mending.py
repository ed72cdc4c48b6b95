"""Mends a draft that nearly keeps the limits, such as haggling gives."""

import random
from collections.abc import Iterator

from ...core.book import Draft
from . import tuning
from .kernel import anneal
from .records import Tables
from .stakes import at_stake, tables_for
from .tuning import Brief


def mend(brief: Brief, draft: Draft, slice_moves: int, dice: random.Random) -> Iterator[Tables]:
    """One short round with high fines. Yields the tables after each slice."""
    tables = tables_for(brief, draft, tuning.MENDING_FINE)
    slices = max(2, tuning.MENDING_MOVES * brief.book.run_count // slice_moves)
    for done in range(slices):
        heat = tuning.MENDING_HOT * (tuning.MENDING_COLD / tuning.MENDING_HOT) ** (done / slices)
        tables.search[0].heat = heat * at_stake(brief)
        anneal(tables, slice_moves, dice.getrandbits(30))
        yield tables
