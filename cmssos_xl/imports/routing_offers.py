"""Gives the steps of a routing their rows of Offers and Services. A row is written only where the others say less."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..text import key
from ..workbook.cells.numbers import read_number
from .lines import Line
from .merging import Merger, SheetRow
from .offers import terms_of
from .recognise import Layout
from .steps import RoutingStep, stated_terms
from .structure import has_started
from .tables import PRICE_TERMS

OfferCells = dict[str, Any]
Breaks = dict[float | None, OfferCells]
"""A service's terms, by the quantity from which they hold, the lowest first."""


@dataclass
class Sources:
    """The rows that Offers had for a step, by the key of their service."""

    step: RoutingStep
    operation: str
    general: dict[str, list[SheetRow]]
    own: dict[str, list[SheetRow]]
    """Those for this product alone, which hide their service's general ones."""
    is_repeated: bool
    """A repeated operation has a name of its own, so it needs a copy of the general rows."""

    @property
    def rows(self) -> dict[str, list[SheetRow]]:
        """The rows in force. A service that Import named after the operation counts only if there is no other."""
        rows = self.general | self.own
        return {service: found for service, found in rows.items() if service != key(self.step.operation)} or rows


class RoutingOffers:
    """Merges the offers of one file's routings. It goes by the rows that Offers had before that file."""

    def __init__(self, merger: Merger, layout: Layout, said: dict[str, list[str]]) -> None:
        self._merger = merger
        self._layout = layout
        self._said = said
        self._rows: dict[tuple[str, str], dict[str, list[SheetRow]]] = defaultdict(lambda: defaultdict(list))
        self._by_product = merger["Offers"].grouped("Product")
        for product, rows in self._by_product.items():
            for row in rows:
                self._rows[product, key(row.text("Operation"))][key(row.text("Service"))].append(row)

    def replace(self, product: str, steps: list[RoutingStep], first: Line) -> None:
        """Merge the steps' offers, and remove those that an earlier routing brought and this one lacks."""
        brought = {offer for step in steps for offer in self._merge_step(product, step)}
        offered = {key(operation) for operation, _ in brought}
        gone = _keys(self._merger.memory.offers.get(product, ())) - _keys(brought)
        for row in self._by_product[product]:
            operation, service = row.text("Operation"), row.text("Service")
            if (key(operation), key(service)) not in gone:
                continue
            is_a_step = self._merger["Structure"].find(Product=product, Step=operation)
            if is_a_step and key(operation) not in offered and has_started(self._merger, operation):
                brought.add((operation, service))
                continue
            self._merger["Offers"].remove(row)
            self._merger.count(first, "changed")
            if is_a_step:
                self._said["dropped"].append(f"{service} for {operation} of {row.text('Product')}")
        self._merger.memory.offers[product] = sorted(map(list, brought))

    def _merge_step(self, product: str, step: RoutingStep) -> list[tuple[str, str]]:
        """Return the operation and service of each offer that has rows for this product."""
        row = self._merger["Structure"].find(Product=product, Step=step.name)
        operation = (row.text("Operation") if row else "") or step.name
        general = self._rows.get(("", key(operation)), {})
        own = self._rows.get((product, key(operation)), {})
        sources = Sources(step, operation, general or self._rows.get(("", key(step.operation)), {}), own, not general)
        lines = [(service, line) for line in step.lines for service in self._services_of(line, sources)]
        if sources.is_repeated:
            named = {key(service) for service, _ in lines}
            others = (rows[0].text("Service") for service, rows in sources.general.items() if service not in named)
            lines += [(service, step.lines[0].giving({})) for service in others]
        return [(operation, service) for service, line in lines if self._merge_offer(line, service, sources)]

    def _services_of(self, line: Line, sources: Sources) -> list[str]:
        """A line that names no service is about all that the step has, or all of its firm's."""
        merger = self._merger
        firm = line.text("SME")
        service = line.text("Service")
        defaults = {}
        if not service:
            known = [rows[0].text("Service") for rows in sources.rows.values()]
            if known := [name for name in known if not firm or key(firm) == self._firm_of(name)]:
                return known
            service = f"{line.text('Operation')} at {firm}" if firm else line.text("Operation")
            defaults = {"Machines": "any"}
            self._said["no machine"].append(line.text("Operation"))
        merger.merge("Services", line.giving({"Service": service} | ({"SME": firm} if firm else {}), **defaults))
        if firm and merger.inputs.tables["SMEs"].rows:
            merger.merge("SMEs", line.giving({"SME": firm}))
        return [service]

    def _firm_of(self, service: str) -> str:
        row = self._merger["Services"].find(Service=service)
        return key((row and row.text("SME")) or service)

    def _merge_offer(self, line: Line, service: str, sources: Sources) -> bool:
        """Give a service rows for this product, unless its general rows and the step say it all. Say if it has any."""
        merger, step = self._merger, sources.step
        terms = stated_terms(line, merger.context)
        start = line.values.get("From quantity") or None
        own = sources.own.get(key(service))
        known = self._breaks(own or sources.general.get(key(service), []))
        if known and not (own or start or sources.is_repeated) and self._say_it_all(known, step, terms):
            return False
        if not known:
            self._require_a_time(line, terms)
            known = {start: {} if terms.keys() & PRICE_TERMS else self._missing_price(line, service, sources)}
        lowest = next(iter(known))
        of_other_lines = {other.values.get("From quantity") for other in step.lines if other is not line}
        above = [] if start else [quantity for quantity in known if quantity not in (lowest, *of_other_lines)]
        # The line's price is for its own quantity, and the firm's breaks above that stay in force.
        but_prices = {column: value for column, value in terms.items() if column not in PRICE_TERMS}
        for quantity, stated in ({start or lowest: terms} | dict.fromkeys(above, but_prices)).items():
            name = {"Operation": sources.operation, "Service": service, "Product": step.product}
            defaults = known.get(quantity, known[lowest])
            if "Rate" not in defaults | stated:
                defaults = {"Cost": 0.0} | defaults
            values = name | stated | ({"From quantity": quantity} if quantity else {})
            merger.merge("Offers", line.giving(values, **defaults))
        return True

    def _breaks(self, rows: list[SheetRow]) -> Breaks:
        offers = self._merger["Offers"]
        breaks = {offers.value(row, "From quantity") or None: terms_of(self._merger, row) for row in rows}
        return dict(sorted(breaks.items(), key=lambda item: item[0] if isinstance(item[0], float) else 0.0))

    def _say_it_all(self, known: Breaks, step: RoutingStep, terms: OfferCells) -> bool:
        times = step.times(self._merger.context)
        return all((times | row).items() >= terms.items() and "Speed" not in row for row in known.values())

    def _require_a_time(self, line: Line, terms: OfferCells) -> None:
        """Note a line without a time. That is an error only if it names a Service, and leaves its own time blank."""
        if terms.keys() & {"Days", "Lead days"}:
            return
        is_blank = "Days" in line.cells and line.at("Days").value is None
        if is_blank and line.text("Service") and "Setup days" not in terms:
            self._merger.findings.error(line.at("Days"), "This row has no time. Type how long a piece takes, or 0.")
        self._said["untimed"].append(line.text("Operation"))

    def _missing_price(self, line: Line, service: str, sources: Sources) -> OfferCells:
        """Return a new service's prices, where its line has none. It is free only if no other service has a price."""
        step = sources.step
        named = {key(other.text("Service")) for other in step.lines}
        earlier = _keys(self._merger.memory.offers.get(key(step.product), ()))
        prices = {name: _prices(next(iter(self._breaks(rows).values()))) for name, rows in sources.rows.items()}
        for name in (name for name in prices if name not in named and (key(sources.operation), name) in earlier):
            if any(prices[name].values()):
                self._said["repriced"].append(f"{step.operation} of {step.product}")
                return prices[name]
        if not any(any(price.values()) for price in (*prices.values(), *(_prices(o.values) for o in step.lines))):
            self._said["unpriced"].append(step.operation)
            return {}
        subject = f"price of {step.operation} on {service}"
        text = (
            f"What does {step.operation} on {service} cost a piece? Others have a price, so at 0 it would always win."
        )
        if price := read_number(self._layout.said(subject), "money"):
            return {"Cost": next(iter(price.by_mark.values()))}
        self._layout.ask(line.at("Cost"), subject, text, "2.50")
        return {}


def _prices(terms: OfferCells) -> OfferCells:
    return {column: terms[column] for column in PRICE_TERMS if column in terms}


def _keys(offers: Iterable[Sequence[str]]) -> set[tuple[str, ...]]:
    return {tuple(map(key, offer)) for offer in offers}
