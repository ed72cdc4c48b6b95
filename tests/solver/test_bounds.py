"""Each technique on its own, so that no other's proof or plan can hide a bound that is too high."""

import math
from dataclasses import replace
from functools import partial

import pytest

from cmssos_xl.running.clock import Clock
from cmssos_xl.solver.core import stand_ins
from cmssos_xl.solver.core.goal import CHANGES, LATENESS, TIME, Cap, Goal, Totals
from cmssos_xl.solver.core.timetable import Timetable
from cmssos_xl.solver.engine import Engine
from cmssos_xl.solver.planning import plannable
from cmssos_xl.solver.pool import value_of
from cmssos_xl.solver.portfolio import Portfolio
from cmssos_xl.solver.scores import money_goal
from cmssos_xl.solver.stage import Stage, StopRules
from cmssos_xl.solver.techniques import cp_sat, first_plan, lagrangian
from cmssos_xl.solver.techniques.labelling import conflicts, hub_fees, one_order
from cmssos_xl.solver.techniques.labelling.aim import aim_within_limits
from cmssos_xl.solver.techniques.labelling.alone import OrdersAlone
from cmssos_xl.solver.techniques.labelling.search import OrderSearch

from ..support.books import ENOUGH, group, problem_of, step
from ..support.exhaustive import Search
from ..support.paper import BOOTH, SAW, Paper
from ..support.plain_book import records
from ..support.random_books import book_under_way, book_with_weeks, quoted_book, random_book, seeds, weeks_under_way
from ..support.stages import searched_locally, stage_of


def has_two_orders(book):
    return len(book["Orders"]) > 2


BOOKS = [
    (make, seed)
    for make in (random_book, quoted_book, book_under_way)
    for seed in sorted({*seeds(make, 3, first=100), *seeds(make, 4, has_two_orders, first=100)})
]
# With calendars, the model alone needs many seconds for most books. These are of one order and of two, and are quick.
BOOKS += [(book_with_weeks, seed) for seed in (101, 102, 103)] + [(weeks_under_way, seed) for seed in (106, 107, 111)]


def the_model(stage):
    Portfolio(stage.instance, "highs")._start_the_model(stage)


def the_model_after_its_presolve(stage):
    if stage.best:
        Portfolio(stage.instance, "auto")._presolve(stage)
        the_model(stage)


def techniques_with_bounds(instance, goal):
    """Each wherever it is valid, however small the instance is."""
    yield from (the_model, the_model_after_its_presolve)
    if cp_sat.can_state(instance) and instance.run_count:
        yield cp_sat.start
    if len(instance.jobs) == 1:
        yield from (one_order.ShortOrder().start, one_order.solve_long_order)
        if instance.routes.fees:
            yield partial(one_order.solve_among_many_hubs, shares=hub_fees.FeeShares(instance))
        return
    yield lambda stage: OrdersAlone(instance).start(stage, 1.0)
    if goal.weights.cost or goal.weights.time or goal.weights.lateness:
        yield from (lagrangian.start_bounding, partial(lagrangian.start_bounding, in_a_hurry=True))
    if not (instance.by_latest and goal.weights.time):
        yield conflicts.start


@pytest.fixture
def claimed(monkeypatch):
    """Every bound as it is handed in, before the stage drops those that a plan has beaten."""
    bounds, report = [], Stage.report

    def noted(stage, update, source=""):
        bounds.append(update.bound)
        report(stage, update, source)

    monkeypatch.setattr(Stage, "report", noted)
    return bounds


def goals(problem, front):
    """The stages of a solve, each among the best plans of those before it, and then time alone."""
    caps = ()
    for weights in (LATENESS, CHANGES):
        if any(map(weights.of, front)):
            yield (goal := Goal(weights, caps=caps))
            caps += (Cap(weights, min(map(goal.value, front))),)
    yield replace(money_goal(problem), caps=caps)
    yield Goal(TIME)


def run_alone(problem, goal, technique, workers):
    workers.failure = None
    engine, clock = Engine.of(problem, workers), Clock.lasting(ENOUGH)
    stage = engine.stage(goal, clock, "", clock, StopRules())
    first_plan.start(stage)
    technique(stage)
    while workers.busy and not clock.over:
        stage.listen(0.1)
    stage.call_off_workers()
    assert workers.failure is None
    return stage


@pytest.mark.parametrize(("make", "seed"), BOOKS)
def test_no_technique_claims_a_bound_beyond_the_optimum(make, seed, workers, claimed):
    search = Search(book := make(seed))
    problem, front = plannable(problem_of(book), Clock.lasting(ENOUGH)), [Totals(*own) for own in search.unbeaten()]
    for goal in goals(problem, front):
        best = min(map(goal.value, front))
        near = 1e-5 * (1 + abs(best))
        for technique in techniques_with_bounds(instance := Engine.of(problem, workers).instance, goal):
            if instance.possible:
                claimed.clear()
                stage = run_alone(problem, goal, technique, workers)
                assert max(stage.bound, *claimed) <= best + near, (technique, goal)
                assert stage.value >= best - near, (technique, goal)


@pytest.mark.parametrize("seed", range(3, 7))
@pytest.mark.parametrize("make", [book_with_weeks, weeks_under_way])
def test_the_local_search_alone_gives_sound_plans_with_hours_carriers_and_either(make, seed, workers):
    search = Search(book := make(seed))
    problem, front = plannable(problem_of(book), Clock.lasting(ENOUGH)), [Totals(*own) for own in search.unbeaten()]
    if front:
        stage = stage_of(problem, goal := money_goal(problem), workers)
        searched_locally(stage, 0.3, until=(best := min(map(goal.value, front))))
        assert all(value_of(goal, entry.plan) >= best - 1e-4 for entry in stage.pool.entries)


@pytest.mark.parametrize("make", [random_book, quoted_book, book_under_way])
def test_a_relaxed_pass_never_passes_the_optimum_and_reaches_it_when_sharp(make, workers):
    reached = []
    for seed in seeds(make, 12, lambda book: not has_two_orders(book), first=200):
        search = Search(book := make(seed))
        problem, front = plannable(problem_of(book), Clock.lasting(ENOUGH)), [Totals(*own) for own in search.unbeaten()]
        goal, compiled = Goal(money_goal(problem).weights.plus(TIME, 100)), Engine.of(problem, workers).instance
        if front and compiled.possible:
            job, own = compiled.jobs[0], OrderSearch(compiled, Timetable(compiled))
            best = min(map(goal.value, front)) + (0 if compiled.by_latest else goal.weights.time * job.release)
            aim = aim_within_limits(compiled, job, goal.weights)
            sharp, coarse = (
                own.relaxed(job, aim, blur, math.inf, Clock.lasting(ENOUGH)).bound for blur in (0.01, 1000)
            )
            assert max(sharp, coarse) <= best + 1e-5 * (1 + abs(best)), seed
            reached.append(sharp == pytest.approx(best))
    assert any(reached)


def pays_for_hubs(book):
    settings = dict(book["Settings"])
    has_fees = any(row.get("Hub") and row.get("Hub fee") for row in records(book, "Locations"))
    return has_fees and settings["Transport"] in ("hybrid", "hubs") and not has_two_orders(book)


@pytest.mark.parametrize("make", [random_book, quoted_book, book_under_way, book_with_weeks])
def test_shared_hub_fees_never_pass_the_optimum_and_most_often_reach_it(make, workers, claimed):
    reached = []
    for seed in seeds(make, 6, pays_for_hubs, first=300):
        search = Search(book := make(seed))
        problem = plannable(problem_of(book), Clock.lasting(ENOUGH))
        goal = money_goal(problem)
        best = min(goal.value(Totals(*figures)) for figures in search.unbeaten())
        shares = hub_fees.FeeShares(Engine.of(problem, workers).instance)
        claimed.clear()
        stage = run_alone(problem, goal, partial(one_order.solve_among_many_hubs, shares=shares), workers)
        assert max(claimed) <= best + 1e-5 * (1 + abs(best)) <= stage.value + 2e-5 * (1 + abs(best)), seed
        reached.append(max(claimed) == pytest.approx(best, rel=1e-3))
    assert sum(reached) >= 4


@pytest.mark.parametrize(("machines", "deliveries"), [(1, 4 + 6 + 8 + 10), (2, 4 + 4 + 6 + 6)])
def test_the_lagrangian_bound_sees_a_queue_that_orders_planned_alone_do_not(workers, machines, deliveries):
    """Alone, each of the four orders is delivered on day 4."""
    book = Paper().saw_only().set("Services", SAW, Machines=machines).set("Services", BOOTH, Machines="any")
    problem = problem_of(book.order("O2").order("O3").order("O4"))
    assert 4.5 < run_alone(problem, Goal(TIME), lagrangian.start_bounding, workers).bound <= deliveries / 4 + 1e-6


def has_an_either_group_and_two_orders(book):
    return has_two_orders(book) and any(row.get("Type") == "either" for row in records(book, "Structure"))


@pytest.mark.parametrize("make", [book_with_weeks, weeks_under_way])
def test_the_lagrangian_bound_holds_where_an_either_group_is_merged_into_one_chain(make, workers, claimed, monkeypatch):
    monkeypatch.setattr(stand_ins, "MOST_VARIANTS", 0)
    for seed in seeds(make, 4, has_an_either_group_and_two_orders):
        problem = plannable(problem_of(book := make(seed)), Clock.lasting(ENOUGH))
        if front := [Totals(*own) for own in Search(book).unbeaten()]:
            best = min(map((goal := money_goal(problem)).value, front))
            claimed.clear()
            run_alone(problem, goal, lagrangian.start_bounding, workers)
            assert max(claimed) <= best + 1e-5 * (1 + abs(best)), seed


def bought_or_made_four_times(making):
    """Four orders. Each part is bought in 2 days, or cut in 2 and painted in 1. Every run costs 1."""
    book, rows = Paper().settings(Format=3, Transport="none").order("O2").order("O3").order("O4"), []
    book["Offers"][1:] = []
    for n in range(4):
        rows += [group(f"Part {n}", "either"), step(f"Buy {n}", f"Part {n}"), group(f"Make {n}", making, f"Part {n}")]
        rows += [step(f"Cut {n}", f"Make {n}"), step(f"Paint {n}", f"Make {n}")]
        for operation, service, days in (("Buy", "Laser", 2), ("Cut", "Saw", 2), ("Paint", "Booth", 1)):
            book.add("Offers", Operation=f"{operation} {n}", Service=service, Cost=1, Days=days)
    return book.structure(*rows)


def test_the_lagrangian_bound_sees_a_queue_within_either_groups_that_are_too_many_to_list(workers):
    """Alone, an order is there on day 8."""
    stage = run_alone(problem_of(bought_or_made_four_times("sequence")), Goal(TIME), lagrangian.start_bounding, workers)
    assert 11 < stage.bound <= stage.value


@pytest.mark.parametrize("measure", ["steps", "groups"])
@pytest.mark.parametrize("making", ["sequence", "parallel"])
def test_the_lagrangian_bound_counts_the_quality_within_many_either_groups(making, measure, workers, claimed):
    """Buying is cheapest, and never fails."""
    book = bought_or_made_four_times(making).settings(Quality_measure=measure, Cost_of_a_day=0)
    goal = money_goal(problem := problem_of(book.settings(Cost_of_a_quality_point=10)))
    run_alone(problem, goal, lagrangian.start_bounding, workers)
    assert max(claimed) + goal.constant == pytest.approx(16, abs=1e-3)


@pytest.mark.parametrize("machines", [1, 2])
def test_conflict_branching_proves_a_queue_as_the_model_does(workers, machines):
    book = Paper().set("Services", SAW, Machines=machines).order("O2").order("O3")
    problem = problem_of(book, {"Cost of a day": 30})
    own, model = (run_alone(problem, money_goal(problem), t, workers) for t in (conflicts.start, the_model))
    assert own.claims[0].bound + 1 < own.bound <= model.value + 1e-6
    assert (own.value, own.bound) == pytest.approx((model.value, model.value), rel=1e-4)
