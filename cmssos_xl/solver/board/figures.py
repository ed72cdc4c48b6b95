"""Works out the figures of the jobs on the board, and how far each breaks its limits."""

import math

from ..core.goal import BUDGET_ROUNDING, SLACK
from ..core.routes import NO_WAY
from ..kernels.compiling import called, inlined
from .changeovers import changeover_fits
from .loads import shared_cost
from .placing import last_arrival
from .shipping import arrival, changes_of, departure, fees_of, ready_time, working_day
from .tables import NEVER, NONE, SNUG, Board, Job
from .vans import part_of_price

BROKEN = 0.3
"""What a broken limit counts besides its size, in typical steps."""


@called
def refresh(b: Board) -> None:
    """Work out the figures of all stale jobs. All their runs must be on the board."""
    state = b.state[0]
    for at in range(state.stale):
        job = b.jobs[b.stale[at]]
        job.is_stale, job.breach = 0, 0.0
        _add_up_runs(b, job)
        _add_up_links(b, job)
        _add_breach(job, (job.held - job.deadline - SLACK) / state.step_days)
        _add_breach(job, (job.cost - job.budget * BUDGET_ROUNDING - SLACK) / state.step_cost)
        _add_breach(job, (job.min_quality - job.quality - SLACK) / state.step_quality)
        for pair in range(job.rival0, job.rival1):
            one, other = b.runs[b.pairs[pair].one], b.runs[b.pairs[pair].other]
            _add_breach(job, 1.0 * (b.modes[one.mode].service == b.modes[other.mode].service))
        for feed in range(job.feed0, job.feed1):
            fed = b.runs[b.pairs[feed].other]
            if not b.modes[fed.mode].is_left_out and last_arrival(b, b.jobs[b.pairs[feed].one]) > fed.start + 5 * SNUG:
                job.breach = NEVER
    state.stale = 0


@inlined
def _add_breach(job: Job, size: float) -> None:
    if size > 0:
        job.breach += BROKEN + size


@inlined
def _add_up_runs(b: Board, job: Job) -> None:
    job.cost, job.changes = job.past_cost, 0.0
    quality, weight = job.past_quality, job.past_weight
    for number in range(job.run0, job.run1):
        run = b.runs[number]
        mode = b.modes[run.mode]
        job.cost += mode.cost + shared_cost(b, b.slots[run.slot], mode)
        job.changes += mode.changes
        quality += mode.quality
        weight += mode.weight
        if run.mode == run.wish_mode and not run.wish_first - SLACK <= run.start <= run.wish_last + SLACK:
            job.changes += run.wish_changes
        _add_breach(job, (run.start - run.latest - SLACK) / b.state[0].step_days)
        if not changeover_fits(b, run.slot):
            job.breach = NEVER
    job.quality = 1 - (1 - quality) / weight


@inlined
def _add_up_links(b: Board, job: Job) -> None:
    tolls = 0
    worst = -math.inf
    for number in range(job.link0, job.link1):
        link = b.links[number]
        route = b.routes[link.route]
        ready = ready_time(b, link)
        link.leaves = departure(b, route, max(ready, link.wait))
        arrives = arrival(b, route, link.leaves)
        if route.van == NONE:
            job.cost += link.chance * max(link.kg * route.rate, route.least)
        else:
            job.cost += link.chance * (link.kg * route.rate + part_of_price(b, link) * b.vans[route.van].price)
        job.changes += changes_of(b, link, route, link.leaves)
        tolls |= route.tolls
        _add_breach(job, 1.0 * (link.route == NO_WAY))
        if link.receiver == NONE:
            link.day = working_day(b, arrives)
            worst = max(worst, link.day)
        if (route.van != NONE and ready > link.wait + 7 * SNUG) or (
            link.receiver != NONE and arrives > b.runs[link.receiver].start + 5 * SNUG
        ):
            job.breach = NEVER
    job.cost += fees_of(b, tolls)
    expected = expected_delivery(b, job)
    job.held = worst if b.state[0].by_worst_case else expected
    job.time = max(expected, job.no_gain_before)
    job.lateness = job.priority * max(0.0, job.held - job.due)


@inlined
def expected_delivery(b: Board, job: Job) -> float:
    """Return it from the days on which the job's links reach the customer."""
    for number in range(job.gate0, job.gate1):
        gate = b.gates[number]
        gate.value = b.gates[gate.gate].value if gate.link == NONE else b.links[gate.link].day
        if gate.is_mean:
            gate.value = gate.value * gate.share + (0.0 if gate.is_first else b.gates[number - 1].value)
        elif not gate.is_first:
            gate.value = max(gate.value, b.gates[number - 1].value)
    return b.gates[job.gate1 - 1].value
