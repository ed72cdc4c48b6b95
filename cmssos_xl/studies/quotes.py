"""Answers enquiries around the firm orders, which stay where they are."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from ..agreement.agreed_plan import agreed_plan
from ..agreement.buying import takes_of, to_buy
from ..model.checker import sound_plan
from ..model.history import History, Hold, RunName
from ..model.hours import merged
from ..model.orders import Order
from ..model.outcome import Outcome
from ..model.plan import CheckedOrder, CheckedPlan, OrderPlan, Plan, Run
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..results.studies import Quote, QuoteOption
from ..running.watch import Progress, Watch
from ..solver import clock_for, explain_no_plan, make_plan, options_among, plan_as_booked, quote_options
from .replay import replay

FIRM_SHARE = 0.6
"""Of the time, for planning the firm orders where they are not all booked."""


class FirmPlan(NamedTuple):
    """Where the firm orders are."""

    orders: tuple[CheckedOrder, ...]
    choices: Plan = MappingProxyType({})
    failure: Outcome | None = None
    """Why they have no plan."""

    @property
    def unbooked(self) -> list[Run]:
        return [run for order in self.orders for run in order.runs if run.state in ("new", "retimed", "moved")]


def firm_plan(problem: Problem, watch: Watch) -> FirmPlan:
    """Return the firm orders as booked or reported, or if that fails, as a solve plans them with fewest changes."""
    if not problem.orders:
        return FirmPlan(())
    unlimited = problem.without_limits()
    as_booked = _as_on_record(unlimited) or plan_as_booked(unlimited)
    if as_booked and not FirmPlan(as_booked.orders).unbooked:
        return FirmPlan(as_booked.orders, as_booked.choices)
    still = replace(problem, changes_first=True, settings=replace(problem.settings, cost_of_a_change=None))
    outcome = make_plan(still, clock_for(problem, watch).share(FIRM_SHARE), watch.show)
    if outcome.shown.plan:
        return FirmPlan(outcome.shown.plan.orders, outcome.shown.plan.choices)
    return FirmPlan((), failure=outcome)


def _as_on_record(problem: Problem) -> CheckedPlan | None:
    agreed = agreed_plan(problem)
    plan = agreed and sound_plan(problem, agreed)
    return plan if plan and not plan.changes else None


def answer_enquiries(
    problem: Problem, firm: FirmPlan, enquiries: Sequence[Order], watch: Watch, answered: float
) -> list[Quote]:
    """Quote each enquiry on its own, as if its customer said yes at the time `answered`."""
    runs = [run for order in firm.orders for run in order.runs]
    holds = _holds(problem, runs)
    if answered > problem.today:
        problem = _buying_from(problem, runs, answered)
    quotes = []
    for done, enquiry in enumerate(enquiries):
        watch.show(Progress(f"Quoting {enquiry.name}"))
        waiting = replace(enquiry, release=max(enquiry.release, answered)) if answered > problem.today else enquiry
        alone = replace(problem, orders=(waiting,), holds=holds)
        clock = clock_for(problem, watch).share(1 / (len(enquiries) - done))
        if problem.shares and firm.orders:
            plans, complete = options_among(_with_enquiry(problem, waiting), firm.choices, clock), False
            ways = [(_charged(firm, plan), list(plan.orders)) for plan in plans]
        else:
            plans, complete = quote_options(alone, clock)
            ways = [(plan.orders[0], [*firm.orders, *plan.orders]) for plan in plans]
        options = [
            QuoteOption(number, own, replay(problem, together, [enquiry.name])[enquiry.name])
            for number, (own, together) in enumerate(ways, 1)
        ]
        quote = Quote(enquiry, options, complete)
        if not options:
            quote = quote._replace(
                without=explain_no_plan(alone, clock, watch.show) if complete else Outcome("no_plan")
            )
        if not options and problem.shares and firm.orders:
            plans = options_among(_with_enquiry(problem, waiting).without_limits(), firm.choices, clock)
            quote = quote._replace(beyond_limits=[_charged(firm, plan) for plan in plans])
        quotes.append(quote)
    return quotes


def _buying_from(problem: Problem, firm: Iterable[Run], answered: float) -> Problem:
    """Return the problem in which nothing can be bought for an enquiry before `answered`.

    What the firm orders are short of arrives as planned.
    """
    lines = to_buy(problem, takes_of(firm))
    supplies = {}
    for name, supply in problem.supplies.items():
        planned = ((line.needed, line.quantity) for line in lines if line.material.name == name)
        lead = problem.materials[name].lead_days
        soonest = math.inf if lead is None else float(problem.network.after(answered, lead))
        supplies[name] = replace(
            supply,
            deliveries=tuple(sorted((*supply.deliveries, *planned))),
            unlimited_from=max(supply.unlimited_from, soonest),
        )
    return replace(problem, supplies=supplies)


def _with_enquiry(problem: Problem, enquiry: Order) -> Problem:
    return replace(problem, orders=(*problem.without_limits().orders, enquiry))


def _charged(firm: FirmPlan, together: CheckedPlan) -> CheckedOrder:
    """Return the enquiry, with the changeovers that it adds to others in its cost."""
    *others, own = together.orders
    added = math.fsum(order.cost for order in others) - math.fsum(order.cost for order in firm.orders)
    return replace(own, cost=own.cost + max(0.0, added))


def as_quoted(
    problem: Problem, firm: FirmPlan, enquiry: Order, option: History, machines: Mapping[RunName, int]
) -> CheckedOrder | None:
    """Return the option, if it can still be made as it was quoted."""
    booked = replace(enquiry, history=option)
    if problem.shares and firm.orders:
        journeys = {name: legs[-1] for name, legs in option.journeys.items()}
        choices = OrderPlan(
            services={step: booking.service for (step, _), booking in option.bookings.items()},
            starts={run: booking.start[0] for run, booking in option.bookings.items() if booking.start},
            routes={name: journey.via for name, journey in journeys.items()},
            machines=machines,
            carriers={name: journey.carrier for name, journey in journeys.items() if journey.carrier},
            waits={name: journey.depart for name, journey in journeys.items()},
        )
        plan = sound_plan(_with_enquiry(problem, booked), {**firm.choices, enquiry.name: choices})
        own = plan and _charged(firm, plan)
    else:
        agreed = (run for order in firm.orders for run in order.runs if run.started or run.state == "kept")
        plan = plan_as_booked(replace(problem, orders=(booked,), holds=_holds(problem, agreed)))
        own = plan and plan.orders[0]
    return own if own and not own.changes and {run.name for run in own.runs} == set(option.bookings) else None


def _holds(problem: Problem, runs: Iterable[Run]) -> dict[str, tuple[Hold, ...]]:
    """Return the firm work as holds. Bookings name no machine, so it is packed onto the lowest-numbered ones."""
    periods: dict[str, dict[int, list]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        if run.free > problem.today and problem.services[run.service].machines < math.inf:
            periods[run.service][run.machine].append((run.start, run.free))
    cancelled = {paper.order for paper in problem.agreement.cancelled}
    for service, held in problem.holds.items():
        for hold in (
            hold for hold in held if hold.order in cancelled and problem.services[service].machines < math.inf
        ):
            periods[service][hold.machine].append((hold.start, hold.end))
    holds = {}
    for service, machines in periods.items():
        taken = [period for on_machine in machines.values() for period in merged(on_machine)]
        if problem.services[service].machines == 1:
            holds[service] = tuple(Hold(1, start, end, "firm orders") for start, end in taken)
            continue
        load = 0
        service_holds = []
        events = sorted(event for start, end in taken for event in ((start, 1), (end, -1)))
        for (time, change), (until, _) in pairwise(events):
            load += change
            if until - time > TOLERANCE / 10:
                service_holds += [Hold(machine, time, until, "firm orders") for machine in range(1, load + 1)]
        holds[service] = tuple(service_holds)
    return holds
