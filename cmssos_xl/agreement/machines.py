"""Which machine each started run is on, and what it holds after Today."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ..model.calendar import Dated
from ..model.changeovers import changeover
from ..model.history import Booking, Doubt, Fact, Hold, RunName
from ..model.loads import Member, parts_of
from ..model.orders import Order
from ..model.papers import Paper, RunTerms
from ..model.parts import Family
from ..model.problem import BegunChangeover, Problem
from ..model.settings import TOLERANCE
from ..text import key


class _Started(NamedTuple):
    """A run that has started. `order` is None if its order is cancelled."""

    name: str
    order: Order | None
    run: RunName
    fact: Fact
    booking: Booking
    terms: RunTerms | None


def on_machines(problem: Problem, doubt: Callable[[Doubt], None]) -> Problem:
    """Give each started run a machine, which it holds with its With if it ends after Today, and leaves set up."""
    facts: dict[str, dict[RunName, Fact]] = defaultdict(dict)
    holds = defaultdict(list)
    setups = {
        (service, machine): (Family(family, product), start)
        for service, machine, family, product, start in problem.agreement.ledger.setups
    }
    numbers = count(1)
    for name, started in _by_service(problem).items():
        service = problem.services[name]
        loads = _in_loads(problem, started)
        for members, (machine, fits) in sorted(
            zip(loads, _assign_machines(problem, loads, service.machines), strict=True),
            key=lambda load: load[0][0].fact.start,
        ):
            first = members[0]
            number = next(numbers) if service.shares == "loads" else None
            set_for, since = setups.get((name, machine), (None, -math.inf))
            for member, cost in zip(members, _changeover_costs(problem, members, set_for), strict=True):
                facts[member.name][member.run] = replace(
                    member.fact, machine=machine, load=number, changeover_cost=cost
                )
            if service.keeps_setup and first.fact.start >= since and (family := _family(problem, first)):
                setups[name, machine] = family, first.fact.start
            if (free := max(member.fact.free for member in members)) > problem.today:
                # Nothing slips in before a run that is already set up.
                start = min(first.fact.start, problem.today) if service.keeps_setup else first.fact.start
                holds[name].append(Hold(machine, start, free, first.name))
                offers = (problem.offer(m.order, m.run[0], name) for m in members if m.order)
                for crew in {crew for offer in offers if offer for crew in offer.needs}:
                    holds[crew].append(Hold(0, first.fact.start, free, first.name))
            if not fits and first.booking.row:
                _warn_of_overlap(problem, first, started, doubt)
    orders = tuple(
        replace(order, history=replace(order.history, facts=facts[order.name])) if order.name in facts else order
        for order in problem.orders
    )
    problem = replace(problem, orders=orders)
    return replace(
        problem,
        changeovers_begun=tuple(_changeovers_begun(problem)),
        holds={service: tuple(held) for service, held in holds.items()},
        setups={machine: family for machine, (family, _) in setups.items()},
    )


def _changeovers_begun(problem: Problem) -> Iterator[BegunChangeover]:
    """One that was to begin before Today has, once its service was free, unless its run should have started too."""
    facts = [fact for order in problem.orders for fact in order.history.facts.values()]
    for order in problem.orders:
        for run, terms in order.history.paper.runs.items() if order.history.paper else ():
            booking, name = order.history.bookings.get(run), terms.service
            if not (terms.changeover and booking and booking.service == name) or run in order.history.facts:
                continue
            if booking.planned is None or booking.planned < problem.today - TOLERANCE:
                continue
            if (begins := problem.services[name].hours.before(booking.planned, terms.changeover)) < problem.today:
                ends = [period[1] for period in (*problem.busy(name), *problem.absences(name))]
                ends += [fact.end for fact in facts if (fact.service, fact.machine) == (name, terms.machine)]
                begins = max([begins, *(end for end in ends if end <= problem.today)])
                family = Family(*terms.family) if terms.family else problem.family(order, run[0], name)
                yield BegunChangeover(order.name, run, name, family, begins)


def taken_so_far(problem: Problem) -> dict[str, list[tuple[float, float]]]:
    """Return when each started run took how much of each material, those of cancelled and archived orders too."""
    names = {key(name): name for name in problem.materials}
    facts = [fact for order in problem.orders for fact in order.history.facts.values()]
    facts += (fact for _, _, fact in begun_and_cancelled(problem))
    takes = [(material, quantity, fact.start) for fact in facts for material, quantity in fact.takes]
    found = defaultdict(list)
    for material, quantity, start in (*takes, *problem.agreement.ledger.taken):
        found[names.get(key(material), material)].append((start, quantity))
    return found


def _by_service(problem: Problem) -> dict[str, list[_Started]]:
    found = defaultdict(list)
    for order in problem.orders:
        paper = order.history.paper
        for run, fact in order.history.facts.items():
            terms = paper.runs.get(run) if paper else None
            terms = terms if terms and terms.service == fact.service else None
            found[fact.service].append(_Started(order.name, order, run, fact, order.history.bookings[run], terms))
    for paper, run, fact in begun_and_cancelled(problem):
        if fact.service in problem.services and (fact.end > problem.today or paper.runs[run].family):
            found[fact.service].append(_Started(paper.order, None, run, fact, Booking(fact.service), paper.runs[run]))
    return found


def _family(problem: Problem, started: _Started) -> Family | None:
    """A run keeps the family that it was agreed with, whatever has been typed or deleted since."""
    if started.terms and started.terms.family:
        return Family(*started.terms.family)
    return problem.family(started.order, started.run[0], started.fact.service) if started.order else None


def _in_loads(problem: Problem, started: list[_Started]) -> list[list[_Started]]:
    """Return the runs that went in together, latest end first."""
    loads = defaultdict(list)
    for position, each in enumerate(started):
        may_share = problem.services[each.fact.service].shares == "loads" and (
            each.order is None or problem.fill(each.order, each.run[0], each.fact.service)
        )
        together = round(each.fact.start, 4), each.terms.machine if each.terms else 1
        loads[together if may_share else position].append(each)
    return sorted(loads.values(), key=lambda members: -max(member.fact.end for member in members))


def _assign_machines(problem: Problem, loads: list[list[_Started]], machines: float) -> list[tuple[int, bool]]:
    """Return each load's machine from 1, and whether it fits there. Where it can, it has the one that was agreed."""
    taken_from: dict[int, float] = {}
    found = []
    for members in loads:
        fact, terms = members[0].fact, members[0].terms
        numbers = [terms.machine if terms else 1, *range(1, len(taken_from) + 2)]
        numbers = [number for number in numbers if number <= machines]
        slack = problem.minute + TOLERANCE
        fitting = [number for number in numbers if fact.end <= taken_from.get(number, math.inf) + slack]
        machine = fitting[0] if fitting else max(numbers, key=taken_from.__getitem__)
        taken_from[machine] = min(fact.start, taken_from.get(machine, math.inf))
        found.append((machine, bool(fitting)))
    return found


def _changeover_costs(problem: Problem, started: list[_Started], set_for: Family | None) -> list[float]:
    """Return each member's part of the changeover: as on record, or else as it follows from the run before."""
    service = problem.services[started[0].fact.service]
    if not service.keeps_setup or any(each.terms or not each.order for each in started):
        return [each.terms.changeover_cost if each.terms else 0.0 for each in started]
    members = [m for each in started if each.order and (m := Member.of(problem, each.order, each.run, service.name, 1))]
    if len(members) < len(started):
        return [0.0] * len(started)
    return [part * changeover(service, set_for, members)[1] for part in parts_of(members)]


def _warn_of_overlap(problem: Problem, run: _Started, started: list[_Started], doubt: Callable[[Doubt], None]) -> None:
    fact, booking = run.fact, run.booking
    if fact.open_days and fact.end > problem.today:
        message = f"{fact.service} has more runs under way than machines. Is a Finished missing?"
        doubt(Doubt("warning", booking.row, "Finished", message))
    elif (
        booking.started is not None
        and not fact.open_days
        and any(_is_unseen_overlap(problem, run, other) for other in started)
    ):
        message = f"As reported, this run overlaps another on {fact.service}. Both stand as typed."
        doubt(Doubt("warning", booking.row, "Started", message, is_about_the_past=True))


def _is_unseen_overlap(problem: Problem, one: _Started, other: _Started) -> bool:
    """Say whether two runs surely overlap, and Agree or Catch up has not yet seen both reports.

    A date without a clock time may mean any time of that day.
    """
    overlap = min(earliest(problem, one.fact.end), earliest(problem, other.fact.end))
    overlap -= max(latest(problem, one.fact.start), latest(problem, other.fact.start))
    is_seen = one.booking.is_seen and other.booking.is_seen
    return one is not other and overlap > problem.minute + TOLERANCE and not is_seen


def begun_and_cancelled(problem: Problem) -> Iterator[tuple[Paper, RunName, Fact]]:
    """Yield each run of a cancelled order that had started."""
    for paper in problem.agreement.cancelled:
        yield from ((paper, run, fact) for run in paper.runs if (fact := cancelled_fact(problem, paper, run)))


def cancelled_fact(problem: Problem, paper: Paper, run: RunName) -> Fact | None:
    """Return a cancelled order's run as it was last reported, if it has started. Its service may be gone."""
    terms = paper.runs[run]
    notes = paper.notes_of(run)
    if (notes.started, notes.finished) == (None, None):
        return None
    days = terms.days or 0.0
    network = problem.network
    hours = problem.services[terms.service].hours if terms.service in problem.services else network
    lead = 0.0
    if terms.start is not None and terms.ready is not None:
        lead = max(0.0, network.between(hours.after(terms.start, days), terms.ready))
    if notes.started is not None:
        start = notes.started
    else:
        start = hours.before(network.before(notes.finished or 0.0, lead), days)
    end = hours.after(start, days)
    due_out = network.after(end, lead)
    ready = due_out if notes.finished is None else notes.finished
    return Fact(
        terms.service,
        start,
        end if abs(ready - due_out) <= problem.minute else max(start, network.before(ready, lead)),
        ready,
        terms.price or 0.0,
        ready <= problem.today + TOLERANCE,
        changeover_cost=terms.changeover_cost,
        material_cost=terms.material_cost,
        takes=terms.takes,
    )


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
