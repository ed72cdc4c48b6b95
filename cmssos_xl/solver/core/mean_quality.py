"""The quality of a job with either groups, whose number of steps depends on the picks."""

import math
from dataclasses import replace

from .instance import Job, Option


def with_mean_quality(job: Job) -> Job:
    """Restate quality as 1 less the mean failure rate of the steps that are made, whose number depends on the picks."""
    shares = [0.0] * len(job.options)
    for run in job.flow.runs:
        shares[run.step] += run.quality_share

    def restated(scale: float, has_weights: bool) -> Job:
        def of(options: tuple[Option, ...], step: int) -> tuple[Option, ...]:
            share = shares[step]
            weight = scale * shares[step] * has_weights
            return tuple(
                o if o.is_left_out else o._replace(quality=scale * (o.quality - share), weight=weight) for o in options
            )

        return replace(
            job,
            options=tuple(of(options, step) for step, options in enumerate(job.options)),
            run_options=tuple(
                of(options, run.step) for options, run in zip(job.run_options, job.flow.runs, strict=True)
            ),
            past_quality=1 + scale * (job.past_quality - past),
            past_weight=scale * past if has_weights else 1.0,
        )

    past = math.fsum(run.quality_share for run in job.flow.past_runs)
    if not all(job.allowed) or job.least(lambda _: 0.0)[0] > 0:
        return job
    unscaled = restated(1.0, True)
    fewest = unscaled.least(lambda o: o.weight)[0]
    most = -unscaled.least(lambda o: -o.weight)[0]
    can_fail = unscaled.past_quality < 1 - 1e-12 or any(
        o.quality < -1e-12 for options in unscaled.options for o in options
    )
    return restated(1 / (past + most), can_fail and most - fewest > 1e-9)
