"""What a search minimises for one job."""

import math
from dataclasses import dataclass

from ...core.figures import Appraisal
from ...core.goal import BUDGET_ROUNDING, COST, QUALITY, SLACK, TIME, Cap, Weights
from ...core.instance import Instance, Job

TIED = 4 * SLACK
"""Values that are closer than this tie."""


@dataclass(frozen=True)
class Aim:
    """Weights and caps on one job's own figures. Its time is its delivery."""

    weights: Weights
    caps: tuple[Cap, ...] = ()
    last_arrival: float = math.inf
    worst_case: bool = False
    """Weigh the worst-case delivery in place of the expected one."""
    front: tuple[Weights, ...] = ()
    """Keep every plan that no other beats on all of these."""
    ties: tuple[Weights, ...] = ()
    """The same, but only among the plans that tie for best."""
    coarseness: float = 0.0
    """For a bound alone: a label may gain this share of what it lies behind, by being merged with others."""
    no_gain_before: float = -math.inf
    """The weights count a delivery as no sooner than this. The caps take it as it is."""

    def value(self, appraisal: Appraisal) -> float:
        """Return a job's weighted figures, or infinity outside the caps."""
        totals = appraisal.totals._replace(time=appraisal.held) if self.worst_case else appraisal.totals
        capped = any(cap.weights.of(totals) > cap.most + SLACK for cap in self.caps)
        broken = "rules" in appraisal.broken or appraisal.held > self.last_arrival + SLACK
        if capped or broken:
            return math.inf
        return self.weights.of(totals._replace(time=max(totals.time, self.no_gain_before)))


def aim_within_limits(instance: Instance, job: Job, weights: Weights, caps: tuple[Cap, ...] = ()) -> Aim:
    """Return an aim with the job's own limits as caps."""
    limits = job.limits
    if limits.budget < math.inf:
        caps += (Cap(COST, limits.budget * BUDGET_ROUNDING),)
    if limits.deadline < math.inf:
        caps += (Cap(TIME, limits.deadline),)
    if limits.min_quality:
        caps += (Cap(QUALITY, -limits.min_quality),)
    last_arrival = limits.deadline if instance.by_worst_case else math.inf
    return Aim(weights, caps, last_arrival, no_gain_before=job.no_gain_before)


def caps_on_one_job(caps: tuple[Cap, ...]) -> tuple[Cap, ...]:
    """Return the caps that hold for each job by itself.

    One job alone can take no more lateness or changes than the whole plan may.
    """
    return tuple(cap for cap in caps if not (cap.weights.cost or cap.weights.time or cap.weights.quality))
