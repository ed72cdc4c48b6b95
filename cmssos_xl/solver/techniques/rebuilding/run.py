"""Compiles the search, and runs it in a worker."""

from functools import partial

from ....accelerators import load
from ....running.worker import Channel
from ...core.update import Update
from ...kernels.compiling import entry_point
from ...kernels.storage import Storage
from ...searching import Brief, run_chains
from . import moves
from .chain import Chain

STORAGE = Storage(for_numba=load("Numba") is not None)
work = entry_point(moves.work)


def run_rebuilding(channel: Channel, brief: Brief) -> Update:
    """Search until time is up, and post each better plan."""
    return run_chains(channel, brief, partial(Chain, brief, STORAGE, work))


def compile_kernel(brief: Brief) -> None:
    """Have Numba compile the search, and keep it in its cache."""
    Chain(brief, STORAGE, work, 0)
