"""What either groups add to a compiled job: its variants, a relaxed form, and quality as a mean."""

import math
from dataclasses import replace

from ...model.parts import Part
from .instance import Job, Option

MOST_VARIANTS = 8
"""Of an order with either groups. Beyond that they are not listed."""


def variants_of(part: Part, possible: set[str]) -> list[set[str]] | None:
    """Return the steps of each way to make a part, or None if there are too many ways."""
    if part.kind == "step":
        return [{part.name}] if part.name in possible else []
    found: list[set[str]] = [] if part.kind == "either" else [set()]
    for member in part.members:
        ways = variants_of(member, possible)
        if ways is None:
            return None
        if part.kind == "either":
            found = found + ways
        else:
            found = [steps | more for steps in found for more in ways]
        if len(found) > MOST_VARIANTS:
            return None
    return found


def without_either_groups(job: Job) -> Job:
    """Relax a job: its groups cost what their cheapest members do, and take no time."""
    outside = [step for step, members in enumerate(job.flow.members) if not members]
    cost = job.least(lambda option: option.cost)[0] - sum(min(o.cost for o in job.options[step]) for step in outside)

    def free(options: tuple[Option, ...], step: int) -> tuple[Option, ...]:
        return options if step in outside else tuple(option._replace(changes=0) for option in options)

    left_out = {step: [len(options) - 1] for step, options in enumerate(job.options) if step not in outside}
    runs = tuple(free(options, run.step) for options, run in zip(job.run_options, job.flow.runs, strict=True))
    return replace(job.narrowed(left_out), run_options=runs, past_cost=job.past_cost + cost)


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
