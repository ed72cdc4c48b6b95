"""Carriers, worked out on paper. Saw's 10 kg are ready in A on Tuesday at 16:00, for Booth in B."""

import pytest
from pytest import approx

from cmssos_xl import size_limits

from ..support.books import cmssos_json, save
from ..support.desk import Desk, calls
from ..support.paper import Paper, compared, errors, march, office, pick, shipment, warnings, when
from ..support.planner import changed


def with_van(*rows, transport="carriers", **settings):
    book = office(Transport=transport, **settings).saw_only()
    for cells in rows:
        book.add("Carriers", Carrier="Van", **cells)
    return book


def thursdays(**settings):
    """The van leaves on Thursday at 10:00, and is there at 12:00."""
    return with_van({"Leaves": "Thu 10:00", "Days": 0.25, "Price": 20}, **settings)


def journey(result):
    return shipment(result, "Cut", "Paint")


@pytest.mark.parametrize(
    ("leaves", "days", "times"),
    [
        (None, None, ("Wed 3 08:00", "Wed 3 16:00")),
        ("Mon, Wed, Fri 10:00", 0.5, ("Wed 3 10:00", "Wed 3 14:00")),
        ("Mon-Fri 9:00, 16:00", 0, ("Tue 2 16:00", "Tue 2 16:00")),
        ("Tue 15:59", 0.25, ("Tue 9 15:59", "Wed 10 09:59")),
        ("Thu", 1, ("Thu 4 08:00", "Thu 4 16:00")),
        ("Sat 7:00", 0.5, ("Sat 6 07:00", "Mon 8 12:00")),
    ],
)
def test_a_shipment_takes_the_first_departure_once_it_is_ready(plan, leaves, days, times):
    assert when(journey(plan(with_van({"Leaves": leaves, "Days": days}))), "depart", "arrive") == times


@pytest.mark.parametrize(("firm", "leaves"), [(None, "Thu 11 10:00"), ("F1", "Thu 4 10:00")])
def test_nothing_leaves_on_a_holiday_of_the_whole_network(answer, firm, leaves):
    assert when(journey(answer(thursdays().add("Holidays", Date=march(4), SME=firm))), "depart") == leaves


@pytest.mark.parametrize(
    ("rows", "cost"),
    [
        ([{"Price": 5, "Price_per_kg": 2}], 25),
        ([{"Price": 1}, {"To": "A", "Price": 7}], 7),
        ([{"From": "A", "Price": 1}, {"From": "B", "To": "A", "Price": 7}], 7),
        ([{"From": "B", "To": "A", "Price": 1}, {"From": "A", "To": "B", "Price": 7}], 7),
        ([{"Up_to_kg": 9, "Price": 1}, {"Up_to_kg": 10, "Price": 7}, {"Price": 2}], 7),
        ([{"Up_to_kg": 50, "Price": 9}, {"Up_to_kg": 50, "Price_per_kg": 0.7}], 7),
    ],
)
def test_a_shipment_pays_by_the_most_exact_row_that_holds_its_weight(answer, rows, cost):
    found = journey(answer(with_van(*rows, Minimum_freight=500, Handling_days=3)))
    assert (found["cost"], when(found, "arrive")) == (approx(cost), "Wed 3 16:00")


def test_a_more_general_row_does_not_step_in_for_a_load_that_is_too_heavy(answer):
    book = with_van({"From": "A", "To": "B", "Up_to_kg": 5}, {"Price": 1}, transport="hybrid")
    assert journey(answer(book))["carrier"] is None


@pytest.mark.parametrize(("due", "carrier", "cost"), [(None, "Van", 170), (march(4), None, 250)])
def test_the_van_is_taken_unless_waiting_for_it_makes_the_order_late(plan, due, carrier, cost):
    result = plan(thursdays(transport="hybrid").set("Orders", Due=due))
    assert (journey(result)["carrier"], result["cost"]) == (carrier, approx(cost))


def test_carriers_are_ignored_without_transport(answer):
    assert pick(answer(thursdays(transport="none")), "cost", "time") == (150, 3)


def test_two_services_that_nothing_ships_between_are_not_both_picked(plan):
    book = with_van({"From": "A", "To": "C", "Price": 400}).with_spray().set("Orders", To=None)
    assert plan(book)["cost"] == approx(100 + 400 + 80)


def test_an_overrun_may_miss_the_van(answer):
    """Saw has 10 hours to spare, and may take 16 more."""
    book = thursdays(Overrun=0).set("Services", Overrun="100%").set("Orders", Due=march(10))
    assert answer(book)["orders"][0]["on_time"] == approx(1 - (6 / 16) ** 2, abs=0.01)


def test_a_quote_offers_the_van_and_the_faster_truck(tmp_path):
    book = thursdays(transport="hybrid").set("Orders", Enquiry="yes")
    [quote] = cmssos_json("quote", save(book, tmp_path / "book.xlsx"))["quotes"]
    assert [pick(option, "cost", "delivery") for option in quote["options"]] == [(170, 4.5), (250, 4)]


def test_a_scenario_runs_the_van_daily(tmp_path):
    found = compared(thursdays(), tmp_path / "book.xlsx", ("Leaves", "Van", "Mon-Fri 10:00"), ("Leaves", None, None))
    assert [case["time"] for case in found["scenarios"]] == approx([3.5, 3.25])


def test_the_van_goes_on_record_and_is_kept_over_several_mornings(tmp_path):
    desk = Desk(save(thursdays(transport="hybrid", Book_by="day"), tmp_path / "book.xlsx")).settle()
    assert len(desk.rows("Journeys", Carrier="Van")) == 1
    for morning in ("2027-03-03", "2027-03-04 11:00", "2027-03-08"):
        result = desk.until(morning).solve()
        assert (when(journey(result), "depart"), result["changes"], result["calls"]) == ("Thu 4 10:00", 0, [])


def test_a_new_timetable_does_not_call_back_a_van_that_has_left(tmp_path):
    desk = Desk(save(thursdays(), tmp_path / "book.xlsx")).settle().until("2027-03-04 11:00")
    with changed(desk.path) as book:
        book["Carriers"]["B2"] = "Mon 10:00"
    for result in (desk.solve(), desk.until("2027-03-08").solve()):
        assert (when(journey(result), "depart"), result["changes"], result["calls"]) == ("Thu 4 10:00", 0, [])


def test_parts_that_miss_the_van_go_by_truck_for_one_change(tmp_path):
    book = thursdays(transport="hybrid").set("Orders", Due=march(8))
    desk = Desk(save(book, tmp_path / "book.xlsx")).settle().until("2027-03-02")
    result = desk.type("Bookings", {"Step": "Cut"}, Finished=march(4, 12)).solve()
    assert (journey(result)["carrier"], result["lateness"], result["changes"]) == (None, 0, 2)
    assert calls(result, "sme") == {("F2", "retimed")}
    assert calls(result, "carrier")


@pytest.mark.parametrize(
    ("column", "value"),
    [
        *(("Leaves", value) for value in ("10:00", "now and then", "Mon 25:00", 0.4)),
        ("Days", -1),
        ("Up to kg", "heavy"),
        ("Price", -5),
        ("Price per kg", "?"),
        ("Carrier", None),
    ],
)
def test_a_bad_row_names_its_cell(answer, column, value):
    book = thursdays(transport="hybrid").set("Carriers", **{column: value})
    assert errors(answer(book)) == [book.cell("Carriers", column)]


def test_departures_need_a_plan_start(answer):
    book = Paper().settings(Format=3).add("Carriers", Carrier="Van", Leaves="Mon 10:00")
    assert errors(answer(book)) == [book.cell("Carriers", "Leaves")]


def test_an_unknown_place_gets_a_warning(answer):
    book = with_van({"From": "Atlantis"}, transport="hybrid")
    assert warnings(answer(book), "Carriers") == [book.cell("Carriers", "From")[1]]


@pytest.mark.parametrize(("row", "column"), [({"Up_to_kg": 5}, "Quantity"), ({"From": "C"}, "Product")])
def test_a_shipment_that_nothing_can_carry_names_its_order(answer, row, column):
    book = with_van(row).add("Locations", Location="C")
    assert errors(answer(book)) == [book.cell("Orders", column)]


@pytest.mark.parametrize("limit", ["CARRIERS", "CARRIER_ROWS"])
def test_one_carrier_too_many_names_its_cell(answer, monkeypatch, limit):
    monkeypatch.setattr(size_limits, limit, 1)
    book = thursdays(transport="hybrid").add("Carriers", Carrier="Post")
    assert errors(answer(book)) == [book.cell("Carriers", "Carrier", 2)]
