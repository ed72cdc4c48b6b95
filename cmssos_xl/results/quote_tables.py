"""A quote's options as a customer would weigh them."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ..findings import listed
from ..model.calendar import is_after
from ..model.problem import Problem
from ..wording import Wording, counted
from .advice import advice
from .json_form import Json, conflicts_json, step_json
from .listing import Listing
from .reading import Reading
from .studies import Quote, QuoteOption
from .verdict import verdict

MOST_LEADING = 3
NO_MARGIN = "It has no quotation to send yet. Set Margin in Settings, if only to 0%, and quote again."
SAME_PRICE = 0.002
"""Of two options whose costs differ by less than this share, nobody would take the later."""


def price_of(problem: Problem, option: QuoteOption) -> float:
    """Return the cost with the Margin."""
    return option.plan.cost * (1 + (problem.settings.margin or 0.0))


def offered(problem: Problem, options: Sequence[QuoteOption], words: Wording) -> list[QuoteOption]:
    """Return the options with their unit prices, and numbered so that the leading ones come first."""
    first = [option.number for option in leading(options, words)]
    numbers = [*first, *(option.number for option in options if option.number not in first)]
    return [
        option._replace(number=numbers.index(option.number) + 1, unit_price=_unit_price(problem, option))
        for option in options
    ]


def _unit_price(problem: Problem, option: QuoteOption) -> float | None:
    """Return the unit price, with the fewest decimals for which it times the quantity is the price to the cent."""
    if problem.settings.margin is None:
        return None
    price, quantity = round(price_of(problem, option), 2), option.plan.order.quantity
    candidates = (round(price / quantity, places) for places in range(2, 10))
    return next((each for each in candidates if abs(each * quantity - price) < 0.004), price / quantity)


def leading(options: Sequence[QuoteOption], words: Wording) -> list[QuoteOption]:
    """Return a few that a customer can tell apart: each is safe on an earlier day than all that are cheaper."""
    sooner = list[QuoteOption]()
    first_cost = 0.0
    for option in options:
        safe = option.promise.safe_delivery
        last = sooner[-1].promise.safe_delivery if sooner else math.inf
        if sooner and safe < last and option.plan.cost <= first_cost * (1 + SAME_PRICE):
            sooner[-1] = option
        elif not sooner or (safe < last and words.day(safe) != words.day(last)):
            sooner.append(option)
            first_cost = option.plan.cost
    while len(sooner) > MOST_LEADING:
        safe_days = [option.promise.safe_delivery for option in sooner]
        del sooner[min(range(1, len(sooner) - 1), key=lambda i: safe_days[i - 1] - safe_days[i + 1])]
    return sooner


def options_table(problem: Problem, options: Sequence[QuoteOption], words: Wording) -> Listing:
    """Return a table of a quote's options, each set against the one above it."""
    rates: dict[int, float | None] = {}
    for slower, faster in pairwise(options):
        days = slower.plan.delivery_day - faster.plan.delivery_day
        if days >= 0.01:
            rates[faster.number] = (price_of(problem, faster) - price_of(problem, slower)) / days
        else:
            rates[faster.number] = None
    table = Listing.of(
        options,
        ("Option", "whole", lambda option: option.number),
        ("Cost", "money", lambda option: option.plan.cost),
        ("Price", "money", lambda option: price_of(problem, option) if problem.settings.margin else None),
        ("Planned delivery", "text", lambda option: words.when(option.plan.delivery, ending=True)),
        ("Safe to promise", "text", lambda option: words.day(option.promise.safe_delivery)),
        ("Each day sooner costs", "money", lambda option: rates.get(option.number)),
        ("Quality", "share", lambda option: option.plan.quality if problem.has_pass_rates else None),
    )
    return table.without_empty_columns()


def every_option(problem: Problem, quotes: Sequence[Quote]) -> Listing:
    """Return a table of all quotes' options, in numbers, for Python."""
    return Listing.of(
        (option for quote in quotes for option in quote.options),
        ("Order", "text", lambda option: option.plan.name),
        ("Option", "whole", lambda option: option.number),
        ("Cost", "money", lambda option: option.plan.cost),
        ("Price", "money", lambda option: price_of(problem, option)),
        ("Delivery day", "days", lambda option: option.plan.delivery_day),
        ("Safe day", "days", lambda option: problem.network.worked_by(option.promise.safe_delivery)),
        ("Quality", "share", lambda option: option.plan.quality),
    )


def quote_sentences(quote: Quote, reading: Reading) -> list[str]:
    """Say how many options there are, or why there is none."""
    problem = reading.problem
    assert problem
    if quote.without:
        around = " around the firm orders" if problem.orders else ""
        return [f"{quote.enquiry.name}: there is no option{around}.", *_why_none(quote, reading)]
    caveat = "" if quote.complete else " Better ones are not ruled out."
    return [
        f"{quote.enquiry.name}: {counted(len(quote.options), 'option')}.{caveat}",
        *_on_its_dates(problem, quote, reading.words),
        *([NO_MARGIN] if reading.settings.margin is None else []),
    ]


def _why_none(quote: Quote, reading: Reading) -> list[str]:
    assert quote.without and reading.problem
    words = reading.words
    if quote.beyond_limits:
        cost, day = words.money(quote.beyond_limits[0].cost), words.day(quote.beyond_limits[-1].held_delivery)
        reasons = [f"None was found that keeps its limits. Without them, it can be made for {cost}, or by {day}."]
    else:
        reasons = advice(quote.without, reading) or [verdict(quote.without, reading).detail]
    return [*reasons, *_on_its_start(reading.problem, quote, words) * (quote.enquiry.deadline is not None)]


def _on_its_start(problem: Problem, quote: Quote, words: Wording) -> list[str]:
    if problem.quotes_hold_until <= max(problem.today, quote.enquiry.release):
        return []
    start = words.day(problem.quotes_hold_until, ending=False)
    return [f"No option starts before {start}, since the customer may take until then: see Quote holds in Settings."]


def _on_its_dates(problem: Problem, quote: Quote, words: Wording) -> list[str]:
    due = quote.enquiry.due
    deadline = quote.enquiry.deadline
    sentences = []
    if due is not None and quote.options and all(is_after(option.plan.delivery, due) for option in quote.options):
        sentences += [f"No option meets its Due, {words.day(due)}.", *_on_its_start(problem, quote, words)]
        sentences.append(
            "To see whether a firm order could, and what that would push back, clear its Enquiry cell and solve."
        )
    unsafe = [o.number for o in quote.options if deadline is not None and is_after(o.promise.safe_delivery, deadline)]
    if unsafe and deadline is not None:
        which = "Each option" if len(unsafe) == len(quote.options) else f"Option {listed(map(str, unsafe))}"
        sentences.append(
            f"{which} is planned within its Deadline, {words.day(deadline)}, but is safe only for a later day."
        )
    return sentences


def quote_json(quote: Quote, reading: Reading) -> Json:
    """Return the JSON of one quote."""
    assert reading.problem
    options = [
        {
            "number": option.number,
            "cost": option.plan.cost,
            "price": price_of(reading.problem, option),
            "unit_price": option.unit_price,
            "delivery": option.plan.delivery_day,
            "safe_delivery": reading.problem.network.worked_by(option.promise.safe_delivery),
            "quality": option.plan.quality,
            "steps": [step_json(reading.problem, option.plan.order, run) for run in option.plan.runs],
        }
        for option in quote.options
    ]
    return {
        "order": quote.enquiry.name,
        "complete": quote.complete,
        "options": options,
        "conflicts": conflicts_json(quote.without, reading) if quote.without else [],
        "advice": _why_none(quote, reading) if quote.without else [],
    }
