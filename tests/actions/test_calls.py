"""Whom to ring, worked out by hand from the book of boxes."""

import pytest
from pytest import approx

from ..support.books import cmssos_json, step
from ..support.desk import boxes, by_order, call, calls, warned
from ..support.paper import errors, march, run

O1, CUT, PAINT = {"Order": "O1"}, {"Step": "Cut"}, {"Step": "Paint"}
NOTHING = "Nothing has changed"


def test_nothing_is_a_call_before_or_after_the_first_agree(opened):
    desk = opened()
    result = desk.solve()
    assert (result["cost"], result["agreed_cost"], result["calls"]) == (250, None, [])
    desk.run("agree")
    result = desk.solve()
    assert (result["agreed_cost"], result["calls"], result["changes"]) == (250, [], 0)
    assert NOTHING in desk.says()
    before = desk.path.read_bytes()
    assert "Nothing was changed" in desk.run("agree")
    assert desk.path.read_bytes() == before


@pytest.mark.parametrize("how", ["its row", "all its rows", "enquiry"])
def test_a_cancelled_order_is_in_no_figure_and_all_its_parties_are_called(agreed, how):
    desk = agreed(boxes().order("O2", From="C"))
    if how == "enquiry":
        desk.type("Orders", {"Order": "O2"}, Enquiry="yes")
    for sheet in {"its row": ["Orders"], "all its rows": ["Orders", "Bookings", "Journeys"], "enquiry": []}[how]:
        desk.delete(sheet, Order="O2")
    result = desk.solve()
    assert (result["cost"], result["agreed_cost"], {s["order"] for s in result["steps"]}) == (250, 600, {"O1"})
    assert calls(result) >= {("F1", "cancelled"), ("F2", "cancelled"), ("carrier", "cancelled")}
    desk.run("agree", "--order", "O1")
    assert ("F2", "cancelled") in calls(desk.solve())
    desk.run("agree", "--order", "O2")
    result = desk.solve()
    assert (result["calls"], result["agreed_cost"], desk.rows(Order="O2")) == ([], 250, [])


def test_the_supplier_of_a_cancelled_order_is_called(agreed):
    desk = agreed(boxes().order("O2", From="C", Release=march(8))).delete("Orders", Order="O2")
    assert calls(desk.solve(), "supplier") == {("supplier", "cancelled")}


def test_the_only_order_can_be_cancelled(agreed):
    desk = agreed().delete("Orders", **O1)
    assert calls(desk.solve(), "sme") == {("F1", "cancelled"), ("F2", "cancelled")}
    desk.run("agree")
    assert desk.rows() == []


def test_a_cancelled_run_under_way_holds_its_machine_and_archive_keeps_its_cost(agreed):
    desk = agreed(boxes().saw_only()).until("2027-03-02").delete("Orders", **O1)
    desk.add("Orders", Order="O2", Product="Box", Quantity=5, From="A", To="B", Start_weight=1)
    for _ in ("before Agree", "after"):
        result = desk.solve()
        assert (run(result, "Cut", "O2")["start"], result["cost"]) == (approx(2), approx(125))
        desk.run("agree")
    desk.until("2027-03-12").run("archive")
    kept = {row["Step"]: (row["Cost"], "Started" in row) for row in desk.rows("Delivered runs", **O1)}
    assert kept == {"Cut": (100, True), "Paint": (50, False)}
    assert {firm["sme"]: firm["spend"] for firm in cmssos_json("review", desk.path)["smes"]} == {"F1": 150, "F2": 25}


def test_a_doubled_quantity(agreed):
    desk = agreed(boxes().saw_only()).type("Orders", O1, Quantity=20)
    result = desk.solve()
    assert (result["cost"], result["agreed_cost"]) == (approx(500), 250)
    assert calls(result) == {
        *(("F1", "quantity"), ("F2", "quantity"), ("F2", "retimed")),
        *(("carrier", "retimed"), ("customer", "delivery")),
    }
    assert result["calls"][0]["who"] == "F1"
    assert NOTHING not in desk.says()
    assert desk.settle().solve()["calls"] == []


def test_a_new_town_of_the_customer(agreed):
    result = agreed().type("Orders", O1, To="C").solve()
    assert calls(result) == {("F2", "destination"), ("carrier", "new"), ("customer", "delivery")}
    assert [call(result, who="F2")[key] for key in ("was", "now")] == ["B", "C"]


def test_a_step_that_moves_to_another_firm_is_news_to_the_firm_that_ships_to_it(agreed):
    result = agreed().add("Rules", Rule="avoid", Service="Booth").solve()
    assert calls(result, "sme") == {("F1", "destination"), ("F2", "cancelled"), ("F3", "new")}
    assert calls(result, "carrier") == {("carrier", "rerouted"), ("carrier", "new")}
    assert not any("Rules" in found["why"] for found in result["calls"])


def test_a_move_within_the_firm(agreed):
    result = agreed().add("Rules", Rule="avoid", Service="Saw").solve()
    assert calls(result, "sme") == {("F1", "moved"), ("F1", "price")}


def test_the_supplier_is_told_where_the_first_step_now_is(agreed):
    desk = agreed(boxes().set("Orders", Release=march(2))).add("Rules", Rule="avoid", Service="Saw")
    desk.delete("Offers", Service="Laser").add("Offers", Operation="Cut", Service="Spray", Cost=10, Days=0.1)
    assert calls(desk.solve(), "supplier") == {("supplier", "destination")}


def test_parts_that_must_be_forwarded_are_a_new_destination_for_their_holder(agreed):
    desk = agreed().until("2027-03-04").add("Rules", Rule="avoid", Service="Booth")
    assert calls(desk.solve(), "sme") == {("F2", "cancelled"), ("F2", "destination"), ("F3", "new")}
    assert "forward the parts for O1 (10 kg) to C" in desk.page("sme-f2")
    assert "from B" in desk.page("sme-f3")
    assert desk.settle().solve()["calls"] == []


@pytest.mark.parametrize(("due", "is_called"), [(None, True), (march(4), True), (march(5), False)])
def test_a_customer_is_called_unless_both_days_keep_the_due(agreed, due, is_called):
    desk = agreed(boxes().set("Orders", Due=due, Customer="Acme"))
    result = desk.add("Rules", **O1, **PAINT, Rule="not before", Start=march(5)).solve()
    assert [found["who"] for found in result["calls"] if found["role"] == "customer"] == ["Acme"] * is_called


def test_new_work_is_a_call(agreed):
    result = agreed().add("Orders", Order="O2", Product="Box", Quantity=5, From="A", To="B", Start_weight=1).solve()
    assert calls(result) == {("F1", "new"), ("F2", "new"), ("carrier", "new")}


@pytest.mark.parametrize("day", [2, 3, 4, 5])
def test_a_morning_on_which_all_went_as_booked_has_no_call(agreed, day):
    assert agreed().until(f"2027-03-0{day}").solve()["calls"] == []


def test_a_report_is_no_call_to_the_firm_that_made_it(agreed):
    result = agreed().until("2027-03-02").type("Bookings", CUT, Finished=march(4, 12)).solve()
    assert calls(result) == {("F2", "retimed"), ("carrier", "retimed"), ("customer", "delivery")}
    assert "Cut" in call(result, who="F2")["why"]


def test_awaited_material_is_not_blamed_on_the_firm(agreed):
    desk = agreed().type("Settings", {"Setting": "Today"}, Value=march(2))
    result = desk.add("Rules", **O1, **CUT, Rule="not before", Start=march(8)).solve()
    assert "not started" not in call(result, who="F1")["why"]


def test_a_booked_day_that_becomes_a_holiday_is_retimed(agreed):
    result = agreed().add("Holidays", Date=march(4)).solve()
    assert (calls(result, "sme"), result["changes"]) == ({("F2", "retimed")}, 1)


def test_a_holiday_within_a_run_is_a_call_about_its_finish(agreed):
    assert ("F1", "retimed") in calls(agreed(boxes().saw_only()).add("Holidays", Date=march(2)).solve())


def test_a_later_plan_start_of_the_same_plan_is_no_call(agreed):
    desk = agreed(boxes().set("Orders", Release=march(8)))
    assert desk.type("Settings", {"Setting": "Plan start"}, Value=march(3)).solve()["calls"] == []


@pytest.mark.parametrize(
    ("column", "old", "sheets"),
    [
        ("Order", "O1", ["Orders", "Bookings"]),
        ("Service", "Booth", ["Services", "Offers", "Bookings"]),
        ("SME", "F2", ["SMEs", "Services"]),
        ("Step", "Paint", ["Structure", "Bookings"]),
    ],
)
def test_a_name_that_is_changed_in_bookings_too_is_no_call(agreed, column, old, sheets):
    desk = agreed(boxes().set("Structure", 2, Operation="Paint"))
    for sheet in sheets:
        desk.type(sheet, {column: old}, **{column: "Other"})
    for _ in ("before Agree", "after"):
        result = desk.solve()
        assert (result["calls"], result["agreed_cost"], result["changes"]) == ([], 250, 0)
        desk.run("agree")


def test_an_order_that_is_gone_beside_a_like_new_one_gets_a_question(agreed):
    result = agreed().type("Orders", O1, Order="Other").solve()
    assert "If it is the same order" in warned(result)
    assert calls(result, "sme") == {(firm, what) for firm in ("F1", "F2") for what in ("new", "cancelled")}


def test_a_started_order_that_needs_more_is_told_the_shortfall_and_the_remedy(agreed):
    result = agreed().until("2027-03-02").type("Orders", O1, Quantity=14).solve()
    assert "4 too few" in warned(result)
    assert "Part of O1" in warned(result)
    assert (run(result, "Cut")["quantity"], run(result, "Cut")["cost"]) == (10, 100)


def test_an_added_step_is_not_planned_for_an_order_that_is_past_it(agreed):
    desk = agreed().until("2027-03-02").type("Structure", PAINT, Step="Last").type("Structure", CUT, Step="Wash")
    desk.type("Structure", {"Step": "Last"}, Step="Cut").add("Structure", Product="Box", Step="Paint", Weight=1)
    result = desk.add("Offers", Operation="Wash", Service="Spray", Cost=1, Days=0.1).solve()
    assert ([s["step"] for s in result["steps"]], result["calls"]) == (["Cut", "Paint"], [])
    assert "Wash" in warned(result)


def test_a_deleted_step_is_cancelled_unless_it_has_started(agreed):
    desk = agreed(boxes().structure(step("Cut"), step("Paint"))).delete("Structure", **PAINT)
    assert calls(desk.solve(), "sme") == {("F2", "cancelled")}
    desk.type("Bookings", PAINT, Started=0).type("Settings", {"Setting": "Today"}, Value=march(2))
    assert [sheet for sheet, _ in errors(cmssos_json("check", desk.path))] == ["Bookings"]


def test_an_order_that_is_among_the_delivered_ones_gets_a_warning(agreed):
    desk = agreed(boxes().order("O2", Release=march(15))).until("2027-03-08")
    desk.run("archive")
    result = desk.solve()
    assert (result["calls"], result["agreed_cost"]) == ([], 250)
    desk.add("Orders", Order="O1", Product="Box", Quantity=10, From="A", To="B", Start_weight=1)
    assert "delivered" in warned(desk.solve()).lower()


def test_catch_up_asks_about_a_run_across_a_busy_period(agreed):
    desk = agreed().add("Busy", Service="Saw", From=march(2), To=march(2))
    assert "How did Cut" in desk.run("catch-up", "--until", "2027-03-08")
    assert not any("Finished" in row for row in desk.rows())


def test_what_catch_up_fills_in_looks_different_from_what_is_typed(agreed):
    desk = agreed().type("Bookings", CUT, Started=march(1, 8)).until("2027-03-03")
    assert [bool(desk.booking_cell(column, **CUT).font.italic) for column in ("Started", "Finished")] == [False, True]


def test_a_warning_about_finished_work_is_not_repeated(agreed):
    desk = agreed().until("2027-03-08").type("Bookings", PAINT, Started=march(1, 9), Finished=march(2, 9))
    assert warned(desk.solve())
    desk.run("agree")
    assert warned(desk.until("2027-03-09").solve()) == ""


def test_a_shift_of_under_a_minute_is_no_call(agreed):
    desk = agreed(boxes(Book_by="minute").set("Orders", Due=march(5)))
    desk.type("Distances", {"From": "A", "To": "B"}, Km=100.1)
    result = desk.solve()
    assert (result["calls"], by_order(result, "delivery")["O1"]) == ([], approx(4.001))


def test_catch_up_finishes_a_run_that_was_over_before_its_service_became_busy(agreed):
    desk = agreed(boxes().busy("Saw", march(4), march(4))).until("2027-03-02")
    assert "How did" not in desk.run("catch-up", "--until", "2027-03-08")
    assert [row.get("Finished") for row in desk.rows()] == [march(2, 16), march(4, 16)]


def test_a_firm_whose_only_service_goes_to_another_firm_is_not_renamed(agreed):
    result = agreed().type("Services", {"Service": "Booth"}, SME="F3").solve()
    assert calls(result, "sme") == {("F1", "destination"), ("F2", "cancelled"), ("F3", "new")}
