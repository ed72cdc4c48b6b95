"""A bound that sees queues, by Lagrangian relaxation of the machines' capacity.

Each slot of time t on each service s gets a price p(s, t) >= 0. Every job is planned alone against these prices, by
dynamic programming over its runs on a grid of time (`kernel.py`), and the price of all capacity is taken off again:

    bound(p) = sum over jobs of min (own value + prices of the slots that it takes) - sum of p(s, t) x machines(s)

A real plan takes no more than the capacity, so whatever the prices are, none is better than that. Times are rounded
down, so that every real plan fits the grid. Subgradient steps raise the prices where jobs collide (`run.py`). Pricing
capacity alone, with a dynamic programme for each job, is the method of Chen et al. (1998) for job shops, in "An
improvement of the Lagrangean relaxation approach for job shop scheduling: a dynamic programming method".

Two more things would make a job's programme hard, so they get multipliers too: each hub's fee is shared among the job's
links, and nodes that must agree pay for differing (`trees.py`). The latest delivery is no sooner than the mean one,
which stands in for it, so that the goal is a sum over the jobs.

Negotiation uses the same dynamic programme, with prices of its own, to find a first plan under tight limits.
"""

from .... import accelerators
from ....running.worker import Channel
from ...core.update import Update
from ...searching import Brief
from ...stage import Stage
from .tuning import GAP_IN_A_HURRY, PricingBrief

BOUNDING = f"{__name__}:run_prices"
NEGOTIATION = f"{__name__}:run_negotiation"


def run_prices(channel: Channel, brief: PricingBrief, waits: bool) -> Update:
    """Raise the bound in a worker, which alone loads Numba.

    With `waits`, negotiation first has the core until its plan.
    """
    while waits and not channel.notes:
        if channel.cancelled.wait(0.05):
            return Update()
    if not accelerators.load("Numba"):
        return Update()
    from .run import search_prices

    return search_prices(channel, brief)


def run_negotiation(channel: Channel, brief: Brief) -> Update:
    """Negotiate for a first plan in a worker, which alone loads Numba."""
    if not accelerators.load("Numba"):
        return Update()
    from .negotiation import search_first_plan

    return search_first_plan(channel, brief)


def start_bounding(stage: Stage, *, in_a_hurry: bool = False) -> None:
    """Start raising the bound, in a worker. In a hurry it rises sooner, but not as high."""
    quickest = [extent.best.time for extent in stage.extents]
    brief = PricingBrief(stage.instance, stage.goal.weights, stage.start, quickest, stage.clock.ends)
    if in_a_hurry:
        jobs = len(stage.instance.jobs)
        worth = jobs * stage.scale.steps * stage.scale.worth(stage.goal.weights.per_order(jobs))
        brief = brief._replace(most_gap=GAP_IN_A_HURRY * worth)
    waits = NEGOTIATION in stage.workers.busy and not stage.best
    stage.start_worker(BOUNDING, brief, waits, is_search=True)


def start_negotiation(stage: Stage) -> None:
    """Start looking for a first plan, in a worker."""
    stage.start_worker(NEGOTIATION, Brief.of(stage)._replace(ends=stage.clock.ends), is_search=True)
