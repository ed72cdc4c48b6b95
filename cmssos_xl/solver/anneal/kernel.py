"""The compiled inner loop: change an order, book it and those in its way again, and keep or undo that.

One file, because Numba's cache notices changes only in the file of the function that it holds.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from ..goal import SLACK
from ..timetable import SNUG
from .layout import CHEAPEST, FASTEST, Data, State

# Nothing here allocates. Counting references, and passing so many arrays to a call, would take most of the time.
inner = njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)
MOST_MOVED = 8


class Bench(NamedTuple):
    """One chain's timetable and scratch space."""

    services: np.ndarray
    slots: np.ndarray
    moved: np.ndarray
    queue: np.ndarray
    turns: np.ndarray
    gates: np.ndarray
    sums: np.ndarray
    """Of cost, lead time, quality, excess and its fines, over the orders."""
    fines: np.ndarray
    """The prices of each order's breaches, and in a last row that of the caps."""


class Terms(NamedTuple):
    """What is minimised."""

    aims: np.ndarray
    """Rows of the weights of cost, time and quality, a cap and its scale. The first row is the goal."""
    focus: int
    by_latest: bool
    by_worst_case: bool
    cost_rate: float
    day_rate: float
    """What a route's cost and days weigh when a shipment is balanced."""


@inner
def below(count: int) -> int:
    return int(np.random.random() * count)


@inner
def exclusive(data: Data, one: int, other: int) -> bool:
    if other < 0 or data.runs[one].order != data.runs[other].order:
        return False
    mine, theirs = data.runs[one], data.runs[other]
    for depth in range(min(mine.fork1 - mine.fork0, theirs.fork1 - theirs.fork0)):
        a, b = data.forks[mine.fork0 + depth], data.forks[theirs.fork0 + depth]
        if a.first != b.first or a.second != b.second:
            return a.first == b.first
    return False


@inner
def first_slot_from(bench: Bench, service: int, time: float) -> int:
    low = bench.services[service].slot0
    high = low + bench.services[service].count
    while low < high:
        middle = (low + high) >> 1
        if bench.slots[middle].start < time:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def add_slot(data: Data, state: State, bench: Bench, run: int) -> None:
    option = data.options[state.picks[data.runs[run].step]]
    service, start, slots = bench.services[option.service], state.starts[run], bench.slots
    at = service.slot0 + service.count
    while at > service.slot0 and slots[at - 1].start > start:
        slots[at] = slots[at - 1]
        at -= 1
    slots[at].run, slots[at].start, slots[at].end = run, start, start + option.days
    service.count += 1
    service.longest = max(service.longest, option.days)


@inner
def remove_slots(data: Data, state: State, bench: Bench, order: int) -> None:
    for run in range(data.orders[order].run0, data.orders[order].run1):
        if data.runs[run].pin >= 0:
            continue
        index = data.options[state.picks[data.runs[run].step]].service
        service, at = bench.services[index], first_slot_from(bench, index, state.starts[run])
        while bench.slots[at].run != run:
            at += 1
        service.count -= 1
        for later in range(at, service.slot0 + service.count):
            bench.slots[later] = bench.slots[later + 1]


@inner
def departure(data: Data, state: State, order: int, link: int) -> tuple[int, float]:
    sender = data.links[link].sender
    if sender < 0:
        return data.orders[order].origin, data.orders[order].release
    option = data.options[state.picks[data.runs[sender].step]]
    return option.site, state.starts[sender] + option.days


@inner
def route_link(data: Data, state: State, terms: Terms, order: int, link: int, site: int, due: float) -> float:
    """Route a shipment by its pace, or if it is `due` at a known time, as cheaply as that allows."""
    origin, leaves = departure(data, state, order, link)
    span, closed = data.route_spans[origin, site], ~state.standings[order].hubs
    best, least = span.first, math.inf
    for index in range(span.first, span.second):
        route, pace = data.routes[index], state.paces[link]
        if due < math.inf or pace == CHEAPEST:
            price = route.cost if leaves + route.days <= due + 1e-9 else math.inf
        elif pace == FASTEST:
            price = route.days
        else:
            price = terms.cost_rate * data.links[link].load * route.cost + terms.day_rate * route.days
        if route.tolls & closed:
            price += 1e9
        if price < least:
            best, least = index, price
    if least < math.inf:
        state.routes[link] = best
    return leaves + data.routes[state.routes[link]].days


@inner
def place(data: Data, state: State, bench: Bench, terms: Terms, index: int) -> None:
    run = data.runs[index]
    option, start = data.options[state.picks[run.step]], 0.0
    for link in range(run.link0, run.link1):
        start = max(start, route_link(data, state, terms, run.order, link, option.site, math.inf))
    ready, service = start, bench.services[option.service]
    if run.pin >= 0:
        if start > run.pin + SLACK:
            state.standings[run.order].late += 0.01 + (start - run.pin) / data.orders[run.order].time_scale
        state.starts[index] = start = run.pin
    else:
        for at in range(first_slot_from(bench, option.service, start - service.longest), service.slot0 + service.count):
            slot = bench.slots[at]
            if slot.start >= start + option.days - SNUG:
                break
            if slot.end > start + SNUG and not exclusive(data, index, slot.run):
                start = slot.end
        state.starts[index] = start
        add_slot(data, state, bench, index)
    if start > ready or run.link1 - run.link0 > 1:
        for link in range(run.link0, run.link1):
            route_link(data, state, terms, run.order, link, option.site, start)


@inner
def deliver(data: Data, state: State, bench: Bench, terms: Terms, index: int) -> None:
    order, standing = data.orders[index], state.standings[index]
    standing.worst = 0.0
    for gate in range(order.gate0, order.gate1):
        bench.gates[gate] = 0.0
    for item in range(order.outbound, order.link1 + order.gate1 - order.gate0 - 1):
        if item < order.link1:
            time = route_link(data, state, terms, index, item, order.destination, math.inf)
            parent, share = data.links[item].gate, data.links[item].share
            standing.worst = max(standing.worst, time)
        else:
            gate = order.gate0 + item - order.link1
            time, parent, share = bench.gates[gate], data.gates[gate].parent, data.gates[gate].share
        so_far = bench.gates[parent]
        bench.gates[parent] = so_far + share * time if data.gates[parent].is_mean else max(so_far, time)
    standing.delivery = bench.gates[order.gate1 - 1]


@inner
def breach(amount: float, scale: float) -> float:
    return 0.01 + amount / scale if amount > SLACK else 0.0


@inner
def appraise(data: Data, state: State, terms: Terms, index: int) -> None:
    order, standing = data.orders[index], state.standings[index]
    cost, quality, tolls = 0.0, 0.0, 0
    for step in range(order.step0, order.step1):
        cost += data.options[state.picks[step]].cost
        quality += data.options[state.picks[step]].quality
    for link in range(order.link0, order.link1):
        cost += data.links[link].load * data.routes[state.routes[link]].cost
        tolls |= data.routes[state.routes[link]].tolls
    for hub in range(len(data.fees)):
        cost += data.fees[hub] * (tolls >> hub & 1)
    standing.unfit = breach(order.min_quality - quality, 0.3)
    for pair in range(order.rival0, order.rival1):
        one, other = state.picks[data.rivals[pair].first], state.picks[data.rivals[pair].second]
        standing.unfit += 0.1 * (data.options[one].service == data.options[other].service)
    standing.cost, standing.quality = cost, quality
    held = standing.worst if terms.by_worst_case else standing.delivery
    standing.late += breach(held - order.deadline, order.time_scale)
    standing.overspent = breach(cost - order.budget, order.cost_scale)


@inner
def excess_of(state: State, order: int) -> float:
    standing = state.standings[order]
    return standing.late + standing.overspent + standing.unfit


@inner
def tally(data: Data, state: State, bench: Bench, order: int, sign: float) -> None:
    standing, fines = state.standings[order], bench.fines
    bench.sums[0] += sign * standing.cost
    bench.sums[1] += sign * (standing.delivery - data.orders[order].release)
    bench.sums[2] += sign * standing.quality
    bench.sums[3] += sign * excess_of(state, order)
    bench.sums[4] += sign * (
        standing.late * fines[order, 0] + standing.overspent * fines[order, 1] + standing.unfit * fines[order, 2]
    )


@inner
def judge(state: State, bench: Bench, terms: Terms, heat: float) -> tuple[float, float, float]:
    """The goal's value, the excess over the caps, and the energy: value, fines and a pull on late orders."""
    orders, aims, pull = len(state.standings), terms.aims, 0.0
    cost, time, quality, excess = bench.sums[0], bench.sums[1] / orders, bench.sums[2] / orders, 0.0
    if terms.focus >= 0:
        own = state.standings[terms.focus]
        cost, time, quality = own.cost, own.worst if terms.by_worst_case else own.delivery, own.quality
    elif terms.by_latest:
        time, near = 0.0, 0.0
        for order in range(orders):
            time = max(time, state.standings[order].delivery)
        for order in range(orders if aims[0, 1] > 0 else 0):
            distance = (time - state.standings[order].delivery) * aims[0, 1] / (4 * heat)
            near += math.exp(-distance) if distance < 10 else 0.0
        pull = 4 * heat * math.log(max(near, 1.0))
    for row in range(1, len(aims)):
        excess += breach(
            aims[row, 0] * cost + aims[row, 1] * time - aims[row, 2] * quality - aims[row, 3], aims[row, 4]
        )
    value = aims[0, 0] * cost + aims[0, 1] * time - aims[0, 2] * quality
    return value, excess, value + pull + bench.sums[4] + excess * bench.fines[orders, 0]


@inner
def copy_order(data: Data, source: State, target: State, index: int) -> None:
    order = data.orders[index]
    for step in range(order.step0, order.step1):
        target.picks[step] = source.picks[step]
    for run in range(order.run0, order.run1):
        target.starts[run] = source.starts[run]
    for link in range(order.link0, order.link1):
        target.paces[link], target.routes[link] = source.paces[link], source.routes[link]
    target.standings[index] = source.standings[index]


@inner
def rebook(data: Data, state: State, bench: Bench, terms: Terms, moved: int) -> None:
    """Book the moved orders' runs in the sequence of their turns."""
    size = 0
    for position in range(moved):
        order = data.orders[bench.moved[position]]
        state.standings[bench.moved[position]].late = 0.0
        for run in range(order.run0, order.run1):
            for link in range(data.runs[run].link0, data.runs[run].link1):
                if data.links[link].sender >= 0:
                    bench.turns[run] = max(bench.turns[run], bench.turns[data.links[link].sender])
            at = size
            while at > 0 and bench.turns[bench.queue[at - 1]] > bench.turns[run]:
                bench.queue[at] = bench.queue[at - 1]
                at -= 1
            bench.queue[at] = run
            size += 1
    for at in range(size):
        place(data, state, bench, terms, bench.queue[at])
    for position in range(moved):
        deliver(data, state, bench, terms, bench.moved[position])
        appraise(data, state, terms, bench.moved[position])
        tally(data, state, bench, bench.moved[position], 1.0)


@inner
def lift(data: Data, state: State, bench: Bench, order: int, moved: int) -> int:
    """Take an order off the timetable."""
    remove_slots(data, state, bench, order)
    tally(data, state, bench, order, -1.0)
    for run in range(data.orders[order].run0, data.orders[order].run1):
        bench.turns[run] = state.starts[run]
    bench.moved[moved] = order
    return moved + 1


@inner
def restore(data: Data, state: State, kept: State, bench: Bench, order: int) -> None:
    copy_order(data, kept, state, order)
    tally(data, state, bench, order, 1.0)
    for run in range(data.orders[order].run0, data.orders[order].run1):
        if data.runs[run].pin < 0:
            add_slot(data, state, bench, run)


@inner
def repick(data: Data, state: State, run: int, service: int, site: int) -> None:
    """Give the run's step another offer: on this service or at this site if there is one, else any."""
    index = data.runs[run].step
    step = data.steps[index]
    count, now = step.option1 - step.option0, state.picks[index] - step.option0
    state.picks[index] = step.option0 + (now + 1 + below(count - 1)) % count
    for option in range(step.option0, step.option1):
        if data.options[option].service == service or data.options[option].site == site:
            state.picks[index] = option


@inner
def shake(data: Data, state: State, bench: Bench) -> int:
    """Make one random change, and return how many orders it lifted."""
    # As plain literals these would make Numba compile each helper once more.
    none, nothing = np.int64(-1), np.int64(0)
    run, repairing = below(len(data.runs)), bench.sums[3] > 1e-3
    # Orders that break a limit get more than their share of the moves.
    for _ in range(8 if repairing else 0):
        if excess_of(state, data.runs[run].order) == 0:
            run = below(len(data.runs))
    index = data.runs[run].order
    order, moved = data.orders[index], lift(data, state, bench, index, nothing)
    before, draw = data.options[state.picks[data.runs[run].step]], np.random.random()
    if draw < 0.7:
        repick(data, state, run, none, none)
        neighbour = run
        while np.random.random() < 0.4:
            site = data.options[state.picks[data.runs[neighbour].step]].site
            neighbour = min(order.run1 - 1, max(order.run0, neighbour + below(5) - 2))
            repick(data, state, neighbour, none, site if np.random.random() < 0.3 else none)
    elif draw < 0.76:
        state.paces[order.link0 + below(order.link1 - order.link0)] = below(3)
    if len(data.fees) and (0.76 <= draw < 0.82 or np.random.random() < 0.05):
        state.standings[index].hubs ^= 1 << below(len(data.fees))
    if draw < 0.82 and np.random.random() < (0.3 if repairing else 0.45):
        return moved
    # Go ahead of whatever holds the service from the time that the run could be there.
    option, ready = data.options[state.picks[data.runs[run].step]], 0.0
    for link in range(data.runs[run].link0, data.runs[run].link1):
        ready = max(ready, departure(data, state, index, link)[1])
    service = bench.services[option.service]
    until = ready + option.days * (1 + 2 * np.random.random()) + np.random.random() * (state.starts[run] - ready)
    bench.turns[run] = ready
    for _ in range(2):
        other = none
        for at in range(first_slot_from(bench, option.service, ready - service.longest), service.slot0 + service.count):
            slot = bench.slots[at]
            if slot.start > until:
                break
            if slot.run >= 0 and slot.end > ready and data.runs[slot.run].pin < 0 and np.random.random() < 0.8:
                other = slot.run
                break
        if other < 0:
            break
        moved = lift(data, state, bench, data.runs[other].order, moved)
        bench.turns[other] = max(bench.turns[other], ready + 1e-3)
        if np.random.random() < 0.5:
            repick(data, state, other, before.service if np.random.random() < 0.5 else none, none)
        if np.random.random() < 0.5:
            break
    return moved


@inner
def lift_followers(data: Data, state: State, bench: Bench, moved: int) -> int:
    """Lift the orders that are close behind the changed one, so that it can push them a little, not lose its turn."""
    order = data.orders[bench.moved[0]]
    for run in range(order.run0, order.run1):
        option = data.options[state.picks[data.runs[run].step]]
        service, turn = bench.services[option.service], bench.turns[run]
        at = first_slot_from(bench, option.service, turn)
        if moved < MOST_MOVED and at < service.slot0 + service.count:
            slot = bench.slots[at]
            if slot.run >= 0 and data.runs[slot.run].pin < 0 and slot.start < turn + option.days * 1.5:
                moved = lift(data, state, bench, data.runs[slot.run].order, moved)
    return moved


@njit(_nrt=False, nogil=True, cache=True, error_model="numpy")
def anneal(
    data: Data,
    state: State,
    kept: State,
    best: State,
    bench: Bench,
    terms: Terms,
    seed: int,
    moves: int,
    heat: float,
    record: float,
) -> tuple[float, float]:
    """Make `moves` moves, or with none, book the state on an empty timetable.

    `kept` is the state before the move under way, and `best` gets each plan that beats `record`.
    Returns the record, and the current excess over the caps.
    """
    np.random.seed(seed)
    orders = len(data.orders)
    if moves == 0:
        rebook(data, state, bench, terms, orders)
    for column in range(len(bench.sums)):
        bench.sums[column] = 0.0
    for order in range(orders):
        tally(data, state, bench, order, 1.0)
        copy_order(data, state, kept, order)
    value, excess, energy = judge(state, bench, terms, heat)
    if moves == 0 and value < record and excess + bench.sums[3] < 1e-3:
        record = value
        for order in range(orders):
            copy_order(data, state, best, order)
    for _ in range(moves):
        moved = shake(data, state, bench)
        if np.random.random() < (0.5 if bench.sums[3] > 1e-3 else 0.05):
            moved = lift_followers(data, state, bench, moved)
        rebook(data, state, bench, terms, moved)
        value, new_excess, new_energy = judge(state, bench, terms, heat)
        if new_energy - energy <= -heat * math.log(np.random.random() + 1e-300):
            excess, energy = new_excess, new_energy
            for position in range(moved):
                copy_order(data, state, kept, bench.moved[position])
            if value < record - 1e-9 and excess + bench.sums[3] < 1e-3:
                record = value
                for order in range(orders):
                    copy_order(data, state, best, order)
            continue
        for position in range(moved):
            remove_slots(data, state, bench, bench.moved[position])
            tally(data, state, bench, bench.moved[position], -1.0)
        for position in range(moved):
            restore(data, state, kept, bench, bench.moved[position])
    return record, excess
