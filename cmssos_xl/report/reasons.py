"""Why an order's plan is as it is: its deciding chain, its waits, and the offers passed over."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from ..agreement.waits import NOTICEABLE, Surroundings
from ..model.chains import chains, last_arrivals
from ..model.offers import Offer
from ..model.plan import CheckedOrder, Run, Shipment, run_names
from ..results.plan_tables import journey_text
from ..wording import number


class Hop(NamedTuple):
    """One part of a chain."""

    kind: str
    text: str
    days: float


class Candidate(NamedTuple):
    """One service's offer for a step."""

    service: str
    sme: str
    location: str
    cost: float
    days: float
    pass_rate: float
    chosen: bool
    barred: bool
    note: str


class Reasons:
    """What the report says of one order under "Why this plan"."""

    def __init__(self, around: Surroundings, order: CheckedOrder) -> None:
        self._around = around
        self._problem = around.problem
        self._order = order
        self._words = around.words
        self._names = run_names(order)
        self._last = last_arrivals(order)

    @cached_property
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
        words = self._words
        found = []
        for run, name in self._names.items():
            last = self._last[run]
            if run.started:
                continue
            days, what_for = self._around.wait_to_leave(last)
            if days > NOTICEABLE:
                found.append(f"The parts for {name} wait {words.days(days)} {what_for}.")
            if (early := words.between(min(arrivals[run]), last.arrive)) > NOTICEABLE and last.sender:
                late_part = f"the part from {self._names[last.sender]}"
                found.append(f"{name} waits for {late_part}, which arrives {words.days(early)} after the first.")
            if (days := words.between(last.arrive, run.start)) > NOTICEABLE:
                found.append(f"{name} waits {words.days(days)} {self._wait_of(run)}.")
            if (days := words.between(run.start, run.end) - run.days) > NOTICEABLE:
                found.append(f"{name} pauses for {words.days(days)} while {run.service} is closed.")
        return found

    @property
    def quotes(self) -> list[tuple[str, list[Candidate]]]:
        order = self._order.order
        found = []
        for run in {run.step: run for run in self._order.runs if not run.started}.values():
            rules = self._problem.rules_for(order, run.step)
            quotes = []
            for offer in self._problem.offers_for(order, run.step):
                service = self._problem.services[offer.service]
                barred = any(rule.bars(offer.service) for rule in rules)
                terms = self._problem.terms(order, run.name, offer.service)
                assert terms
                figures = terms.price, terms.days + terms.lead_days, service.pass_rate
                chosen = offer.service == run.service
                quotes.append(
                    Candidate(
                        service.name,
                        service.sme,
                        service.location,
                        *figures,
                        chosen,
                        barred,
                        self._terms(offer, run.quantity),
                    )
                )
            found.append((run.step, sorted(quotes, key=lambda quote: (not quote.chosen, quote.cost))))
        return found

    @property
    def decided_by_terms(self) -> list[str]:
        """Where a minimum charge or a price break is why the chosen service is cheaper than another."""
        problem = self._problem
        order = self._order.order
        money = self._words.money
        found = []
        for run in {run.step: run for run in self._order.runs if not run.started}.values():
            offers = {o.service: o for o in problem.offers_for(order, run.step)}
            quantity = order.pieces(run.step)
            rules = problem.rules_for(order, run.step)
            chosen = offers.pop(run.service)
            part = order.product.steps[run.step]
            price_breaks = (
                o for o in problem.offers[part.operation] if (o.service, o.product) == (run.service, chosen.product)
            )
            rows = [row for offer in price_breaks if (row := offer.for_step(part))]
            usual = min(rows, key=lambda row: row.from_quantity).price(quantity)
            for other in (
                o
                for o in offers.values()
                if o.price(quantity) > run.price and not any(r.bars(o.service) for r in rules)
            ):
                if other.list_price(quantity) < run.price:
                    charge = money(other.minimum_charge, short=True)
                    found.append(
                        f"{run.step}: {other.service} would be cheaper, but for its minimum charge of {charge}."
                    )
                elif other.price(quantity) < usual:
                    why = f"its price break from {number(chosen.from_quantity)} units"
                    found.append(f"{run.step}: {run.service} is cheaper than {other.service} only by {why}.")
        return found

    def _terms(self, offer: Offer, quantity: float) -> str:
        terms = {
            "minimum charge": offer.minimum_charge > offer.list_price(quantity),
            f"price from {number(offer.from_quantity)} units": offer.from_quantity > 0,
            f"{number(offer.batch or 0)} a load": offer.batch is not None,
            f"with {self._words.span(offer.lead_days)} of lead time": offer.lead_days > 0,
        }
        return ", ".join(term for term, holds in terms.items() if holds)

    def _wait_of(self, run: Run) -> str:
        return self._around.wait_of(self._order, run, self._last[run].arrive)

    def _hops(self, shipment: Shipment) -> list[Hop]:
        between = self._words.between
        waited, what_for = self._around.wait_to_leave(shipment)
        hops = [
            Hop("wait", f"Wait {what_for}", waited),
            Hop("hub" if shipment.via else "ship", journey_text(shipment), between(shipment.depart, shipment.arrive)),
        ]
        if run := shipment.receiver:
            if (days := between(shipment.arrive, run.start)) > NOTICEABLE:
                hops.append(Hop("wait", f"Wait {self._wait_of(run)}", days))
            hops.append(Hop("run", f"{self._names[run]} on {run.service}", between(run.start, run.end)))
            hops.append(Hop("lead", "Lead days", between(run.end, run.ready)))
            hops.append(Hop("buffer", "Buffer", between(run.ready, run.leaves)))
        return [hop for hop in hops if hop.days > NOTICEABLE or hop.kind == "run"]
