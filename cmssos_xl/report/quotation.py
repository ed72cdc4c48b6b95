"""A quotation to send. It is given no firm and no cost."""

from datetime import datetime, timedelta
from typing import NamedTuple

from ..model.calendar import is_after
from ..model.problem import Problem
from ..results.quote_tables import leading, price_of
from ..results.studies import Quote
from ..wording import Wording
from .render import Context

HOLDS_FOR = timedelta(days=14)
MOST_ROUNDING = 0.002
"""Where whole cents would move the total by more than this share, the unit price has four places."""


class Line(NamedTuple):
    """One offer. Its unit price times the quantity is its total."""

    number: int
    unit_price: str
    total: float
    day: float


def quotation_context(problem: Problem, quote: Quote, words: Wording, now: datetime) -> Context:
    """Return the context of the quotation's template."""
    order = quote.enquiry
    options = [(o.number, price_of(problem, o), o.promise.safe_delivery) for o in leading(quote.options, words)]
    if problem.calendar and problem.today:
        dated = max(now, problem.calendar.to_moment(problem.today))
    else:
        dated = now
    is_missed = order.deadline is not None and any(is_after(day, order.deadline) for *_, day in options)
    return {
        "order": order.name,
        "customer": order.customer,
        "reference": f"{order.name}/{dated:%y%m%d}",
        "dated": dated,
        "holds_until": dated + HOLDS_FOR,
        "product": order.product.name,
        "quantity": order.quantity,
        "destination": order.destination,
        "options": options,
        "lines": [_line(number, price, day, order.quantity, words) for number, price, day in options],
        "missed_deadline": order.deadline if is_missed else None,
    }


def _line(number: int, price: float, day: float, quantity: float, words: Wording) -> Line:
    places = 4
    if abs(round(price / quantity, 2) * quantity - price) <= MOST_ROUNDING * price:
        places = 2
    unit_price = round(price / quantity, places)
    return Line(number, words.money(unit_price, places=places), unit_price * quantity, day)
