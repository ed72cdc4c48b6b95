"""The money line, work orders, calendar files and quotations."""

import time
from datetime import UTC, datetime, timedelta

import pytest

from ..support.books import CASES, cmssos
from ..support.desk import Desk, boxes, calls
from ..support.paper import march
from ..support.typist import typing

O1, PAINT = {"Order": "O1"}, {"Step": "Paint"}


def test_the_money_line_adds_up(agreed):
    book = boxes(Currency="€").saw_only().order("O2", Quantity=4).order("O3", Quantity=2)
    desk = agreed(book).delete("Orders", Order="O2").type("Orders", {"Order": "O3"}, Quantity=3)
    desk.add("Orders", Order="O4", Product="Box", Quantity=8, From="A", To="B", Start_weight=1)
    assert (
        "Agreed €400.00, plus €200.00 for new orders, less €100.00 for cancelled orders, plus €25.00 for changed "
        "orders, plus €130.00 for the re-plan, is now €655.00."
    ) in desk.add("Rules", **O1, Rule="avoid", Service="Booth").says()


def test_a_firm_that_has_lost_all_its_work_is_told_so(agreed):
    desk = agreed().add("Rules", Rule="avoid", Service="Booth")
    desk.solve()
    assert "Cancelled: Paint for O1" in desk.page("sme-f2")
    assert "work for you" in desk.page("sme-f2")
    assert "Destination: C (was B)" in desk.page("sme-f1")
    assert "New: Paint for O1" in desk.page("sme-f3")


def test_firms_get_their_page_when_the_only_order_is_cancelled(agreed):
    desk = agreed().delete("Orders", **O1)
    desk.solve()
    assert "Cancelled: Cut for O1" in desk.page("sme-f1")
    assert desk.events("F1")["Cancelled: Cut for O1"]["status"] == "CANCELLED"


def test_another_origin_of_the_parts_is_only_marked(agreed):
    desk = agreed().type("SMEs", {"SME": "F1"}, Location="C").type("Orders", O1, From="C")
    assert not [found for found in desk.solve()["calls"] if found["role"] == "sme"]
    assert "Parts arrive: from C" in desk.page("sme-f2")


def test_events_are_tentative_until_agreed_and_keep_their_identity(opened):
    desk = opened()
    desk.solve()
    proposed = desk.events("F2")["Paint for O1"]
    desk.run("agree")
    desk.solve()
    booked = desk.events("F2")["Paint for O1"]
    desk.add("Rules", **O1, **PAINT, Rule="not before", Start=march(9)).solve()
    moved = desk.events("F2")["Paint for O1"]
    assert [event["status"] for event in (proposed, booked, moved)] == ["TENTATIVE", "CONFIRMED", "TENTATIVE"]
    assert proposed["uid"] == booked["uid"] == moved["uid"]
    assert moved.decoded("dtstart") == march(9, 8).astimezone()


def test_a_dropped_event_stays_cancelled_after_agree(agreed):
    desk = agreed().add("Rules", Rule="avoid", Service="Booth")
    for _ in ("before Agree", "after"):
        desk.solve()
        assert desk.events("F2")["Cancelled: Paint for O1"]["status"] == "CANCELLED"
        desk.run("agree")


def test_a_calendar_file_has_a_method_and_the_time_zone(opened):
    desk = opened(boxes(Time_zone="Europe/Rome"))
    desk.solve()
    assert desk.events("F1")["Cut for O1"].decoded("dtstart") == datetime(2027, 3, 1, 7, tzinfo=UTC)
    assert b"METHOD:PUBLISH" in next(desk.folder.glob("*/sme-f1.ics")).read_bytes()


def enquiry(**cells):
    return boxes(Margin=0.1).saw_only().set("Orders", Enquiry="yes", **cells)


def quoted(desk):
    return " ".join(cmssos("quote", desk.path, "--output", desk.path).output.split())


def test_accept_says_when_its_option_misses_the_due(opened):
    desk = opened(enquiry(Due=march(2)))
    quoted(desk)
    assert "after this Due" in desk.run("accept", "O1", "1")


def test_an_accepted_option_is_on_record(opened):
    desk = opened(enquiry())
    quoted(desk)
    desk.run("accept", "O1", "1")
    result = desk.solve()
    assert (result["changes"], result["agreed_cost"], desk.rows("Orders")[0]["Due"]) == (0, 250, march(4))
    assert calls(result, "sme") == {("F1", "new"), ("F2", "new")}


def test_quote_says_when_no_option_meets_the_due_and_how_to_see_what_that_would_take(opened):
    said = quoted(opened(enquiry(Due=march(2))))
    assert ("Due" in said, "push back" in said) == (True, True), said


def test_a_quotation_does_not_promise_past_the_deadline_in_silence(opened):
    desk = opened(enquiry(Deadline=march(4)).settings(Overrun=1))
    said, page = quoted(desk), desk.page("quotation-o1")
    assert "Deadline" in said, (said, page)


def test_an_outdated_quotation_does_not_stay_in_the_folder(opened):
    desk = opened(enquiry())
    quoted(desk)
    assert desk.page("quotation-o1")
    quoted(desk.type("Orders", O1, Deadline=march(2)))
    assert not desk.page("quotation-o1")


def test_a_cancelled_event_says_so_once_in_its_title_and_frees_the_time(agreed):
    desk = agreed()
    desk.solve()
    booked = desk.events("F2")["Paint for O1"]
    desk.add("Rules", Rule="avoid", Service="Booth").settle().solve()
    desk.solve()
    ((title, event),) = desk.events("F2").items()
    assert (title, event["transp"], event["uid"]) == ("Cancelled: Paint for O1", "TRANSPARENT", booked["uid"])


@pytest.fixture
def in_new_york():
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot change its time zone")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "EST5")
        time.tzset()
        yield
    time.tzset()


def test_without_a_time_zone_events_are_in_that_of_this_computer(opened, in_new_york):
    desk = opened()
    desk.solve()
    assert desk.events("F2")["Paint for O1"].decoded("dtstart") == datetime(2027, 3, 4, 13, tzinfo=UTC)


def test_an_event_keeps_its_length_when_the_clocks_go_forward(tmp_path):
    cmssos("new", path := tmp_path / "book.xlsx", "--blank")
    with typing(path) as book:
        book.settings(Plan_start=march(22), Time_zone="Europe/Rome", Book_by="minute")
    desk = Desk(path)
    desk.run("import", *sorted((CASES / "imports/clocks-go-forward").glob("*.csv")))
    desk.solve("--hand-outs", "smes")
    (event,) = desk.events("Heat").values()
    assert event.decoded("dtend") - event.decoded("dtstart") == timedelta(minutes=40)
