"""Amounts, times and shares as a planner writes them."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from .model.calendar import WorkCalendar, is_date_alone

WIDEST_GAP = 1.0
"""A wider gap tells a planner nothing."""


@dataclass(frozen=True)
class Wording:
    """A workbook's currency and calendar, and whether any order has a Priority."""

    currency: str = ""
    calendar: WorkCalendar | None = None
    has_priorities: bool = False

    def money(self, amount: float, *, short: bool = False, places: int = 2) -> str:
        """Return an amount in the workbook's currency. `short` leaves out cents that are zero."""
        digits = f"{abs(amount):,.{places}f}"
        if short:
            digits = digits.removesuffix(".00")
        sign = "-" if amount < -0.005 else ""
        if self.currency[-1:].isalpha():
            return f"{sign}{digits} {self.currency}"
        return f"{sign}{self.currency}{digits}"

    def when(self, days: float, *, ending: bool = False, short: bool = False) -> str:
        if self.calendar:
            return moment_text(self.calendar.to_moment(days, ending=ending))
        if short:
            return f"day {number(days)}"
        return f"day {days:,.2f}"

    def day(self, days: float, *, ending: bool = True) -> str:
        """Return a time as a customer is told: the date, or the whole day by which it is done."""
        if self.calendar:
            return date_text(self.calendar.to_moment(days, ending=ending))
        return f"day {math.ceil(days - 1e-6) if ending else math.floor(days + 1e-6):,}"

    def limit(self, days: float) -> str:
        """Return a Due or Deadline as it was typed: a date alone has no clock time."""
        return self.day(days) if is_date_alone(days) else self.when(days, ending=True, short=True)

    def brief(self, days: float, *, ending: bool = False) -> str:
        """Return a time without the year."""
        if not self.calendar:
            return self.when(days, short=True)
        moment = self.calendar.to_moment(days, ending=ending)
        return f"{moment:%a} {moment.day} {moment:%b, %H:%M}"

    def span(self, count: float) -> str:
        """Return a length of time, as it stands in a sentence."""
        if self.calendar and count < 0.995:
            hours = count * self.calendar.day_hours
            return f"{number(hours, 1)} h" if hours >= 0.99 else f"{max(1, round(60 * hours))} min"
        text = number(count, 1 if count >= 1 else 2)
        if text == "0":
            return "under 0.01 day"
        return f"{text} day{'' if text == '1' else 's'}"

    def between(self, start: float, end: float) -> float:
        """Return the network's working days between two times."""
        return self.calendar.network.between(start, end) if self.calendar else end - start

    def late(self, count: float) -> str:
        """Return how late an order is. That is 0 working days where it is due on Friday and comes on Saturday."""
        return f"{self.span(count)} late" if count else "late by under a working day"

    def lateness(self, count: float) -> str:
        """Return a plan's lateness, or a change in it. With Priorities, that is no real length of time."""
        if not count:
            return "none"
        return f"{number(count)} Priority-weighted days" if self.has_priorities else self.span(count)

    def amount(self, quantity: float, unit: str) -> str:
        """Return a quantity of a material, with its unit if it has one."""
        return f"{number(quantity, 3)} {unit}".strip()

    def unit_price(self, price: float) -> str:
        """Return a price for a piece with as many places as it has, so that it can be multiplied out."""
        return self.money(price, places=next(n for n in range(2, 9) if abs(round(price, n) - price) < 1e-9 or n == 8))

    def days(self, count: float) -> str:
        return f"{count:,.2f} {'working ' if self.calendar else ''}days"


def date_text(moment: datetime) -> str:
    """Return a date as text, such as Mon 1 Mar 2027."""
    return f"{moment:%a} {moment.day} {moment:%b %Y}"


@lru_cache(maxsize=2**14)
def moment_text(moment: datetime) -> str:
    """Return a date and its clock time as text."""
    return f"{date_text(moment)}, {moment:%H:%M}"


def number(value: float, places: int = 2) -> str:
    """Return a number as text, without zeros at the end."""
    return f"{value:,.{places}f}".rstrip("0").rstrip(".")


def percent(share: float, places: int = 1) -> str:
    """Return a percentage with exactly so many places."""
    return f"{100 * share:.{places}f}%"


def short_percent(share: float) -> str:
    """Return a percentage without zeros at the end."""
    return f"{number(100 * share)}%"


def pieces_text(quantity: float, part: str, product: str) -> str:
    """Return what is handled, such as "40 x Leg, for Stool"."""
    return f"{number(quantity)} × {part}" + f", for {product}" * (part != product)


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 order" and "2 orders"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def chance_text(share: float) -> str:
    """Return a chance in whole percent, and never rounded to certainty."""
    if 0 < share < 0.005:
        return "under 1%"
    return percent(share if share in (0, 1) else min(0.99, max(0.01, share)), 0)


def capitalised(text: str) -> str:
    """Return the text with a capital first letter, and the other letters as they are."""
    return text[:1].upper() + text[1:]
