"""Either groups: each takes one member, and the steps of its other members are left out."""

from ..kernels.compiling import inlined
from .tables import Board, Run


@inlined
def take_members(b: Board, run: Run) -> None:
    """Let each group that holds a run take the member in which it lies."""
    for member in range(run.member0, run.member1):
        b.groups[b.pairs[member].one].taken = b.pairs[member].other


@inlined
def must_be_left_out(b: Board, run: Run) -> bool:
    is_out = False
    for member in range(run.member0, run.member1):
        is_out |= b.groups[b.pairs[member].one].taken != b.pairs[member].other
    return is_out
