"""The sentence that leads a study claims only what is proven, and begins with what matters most."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from pytest import approx

import cmssos_xl
from benchmarks.generate import network_book
from cmssos_xl.actions.bottlenecks import bottlenecks
from cmssos_xl.actions.planning_book import PlanningBook
from cmssos_xl.model.outcome import Conflict, Front, Limit, Outcome
from cmssos_xl.results.conclusions import of_front
from cmssos_xl.running.clock import Clock
from cmssos_xl.running.watch import Watch, unwatched
from cmssos_xl.running.workers import Workers
from cmssos_xl.solver import make_plan
from cmssos_xl.solver.diagnosis import in_the_light_of
from cmssos_xl.wording import Wording

from ..support.books import cmssos, problem_of, save
from ..support.paper import Paper
from ..support.shop import shop, with_loads, with_tube, with_welders


def said(command, book, tmp_path, *options):
    return " ".join(cmssos(command, save(book, tmp_path / "book.xlsx"), *options).stdout.split())


def test_a_trade_off_says_that_it_keeps_the_due_and_what_that_costs(tmp_path):
    text = said("tradeoff", Paper().set("Orders", Due=3), tmp_path)
    assert "one plan of those that keep every Due is best" in text
    assert "A plan that is $200.00 cheaper than these keeps every limit, but has O1 1 day late." in text


def test_one_plan_of_a_search_that_was_cut_short_is_not_called_best():
    plan = make_plan(problem_of(Paper()), Clock.lasting(0)).plan
    assert of_front(Front([plan], complete=False), Wording()).startswith("The search found one plan")
    assert of_front(Front([plan], complete=True), Wording()).startswith("There is nothing to trade")


def test_compare_begins_with_the_orders_that_become_late(tmp_path):
    book = Paper().set("Orders", Due=3).add("Scenarios", Scenario="No laser", Change="Out of action", For="Laser")
    assert said("compare", book, tmp_path).startswith("No laser makes O1 1 day late.")


def test_a_comparison_that_is_cut_short_says_so(tmp_path):
    book = network_book(orders=20) | {"Scenarios": [["Scenario", "Change", "Value"], ["Dear", "Scale costs", 1.1]]}
    assert "not all are proven best" in said("compare", book, tmp_path, "--set", "Time limit=0.001")


@pytest.mark.parametrize("on_order", [False, True])
def test_a_material_can_come_late(tmp_path, on_order):
    book = with_tube(shop(), In_stock=0, Lead_days=3).add("Scenarios", Scenario="Late", Change="Material late")
    book.set("Scenarios", For="Tube", Value=5)
    if on_order:
        book.add("Purchases", Material="Tube", Quantity=2, Arrives=1)
    with ThreadPoolExecutor(1) as executor:
        study = cmssos_xl.compare(save(book, tmp_path / "book.xlsx"), executor=executor)
    assert study.table["Days"].tolist() == approx([3, 8] if on_order else [5, 10])


def test_bottlenecks_tries_one_more_of_the_people_who_are_scarce(tmp_path):
    book = PlanningBook.of_file(save(with_welders(shop("A", "B")), tmp_path / "book.xlsx"), [])
    assert bottlenecks(book, Watch()).lines[0] == "Welders: one more brings the deliveries forward by 2 days in all."


def cut_short(conflicts):
    """The Deadline is day 2, and the nearest plan delivers on day 3."""
    nearest = make_plan(problem_of(Paper().set("Orders", Due=2)), Clock.lasting(3600))
    outcome = replace(Outcome("infeasible" if conflicts else "no_plan", conflicts=conflicts), nearest=nearest)
    with Workers() as workers:
        return in_the_light_of(problem_of(Paper().set("Orders", Deadline=2)), outcome, workers, unwatched)


def test_advice_names_no_later_deadline_than_the_nearest_plan_keeps():
    guess = Conflict((Limit("O1", "Deadline", 2, 9, 9, proven=False),), (), False, True)
    assert cut_short((guess,)).conflicts[0].limits[0].reachable == approx(3)


def test_an_order_that_is_too_long_even_alone_is_named():
    outcome = cut_short(())
    limit = outcome.conflicts[0].limits[0]
    assert (outcome.status, limit.order, limit.reachable) == ("infeasible", "O1", approx(3))


def test_the_open_model_keeps_a_shared_load(tmp_path):
    result = cmssos_xl.formulate(save(with_loads(shop("R", "R")), tmp_path / "book.xlsx")).solve()
    assert (result.status, result.total) == ("optimal", approx(300))


def test_a_trade_off_says_which_of_its_plans_are_late(tmp_path):
    text = said("tradeoff", Paper().set("Orders", Due=3).settings(Cost_of_a_late_day=20), tmp_path)
    assert text.startswith("1 plan listed misses a Due; plan 2 is the cheapest of those that keep them all.")
    assert "quality, with O1 1 day late." in text
    assert said("tradeoff", Paper().set("Orders", Due=1), tmp_path).startswith("No plan listed keeps every Due.")


def test_lateness_by_priority_is_not_given_as_real_days(tmp_path):
    text = said("bottlenecks", shop("a", "b").set("Orders", 1, Due=2).set("Orders", 2, Due=2, Priority=5), tmp_path)
    assert "cuts lateness by 2 Priority-weighted days and brings the deliveries forward by 2 days" in text
    assert "Solve's pick" not in text


def test_people_who_are_out_of_action_stop_the_work_that_needs_them(tmp_path):
    book = with_welders(shop()).add("Scenarios", Scenario="Strike", Change="Out of action", For="Welders")
    assert said("compare", book, tmp_path).startswith("There is no plan with Strike.")
    assert "Use Busy instead" in said("check", book.add("Rules", Rule="avoid", Service="Welders"), tmp_path)


def test_scaling_a_service_scales_its_changeovers(tmp_path):
    book = shop("a").add("Changeovers", Service="Saw", Days=1, Cost=50)
    book.add("Scenarios", Scenario="Dear", Change="Scale costs", For="Saw", Value=2)
    text = said("compare", book.add("Scenarios", Scenario="Slow", Change="Scale days", For="Saw", Value=2), tmp_path)
    assert "Dear costs most: $150.00 more than the base. Slow is slowest: 3 days more" in text
