"""Moves the prices step by step, by deflected subgradients: along a running mean of the collisions."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from ....running.worker import Channel
from ...core.figures import appraise, plan_totals
from ...core.goal import TIME
from ...core.instance import Draft, Instance
from ...core.update import Update
from . import tuning
from .market import Market, Multipliers, grid_for
from .tuning import PricingBrief


def search_prices(channel: Channel, brief: PricingBrief) -> Update:
    """Post ever higher bounds. The steps aim at the value of the best plan, of which the channel brings news.

    A coarse grid gives a bound soon. Once that has settled, a wider and finer one gives a higher.
    """
    start, values = brief.start, [_value(brief, brief.start)]
    best = -math.inf
    next_post = 0.0
    is_small = brief.instance.run_count < tuning.LARGE_INSTANCE_RUNS
    has_time = brief.ends - time.monotonic() > tuning.SECONDS_FOR_TWO_GRIDS
    for is_fine in (False, True) if is_small and has_time else (False,):
        for bound in rising_bounds(brief._replace(start=start, is_fine=is_fine), lambda: values[-1]):
            best = max(best, bound)
            if draft := channel.latest_note():
                start = draft
                values.append(_value(brief, draft))
            if channel.cancelled.is_set() or time.monotonic() > brief.ends:
                return Update(bound=best)
            if time.monotonic() > next_post:
                channel.post(Update(bound=best))
                next_post = time.monotonic() + tuning.POST_SECONDS
    return Update(bound=best)


def compile_kernel(instance: Instance, draft: Draft) -> None:
    """Have Numba compile the kernel, and keep it in its cache."""
    next(rising_bounds(PricingBrief(instance, TIME, draft, [0.0] * len(draft), 0.0), lambda: 0.0))


def rising_bounds(brief: PricingBrief, target: Callable[[], float]) -> Iterator[float]:
    """Yield the best bound after each step, until the steps have become too short to matter."""
    market = Market.of(brief.instance, brief.weights, grid_for(brief))
    multipliers = market.first_multipliers()
    bound, direction = market.respond(multipliers)
    stride = tuning.FIRST_STRIDE
    failures = 0
    yield bound
    while stride > tuning.LEAST_STRIDE and bound < math.inf:
        # A plan that breaks limits may be worth less than the bound.
        gap = min(brief.most_gap, max(target() - bound, 0.01 * abs(bound)))
        multipliers = _stepped(market, multipliers, direction, stride * gap)
        value, overdrawn = market.respond(multipliers)
        for mean, newest in zip(direction, overdrawn, strict=True):
            mean += tuning.NEWEST_SHARE * (newest - mean)
        failures += 1
        if value > bound + 1e-9 * abs(bound):
            bound = value
            stride = min(tuning.MOST_STRIDE, stride * tuning.STRIDE_GAIN)
            failures = 0
        elif failures % tuning.PATIENCE == 0:
            stride *= tuning.STRIDE_LOSS
        yield bound


def _stepped(market: Market, multipliers: Multipliers, direction: Multipliers, gain: float) -> Multipliers:
    """Move the multipliers so far that the bound would rise by `gain` if the jobs kept their plans.

    Prices of time stay above 0.
    """
    slots = np.where(multipliers.slots > 0, direction.slots, np.maximum(direction.slots, 0))
    slots *= tuning.SLOT_HASTE / market.run_slots
    delays = np.where(multipliers.delays > 0, direction.delays, np.maximum(direction.delays, 0)) / market.run_slots**2
    slope = (slots * direction.slots).sum() + (delays * direction.delays).sum() + (direction.picks**2).sum()
    length = gain / max(slope, 1.0)
    whole_fees = market.forest.weights.cost * np.array(market.forest.instance.routes.fees) + 1e-12
    claims = (multipliers.fees + 1e-3 * whole_fees) * np.exp(
        direction.fees * np.minimum(1, tuning.FEE_SHIFT * length / whole_fees)
    )
    return Multipliers(
        slots=np.maximum(0, multipliers.slots + length * slots),
        picks=multipliers.picks + length * direction.picks,
        delays=np.maximum(0, multipliers.delays + length * delays),
        fees=market.shared_fees(claims),
    )


def _value(brief: PricingBrief, draft: Draft) -> float:
    instance = brief.instance
    totals = [appraise(instance, job, job_draft).totals for job, job_draft in zip(instance.jobs, draft, strict=True)]
    return brief.weights.of(plan_totals(instance, totals))
