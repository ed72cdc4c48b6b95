"""Exhaustive search, written from the planning rules alone. It uses nothing of the product but its input records."""

import math
from collections import Counter, namedtuple
from itertools import combinations, product

EPS = 1e-6
Run = namedtuple("Run", "step number forks")
Option = namedtuple("Option", "order runs offers links days cost quality")


def unbeaten_figures(problem):
    """Every (cost, time, quality) within the limits that no other plan beats."""
    found = set()
    for options in product(*(list(_options(problem, order)) for order in problem.orders)):
        for ends in _schedules(problem, options):
            if figures := _figures(problem, options, ends):
                found.add(tuple(round(figure, 11) for figure in figures))
    kept = []
    for c, t, q in sorted(found, key=lambda f: (f[0], f[1], -f[2])):
        if not any(t0 <= t + EPS and q0 >= q - EPS for _, t0, q0 in kept):
            kept.append((c, t, q))
    return kept


def best_value(problem, front):
    """The best total, score or lone figure; and the figures that tie-breaking must give, where it applies."""
    settings, orders = problem.settings, problem.orders
    if settings.scoring == "money":
        day, point = len(orders) * settings.cost_of_a_day, len(orders) * settings.cost_of_a_quality_point
        return min(c + day * t + point * 100 * (1 - q) for c, t, q in front), None
    corners = [_first(front, lambda f, i=i, sign=sign: sign * f[i]) for i, sign in enumerate((1, 1, -1))]
    if sum(map(bool, settings.weights)) == 1:
        figure = settings.weights.index(1)
        return corners[figure][figure], corners[figure]
    best = [corners[i][i] for i in range(3)]
    worst = [max(f[0] for f in corners), max(f[1] for f in corners), min(f[2] for f in corners)]
    if settings.scoring == "limits" and all(o.budget is not None for o in orders):
        worst[0] = sum(o.budget for o in orders)
    if settings.scoring == "limits" and all(o.deadline is not None for o in orders):
        mean = sum(o.deadline - o.release for o in orders) / len(orders)
        worst[1] = mean if settings.time_objective == "average" else max(o.deadline for o in orders)

    def score(figures):
        scaled = [(f - w) / (b - w) if abs(b - w) > EPS else 1 for f, b, w in zip(figures, best, worst, strict=True)]
        return sum(weight * value for weight, value in zip(settings.weights, scaled, strict=True))

    chosen = _first(front, lambda figures: -score(figures))
    has_ties = not all(settings.weights) or any(abs(b - w) <= EPS for b, w in zip(best, worst, strict=True))
    return score(chosen), chosen if has_ties else None


def _first(front, value):
    least = min(map(value, front))
    return min((f for f in front if value(f) <= least + EPS), key=lambda f: (f[0], f[1], -f[2]))


def _expand(part, forks, numbers, links):
    """The part's entries and exits. Its inner shipments are added to `links`."""
    if part.kind == "step":
        numbers[part.name] += 1
        return ([Run(part.name, numbers[part.name], forks)],) * 2
    if part.kind in ("parallel", "choice"):
        numbers[part.name] += 1
        label = (part.kind, part.name, numbers[part.name])
        ends = [_expand(m, (*forks, (label, m.name, m.probability)), numbers, links) for m in part.members]
        return [run for entries, _ in ends for run in entries], [run for _, exits in ends for run in exits]
    ends = [_expand(member, forks, numbers, links) for _ in range(part.repeats + 1) for member in part.members]
    for position in range(1, len(ends)):
        links += product(ends[position - 1][1], ends[position][0])
    return ends[0][0], ends[-1][1]


def _chance(*runs):
    return math.prod(fork[2] for fork in {fork for run in runs if run for fork in run.forks})


def _apart(one, other, kind):
    return any(a[0] == b[0] and a[0][0] == kind and a[1] != b[1] for a in one.forks for b in other.forks)


def _rules(problem, order, step):
    return [rule for rule in problem.rules if rule.order in (None, order.name) and rule.step in (None, step)]


def _routes(problem, a, b):
    """Cost per kg, days and hubs. Only a route that is plainly no use is left out."""
    s, km = problem.settings, problem.km
    if a == b or s.transport == "none":
        return [(0, 0, frozenset())]
    ways = [] if s.transport == "hubs" else [(km(a, b), km(a, b), frozenset())]
    for h, g in product(problem.hubs if s.transport != "direct" else (), repeat=2):
        ends = km(a, h) + km(g, b)
        ways.append((ends + s.hub_cost_factor * km(h, g), ends + km(h, g), frozenset({h, g})))
    useful = {w for w in ways if not any(o != w and o[0] <= w[0] and o[1] <= w[1] and o[2] <= w[2] for o in ways)}
    return [(charged * s.cost_per_kg_km, driven / s.km_per_day, hubs) for charged, driven, hubs in useful]


def _options(problem, order):
    links, steps = [], order.product.steps
    entries, exits = _expand(order.product.top, (), Counter(), links)
    links = [(None, run) for run in entries] + links + [(run, None) for run in exits]
    runs = list(dict.fromkeys(receiver for _, receiver in links if receiver))
    for picked in product(*(problem.offers[step.operation] for step in steps.values())):
        offers = dict(zip(steps, picked, strict=True))
        if any((r.service == offers[s].service) != (r.kind == "use") for s in steps for r in _rules(problem, order, s)):
            continue
        shared = ((a, b) for a, b in combinations(runs, 2) if offers[a.step].service == offers[b.step].service)
        if not problem.settings.parallel_steps_share_a_service and any(_apart(a, b, "parallel") for a, b in shared):
            continue
        site = {run: problem.services[offers[run.step].service].location for run in runs}
        making = sum(_chance(r) * (offers[r.step].setup_cost + order.quantity * offers[r.step].cost) for r in runs)
        rates = {name: problem.services[offer.service].pass_rate for name, offer in offers.items()}
        if problem.settings.quality_measure == "groups":
            quality = _group_quality(order.product.top, rates)
        else:
            chances = {run.step: _chance(run) for run in runs}
            quality = sum(chances[name] * rates[name] for name in steps) / sum(chances.values())
        ways = [_routes(problem, site.get(a, order.origin), site.get(b, order.destination)) for a, b in links]
        cheapest = {}
        for routes in product(*ways):
            cost = making + sum(problem.locations[hub].fee for hub in set().union(*(route[2] for route in routes)))
            for (a, b), route in zip(links, routes, strict=True):
                weight = steps[a.step].weight if a else order.start_weight
                cost += (
                    route[0]
                    * _chance(a, b)
                    * order.quantity
                    * order.product.loads.get((a and a.step, b and b.step), weight)
                )
            days = tuple(route[1] for route in routes)
            cheapest[days] = min(cost, cheapest.get(days, math.inf))
        for days, cost in cheapest.items():
            yield Option(order, runs, offers, links, days, cost, quality)


def _group_quality(part, rates):
    if part.kind == "step":
        return rates[part.name]
    weights = [m.probability if part.kind == "choice" else 1 / len(part.members) for m in part.members]
    return sum(weight * _group_quality(m, rates) for weight, m in zip(weights, part.members, strict=True))


def _schedules(problem, options):
    """Book the runs in every possible sequence, each as early as it fits."""
    waiting = [(index, run) for index, option in enumerate(options) for run in option.runs]
    seen, stack = set(), [{}]
    while stack:
        booked = stack.pop()
        if len(booked) == len(waiting):
            yield {key: span[1] for key, span in booked.items()}
        for key in (key for key in waiting if key not in booked):
            span = _earliest(problem, options, booked, *key)
            if span and (state := frozenset((booked | {key: span}).items())) not in seen:
                seen.add(state)
                stack.append(dict(state))


def _earliest(problem, options, booked, index, run):
    option, order = options[index], options[index].order
    inbound = [(a, days) for (a, b), days in zip(option.links, option.days, strict=True) if b == run]
    if any(a and (index, a) not in booked for a, _ in inbound):
        return None
    ready = max(days + (booked[index, a][1] if a else order.release) for a, days in inbound)
    offer = option.offers[run.step]
    length, taken = offer.setup_days + order.quantity * offer.days, list(problem.busy(offer.service))
    for (i, other), span in booked.items():
        if options[i].offers[other.step].service == offer.service and not (i == index and _apart(run, other, "choice")):
            taken.append(span)
    pins = [r.start for r in _rules(problem, order, run.step) if r.start is not None and r.run == run.number]
    for start in pins or sorted([ready, *(end for _, end in taken)]):
        if start >= ready - 1e-9 and not any(a < start + length - 1e-9 and start < b - 1e-9 for a, b in taken):
            return start, start + length
    return None


def _delivery(part, arrivals):
    if part.kind == "step":
        return arrivals[part.name]
    if part.kind == "choice":
        return sum(member.probability * _delivery(member, arrivals) for member in part.members)
    return max(
        _delivery(member, arrivals) for member in (part.members if part.kind == "parallel" else part.members[-1:])
    )


def _figures(problem, options, ends):
    settings, times = problem.settings, []
    for index, (order, _, _, links, days, cost, quality) in enumerate(options):
        arrivals = {a.step: ends[index, a] + own for (a, b), own in zip(links, days, strict=True) if b is None}
        delivery = _delivery(order.product.top, arrivals)
        held = max(arrivals.values()) if settings.deadline_applies_to == "worst case" else delivery
        if held > (order.deadline or math.inf) + EPS or cost > (order.budget or math.inf) + EPS:
            return None
        if quality < (order.min_quality or 0) - EPS:
            return None
        times.append(delivery if settings.time_objective == "latest" else (delivery - order.release) / len(options))
    time = max(times) if settings.time_objective == "latest" else sum(times)
    return sum(option.cost for option in options), time, sum(option.quality for option in options) / len(options)
