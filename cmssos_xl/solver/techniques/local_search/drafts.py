"""The plans in the search's tables, as drafts."""

from ...core.instance import Draft, Instance, JobDraft
from ...kernels.storage import column_of
from .records import Tables


def best_draft(instance: Instance, t: Tables) -> Draft:
    """Return the best plan that the search has saved."""
    return _draft(instance, t, "best_")


def present_draft(instance: Instance, t: Tables) -> Draft:
    """Return the plan that the search is working on, which may break limits."""
    return _draft(instance, t, "")


def _draft(instance: Instance, t: Tables, prefix: str) -> Draft:
    positions = column_of(t.options, "position")
    numbers = column_of(t.machines, "number")
    picks = iter([positions[pick] for pick in column_of(t.steps, f"{prefix}pick")])
    machines = iter([numbers[machine] for machine in column_of(t.runs, f"{prefix}machine")])
    routes = iter(column_of(t.links, f"{prefix}route"))
    starts = iter(column_of(t.runs, f"{prefix}start"))
    return [
        JobDraft(
            picks=tuple(next(picks) for _ in job.options),
            routes=tuple(next(routes) for _ in job.links),
            starts=tuple(next(starts) for _ in job.timings),
            machines=tuple(next(machines) for _ in job.timings),
        )
        for job in instance.jobs
    ]
