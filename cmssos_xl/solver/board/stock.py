"""Materials: the runs that start before a moment never take more than the supply by then."""

import math

from ..kernels.compiling import inlined
from .tables import SNUG, Board, Run


@inlined
def supplied_from(b: Board, run: Run) -> float:
    """Return from when the runs on the board leave enough for this one."""
    moment = -math.inf
    for number in range(run.take0, run.take1):
        take = b.takes[number]
        for limit in range(take.limit0, take.limit1):
            if b.limits[limit].left < take.quantity - 9 * SNUG:
                moment = max(moment, b.limits[limit].moment)
    return moment


@inlined
def take_stock(b: Board, run: Run, times: float) -> None:
    """Take what a run on the board takes, or with -1 give it back."""
    if b.modes[run.mode].is_left_out:
        return
    for number in range(run.take0, run.take1):
        take = b.takes[number]
        for limit in range(take.limit0, take.limit1):
            if run.start < b.limits[limit].moment - SNUG:
                b.limits[limit].left -= times * take.quantity
