"""The parts of the local search that a whole solve could do without, each on its own."""

import math
import random
from itertools import islice

from benchmarks.generate import job_shop_book, network_book
from cmssos_xl.solver.core.face_value import pushed_back
from cmssos_xl.solver.core.figures import appraise
from cmssos_xl.solver.core.goal import COST, TIME, Goal
from cmssos_xl.solver.techniques.annealing.layout import best_draft, chains_for
from cmssos_xl.solver.techniques.annealing.rescue import breaches, rescue
from cmssos_xl.solver.techniques.annealing.stakes import tables_for
from cmssos_xl.solver.techniques.annealing.tabu import shorten
from cmssos_xl.solver.techniques.annealing.tuning import Brief
from cmssos_xl.solver.techniques.sweeps import make_room
from cmssos_xl.solver.techniques.sweeps.insertion import insert_orders

from ..support.books import problem_of, put, solve
from ..support.stages import stage_of


def brief_of(stage, weights):
    start = pushed_back(stage.book, weights)
    return Brief(stage.book, stage.goal, stage.guide, stage.scale, start, 0, 0, make_room=make_room)


def tight_stage(workers):
    """Each order's limits lie 5% above its figures in one plan."""
    book = network_book(orders=6)
    loose = stage_of(problem_of(book), Goal(COST), workers)
    plan = loose.pool.check(insert_orders(loose.book, COST.plus(TIME, 500), loose.clock, {})).plan
    for row, order in enumerate(plan.orders, 1):
        put(put(book, "Orders", "Deadline", 1.05 * order.delivery, row), "Orders", "Budget", 1.05 * order.cost, row)
    return stage_of(problem_of(book), Goal(COST), workers)


def test_the_tabu_search_shortens_a_job_shop_to_its_optimum(workers):
    jobs = [[[(1 + (j + o) % 3, 2 + (j * o) % 4), (1 + (j + o + 1) % 3, 4)] for o in range(3)] for j in range(5)]
    stage = stage_of(problem_of(job_shop_book(jobs)), Goal(TIME), workers)
    brief, optimum = brief_of(stage, TIME), solve(job_shop_book(jobs), workers).bound
    tables = tables_for(brief, brief.start)
    assert tables.search[0].record > optimum
    shorten(tables, chains_for(tables), 5000, 1)
    assert stage.pool.check(best_draft(stage.book, tables)).plan.figures.time == optimum


def test_making_room_lets_an_order_keep_its_limits_and_leaves_the_others_their_picks(workers):
    stage = tight_stage(workers)
    book, before = stage.book, pushed_back(stage.book, COST)
    assert appraise(book, book.jobs[5], before[5]).broken
    after = make_room(book, stage.scale, before, 5, random.Random(0))
    assert not appraise(book, book.jobs[5], after[5]).broken
    assert [own.picks for own in after[:5]] == [own.picks for own in before[:5]]


def test_a_rescue_reaches_a_plan_that_the_checker_accepts(workers):
    stage = tight_stage(workers)
    brief = brief_of(stage, COST)
    stuck = tables_for(brief, brief.start)
    assert any(breaches(stuck))
    slices = islice(rescue(brief, stuck, 2000, random.Random(0)), 2000)
    found = next(tables for tables in slices if tables.search[0].record < math.inf)
    assert stage.pool.check(best_draft(stage.book, found))
