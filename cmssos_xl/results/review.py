"""The look back: what each firm was paid, and how it kept its word."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import NamedTuple

from ..findings import listed
from ..model.papers import SAME_AMOUNT
from ..wording import Wording, counted, percent
from .listing import Listing
from .profits import Sale, profit_table
from .statements import Statement

FEW = 5
"""With fewer measured runs, a share says little."""
PUNCTUAL = 0.8
NO_DATE = "No date"


class PastRun(NamedTuple):
    """A run that is done. What was only assumed is None."""

    sme: str
    spend: float
    finished: datetime | None
    on_time: bool | None
    overrun: float | None


class PastOrder(NamedTuple):
    """An order that is delivered."""

    on_time: bool | None
    cost: float
    first_cost: float | None


@dataclass(frozen=True)
class FirmRuns:
    """One firm's runs, of all time or of one month."""

    sme: str
    runs: Sequence[PastRun]
    month: str = ""
    overrun_set: float | None = None
    """The highest Overrun among its services."""

    @property
    def spend(self) -> float:
        """What these runs cost."""
        return sum(run.spend for run in self.runs)

    @property
    def measured(self) -> int:
        """How many of them the planner reported, against a promise."""
        return sum(run.on_time is not None for run in self.runs)

    @property
    def on_time(self) -> float | None:
        """The share of those that were ready by their first promise."""
        if not self.measured:
            return None
        return sum(bool(run.on_time) for run in self.runs) / self.measured

    @property
    def overrun(self) -> float | None:
        """By how much of its agreed Days a measured run overran, on average. One that was quicker counts as 0."""
        return fmean(self._overruns) if self._overruns else None

    @property
    def suggested_overrun(self) -> float | None:
        """Three times the average overrun, rounded up to 5%, since the replays average a third of the setting."""
        if self.overrun is None or len(self._overruns) < FEW:
            return None
        return math.ceil(60 * self.overrun - 1e-6) / 20

    @property
    def remark(self) -> str | None:
        """A warning against reading much into the shares."""
        if not self.measured:
            return "No finish was reported"
        if self.measured < FEW:
            return f"Few runs: only {self.measured} measured"
        return None

    @property
    def _overruns(self) -> list[float]:
        return [max(0.0, run.overrun) for run in self.runs if run.overrun is not None]


@dataclass(frozen=True)
class Review:
    """All firms, the dearest first, and the delivered orders."""

    firms: Sequence[FirmRuns]
    orders: Sequence[PastOrder]
    sales: Sequence[Sale] = ()
    statements: Sequence[Statement] = ()

    @classmethod
    def of(cls, runs: Sequence[PastRun], orders: Sequence[PastOrder], overruns: dict[str, float]) -> "Review":
        """Sum up the delivered runs and orders. `overruns` are those that are set, by firm."""
        by_firm = defaultdict(list)
        for run in runs:
            by_firm[run.sme].append(run)
        firms = (FirmRuns(sme, its_runs, overrun_set=overruns.get(sme)) for sme, its_runs in by_firm.items())
        return cls(sorted(firms, key=lambda firm: (-firm.spend, firm.sme)), orders)

    @property
    def orders_on_time(self) -> float | None:
        """The share of the delivered orders with a Due that kept it."""
        judged = [order.on_time for order in self.orders if order.on_time is not None]
        return fmean(judged) if judged else None

    @property
    def costs(self) -> tuple[float, float] | None:
        """What the delivered orders cost in the end, and as first agreed, where that is on record."""
        pairs = [(order.cost, order.first_cost) for order in self.orders if order.first_cost is not None]
        if not pairs:
            return None
        return (sum(cost for cost, _ in pairs), sum(first for _, first in pairs))

    def sentences(self, words: Wording) -> list[str]:
        """Return the review's findings, in sentences."""
        if not self.firms:
            return ["No run is finished yet.", *self._on_money(words)]
        runs = sum(len(firm.runs) for firm in self.firms)
        spend = words.money(sum(firm.spend for firm in self.firms))
        found = [f"{counted(len(self.firms), 'firm')} finished {counted(runs, 'run')} for {spend}."]
        if judged := [order.on_time for order in self.orders if order.on_time is not None]:
            found.append(f"On time: {sum(judged)} of {counted(len(judged), 'order')} whose delivery was reported.")
        elif self.orders:
            found.append("No delivery of an order with a Due was reported, so none is counted as on time or late.")
        found += self._on_money(words)
        if self.costs:
            cost, first = self.costs
            more = f"{words.money(abs(cost - first))} {'more' if cost > first else 'less'} than"
            found.append(f"The delivered orders cost {'what was' if abs(cost - first) < 0.005 else more} first agreed.")
        slow = (firm for firm in self.firms if firm.measured >= FEW and (firm.on_time or 0.0) < PUNCTUAL)
        if named := listed(f"{firm.sme} ({percent(firm.on_time or 0.0, 0)} on time)" for firm in slow):
            found.append(f"Often later than promised: {named}.")
        if assumed := runs - sum(firm.measured for firm in self.firms):
            found.append(f"Not measured: {counted(assumed, 'run')} with no reported finish or no promise on record.")
        return found

    def _on_money(self, words: Wording) -> list[str]:
        found = []
        if self.sales:
            profit = words.money(math.fsum(sale.profit for sale in self.sales))
            found.append(f"Profit on {counted(len(self.sales), 'delivered order')} with a Price: {profit}.")
        if losses := [sale.order for sale in self.sales if sale.profit < -SAME_AMOUNT]:
            found.append(f"Lost money: {listed(losses, most=8)}.")
        if disputed := dict.fromkeys(statement.who for statement in self.statements if statement.disputed):
            found.append(f"Invoiced otherwise than agreed: {listed(disputed, most=8)}.")
        return found

    def profit_tables(self) -> dict[str, Listing]:
        """Return the tables of profit by their titles. Without a Price there are none."""
        kinds = ("customer", "product", "order") if self.sales else ()
        return {f"Profit by {by}": profit_table(self.sales, by) for by in kinds}

    def firms_table(self) -> Listing:
        """Return a row for each firm."""
        return Listing.of(
            self.firms,
            ("SME", "text", lambda firm: firm.sme),
            ("Runs", "whole", lambda firm: len(firm.runs)),
            ("Spend", "money", lambda firm: firm.spend),
            ("On time", "load", lambda firm: firm.on_time),
            ("Overran by", "load", lambda firm: firm.overrun),
            ("Overrun set", "load", lambda firm: firm.overrun_set),
            ("Overrun to set", "load", lambda firm: firm.suggested_overrun),
            ("Remark", "text", lambda firm: firm.remark),
        )

    def months_table(self) -> Listing:
        """Return a row for each firm and month."""
        return Listing.of(
            (month for firm in self.firms for month in months_of(firm)),
            ("SME", "text", lambda month: month.sme),
            ("Month", "text", lambda month: month.month),
            ("Spend", "money", lambda month: month.spend),
            ("Runs", "whole", lambda month: len(month.runs)),
            ("Measured", "whole", lambda month: month.measured),
            ("On time", "load", lambda month: month.on_time),
            ("Overran by", "load", lambda month: month.overrun),
        )


def months_of(firm: FirmRuns) -> list[FirmRuns]:
    """Return a firm's runs by the month of their finish."""
    found = defaultdict(list)
    for run in sorted(firm.runs, key=lambda run: run.finished or datetime.max):
        found[f"{run.finished:%b %Y}" if run.finished else NO_DATE].append(run)
    return [FirmRuns(firm.sme, runs, month) for month, runs in found.items()]
