"""Each firm's own hours, worked out on paper. F1 has Saw and Laser, and F2 has Booth."""

import pytest
from pytest import approx

from cmssos_xl import size_limits
from cmssos_xl.workbook.read.value_lists import read_values

from ..support.books import cmssos_json, save, step
from ..support.desk import Desk, calls
from ..support.paper import SAW, Paper, clock_times, compared, errors, march, office, pick, run, warnings, when


def cutting(hours=None, days=2, **settings):
    """One run on Saw, and no journey."""
    book = office(**settings).saw_only().structure(step("Cut"))
    return book.set("Orders", To="A").set("Offers", Days=days).set("SMEs", Hours=hours)


def cut(result):
    return clock_times(result, "Cut")


@pytest.mark.parametrize(
    ("hours", "days", "times"),
    [
        ("Mon-Thu 8-16", 4.5, ("Mon 1 08:00", "Mon 8 12:00")),
        ("Mon-Fri 6-22", 3, ("Mon 1 08:00", "Tue 2 16:00")),
        ("Tue, Thu 8-16", 2, ("Tue 2 08:00", "Thu 4 16:00")),
        ("Mon-Fri 22:00-06:00", 5, ("Mon 1 22:00", "Sat 6 06:00")),
        ("24/7", 19, ("Mon 1 08:00", "Sun 7 16:00")),
        ("8-12, 13-15", 4, ("Mon 1 08:00", "Mon 8 10:00")),
    ],
)
def test_a_run_takes_its_hours_of_open_time_and_pauses_while_closed(plan, hours, days, times):
    assert cut(plan(cutting(hours, days))) == times


def test_a_services_hours_go_before_its_firms(answer):
    assert cut(answer(cutting("24/7").set("Services", SAW, Hours="Wed-Fri 8-16"))) == ("Wed 3 08:00", "Thu 4 16:00")


def test_a_network_may_work_nights(answer):
    result = answer(office(Working_hours="22:00-06:00").saw_only())
    assert (cut(result), clock_times(result, "Paint")) == (
        ("Mon 1 22:00", "Wed 3 06:00"),
        ("Thu 4 22:00", "Fri 5 06:00"),
    )
    assert result["time"] == approx(4)


@pytest.mark.parametrize(
    ("hours", "rows", "end"),
    [
        (None, [("F1", None)], "Wed 3 16:00"),
        (None, [("F2", None)], "Tue 2 16:00"),
        ("8-16", [(None, None)], "Wed 3 16:00"),
        ("22:00-06:00", [(None, None)], "Thu 4 06:00"),
        (None, [("F1", "8-12")], "Wed 3 12:00"),
        (None, [(None, "8-12")], "Wed 3 12:00"),
        ("9-17", [(None, "8-12")], "Tue 2 17:00"),
        (None, [(None, None), ("F1", "6-14")], "Tue 2 14:00"),
        (None, [("F1", "6-14"), ("F1", None)], "Wed 3 16:00"),
        (None, [("F1", "6-12"), ("F1", "10-14")], "Tue 2 14:00"),
    ],
)
def test_holidays_close_or_replace_the_shifts_that_begin_on_their_date(answer, hours, rows, end):
    book = cutting(hours)
    for firm, instead in rows:
        book.add("Holidays", Date=march(2), SME=firm, Hours=instead)
    assert cut(answer(book))[1] == end


def test_a_firms_holiday_binds_a_service_with_hours_of_its_own(answer):
    book = cutting().set("Services", SAW, Hours="6-14").add("Holidays", Date=march(2), SME="F1")
    assert cut(answer(book)) == ("Mon 1 08:00", "Thu 4 08:00")


@pytest.mark.parametrize(("until", "start"), [(march(3, 7), "Mon 1 08:00"), (march(3, 9), "Wed 3 09:00")])
def test_a_busy_period_clashes_only_in_open_time_and_splits_no_run(plan, until, start):
    assert cut(plan(cutting("Mon, Wed-Fri 8-16").busy("Saw", march(2, 8), until)))[0] == start


def test_a_run_of_no_length_happens_at_any_hour(plan):
    book = cutting("Mon 8-16", days=0).set("Orders", Release=march(6, 20))
    assert cut(plan(book)) == ("Sat 6 20:00", "Sat 6 20:00")


def test_lead_days_pass_in_the_networks_working_time(answer):
    book = cutting("9-17", days=5).set("Offers", Lead_days=0.5)
    assert when(run(answer(book), "Cut"), "end", "ready") == ("Fri 5 17:00", "Mon 8 12:00")


@pytest.mark.parametrize(
    ("today", "start"), [(march(6), "Mon 8 08:00"), (march(6, 5), "Sat 6 05:00"), (2, "Wed 3 08:00")]
)
def test_today_is_the_networks_next_working_moment_unless_it_has_a_clock_time(answer, today, start):
    assert cut(answer(cutting("24/7", Today=today)))[0] == start


def test_saturdays_delivery_for_friday_is_no_day_late_but_not_on_time(answer):
    [order] = answer(cutting("Mon-Sat 8-16", days=5.5).set("Orders", Due=march(5)))["orders"]
    assert (when(order, "delivery"), *(order[key] for key in ("days_late", "on_time"))) == ("Sat 6 12:00", 0, 0)


def test_an_overrun_waits_until_the_firm_opens_again(answer):
    """Half a day is left on Monday, and the run may take a day more."""
    book = cutting("Mon 8-16, Fri 8-16", days=0.5, Overrun="200%").set("Orders", Due=march(4))
    [order] = answer(book)["orders"]
    assert order["on_time"] == approx(0.75, abs=0.01)


def test_a_quote_counts_the_firms_hours_and_its_queue(tmp_path):
    book = cutting("Mon, Tue 8-16").booked("Cut", "Saw", march(1, 8)).order("New", Enquiry="yes")
    [quote] = cmssos_json("quote", save(book, tmp_path / "book.xlsx"))["quotes"]
    assert [pick(option, "cost", "delivery") for option in quote["options"]] == [(100, 7)]


@pytest.mark.parametrize("book_by", ["day", "minute"])
def test_a_night_shift_goes_as_agreed_over_several_mornings(tmp_path, book_by):
    book = office(Book_by=book_by).saw_only().set("SMEs", Hours="Mon, Fri 22:00-06:00")
    desk = Desk(save(book, tmp_path / "book.xlsx")).settle()
    for morning in ("2027-03-02 03:00", "2027-03-06", "2027-03-10"):
        result = desk.until(morning).solve()
        assert (cut(result), clock_times(result, "Paint")[0]) == (("Mon 1 22:00", "Sat 6 06:00"), "Tue 9 08:00")
        assert (result["changes"], result["calls"]) == (0, [])


def test_a_firm_is_called_when_its_new_hours_leave_a_booking_outside(tmp_path):
    desk = Desk(save(cutting("8-16"), tmp_path / "book.xlsx")).settle()
    result = desk.type("SMEs", {"SME": "F1"}, Hours="Tue-Fri 8-16").solve()
    assert (cut(result)[0], result["changes"], calls(result, "sme")) == ("Tue 2 08:00", 1, {("F1", "retimed")})


def test_scenarios_open_a_firm_close_it_and_add_overtime(tmp_path):
    changes = [("Hours", "F1", "Mon-Fri 8-16"), ("Overtime", "F1", "2027-03-06 8-12"), ("Holiday", "F1", march(8))]
    changes += [("Hours", "Saw", None)]
    found = compared(cutting("Mon-Thu 8-16", days=4.5), tmp_path / "book.xlsx", *changes)
    assert [case["time"] for case in found["scenarios"]] == approx([4.5, 5, 6.5, 5.5])


def test_overtime_on_a_working_day_adds_to_its_hours(tmp_path):
    found = compared(cutting(), tmp_path / "book.xlsx", ("Overtime", "F1", "2027-03-01 16-20"))
    assert found["scenarios"][0]["time"] == approx(1.5)


def test_a_breakdown_in_a_scenario_begins_today_outside_the_networks_hours_too(tmp_path):
    found = compared(cutting("24/7", days=1, Today=march(6, 5)), tmp_path / "book.xlsx", ("Busy", "Saw", march(10)))
    assert (found["base"]["time"], found["scenarios"][0]["time"]) == approx((5, 8))


@pytest.mark.parametrize(
    ("change", "typed"), [("Hours", "Mon, Wed 8-16"), ("Hours", "8 to 16"), ("Leaves", "Mon, Wed")]
)
def test_a_sweep_keeps_a_week_in_one_piece(change, typed):
    assert read_values(typed, change) == [typed]


def test_a_books_first_hours_call_nobody_whose_work_stays(tmp_path):
    desk = Desk(save(office().saw_only(), tmp_path / "book.xlsx")).settle()
    assert desk.type("Services", {"Service": "Laser"}, Hours="6-22").solve()["calls"] == []


def test_catch_up_finishes_a_run_that_was_over_before_a_busy_period(tmp_path):
    desk = Desk(save(cutting().busy("Saw", march(3), march(3)), tmp_path / "book.xlsx")).settle()
    assert cut(desk.until("2027-03-02").until("2027-03-05").solve()) == ("Mon 1 08:00", "Tue 2 16:00")


@pytest.mark.parametrize(
    "change",
    [
        ("Hours", "F1", "sometimes"),
        ("Overtime", "F1", "Saturday"),
        ("Overtime", "F1", "2027-03-06 8-12, 10-14"),
        ("Overtime", "F1", march(6)),
        ("Holiday", "F1", "soon"),
        ("Holiday", "Nobody", march(8)),
    ],
)
def test_a_bad_scenario_names_its_cell(tmp_path, change):
    book = cutting("Mon-Thu 8-16")
    found = compared(book, tmp_path / "book.xlsx", change)
    assert errors(found) == [book.cell("Scenarios", "For" if change[1] == "Nobody" else "Value")]


@pytest.mark.parametrize("sheet", ["SMEs", "Services"])
@pytest.mark.parametrize("hours", ["closed", "Mon-Fri", "6-14, 12-20", "Sun 22-6, Mon 5-13", "8-25", 8, march(1)])
def test_bad_hours_name_their_cell(answer, sheet, hours):
    book = office().set(sheet, Hours=hours)
    assert errors(answer(book)) == [book.cell(sheet, "Hours")]


def test_hours_need_a_plan_start_and_a_working_day(answer):
    book = Paper().settings(Format=3).set("SMEs", Hours="8-16")
    assert errors(answer(book)) == [cell := book.cell("SMEs", "Hours")]
    assert warnings(answer(book.settings(Plan_start=march(1))), "SMEs") == [cell[1]]


def test_a_holiday_in_a_mistyped_year_names_its_cell(answer):
    book = cutting("6-14").add("Holidays", Date=march(2).replace(year=2207))
    assert errors(answer(book)) == [book.cell("Holidays", "Date")]


def test_one_week_too_many_names_its_cell(answer, monkeypatch):
    monkeypatch.setattr(size_limits, "WEEKS", 1)
    book = office().set("Services", 1, Hours="6-14").set("Services", 2, Hours="7-15")
    assert errors(answer(book)) == [book.cell("Services", "Hours", 2)]
