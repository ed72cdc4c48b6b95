"""When a run ends and when a shipment arrives, on the annealing's tables."""

from ...kernels.calendars import after, next_open, worked_by
from ...kernels.compiling import inlined
from .records import NONE, Tables


@inlined
def departure(t: Tables, link: int) -> float:
    """Return when the link's parts can leave."""
    if t.links[link].sender == NONE:
        return t.links[link].departs
    return t.runs[t.links[link].sender].ready


@inlined
def arrival(t: Tables, link: int) -> float:
    """Return when the link's parts arrive on its present route."""
    if t.search[0].network == NONE:
        return departure(t, link) + t.links[link].days
    leaves = next_open(t, t.routes[t.links[link].route].schedule, departure(t, link))
    return after(t, t.search[0].network, leaves, t.links[link].days)


@inlined
def working_day(t: Tables, time: float) -> float:
    """Return a time in the network's working days."""
    return worked_by(t, t.search[0].network, time)


@inlined
def length(t: Tables, run: int) -> float:
    """Return the open days that the run takes with its present option."""
    return t.terms[t.runs[run].terms0 + t.steps[t.runs[run].step].pick].days
