"""The figures of drafts, as the techniques reckon them."""

from collections.abc import Sequence
from typing import NamedTuple

from .goal import BUDGET_ROUNDING, SLACK, Totals
from .instance import Instance, Job, JobDraft
from .routes import NO_WAY
from .unroll import OUTSIDE


class Appraisal(NamedTuple):
    """One job's draft in figures."""

    totals: Totals
    """Its time is the expected delivery."""
    held: float
    """The delivery that deadline and lateness go by."""
    broken: frozenset[str]
    """The fields of Limits that it breaks, and "rules" for a fixed start, a shared service or parts that cannot be
    shipped.
    """


def arrival(instance: Instance, job: Job, link: int, draft: JobDraft, starts: Sequence[float]) -> float:
    """Return when the link's parts arrive, if the runs start at `starts`."""
    shipment = job.links[link]
    if shipment.sender == OUTSIDE:
        departs = shipment.departs
    else:
        departs = job.picked(shipment.sender, draft.picks).ready(starts[shipment.sender])
    return instance.routes.arrival(draft.routes[link], departs)


def deliveries(job: Job, arrivals: Sequence[float]) -> tuple[float, float]:
    """Return the expected and the worst delivery, given the arrival along each link to the customer."""
    first = job.flow.outbound.start
    values = list[float]()
    for gate in job.flow.gates:
        inputs = [(arrivals[link - first], share) for link, share in gate.links]
        inputs += [(values[earlier], share) for earlier, share in gate.gates]
        values.append(sum(time * share for time, share in inputs) if gate.is_mean else max(inputs)[0])
    return values[-1], max(arrivals)


def lateness(job: Job, held: float) -> float:
    """Return the lateness of a job that is delivered at `held`."""
    return job.limits.priority * max(0.0, held - job.limits.due)


def meets_wish(job: Job, run: int, draft: JobDraft) -> bool:
    """Say whether the run has the option and the start that were agreed."""
    wish = job.timings[run].wish
    if wish is None or wish.option != draft.picks[job.flow.runs[run].step]:
        return False
    return wish.earliest - SLACK <= draft.starts[run] <= wish.latest + SLACK


def appraise(instance: Instance, job: Job, draft: JobDraft) -> Appraisal:
    """Work out a job's figures and broken limits. The draft's starts are taken as they are."""
    picked = [options[pick] for options, pick in zip(job.options, draft.picks, strict=True)]
    cost = job.past_cost + sum(o.cost for o in picked)
    quality = job.past_quality + sum(o.quality for o in picked)
    if job.has_weights:
        quality = job.quality(quality, job.past_weight + sum(option.weight for option in picked))
    changes = sum(option.changes for option in picked)
    tolls = 0
    for link, number in zip(job.links, draft.routes, strict=True):
        route = instance.routes.all[number]
        cost += link.chance * max(link.kg * route.rate, route.least)
        changes = changes + route.changes
        tolls = tolls | route.tolls
    cost += instance.routes.fee(tolls)
    for index, (run, timing) in enumerate(zip(job.flow.runs, job.timings, strict=True)):
        if timing.wish and timing.wish.option == draft.picks[run.step]:
            changes += timing.wish.changes * (not meets_wish(job, index, draft))
    expected, worst = deliveries(
        job, [instance.day(arrival(instance, job, link, draft, draft.starts)) for link in job.flow.outbound]
    )
    held = worst if instance.by_worst_case else expected
    limits = job.limits
    faults = {
        "deadline": held > limits.deadline + SLACK,
        "budget": cost > limits.budget * BUDGET_ROUNDING + SLACK,
        "min_quality": quality < limits.min_quality - SLACK,
        "rules": any(start > timing.latest + SLACK for start, timing in zip(draft.starts, job.timings, strict=True))
        or any(picked[one].service == picked[other].service for one, other in job.rivals)
        or NO_WAY in draft.routes,
    }
    broken = frozenset(name for name, fault in faults.items() if fault)
    return Appraisal(Totals(cost, expected, quality, lateness(job, held), changes), held, broken)


def plan_totals(instance: Instance, orders: Sequence[Totals]) -> Totals:
    """Work out a plan's figures from each job's, whose time is its delivery."""
    sums = Totals(*map(sum, zip(*orders, strict=True)))
    if instance.by_latest:
        time = max(order.time for order in orders)
    else:
        time = (sums.time - sum(job.release for job in instance.jobs)) / len(orders)
    return sums._replace(time=time, quality=sums.quality / len(orders))
