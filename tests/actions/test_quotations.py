"""Quotes as a customer gets them, and what Accept then books."""

import re

import pytest
from pytest import approx

from ..support.books import cmssos, cmssos_json
from ..support.desk import boxes, by_order, calls
from ..support.paper import march
from ..support.shop import shop, with_loads, with_setup, with_tube, with_van

ASK = {"Order": "Ask"}


def asking(quantity=7, **settings):
    book = boxes(**{"Format": 4, "Today": march(1), "Margin": 0.17} | settings)
    return book.set("Orders", Order="Ask", Enquiry="yes", Quantity=quantity).set("Offers", 1, Setup_cost=33.33)


def options(desk):
    [quote] = cmssos_json("quote", desk.path, "--output", desk.path)["quotes"]
    return {option["number"]: option for option in quote["options"]}


def times(result, *orders):
    runs = [(step["step"], step["start"], step["end"]) for step in result["steps"] if step["order"] in orders]
    return runs + [(own["depart"], own["arrive"]) for own in result["shipments"] if own["order"] in orders]


@pytest.mark.parametrize(("quantity", "number"), [(7, 1), (13, 2), (3001, 1)])
def test_the_quotation_adds_up_to_the_price_that_accept_books(opened, quantity, number):
    desk = opened(asking(quantity).settings(Cost_of_a_day=0))
    cost = options(desk)[number]["cost"]
    lines = re.findall(r"Option (\d) .*? \$([\d.]+) \$([\d,.]+\d)", desk.page("quotation-ask"))
    assert [int(line[0]) for line in lines] == [1, 2]
    unit, total = (float(text.replace(",", "")) for text in lines[number - 1][1:])
    desk.run("accept", "Ask", number)
    result = desk.solve()
    assert desk.rows("Orders")[0]["Price"] == unit
    assert (unit * quantity, result["revenue"], cost * 1.17) == approx([total] * 3, abs=0.006)
    assert result["cost"] == approx(cost)


def test_accept_leaves_a_price_that_was_typed(opened):
    desk = opened(asking().set("Orders", Price=55))
    options(desk)
    desk.run("accept", "Ask", 1)
    assert desk.rows("Orders")[0]["Price"] == 55


@pytest.mark.parametrize(("holds", "day"), [(None, 1), (3, 4), (5, 8)])
def test_an_enquiry_is_planned_for_the_last_day_that_its_quote_holds(opened, holds, day):
    desk = opened(asking(Quote_holds=holds))
    quoted = options(desk)[1]
    assert quoted["steps"][0]["start_at"].startswith(f"2027-03-{day:02}")
    assert re.search(rf"Holds until (\w+ )?{day} Mar", desk.page("quotation-ask"))
    said = desk.until(f"2027-03-{day:02}").run("accept", "Ask", 1)
    assert "no longer fits" not in said
    assert desk.solve()["cost"] == approx(quoted["cost"])


def test_an_option_that_no_longer_fits_is_booked_another_way_for_the_same_day_and_price(opened):
    desk = opened(asking(10))
    quoted = options(desk)[1]
    said = desk.add("Busy", Service="Saw", From=march(1), To=march(19)).run("accept", "Ask", 1)
    result = desk.solve()
    assert "costs $450.00, where the quote had $283.33" in said
    assert (result["cost"], result["lateness"]) == (450, 0)
    assert (desk.rows("Orders")[0]["Due"], result["revenue"]) == (march(4), approx(quoted["price"], abs=0.006))


def test_accept_refuses_only_where_no_plan_keeps_the_day(opened):
    desk = opened(asking(10))
    options(desk)
    before = desk.add("Busy", Service="F1", From=march(1), To=march(19)).path.read_bytes()
    assert "Quote again" in cmssos("accept", desk.path, "Ask", 1).output
    assert desk.path.read_bytes() == before


def accepted_among_others(desk, number=1, **cells):
    """The option's cost, and by how much all orders cost more once it is accepted."""
    before = desk.solve()
    firm = list(by_order(before, "cost"))
    first = desk.rows("Orders")[0]
    desk.add("Orders", **{title: first[title] for title in ("Product", "From", "To", "Start weight")} | ASK | cells)
    cost = options(desk.type("Orders", ASK, Enquiry="yes"))[number]["cost"]
    assert "no longer fits" not in desk.run("accept", "Ask", number)
    after = desk.solve()
    assert times(after, *firm) == [approx(each) for each in times(before, *firm)]
    assert {what for _, what in calls(after)} == {"new"}
    return cost, after["cost"] - before["cost"]


def test_an_enquiry_pays_for_the_changeover_that_it_adds_to_another_order(agreed):
    desk = agreed(with_setup(shop("Red", "Red")).set("Orders", 2, Release=10))
    [quote] = cmssos_json("quote", desk.add("Orders", **ASK, Product="Box", Family="Blue", Enquiry="yes").path)[
        "quotes"
    ]
    assert [(option["cost"], option["delivery"]) for option in quote["options"]] == [(130, 15), (160, 6)]
    assert accepted_among_others(desk.delete("Orders", **ASK), 2, Family="Blue") == (160, 160)


def test_an_enquiry_takes_no_gap_that_leaves_no_time_to_change_back(agreed):
    desk = agreed(with_setup(shop("Red", "Red")).set("Orders", 2, Release=6))
    assert accepted_among_others(desk, Family="Blue") == (130, 130)
    assert by_order(desk.solve(), "delivery")["Ask"] == 11


def test_an_enquiry_is_priced_as_if_it_shared_no_setup(agreed):
    cost, added = accepted_among_others(agreed(with_setup(shop("Red"))), Family="Red")
    assert (cost, added) == (130, 100)


def test_an_enquiry_is_priced_as_if_it_shared_no_load(agreed):
    cost, added = accepted_among_others(agreed(with_loads(shop("Red")).set("Orders", Release=1)), Family="Red")
    assert cost == 160 >= added


def test_an_enquiry_is_priced_as_if_it_shared_no_van(agreed):
    book = with_van(shop("Red").settings(Today=march(1)), Leaves="Fri 10:00")
    assert accepted_among_others(agreed(book), Family="Red") == (140, 100)


def test_an_enquiry_takes_the_second_machine_in_a_book_that_shares(agreed):
    book = with_van(shop("Red").settings(Today=march(1)).set("Services", 1, Machines=2))
    assert accepted_among_others(agreed(book), Family="Red") == (140, 100)


def test_an_enquiry_is_quoted_beside_an_order_that_is_not_agreed_where_the_stock_is_ample(opened):
    book = with_tube(shop("Red", "Red"), In_stock=1000).set("Orders", 2, Order="Ask", Enquiry="yes")
    assert options(opened(book))[1]["steps"]


def test_the_calls_about_an_accepted_order_outlast_a_catch_up(opened):
    desk = opened(asking())
    options(desk)
    desk.run("accept", "Ask", "1")
    result = desk.until("2027-03-03").solve()
    assert calls(result, "sme") == {("F1", "new"), ("F2", "new")}
    assert [item["step"] for item in result["to_confirm"]] == ["Cut"]


def test_an_option_that_is_planned_anew_is_due_by_the_end_of_its_quoted_day(opened):
    book = shop("a", "b").dated().settings(Today=march(1), Margin=0).set("Offers", Days="2 h")
    desk = opened(book.set("Orders", 1, Enquiry="yes").set("Orders", 2, Enquiry="yes"))
    desk.run("quote", "--output", desk.path)
    for name in ("O1", "O2"):
        desk.run("accept", name, "1")
    result = desk.solve()
    assert (result["lateness"], result["changes"]) == (0, 0)
