"""Chances of being on time against closed forms, and quotes against exhaustive search."""

import pytest
from pytest import approx

from ..support.books import cmssos, cmssos_json, group, save, step
from ..support.desk import Desk
from ..support.exhaustive import Search
from ..support.paper import Paper, done, errors, pick, run, saved_rows, slot, solved_in_place
from ..support.random_books import book_with_enquiry, book_with_weeks, quoted_book


def within(extra, most=5):
    """The chance that a triangular overrun is no more than `extra` days."""
    return 1 - (1 - min(extra, most) / most) ** 2


def ten_days(due=12):
    """One run of 10 days, which may take 5 more."""
    book = Paper().saw_only().structure(step("Cut")).settings(Overrun="50%")
    return book.set("Offers", Days=10).set("Orders", To="A", Due=due)


@pytest.fixture
def on_time(answer):
    def chance(book, order="O1"):
        [found] = [o for o in answer(book)["orders"] if o["order"] == order]
        return approx(found["on_time"], abs=0.01)

    return chance


def test_one_run_is_on_time_as_often_as_its_overrun_fits(on_time):
    assert on_time(ten_days()) == 0.64


@pytest.mark.parametrize(("confidence", "chance"), [(None, 0.9), ("50%", 0.5)])
def test_the_safe_delivery_is_met_with_the_confidence_asked_for(answer, confidence, chance):
    [order] = answer(ten_days().settings(Confidence=confidence))["orders"]
    assert within(order["safe_delivery"] - 10) == approx(chance, abs=0.01)


def test_replays_give_the_same_figures_every_time(answer):
    assert answer(ten_days())["orders"] == answer(ten_days())["orders"]


@pytest.mark.parametrize(("overrun", "chance"), [(0, 1), (0.4, 0.75), ("200%", 0.19)])
def test_a_services_own_overrun_replaces_the_setting(on_time, overrun, chance):
    assert on_time(ten_days().set("Services", Overrun=overrun)) == chance


def test_an_overrun_stretches_lead_days_too(on_time):
    assert on_time(ten_days().set("Offers", Days=6, Lead_days=4)) == 0.64


@pytest.mark.parametrize(("due", "deadline"), [(None, 12), (12, 14)])
def test_on_time_means_by_the_due_date_or_else_the_deadline(on_time, due, deadline):
    assert on_time(ten_days(due).set("Orders", Deadline=deadline)) == 0.64


def test_with_neither_there_is_no_chance_to_give(answer):
    assert answer(ten_days(None))["orders"][0]["on_time"] is None


def test_parallel_runs_must_both_be_in_time(on_time):
    book = ten_days().structure(group("Both", "parallel"), step("X", "Both", "Cut"), step("Y", "Both", "Cut"))
    assert on_time(book.set("Services", Machines=2)) == 0.64**2


@pytest.mark.parametrize(("overrun", "due", "chance"), [("50%", 12, 0.7 * 0.64 + 0.3), (0, 9, 0.3)])
def test_a_choice_is_drawn_in_each_replay(on_time, overrun, due, chance):
    members = step("Cut", "Or", probability=0.7), step("Paint", "Or", probability=0.3)
    assert on_time(ten_days(due).structure(group("Or", "choice"), *members).settings(Overrun=overrun)) == chance


def test_the_second_in_a_queue_suffers_both_overruns(on_time):
    share = 2 / 5
    assert on_time(ten_days().order("O2", Due=22), "O2") == 2 * share**2 - 4 / 3 * share**3 + share**4 / 6


def test_nothing_queues_for_any_number_of_machines(on_time):
    assert on_time(ten_days().set("Services", Machines="any").order("O2", Release=10, Due=22), "O2") == 0.64


@pytest.mark.parametrize(("due", "extra"), [(12, 1), (15, 2)])
def test_a_run_that_meets_a_busy_period_pauses_for_it(on_time, due, extra):
    assert on_time(ten_days(due).busy("Saw", 11, 14)) == within(extra)


def test_a_busy_period_that_the_plan_ignores_pauses_nothing(on_time):
    assert on_time(ten_days().busy("Saw", 11, 14).settings(Respect_busy_times="no")) == 0.64


def test_a_run_never_starts_before_its_planned_start(on_time):
    assert on_time(ten_days(17).booked("Cut", "Saw", 5)) == 0.64


def test_a_run_under_way_is_known_not_to_have_finished_yet(on_time):
    book = ten_days().settings(Today=11).booked("Cut", "Saw", Started=0)
    assert on_time(book) == (within(2) - within(1)) / (1 - within(1))


def test_a_run_with_a_forecast_does_not_overrun(on_time):
    assert on_time(ten_days().settings(Today=5).booked("Cut", "Saw", Started=0, Finished=11.5)) == 1


@pytest.mark.parametrize(("machines", "load", "waiting"), [(1, 1, 30), (2, 0.75, 10), ("any", None, 0)])
def test_a_service_reports_its_load_and_the_days_that_runs_wait_for_it(answer, machines, load, waiting):
    result = answer(ten_days(None).set("Services", Machines=machines).order("O2").order("O3"))
    [saw] = [s for s in result["services"] if s["service"] == "Saw"]
    assert pick(saw, "load", "waiting") == (load, waiting)


@pytest.mark.parametrize(("setting", "value"), [("Overrun", -0.5), ("Confidence", "150%")])
def test_a_bad_setting_names_its_cell(answer, setting, value):
    book = ten_days().settings(**{setting: value})
    assert errors(answer(book)) == [book.setting_cell(setting)]


def asking(**cells):
    """O1 is booked, and New is an enquiry: on Saw for 250 by day 6, or on Laser for 450 by day 3."""
    return Paper().booked("Cut", "Saw", 0).booked("Paint", "Booth", 3).order("New", Enquiry="yes", **cells)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def quoted(book, path, *options):
    return cmssos_json("quote", save(book, path), "--output", path, *options)


def offered(quote):
    return [pick(option, "cost", "delivery") for option in quote["options"]]


def test_an_enquiry_is_left_out_of_the_plan(answer):
    result = answer(asking())
    assert ([order["order"] for order in result["orders"]], result["cost"]) == (["O1"], approx(250))


@pytest.mark.parametrize(
    ("fresh", "seed"), [*((quoted_book, seed) for seed in range(12)), *((book_with_weeks, seed) for seed in range(5))]
)
def test_the_options_of_a_quote_are_the_front_that_exhaustive_search_finds(fresh, seed, path):
    book = book_with_enquiry(seed, fresh)
    [quote] = quoted(book, path)["quotes"]
    assert offered(quote) == Search(book).quote("New")
    assert sorted(option["number"] for option in quote["options"]) == list(range(1, len(quote["options"]) + 1))


@pytest.mark.parametrize(
    ("limits", "options"),
    [
        ({}, [(250, 6), (450, 3)]),
        ({"Deadline": 5}, [(450, 3)]),
        ({"Budget": 300}, [(250, 6)]),
        ({"Min_quality": 0.9}, [(450, 3)]),
        ({"Deadline": 2}, []),
    ],
)
def test_options_keep_the_limits_of_the_enquiry(path, limits, options):
    assert offered(quoted(asking(**limits), path)["quotes"][0]) == options


def test_each_enquiry_is_answered_on_its_own(path):
    first, second = quoted(asking().order("Other", Enquiry="yes"), path)["quotes"]
    assert [offered(first), offered(second)] == [[(250, 6), (450, 3)]] * 2


def test_a_quote_may_be_asked_for_one_enquiry(path):
    result = quoted(asking().order("Other", Enquiry="yes"), path, "--order", "Other")
    assert [quote["order"] for quote in result["quotes"]] == ["Other"]


def test_a_firm_order_that_is_not_booked_is_held_as_a_solve_plans_it(path):
    result = quoted(Paper().settings(Today=10).order("New", Enquiry="yes"), path)
    assert offered(result["quotes"][0]) == [(250, 16), (450, 13)]
    assert any(p["severity"] == "warning" and "O1" in p["message"] for p in result["problems"])


@pytest.mark.parametrize("due", [None, 30])
def test_accepting_books_the_option_moves_nothing_and_fills_a_blank_due(path, due):
    option = quoted(asking(Due=due).settings(Overrun="50%"), path)["quotes"][0]["options"][1]
    assert option["safe_delivery"] > option["delivery"]
    done("accept", path, "New", 2)
    result = solved_in_place(path)
    assert (slot(result, "Cut"), slot(result, "Cut", "New")) == (("Saw", 0, 2), ("Laser", 0, 1))
    assert (result["changes"], run(result, "Paint", "New")["state"]) == (0, "kept")
    assert saved_rows(path, "Orders")[1]["Due"] == approx(due or option["safe_delivery"], abs=1e-3)


@pytest.mark.parametrize(("order", "number"), [("Other", 1), ("Other", 9), ("O1", 1)])
def test_an_option_that_no_longer_fits_or_never_was_is_refused(path, order, number):
    quoted(asking().order("Other", Enquiry="yes"), path)
    done("accept", path, "New", 1)
    Desk(path).add("Busy", Service="Laser", From=0, To=9)
    before = path.read_bytes()
    assert cmssos("accept", path, order, number).exit_code != 0
    assert path.read_bytes() == before
