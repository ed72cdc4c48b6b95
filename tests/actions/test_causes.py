"""A stated cause is the real one, and advice is given only where it holds."""

import pytest

from ..support.books import cmssos_json
from ..support.desk import boxes, warned
from ..support.paper import SAW, march
from ..support.shop import shop, with_loads, with_setup, with_tube, with_welders


def due_on_thursday(**settings):
    """Undisturbed, Saw cuts on Monday and Tuesday, and Booth paints on Thursday."""
    book = boxes(Format=4, Today=march(1), **settings).saw_only().set("Orders", Due=march(4))
    book["Offers"] = [row for row in book["Offers"] if row[1] != "Spray"]
    return book


def test_a_busy_service_is_not_blamed_while_another_would_hold_the_order_as_long(opened):
    desk = opened(due_on_thursday().busy("Saw", march(1), march(3)).busy("Booth", march(1), march(9)))
    desk.solve()
    assert "O1 is 4 days late. Paint waits 1 day while Booth is busy until Tue 9 Mar" in desk.report()


def test_a_cause_of_part_of_the_lateness_says_how_much(opened):
    book = due_on_thursday().set("Orders", Due=march(1)).busy("Saw", march(1), march(2))
    desk = opened(book)
    desk.solve()
    assert "Without that it would come at least 2 days sooner" in desk.report()


@pytest.mark.parametrize(("in_stock", "is_needless"), [(20, True), (0, False)])
def test_a_purchase_for_a_cancelled_order_is_named_only_if_the_rest_can_do_without(agreed, in_stock, is_needless):
    book = boxes(Format=4, Today=march(1)).saw_only().order("O2")
    desk = agreed(with_tube(book, In_stock=in_stock, Lead_days=1, Supplier="Mill"))
    assert ("is no longer needed" in desk.delete("Orders", Order="O2").says()) == is_needless


def test_a_quote_that_misses_its_due_names_the_days_that_it_is_held_for(opened):
    desk = opened(due_on_thursday(Quote_holds=2).set("Orders", Enquiry="yes"))
    said = desk.run("quote")
    assert "No option meets its Due" in said
    assert "No option starts before Wed 3 Mar" in said


def test_waiting_for_company_is_not_a_bottleneck(opened):
    book = with_loads(shop("a", "b")).set("Orders", 1, Family="a").set("Orders", 2, Family="a", Release=1)
    result = cmssos_json("solve", opened(book.settings(Cost_of_a_day=1)).path)
    assert [step["start"] for step in result["steps"]] == [1, 1]
    assert [service["waiting"] for service in result["services"] if service["service"] == "Saw"] == [0]


def test_a_wait_for_material_is_not_put_down_to_the_short_queue_after_it(opened):
    book = due_on_thursday().order("O2", Priority=2)
    desk = opened(with_tube(book, In_stock=0, Lead_days=5))
    assert "Cut waits 7 days for Tube, until Mon 8 Mar, 08:00, and then while Saw is working for O2" in desk.says()


def test_two_causes_that_would_each_hold_the_order_are_both_named(opened):
    desk = opened(due_on_thursday().busy("Saw", march(1), march(5)).busy("Booth", march(1), march(10)))
    assert "(Busy!A2). Even without that, Paint cannot start before Thu 11 Mar, 08:00, while Booth" in desk.says()


@pytest.mark.parametrize(("saws", "busy"), [(1, "Saw is working for O2 and Welders"), (2, "Welders")])
def test_a_scarce_crew_is_named_and_the_machine_only_if_none_is_free(opened, saws, busy):
    book = with_welders(due_on_thursday().order("O2", Priority=2)).set("Services", SAW, Machines=saws)
    assert f"while {busy} is working for O2" in opened(book).says()


def test_the_days_before_today_are_not_put_down_to_what_holds_a_run_now(agreed):
    desk = agreed(due_on_thursday()).type("Settings", {"Setting": "Today"}, Value=march(8))
    desk.add("Busy", Service="Saw", From=march(8), To=march(8))
    assert "Cut waits 6 days as it has not been started, and then while Saw is busy until Mon 8 Mar" in desk.says()


def test_a_due_that_is_over_before_the_order_can_start_is_named(opened):
    desk = opened(due_on_thursday().settings(Today=march(8)))
    assert "Its Due, Thu 4 Mar 2027, is before it can start: Today, Mon 8 Mar" in desk.says()


def test_a_late_delivery_of_work_that_was_on_time_is_not_put_down_to_the_work(agreed):
    desk = agreed(due_on_thursday()).until("2027-03-10").type("Orders", {"Order": "O1"}, Delivered=march(9, 12))
    assert "Its work was finished on Thu 4 Mar, 16:00, and it was Delivered on Tue 9 Mar, 12:00" in desk.says()


def test_what_company_saves_is_all_that_going_apart_would_cost(opened):
    desk = opened(with_loads(shop("a", "a")).set("Orders", 2, Release=1))
    desk.solve()
    assert "to go in with O2, which saves $60.00" in desk.report()


def test_the_call_about_new_work_names_its_changeover(agreed):
    desk = agreed(with_setup(shop("a"))).add("Orders", Order="O2", Product="Box", Family="b")
    assert "1 for $100.00, and $30.00 to change over" in desk.says()


@pytest.mark.parametrize(("orders", "is_doubted"), [(1, False), (2, True)])
def test_a_machine_that_was_down_contradicts_catch_up_only_if_too_few_were_left(agreed, orders, is_doubted):
    desk = agreed(shop(*"ab"[:orders]).set("Services", SAW, Machines=2)).until(3)
    result = desk.add("Busy", Service="Saw", From=0, To=1, Machines=1).solve()
    assert ("but Saw was busy then (Busy!A2)" in warned(result)) == is_doubted


def test_a_purchase_that_had_not_come_contradicts_catch_up(agreed):
    desk = agreed(with_tube(shop(), In_stock=0, Lead_days=1)).until(2)
    result = desk.type("Purchases", {"Material": "Tube"}, Arrives=5).solve()
    assert "assumed that Cut of O1 has started, but then more Tube was taken than there was" in warned(result)


def test_an_order_whose_due_is_brought_forward_was_not_late_when_it_was_agreed(agreed):
    said = agreed(due_on_thursday()).type("Orders", {"Order": "O1"}, Due=march(2)).says()
    assert "O1, 2 days late: Its work and shipping take that long" in said


def test_a_deadline_that_comes_to_count_as_the_due_does_not_move_the_promised_day(agreed):
    book = due_on_thursday(Overrun=2).set("Orders", Due=None, Deadline=march(4))
    desk = agreed(book).until("2027-03-04 12:00").type("Bookings", {"Step": "Paint"}, Finished=march(5, 9))
    result = desk.solve()
    assert "It counts as its Due" in warned(result)
    assert [call for call in result["calls"] if call["role"] == "customer"] == []
