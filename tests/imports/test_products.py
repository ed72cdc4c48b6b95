"""Routings and bills of materials become Structure, Offers and Services."""

import pytest
from pytest import approx

from ..support.books import cmssos_json
from .importer import counts, empty_book, said

ROUTING = "Part,Seq,Operation,Machine,Run time (min)\n"
FREPPLE = "Item,Sequence,Operation,Resource,Duration (seconds),Duration per unit (seconds)\n"
FREPPLE += "Stool,2,Dry,,7200,0\nStool,1,Glue,Bench,0,1800\nLeg,1,Turn,Lathe,0,600\n"


def test_a_routing_a_bill_and_orders_become_a_plan_in_whatever_order_they_are_named(book):
    files = book.file("Item,Component,Quantity\nStool,Leg,3\nStool,Screw,6\n", "bill"), book.file(FREPPLE, "steps")
    orders = "Name,Item,Quantity\nD1,Stool,4\n"
    words = said(book.take(orders, *files))
    for assumption in ("planned at no cost", "wait for no machine: Dry", "and so in Materials: Screw"):
        assert assumption in words
    assert counts(book.take(orders, *files)) == {"unchanged": 6}
    steps = sorted(cmssos_json("solve", book.path)["steps"], key=lambda step: step["start"])
    assert [(step["step"], step["quantity"]) for step in steps] == [("Leg / Turn", 12), ("Glue", 4), ("Dry", 4)]
    assert [8 * step["end"] for step in steps] == approx([2, 4, 6])


def test_rows_with_one_sequence_are_offers_and_a_repeated_operation_is_a_step_of_its_own(book):
    book.take(ROUTING + "P,10,Mill,M1,3\n,,,M2,4\n,20,Wash,Tub,1\n,30,Mill,M1,5\n")
    assert book.cells("Structure", "Step", "Sequence") == [("Mill", 10), ("Wash", 20), ("Mill 30", 30)]
    assert book.cells("Offers", "Operation", "Service", "Days") == [
        ("Mill", "M1", "3 min"),
        ("Mill", "M2", "4 min"),
        ("Wash", "Tub", "1 min"),
        ("Mill 30", "M1", "5 min"),
    ]


def test_odoos_durations_are_minutes(book):
    book.take(
        "Product,Operations/Operation,Operations/Work Center,Operations/Manual Duration\nP,Cut,Saw,45\n,Pack,Bench,60\n"
    )
    assert book.cells("Offers", "Product", "Days") == [("P", "45 min"), ("P", "1 h")]


def test_a_map_may_name_the_unit(book):
    book.take("Part,Seq,Operation,Machine,Time\nP,1,Cut,Saw,3\n", "--map", "Time=Days (h)")
    assert book.cells("Offers", "Days") == ["3 h"]


def test_a_routing_keeps_the_services_rate_and_a_price_that_was_typed(opened):
    cut = {"Operation": "Cut", "Service": "Saw"}
    book = opened(empty_book(Offers=[cut | {"Rate": 62}, cut | {"Product": "P", "Cost": 9}]))
    book.take(ROUTING + "P,10,Cut,Saw,3\nQ,10,Cut,Saw,4\n")
    assert book.cells("Offers", "Product", "Cost", "Rate") == [(None, None, 62), ("P", 9, None)]


def test_a_step_that_the_routing_has_lost_is_named_and_goes_with_its_offers(book):
    book.take(ROUTING + "P,10,Cut,Saw,3\nP,20,Wash,Tub,1\n")
    assert "so gone: Wash of P" in said(book.take(ROUTING + "P,10,Cut,Saw,3\n"))
    assert (book.cells("Structure", "Step"), book.cells("Offers", "Service")) == (["Cut"], ["Saw"])


def test_a_bill_for_several_pieces_is_divided(book):
    book.take(ROUTING + "Leg,10,Turn,Lathe,3\n")
    book.take("Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\nStool,10,Leg,30\n")
    assert book.cells("Structure", "Step", "Inside", "Pieces")[-1] == ("Leg", "Components", 3)


def test_what_cannot_be_a_product_is_refused(book):
    assert "is inside itself" in book.refusal("Parent,Component\nA,B\nB,A\n")
    assert "B3: Other rows of this product have a Sequence" in book.refusal(ROUTING + "P,1,Cut,Saw,3\nP,,Wash,Tub,1\n")
    assert "E3: Row 2 is also for" in book.refusal(ROUTING + "P,1,Cut,Saw,3\nP,1,Cut,Saw,4\n")


def test_erpnexts_times_are_for_the_whole_bill(book):
    header = "Item,Quantity,Operation (Operations),Workstation (Operations),Operation Time (Operations)\n"
    book.take(header + "Table,10,Cut,Saw,60\n,,Glue,Bench,25\n")
    assert book.cells("Offers", "Days") == ["6 min", "2.5 min"]


def test_a_step_keeps_its_name_when_its_operation_is_added_earlier(book):
    book.take(ROUTING + "P,20,Mill,M1,3\n")
    assert counts(book.take(ROUTING + "P,10,Mill,M1,9\nP,20,Mill,M1,3\n")) == {"added": 1, "unchanged": 1}
    assert book.cells("Structure", "Step", "Sequence") == [("Mill", 20), ("Mill 10", 10)]


def test_a_dropped_step_that_has_started_keeps_its_place_however_the_others_are_numbered(book):
    header = "Product,Operations/Operation,Operations/Work Center,Operations/Manual Duration\n"
    routing = header + "P,Cut,Saw,1\n,Turn,Lathe,1\n,Wash,Tub,900\n,Pack,Bench,1\n"
    book.take(routing, book.file("Order,Product\nA,P\n", "orders"))
    book.work_until("2027-03-02")
    book.take(header + "P,Turn,Lathe,1\n,Pack,Bench,1\n", book.file("Order,Product\nA,P\nB,P\n", "orders"))
    runs = sorted(book.plan()["steps"], key=lambda run: (run["order"], run["start"]))
    assert [run["step"] for run in runs] == ["Cut", "Turn", "Wash", "Pack", "Turn", "Pack"]


@pytest.mark.parametrize(
    ("later", "service"),
    [("Part,Seq,Operation,Minutes\nP,10,Cut,5\n", "Saw"), (ROUTING + "P,10,Cut,Laser,5\n", "Laser")],
    ids=["with no machine", "on another machine"],
)
def test_a_routing_that_is_silent_on_a_price_leaves_it_in_force(book, later, service):
    book.take("Part,Seq,Operation,Machine,Minutes,Cost\nP,10,Cut,Saw,3,7\n")
    book.take(later)
    assert book.cells("Offers", "Service", "Cost", "Days") == [(service, 7, "5 min")]


def test_a_routings_price_leaves_the_minimum_charge_and_the_higher_breaks_in_force(opened):
    plate = {"Operation": "Plate", "Service": "North"}
    book = opened(
        empty_book(Offers=[plate | {"Cost": 2, "From quantity": 100}, plate | {"Cost": 3, "Minimum charge": 75}])
    )
    book.take("Part,Seq,Operation,Machine,Minutes,Cost\nP,10,Plate,North,3,2.5\n")
    assert book.cells("Offers", "Cost", "From quantity", "Minimum charge")[2:] == [(2.5, None, 75), (2, 100, None)]


@pytest.mark.parametrize(
    ("columns", "cells", "times"),
    [
        ("Run time,Setup", "2m30s,15m", ("2.5 min", "15 min")),
        ("Run time,Unit", "30,min", ("30 min", None)),
        ("Minutes,Time basis", "30,per batch", (0, "30 min")),
        ("Minutes,Time basis", "50,per 100", ("30 s", 0)),
        ("Minutes,Fixed time (min)", "3,30", ("3 min", "30 min")),
        ("Rate (pcs/h)", "30", ("2 min", None)),
    ],
)
def test_a_time_is_read_for_what_it_is(book, columns, cells, times):
    book.take(f"Part,Seq,Operation,Machine,{columns}\nP,10,Cut,Saw,{cells}\n")
    assert book.cells("Offers", "Days", "Setup days", "Rate") == [(*times, None)]


def test_only_work_on_a_named_machine_needs_a_time(book):
    header = "Part,Seq,Operation,Machine,Vendor,Minutes,Price\n"
    assert "F2: This row has no time" in book.refusal(header + "P,10,Cut,Saw,,,1\n")
    assert "taken to need none: Plate" in said(book.take(header + "P,10,Cut,Saw,,2,1\nP,20,Plate,,Zinco,,3\n"))


@pytest.mark.parametrize(
    "bill",
    [
        "Level,Item,Qty\n0,Stool,1\n.1,Leg,4\n..2,Foot,2\n.1,Glue,0.1\n",
        "Level,Item,Rev,Qty\n1,Stool,A,1\n1.1,Leg,B,4\n1.1.1,Foot,C,2\n1.2,Screw,D,8\n",
        "Level,Item,Qty\n0,Stool,1\n1,Leg,4\n2,Foot,2\n0,Leg,1\n1,Foot,2\n",
        "Level,Parent,Item,Qty\n0,,Stool,1\n1,Stool,Leg,4\n2,Leg,Foot,2\n0,,Leg,1\n1,Leg,Foot,2\n",
        "Parent,Component,Qty\nStool,Leg,3\nStool,Screw,1\nLeg,Foot,2\nStool,Leg,1\nStool,Nut,1\nLeg,Foot,2\n",
        "Parent,Component,Qty\nLeg,Foot,2\nLeg,Foot,2\nStool,Leg,2\nStool,Leg,2\n",
        "Parent,Component,Qty,Valid to\nStool,Leg,3,2020-12-31\nStool,Leg,4,\nLeg,Foot,2,2099-12-31\n",
        "Parent,Component,Qty,Default\nStool,Leg,3,no\nStool,Leg,4,yes\nLeg,Foot,2,yes\n",
        "Product,Active,BoM Lines/Component,BoM Lines/Quantity\nStool,,Leg,3\nStool,True,Leg,4\nLeg,True,Foot,2\n",
        "Product,Sequence,BoM Lines/Component,BoM Lines/Quantity\nStool,2,Foot,3\nStool,1,Leg,4\nLeg,1,Foot,2\n",
    ],
)
def test_each_form_of_a_bill_gives_a_stool_four_legs_of_two_feet(book, bill):
    book.take(bill, book.file(ROUTING + "Stool,10,Glue,Bench,1\nLeg,10,Turn,Lathe,1\nFoot,10,Cut,Saw,1\n", "routing"))
    parts = {row for row in book.cells("Structure", "Product", "Step", "Pieces") if row[2]}
    assert parts == {("Stool", "Leg", 4), ("Leg", "Foot", 2)}


@pytest.mark.parametrize(
    ("file", "heads"), [(ROUTING + "P,0,Turn,Lathe,3\n", 2), ("Parent,Component,Qty\nP,Head,3\n", 3)]
)
def test_a_sub_assembly_that_was_typed_among_the_steps_stays_ahead_of_them(opened, file, heads):
    turn = {"Step": "Turn", "Days": 1}
    structure = [{"Product": "P", "Step": "Head", "Pieces": 2}, {"Product": "P"} | turn, {"Product": "Head"} | turn]
    offers = [{"Operation": "Turn", "Service": "Lathe", "Cost": 1}]
    orders = [{"Order": "A", "Product": "P"}]
    book = opened(empty_book(Structure=structure, Offers=offers, Services=[{"Service": "Lathe"}], Orders=orders))
    book.take(file)
    runs = sorted(book.plan()["steps"], key=lambda run: run["start"])
    assert [(run["step"], run["quantity"]) for run in runs] == [("Head / Turn", heads), ("Turn", 1)]


def test_a_blank_time_beside_a_setup_and_a_blank_quantity_are_named(book):
    routing = book.file("Part,Seq,Operation,Machine,Minutes,Setup (min)\nLeg,10,Turn,Lathe,,5\n", "routing")
    words = said(book.take("Parent,Component,Qty\nStool,Leg,\n", routing))
    for part in ("taken to need none: Turn", "taken once: Leg"):
        assert part in words


def test_a_row_for_one_product_keeps_the_people_and_the_load_cost_of_the_general_offer(opened):
    general = {"Operation": "Bake", "Service": "Oven", "Cost": 1, "Days": 1, "Batch": 10, "Load cost": 50}
    services = [{"Service": "Oven"}, {"Service": "Stokers"}]
    book = opened(empty_book(Services=services, Offers=[general | {"With": "Stokers"}]))
    book.take("Product,Operation,Service,Cycle time\nPot,Bake,Oven,2 h\n", "--into", "Routings")
    assert book.cells("Offers", "Product", "Load cost", "With") == [(None, 50, "Stokers"), ("Pot", 50, "Stokers")]
