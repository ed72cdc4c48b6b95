"""A quotation to send. It is given no firm and no cost."""

from datetime import datetime, timedelta
from typing import NamedTuple

from ..model.calendar import is_after
from ..model.problem import Problem
from ..results.quote_tables import leading
from ..results.studies import Quote
from ..wording import Wording
from .render import Context


class QuotedOption(NamedTuple):
    """One offer. Its unit price times the quantity is its total."""

    number: int
    unit_price: str
    total: float
    day: float


def quotation_context(problem: Problem, quote: Quote, words: Wording, now: datetime) -> Context:
    """Return the context of the quotation's template."""
    order = quote.enquiry
    lines = [
        QuotedOption(option.number, words.unit_price(price), price * order.quantity, option.promise.safe_delivery)
        for option in leading(quote.options, words)
        if (price := option.unit_price) is not None
    ]
    if problem.calendar:
        dated, holds_until = map(problem.calendar.to_moment, (problem.today, problem.quotes_hold_until))
    else:
        dated, holds_until = now, now + timedelta(days=problem.settings.quote_holds)
    is_missed = order.deadline is not None and any(is_after(line.day, order.deadline) for line in lines)
    return {
        "order": order.name,
        "customer": order.customer,
        "address": order.address,
        "reference": f"{order.name}/{dated:%y%m%d}",
        "dated": dated,
        "holds_until": holds_until,
        "product": order.product.name,
        "quantity": order.quantity,
        "destination": order.destination,
        "lines": lines,
        "options": [(line.number, line.total, line.day) for line in lines],  # For a firm's own template.
        "missed_deadline": order.deadline if is_missed else None,
    }
