"""Amounts, times and shares as a planner writes them."""

from dataclasses import dataclass
from datetime import datetime

from ..model.calendar import WorkCalendar
from ..solver.clock import Progress
from ..workbook.read.problem import Reading

WIDEST_GAP = 1.0
"""A wider gap tells a planner nothing."""


@dataclass(frozen=True)
class Wording:
    currency: str = ""
    calendar: WorkCalendar | None = None

    @classmethod
    def of(cls, reading: Reading) -> "Wording":
        return cls(reading.settings.currency, reading.problem.calendar if reading.problem else None)

    def money(self, amount: float, *, short: bool = False) -> str:
        """`short` leaves out cents that are zero."""
        digits = f"{abs(amount):,.2f}"
        digits, sign = digits.removesuffix(".00") if short else digits, "-" if amount < -0.005 else ""
        return f"{sign}{digits} {self.currency}" if self.currency[-1:].isalpha() else f"{sign}{self.currency}{digits}"

    def when(self, days: float, *, ending: bool = False, short: bool = False) -> str:
        if self.calendar:
            return moment_text(self.calendar.to_moment(days, ending=ending))
        return f"day {number(days)}" if short else f"day {days:,.2f}"

    def days(self, count: float) -> str:
        return f"{count:,.2f} {'working ' if self.calendar else ''}days"


def progress_text(progress: Progress, seconds: float) -> tuple[str, str]:
    """What is going on, and the best plan so far."""
    doing, best = f"{progress.stage} ({seconds:.0f} s)", progress.best
    if best is None:
        return doing, ""
    gap = "" if progress.gap is None or progress.gap > WIDEST_GAP else f", gap {percent(progress.gap, 2)}"
    return doing, f"Best so far: cost {best.cost:,.2f}, {best.time:,.2f} days, quality {percent(best.quality)}{gap}"


def moment_text(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b %Y, %H:%M}"


def number(value: float, places: int = 2) -> str:
    return f"{value:,.{places}f}".rstrip("0").rstrip(".")


def percent(share: float, places: int = 1) -> str:
    return f"{100 * share:.{places}f}%"


def short_percent(share: float) -> str:
    return f"{number(100 * share)}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
