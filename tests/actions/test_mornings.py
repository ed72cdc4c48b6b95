"""The small books about the record and about reading, as tests/cases/README.md describes them."""

import shutil

import pytest

from ..support.books import CASES, cmssos_json
from ..support.desk import Desk, by_order, call, calls, warned
from ..support.paper import march, run


@pytest.fixture
def morning(tmp_path):
    return lambda name: Desk(shutil.copyfile(CASES / f"mornings/{name}.xlsx", tmp_path / "book.xlsx"))


def test_a_run_on_a_new_holiday_is_retimed(morning):
    result = morning("calendar-changed-after-agree").solve()
    assert (run(result, "A", "First")["state"], result["changes"]) == ("retimed", 1)
    assert calls(result, "sme") == {("Works", "retimed")}
    assert ("3 Mar" in call(result, role="sme")["was"], "4 Mar" in call(result, role="sme")["now"]) == (True, True)


def test_a_new_quantity_is_a_call(morning):
    result = morning("quantity-changed-after-agree").solve()
    assert (calls(result, "sme"), result["agreed_cost"]) == ({("Works", "quantity")}, 1000)


def test_the_work_order_and_the_calendar_cancel_a_deleted_order(morning):
    desk = morning("cancelled-order-stays-with-the-firm")
    assert calls(desk.solve("--hand-outs", "smes"), "sme") == {("Works", "cancelled")}
    assert "Cancelled: A for Second" in desk.page("sme-works")
    statuses = {name: event["status"] for name, event in desk.events("Works").items()}
    assert statuses == {"A for First": "CONFIRMED", "Cancelled: A for Second": "CANCELLED"}


def test_a_delivered_order_does_not_get_an_added_step(morning):
    result = morning("step-added-to-a-product").solve()
    assert [step["order"] for step in result["steps"] if step["step"] == "New"] == ["Second"]
    assert (by_order(result, "delivery")["First"], by_order(result, "days_late")["First"]) == (2, 0)
    assert "New" in warned(result)


def test_a_deleted_step_is_cancelled(morning):
    result = morning("deleted-step").solve()
    assert [step["step"] for step in result["steps"]] == ["A"]
    assert (call(result, what="cancelled")["step"], "cancelled" in warned(result)) == ("B", True)


def test_a_sorted_structure_gets_a_warning_and_true_reasons(morning):
    result = morning("sorted-structure").solve()
    assert "order has changed" in warned(result)
    assert result["calls"]
    assert not any("lateness" in found["why"] for found in result["calls"])


def test_a_report_outside_hours_is_shown_as_reported(morning):
    desk = morning("reported-outside-hours")
    result = desk.solve()
    assert run(result, "A", "First")["end_at"] == by_order(result, "delivery_at")["First"] == "2027-03-06T11:00:00"
    assert "First is late" in desk.says()


def test_two_runs_fit_into_the_day_that_both_report(morning):
    assert warned(morning("same-day-reports").solve()) == ""


def test_a_run_of_no_length_does_not_finish_before_it_starts(morning):
    rows = morning("finished-before-started").until("2027-03-10").rows()
    assert all(row["Started"] <= row["Finished"] for row in rows)
    assert rows[1]["Finished"] == march(2, 8)


def test_an_order_that_ended_at_the_close_is_archived_the_next_morning(morning):
    desk = morning("archive-the-next-morning")
    desk.run("archive")
    assert (desk.rows("Orders"), desk.rows()) == ([], [])


@pytest.mark.parametrize(
    ("name", "problems"),
    [
        ("hidden-clock-time", [("warning", "Orders", "K2")]),
        ("night-shift", []),
        ("progress-in-finished", [("error", "Bookings", "G2")]),
        ("unticked-rows", []),
        ("direction-marks", []),
    ],
)
def test_a_cell_that_could_be_misread_is_read_rightly_or_named(morning, name, problems):
    found = cmssos_json("check", morning(name).path)["problems"]
    assert [(problem["severity"], problem["sheet"], problem["cell"]) for problem in found] == problems


def test_a_holiday_over_new_year_is_read(morning):
    assert morning("holiday-over-new-year").solve()["steps"][0]["end_at"] == "2028-01-04T16:00:00"
