"""A first plan under tight limits, by negotiated congestion.

Each job bids for a plan that keeps its own limits, even where another job has the machine. Time that stays
overbooked becomes ever dearer, until the jobs that can do without it have moved away. Chip routers share wires
in this way (PathFinder, by McMurchie and Ebeling 1995).

A slot's price grows with the runs that are in it now, and with its history, which rises after each round in which it is
overbooked and otherwise fades (`ledger.slot_price`). Nothing ensures that this ends in a plan, and it proves nothing.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from ....running.worker import Channel
from ...core.extents import Scale
from ...core.figures import appraise
from ...core.goal import COST
from ...core.instance import Draft
from ...core.timetable import left_shifted
from ...core.update import Update
from ...searching import Brief
from . import tuning
from .bidder import Bidder
from .bids import Bid, JobPart
from .kernel import Charges
from .ledger import Ledger, is_overbooked, price_of, take
from .market import Market, grid_of


def search_first_plan(channel: Channel, brief: Brief) -> Update:
    """Post drafts for the local search to mend, until one is a plan or news of a plan comes."""
    instance = brief.instance
    for draft in negotiate(brief):
        if channel.notes or channel.cancelled.is_set() or time.monotonic() > brief.ends:
            break
        if draft:
            channel.post(Update(draft := left_shifted(instance, draft)))
            if not any(
                appraise(instance, job, job_draft).broken for job, job_draft in zip(instance.jobs, draft, strict=True)
            ):
                break
    return Update()


def compile_kernels(brief: Brief) -> None:
    """Have Numba compile negotiation's kernels, and keep them in its cache."""
    auction = Auction.of(brief, min(tuning.SLOTS_OF_A_BID), np.random.default_rng(0))
    for _ in range(tuning.ROUNDS_A_DRAFT):  # Some bids come to nothing.
        auction.take_turn(0)
        auction.is_in_trouble(0)


def negotiate(brief: Brief) -> Iterator[Draft | None]:
    """Yield after each job's turn: mostly None, and now and then the least overbooked of the recent drafts."""
    rng = np.random.default_rng(0)
    for attempt in count():
        # Rounding may rule out the few plans that there are, so each auction has another grid.
        width = tuning.SLOTS_OF_A_BID[attempt % len(tuning.SLOTS_OF_A_BID)]
        auction = Auction.of(brief, width, rng)
        for _ in range(round(tuning.FIRST_AUCTION_DRAFTS * tuning.AUCTION_GROWTH**attempt)):
            least = math.inf
            best = auction.bids
            for _ in range(tuning.ROUNDS_A_DRAFT):
                for index in rng.permutation(len(brief.instance.jobs)).tolist():
                    if auction.is_in_trouble(index) or rng.random() < tuning.UNTROUBLED_SHARE:
                        auction.take_turn(index)
                        yield None
                if (trouble := auction.raise_prices()) < least:
                    least = trouble
                    best = list(auction.bids)
            yield [bid.draft if bid else unchanged for bid, unchanged in zip(best, brief.start, strict=True)]


@dataclass
class Auction:
    """All jobs' present bids, and what they make time cost."""

    market: Market
    scale: Scale
    bidders: list[Bidder]
    bids: list[Bid | None]
    penalties: list[float]
    """By job: what breaking its own limits weighs against the prices."""
    ledger: Ledger

    @classmethod
    def of(cls, brief: Brief, width: int, rng: np.random.Generator) -> "Auction":
        """Open an auction in which nobody has bid yet."""
        instance, scale, start = brief.instance, brief.scale, brief.start
        quickest = [extent.best.time for extent in brief.extents]
        held = [appraise(instance, job, started).held for job, started in zip(instance.jobs, start, strict=True)]
        queueing = tuning.SLACK_COVERED * max(np.subtract(held, quickest))
        spare = [min(job.limits.deadline - days, queueing) for job, days in zip(instance.jobs, quickest, strict=True)]
        reaches = np.maximum(spare, 0) + tuning.SPARE_RUNS * scale.size.time
        grid = grid_of(instance, reaches.max(), max(reaches + quickest), width)._replace(round_up=tuning.ROUND_UP)
        market = Market.of(instance, COST, grid)
        trees = market.trees
        links = market.job_links.sum()
        (services, slots) = market.capacity.shape
        sizes = (services, slots + 1), len(trees.modes), len(trees.nodes), (links, len(instance.routes.fees))
        charges = Charges(*(np.zeros(size) for size in sizes))
        choices = market.blank_choices()
        ledger = Ledger(market.capacity.copy(), np.zeros((services, slots)), tuning.HISTORY_SHARE)
        widths = np.clip(np.ceil(reaches / grid.days), 2, grid.width).astype(int).tolist()
        bidders = [
            Bidder(JobPart(market, *job_and_width), scale, ledger, charges, choices, rng)
            for job_and_width in enumerate(widths)
        ]
        return cls(market, scale, bidders, [None] * len(bidders), [1.0] * len(bidders), ledger)

    def is_in_trouble(self, index: int) -> bool:
        """Say whether the job has no bid, breaks a limit, or takes overbooked time."""
        bid = self.bids[index]
        return not bid or self.bidders[index].breach(bid) > 0 or is_overbooked(self.ledger, bid.taken)

    def take_turn(self, index: int) -> None:
        """The job makes a new bid, and keeps the better of that and its last."""
        best = self.bids[index]
        if best:
            take(self.ledger, best.taken, -1)
        self.bids[index] = best = min(best, self.bidders[index].bid(best), key=lambda bid: self._merit(index, bid))
        if best:
            take(self.ledger, best.taken, 1)
        if best and self.bidders[index].breach(best):
            self.penalties[index] += tuning.PRICE_RISE
        else:
            self.penalties[index] = max(1.0, tuning.PRICE_FADE * self.penalties[index])

    def raise_prices(self) -> float:
        """End a round, and return the trouble that is left, in typical runs. A job with no bid counts as one."""
        overbooked = self.ledger.free < 0
        history = self.ledger.history
        history *= tuning.PRICE_FADE
        history[overbooked] += tuning.PRICE_RISE
        breaches = sum(self.bidders[index].breach(bid) if bid else 1.0 for index, bid in enumerate(self.bids))
        return breaches + np.count_nonzero(overbooked) * self._runs_a_slot

    @property
    def _runs_a_slot(self) -> float:
        return self.market.forest.grid.days / self.scale.size.time

    def _merit(self, index: int, bid: Bid | None) -> float:
        if not bid:
            return math.inf
        penalty = self.penalties[index] * self.bidders[index].breach(bid)
        return price_of(self.ledger, bid.taken) * self._runs_a_slot + penalty
