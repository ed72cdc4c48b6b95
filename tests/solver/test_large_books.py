import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace
from functools import partial

import psutil
import pytest
from pytest import approx

from benchmarks.generate import due_shop_book, job_shop_book, network_book, random_job_shop
from cmssos_xl.model.outcome import Outcome
from cmssos_xl.model.plan import Figures
from cmssos_xl.results.verdict import verdict
from cmssos_xl.running.clock import Clock
from cmssos_xl.running.worker import Channel
from cmssos_xl.running.workers import Workers
from cmssos_xl.solver import portfolio
from cmssos_xl.solver.core.compile import compile_instance
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import LATENESS, TIME, Goal
from cmssos_xl.solver.core.update import Update
from cmssos_xl.solver.engine import Attempt, Engine
from cmssos_xl.solver.planning import make_plan
from cmssos_xl.solver.stage import Stage
from cmssos_xl.solver.techniques import cp_sat, first_plan
from cmssos_xl.solver.techniques.labelling import insertion
from cmssos_xl.solver.techniques.labelling.search import OrderSearch
from cmssos_xl.solver.techniques.pulp_model import run_model

from ..support.books import (
    ENOUGH,
    RULES,
    STRUCTURE,
    group,
    problem_of,
    put,
    read,
    save,
    small_book,
    solve,
    step,
    with_second_order,
)
from ..support.stages import only, searched_locally, stage_of


def hang(line, *_):
    time.sleep(3600)


def crash(line, *_):
    os._exit(1)


def claim_no_plan_exists(line, *_):
    return Update(bound=float("inf"))


@pytest.mark.parametrize(
    "fault",
    [
        "hang",
        pytest.param("crash", marks=pytest.mark.logs_a_fault("ended unexpectedly")),
        pytest.param("claim_no_plan_exists", marks=pytest.mark.logs_a_fault("refutes")),
    ],
)
def test_a_faulty_solver_costs_the_proof_but_not_the_plan(fault, monkeypatch):
    def turns(portfolio):
        yield from [("first_plan", first_plan.start), ("lns", insertion.start)]
        yield from [("labelling", partial(portfolio._alone.start, share=1)), ("pulp", portfolio._start_the_model)]

    def progress(_):
        if fault == "hang" and portfolio.MODEL_TASK in workers.busy:
            clock.stop.set()

    monkeypatch.setattr(portfolio, "MODEL_TASK", f"{__name__}:{fault}")
    only(monkeypatch, turns)
    monkeypatch.setattr(Stage, "listen", lambda stage, wait, listen=Stage.listen: progress(listen(stage, wait)))
    before, clock = set(psutil.Process().children()), Clock.lasting(ENOUGH)
    with Workers() as workers:
        outcome = make_plan(problem_of(with_second_order(small_book())), clock, workers=workers)
    assert (outcome.status, outcome.total) == ("feasible", approx(600))
    assert outcome.bound == approx(580)
    assert set(psutil.Process().children()) <= before


def test_a_model_that_runs_out_of_time_proves_nothing(workers):
    stage = stage_of(problem_of(network_book(orders=12)), Goal(TIME), workers)
    stage.report(Update(pushed_back(stage.instance, TIME)))
    channel = Channel(lambda update: None, threading.Event(), [])
    assert run_model(channel, "highs", stage.instance, stage.goal, None, None, ends=0).bound < stage.value


def test_unproven_ranges_are_flagged(workers):
    outcome = solve(network_book(orders=12), workers, {"Scoring": "payoff"}, seconds=0)
    assert (outcome.status, outcome.ranges_proven) == ("feasible", False)
    assert outcome.score <= outcome.bound <= max(1, outcome.score)
    assert outcome.gap == approx((outcome.bound - outcome.score) / outcome.score)


def test_where_the_scale_is_too_unsure_for_a_gap_each_figure_gets_its_own(workers, monkeypatch):
    minimise = Engine.minimise

    def proving_less(engine, goal, *arguments, **options):
        attempt = minimise(engine, goal, *arguments, **options)
        is_balance = all(goal.weights[:3])
        return Attempt(attempt.plan, attempt.bound - (50 if is_balance else 0.1 * abs(attempt.bound)), False)

    best = solve(small_book(), workers, {"Scoring": "payoff"})
    monkeypatch.setattr(Engine, "minimise", proving_less)
    outcome = solve(small_book(), workers, {"Scoring": "payoff"})
    assert (outcome.bound, outcome.gap) == approx((1, 1 / outcome.score - 1))
    least_cost, least_time, most_quality = best.ranges["cost"][0], best.ranges["time"][0], best.ranges["quality"][1]
    assert outcome.figure_bounds == approx((0.9 * least_cost, 0.9 * least_time, 1.1 * most_quality))
    cost, days, _ = outcome.plan.figures
    told = replace(outcome, figure_bounds=Figures(0.98001 * cost, 0.75001 * days, 0.99999))
    assert "no plan can be more than 2% cheaper or more than 25% quicker." in (verdict(told, read(small_book())).detail)


@pytest.mark.parametrize(("gap", "words"), [(0.04171, "more than 4.18% better"), (174.0, "the best is not known")])
def test_a_gap_is_rounded_up_and_given_only_where_it_says_something(gap, words):
    assert words in verdict(Outcome("feasible", score=0.6, gap=gap), read(small_book())).detail


def test_tight_limits_and_a_pin_hold_in_a_large_book(workers):
    book = network_book(orders=12)
    good = solve(book, workers, seconds=0).plan
    for row, order in enumerate(good.orders, 1):
        put(put(book, "Orders", "Deadline", 1.05 * order.delivery, row), "Orders", "Budget", 1.05 * order.cost, row)
    run = good.orders[5].runs[6]
    book["Rules"] = [RULES, [run.order, run.step, "use", run.service, run.start, run.number]]
    clock = Clock.lasting(ENOUGH)
    outcome = make_plan(problem_of(book), clock, lambda news: news.best and clock.stop.set(), workers)
    assert outcome.plan.orders[5].runs[6].start == approx(run.start)
    assert outcome.stopped


def test_a_job_shop_gets_the_optimum_of_the_plain_model(workers):
    jobs = [
        [[(1 + (j + o) % 3, 2 + (j * o) % 4), (1 + (j + o + 1) % 3, 4 + j % 2)] for o in range(4)] for j in range(4)
    ]
    book = job_shop_book(jobs) | {"Busy": [["Service", "From", "To"], ["M1", 2, 5], ["M1", 4, 6]]}
    assert cp_sat.can_state(compile_instance(problem_of(book)))
    fast, plain = solve(book, workers), solve(book, workers, {"Solver": "highs"})
    assert (fast.status, plain.status) == ("optimal", "optimal")
    assert fast.plan.figures.time == approx(plain.plan.figures.time)


def test_cp_sat_starts_again_from_a_plan_that_it_is_told_of(monkeypatch):
    pytest.importorskip("ortools")
    book = compile_instance(problem_of(due_shop_book(random_job_shop(1))))
    draft, starts, build = pushed_back(book, TIME), [], cp_sat.Shop.build
    channel = Channel(lambda update: None, threading.Event(), [pickle.dumps(draft)])

    def noted(shop, known):
        starts.append(known)
        build(shop, known)
        if known:
            channel.cancelled.set()

    monkeypatch.setattr(cp_sat, "FIRST_PATIENCE", 0.0)
    monkeypatch.setattr(cp_sat.Shop, "build", noted)
    cp_sat.run_cp_sat(channel, book, Goal(LATENESS), None, time.monotonic() + ENOUGH)
    assert starts == [None, draft]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_keeps_the_best_plan_and_leaves_no_process(tmp_path):
    path = save(network_book(orders=20), tmp_path / "book.xlsx")
    command = [sys.executable, "-m", "cmssos_xl", "solve", path, "--json", "-", "--set", "Time limit=3600"]
    with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert any("Best so far" in line and "gap" in line for line in process.stderr)
        workers = process.children(recursive=True)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    assert (process.returncode, result["status"], len(result["orders"])) == (0, "feasible", 20)
    assert not any(worker.is_running() for worker in workers)


def test_the_local_search_finds_the_optimum_of_a_plain_job_shop(workers):
    jobs = [[[(1 + (j + o) % 3, 2 + (j * o) % 4), (1 + (j + o + 1) % 3, 4)] for o in range(3)] for j in range(5)]
    own, optimum = (
        stage_of(problem_of(job_shop_book(jobs)), Goal(TIME), workers),
        solve(job_shop_book(jobs), workers).bound,
    )
    searched_locally(own, until=optimum)
    assert own.pool.entries[0].plan.figures.time == optimum


def test_with_no_time_at_all_parallel_steps_still_keep_apart(workers):
    book = small_book(Structure=[STRUCTURE, group("Both", "parallel"), step("Cut", "Both"), step("Paint", "Both")])
    outcome = solve(
        put(book, "Offers", "Service", "Saw", row=3), workers, {"Parallel steps share a service": "no"}, seconds=0
    )
    assert [run.service for run in outcome.plan.runs()] == ["Laser", "Saw"]


def test_many_orders_get_a_plan_before_any_is_swept(workers, monkeypatch):
    events, sweep, clock = [], OrderSearch.best, Clock.lasting(ENOUGH)
    monkeypatch.setattr(OrderSearch, "best", lambda *a, **k: events.append("sweep") or sweep(*a, **k))

    def watch(progress):
        if progress.best:
            events.append("plan")
            clock.stop.set()

    outcome = make_plan(problem_of(network_book(orders=51)), clock, watch, workers)
    assert (events[0], outcome.status) == ("plan", "feasible")
