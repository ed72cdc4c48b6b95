"""The rules of one order as constraints, one function each. A row's name is that of its function."""

import math
from collections.abc import Sequence
from itertools import product

import pulp

from ..core.goal import BUDGET_ROUNDING, SLACK
from ..core.time import ROUNDING, quickest
from ..core.timetable import SNUG, Timetable
from ..core.unroll import OUTSIDE
from .departures import agreed_day, departure
from .figures import cost_of, held_delivery_of
from .model import Model
from .variables import JobVariables


def add_rules(model: Model, order: JobVariables, timetable: Timetable) -> None:
    """Add the rules of one order, but for its limits. The timetable holds what is not being planned."""
    one_service(model, order)
    one_member(model, order)
    parallel_apart(model, order)
    one_route(model, order)
    hub_fee(model, order)
    after_arrival(model, order)
    open_hours(model, order)
    departure(model, order)
    agreed_day(model, order)
    one_machine(model, order)
    free_window(model, order, timetable)
    fixed_start(model, order)
    agreed_start(model, order)
    delivery(model, order)


def one_service(model: Model, order: JobVariables) -> None:
    """Each step goes to exactly one service, for all its runs."""
    for step, picks in zip(order.job.flow.steps, order.picks, strict=True):
        model.require(("one_service", order.job.name, step), pulp.lpSum(list(picks.values())) == 1)


def one_member(model: Model, order: JobVariables) -> None:
    """An either group takes one member. A step is made if and only if all the members around it are taken."""
    job = order.job
    members = []
    for group, count in enumerate(job.flow.groups):
        members.append([model.binary(("member", job.name, group + 1, member + 1)) for member in range(count)])
        model.require(("one_member", job.name, group + 1), pulp.lpSum(members[-1]) == 1)
    for step, path in enumerate(job.flow.members):
        if not path:
            continue
        name = ("one_member", job.name, job.flow.steps[step])
        is_made = order.of_pick(step, lambda option: not option.is_left_out)
        around = [members[group][member] for group, member in path]
        model.require(name, is_made >= pulp.lpSum(around) - (len(around) - 1))
        for member in around:
            model.require(name, is_made <= member)


def parallel_apart(model: Model, order: JobVariables) -> None:
    """Where the settings say so, steps in different parallel branches use different services."""
    job = order.job
    for steps in job.rivals:
        mine, theirs = ({job.options[step][i].service: pick for i, pick in order.picks[step].items()} for step in steps)
        for service in (service for service in mine if service in theirs):
            name = ("parallel_apart", job.name, *(job.flow.steps[step] for step in steps), service)
            model.require(name, mine[service] + theirs[service] <= 1)


def one_route(model: Model, order: JobVariables) -> None:
    """A shipment takes one route, from its sender's site to its receiver's."""
    for index, (link, legs) in enumerate(zip(order.job.links, order.legs, strict=True)):
        if legs is None:
            continue
        for side, run in enumerate((link.sender, link.receiver)):
            picks = {0: model.one} if run == OUTSIDE else order.picks[order.job.flow.runs[run].step]
            for site, options in order.options_by_site(run).items():
                taken = model.total((leg.taken, 1) for leg in legs if leg[side] == site)
                name = ("one_route", *order.link_name(index), ("from", "to")[side], site)
                model.require(name, taken == pulp.lpSum([picks[option] for option in options]))


def hub_fee(model: Model, order: JobVariables) -> None:
    """An order pays a hub's fee once if any of its shipments passes it."""
    for bit, paid in enumerate(order.hubs):
        for link, legs in enumerate(order.legs):
            if passing := [leg.taken for leg in legs or () if order.instance.routes.all[leg.route].tolls >> bit & 1]:
                name = ("hub_fee", *order.link_name(link), order.instance.routes.hubs[bit])
                model.require(name, pulp.lpSum(passing) <= paid)


def after_arrival(model: Model, order: JobVariables) -> None:
    """A run starts once all shipments to it have arrived."""
    for start, run in zip(order.starts, order.job.flow.runs, strict=True):
        for index in run.inbound:
            name = ("after_arrival", *order.link_name(index), run.name[1])
            model.require(name, start.on(order.instance.network) >= order.arrival(index) - ROUNDING * bool(order.ends))
            if order.ends:  # The network's clock stands still at night, but no part arrives before it has left.
                link = order.job.links[index]
                model.require(name, start.time >= (link.departs if link.sender == OUTSIDE else order.end(link.sender)))


def open_hours(model: Model, order: JobVariables) -> None:
    """A run starts while its service is open, and lasts for its length on that service's own clock."""
    network = order.instance.network
    for run, end in enumerate(order.ends):
        name = ("open_hours", *order.run_name(run))
        start = order.starts[run]
        model.require(name, end.time >= start.time + order.length(run) - ROUNDING)
        # This follows from the other rows, but the linear relaxation would let a run pass in no working time.
        least = [(pick, quickest(option.calendar, network, option.days)) for option, pick in order.options_of(run)]
        model.require(name, end.on(network) - start.on(network) >= model.total(least) - ROUNDING)
        for number, pick in order.picks[order.job.flow.runs[run].step].items():
            if (option := order.job.run_options[run][number]).calendar:
                worked = end.on(option.calendar) - start.on(option.calendar)
                days = (option.days - ROUNDING / 2) * pick + order.longer.get((run, number), 0)
                model.require((*name, option.service), worked >= days)
                model.require((*name, option.service), start.is_open(option.calendar) >= pick)


def one_machine(model: Model, order: JobVariables) -> None:
    """A run is on one of its service's machines, unless it joins another's load."""
    for index, run in enumerate(order.job.flow.runs):
        for option, pick in order.picks[run.step].items():
            machines = [assignment.taken for assignment in order.assignments[index] if assignment.option == option]
            if machines[0] is not pick:
                name = ("one_machine", *order.run_name(index), order.service_name(run.step, option))
                model.require(name, pulp.lpSum(machines) + order.joined(index, option) == pick)


def free_window(model: Model, order: JobVariables, timetable: Timetable) -> None:
    """A run lies wholly in one gap between the busy periods of its machine."""
    for index, run in enumerate(order.job.flow.runs):
        joined = model.total((order.joined(index, option), 1) for option in order.picks[run.step] if order.joins)
        earliest = [(joined, order.heads[index])] if order.joins else []
        latest = [(joined, order.latest_ends[index])] if order.joins else []
        for assignment in order.assignments[index]:
            option = order.job.run_options[index][assignment.option]
            about = (*order.run_name(index), order.service_name(run.step, assignment.option))
            first = order.heads[index]
            last = order.latest_ends[index] - option.days
            spans = [(max(a, first), min(b, last)) for a, b in timetable.windows(order.job, option, assignment.machine)]
            spans = [(a, max(a, b)) for a, b in spans if a <= b + SNUG]
            if len(spans) == 1:  # Taking the machine is taking the window.
                windows = [assignment.taken]
            else:
                windows = [model.binary(("window", *about, number + 1)) for number in range(len(spans))]
                model.require(
                    ("free_window", *about), model.total((taken, 1.0) for taken in windows) == assignment.taken
                )
            earliest += [(taken, span[0]) for taken, span in zip(windows, spans, strict=True)]
            latest += [(taken, span[1]) for taken, span in zip(windows, spans, strict=True)]
        model.require(
            ("free_window", *order.run_name(index), "from"), order.starts[index].time >= model.total(earliest)
        )
        model.require(("free_window", *order.run_name(index), "to"), order.starts[index].time <= model.total(latest))


def fixed_start(model: Model, order: JobVariables) -> None:
    """A run that Rules gives a Start starts then. Its earliest start is its variable's lower bound."""
    for run, timing in enumerate(order.job.timings):
        if timing.latest < math.inf:
            model.require(("fixed_start", *order.run_name(run)), order.starts[run].time <= timing.latest + SNUG)


def agreed_start(model: Model, order: JobVariables) -> None:
    """A booked run is kept only if it has the agreed service, and starts at the agreed time."""
    for run, kept in order.kept.items():
        if wish := order.job.timings[run].wish:
            name = ("agreed_start", *order.run_name(run))
            start = order.starts[run]
            model.require(name, kept <= order.picks[order.job.flow.runs[run].step][wish.option])
            model.require(name, start.time >= start.earliest + (wish.earliest - start.earliest) * kept)
            model.require(name, start.time <= start.latest + (wish.latest + SNUG - start.latest) * kept)


def delivery(model: Model, order: JobVariables) -> None:
    """A parallel group delivers with its latest member, and a choice at its members' weighted mean."""
    for delivered, gate in zip(order.gates, order.job.flow.gates, strict=True):
        inputs = [(order.arrival(link), share) for link, share in gate.links]
        inputs += [(order.gates[earlier], share) for earlier, share in gate.gates]
        for time in [model.total(inputs)] if gate.is_mean else [time for time, _ in inputs]:
            model.require(("delivery_after", order.job.name), delivered >= time)


def limits(model: Model, order: JobVariables) -> None:
    """Budget, Deadline and Min quality are hard limits."""
    job = order.job
    deadline, budget, min_quality, *_ = job.limits
    if budget < math.inf:
        model.require(("budget", job.name), cost_of(order) <= budget * BUDGET_ROUNDING + SLACK)
    if deadline < math.inf:
        model.require(("deadline", job.name), held_delivery_of(order) <= deadline + SLACK)
    if min_quality:
        weights = [(order.of_pick(step, lambda option: option.weight), 1.0) for step in range(len(job.options))]
        weight = model.total([(model.one, job.past_weight), *weights])
        model.require(("min_quality", job.name), 1 - order.quality <= (1 - min_quality + SLACK) * weight)


def remade_parts(model: Model, orders: Sequence[JobVariables]) -> None:
    """Whatever a part that is made again feeds waits for it."""
    for lot in orders:
        for (whole, run), link in product(lot.job.feeds, lot.job.flow.outbound):
            order = orders[whole]
            name = ("remade_part", lot.job.name, *order.run_name(run))
            left_out = order.of_pick(order.job.flow.runs[run].step, lambda option: option.is_left_out)
            spared = (lot.last_arrivals[link] - order.heads[run]) * left_out
            model.require(name, order.starts[run].on(lot.instance.network) >= lot.arrival(link) - ROUNDING - spared)
            if lot.ends and (sender := lot.job.links[link].sender) != OUTSIDE:
                model.require(name, order.starts[run].time >= lot.end(sender) - spared)
