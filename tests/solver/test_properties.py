import math
import random

import pytest
from pytest import approx

from cmssos_xl.running.clock import Clock
from cmssos_xl.solver.engine import Engine
from cmssos_xl.solver.pool import Pool
from cmssos_xl.solver.portfolio import Portfolio
from cmssos_xl.solver.scores import money_goal
from cmssos_xl.solver.techniques.labelling.alone import OrdersAlone

from ..support.books import ENOUGH, problem_of, renamed, solve
from ..support.exhaustive import Search
from ..support.random_books import SERVICES, random_book
from ..support.stages import searched_locally, stage_of


@pytest.mark.parametrize("scoring", ["money", "payoff", "limits"])
@pytest.mark.parametrize("seed", range(40))
def test_the_fast_path_and_the_plain_model_equal_exhaustive_search(seed, scoring, workers):
    book = random_book(seed, scoring)
    problem = problem_of(book)
    search = Search(book)
    front = search.unbeaten()
    for solver in ("auto", "highs"):
        outcome = solve(book, workers, {"Solver": solver})
        assert outcome.status == ("optimal" if front else "infeasible")
        if not front:
            assert outcome.conflicts
            continue
        _, value, _, _, figures = search.expected(front, scoring)
        lone = problem.settings.weights.index(max(problem.settings.weights))
        found = next(v for v in (outcome.total, outcome.score, outcome.plan.figures[lone]) if v is not None)
        assert found == approx(value, rel=1e-4, abs=1e-6)
        maximised = outcome.total is None and (outcome.score is not None or lone == 2)
        assert (outcome.bound >= value - 1e-6) if maximised else (outcome.bound <= value + 1e-6)
        if figures:
            assert outcome.plan.figures == approx(figures, abs=1e-5)


@pytest.mark.parametrize("seed", range(40, 80))
def test_no_bound_passes_the_optimum_and_no_needed_offer_is_dropped(seed, workers):
    search = Search(book := random_book(seed))
    problem = problem_of(book)
    front, goal, engine = search.unbeaten(), money_goal(problem), Engine.of(problem, workers)
    best = search.expected(front, "money").value - goal.constant if front else math.inf
    assert engine.minimise(goal, Clock.lasting(0), "").bound <= best + 1e-6
    if front:
        alone = OrdersAlone(engine.instance)
        assert alone.bound(goal.weights, Clock.lasting(ENOUGH)) <= best + 1e-6
        narrowed, latest = alone.narrowed(goal, best + 1e-6, Clock.lasting(ENOUGH))
        attempt = Engine(problem, narrowed, Pool(problem, narrowed), workers, Portfolio(narrowed, "auto")).minimise(
            goal, Clock.lasting(ENOUGH), ""
        )
        assert goal.weights.of(attempt.plan.figures) == approx(best, abs=1e-4 * (best + goal.constant))
        assert all(order.delivery <= most + 1e-6 for order, most in zip(attempt.plan.orders, latest, strict=True))


@pytest.mark.parametrize("seed", range(20))
def test_annealing_alone_gives_plans_that_pass_the_checker(seed, workers):
    problem = problem_of(book := random_book(seed))
    has_a_plan = bool(Search(book).unbeaten())
    engine = Engine.of(problem, workers)
    if engine.instance.possible:
        # Where there is no plan, no length of search may find one.
        seconds = ENOUGH if has_a_plan else 0.3
        searched_locally(engine := stage_of(problem, money_goal(problem), workers), seconds)
    assert bool(engine.pool.entries) == has_a_plan


@pytest.mark.parametrize("seed", range(80, 95))
def test_reordering_offers_and_renaming_leave_the_optimum(seed, workers):
    book = random_book(seed)
    other = renamed(book, {"S1": "A-1", "S2": "A 1", "S3": "A_1", "N1": "007", "N2": 7, "O1": "NA"})
    other["Offers"][1:] = random.Random(seed).sample(other["Offers"][1:], len(other["Offers"]) - 1)
    before, after = solve(book, workers), solve(other, workers)
    assert (after.status, after.total) == (before.status, before.total and approx(before.total, rel=2e-4))


@pytest.mark.parametrize("seed", range(95, 110))
def test_one_more_offer_never_worsens_the_total(seed, workers):
    book = random_book(seed)
    before, operation = solve(book, workers).total or math.inf, book["Offers"][1][0]
    service = next(name for name in SERVICES if [operation, name] not in [row[:2] for row in book["Offers"]])
    book["Offers"].append([operation, service, 150, 1, 0, 0])
    assert (solve(book, workers).total or math.inf) <= before * (1 + 1e-4)
