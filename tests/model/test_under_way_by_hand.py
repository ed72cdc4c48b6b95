"""A plan under way, one rule at a time. `Paper` describes the book that each test changes."""

from datetime import datetime, timedelta

import pytest
from pytest import approx

from cmssos_xl.workbook import clock

from ..support.books import cmssos_json, group, save, step
from ..support.paper import (
    SAW,
    Paper,
    choosing,
    cut_is_done,
    errors,
    march,
    on,
    pick,
    run,
    shipment,
    slot,
    starts,
    warned_rows,
    warnings,
)


def looping(today):
    return on(today).structure(group("Again", "loop", repeats=2), step("Cut", "Again"), step("Paint"))


# Today, and the rows of Bookings


def test_nothing_starts_or_leaves_before_today(plan):
    result = plan(on(5).set("Orders", From="B"))
    assert pick(shipment(result, None, "Cut"), "depart", "arrive") == (5, 6)
    assert (slot(result, "Cut"), run(result, "Cut")["state"]) == (("Saw", 6, 8), "new")


@pytest.mark.parametrize(("today", "day"), [(march(3), 2), (march(3, 12), 2.5), (march(6), 5), (march(3, 20), 3)])
def test_today_as_a_date_is_the_next_working_moment(answer, today, day):
    assert starts(answer(on(today).dated()), "Cut") == [day]


@pytest.mark.parametrize("typed", ["today", "=TODAY()", "=NOW()"])
def test_today_may_follow_the_clock_whatever_value_was_saved(tmp_path, typed):
    first = clock.today() - timedelta(days=10)
    book = on(typed).settings(Plan_start=datetime(first.year, first.month, first.day))

    def retype(workbook):
        workbook.get_worksheet_by_name("Settings").write_formula(book.setting_cell("Today")[1], typed, None, 3)

    result = cmssos_json("solve", save(book, tmp_path / "book.xlsx", retype if typed.startswith("=") else None))
    assert run(result, "Cut")["start"] == 10


def test_reports_due_and_busy_may_lie_before_the_plan_start(plan):
    book = Paper().dated().set("Orders", Due=datetime(2027, 2, 25)).busy("Booth", datetime(2027, 2, 22), 1.5)
    result = plan(book.booked("Cut", "Saw", Started=datetime(2027, 2, 25), Finished=datetime(2027, 2, 26)))
    assert (slot(result, "Cut"), slot(result, "Paint")) == (("Saw", -2, 0), ("Booth", 1.5, 2.5))
    assert result["lateness"] == approx(3.5)


def test_a_date_alone_is_the_start_of_the_day_in_started_and_its_end_in_finished(answer):
    book = on(march(8)).dated().booked("Cut", "Saw", Started=march(2), Finished=march(4))
    assert slot(answer(book), "Cut") == ("Saw", 1, 4)


@pytest.mark.parametrize(("free", "start", "changes"), [(1, 3, 0), (3.5, 3.5, 0), (4.25, 4.25, 1)])
def test_a_date_alone_in_start_is_any_time_on_that_day(plan, free, start, changes):
    result = plan(Paper().dated().booked("Paint", "Booth", march(4)).busy("Booth", 0, free))
    assert (starts(result, "Paint"), result["changes"]) == ([start], changes)


def test_the_rows_of_an_order_that_is_gone_are_skipped_with_one_warning(answer):
    result = answer(on(1).booked("Cut", "Saw", 0, "Gone", Started=0).booked("Paint", "Booth", 3, "Gone"))
    assert (slot(result, "Cut"), len(warnings(result, "Bookings"))) == (("Saw", 1, 3), 1)


def test_a_started_run_keeps_its_agreed_cost_and_days_for_the_whole_quantity(plan):
    result = plan(on(1).set("Orders", Quantity=2).booked("Cut", "Saw", 0, Started=0, Cost=70, Days=3))
    assert (slot(result, "Cut"), result["cost"]) == (("Saw", 0, 3), approx(70 + 200 + 100))


def test_a_started_run_with_its_cost_and_days_needs_no_offer(plan):
    book = on(1).booked("Cut", "Booth", 0, Started=0, Cost=70, Days=3)
    assert slot(plan(book), "Cut") == ("Booth", 0, 3)


def test_a_run_that_has_not_started_keeps_the_terms_of_its_booking(plan):
    assert pick(plan(Paper().booked("Cut", "Saw", 0, Cost=70, Days=3)), "cost", "time", "changes") == (220, 5, 0)


@pytest.mark.parametrize("lose", [Paper.saw_only, lambda book: book.add("Rules", Rule="avoid", Service="Laser")])
def test_a_booking_whose_offer_is_gone_or_avoided_is_moved_with_a_warning(plan, lose):
    result = plan(lose(Paper()).booked("Cut", "Laser", 0))
    assert (run(result, "Cut")["state"], result["changes"], warned_rows(result, "Bookings")) == ("moved", 3, [1])


def test_an_unreported_run_whose_start_has_passed_has_not_started(plan):
    result = plan(on(1).booked("Cut", "Saw", 0))
    assert (slot(result, "Cut"), run(result, "Cut")["state"]) == (("Saw", 1, 3), "retimed")
    assert warned_rows(result, "Bookings") == [1]


# Facts


def test_a_report_stands_whatever_busy_rules_and_release_say(plan):
    book = cut_is_done().busy("Saw", 0, 9).set("Orders", Release=1).add("Rules", Rule="avoid", Service="Saw")
    result = plan(book.add("Rules", Step="Cut", Rule="not before", Start=5))
    assert (slot(result, "Cut"), run(result, "Cut")["state"], result["changes"]) == (("Saw", 0, 2), "done", 0)


def test_two_reports_on_one_machine_both_stand_and_the_next_run_waits_for_both(plan):
    book = on(1).order("O2").order("O3").booked("Cut", "Saw", Started=0).booked("Cut", "Saw", order="O2", Started=1)
    result = plan(book)
    assert starts(result, "Cut") == [0, 1, 3]
    assert warnings(result, "Bookings")


def test_a_run_reported_before_its_parts_were_ready_stands_with_a_warning(plan):
    result = plan(cut_is_done(3).booked("Paint", "Booth", Started=1, Finished=2.5))
    assert (slot(result, "Cut"), slot(result, "Paint")) == (("Saw", 0, 2), ("Booth", 1, 2.5))
    assert warnings(result, "Bookings")


def test_a_finish_before_its_own_start_is_warned_of_and_not_refused(plan):
    assert warned_rows(plan(on(4).booked("Cut", "Saw", Started=3, Finished=2)), "Bookings") == [1]


@pytest.mark.parametrize(("lead", "end"), [(1.5, 3.5), (9, 1)])
def test_a_run_ends_its_lead_days_before_finished_but_not_before_started(plan, lead, end):
    result = plan(on(5).set("Offers", SAW, Lead_days=lead).booked("Cut", "Saw", Started=1, Finished=5))
    assert pick(run(result, "Cut"), "start", "end", "ready") == (1, end, 5)


def test_a_finish_after_today_is_a_forecast(plan):
    result = plan(on(1).booked("Cut", "Saw", Started=0, Finished=6))
    assert (run(result, "Cut")["state"], slot(result, "Paint")) == ("under way", ("Booth", 7, 8))


def test_a_forecast_needs_a_start(answer):
    book = on(1).booked("Cut", "Saw", Finished=6)
    [found] = errors(answer(book))
    assert found in (book.cell("Bookings", "Started"), book.cell("Bookings", "Finished"))


def test_a_start_later_on_todays_date_is_a_fact_and_does_not_move_today(plan):
    book = on(march(3)).dated().order("O2").set("Services", SAW, Machines="any")
    result = plan(book.booked("Cut", "Saw", Started=march(3, 10), Finished=march(3, 12)))
    assert (run(result, "Cut")["state"], slot(result, "Cut", "O2")) == ("under way", ("Saw", 2, 4))


def test_a_finish_alone_started_its_length_and_lead_days_earlier(plan):
    result = plan(on(7).set("Offers", SAW, Lead_days=1).booked("Cut", "Saw", 0, Finished=6))
    assert pick(run(result, "Cut"), "start", "end", "ready") == (3, 5, 6)


@pytest.mark.parametrize(("today", "ready"), [(2, 4), (9, 9)])
def test_a_start_alone_is_ready_when_due_or_today_if_that_is_later(plan, today, ready):
    result = plan(on(today).set("Offers", SAW, Lead_days=1).booked("Cut", "Saw", 0, Started=1))
    assert (run(result, "Cut")["ready"], starts(result, "Paint")) == (approx(ready), [ready + 1])


@pytest.mark.parametrize(("machines", "start"), [(1, 2), (2, 1)])
def test_a_started_run_holds_one_machine_until_its_end(plan, machines, start):
    book = on(1).order("O2").set("Services", SAW, Machines=machines).set("Offers", SAW, Lead_days=5)
    assert slot(plan(book.booked("Cut", "Saw", Started=0)), "Cut", "O2") == ("Saw", start, start + 2)


@pytest.mark.parametrize(("painted", "ready"), [(5, 3), (2.5, 2.5)])
def test_an_unreported_run_before_a_started_one_ran_as_booked_and_ended_in_time(plan, painted, ready):
    result = plan(on(5).booked("Cut", "Saw", 1).booked("Paint", "Booth", Started=painted))
    assert pick(run(result, "Cut"), "start", "ready") == (1, ready)
    assert (run(result, "Cut")["state"], result["changes"]) == ("done", 0)


def test_a_run_with_no_finish_is_over_once_the_next_has_started(plan):
    result = plan(on(5).booked("Cut", "Saw", Started=0).booked("Paint", "Booth", Started=1.5))
    assert run(result, "Cut")["ready"] == approx(1.5)


def test_a_run_before_a_started_one_needs_a_row(answer):
    assert [sheet for sheet, _ in errors(answer(on(5).booked("Paint", "Booth", Started=4)))] == ["Bookings"]


def test_a_start_in_rules_that_has_passed_is_dropped_with_a_warning(plan):
    result = plan(on(3).add("Rules", Step="Cut", Rule="use", Service="Laser", Start=1))
    assert (slot(result, "Cut"), warned_rows(result, "Rules")) == (("Laser", 3, 4), [1])


# Choices and loops


def test_the_member_of_a_choice_that_has_started_is_what_happened(plan):
    result = plan(choosing(0.5).booked("Cut", "Saw", 0).booked("Melt", "Laser", 0, Started=0))
    assert {s["step"] for s in result["steps"]} == {"Melt", "Paint"}
    assert pick(result, "cost", "time", "quality", "changes") == (450, 3, 0.95, 0)


@pytest.mark.parametrize("report", [{}, {"Started": 0, "Finished": 2}], ids=["none", "both"])
def test_a_past_choice_with_none_or_several_members_reported_keeps_its_probabilities(plan, report):
    book = choosing(3).booked("Cut", "Saw", 0, **report).booked("Melt", "Laser", 0, **report)
    result = plan(book.booked("Paint", "Booth", Started=3))
    assert result["cost"] == approx(70 + 90 + 100 + 50)
    assert warnings(result, "Bookings")


def test_a_choice_in_a_loop_is_settled_only_for_the_pass_that_has_started(plan):
    book = choosing(1, group("Again", "loop", repeats=1)).set("Structure", 1, Inside="Again")
    result = plan(book.booked("Cut", "Saw", Started=0))
    assert {(s["step"], s["run"]) for s in result["steps"]} == {("Cut", 1), ("Cut", 2), ("Melt", 2), ("Paint", 1)}
    assert result["cost"] == approx(100 + 70 + 90 + 100 + 50)


def test_the_rest_of_a_loop_may_leave_the_service_that_began_it(plan):
    result = plan(looping(1).booked("Cut", "Laser", Started=0))
    assert [run(result, "Cut", number=n)["service"] for n in (1, 2, 3)] == ["Laser", "Saw", "Saw"]
    assert result["quality"] == approx(((1 + 0.8 + 0.8) / 3 + 0.9) / 2)


def test_the_rest_of_a_loop_shares_one_service_even_if_booked_on_two(plan):
    book = looping(1).booked("Cut", "Laser", Started=0).booked("Cut", "Saw", Run=2).booked("Cut", "Laser", Run=3)
    assert pick(plan(book), "cost", "changes") == (650, 3)


# Bad input


@pytest.mark.parametrize(
    ("column", "value"),
    [("Step", "Weld"), ("Service", "Nobody"), ("Service", None), ("Run", 2), ("Started", 2), ("Start", "soon")],
)
def test_a_bad_booking_names_its_cell(answer, column, value):
    book = on(1).booked("Cut", "Saw", 0, Started=0).set("Bookings", **{column: value})
    assert errors(answer(book)) == [book.cell("Bookings", column)]


def test_two_rows_for_one_run_name_the_second(answer):
    [(sheet, cell)] = errors(answer(Paper().booked("Cut", "Saw", 0).booked("Cut", "Laser", 0, Run=1)))
    assert (sheet, cell[1:]) == ("Bookings", "3")


@pytest.mark.parametrize(("column", "value"), [("Due", "soon"), ("Priority", -1), ("Enquiry", "perhaps")])
def test_a_bad_promise_names_its_cell(answer, column, value):
    book = Paper().set("Orders", **{column: value})
    assert errors(answer(book)) == [book.cell("Orders", column)]


@pytest.mark.parametrize(
    ("setting", "value"), [("Today", "soon"), ("Cost of a late day", -1), ("Cost of a change", -1)]
)
def test_a_bad_setting_names_its_cell(answer, setting, value):
    book = Paper().settings(**{setting: value})
    assert errors(answer(book)) == [book.setting_cell(setting)]
