"""Ruin and recreate (Schrimpf et al. 2000): the search that knows every rule.

A move takes stretches of a few related orders off the board, and puts each back along its cheapest path through
services, starts, loads and departures (`paths.py`). A new load, setup or trip is made to look cheaper to its first
user than it is, so that others can follow. The result is kept as in simulated annealing (`moves.py`). Limits are soft:
they have a penalty that rises while they are broken, and only a plan that breaks none is handed in. It proves nothing.

It runs in a worker, compiled by Numba. Until that is up to speed, the same code runs here as plain Python.
"""

from itertools import count

from ...core.update import Update
from ...kernels.storage import Storage
from ...searching import Brief
from ...stage import Stage
from .chain import Chain
from .moves import work

TASK = f"{__name__}.run:run_rebuilding"
PATIENCE = 60
"""Moves for each run without a better plan, after which the plain search gives way to a proof."""
SLICES_A_REPORT = 10


def start(stage: Stage) -> None:
    """Start the search in its worker, from the best plan so far."""
    stage.start_worker(TASK, Brief.of(stage), is_search=True)


def search_here(stage: Stage, share: float) -> None:
    """Search for a share of the time, or until the compiled search is up to speed, or it no longer pays."""
    if stage.searching:
        return
    clock = stage.clock.share(share)
    chain = Chain(Brief.of(stage), Storage(for_numba=False), work, seed=1)
    reported = chain.record
    for slices in count():
        chain.advance(clock.ends)
        is_over = clock.over or stage.searching or chain.search.idle_moves >= PATIENCE * stage.instance.run_count
        if chain.record < reported and (is_over or slices % SLICES_A_REPORT == 0):
            reported = chain.record
            stage.report(Update(chain.best()))
        if is_over:
            return
