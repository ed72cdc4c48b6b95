"""Every setting, declared once. The defaults are those of model.settings.Settings."""

from datetime import datetime

from ..model.calendar import Week
from ..model.settings import Settings
from .fields import Field

DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

# fmt: off
_DECLARED = (
    Field("Today", "today", "The day or date from which to plan. Nothing new starts before it. Blank: it follows the "
          "clock.",
          unit="days", least=-20_000, most=20_000),
    Field("Scoring", "choice", "How cost, time and quality are traded. payoff: each is scaled between its best "
          "and worst. limits: the same, with budgets and deadlines as the worst. money: all is priced; best for "
          "many orders.", choices=("payoff", "limits", "money")),
    Field("Cost weight", "number", "How much cost matters, under payoff and limits. The three weights are scaled "
          "to sum to 1."),
    Field("Time weight", "number", "How much time matters, under payoff and limits."),
    Field("Quality weight", "number", "How much quality matters, under payoff and limits."),
    Field("Cost of a day", "number", "Under money: what a day sooner is worth, per order.", unit="money"),
    Field("Cost of a quality point", "number", "Under money: what one percentage point of quality is worth, per "
          "order.", unit="money"),
    Field("Time objective", "choice", "average: the mean time from release to delivery. latest: the last delivery.",
          choices=("average", "latest")),
    Field("Quality measure", "choice", "steps: the mean pass rate of an order's steps. groups: each group counts "
          "as one member of the group it is in.", choices=("steps", "groups")),
    Field("Deadline applies to", "choice", "Where a product ends in a choice: the expected delivery, or the worst "
          "case.", choices=("expected", "worst case")),
    Field("Transport", "choice", "hybrid: direct or through hubs, whichever is better. direct or hubs: only that. "
          "carriers: only by the Carriers sheet. none: shipping is free and instant.",
          choices=("hybrid", "direct", "hubs", "carriers", "none")),
    Field("Cost per kg km", "number", "What it costs to ship one kg one km.", unit="money", most=1e6),
    Field("Km per day", "number", "How far a shipment travels in a working day.", unit="km", least=1, most=1e9),
    Field("Hub cost factor", "number", "From 0 to 1. Multiplies the cost of the leg between two hubs.", most=1),
    Field("Road factor", "number", "Road km per straight-line km, for distances worked out from coordinates.",
          above_least=True, most=100),
    Field("Respect busy times", "yes/no", "no: plan as if the Busy sheet were empty."),
    Field("Parallel steps share a service", "yes/no", "yes: they may take turns on one service. no: each branch "
          "needs its own."),
    Field("Plan start", "date", "The date of day 0. With it you can type times as dates, and results show dates."),
    Field("Working days", "weekdays", "Such as Mon-Fri, or Mon, Wed, Fri. Needs a Plan start."),
    Field("Working hours", "hours", "Such as 08:00-16:00, or 8-12, 13-17, or Mon-Thu 8-16, Fri 8-12. The usual "
          "hours make one working day."),
    Field("Public holidays", "text", "A country and its region, such as DE-BY or England. A country alone has the "
          "days that most of its regions keep. Blank: none."),
    Field("Country", "text", "Where to look first for a town's name, such as Italy."),
    Field("Our name", "text", "Your firm, for the letterhead of quotations and other papers."),
    Field("Our address", "text", "Its address and phone, for the letterhead."),
    Field("Book by", "choice", "day: Agree books each run for a date, so a shift within the day is no change. minute: "
          "for a clock time.", choices=("minute", "day")),
    Field("Currency", "text", "Shown beside amounts. All amounts must be in it."),
    Field("Hand-outs", "choice", "Also write a page for each SME, customer or carrier, or for all.",
          choices=("none", "smes", "customers", "carriers", "all")),
    Field("Report templates", "text", "A folder with your own logo or wording for the reports. Blank: the "
          "built-in look."),
    Field("Solver", "text", "auto suits every book. highs, or another installed PuLP solver, runs the PuLP model "
          "alone."),
    Field("Time limit", "number", "Seconds after which the best plan so far is the result.", unit="seconds",
          above_least=True, most=7 * 86400),
    Field("Good enough", "gap", "Stop once no plan can be better by more than this, such as 1%. Blank: go on.",
          most=1),
    Field("Stop when idle", "number", "Stop after so many seconds without a noticeably better plan. Blank: go on.",
          unit="seconds", above_least=True, most=7 * 86400),
    Field("Minimum freight", "number", "The least that a shipment between two places costs.", unit="money"),
    Field("Handling days", "duration", "Added to every shipment between two places, for packing and collection.",
          unit="days", most=20_000),
    Field("Cost of a late day", "number", "What a day past Due costs, times Priority. Blank: the least lateness comes "
          "before all else.", unit="money"),
    Field("Cost of a change", "price or first", "What it costs to retime an agreed run; moving it to another service "
          "counts three times. first: the fewest changes come before cost, time and quality. Blank: a tenth of Cost of "
          "a late day, or without that, first.", unit="money"),
    Field("Overrun", "ratio", "The most that a run may take longer than quoted, such as 50%. It gives each order a "
          "chance of being on time.", most=100),
    Field("Confidence", "share", "How sure a date must be to count as safe to promise.", above_least=True),
    Field("Buffers", "yes/no", "yes: each run is followed by time for as much Overrun as Confidence calls for, so "
          "that small delays move nothing."),
    Field("Ring ahead", "duration", "A change to work that starts later than so many working days from Today needs no "
          "call yet. Blank: every change does.", unit="days", most=20_000),
    Field("Across town", "number", "Km between two parties in one place. Blank: they are next door, and nothing is "
          "shipped.", unit="km", most=1000),
    Field("Margin", "ratio", "Added to the cost in a quotation's prices, such as 25%. Blank: no quotation is written.",
          most=100),
    Field("Quote holds", "duration", "For how many working days a quotation can be accepted. Blank: for today.",
          unit="days", most=1000),
    Field("Time zone", "text", "Such as Europe/Rome, for the firms' calendar files. Blank: this computer's."),
    Field("Format", "whole", "The version of this workbook's layout. Leave it as it is.", least=1),
)
FIRST_SETTINGS = (
    "Plan start", "Today", "Working days", "Working hours", "Currency", "Country", "Public holidays", "Our name",
    "Our address", "Scoring", "Cost of a day", "Cost of a late day", "Transport", "Cost per kg km", "Km per day",
    "Margin", "Hand-outs",
)
"""What everyone should look at, in this order. A new workbook folds the others away."""
# fmt: on
SETTINGS = tuple(sorted(_DECLARED, key=lambda field: (*FIRST_SETTINGS, field.name).index(field.name)))


def setting_value(field: Field, settings: Settings) -> object:
    """Return a setting's value as a planner would type it."""
    value = getattr(settings, field.attribute)
    if field.kind == "yes/no":
        return "yes" if value else "no"
    if field.kind == "weekdays":
        return _days_text(sorted(value))
    if field.kind == "hours":
        return _hours_text(value)
    return None if value == "" else value


def setting_text(field: Field, settings: Settings) -> str:
    """Return a setting's value as text, as a planner would type it."""
    value = setting_value(field, settings)
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, float) and field.kind in ("share", "ratio", "gap"):
        return f"{100 * value:g}%"
    if isinstance(value, float):
        return f"{value:g}"
    if value is None:
        return "none"
    return str(value)


def _days_text(days: list[int]) -> str:
    names = [DAY_NAMES[day] for day in days]
    if names[2:] and days[-1] - days[0] < len(days):
        return f"{names[0]}-{names[-1]}"
    return ", ".join(names)


def _hours_text(week: Week) -> str:
    texts = []
    for shifts in filter(None, dict.fromkeys(week)):
        clocks = (
            ["{:02}:{:02}".format(*divmod(round(60 * (hour - 24 if hour > 24 else hour)), 60)) for hour in shift]
            for shift in shifts
        )
        days = [day for day, day_shifts in enumerate(week) if day_shifts == shifts]
        texts.append(f"{_days_text(days) if len(days) < len(week) else ''} {', '.join(map('-'.join, clocks))}".strip())
    return "; ".join(texts)
