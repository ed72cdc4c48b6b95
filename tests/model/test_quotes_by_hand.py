"""Quotes as firms give them, one rule at a time. `Paper` describes the book that each test changes."""

from datetime import time, timedelta

import pytest
from pytest import approx

from ..support.books import cmssos_json, group, save, step
from ..support.paper import BOOTH, SAW, Paper, errors, march, pick, run, shipment, slot, starts

MINUTE = 1 / 480


def cutting(quantity=1):
    """Only Cut, only on Saw, and nothing to ship."""
    return Paper().saw_only().structure(step("Cut")).set("Orders", Quantity=quantity, To="A")


@pytest.mark.parametrize(("quantity", "each"), [(9, 100), (10, 80), (49, 80), (50, 70)])
def test_an_order_pays_the_highest_price_break_that_it_reaches(plan, quantity, each):
    book = cutting(quantity)
    for least, cost in ((50, 70), (10, 80)):
        book.add("Offers", Operation="Cut", Service="Saw", Cost=cost, Days=2, From_quantity=least)
    assert plan(book)["cost"] == approx(quantity * each)


def test_a_price_break_applies_even_where_it_is_dearer_and_slower(plan):
    result = plan(cutting(2).add("Offers", Operation="Cut", Service="Saw", Cost=150, Days=3, From_quantity=2))
    assert pick(result, "cost", "time") == (300, 6)


def test_a_service_cannot_take_an_order_below_its_lowest_break(plan):
    assert slot(plan(Paper().set("Offers", SAW, From_quantity=2)), "Cut") == ("Laser", 0, 1)


@pytest.mark.parametrize(("minimum", "cost"), [(500, 500), (220, 230)])
def test_a_run_costs_at_least_its_minimum_charge_with_the_setup_counted_in(plan, minimum, cost):
    assert plan(cutting(2).set("Offers", Setup_cost=30, Minimum_charge=minimum))["cost"] == approx(cost)


def test_each_run_of_a_loop_pays_the_minimum_charge(plan):
    book = cutting().structure(group("Twice", "loop", repeats=1), step("Cut", "Twice"))
    assert plan(book.set("Offers", Minimum_charge=150))["cost"] == approx(300)


@pytest.mark.parametrize(("quantity", "loads"), [(1, 1), (4, 1), (5, 2), (8, 2)])
def test_with_a_batch_the_days_are_per_load_and_the_cost_is_still_per_unit(plan, quantity, loads):
    result = plan(cutting(quantity).set("Offers", Batch=4, Setup_days=0.5))
    assert pick(result, "cost", "time") == (100 * quantity, 0.5 + 2 * loads)


def test_a_shipment_waits_for_lead_days(plan):
    result = plan(Paper().set("Offers", SAW, Lead_days=3))
    assert pick(run(result, "Cut"), "end", "ready") == (2, 5)
    assert pick(shipment(result, "Cut", "Paint"), "depart", "arrive") == (5, 6)


def test_lead_days_pass_within_one_location_and_before_delivery_too(plan):
    book = Paper().set("Offers", SAW, Lead_days=3).set("Offers", BOOTH, Lead_days=2).set("Services", BOOTH, SME="F1")
    result = plan(book.set("Orders", To="A"))
    assert (slot(result, "Paint"), result["time"]) == (("Booth", 5, 6), approx(8))


def test_a_machine_takes_its_next_run_during_lead_days(plan):
    assert starts(plan(cutting().set("Offers", Lead_days=5).order("O2")), "Cut") == [0, 2]


def test_lead_days_may_overlap_a_busy_period(plan):
    assert plan(cutting().set("Offers", Lead_days=5).busy("Saw", 2, 20))["time"] == approx(7)


@pytest.mark.parametrize(
    ("machines", "expected"), [(None, [0, 2, 4]), (2, [0, 0, 2]), (3, [0, 0, 0]), ("any", [0, 0, 0])]
)
def test_each_machine_does_one_run_at_a_time(plan, machines, expected):
    assert starts(plan(cutting().set("Services", Machines=machines).order("O2").order("O3")), "Cut") == expected


def test_runs_at_the_same_time_are_on_different_machines(plan):
    result = plan(cutting().set("Services", Machines=2).order("O2"))
    assert sorted(s["machine"] for s in result["steps"]) == [1, 2]


def test_the_members_of_a_choice_share_one_of_several_machines(plan):
    book = cutting().structure(group("Or", "choice"), step("X", "Or", "Cut", 0.5), step("Y", "Or", "Cut", 0.5))
    assert plan(book.set("Services", Machines=2).order("O2"))["time"] == approx(2)


@pytest.mark.parametrize("machines", [2, "any"])
def test_a_busy_period_takes_every_machine(plan, machines):
    assert starts(plan(cutting().set("Services", Machines=machines).order("O2").busy("Saw", 1, 3)), "Cut") == [3, 3]


def test_a_busy_firm_has_none_of_its_services_free(plan):
    assert slot(plan(Paper().busy("F1", 0, 50)), "Cut") == ("Saw", 50, 52)


def test_a_name_in_busy_that_is_both_a_service_and_a_firm_is_the_service(plan):
    book = Paper().set("SMEs", SME="Saw").set("Services", 1, SME="Saw").set("Services", 2, SME="Saw")
    assert slot(plan(book.busy("Saw", 0, 50)), "Cut") == ("Laser", 0, 1)


@pytest.mark.parametrize(("weight", "minimum", "freight"), [(10, 130, 130), (10, 70, 100), (0, 70, 70)])
def test_a_journey_costs_at_least_the_minimum_freight_even_with_no_weight(plan, weight, minimum, freight):
    result = plan(Paper().set("Structure", Weight=weight).settings(Minimum_freight=minimum))
    assert result["cost"] == approx(150 + freight)


def test_handling_days_lengthen_a_journey_but_not_a_hand_over_in_one_place(plan):
    assert plan(Paper().settings(Handling_days=0.5))["time"] == approx(4.5)


def test_without_transport_there_is_no_minimum_freight_and_no_handling(plan):
    result = plan(Paper().settings(Transport="none", Minimum_freight=70, Handling_days=2))
    assert pick(result, "cost", "time") == (150, 3)


def test_a_route_through_one_hub_waits_there_once(plan):
    book = Paper().settings(Transport="hubs").add("Locations", Location="H", Hub="yes", Hub_days=0.5)
    book.add("Distances", From="A", To="H", Km=50).add("Distances", From="H", To="B", Km=50)
    found = shipment(plan(book), "Cut", "Paint")
    assert (found["via"], found["arrive"]) == (["H"], approx(3.5))


def test_a_route_through_two_hubs_waits_at_both_though_they_are_its_own_ends(plan):
    book = Paper().with_hubs().set("Locations", 1, Hub_days=0.5).set("Locations", 2, Hub_days=0.25)
    found = shipment(plan(book), "Cut", "Paint")
    assert (found["via"], found["arrive"]) == (["A", "B"], approx(3.75))


def test_a_direct_shipment_from_a_hub_does_not_wait_there(plan):
    assert pick(plan(Paper().with_hubs().set("Locations", 1, Hub_days=9)), "cost", "time") == (250, 4)


@pytest.mark.parametrize(("which", "day", "cut", "paint"), [("Paint", 7, 0, 7), ("Paint", 1, 0, 3), (None, 7, 7, 10)])
def test_not_before_holds_back_one_step_or_all(plan, which, day, cut, paint):
    result = plan(Paper().add("Rules", Step=which, Rule="not before", Start=day))
    assert (starts(result, "Cut"), starts(result, "Paint")) == ([cut], [paint])


def test_not_before_holds_back_only_the_order_that_it_names(plan):
    result = plan(cutting().order("O2").add("Rules", Order="O1", Rule="not before", Start=7))
    assert (slot(result, "Cut"), slot(result, "Cut", "O2")) == (("Saw", 7, 9), ("Saw", 0, 2))


def test_not_before_a_date_alone_is_the_start_of_that_day(plan):
    assert starts(plan(cutting().dated().add("Rules", Rule="not before", Start=march(8))), "Cut") == [5]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("typed", "days"),
    [("4 min", 4 * MINUTE), ("1.5 h", 0.1875), ("2 days", 2), ("1 week", 5), ("1:30", 0.1875), ("1:36", 0.2)],
)
def test_a_duration_may_carry_its_unit_in_working_time(answer, typed, days, version):
    assert answer(cutting().dated().settings(Format=version).set("Offers", Days=typed))["time"] == approx(days)


@pytest.mark.parametrize(("header", "days"), [("Days (hours)", 0.25), ("Minutes", 2 * MINUTE)])
def test_a_header_may_carry_the_unit(answer, header, days):
    assert answer(cutting().dated().set("Offers", 0, Days=header))["time"] == approx(days)


@pytest.mark.parametrize(
    ("value", "shown", "days"), [(time(1, 36), "h:mm", 0.2), (timedelta(hours=36), "[h]:mm", 4.5), (4, '0 "h"', 0.5)]
)
def test_a_cell_format_may_carry_the_unit(tmp_path, value, shown, days):
    def retype(workbook):
        workbook.get_worksheet_by_name("Offers").write("D2", value, workbook.add_format({"num_format": shown}))

    assert cmssos_json("solve", save(cutting().dated(), tmp_path / "book.xlsx", retype))["time"] == approx(days)


def test_setup_lead_handling_and_hub_days_take_units_too(answer):
    book = Paper().dated().with_hubs().set("Offers", SAW, Setup_days="2 h", Lead_days="1 week")
    book.set("Locations", Hub_days="60 min").settings(Handling_days="4 h")
    assert answer(book)["time"] == approx(4 + 0.25 + 5 + 0.125 + 0.5)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(("seconds", "status"), [(40, "optimal"), (80, "infeasible")])
def test_with_dates_a_start_in_rules_holds_to_the_minute(plan, seconds, status, version):
    book = Paper().dated().saw_only().settings(Format=version).set("Offers", SAW, Days=2 + MINUTE * seconds / 60)
    plan(book.add("Rules", Step="Paint", Rule="use", Service="Booth", Start=march(4, 8)), status)


@pytest.mark.parametrize(
    ("sheet", "column", "value"),
    [
        ("Services", "Machines", 0),
        ("Services", "Machines", 1.5),
        ("Services", "Machines", "lots"),
        ("Services", "Overrun", -0.5),
        ("Offers", "Batch", 0),
        ("Offers", "From quantity", -1),
        ("Offers", "Minimum charge", -1),
        ("Offers", "Lead days", -1),
        ("Offers", "Days", "3 furlongs"),
        ("Locations", "Hub days", -1),
    ],
)
def test_a_bad_value_names_its_cell(answer, sheet, column, value):
    book = Paper().with_hubs().set(sheet, **{column: value})
    assert errors(answer(book)) == [book.cell(sheet, column)]


@pytest.mark.parametrize("setting", ["Minimum freight", "Handling days"])
def test_a_negative_freight_term_names_its_cell(answer, setting):
    book = Paper().settings(**{setting: -1})
    assert errors(answer(book)) == [book.setting_cell(setting)]


def test_two_rows_for_one_price_break_name_the_second(answer):
    book = Paper().add("Offers", Operation="Cut", Service="Saw", Cost=90, Days=2, From_quantity=0)
    [found] = errors(answer(book))
    assert found in [book.cell("Offers", column, -1) for column in ("Operation", "Service", "From quantity")]


def test_an_order_that_reaches_no_break_of_any_service_names_its_quantity(answer):
    book = Paper().set("Offers", BOOTH, From_quantity=5)
    assert errors(answer(book)) == [book.cell("Orders", "Quantity")]


@pytest.mark.parametrize(("cells", "column"), [({}, "Start"), ({"Start": 3, "Service": "Saw"}, "Service")])
def test_not_before_needs_a_start_and_no_service(answer, cells, column):
    book = Paper().add("Rules", Step="Cut", Rule="not before", **cells)
    assert errors(answer(book)) == [book.cell("Rules", column)]


def test_format_1_leaves_the_new_columns_and_sheets_unread_with_one_warning(answer):
    book = Paper().settings(Format=1).set("Offers", Lead_days=5).set("Orders", Due="soon")
    result = answer(book.booked("Cut", "Laser", 20))
    assert pick(result, "cost", "time") == (250, 4)
    (warning,) = result["problems"]
    assert all(f'"{name}"' in warning["message"] for name in ("Lead days", "Due", "Bookings"))
