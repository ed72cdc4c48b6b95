"""Single turns of a life, each on a book that can be worked out on paper."""

import pytest
from pytest import approx

from cmssos_xl.workbook.schema import SHEETS

from ..support.books import cmssos_json, save, step
from ..support.desk import Desk, boxes
from ..support.paper import SAW, choosing, march, run, shipment
from ..support.planner import changed
from ..support.shop import shop, with_loads, with_setup, with_tube
from ..support.typist import typing


@pytest.fixture
def agreed(tmp_path):
    return lambda book: Desk(save(book, tmp_path / "book.xlsx")).settle()


def in_one_town():
    """Spray is in B with Booth, and a trip across town costs 10."""
    return boxes(Format=4, Today=march(1), Across_town=10).set("SMEs", 3, Location="B").set("Orders", Due=march(8))


def stated(desk, role):
    return sum(each["agreed"] for each in cmssos_json("review", desk.path)["statements"] if each["role"] == role)


def test_a_run_whose_changeover_was_yesterday_starts_as_agreed(agreed):
    desk = agreed(with_setup(shop("red")).dated().settings(Today=march(1)))
    result = cmssos_json("solve", desk.until("2027-03-02").path)
    assert (result["calls"], run(result, "Cut")["start_at"], result["cost"]) == ([], "2027-03-02T08:00:00", 130)


def test_parts_that_are_to_be_forwarded_across_town_still_must_once_that_is_agreed(agreed):
    desk = agreed(in_one_town()).until("2027-03-04").add("Busy", Service="F2", From=march(4), To=march(31))
    before = desk.solve()
    assert shipment(before, "Cut", "Paint")["cost"] == approx(110)
    desk.run("agree")
    after = cmssos_json("solve", desk.path)
    assert (after["calls"], after["cost"]) == ([], approx(before["cost"]))


def test_send_has_nothing_to_say_when_all_is_archived(agreed):
    desk = agreed(boxes()).until("2027-03-12")
    desk.run("archive")
    desk.says()
    assert "nothing to send" in desk.run("send")


@pytest.mark.parametrize("is_archived", [False, True])
def test_a_cancelled_orders_run_has_left_its_machine_set(agreed, is_archived):
    book = with_setup(shop("red")).dated().settings(Today=march(1))
    book.set("Offers", 2, Days=5).structure(step("Cut"), step("Paint"))
    desk = agreed(book.set("Structure", Family="by order")).until("2027-03-05")
    desk.delete("Orders", Order="O1").says()
    desk.run("agree")
    if is_archived:
        desk.until("2027-03-15").run("archive")
    desk.add("Orders", Order="O2", Product="Box", Quantity=2, Family="red")
    assert run(desk.solve(), "Cut", "O2")["changeover"] == 0


@pytest.mark.parametrize(("day", "freight"), [("2027-03-04", 10 + 100), ("2027-03-05", 10 + 100 + 10)])
def test_a_cancelled_order_has_paid_for_each_journey_of_parts_that_were_forwarded(agreed, day, freight):
    desk = agreed(in_one_town()).until("2027-03-04").add("Busy", Service="F2", From=march(4), To=march(31))
    desk.settle().until(day).delete("Orders", Order="O1").says()
    desk.run("agree")
    for _ in ("open", "archived"):
        assert stated(desk, "carrier") == approx(freight)
        desk.until("2027-03-12").run("archive")


def test_a_journey_to_a_step_that_is_given_up_stays_on_the_carriers_statement(agreed):
    desk = agreed(boxes(Format=4, Today=march(1)).set("Orders", To="A")).until("2027-03-04")
    desk.delete("Structure", Step="Paint").says()
    for command in ("check", "agree", "archive"):
        desk.run(command)
        assert stated(desk, "carrier") == approx(100)


def test_a_quote_holds_though_its_material_is_ordered_only_after_the_answer(agreed):
    book = with_tube(shop("red"), In_stock=0, Lead_days=4).dated().settings(Today=march(1), Quote_holds=3, Margin=0)
    desk = agreed(book.order("Asked", Enquiry="yes"))
    desk.run("quote", "--output", desk.path)
    assert "no longer fits" not in desk.until("2027-03-04").run("accept", "Asked", 1)
    assert run(desk.solve(), "Cut", "Asked")["start_at"] == "2027-03-10T08:00:00"


def test_a_cancelled_member_of_a_load_that_has_started_is_paid_for(agreed):
    desk = agreed(with_loads(shop("red", "red")).dated().settings(Today=march(1)))
    desk.type("Bookings", {"Order": "O1"}, Started=march(1, 8)).says()
    desk.run("agree")
    desk.delete("Orders", Order="O2").says()
    desk.run("agree")
    desk.until("2027-03-12").run("archive")
    assert stated(desk, "sme") == approx(260)


def test_a_typed_purchase_keeps_the_cost_that_it_was_agreed_at(agreed):
    book = with_tube(shop("red"), Lead_days=4).add("Purchases", Material="Tube", Quantity=2, Arrives=1)
    desk = agreed(book)
    with typing(desk.path) as typed:
        typed.type("Materials", {"Material": "Tube"}, Cost=9)
    assert stated(desk, "supplier") == approx(10)


def test_a_started_run_keeps_its_retyped_cost_when_its_order_is_cancelled(agreed):
    desk = agreed(boxes()).type("Bookings", {"Step": "Cut"}, Cost=77).until("2027-03-02")
    assert stated(desk.delete("Orders", Order="O1"), "sme") == approx(77)


def test_parts_that_stayed_in_their_firm_pay_once_to_be_forwarded_across_town(agreed):
    book = boxes(Format=4, Today=march(1), Across_town=10).set("SMEs", 3, Location="A").set("Services", 3, SME="F1")
    desk = agreed(
        book.set("Orders", Due=march(9), To=None).set("Offers", 4, Cost=20).busy("Booth", march(3), march(3))
    ).until("2027-03-04")
    before = desk.add("Busy", Service="Booth", From=march(4), To=march(31)).solve()
    assert shipment(before, "Cut", "Paint")["cost"] == approx(10)
    desk.run("agree")
    assert cmssos_json("solve", desk.path)["cost"] == approx(before["cost"])


def test_parts_that_have_left_are_forwarded_to_a_firm_that_has_moved(agreed):
    desk = agreed(boxes(Format=4, Today=march(1))).until("2027-03-04").type("SMEs", {"SME": "F2"}, Location="C")
    sent = shipment(desk.solve(), "Cut", "Paint")
    assert (sent["forwarded_from"], sent["cost"]) == ("B", approx(200))


def test_material_at_hand_and_parts_that_were_collected_do_not_follow_a_firm_that_moves(agreed):
    desk = agreed(boxes(Format=4, Today=march(1)).set("Orders", From=None, To=None)).until("2027-03-10")
    desk.type("SMEs", {"SME": "F1"}, Location="C").type("SMEs", {"SME": "F2"}, Location="A")
    assert desk.solve()["cost"] == approx(250)


@pytest.mark.parametrize("solver", ["auto", "highs"])
def test_a_changeover_before_a_closed_day_is_not_planned_again(agreed, solver):
    book = with_setup(shop("red")).dated().settings(Today=march(1)).add("Holidays", Date=march(2), SME="F1")
    path = agreed(book).until("2027-03-02").path
    for flags in ((), ("--afresh", "--set", f"Solver={solver}")):
        result = cmssos_json("solve", path, *flags)
        assert (result["calls"], run(result, "Cut")["start_at"], result["cost"]) == ([], "2027-03-03T08:00:00", 130)


@pytest.mark.parametrize("is_archived", [False, True])
def test_a_renamed_material_has_still_been_taken(agreed, is_archived):
    desk = agreed(with_tube(shop(), In_stock=2, Lead_days=3).dated().settings(Today=march(1))).until("2027-03-08")
    if is_archived:
        desk.run("archive")
    with typing(desk.path) as typist:
        for sheet in ("Materials", "Uses"):
            typist.type(sheet, {"Material": "Tube"}, Material="Pipe")
    desk.add("Orders", Order="O2", Product="Box", Quantity=1)
    assert [(line["material"], line["quantity"]) for line in desk.solve()["to_buy"]] == [("Pipe", 2)]
    desk.run("agree")
    assert run(desk.solve(), "Cut", "O2")["start_at"] == "2027-03-11T08:00:00"


def test_a_budget_that_was_lifted_for_lost_company_stays_lifted_once_that_is_agreed(agreed):
    """Together they pay 100 + 30 each, and alone on Saw 100 + 60."""
    book = with_loads(shop("red", "red")).set("Orders", Budget=140).dated().settings(Today=march(1))
    desk = agreed(book).delete("Orders", Order="O2")
    assert "has lost company" in desk.says()
    desk.run("agree")
    result = cmssos_json("solve", desk.path, "--afresh")
    assert (result["calls"], result["cost"]) == ([], approx(160))
    assert "has been agreed at a cost that passes" in str(result["problems"])


def test_no_journey_to_a_member_of_an_open_choice_is_on_a_statement(agreed):
    desk = agreed(choosing(0).dated().settings(Format=4, Today=march(1)).set("Orders", From="B")).until("2027-03-03")
    assert stated(desk, "carrier") == 0


def set_up_before_a_closed_day(agreed, machines):
    book = with_setup(shop("red")).set("Services", SAW, Machines=machines).dated().settings(Today=march(1))
    return agreed(book.add("Holidays", Date=march(2), SME="F1")).until("2027-03-02")


def test_a_changeover_that_has_begun_does_not_serve_another_family(agreed):
    desk = set_up_before_a_closed_day(agreed, 1).type("Orders", {"Order": "O1"}, Family="blue")
    assert run(desk.solve(), "Cut")["start_at"] == "2027-03-04T08:00:00"


def test_nor_does_it_serve_another_machine(agreed):
    desk = set_up_before_a_closed_day(agreed, 2)
    result = desk.add("Orders", Order="O2", Product="Box", Quantity=1, Family="red", Due=march(4)).solve()
    assert run(result, "Cut", "O2")["start_at"] == "2027-03-04T08:00:00"


@pytest.mark.parametrize("is_renamed", [False, True])
def test_a_material_without_a_stock_is_a_renamed_one_only_if_its_purchases_are(agreed, is_renamed):
    """O1 has taken the 2 that were bought for it, so they neither cover O2 nor are missing."""
    desk = agreed(with_tube(shop(), Lead_days=3).dated().settings(Today=march(1))).until("2027-03-15")
    desk.type("Materials", {"Material": "Tube"}, Material="Glue")
    desk.type("Uses", {"Material": "Tube"}, Material="Glue", Quantity=1)
    if is_renamed:
        desk.type("Purchases", {"Material": "Tube"}, Material="Glue")
    else:
        desk.delete("Purchases", Material="Tube")
    result = desk.add("Orders", Order="O2", Product="Box", Quantity=1).solve()
    assert [line["quantity"] for line in result["to_buy"]] == [1]


def test_parts_that_need_no_shipping_are_delivered_on_the_day_that_they_were_finished(agreed):
    """They were to leave after a buffer, on Friday. Paint is over at Thursday's close, which is the Deadline's."""
    book = boxes(Format=4, Today=march(1), Transport="none", Overrun=0.5, Buffers="yes")
    desk = agreed(book.set("SMEs", 3, Hours="24/7").set("Offers", 4, Cost=80))
    desk.until("2027-03-04").type("Bookings", {"Step": "Paint"}, Started=march(4, 8), Finished=march(4, 16))
    desk.type("Settings", {"Setting": "Today"}, Value=march(5))
    assert desk.solve()["orders"][0]["delivery_at"] == "2027-03-04T16:00:00"


@pytest.mark.parametrize("renamed", [{"Saw": "Bandsaw"}, {"F1": "Frames"}, {"Cut": "Trim"}, {"Saw": "A", "F1": "B"}])
def test_a_cancelled_orders_run_follows_a_new_name(agreed, renamed):
    desk = agreed(boxes().order("O2", Release=march(22))).until("2027-03-02").delete("Orders", Order="O1").settle()
    desk.type("Bookings", {"Order": "O1"}, Invoiced=105)
    with changed(desk.path) as book:
        for cell in (cell for sheet in book if sheet.title in SHEETS for row in sheet for cell in row):
            cell.value = renamed.get(cell.value, cell.value)
    for _ in ("open", "archived"):
        [statement] = cmssos_json("review", desk.path)["statements"]
        assert (statement["who"], statement["agreed"], statement["invoiced"]) == (renamed.get("F1", "F1"), 100, 105)
        desk.until("2027-03-12").run("archive")


@pytest.mark.parametrize("is_on_record", [False, True])
def test_a_cancelled_orders_run_is_still_owed_when_its_service_is_deleted(agreed, is_on_record):
    desk = agreed(boxes(Format=4, Today=march(1)).order("O2", Release=march(22)))
    if is_on_record:
        desk.until("2027-03-02").delete("Orders", Order="O1").settle()
    else:
        desk.type("Settings", {"Setting": "Today"}, Value=march(2)).delete("Orders", Order="O1")
        desk.type("Bookings", {"Order": "O1", "Step": "Cut"}, Started=march(1))
    desk.delete("Bookings", Order="O2").delete("Offers", Service="Saw").delete("Services", Service="Saw")
    assert stated(desk.settle(), "sme") == 100
