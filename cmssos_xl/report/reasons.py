"""Why an order's plan is as it is: its deciding chain, its waits, and the offers passed over."""

from collections import defaultdict
from typing import NamedTuple

from ..model.breakdown import chains, last_arrivals
from ..model.obstacles import Obstacle, Obstacles
from ..model.plan import CheckedOrder, Run, Shipment
from ..model.problem import Problem
from ..results.plan_tables import route_text, run_names
from ..results.wording import Wording
from ..workbook.findings import listed

NOTICEABLE = 0.005
"""Days. A shorter wait would be shown as 0.00."""


class Hop(NamedTuple):
    kind: str
    text: str
    days: float


class Quote(NamedTuple):
    service: str
    sme: str
    location: str
    cost: float
    days: float
    pass_rate: float
    chosen: bool
    barred: bool


class Reasons:
    def __init__(self, problem: Problem, order: CheckedOrder, obstacles: Obstacles, words: Wording) -> None:
        self._problem, self._order, self._obstacles, self._words = problem, order, obstacles, words
        self._names, self._last = run_names(order), last_arrivals(order)

    @property
    def chains(self) -> list[tuple[float, list[Hop]]]:
        """Where the product ends in a choice, the shared beginning comes once, then each ending with its chance."""
        found = chains(self._order)
        shared = 0
        while found[1:] and all(chain[shared] is found[0][0][shared] for chain, _ in found):
            shared += 1
        parts = [(1.0, found[0][0][:shared]), *((share, chain[shared:]) for chain, share in found)]
        return [(share, [hop for shipment in part for hop in self._hops(shipment)]) for share, part in parts if part]

    @property
    def waits(self) -> list[str]:
        arrivals = defaultdict(list)
        for shipment in self._order.shipments:
            arrivals[shipment.receiver].append(shipment.arrive)
        found = []
        for run, name in self._names.items():
            last = self._last[run]
            if (early := last.arrive - min(arrivals[run])) > NOTICEABLE and last.sender:
                late_part = f"the part from {self._names[last.sender]}"
                found.append(f"{name} waits for {late_part}, which arrives {self._words.days(early)} after the first.")
            if run.start - last.arrive > NOTICEABLE:
                found.append(f"{name} waits {self._words.days(run.start - last.arrive)} {self._cause(run)}.")
        return found

    @property
    def quotes(self) -> list[tuple[str, list[Quote]]]:
        order, found = self._order.order, []
        for run in (run for run in self._order.runs if run.number == 1):
            rules, quotes = self._problem.rules_for(order, run.step), []
            for offer in self._problem.offers[order.product.steps[run.step].operation]:
                service = self._problem.services[offer.service]
                cost = offer.setup_cost + order.quantity * offer.cost
                days = offer.setup_days + order.quantity * offer.days
                barred = any((rule.service == offer.service) != (rule.kind == "use") for rule in rules)
                chosen = offer.service == run.service
                quotes.append(
                    Quote(service.name, service.sme, service.location, cost, days, service.pass_rate, chosen, barred)
                )
            found.append((run.step, sorted(quotes, key=lambda quote: (not quote.chosen, quote.cost))))
        return found

    def _hops(self, shipment: Shipment) -> list[Hop]:
        way = f"{shipment.origin} to {shipment.destination}, {route_text(shipment)}"
        hops = [Hop("hub" if shipment.via else "ship", way, shipment.arrive - shipment.depart)]
        if run := shipment.receiver:
            hops.append(Hop("wait", f"Wait {self._cause(run)}", run.start - shipment.arrive))
            hops.append(Hop("run", f"{self._names[run]} on {run.service}", run.end - run.start))
        return [hop for hop in hops if hop.days > NOTICEABLE or hop.kind == "run"]

    def _cause(self, run: Run) -> str:
        if run.pinned:
            return "for the start that Rules fixes"
        waited = self._obstacles.earliest_start(run, self._last[run].arrive)[1]
        return f"while {run.service} is {listed(dict.fromkeys(self._occupation(run, o) for o in waited), most=4)}"

    def _occupation(self, run: Run, obstacle: Obstacle) -> str:
        if obstacle.run is None:
            return f"busy until {self._words.when(obstacle.end, ending=True, short=True)}"
        return f"doing {obstacle.run.step}" if obstacle.run.order == run.order else f"working for {obstacle.run.order}"
