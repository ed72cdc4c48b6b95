"""The solver's parts, each alone, on numbers that can be worked out on paper."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx

from cmssos_xl.model.plan import Figures
from cmssos_xl.solver.core import time
from cmssos_xl.solver.core.bounds import bottleneck_bound, latest_deliveries
from cmssos_xl.solver.core.compile import compile_instance
from cmssos_xl.solver.core.extents import extents, horizon
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import COST, LATENESS, QUALITY, TIME, Cap, Goal, Totals, Weights
from cmssos_xl.solver.core.timetable import Timetable, left_shifted
from cmssos_xl.solver.formulation.answers import ask, solver_named
from cmssos_xl.solver.formulation.build import for_a_user, for_search
from cmssos_xl.solver.formulation.model import Model
from cmssos_xl.solver.formulation.moments import Moment
from cmssos_xl.solver.known_bounds import KnownBounds
from cmssos_xl.solver.pareto import Zone, open_zones
from cmssos_xl.solver.pool import Pool
from cmssos_xl.solver.portfolio import Portfolio
from cmssos_xl.solver.techniques.labelling.dominance import group_ids, undominated

from ..support.books import ENOUGH, problem_of
from ..support.paper import SAW, Paper
from ..support.stages import stage_of

DAYS = np.arange(-28.0, 56.0)
WEEKDAYS = DAYS[DAYS % 7 < 5]
MORNINGS = time.Calendar.of(WEEKDAYS, WEEKDAYS + 0.5, -28, 56, 7)
"""Open for the first half of each weekday. Day 0 is a Monday."""


def instance_of(book):
    return compile_instance(problem_of(book))


def three_orders():
    return Paper().order("O2").order("O3").settings(Time_objective="latest")


def optimum(model):
    return ask(model.problem, solver_named("highs", ENOUGH, 0)).objective


@pytest.mark.parametrize(
    ("start", "days", "end"),
    [(0, 0.25, 0.25), (0, 0.5, 0.5), (0.25, 0.5, 1.25), (0.75, 0.25, 1.25), (4.25, 0.5, 7.25), (5.5, 0, 5.5)],
)
@pytest.mark.parametrize("weeks", [0, 100, -100])
def test_work_pauses_while_a_calendar_is_closed(start, days, end, weeks):
    assert time.after(MORNINGS, start + 7 * weeks, days) == approx(end + 7 * weeks)


def test_without_a_calendar_time_is_addition():
    assert (time.after(None, 2, 3), time.before(None, 5, 3), time.next_open(None, 2)) == (5, 2, 2)


def test_a_calendar_answers_alike_for_a_number_and_an_array_and_earlier_never_hurts():
    starts = np.linspace(-3, 70, 293)
    ends = time.after(MORNINGS, starts, 0.8)
    assert ends == approx([time.after(MORNINGS, start, 0.8) for start in starts])
    assert (np.diff(ends) >= -1e-9).all()
    assert (ends - starts).max() <= time.longest(MORNINGS, 0.8) + 1e-9


def test_the_next_opening_and_the_latest_start():
    assert [time.next_open(MORNINGS, moment) for moment in (0.25, 0.5, 4.75)] == approx([0.25, 1, 7])
    assert time.before(MORNINGS, 7.25, 0.5) == approx(4.25)


def test_a_goal_counts_quality_down_and_is_infinite_outside_its_caps():
    goal = Goal(Weights(cost=1, quality=100), caps=(Cap(TIME, 4),))
    assert (goal.value(Totals(250, 4, 0.5)), goal.value(Totals(250, 4.1, 0.5))) == (200, math.inf)


def test_a_gap_is_a_share_of_the_value_with_its_constant():
    assert not Goal(COST, gap=0.01).closed(100, 95)
    assert Goal(COST, constant=900, gap=0.01).closed(100, 95)
    assert (Goal(COST).closed(math.inf, 95), Goal(COST).closed(math.inf, math.inf)) == (False, True)


def test_bounds_on_single_figures_add_up_but_only_under_the_same_caps_or_more():
    on_time = (Cap(LATENESS, 0),)
    known = KnownBounds()
    known.add(Goal(COST), 250)
    known.add(Goal(TIME, caps=on_time), 3)
    ideal = Totals(cost=200, time=2)
    assert known.bound(Goal(Weights(1, 10), caps=on_time), ideal) == 250 + 30
    assert known.bound(Goal(Weights(1, 10)), ideal) == 250 + 20


def test_an_extent_takes_the_best_of_each_figure_apart():
    [extent] = extents(instance_of(Paper()))
    assert extent.best[:3] == approx((250, 3, 0.95))
    assert (extent.heads, extent.tails) == ((0, 2), (2, 0))


def test_the_horizon_counts_only_the_busy_periods_that_a_plan_can_reach():
    def horizon_of(book):
        instance = instance_of(book)
        return horizon(instance, extents(instance))

    assert horizon_of(Paper().busy("Booth", 500, 600)) == horizon_of(Paper())
    assert horizon_of(Paper().busy("Booth", 1, 600)) >= 601


@pytest.mark.parametrize(
    ("book", "bound"),
    [
        (three_orders().saw_only(), 3 * 2 + 2),
        (three_orders().saw_only().set("Services", SAW, Machines=3), 3 + 3 * 1),
        # Laser takes two of the three orders and Saw one, while Booth paints.
        (three_orders().set("Services", 3, Machines=3), 2 + 2),
    ],
    ids=["the saw", "the booth", "two that share the work"],
)
def test_the_bottleneck_bound_is_a_head_a_load_and_a_tail(book, bound):
    instance = instance_of(book)
    assert bottleneck_bound(instance, extents(instance)) == approx(bound)


def test_a_known_plan_limits_how_late_a_better_one_can_deliver():
    """No plan costs under 250, so a total of 310 leaves 60 for days at 10 each."""
    instance = instance_of(Paper())
    found = extents(instance)
    assert latest_deliveries(instance, found, found[0].best, Goal(Weights(1, 10)), 310) == approx([6], abs=1e-5)
    assert latest_deliveries(instance, found, found[0].best, Goal(COST), 310) == [math.inf]


def test_a_run_fits_only_the_gaps_that_are_long_enough():
    instance = instance_of(Paper().busy("Saw", 3, 4).busy("Saw", 5, 6))
    [job] = instance.jobs
    first, last = Timetable(instance).windows(job, job.options[0][0])
    assert (first[1], last) == (approx(1, abs=1e-5), (6, math.inf))


def test_left_shifting_keeps_the_sequence_and_drops_the_waiting():
    instance = instance_of(Paper().saw_only().order("O2"))
    first, second = pushed_back(instance, COST)
    draft = [first._replace(starts=(20, 30)), second._replace(starts=(10, 15))]
    assert [job.starts for job in left_shifted(instance, draft)] == [(2, 5), (0, 3)]


def test_the_pool_takes_only_checked_plans_and_remembers_who_found_them():
    problem = problem_of(Paper().set("Orders", Budget=300))
    instance = compile_instance(problem)
    pool = Pool(problem, instance)
    pool.offer(pushed_back(instance, QUALITY), Goal(QUALITY), "too dear")
    assert pool.best(Goal(QUALITY)) is None
    for finder in ("first", "no better"):
        pool.offer(pushed_back(instance, COST), Goal(COST), finder)
    assert [entry.found_by for entry in pool.entries] == ["first"]
    assert pool.best(Goal(COST, caps=(Cap(TIME, 3),))) is None


@pytest.mark.parametrize(
    ("book", "solver", "techniques"),
    [
        (Paper(), "auto", ["first_plan", "labelling", "pulp"]),
        (Paper().order("O2"), "auto", ["first_plan", "lns", "labelling", "pulp"]),
        (Paper().order("O2"), "highs", ["first_plan", "lns", "pulp"]),
    ],
)
def test_the_portfolio_of_a_small_book(book, solver, techniques, workers):
    stage = stage_of(problem_of(book), Goal(Weights(1, 10)), workers)
    turns = [turn.technique for turn in Portfolio(stage.instance, solver).turns(stage)]
    assert turns[: len(techniques)] == techniques


def test_rows_share_a_group_where_all_columns_agree():
    ids = group_ids([np.array([7, 7, 9, 7]), np.array([0.5, 1.5, 0.5, 0.5])], 4)
    assert (ids[0] == ids[3], len(set(ids))) == (True, 3)


@pytest.mark.parametrize("times", [1, 2, 3])
def test_dominance_keeps_one_of_each_unbeaten_label(times):
    picks, money, *others = columns = np.random.default_rng(times).integers(5, size=(2 + times, 200))
    labels = set(map(tuple, columns.T))
    unbeaten = {a for a in labels if not any(b != a and b[0] == a[0] and all(np.less_equal(b, a)) for b in labels)}
    kept = undominated([picks], money, others, np.zeros(200, int), lambda _: 0.0, effort=200)
    assert sorted(map(tuple, columns.T[kept])) == sorted(unbeaten)


@pytest.mark.parametrize(("fee", "kept"), [(5, [0]), (20, [0, 1])])
def test_dominance_allows_for_a_hub_that_only_the_cheaper_label_has_paid_for(fee, kept):
    money = np.array([100.0, 110.0])
    assert sorted(undominated([], money, [], np.array([1, 0]), lambda tolls: fee * tolls, effort=9)) == kept


def test_the_open_zones_hold_just_the_figures_that_no_known_plan_covers():
    known = [Figures(1, 3, 2), Figures(3, 1, 1), Figures(2, 2, 3)]
    zones = open_zones(known)
    for cost, days, quality in product(range(5), repeat=3):
        is_covered = any(plan.cost <= cost and plan.time <= days and plan.quality >= quality for plan in known)
        assert any(all(np.less(Zone(cost, days, -quality), zone)) for zone in zones) != is_covered


def test_names_that_are_spelled_alike_are_numbered():
    model = Model()
    names = [model.binary(("pick", service)).name for service in ("Säge 1", "Sage-1")]
    assert names == ["pick(Sage_1)", "pick(Sage_1)_2"]


@pytest.mark.parametrize(("moment", "worked"), [(0.25, 0.25), (0.75, 0.5), (6, 2.5), (7.25, 2.75)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_moment_shows_the_open_time_however_the_objective_pulls(moment, worked, sign):
    model = Model()
    variable = Moment.of(model, ("start",), 0, 9, [MORNINGS])
    model.require(("at",), variable.time == moment)
    model.problem.setObjective(sign * variable.on(MORNINGS))
    assert sign * optimum(model) == approx(worked, abs=1e-6)


def test_only_the_search_model_owes_anything_to_a_known_plan_or_to_symmetry():
    instance = instance_of(three_orders().saw_only().set("Services", SAW, Machines=2))
    search = for_search(instance, Goal(TIME), pushed_back(instance, TIME))
    user = for_a_user(instance, Goal(TIME))
    assert search.goal_value(optimum(search.model)) == approx(6) == optimum(user.model)
    assert search.orders[0].latest_ends[-1] < 7 < 366 < user.orders[0].latest_ends[-1]
    assert "machines_in_order" in str(search.model.problem)
    assert "machines_in_order" not in str(user.model.problem)
