"""The figures as linear expressions."""

import math
from collections.abc import Sequence

import pulp

from .variables import JobVariables, Model, Term

FigureTerms = tuple[Term, Term, Term, Term, Term]
"""In the order of Totals."""


def cost_of(own: JobVariables) -> Term:
    """What is spent, the options, the freight, and each hub's fee once."""
    job, book = own.job, own.book
    making = [own.of_pick(step, lambda option: option.cost) for step in range(len(job.options))]
    links = zip(job.links, own.legs, strict=True)
    shipping = [(leg.taken, float(book.freight(link, leg.route))) for link, legs in links for leg in legs]
    fees = list(zip(own.hubs, book.routes.fees, strict=True))
    return pulp.lpSum(making) + own.model.total([*shipping, *fees, (own.model.one, job.past_cost)])


def held_delivery_of(own: JobVariables) -> Term:
    """The delivery that deadline and lateness go by."""
    if own.book.by_worst_case:
        return _latest(own.model, [own.arrival(link) for link in own.job.flow.outbound], own.job.earliest)
    return own.gates[-1]


def quality_of(own: JobVariables) -> Term:
    """Of the runs that have started, and of the options."""
    steps = [own.of_pick(step, lambda option: option.quality) for step in range(len(own.picks))]
    return pulp.lpSum(steps) + own.model.total([(own.model.one, own.job.past_quality)])


def lateness_of(own: JobVariables) -> Term:
    """Priority x the days after Due."""
    limits, model = own.job.limits, own.model
    if limits.due == math.inf:
        return model.total([])
    return model.total([(_latest(model, [held_delivery_of(own) - limits.due], 0.0), limits.priority)])


def changes_of(own: JobVariables) -> Term:
    """Those of the options and the routes, and one for each wish that is missed."""
    job, changes = own.job, own.book.routes.changes
    terms = [own.of_pick(step, lambda option: option.changes) for step in range(len(own.picks))]
    terms += [own.model.total([(leg.taken, changes.item(leg.route)) for leg in legs]) for legs in own.legs]
    for run, kept in own.kept.items():
        if wish := job.timings[run].wish:
            terms.append(own.picks[job.flow.runs[run].step][wish.option] - kept)
    return pulp.lpSum(terms)


def plan_figures(model: Model, jobs: Sequence[JobVariables]) -> FigureTerms:
    """Of all jobs together."""
    share = 1 / len(jobs)
    if jobs[0].book.by_latest:
        time = _latest(model, [own.gates[-1] for own in jobs], min(own.job.earliest for own in jobs))
    else:
        time = model.total([(own.gates[-1] - own.job.release * model.one, share) for own in jobs])
    cost, lateness, changes = (pulp.lpSum(list(map(figure, jobs))) for figure in (cost_of, lateness_of, changes_of))
    return cost, time, model.total([(quality_of(own), share) for own in jobs]), lateness, changes


def job_figures(own: JobVariables) -> FigureTerms:
    """Of one job."""
    return cost_of(own), held_delivery_of(own), quality_of(own), lateness_of(own), changes_of(own)


def _latest(model: Model, times: Sequence[Term], least: float) -> Term:
    latest = model.number(min(0.0, least))
    for time in times:
        model.require(latest >= time)
    return latest
