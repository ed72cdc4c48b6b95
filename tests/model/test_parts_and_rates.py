"""Sequence, Pieces, Scrap, products inside products, and offers by rate, worked out on paper."""

import pytest
from pytest import approx

from ..support.books import group, step
from ..support.paper import BOOTH, LASER, SAW, errors, office, pick, run, shipment, slot, warnings

CUT, PAINT = 1, 2
"""Their rows in Structure."""


def plain():
    return office().saw_only()


def started(result):
    return {run["step"]: run["quantity"] for run in result["steps"]}


def crate(*rows):
    """The order is for a Crate, which has these rows."""
    book = office().set("Orders", Product="Crate")
    for cells in rows:
        book.add("Structure", Product="Crate", **cells)
    return book


def test_sequence_goes_before_the_order_of_the_rows(answer):
    result = answer(plain().set("Structure", CUT, Sequence=20).set("Structure", PAINT, Sequence=10))
    assert run(result, "Paint")["end"] < run(result, "Cut")["start"]


def test_pieces_multiply_through_the_groups_and_set_cost_days_and_weight(answer):
    book = plain().structure(group("Pair", "sequence"), step("Cut", "Pair"), step("Paint"))
    result = answer(book.set("Structure", 1, Pieces=2).set("Structure", 2, Pieces=3))
    assert (started(result), slot(result, "Cut")) == ({"Cut": 6, "Paint": 1}, ("Saw", 0, 12))
    assert (run(result, "Cut")["cost"], shipment(result, "Cut", "Paint")["cost"]) == approx((600, 600))


def test_batches_and_price_breaks_go_by_pieces(answer):
    book = plain().set("Structure", CUT, Pieces=4)
    book.add("Offers", Operation="Cut", Service="Saw", Cost=10, Days=1, From_quantity=4, Batch=3)
    assert pick(run(answer(book), "Cut"), "cost", "end") == (40, 2)


def test_a_run_with_scrap_is_paid_for_what_it_starts_and_ships_what_it_hands_on(answer):
    book = plain().set("Offers", Days="2 days").set("Orders", Quantity=10).set("Structure", PAINT, Scrap="10%")
    result = answer(book.set("Structure", CUT, Scrap="20%", Pieces=2))
    assert started(result) == {"Cut": 30, "Paint": 12}
    assert (run(result, "Cut")["cost"], shipment(result, "Cut", "Paint")["cost"]) == approx((3000, 2400))


def test_scrap_that_comes_out_even_is_not_rounded_up(answer):
    book = plain().set("Offers", Days="2 days").set("Orders", Quantity=21)
    assert started(answer(book.set("Structure", PAINT, Scrap=0.3)))["Paint"] == 30


def test_a_step_hands_on_enough_for_any_member_of_an_either(plan):
    rows = step("Cut"), group("Way", "either"), step("Paint", "Way"), step("Dip", "Way", "Paint")
    assert started(plan(plain().structure(*rows).set("Structure", 4, Scrap=0.5))) == {"Cut": 2, "Paint": 1}


def test_a_step_may_stand_for_another_products_steps(plan):
    result = plan(crate({"Step": "Side", "Operation": "Box", "Pieces": 2}, {"Step": "Paint", "Weight": 1}))
    assert started(result) == {"Side / Cut": 2, "Side / Paint": 2, "Paint": 1}


def test_a_product_that_has_offers_too_is_bought_with_a_warning(answer):
    book = crate({"Step": "Box", "Weight": 1}).add("Offers", Operation="Box", Service="Booth", Cost=1, Days=1)
    result = answer(book)
    assert (started(result), warnings(result, "Structure")) == ({"Box": 1}, [book.cell("Structure", "Step", 3)[1]])


@pytest.mark.parametrize(
    ("offer", "days"),
    [({}, 4), ({"Speed": 2}, 2), ({"Speed": 2, "Days": 2}, 2.5), ({"Speed": 0.5, "Setup_days": 0}, 6)],
)
def test_an_offer_without_times_takes_the_steps_own_divided_by_its_speed(answer, offer, days):
    book = plain().set("Structure", CUT, Days=3, Setup_days=1).set("Offers", SAW, **{"Days": None} | offer)
    assert run(answer(book), "Cut")["end"] == approx(days)


def test_an_offer_that_has_no_days_cannot_take_the_step(answer):
    assert run(answer(office().set("Offers", SAW, Days=None)), "Cut")["service"] == "Laser"


@pytest.mark.parametrize(
    ("offer", "cost"),
    [({"Cost": None}, 160), ({"Setup_days": 1, "Setup_cost": 5}, 345), ({"Minimum_charge": 500}, 500)],
)
def test_a_rate_is_paid_for_each_hour_of_the_run_but_not_while_it_pauses(answer, offer, cost):
    book = plain().set("Offers", SAW, Rate=10, Lead_days=1, **offer).set("SMEs", Hours="Mon, Fri 6-12")
    assert run(answer(book), "Cut")["cost"] == approx(cost)


def test_an_offer_for_a_product_replaces_the_services_others_for_it_alone(answer):
    book = crate({"Step": "Paint", "Weight": 1}).order("O2", Product="Box")
    result = answer(book.add("Offers", Operation="Paint", Service="Booth", Product="Crate", Cost=70, Days=1))
    assert [run(result, "Paint", order)["cost"] for order in ("O1", "O2")] == approx([70, 50])


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value"),
    [
        *(("Structure", CUT, "Pieces", value) for value in (0, -1, "some", 1e300)),
        *(("Structure", CUT, "Scrap", value) for value in ("100%", -0.1, "120%")),
        ("Structure", CUT, "Days", -1),
        ("Structure", CUT, "Operation", "Box"),
        ("Offers", LASER, "Speed", 0),
        ("Offers", LASER, "Rate", -1),
        ("Offers", LASER, "Product", "Barrel"),
        ("Offers", BOOTH, "Cost", None),
    ],
)
def test_a_bad_cell_is_named(answer, sheet, row, column, value):
    book = office().set(sheet, row, **{column: value})
    assert errors(answer(book)) == [book.cell(sheet, column, row)]


def test_a_group_in_which_only_some_have_a_sequence_names_the_blank_cell(answer):
    book = plain().set("Structure", CUT, Sequence=10)
    assert errors(answer(book)) == [book.cell("Structure", "Sequence", PAINT)]


def test_scrap_inside_a_loop_names_its_cell(answer):
    book = plain().structure(group("Twice", "loop", repeats=1), step("Cut", "Twice")).set("Structure", 2, Scrap=0.1)
    assert errors(answer(book)) == [book.cell("Structure", "Scrap", 2)]


def test_a_step_that_no_offer_has_days_for_names_a_cell(answer):
    [(_, cell)] = errors(answer(plain().set("Offers", SAW, Days=None)))
    assert cell
