"""A bound that sees queues, by Lagrangian relaxation.

Each slot of time on each service gets a price. Every job is planned alone against these prices, and the price of all
capacity is taken off again. Whatever the prices are, no plan is better than that. They rise where jobs collide.
"""

from .... import accelerators
from ...core.update import Update
from ...running.worker import Channel
from ...stage import Stage
from .tuning import FEW_MEETINGS, Brief


def run_prices(channel: Channel, brief: Brief) -> Update:
    """In a worker, which alone loads Numba."""
    if not accelerators.load("Numba"):
        return Update()
    from .run import search_prices

    return search_prices(channel, brief)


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
        stage.start_worker(f"{__name__}:run_prices", brief, is_search=True)
