"""The tabu search alone, for a fixed number of moves."""

import math
import random

import pytest

from benchmarks.generate import job_shop_book, random_job_shop
from cmssos_xl.solver.core.compile import compile_instance
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import TIME, Goal
from cmssos_xl.solver.pool import Pool
from cmssos_xl.solver.searching import Brief
from cmssos_xl.solver.techniques.local_search.working_plan import WorkingPlan

from ..support.books import problem_of, small_book, solve, with_second_order, with_settings

OFFERS = ["Operation", "Service", "Cost", "Days"]


def shortened(book, moves=300):
    """The latest delivery, on which the search and the checker must agree."""
    problem = problem_of(book, {"Time objective": "latest"})
    instance = compile_instance(problem)
    start = pushed_back(instance, TIME)
    pool = Pool(problem, instance)
    plan = WorkingPlan(Brief(instance, Goal(TIME), TIME, pool.scale, pool.extents, start), start)
    plan.search.record = math.inf
    plan.shorten(moves, random.Random(1))
    time = pool.check(plan.best()).plan.figures.time
    assert time == pytest.approx(plan.search.record, abs=1e-6)
    return time


@pytest.mark.parametrize("seed", range(3))
def test_it_reaches_the_optimum_of_a_small_job_shop(workers, seed):
    book = job_shop_book(random_job_shop(seed, jobs=5, machines=4))
    assert shortened(book, 3000) == solve(book, workers).plan.figures.time


def test_it_reaches_the_optimum_of_a_small_flexible_shop(workers):
    jobs = [[[(1 + (j + o) % 3, 2 + (j * o) % 4), (1 + (j + o + 1) % 3, 4)] for o in range(3)] for j in range(5)]
    optimum = solve(job_shop_book(jobs), workers).bound
    assert shortened(job_shop_book(jobs), 1) > optimum
    assert shortened(job_shop_book(jobs), 5000) == optimum


def test_it_shares_work_between_machines():
    assert shortened(job_shop_book([[[(1, 2), (2, 3)]]] * 5)) == 6


def test_runs_of_next_to_no_time_make_no_circle():
    book = with_second_order(small_book(Offers=[OFFERS, ["Cut", "Saw", 1, 1e-7], ["Paint", "Saw", 1, 0]]))
    assert shortened(book) == pytest.approx(1, abs=1e-6)


def test_it_picks_no_service_that_nothing_can_ship_from():
    book = small_book(
        Offers=[OFFERS, ["Cut", "Saw", 1, 2], ["Cut", "Laser", 1, 2], ["Paint", "Booth", 1, 1]],
        Services=[["Service", "SME"], ["Saw", "F1"], ["Laser", "F3"], ["Booth", "F2"]],
        SMEs=[["SME", "Location"], ["F1", "A"], ["F2", "B"], ["F3", "C"]],
        Locations=[["Location"], ["A"], ["B"], ["C"]],
        Distances=[["From", "To", "Km"], ["A", "B", 100], ["A", "C", 100], ["B", "C", 100]],
        Carriers=[["Carrier", "From", "To", "Days", "Price"], ["Van", "A", "B", 1, 10]],
    )
    assert shortened(with_settings(with_second_order(book), {"Transport": "carriers", "Format": 3})) == 6
