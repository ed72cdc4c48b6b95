"""A bound that sees queues, by Lagrangian relaxation.

Each slot of time on each service gets a price. Every job is planned alone against these prices, and the price of all
capacity is taken off again. Whatever the prices are, no plan is better than that. They rise where jobs collide.
Haggling uses the same trees, with prices of its own, to find a first plan under tight limits.
"""

from .... import accelerators
from ...core.update import Update
from ...running.worker import Channel
from ...stage import Stage
from .tuning import FEW_MEETINGS, FEW_MEETINGS_TO_HAGGLE, Brief, Terms

HAGGLING = f"{__name__}:run_haggling"


def run_prices(channel: Channel, brief: Brief, waits: bool) -> Update:
    """In a worker, which alone loads Numba. It waits for haggling's plan, which needs the core more."""
    while waits and not channel.notes:
        if channel.cancelled.wait(0.05):
            return Update()
    if not accelerators.load("Numba"):
        return Update()
    from .run import search_prices

    return search_prices(channel, brief)


def run_haggling(channel: Channel, terms: Terms) -> Update:
    """In a worker too."""
    if not accelerators.load("Numba"):
        return Update()
    from .haggling import search_first_plan

    return search_first_plan(channel, terms)


class Prices:
    """For crowded books on which the jobs' figures add up."""

    def suits(self, stage: Stage) -> bool:
        book, weights = stage.book, stage.goal.weights
        adds_up = stage.goal.focus is None and not (book.by_latest and stage.queues_decide)
        crowded = len(book.jobs) > 1 and book.meetings > FEW_MEETINGS
        worth_pricing = bool(weights.cost or weights.time or weights.lateness)
        return adds_up and crowded and worth_pricing and accelerators.is_installed("Numba")

    def start(self, stage: Stage) -> None:
        brief = Brief(stage.book, stage.goal.weights, stage.start, stage.clock.ends)
        waits = HAGGLING in stage.workers.busy and not stage.best
        stage.start_worker(f"{__name__}:run_prices", brief, waits, is_search=True)


class Haggling:
    """For crowded books whose very first draft breaks a limit."""

    def suits(self, stage: Stage) -> bool:
        crowded = len(stage.book.jobs) > 1 and stage.book.meetings > FEW_MEETINGS_TO_HAGGLE
        return crowded and not stage.pool.entries and accelerators.is_installed("Numba")

    def start(self, stage: Stage) -> None:
        terms = Terms(stage.book, stage.scale, stage.start, stage.clock.ends)
        stage.start_worker(HAGGLING, terms, is_search=True)
