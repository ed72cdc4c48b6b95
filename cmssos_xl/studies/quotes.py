"""Answers enquiries around the firm orders, which stay where they are."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..model.history import History, Hold
from ..model.orders import Order
from ..model.outcome import Outcome
from ..model.plan import CheckedOrder, Run
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..results.loads import merged
from ..results.studies import Quote, QuoteOption
from ..running.watch import Progress, Watch
from ..solver import clock_for, explain_no_plan, make_plan, plan_as_booked, quote_options
from .replay import replay

FIRM_SHARE = 0.6
"""Of the time, for planning the firm orders where they are not all booked."""


class FirmPlan(NamedTuple):
    """Where the firm orders are."""

    orders: tuple[CheckedOrder, ...]
    failure: Outcome | None = None
    """Why they have no plan."""

    @property
    def unbooked(self) -> list[Run]:
        return [run for order in self.orders for run in order.runs if run.state in ("new", "retimed", "moved")]


def firm_plan(problem: Problem, watch: Watch) -> FirmPlan:
    """Return the firm orders as booked or reported, or if that fails, as a solve plans them with fewest changes."""
    if not problem.orders:
        return FirmPlan(())
    unlimited = tuple(replace(order, deadline=None, budget=None, min_quality=None) for order in problem.orders)
    as_booked = plan_as_booked(replace(problem, orders=unlimited))
    if as_booked and not FirmPlan(as_booked.orders).unbooked:
        return FirmPlan(as_booked.orders)
    still = replace(problem, changes_first=True, settings=replace(problem.settings, cost_of_a_change=None))
    outcome = make_plan(still, clock_for(problem, watch).share(FIRM_SHARE), watch.show)
    if outcome.shown.plan:
        return FirmPlan(outcome.shown.plan.orders)
    return FirmPlan((), outcome)


def answer_enquiries(problem: Problem, firm: FirmPlan, enquiries: Sequence[Order], watch: Watch) -> list[Quote]:
    """Quote each enquiry on its own."""
    holds = _holds(problem, (run for order in firm.orders for run in order.runs))
    quotes = []
    for done, enquiry in enumerate(enquiries):
        watch.show(Progress(f"Quoting {enquiry.name}"))
        alone = replace(problem, orders=(enquiry,), holds=holds)
        clock = clock_for(problem, watch).share(1 / (len(enquiries) - done))
        plans, complete = quote_options(alone, clock)
        options = []
        for number, plan in enumerate(plans, 1):
            together = _on_real_machines(problem, [*firm.orders, *plan.orders])
            options.append(QuoteOption(number, plan.orders[0], replay(problem, together, [enquiry.name])[enquiry.name]))
        if options:
            without = None
        elif complete:
            without = explain_no_plan(alone, clock, watch.show)
        else:
            without = Outcome("no_plan")
        quotes.append(Quote(enquiry, options, complete, without))
    return quotes


def as_quoted(problem: Problem, firm: FirmPlan, enquiry: Order, option: History) -> CheckedOrder | None:
    """Return the option's bookings, pushed back as far as the agreed ones need.

    None if it then breaks a rule or limit.
    """
    agreed = (run for order in firm.orders for run in order.runs if run.started or run.state == "kept")
    plan = plan_as_booked(replace(problem, orders=(replace(enquiry, history=option),), holds=_holds(problem, agreed)))
    if not plan:
        return None
    return plan.orders[0]


def _holds(problem: Problem, runs: Iterable[Run]) -> dict[str, tuple[Hold, ...]]:
    """Bookings name no machine, so the first machines hold the firm work, and a service is free while its last is."""
    periods: dict[str, dict[int, list]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        if run.end > problem.today and problem.services[run.service].machines < math.inf:
            periods[run.service][run.machine].append((run.start, run.end))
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


def _on_real_machines(problem: Problem, orders: list[CheckedOrder]) -> list[CheckedOrder]:
    """Put the last order's runs, and the firm ones on their services, each on the machine that is free first."""
    shared = {run.service for run in orders[-1].runs if 1 < problem.services[run.service].machines < math.inf}
    last: dict[str, dict[int, Run]] = defaultdict(dict)
    moved = {}
    for run in sorted((run for order in orders for run in order.runs if run.service in shared), key=lambda r: r.start):
        on = last[run.service]
        numbers = range(1, int(problem.services[run.service].machines) + 1)
        machine = min(numbers, key=lambda n: -math.inf if n not in on or on[n].excludes(run) else on[n].end)
        moved[run] = replace(run, machine=machine)
        if machine not in on or run.end > on[machine].end:
            on[machine] = run

    def new(run: Run | None) -> Run | None:
        if not run:
            return None
        return moved.get(run, run)

    return [
        replace(
            order,
            runs=tuple(moved.get(run, run) for run in order.runs),
            shipments=tuple(replace(s, sender=new(s.sender), receiver=new(s.receiver)) for s in order.shipments),
        )
        if not moved.keys().isdisjoint(order.runs)
        else order
        for order in orders
    ]
