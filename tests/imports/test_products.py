"""Routings and bills of materials become Structure, Offers and Services."""

from pytest import approx

from ..support.books import cmssos_json
from ..support.paper import Paper
from .importer import counts, empty_book, said

ROUTING = "Part,Seq,Operation,Machine,Run time (min)\n"
FREPPLE = "Item,Sequence,Operation,Resource,Duration (seconds),Duration per unit (seconds)\n"
FREPPLE += "Stool,2,Dry,,7200,0\nStool,1,Glue,Bench,0,1800\nLeg,1,Turn,Lathe,0,600\n"


def test_a_routing_a_bill_and_orders_become_a_plan_in_whatever_order_they_are_named(book):
    files = book.file("Item,Component,Quantity\nStool,Leg,3\nStool,Screw,6\n", "bill"), book.file(FREPPLE, "steps")
    orders = "Name,Item,Quantity\nD1,Stool,4\n"
    words = said(book.take(orders, *files))
    for assumption in ("no Cost: a new offer gets 0", "wait for no machine: Dry", "neither steps nor offers: Screw"):
        assert assumption in words
    assert counts(book.take(orders, *files)) == {"unchanged": 5, "skipped": 1}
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
    assert book.cells("Offers", "Product", "Cost", "Rate") == [(None, None, 62), ("P", 9, None), ("Q", 0, 62)]


def test_a_step_that_the_routing_has_lost_is_named_and_stays(book):
    book.take(ROUTING + "P,10,Cut,Saw,3\nP,20,Wash,Tub,1\n")
    assert "left in Structure: Wash of P" in said(book.take(ROUTING + "P,10,Cut,Saw,3\n"))
    assert book.cells("Structure", "Step") == ["Cut", "Wash"]


def test_a_bill_for_several_pieces_is_divided(book):
    book.take(ROUTING + "Leg,10,Turn,Lathe,3\n")
    book.take("Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\nStool,10,Leg,30\n")
    assert book.cells("Structure", "Step", "Inside", "Pieces")[-1] == ("Leg", "Components", 3)


def test_what_cannot_be_a_product_is_refused(book):
    assert "is inside itself" in book.refusal("Parent,Component\nA,B\nB,A\n")
    assert "B3: Other rows of this product have a Sequence" in book.refusal(ROUTING + "P,1,Cut,Saw,3\nP,,Wash,Tub,1\n")
    assert "E3: Row 2 is also for" in book.refusal(ROUTING + "P,1,Cut,Saw,3\nP,1,Cut,Saw,4\n")


def test_an_older_format_is_told_to_upgrade(opened):
    assert "needs a workbook of format 3" in opened(Paper()).refusal(FREPPLE)


def test_erpnexts_times_are_for_the_whole_bill(book):
    header = "Item,Quantity,Operation (Operations),Workstation (Operations),Operation Time (Operations)\n"
    book.take(header + "Table,10,Cut,Saw,60\n,,Glue,Bench,25\n")
    assert book.cells("Offers", "Days") == ["6 min", "2.5 min"]


def test_a_step_keeps_its_name_when_its_operation_is_added_earlier(book):
    book.take(ROUTING + "P,20,Mill,M1,3\n")
    assert counts(book.take(ROUTING + "P,10,Mill,M1,9\nP,20,Mill,M1,3\n")) == {"added": 1, "unchanged": 1}
    assert book.cells("Structure", "Step", "Sequence") == [("Mill", 20), ("Mill 10", 10)]


def test_an_old_machine_a_missing_time_and_a_shared_sequence_are_named(book):
    book.take(ROUTING + "P,10,Mill,M1,3\n")
    words = said(book.take("Part,Op,Operation,Machine,Minutes,Setup (min)\nP,10,Mill,M2,,5\nP,10,Drill,M3,1,5\n"))
    for part in ("may pick them: Mill of P on M1", "a new offer gets 0: Mill", '"Drill" has the Sequence of "Mill"'):
        assert part in words
