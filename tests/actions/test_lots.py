"""Scrap, part deliveries and top-ups, each in one row of Orders."""

import pytest
from pytest import approx

from cmssos_xl.xlsx.grid import Shown

from ..support.books import cmssos_json, problem_of
from ..support.desk import boxes, by_order, calls, warned
from ..support.paper import BOOTH, errors, march, run

O1 = {"Order": "O1"}


def split(book=None, **cells):
    return (book or boxes()).add("Orders", **{"Order": "Lot", "Quantity": 4, "Part_of": "O1"} | cells)


def runs(result):
    return {(s["order"], s["step"]): (s["quantity"], round(s["cost"], 2)) for s in result["steps"]}


def test_a_lot_takes_its_blank_cells_from_its_order_which_goes_on_with_the_rest(opened):
    result = opened(split(boxes().set("Orders", Release=march(8)))).solve()
    assert (by_order(result, "cost"), by_order(result, "part_of")) == (
        approx({"O1": 150, "Lot": 100}),
        {"O1": None, "Lot": "O1"},
    )
    assert min(s["start"] for s in result["steps"]) == 5


def test_a_lot_takes_its_orders_rules_but_not_the_start_of_a_use_rule(opened):
    result = opened(split().add("Rules", Order="O1", Step="Paint", Rule="use", Service="Spray", Start=10)).solve()
    assert (run(result, "Paint", "Lot")["service"], run(result, "Paint")["start"]) == ("Spray", 10)
    assert run(result, "Paint", "Lot")["start"] < 5


def test_lots_may_take_all_of_an_order(agreed):
    desk = agreed().add("Orders", Order="Lot", Quantity=10, Part_of="O1")
    assert runs(desk.solve()) == {("Lot", "Cut"): (10, 100), ("Lot", "Paint"): (10, 50)}
    assert desk.settle().solve()["calls"] == []


def test_deleting_a_lot_gives_its_quantity_back(agreed):
    result = agreed(split()).delete("Orders", Order="Lot").solve()
    assert runs(result) == {("O1", "Cut"): (10, 100), ("O1", "Paint"): (10, 50)}


@pytest.mark.parametrize(
    "cells",
    [{"Part_of": "Lot"}, {"Part_of": "O9"}, {"Quantity": 7}, {"After_step": "Cut"}, {"After_step": "Weld"}],
    ids=["of a lot", "of nothing", "too many", "not started", "no step"],
)
def test_a_lot_that_cannot_be_is_an_error_in_its_row(opened, cells):
    desk = opened(split(split(), **{"Order": "Other", "Quantity": 1} | cells))
    assert [(sheet, cell[1:]) for sheet, cell in errors(cmssos_json("check", desk.path))] == [("Orders", "4")]


def test_the_budget_is_shared_by_quantity(opened):
    result = cmssos_json("solve", opened(split(boxes().set("Orders", Budget=300), To="C", Quantity=5)).path)
    assert result["status"] == "optimal"
    result = cmssos_json("solve", opened(split(boxes().set("Orders", Budget=270), To="C", Quantity=5)).path)
    assert [(c["order"], c["value"], c["reachable"]) for c in result["conflicts"]] == [("Lot", 135, approx(140))]


def test_all_take_the_price_breaks_of_the_whole_order(opened):
    book = split().add("Offers", Operation="Paint", Service="Booth", Cost=3, Days=0.1, From_quantity=10)
    assert run(opened(book).solve(), "Paint", "Lot")["cost"] == 12


def test_a_lot_divides_the_agreed_cost_of_a_run(agreed):
    desk = agreed(boxes().set("Offers", BOOTH, Setup_cost=30)).add("Orders", Order="Lot", Quantity=4, Part_of="O1")
    for _ in ("before Agree", "after"):
        result = desk.solve()
        assert (runs(result)["O1", "Paint"], runs(result)["Lot", "Paint"]) == ((6, 48), (4, 32))
        desk.run("agree")
    assert (result["calls"], result["agreed_cost"]) == ([], approx(280))


def test_scrap_is_made_again_from_the_start(agreed):
    desk = agreed().until("2027-03-03").add("Orders", Order="Lot", Quantity=4, Part_of="O1")
    result = desk.solve()
    assert runs(result) == {
        **{("O1", "Cut"): (10, 100), ("O1", "Paint"): (6, 30)},
        **{("Lot", "Cut"): (4, 40), ("Lot", "Paint"): (4, 20)},
    }
    assert (calls(result, "sme"), warned(result)) == ({("F1", "new"), ("F2", "new"), ("F2", "quantity")}, "")
    assert desk.settle().solve()["calls"] == []


def test_a_part_delivery_does_not_pay_again_for_what_has_started(agreed):
    desk = agreed().until("2027-03-02")
    desk.add("Orders", Order="Lot", Quantity=4, Part_of="O1", After_step="Cut", Release=march(2))
    for _ in ("before Agree", "after"):
        result = desk.solve()
        assert runs(result) == {("O1", "Cut"): (10, 100), ("O1", "Paint"): (6, 30), ("Lot", "Paint"): (4, 20)}
        assert (result["cost"], run(result, "Paint", "Lot")["start"], warned(result)) == (approx(250), approx(2), "")
        desk.run("agree")
    assert result["calls"] == []


def test_without_a_release_a_lot_leaves_when_the_run_is_ready(agreed):
    result = agreed().until("2027-03-02").add("Orders", Order="Lot", Quantity=4, Part_of="O1", After_step="Cut").solve()
    assert min(s["depart"] for s in result["shipments"] if s["order"] == "Lot") == approx(2)


def test_a_top_up_leaves_the_order_as_it_was(agreed):
    desk = agreed().until("2027-03-02").type("Orders", O1, Quantity=14)
    result = desk.add("Orders", Order="Lot", Quantity=4, Part_of="O1").solve()
    assert (by_order(result, "cost"), warned(result)) == (approx({"O1": 250, "Lot": 100}), "")
    assert {found["order"] for found in result["calls"]} == {"Lot"}


def test_the_limits_of_a_started_orders_lot_are_lifted(agreed):
    desk = agreed(boxes().set("Orders", Deadline=march(4))).until("2027-03-04")
    assert "deadline" in warned(desk.add("Orders", Order="Lot", Quantity=4, Part_of="O1").solve())


def test_an_order_and_its_lots_are_cancelled_together(agreed):
    result = agreed(split().order("O2", Release=march(15))).delete("Orders", **O1).solve()
    assert list(by_order(result, "cost")) == ["O2"]
    assert {found["order"] for found in result["calls"] if found["what"] == "cancelled"} == {"O1", "Lot"}


def test_an_order_and_its_lots_are_archived_together(agreed):
    desk = agreed(split(Release=march(15))).until("2027-03-10")
    desk.run("archive")
    assert len(desk.rows("Orders")) == 2
    desk.until("2027-03-24").run("archive")
    assert (desk.rows("Orders"), len(desk.rows("Delivered orders"))) == ([], 2)


def test_the_customers_page_shows_a_lot_with_its_order(opened):
    desk = opened(split(Order="Early four"))
    desk.solve("--hand-outs", "customers")
    assert "Early four" in desk.page("order-o1")


def test_a_column_of_completed_quantities_points_to_lots(agreed):
    assert "Part of" in warned(agreed().type("Bookings", {"Step": "Cut"}, Qty_completed=4).solve())


@pytest.mark.parametrize(("order", "part_of"), [(Shown.of(7, "0000"), 7), (7, Shown.of(7, "0000"))])
def test_a_lot_finds_an_order_whose_number_is_formatted_otherwise(order, part_of):
    book = boxes().set("Orders", Order=order, Quantity=10).add("Orders", Order="L", Quantity=4, Part_of=part_of)
    assert [each.quantity for each in problem_of(book).orders] == [6, 4]


@pytest.mark.parametrize("transport", ["direct", "none"])
def test_a_part_delivery_after_the_last_step_is_delivered_and_archived(agreed, transport):
    book = boxes(Format=4, Today=march(1), Transport=transport, **{"Hand-outs": "all"})
    if transport == "none":
        book.set("Orders", From=None, To=None)
        book["SMEs"] = [row[:1] for row in book["SMEs"]]
    desk = agreed(book).until("2027-03-04 12:00" if transport == "direct" else "2027-03-03 12:00")
    result = desk.add("Orders", Order="Lot", Quantity=4, Part_of="O1", After_step="Paint").solve()
    assert by_order(result, "cost")["Lot"] == 0
    assert all(call["now"] for call in result["calls"])
    assert "Archived O1 and Lot" in desk.settle().until("2027-03-10").run("archive")


def test_a_last_step_that_is_made_again_is_no_delivery_of_its_own_and_holds_the_promise(agreed):
    desk = agreed(boxes(Format=4, Today=march(1), **{"Hand-outs": "all"})).until("2027-03-04 12:00")
    result = desk.add("Orders", Order="Lot", Quantity=5, Part_of="O1", Only="Paint").solve()
    promised, delivered = by_order(result, "promised"), by_order(result, "delivery")
    assert (promised["Lot"], promised["O1"] >= delivered["Lot"] > delivered["O1"]) == (None, True)
    assert ("customer", "delivery") in calls(result)
    assert "10 × Box" in desk.page("order-o1")
    assert "Cut Under way" in desk.page("order-o1")


def test_the_pieces_of_a_step_that_is_made_again_are_named(agreed):
    desk = agreed(boxes(Format=4, Today=march(1)).saw_only().set("Structure", Pieces=2)).until("2027-03-02")
    desk.add("Orders", Order="Lot", Quantity=3, Part_of="O1", Only="Cut").solve()
    assert "Cut for Lot 3 × Cut, for Box" in desk.page("sme-f1")
