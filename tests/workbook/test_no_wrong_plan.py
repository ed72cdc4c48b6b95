"""Where a cell would give a wrong plan if it were taken as it stands, it is read rightly, or is an error."""

from datetime import time, timedelta

import pytest
from pytest import approx

from ..support.books import BOOKINGS
from .typed_books import Styled, march, office_book, problem_of, reading_of, said, typed


def newest(settings=None, **sheets):
    return office_book({"Format": None} | (settings or {}), **sheets)


def with_costs(*costs, **settings):
    book = newest(settings)
    for row, cost in enumerate(costs, 1):
        typed(book, "Offers", "Cost", cost, row)
    return book


@pytest.mark.parametrize(
    "cost", ["€100", "100 EUR", "USD 100", Styled(100, "[$€-2] #,##0.00"), Styled(100, '0 "CHF"')], ids=str
)
def test_an_amount_in_another_currency_is_an_error_at_its_cell(cost):
    ((place, message),) = said(with_costs(cost, Currency="£"), "error").items()
    assert (place, "but the plan is in £" in message) == ("Offers!C2", True)


def test_a_header_or_a_setting_in_another_currency_is_named_itself():
    assert list(said(typed(newest({"Currency": "£"}), "Offers", "Cost", "Cost (€)", 0), "error")) == ["Offers!C1"]
    assert list(said(typed(newest({"Currency": "£"}), "Settings", "Cost of a day", "€10"), "error")) == ["Settings!B10"]


@pytest.mark.parametrize(("ours", "cost"), [("£", "100 GBP"), ("EUR", "€100"), ("CAD", "$100"), ("$", "USD 100")])
def test_a_sign_and_its_code_are_one_currency(ours, cost):
    assert said(with_costs(cost, Currency=ours)) == {}


def test_two_dollars_are_told_apart_by_their_codes():
    assert list(said(with_costs("USD 100", Currency="CAD"), "error")) == ["Offers!C2"]


@pytest.mark.parametrize(("cost", "currency"), [("£100", "£"), ("￥１００", "¥")])
def test_without_a_currency_in_settings_the_amounts_give_it(cost, currency):
    reading = reading_of(with_costs(cost))
    assert (reading.problem.settings.currency, reading.findings) == (currency, ())


def test_the_currency_of_a_new_workbook_gives_way_only_where_all_prices_name_another():
    assert problem_of(with_costs("£100", "£300", "£50", Currency="$")).settings.currency == "£"
    assert list(said(with_costs("£100", Currency="$"), "error")) == ["Offers!C2"]


def fifty(days, header="Days"):
    book = typed(typed(newest(), "Orders", "Quantity", 50), "Offers", "Days", days)
    return typed(book, "Offers", "Days", header, 0)


@pytest.mark.parametrize("days", [12, 4, "12"])
def test_minutes_under_days_are_an_error_that_asks_for_the_unit(days):
    ((place, message),) = said(fifty(days), "error").items()
    assert (place, f"as in {days} min" in message) == ("Offers!D2", True)


def test_minutes_under_days_in_structure_are_named_there():
    assert list(said(typed(fifty(None), "Structure", "Days", 12), "error")) == ["Structure!I2"]


@pytest.mark.parametrize(
    ("book", "each"),
    [(fifty("12 min"), 0.025), (fifty(12, "Days (min)"), 0.025), (fifty("12 days"), 12), (fifty(1), 1)],
)
def test_days_that_name_their_unit_or_are_likely_are_planned(book, each):
    assert problem_of(book).offers["Cut"][0].days == approx(each)


def cut_finished(when):
    return newest({"Today": march(4)}, Bookings=[BOOKINGS, ["O1", "Cut", 1, "Saw", march(1), march(1, 8), when]])


@pytest.mark.parametrize(
    "when", ["14:30", "14:30:00", "2:30 pm", "14h30", "14.30 Uhr", time(14, 30), timedelta(hours=36)]
)
def test_a_clock_time_without_its_date_is_an_error(when):
    ((place, message),) = said(cut_finished(when), "error").items()
    assert (place, "clock time with no date" in message) == ("Bookings!G2", True)


@pytest.mark.parametrize("when", ["2027-03-02 14:00", 1.75])
def test_a_clock_time_with_its_date_or_a_day_number_is_read(when):
    assert problem_of(cut_finished(when)).orders[0].history.bookings["Cut", 1].finished == approx(1.75)


def holidays_of(place):
    days = problem_of(newest({"Public holidays": place})).calendar.holidays
    return {(day.month, day.day) for day in days if day.year == 2027}


@pytest.mark.parametrize("place", ["UK", "GB", "United Kingdom"])
def test_the_uk_has_easter_monday_and_the_late_summer_holiday_but_not_st_andrews_day(place):
    days = holidays_of(place)
    assert (days >= {(3, 26), (3, 29), (8, 30)}, (11, 30) in days) == (True, False)


def test_switzerland_has_the_days_that_most_cantons_keep():
    days = holidays_of("Switzerland")
    assert (days >= {(3, 26), (3, 29), (5, 6), (5, 17)}, (3, 19) in days) == (True, False)


def test_a_region_has_only_its_own_days():
    days = holidays_of("Scotland")
    assert ((11, 30) in days, (3, 29) in days) == (True, False)


@pytest.mark.parametrize("no", ["no", "No", "n", False])
@pytest.mark.parametrize(("sheet", "column"), [("Orders", "Enquiry"), ("Locations", "Hub")])
def test_rows_that_hold_only_a_filled_down_no_are_blank(sheet, column, no):
    book = typed(newest(), sheet, column, no)
    plain = problem_of(book)
    book[sheet] += [[no if title == column else None for title in book[sheet][0]] for _ in range(10)]
    assert (said(book), problem_of(book)) == ({}, plain)


def test_a_row_that_holds_only_a_yes_is_still_an_error():
    book = typed(newest(), "Orders", "Enquiry", "no")
    book["Orders"].append([None] * 10 + ["yes"])
    assert "Orders!A3" in said(book, "error")


@pytest.mark.parametrize("typed_as", [30, "30", Styled(30, "0")], ids=repr)
@pytest.mark.parametrize("sheet", ["Structure", "Offers", "Changeovers"])
def test_a_setup_in_bare_minutes_is_an_error(sheet, typed_as):
    book = newest(Changeovers=[["Service", "Days"], ["Saw", 0]])
    column = "Days" if sheet == "Changeovers" else "Setup days"
    [(place, message)] = said(typed(book, sheet, column, typed_as), "error").items()
    assert (place.partition("!")[0], "as in 30 min, 30 h or 30 days" in message) == (sheet, True)
    assert said(typed(book, sheet, column, "30 days"), "error") == {}


@pytest.mark.parametrize(("version", "due"), [(None, 3), (3, None), (1, None)])
def test_a_due_date_is_the_due_unless_it_was_the_planners_own_column(version, due):
    assert problem_of(typed(newest({"Format": version}), "Orders", "Due date", march(3))).orders[0].due == due


def test_a_family_that_no_step_takes_is_doubted():
    book = typed(typed(newest(), "Orders", "Family", "red"), "Services", "Shares", "setup")
    assert ["No step takes its order's Family" in message for message in said(book).values()] == [True]
    assert said(typed(book, "Structure", "Family", "by order")) == {}


def test_a_changeover_below_one_that_always_fits_is_said_never_to_count():
    rows = [["Service", "From", "To", "Days"], ["Saw", None, None, 1], ["Saw", "Cut", None, 2]]
    assert list(said(newest(Changeovers=rows))) == ["Changeovers!A3"]
    assert said(newest(Changeovers=[rows[0], rows[2], rows[1]])) == {}
