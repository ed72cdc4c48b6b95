"""The tabu search alone, for a fixed number of moves."""

import math

import pytest

from benchmarks.generate import job_shop_book, random_job_shop
from cmssos_xl.solver.core.compile import compile_instance
from cmssos_xl.solver.core.extents import scale_of
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import TIME, Goal
from cmssos_xl.solver.pool import Pool
from cmssos_xl.solver.searching import Brief
from cmssos_xl.solver.techniques.local_search.drafts import best_draft
from cmssos_xl.solver.techniques.local_search.energy import tables_for
from cmssos_xl.solver.techniques.local_search.layout import chains_for
from cmssos_xl.solver.techniques.local_search.tabu import shorten

from ..support.books import problem_of, small_book, solve, with_second_order, with_settings

OFFERS = ["Operation", "Service", "Cost", "Days"]


def shortened(book, moves=300):
    """The latest delivery, on which the search and the checker must agree."""
    problem = problem_of(book, {"Time objective": "latest"})
    instance = compile_instance(problem)
    start = pushed_back(instance, TIME)
    tables = tables_for(Brief(instance, Goal(TIME), TIME, scale_of(instance), [], start), start)
    tables.search[0].record = math.inf
    shorten(tables, chains_for(tables), moves, 1)
    time = Pool(problem, instance).check(best_draft(instance, tables)).plan.figures.time
    assert time == pytest.approx(tables.search[0].record, abs=1e-6)
    return time


@pytest.mark.parametrize("seed", range(3))
def test_it_reaches_the_optimum_of_a_small_job_shop(workers, seed):
    book = job_shop_book(random_job_shop(seed, jobs=5, machines=4))
    assert shortened(book, 3000) == solve(book, workers).plan.figures.time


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
