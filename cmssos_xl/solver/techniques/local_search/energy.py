"""What a move and a broken limit are worth under a goal."""

import math

from ...board.aims import Aim
from ...board.tables import NONE
from ...core.goal import Weights
from ...searching import Brief
from . import tuning
from .tables import Search


def at_stake(brief: Brief) -> float:
    """Return what a typical move gains or loses."""
    instance = brief.instance
    size = brief.scale.size
    spread = brief.scale.spread
    weights = _per_order(brief, brief.guide)
    in_options = weights.cost * spread.cost + weights.quality * spread.quality
    late_share = tuning.ONLY_LATENESS_AT_STAKE if only_time_counts(brief) else tuning.DAY_AT_STAKE * tuning.LATE_SHARE
    in_time = tuning.DAY_AT_STAKE * weights.time * size.time + late_share * weights.lateness * size.lateness
    if instance.by_latest and brief.goal.focus is None:
        in_time += (tuning.LATEST_AT_STAKE * brief.guide.time - tuning.DAY_AT_STAKE * weights.time) * size.time
    least = tuning.LEAST_AT_STAKE * brief.scale.worth(weights)
    return max(least, in_options + in_time + tuning.CHANGE_AT_STAKE * weights.changes) or 1.0


def _per_order(brief: Brief, weights: Weights) -> Weights:
    return weights.per_order(len(brief.instance.jobs) if brief.goal.focus is None else 1)


def _worth_of_a_day(brief: Brief, late_share: float) -> float:
    weights = _per_order(brief, brief.guide)
    size = brief.scale.size
    return weights.time + late_share * weights.lateness * size.lateness / size.time


def only_time_counts(brief: Brief) -> bool:
    """Say whether prices and quality hardly matter beside it."""
    weights = _per_order(brief, brief.guide)
    (size, spread, _) = brief.scale
    return _worth_of_a_day(brief, tuning.LATE_SHARE) * size.time > 10 * (
        weights.cost * spread.cost + weights.quality * spread.quality
    )


def _worth_of_an_order(brief: Brief, weights: Weights) -> float:
    return brief.scale.steps * brief.scale.worth(_per_order(brief, weights)) or 1.0


def aims_for(brief: Brief) -> list[Aim]:
    penalty = tuning.CAP_PENALTY * _worth_of_an_order(brief, brief.guide)
    caps = (Aim(*cap.weights, cap.most, _worth_of_an_order(brief, cap.weights), penalty) for cap in brief.goal.caps)
    return [Aim(*brief.goal.weights), Aim(*brief.guide), *caps]


def search_for(brief: Brief, least_penalty: float) -> Search:
    instance = brief.instance
    goal = brief.goal
    scale = brief.scale
    order_weights = _per_order(brief, brief.guide)
    stake = at_stake(brief)
    worth = _worth_of_an_order(brief, brief.guide)
    only_time = only_time_counts(brief)
    for_time = _worth_of_a_day(brief, 1.0 if only_time else tuning.LATE_SHARE)
    can_be_late = order_weights.lateness and any(job.limits.due < math.inf for job in instance.jobs)
    machines = sum(machines.number for machines in instance.machines.values() if machines.queues) or 1
    return Search(
        focus=NONE if goal.focus is None else goal.focus,
        by_latest=instance.by_latest,
        cost_size=scale.steps * scale.size.cost,
        time_size=scale.steps * scale.size.time,
        cost_rate=order_weights.cost or 0.1 * stake / scale.size.cost,
        day_rate=for_time or stake / scale.size.time,
        change_rate=order_weights.changes,
        quality_rate=order_weights.quality,
        margin=math.inf if only_time or instance.by_latest or goal.caps or can_be_late else tuning.MARGIN * stake,
        work_rate=tuning.WORK_WEIGHT * for_time * len(instance.jobs) / machines if only_time else 0.0,
        critical_share=tuning.CRITICAL_SHARE_OF_QUEUES if only_time else tuning.CRITICAL_SHARE,
        routes_matter=any(
            table.count.max() > 1 for table in {link.table for job in instance.jobs for link in job.links}
        ),
        least_penalty=least_penalty * worth,
        most_penalty=tuning.MOST_PENALTY * worth,
        unsaved=len(instance.jobs),
    )
