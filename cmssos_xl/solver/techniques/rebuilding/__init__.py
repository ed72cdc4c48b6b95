"""Ruin and recreate (Schrimpf et al. 2000): the search that knows every rule.

A move takes stretches of a few related orders off the board, and puts each back along its cheapest path through
services, starts, loads and departures (`paths.py`). A new load, setup or trip is made to look cheaper to its first
user than it is, so that others can follow. The result is kept as in simulated annealing (`moves.py`). Limits are soft:
they have a penalty that rises while they are broken, and only a plan that breaks none is handed in. It proves nothing.

It runs in a worker, compiled by Numba. Until that is up to speed, the same code runs here as plain Python.
"""

from ...core.update import Update
from ...kernels.storage import Storage
from ...stage import Stage
from .chain import Brief, Chain
from .moves import work

TASK = f"{__name__}.run:run_rebuilding"
PATIENCE = 60
"""Moves for each run without a better plan, after which the plain search gives way to a proof."""


def start(stage: Stage) -> None:
    """Start the search in its worker, from the best plan so far."""
    stage.start_worker(TASK, _brief(stage), is_search=True)


def search_here(stage: Stage, share: float) -> None:
    """Search for a share of the time, or until the compiled search is up to speed, or it no longer pays."""
    clock = stage.clock.share(share)
    chain = Chain(_brief(stage), Storage(for_numba=False), work, seed=1)
    while not (clock.over or stage.searching) and chain.idle_moves < PATIENCE * stage.instance.run_count:
        chain.advance(clock.ends)
        if draft := chain.news():
            stage.report(Update(draft))
    if draft := chain.news(at_once=True):
        stage.report(Update(draft))


def _brief(stage: Stage) -> Brief:
    clocks = stage.own_clock.ends, stage.first_plan_clock.ends, stage.stop_rules.idle_seconds
    return Brief(stage.instance, stage.goal, stage.guide, stage.scale, stage.extents, stage.start, *clocks)
