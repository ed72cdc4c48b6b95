"""Negotiation, and the mending of its drafts. Both are given a number of turns, so no test depends on the clock."""

import math
import random
from itertools import islice

import pytest

from benchmarks.generate import network_book
from cmssos_xl.running.clock import Clock
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import COST, TIME, Goal
from cmssos_xl.solver.core.update import Update
from cmssos_xl.solver.planning import plannable
from cmssos_xl.solver.searching import Brief
from cmssos_xl.solver.techniques import first_plan, lagrangian, local_search
from cmssos_xl.solver.techniques.labelling import insertion
from cmssos_xl.solver.techniques.lagrangian.negotiation import negotiate
from cmssos_xl.solver.techniques.local_search.run import mend

from ..support.books import ENOUGH, problem_of, put
from ..support.exhaustive import Search
from ..support.random_books import book_under_way, quoted_book, random_book, seeds
from ..support.stages import stage_of


def tightened(book, workers, slack=1.02):
    """Each order's limits lie just beyond its figures in one plan, and its quality is hardly less."""
    loose = stage_of(problem_of(book), Goal(COST.plus(TIME, 500 * len(book["Orders"][1:]))), workers)
    first_plan.start(loose)
    insertion.start(loose)
    plan = loose.best.plan
    book["Orders"] = [[*row, None] for row in book["Orders"]]
    book["Orders"][0][-1] = "Min quality"
    for row, order in enumerate(plan.orders, 1):
        limits = {"Deadline": slack * order.delivery, "Budget": slack * order.cost, "Min quality": order.quality - 0.01}
        for column, limit in limits.items():
            put(book, "Orders", column, limit, row)
    stage = stage_of(problem_of(book), Goal(COST), workers)
    stage.report(Update(pushed_back(stage.instance, COST)))
    assert not stage.best
    return stage


def drafts_of(stage, most):
    brief = Brief(stage.instance, stage.goal, COST, stage.scale, stage.extents, pushed_back(stage.instance, COST))
    return islice(filter(None, negotiate(brief)), most)


def with_a_first_step(book):
    """It feeds the parallel group, so that the shipments form circles."""
    header, *rows = book["Structure"]
    products = dict.fromkeys(row[0] for row in rows)
    book["Structure"] = [header, *([product, "Saw", "step", None, 40, None, None] for product in products), *rows]
    book["Offers"] += [["Saw", f"S{number}", 100 * number, 1.1 - number / 5] for number in (1, 2, 3)]
    return book


@pytest.mark.parametrize(("change", "slack"), [(dict, 1.02), (with_a_first_step, 1.05)])
def test_negotiation_alone_finds_a_plan_within_tight_limits(workers, change, slack):
    stage = tightened(change(network_book(orders=8)), workers, slack)
    assert any(map(stage.pool.check, drafts_of(stage, 60)))


@pytest.mark.parametrize("make", [random_book, quoted_book, book_under_way])
def test_negotiation_finds_a_plan_under_every_rule(workers, make):
    books = [book for book in map(make, seeds(make, 12, first=200)) if Search(book).unbeaten()]
    assert len(books) >= 5
    for book in books:
        stage = stage_of(plannable(problem_of(book), Clock.lasting(ENOUGH)), Goal(COST), workers)
        assert any(map(stage.pool.check, drafts_of(stage, 10)))


def test_negotiation_reaches_past_a_long_shutdown(workers):
    book = network_book(orders=8)
    book["Busy"] += [[service, 0, 40] for service, *_ in book["Services"][1:]]
    stage = tightened(book, workers, 1.01)
    assert any(map(stage.pool.check, drafts_of(stage, 60)))


def test_a_draft_with_a_few_wrong_picks_is_mended(workers):
    stage = tightened(network_book(orders=8), workers)
    draft = list(next(filter(stage.pool.check, drafts_of(stage, 60))))
    for index in (2, 5):
        job, picks = stage.instance.jobs[index], (*draft[index].picks[:-1], (draft[index].picks[-1] + 1) % 5)
        routes = tuple(job.routes_of(link, picks)[0] for link in range(len(job.links)))
        draft[index] = draft[index]._replace(picks=picks, routes=routes)
    assert not stage.pool.check(draft)
    brief = Brief(stage.instance, stage.goal, stage.guide, stage.scale, stage.extents, draft)
    slices = (plan for seed in range(10) for plan in mend(brief, draft, 2000, random.Random(seed)))
    mended = next(plan for plan in slices if plan.search.record < math.inf)
    assert stage.pool.check(mended.best())


def test_negotiation_ends_once_there_is_a_plan(workers):
    stage = tightened(network_book(orders=8), workers)
    lagrangian.start_negotiation(stage)
    while workers.busy and not stage.clock.over:
        stage.listen(0.1)
    assert stage.best
    assert (workers.busy, workers.failure) == (set(), None)


def test_the_local_search_hears_of_broken_drafts_only_until_there_is_a_plan(workers, monkeypatch):
    stage, told = tightened(network_book(orders=8), workers), []
    broken, sound = stage.start, next(filter(stage.pool.check, drafts_of(stage, 60)))
    monkeypatch.setattr(workers, "start", lambda task, *_: monkeypatch.setattr(workers, "busy", {task}))
    monkeypatch.setattr(workers, "tell", lambda _, draft: told.append(draft))
    local_search.start(stage)
    for draft in (broken, sound, broken):
        stage.report(Update(draft))
    assert told == [broken, stage.best.draft]
