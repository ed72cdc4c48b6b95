"""What was agreed holds: prices, lengths, the firm's word, and booking by the day."""

import pytest
from pytest import approx

from ..support.books import group, step
from ..support.desk import boxes, by_order, calls, warned
from ..support.paper import march, run
from ..support.shop import shop, with_loads, with_setup, with_van

O1, CUT, PAINT = {"Order": "O1"}, {"Step": "Cut"}, {"Step": "Paint"}


def test_a_booked_run_keeps_its_cost_and_days_when_the_offer_changes(agreed):
    result = agreed().type("Offers", {"Service": "Booth"}, Cost=7, Days=0.3).solve()
    assert (run(result, "Paint")["cost"], run(result, "Paint")["end"], result["calls"]) == (50, approx(4), [])


def test_a_run_that_was_agreed_in_format_2_keeps_its_price_too(agreed):
    result = agreed(boxes(Format=2, Book_by=None)).type("Offers", {"Service": "Booth"}, Cost=7).solve()
    assert (result["cost"], result["agreed_cost"], calls(result)) == (250, 250, set())


def test_a_negotiated_price_holds_and_is_no_call(agreed):
    desk = agreed().type("Bookings", PAINT, Cost=42)
    result = desk.solve()
    assert (result["cost"], result["agreed_cost"], result["calls"]) == (242, 250, [])
    assert (desk.settle().rows(**PAINT)[0]["Cost"], desk.solve()["agreed_cost"]) == (42, 242)


def test_a_cleared_cost_another_quantity_and_another_service_are_priced_from_offers(agreed):
    desk = agreed().type("Offers", {"Service": "Booth"}, Cost=7).type("Bookings", PAINT, Cost=None)
    assert calls(desk.solve()) == {("F2", "price")}
    assert run(desk.type("Bookings", PAINT, Cost=42).type("Orders", O1, Quantity=8).solve(), "Paint")["cost"] == 56
    desk.type("Orders", O1, Quantity=10).add("Rules", Rule="avoid", Service="Booth")
    assert run(desk.solve(), "Paint")["cost"] == 80


def test_a_service_that_is_retyped_does_not_keep_the_other_firms_price(agreed):
    result = agreed().type("Bookings", PAINT, Service="Spray").solve()
    assert (run(result, "Paint")["service"], run(result, "Paint")["cost"]) == ("Spray", 80)


def test_retyped_days_hold(agreed):
    result = agreed().type("Bookings", PAINT, Days=2).solve()
    assert (run(result, "Paint")["end"], calls(result)) == (approx(5), {("customer", "delivery")})


def test_each_pass_of_a_loop_keeps_its_own_days(agreed):
    book = boxes().structure(step("Cut"), group("Coats", "loop", repeats=1), step("Paint", "Coats"))
    result = agreed(book).type("Bookings", PAINT | {"Run": 2}, Days=3).solve()
    assert [run(result, "Paint", number=n)["end"] for n in (1, 2)] == approx([4, 7])


def test_a_retyped_start_is_no_call_to_its_firm(agreed):
    result = agreed().type("Bookings", PAINT, Start=march(9)).solve()
    assert (run(result, "Paint")["start_at"], calls(result)) == ("2027-03-09T08:00:00", {("customer", "delivery")})


def test_the_firms_word_holds_against_lateness_and_later_agrees_until_it_is_cleared(agreed):
    desk = agreed(boxes().set("Orders", Due=march(4))).delete("Offers", Service="Spray")
    desk.type("Bookings", PAINT, Start=march(9))
    for _ in ("before Agree", "after"):
        assert run(desk.solve(), "Paint")["start_at"] == "2027-03-09T08:00:00"
        desk.run("agree")
    assert run(desk.type("Bookings", PAINT, Start=None).solve(), "Paint")["start_at"] == "2027-03-04T08:00:00"


def test_a_typed_clock_time_stays_under_book_by_day(agreed):
    desk = agreed().type("Bookings", PAINT, Start=march(4, 11)).settle().settle()
    assert (desk.rows(**PAINT)[0]["Start"], run(desk.solve(), "Paint")["start"]) == (march(4, 11), approx(3.375))


def test_agree_writes_dates_alone_and_a_shift_within_the_day_is_no_call(agreed):
    desk = agreed(boxes().set("Orders", Quantity=5))
    assert [(row["Start"], row["Quantity"]) for row in desk.rows()] == [(march(1), 5), (march(3), 5)]
    result = desk.add("Busy", Service="Booth", From=march(3, 8), To=march(3, 10)).solve()
    assert (run(result, "Paint")["start_at"], result["changes"], result["calls"]) == ("2027-03-03T10:00:00", 0, [])


def test_a_finish_on_another_day_is_a_call(agreed):
    result = agreed().add("Busy", Service="Booth", From=march(4, 8), To=march(4, 10)).solve()
    assert (result["changes"], calls(result, "sme")) == (1, {("F2", "retimed")})


def test_catch_up_goes_by_the_exact_times(agreed):
    desk = agreed(boxes().saw_only().set("Orders", Quantity=2).order("O2"))
    planned = {(s["order"], s["step"]): (s["start_at"], s["end_at"]) for s in desk.solve()["steps"]}
    rows = desk.until("2027-03-08").rows()
    assert {(r["Order"], r["Step"]): (r["Started"].isoformat(), r["Finished"].isoformat()) for r in rows} == planned


def test_a_change_costs_a_tenth_of_a_late_day(agreed):
    desk = agreed(boxes(Cost_of_a_late_day=200).set("Orders", Due=march(12)))
    desk.add("Rules", **O1, **PAINT, Rule="not before", Start=march(5))
    result = desk.solve()
    assert (result["changes"], result["total"]) == (1, approx(250 + 5 * 10 + 20))
    assert "a tenth of a late day" in desk.says()


def test_format_2_keeps_its_ranking_and_says_so_where_an_order_is_late(agreed):
    desk = agreed(boxes(Format=2, Book_by=None, Cost_of_a_late_day=2000)).type("Orders", O1, Due=march(3))
    assert (desk.solve()["changes"], "Cost of a change" in desk.says()) == (0, True)


def test_delivered_is_a_fact_after_which_all_runs_are_over(agreed):
    desk = agreed(boxes().set("Orders", Due=march(4))).type("Settings", {"Setting": "Today"}, Value=march(10))
    result = desk.type("Orders", O1, Delivered=march(8, 12)).solve()
    assert ({s["state"] for s in result["steps"]}, result["calls"], warned(result)) == ({"done"}, [], "")
    assert (by_order(result, "delivery_at"), result["lateness"]) == ({"O1": "2027-03-08T12:00:00"}, approx(1.5))


def test_firms_see_the_note_and_never_the_customer(opened):
    desk = opened(boxes().set("Orders", Customer="Acme", Note="Matt <black>"))
    desk.solve("--hand-outs", "all")
    for page in map(desk.page, ("sme-f1", "sme-f2")):
        assert ("Matt <black>" in page, "Acme" in page) == (True, False)
    assert "Acme" in desk.page("order-o1")


def test_agree_writes_new_rows_in_the_order_of_their_starts(agreed):
    starts = [row["Start"] for row in agreed(boxes().order("O2")).rows()]
    assert starts == sorted(starts)


@pytest.mark.parametrize("solver", ["auto", "highs"])
def test_a_cost_that_is_retyped_in_journeys_holds_before_and_after_it_has_left(agreed, solver):
    desk = agreed(boxes(Format=4, Today=march(1), Solver=solver)).type("Journeys", {"To step": "Paint"}, Cost=70)
    assert (desk.solve()["cost"], desk.settle().solve("--afresh")["cost"]) == (220, 220)
    assert desk.until("2027-03-04").settle().solve("--afresh")["cost"] == 220


def test_a_way_that_was_no_use_is_taken_once_the_agreed_one_is_retyped_as_dear(agreed):
    book = boxes(Format=4, Today=march(1), Cost_of_a_change=0, Transport="hybrid").saw_only()
    book["Offers"].pop()
    desk = agreed(book.set("Locations", 3, Hub="yes")).type("Journeys", {"To step": "Paint"}, Cost=900)
    assert [shipment["via"] for shipment in desk.solve()["shipments"] if shipment["cost"]] == [["C"]]


def test_a_retyped_cost_on_a_shared_van_is_said_not_to_hold(agreed):
    desk = agreed(with_van(boxes(Format=4, Today=march(1)))).type("Journeys", {"Carrier": "Van"}, Cost=70)
    assert "A typed Cost does not hold on a shared van" in warned(desk.solve())


def test_a_load_does_not_wait_for_a_late_member_to_keep_a_budget(agreed):
    desk = agreed(with_loads(shop("a", "a")).set("Orders", Budget=140))
    result = desk.type("Orders", {"Order": "O2"}, Release=9).solve()
    assert [each["start"] for each in result["steps"]] == [0, 9]
    assert "O1 has lost company" in warned(result)


def test_a_typed_cost_that_was_agreed_is_said_to_end_with_another_weight(agreed):
    desk = agreed(boxes(Format=4, Today=march(1))).type("Journeys", {"To step": "Paint"}, Cost=70).settle()
    result = desk.type("Structure", CUT, Weight=1.1).solve()
    assert (result["cost"], "A typed Cost does not hold" in warned(result)) == (approx(260), True)


def test_a_typed_cost_does_not_pass_to_another_carrier(agreed):
    book = boxes(Format=4, Today=march(1), Transport="carriers")
    desk = agreed(book.add("Carriers", Carrier="X", Days=1, Price=50).add("Carriers", Carrier="Y", Days=1, Price=60))
    desk.type("Journeys", {"Carrier": "X"}, Cost=700).settle()
    assert desk.type("Journeys", {"Carrier": "X"}, Carrier="Y").solve()["cost"] == 210


@pytest.mark.parametrize(("before", "after"), [(None, "setup"), ("setup", None)])
def test_a_setup_counts_once_when_shares_is_changed_in_an_agreed_book(agreed, before, after):
    desk = agreed(with_setup(shop("a")).set("Services", Shares=before)).type(
        "Services", {"Service": "Saw"}, Shares=after
    )
    for result in (desk.solve(), desk.settle().solve("--afresh")):
        assert (result["cost"], run(result, "Cut")["end"]) == (130, 3)


def test_a_cancelled_night_run_with_lead_days_frees_its_machine_when_it_ends(agreed):
    book = shop("a", "b").dated().settings(Today=march(1)).set("Services", Hours="Mon-Fri 22:00-06:00")
    desk = agreed(
        book.set("Offers", Days="1 h", Lead_days="3 h").set("Orders", 2, Quantity=2).set("Orders", 1, Priority=9)
    )
    first = min(desk.rows(), key=lambda row: row["Start"])["Order"]
    assert desk.until("2027-03-01 22:30").delete("Orders", Order=first).solve()["changes"] == 0
