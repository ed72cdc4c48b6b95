"""Holidays, working hours and dates, as people and programs write them."""

from datetime import datetime

import pytest
from pytest import approx

from cmssos_xl.results.axis import time_ticks

from ..support.books import ORDERS, with_second_order
from .typed_books import Styled, march, office_book, problem_of, reading_of, said, typed


@pytest.mark.parametrize(
    "rows",
    [
        [["Date", "End date"], [march(2), march(4)]],
        [["From", "To"], [march(2), march(4)]],
        [["Name", "First day", "Last day"], ["Works shutdown", march(2), march(4)]],
        [["Date", "Until"], ["2 March 2027", "4 March 2027"]],
        *(
            [["Date"], [text]]
            for text in (
                "2027-03-02 to 2027-03-04",
                "2027-03-02 – 2027-03-04",
                "2027-03-02..2027-03-04",
                "2027-03-02/2027-03-04",
                "2-4 March 2027",
                "2 Mar - 4 Mar 2027",
                "March 2-4, 2027",
                "from 2 March 2027 until 4 March 2027",
                "Tue 2 Mar 2027 to Thu 4 Mar 2027",
            )
        ),
    ],
    ids=str,
)
def test_a_holiday_may_be_a_range(rows):
    assert problem_of(office_book(Holidays=rows)).calendar.holidays == tuple(march(day).date() for day in (2, 3, 4))


@pytest.mark.parametrize("text", ["30.12.2027-2.1.2028", "30 Dec - 2 Jan 2028"])
def test_a_holiday_may_run_into_the_new_year(text):
    days = problem_of(office_book(Holidays=[["Date"], [text]])).calendar.holidays
    assert (str(days[0]), len(days)) == ("2027-12-30", 4)


@pytest.mark.parametrize("header", ["SME", "Firm", "Company"])
def test_one_firms_holiday_closes_its_services_alone(header):
    problem = problem_of(office_book(Holidays=[["Date", "End date", header], [march(5), march(8), "f1"]]))
    calendar = problem.calendar
    friday = calendar.to_days(march(5, 8))
    opens = {name: calendar.to_moment(own.hours.next_open(friday)) for name, own in problem.services.items()}
    assert opens == {"Saw": march(9, 8), "Laser": march(9, 8), "Booth": march(5, 8)}
    assert not calendar.holidays


@pytest.mark.parametrize(
    "rows, place",
    [
        ([["Date", "SME"], [march(2), "F9"]], "Holidays!B2"),
        ([["Date", "End date"], [march(4), march(2)]], "Holidays!B2"),
        ([["Date", "End date"], [march(4), datetime(2072, 3, 5)]], "Holidays!B2"),
        ([["Date"], [march(2, 13)]], "Holidays!A2"),
        ([["Date", "Back on"], [march(2), march(5)]], "Holidays!B1"),
        ([["Date", "Bis"], ["22.3.2027", "24.3.2027"]], "Holidays!B1"),
        ([["Date", None], [march(2), march(5)]], "Holidays!B1"),
        ([["Date", "Days"], [march(2), 3]], "Holidays!B1"),
        ([["Date", "Who"], [march(2), "F1"]], "Holidays!B1"),
        ([["Date", "Owner"], [march(2), "F1"]], "Holidays!B2"),
    ],
)
def test_a_holiday_that_is_unclear_is_named(rows, place):
    assert place in said(office_book(Holidays=rows))


@pytest.mark.parametrize(
    "hours, moment, days",
    [
        ("8-12, 13-17", march(2, 15), 1.75),
        ("08:00-12:00 and 12:30-16:30", march(1, 13), 4.5 / 8),
        ("9-5", march(1, 13), 0.5),
        ("9am to 5pm", march(1, 13), 0.5),
        ("8-12; 1-5", march(1, 14), 5 / 8),
        ("8.30-16.30", march(1, 9), 1 / 16),
        ("8h-12h / 14h-18h", march(1, 13), 0.5),
        ("0800-1600", march(1, 12), 0.5),
        ("Mon-Thu 8-16, Fri 8-12", march(8), 5.5),
        ("Mon-Thu 8-12, 13-17\nFri 8-14", march(5), 4.75),
        ("8-16, Fri 8-12", march(5), 4.5),
        ("Fri 8-12; Mon-Thu 8-16", march(5), 4.5),
        ("Mon 12-16; Tue-Fri 8-16", march(2), 1.5),
        ("8-16 Mon-Thu, 8-12 Fri", march(5), 4.5),
        ("Monday to Thursday: 7:00–15:00, Friday: 7:00–11:00", march(5), 4.5),
    ],
)
def test_working_hours_with_breaks_and_by_weekday(hours, moment, days):
    book = typed(office_book({"Working hours": hours}), "Orders", "Deadline", moment)
    assert problem_of(book).orders[0].deadline == approx(days)


@pytest.mark.parametrize("hours", ["08:00-13:00, 12:00-16:00", "8", "8-25", "office hours", "8-13, 12-16"])
def test_hours_that_overlap_or_are_no_period_are_refused(hours):
    assert list(said(office_book({"Working hours": hours}), "error")) == ["Settings!B9"]


@pytest.mark.parametrize("hours", ["22:00-06:00", "22-6"])
def test_hours_may_run_past_midnight(hours):
    calendar = problem_of(office_book({"Working hours": hours})).calendar
    assert calendar.to_moment(calendar.network.after(0, 0.5)) == march(2, 2)


@pytest.mark.parametrize(
    "text, days",
    [
        ("2027-03-05 00:00:00.000", 5),
        ("2027-03-05T12:00:00Z", 4.5),
        ("2027-03-05T12:00:00.0000000-08:00", 4.5),
        ("2027-03-05 12:00:00 +0100", 4.5),
        ("2027-03-05 12:00 CET", 4.5),
        ("05-MAR-27", 5),
        ("Thu 04/03/2027", 4),
        ("5 March 27", 5),
        ("20270305", 5),
        ("Friday, March 5th, 2027", 5),
        ("Mar 5 2027 12:00PM", 4.5),
        ("15.03.27", 11),
        ("3/15/27", 11),
        ("2027.03.05", 5),
        ("Fri, 05 Mar 2027 12:00:00 GMT", 4.5),
        ("5 Mar 2027 2pm", 4.75),
        ("15.03.2027 12.00", 10.5),
        ("9999-12-31", None),
        ("31.12.9999", None),
        ("12/31/9999 23:59:59", None),
        (datetime(9999, 1, 1), None),
        (Styled(2958465, "dd/mm/yyyy"), None),
        (Styled(2958465.99999999, "dd/mm/yyyy hh:mm"), None),
    ],
    ids=str,
)
def test_dates_as_people_and_programs_write_them(text, days):
    (order,) = problem_of(typed(typed(office_book(), "Orders", "Deadline", text), "Orders", "Due", text)).orders
    assert (order.deadline, order.due) == approx((days, days))


@pytest.mark.parametrize(
    "sheets, settings",
    [
        ({"Holidays": [["Date"], ["25/12/2027"]]}, {}),
        ({"Busy": [["Service", "From", "To"], ["Saw", 0, "13/03/27"]]}, {}),
        ({"Holidays": [["Date"], ["24/12/2027 - 31/12/2027"]]}, {}),
        ({}, {"Plan start": "27/02/2027"}),
        ({"Orders": [[*ORDERS, "Ordered on"], ["O1", "Box", 1, "A", "B", 10, 0, None, None, None, "15/02/2027"]]}, {}),
    ],
)
def test_any_sheet_can_show_which_part_of_a_date_is_the_day(sheets, settings):
    assert (
        problem_of(typed(office_book(settings, **sheets), "Orders", "Deadline", "04/03/2027")).orders[0].deadline == 4
    )


@pytest.mark.parametrize("evidence", [[], [["25/12/2027"], ["12/26/2027"]]])
def test_an_open_date_is_refused_with_both_readings(evidence):
    book = typed(office_book(Holidays=[["Date"], *evidence]), "Orders", "Deadline", "04/03/2027")
    message = said(book, "error")["Orders!H2"]
    assert "2027-03-04" in message and "2027-04-03" in message


def test_a_two_digit_year_is_near_the_plan_start():
    book = typed(with_second_order(office_book({"Plan start": datetime(2040, 3, 5)})), "Orders", "Deadline", "13.03.40")
    assert reading_of(book).problem.orders[0].deadline == 7


@pytest.mark.parametrize("most", [3, 12])
def test_a_chart_labels_a_week_that_starts_with_a_holiday_by_its_first_working_day(most):
    calendar = problem_of(office_book(Holidays=[["Date"], [march(8)]])).calendar
    assert dict(time_ticks(0, 12, most, calendar))[5] == "Tue 9 Mar"
