"""Random books under the rules of format 4. A refuted bound fails any test, through the log."""

import math
from collections import defaultdict
from functools import cache

import pytest
from pytest import approx

from cmssos_xl.model.checker import check_plan
from cmssos_xl.model.vans import van_of
from cmssos_xl.solver.board.drafts import draft_of
from cmssos_xl.solver.board.figures import refresh
from cmssos_xl.solver.core.compile import compile_instance
from cmssos_xl.solver.core.first_drafts import in_turn
from cmssos_xl.solver.core.goal import CHANGES, COST, LATENESS, Goal
from cmssos_xl.solver.kernels.storage import Storage
from cmssos_xl.solver.pool import plan_of, value_of
from cmssos_xl.solver.scores import money_goal
from cmssos_xl.solver.searching import Brief
from cmssos_xl.solver.techniques import lagrangian
from cmssos_xl.solver.techniques.rebuilding import moves
from cmssos_xl.solver.techniques.rebuilding.chain import Chain

from ..support.books import problem_of, solve
from ..support.pooled_search import least_total
from ..support.random_books import mixed_book, shop_book
from ..support.shop import shop, with_setup
from ..support.stages import stage_of
from .test_bounds import run_alone

MOVES = 60
SHOP_SEEDS = sorted(set(range(36)) - {3, 6, 9, 12, 13, 25, 27})
MIXED_SEEDS = [0, 1, 2, 5, 8, 12, 13, 16, 17, 18, 19, 20, 21, 23, 24, 25, 32, 64, 144, 156, 180, 334]
"""With calendars, the PuLP model needs many seconds for some of the books in between."""


@cache
def searched(seed):
    return least_total(shop_book(seed))


@pytest.mark.parametrize("seed", SHOP_SEEDS)
def test_the_proven_total_is_that_of_exhaustive_search(seed, plan):
    least = searched(seed)
    result = plan(shop_book(seed), "optimal" if least < math.inf else "infeasible")
    if least < math.inf:
        assert result["total"] == approx(least, rel=1e-4)
        assert result["bound"] <= least + 1e-5


@pytest.mark.parametrize("seed", MIXED_SEEDS)
def test_both_engines_prove_the_same_answer(seed, workers):
    auto, highs = (solve(mixed_book(seed), workers, {"Solver": name}) for name in ("auto", "highs"))
    assert auto.status == highs.status
    assert auto.status in ("optimal", "infeasible")
    if auto.plan:
        goal = money_goal(problem_of(mixed_book(seed)))
        mine, theirs = (value_of(goal, outcome.plan) + goal.constant for outcome in (auto, highs))
        assert mine == approx(theirs, rel=3e-4)


@pytest.mark.parametrize("make_book", [shop_book, mixed_book])
@pytest.mark.parametrize("seed", range(40))
def test_each_plan_on_the_board_passes_the_checker_with_the_same_figures(make_book, seed, workers):
    problem = problem_of(make_book(seed))
    for stage, board in plans_of_the_search(problem, workers):
        draft = stage.pool.settle(draft_of(board, stage.instance, ""))
        settled = check_plan(problem, plan_of(stage.instance, draft))
        refresh(stage.pool.board)
        for searching, job, order in zip(board.jobs, stage.pool.board.jobs, settled.orders, strict=True):
            day, lateness = problem.network.worked_by(order.scored_delivery), order.order.priority * order.days_late
            expected = order.cost, day, order.quality, lateness, order.changes
            assert (job.cost, job.time, job.quality, job.lateness, job.changes) == approx(expected, abs=1e-4)
            assert not job.breach
            assert job.cost <= searching.cost + 1e-6, "settling has raised a cost"
            assert job.time <= searching.time + 1e-4, "settling has delayed an order"
        assert_trips_are_paid_once(problem, settled)
        assert_loads_are_paid_once(problem, settled)


def plans_of_the_search(problem, workers):
    """Yield the board after each move that leaves a new plan within all limits. It is hot, so plans differ."""
    goal = Goal(money_goal(problem).weights.plus(LATENESS).plus(CHANGES))
    instance = compile_instance(problem)
    if instance.is_plain or not instance.possible:
        return
    stage = stage_of(problem, goal, workers)
    if not (start := stage.pool.settle(in_turn(stage.instance, stage.order_guide))):
        return
    brief = Brief(stage.instance, goal, stage.guide, stage.scale, stage.extents, start)
    chain, seen = Chain(brief, Storage(for_numba=False), moves.work, seed=1), []
    chain.search.temperature = chain.search.worth
    for _ in range(MOVES):
        moves.work(chain.board, chain.bench, moves.MOVE, 1)
        moves.work(chain.board, chain.bench, moves.JUDGE, 0)
        if not chain.search.breach and (draft := draft_of(chain.board, stage.instance, "")) not in seen:
            seen.append(draft)
            yield stage, chain.board


def assert_trips_are_paid_once(problem, plan):
    trips = defaultdict(list)
    for shipment in plan.shipments():
        if shipment.van_trip and shipment.chance == 1 and not shipment.left:
            trips[shipment.van_trip].append(shipment)
    for riders in trips.values():
        van, kg = van_of(problem, riders[0]), sum(rider.kg for rider in riders)
        assert sum(rider.trips[-1].cost for rider in riders) == approx(van.price + kg * van.price_per_kg)


def assert_loads_are_paid_once(problem, plan):
    loads = defaultdict(list)
    for order in plan.orders:
        for run in (run for run in order.runs if run.load and not run.started):
            loads[run.load].append((run, problem.offer(order.order, run.step, run.service)))
    for members in (members for members in loads.values() if members[1:]):
        assert len({(run.service, run.machine, round(run.start, 5), round(run.end, 5)) for run, _ in members}) == 1
        price = sum(run.quantity * offer.cost for run, offer in members)
        price += max(offer.setup_cost + offer.load_cost + offer.day_rate * run.days for run, offer in members)
        assert sum(run.price for run, _ in members) == approx(max(price, *(o.minimum_charge for _, o in members)))


@pytest.mark.parametrize("seed", SHOP_SEEDS)
def test_the_lagrangian_bound_with_shared_out_setups_is_never_beyond_the_optimum(seed, workers):
    problem = problem_of(shop_book(seed))
    if searched(seed) < math.inf and len(problem.orders) > 1:
        goal = money_goal(problem)
        assert (
            run_alone(problem, goal, lagrangian.start_bounding, workers).bound + goal.constant <= searched(seed) + 1e-4
        )


def test_the_lagrangian_bound_counts_a_setup_that_any_one_order_could_do_without(workers):
    """Cutting and painting cost 100 for each of the two orders, and the one setup 30."""
    problem = problem_of(with_setup(shop("Red", "Red")))
    assert run_alone(problem, Goal(COST), lagrangian.start_bounding, workers).bound == approx(230, rel=1e-3)
