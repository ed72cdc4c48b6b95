"""Keeps plans in the workbook, so that a number still means the same plan when it is adopted or accepted."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from ..agreement.record import shipment_name
from ..model.history import Booking, History, Journey, RunName
from ..model.plan import CheckedPlan, OrderPlan, Plan
from ..results.studies import Quote
from ..xlsx.grid import Source
from ..xlsx.page import Entry, Page, output_sheet
from .cells.hidden_sheets import in_pieces, texts_by_label

STORE, QUOTE_STORE = "Plan trade-off data", "Plan quote data"


class StoredOption(NamedTuple):
    """An option of a quote, as Accept books it."""

    cost: float
    safe_delivery: float
    history: History
    machines: dict[RunName, int]
    unit_price: float | None


def store_page(plans: Sequence[CheckedPlan]) -> Page:
    """Return the hidden sheet that stores a trade-off's plans."""
    page = Page.titled(STORE, "The plans of the trade-off", "Adopt reads this sheet. Leave it as it is.")
    for number, plan in enumerate(plans, 1):
        for order, order_choices in plan.choices.items():
            pairs = (
                list(values.items())
                for values in (
                    order_choices.starts,
                    order_choices.routes,
                    order_choices.machines,
                    order_choices.carriers,
                    order_choices.waits,
                )
            )
            _add(page, number, [order, order_choices.services, *pairs])
    page.hidden = True
    page.only_if_present = not plans
    return page


def quote_store_page(quotes: Sequence[Quote]) -> Page:
    """Return the hidden sheet that stores the options of all quotes."""
    page = Page.titled(QUOTE_STORE, "The options of the quotes", "Accept reads this sheet. Leave it as it is.")
    for number, order, promise, unit_price in (option for quote in quotes for option in quote.options):
        runs = [(run.name, run.service, run.start) for run in order.runs]
        journeys = [(shipment.name, shipment.trips[-1].journey) for shipment in order.shipments]
        machines = [(run.name, run.machine) for run in order.runs]
        _add(page, number, [order.name, order.cost, promise.safe_delivery, runs, journeys, machines, unit_price])
    page.hidden = True
    return page


def stored_options(source: Source) -> dict[str, dict[str, StoredOption]]:
    """Return the stored options by order and number.

    Raises ValueError or TypeError for text that Quote did not write.
    """
    found: dict[str, dict[str, StoredOption]] = {}
    for number, texts in stored_plans(source, QUOTE_STORE).items():
        for order, cost, safe, runs, journeys, *rest in map(json.loads, texts):
            machines, unit_price = rest or ((), None)
            bookings = {tuple(run): Booking(service, (float(start), float(start))) for run, service, start in runs}
            record = {shipment_name(name): (Journey(a, b, tuple(via), *more),) for name, (a, b, via, *more) in journeys}
            found.setdefault(order, {})[number] = StoredOption(
                float(cost),
                float(safe),
                History(bookings, record),
                {tuple(run): int(machine) for run, machine in machines},
                unit_price,
            )
    return found


def stored_plans(source: Source, sheet: str = STORE) -> dict[str, list[str]]:
    """Return the text of each plan's orders, by the plan's number."""
    name, present = output_sheet(source, sheet)
    return texts_by_label(source.grid(name)) if present else {}


def parse_plan(texts: list[str]) -> Plan:
    """Read a stored plan. Raises ValueError or TypeError for text that store_page did not write."""
    plan = {}
    for order, services, starts, routes, *more in map(json.loads, texts):
        machines, carriers, waits = [*more, (), (), ()][:3]
        plan[order] = OrderPlan(
            services=dict(services),
            starts={tuple(run): float(start) for run, start in starts},
            routes={shipment_name(name): tuple(via) for name, via in routes},
            machines={tuple(run): int(machine) for run, machine in machines},
            carriers={shipment_name(name): str(carrier) for name, carrier in carriers},
            waits={shipment_name(name): float(time) for name, time in waits},
        )
    return plan


def _add(page: Page, number: int, content: object) -> None:
    page.add(Entry(number), *in_pieces(content))
