"""Compiles the search, and runs it in a worker."""

from collections.abc import Callable
from functools import partial

from ....accelerators import load
from ....running.worker import Channel
from ...board.tables import Board
from ...core.update import Update
from ...kernels.compiling import entry_point
from ...kernels.storage import Storage
from ...searching import Brief, run_chains
from . import moves
from .chain import Chain
from .tables import Workbench

STORAGE = Storage(for_numba=load("Numba") is not None)


def _kernel(sources: str) -> Callable[[Board, Workbench, int, int], bool]:
    def compiled(b: Board, w: Workbench, task: int, count: int) -> bool:
        return moves.work(reference_to(b), reference_to(w), task, count) and len(sources) > 0

    return compiled


work: Callable[[Board, Workbench, int, int], bool] = moves.work
if STORAGE.for_numba:
    from ...kernels.by_reference import reference_to

    work = entry_point(_kernel)


def run_rebuilding(channel: Channel, brief: Brief) -> Update:
    """Search until time is up, and post each better plan."""
    return run_chains(channel, brief, partial(Chain, brief, STORAGE, work))


def compile_kernel(brief: Brief) -> None:
    """Have Numba compile the search, and keep it in its cache."""
    Chain(brief, STORAGE, work, 0)
