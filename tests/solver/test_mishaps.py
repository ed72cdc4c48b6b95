"""What a solve says when a solver fails, errs or runs out of time."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pulp
import pytest
from pytest import approx

from cmssos_xl.results.verdict import verdict
from cmssos_xl.running.clock import Clock
from cmssos_xl.running.watch import Watch
from cmssos_xl.solver import engine, portfolio
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import COST, TIME, Goal
from cmssos_xl.solver.core.update import Update
from cmssos_xl.solver.front import find_front
from cmssos_xl.solver.planning import make_plan
from cmssos_xl.solver.techniques import first_plan
from cmssos_xl.solver.techniques.pulp_model import run_model

from ..support.books import ENOUGH, problem_of, read
from ..support.paper import Paper, cut_is_done, on
from ..support.stages import only, stage_of

HIGHS = {"Solver": "highs"}


def beyond_the_first_plan():
    """No plan keeps this Budget, so there is no first plan to fall back on."""
    return Paper().set("Orders", Budget=249)


def give_up(*_):
    return Update()


def refuse(*_):
    raise RuntimeError("no licence")


def start_slowly(*arguments):
    time.sleep(1.5)
    return run_model(*arguments)


@pytest.mark.logs_a_fault("refutes")
def test_a_bound_that_a_later_plan_beats_proves_nothing(workers):
    stage = stage_of(problem_of(Paper()), Goal(COST.plus(TIME)), workers)
    stage.report(Update(pushed_back(stage.instance, TIME), bound=449))
    assert stage.bound == 449
    stage.report(Update(pushed_back(stage.instance, COST)))
    assert stage.bound < stage.value < 449


def test_a_solver_that_gives_up_at_once_is_not_said_to_be_out_of_time(monkeypatch):
    monkeypatch.setattr(portfolio, "MODEL_TASK", f"{__name__}:give_up")
    outcome = make_plan(problem_of(Paper(), HIGHS), Clock.lasting(ENOUGH))
    assert "A solver broke down" in verdict(outcome, read(Paper())).detail


@pytest.mark.logs_a_fault("in refuse")
def test_the_trade_off_says_how_its_solver_failed(monkeypatch):
    monkeypatch.setattr(portfolio, "MODEL_TASK", f"{__name__}:refuse")
    with ThreadPoolExecutor(1) as threads:
        front = find_front(problem_of(beyond_the_first_plan(), HIGHS), threads, Watch())
    assert (front.plans, front.complete, front.failure) == ([], False, "RuntimeError: no licence")


def test_a_limit_is_lifted_however_slow_the_solver_is(monkeypatch):
    monkeypatch.setattr(portfolio, "MODEL_TASK", f"{__name__}:start_slowly")
    outcome = make_plan(problem_of(cut_is_done().set("Orders", Budget=200), HIGHS), Clock.lasting(ENOUGH))
    assert outcome.status != "infeasible"
    assert [limit.name for limit in outcome.lifted] == ["Budget"]


def test_a_model_with_nothing_left_to_pick_is_proven(workers):
    book = on(2.5).set("Offers", 3, Service="Laser").set("Locations", 1, Hub="yes", Hub_fee=20)
    book.booked("Cut", "Saw", 0, Started=0, Finished=2).booked("Paint", "Laser", 2, Started=2)
    outcome = make_plan(problem_of(book.settings(Transport="hubs"), HIGHS), Clock.lasting(ENOUGH), workers=workers)
    assert (outcome.status, outcome.total) == ("optimal", approx(310))


def test_workers_start_whatever_a_notebook_has_put_on_the_path(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, Path("elsewhere")])
    assert make_plan(problem_of(Paper(), HIGHS), Clock.lasting(ENOUGH)).status == "optimal"


def test_deadlines_that_are_neither_kept_nor_proven_to_conflict_still_give_the_nearest_plan(monkeypatch, workers):
    """One saw cannot serve both orders by day 4, and nothing here can prove it."""
    only(monkeypatch, lambda _: [("first_plan", first_plan.start)])
    monkeypatch.setattr(engine, "TOO_SOON", 0)
    book = Paper().saw_only().order("O2")
    problem = problem_of(book)
    problem = replace(problem, orders=tuple(replace(order, deadline=4) for order in problem.orders))
    outcome = make_plan(problem, Clock.lasting(ENOUGH), workers=workers)
    assert (outcome.status, outcome.nearest.plan.lateness) == ("no_plan", 2)
    assert verdict(outcome, read(book)).title == "No plan was found that keeps all the deadlines"


def test_a_stop_at_the_gap_keeps_its_bound_as_pulp_4_reports_it(monkeypatch, workers):
    def solve_as_pulp_4(problem, _, solve=pulp.LpProblem.solve):
        solve(problem, pulp.HiGHS(msg=False))
        return SimpleNamespace(status=SimpleNamespace(name="GapLimit"), has_solution=True)

    monkeypatch.setattr(pulp.LpProblem, "solve", solve_as_pulp_4)
    stage = stage_of(problem_of(Paper()), Goal(COST), workers)
    update = run_model(None, "COIN_CMD", stage.instance, stage.goal, None, None, time.monotonic() + ENOUGH)
    assert update.bound == approx(250, rel=1e-4)


def test_the_nearest_plan_is_no_later_than_a_draft_that_just_missed_the_deadlines(monkeypatch, workers):
    """No plan delivers by day 2.5. Laser delivers on day 3, and only the search under the Deadline tries it."""

    def on_one_service(stage):
        [job] = stage.instance.jobs
        wanted = "Laser" if job.has_limits else "Saw"
        pick = [option.service for option in job.options[0]].index(wanted)
        stage.report(Update(pushed_back(replace(stage.instance, jobs=(job.narrowed({0: [pick]}),)), TIME)))

    only(monkeypatch, lambda _: [("first_plan", on_one_service)])
    monkeypatch.setattr(engine, "TOO_SOON", 0)
    problem = problem_of(Paper())
    problem = replace(problem, orders=(replace(problem.orders[0], deadline=2.5),))
    assert make_plan(problem, Clock.lasting(ENOUGH), workers=workers).nearest.plan.lateness == 0.5
