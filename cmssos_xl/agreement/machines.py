"""Which machine each started run is on, and what it holds after Today."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from ..model.calendar import Dated
from ..model.history import Booking, Doubt, Fact, Hold, RunName
from ..model.papers import Paper
from ..model.problem import Problem
from ..model.settings import TOLERANCE


def on_machines(problem: Problem, doubt: Callable[[Doubt], None]) -> Problem:
    """Give each started run a machine, which it holds if it ends after Today. A cancelled order's run does so too."""
    by_service = defaultdict(list)
    for order in problem.orders:
        for run, fact in order.history.facts.items():
            by_service[fact.service].append((order.name, run, fact, order.history.bookings[run]))
    for paper in problem.agreement.cancelled:
        for run in paper.runs:
            if (spent := cancelled_fact(problem, paper, run)) and spent.end > problem.today:
                by_service[spent.service].append((paper.order, run, spent, Booking(spent.service)))
    facts: dict[str, dict[RunName, Fact]] = defaultdict(dict)
    holds = defaultdict(list)
    for service, started in by_service.items():
        started.sort(key=lambda item: -item[2].end)
        periods = ((fact.start, fact.end) for _, _, fact, _ in started)
        machines = spread_over_machines(periods, problem.services[service].machines, problem.minute + TOLERANCE)
        for (name, run, fact, booking), (machine, fits) in zip(started, machines, strict=True):
            facts[name][run] = replace(fact, machine=machine)
            if fact.end > problem.today:
                holds[service].append(Hold(machine, fact.start, fact.end, name))
            if fits or not booking.row:
                continue
            if fact.open_days and fact.end > problem.today:
                message = f"{service} has more runs under way than machines. Is a Finished missing?"
                doubt(Doubt("warning", booking.row, "Finished", message))
            elif booking.started is not None and not fact.open_days and _is_news(problem, fact, booking, started):
                message = f"As reported, this run overlaps another on {service}. Both stand as typed."
                doubt(Doubt("warning", booking.row, "Started", message, is_about_the_past=True))
    orders = tuple(
        replace(order, history=replace(order.history, facts=facts[order.name])) if order.name in facts else order
        for order in problem.orders
    )
    return replace(problem, orders=orders, holds={service: tuple(held) for service, held in holds.items()})


def _is_news(problem: Problem, fact: Fact, booking: Booking, started: list[tuple[str, RunName, Fact, Booking]]) -> bool:
    """Say whether a run overlaps another whatever its dates alone mean, and one of the two has not been seen."""
    for _, _, other, its_booking in started:
        overlap = min(earliest(problem, fact.end), earliest(problem, other.end))
        overlap -= max(latest(problem, fact.start), latest(problem, other.start))
        if other is not fact and overlap > problem.minute + TOLERANCE and not (booking.is_seen and its_booking.is_seen):
            return True
    return False


def cancelled_fact(problem: Problem, paper: Paper, run: RunName) -> Fact | None:
    """Return a cancelled order's run as it was last reported, if it has started."""
    terms = paper.runs[run]
    notes = paper.notes_of(run)
    if terms.service not in problem.services or (notes.started, notes.finished) == (None, None):
        return None
    days = terms.days or 0.0
    hours = problem.services[terms.service].hours
    network = problem.network
    lead = 0.0
    if terms.start is not None and terms.ready is not None:
        lead = max(0.0, network.between(hours.after(terms.start, days), terms.ready))
    if notes.started is not None:
        start = notes.started
    else:
        start = hours.before(network.before(notes.finished or 0.0, lead), days)
    if notes.finished is not None:
        ready = notes.finished
    else:
        ready = network.after(hours.after(start, days), lead)
    return Fact(
        terms.service,
        start,
        max(start, network.before(ready, lead)),
        ready,
        terms.price or 0.0,
        ready <= problem.today + TOLERANCE,
    )


def spread_over_machines(periods: Iterable[tuple[float, float]], count: float, slack: float) -> list[tuple[int, bool]]:
    """Return each period's machine from 1, and whether it fits there. The periods come latest end first."""
    taken_from: list[float] = []
    found = []
    for start, end in periods:
        machine = next((i for i, time in enumerate(taken_from) if end <= time + slack), len(taken_from))
        fits = machine < count
        if not fits:
            machine = taken_from.index(max(taken_from))
        taken_from[machine : machine + 1] = [min([start, *taken_from[machine : machine + 1]])]
        found.append((machine + 1, fits))
    return found


def earliest(problem: Problem, ready: float) -> float:
    """Return the first moment that a Finished can mean. A date alone may be any time of that day."""
    if problem.calendar and isinstance(ready, Dated) and not ready.has_clock_time:
        return problem.calendar.to_days(ready.moment)
    return ready


def latest(problem: Problem, start: float) -> float:
    """Return the last moment that a Started can mean."""
    if problem.calendar and isinstance(start, Dated) and not start.has_clock_time:
        return problem.calendar.to_days(start.moment, ending=True)
    return start
