"""Materials, people, changeovers, loads, vans, Buffers, Across town and Only, on books that fit on paper."""

import pytest
from pytest import approx

from ..support.books import group, solve, step
from ..support.paper import SAW, Paper, march
from ..support.shop import in_a_group, shop, with_loads, with_setup, with_tube, with_van, with_welders

BUFFERS = {"Buffers": "yes", "Overrun": 0.5, "Confidence": 0.75}
"""A buffer is then a quarter of what it follows."""


@pytest.fixture(params=["auto", "highs"])
def best(request, workers):
    def solved(book):
        outcome = solve(book, workers, {"Solver": request.param})
        assert outcome.status == "optimal"
        return outcome.plan

    return solved


def each(plan, name):
    """Of the runs, in order of their starts."""
    return approx([getattr(run, name) for run in sorted(plan.runs(), key=lambda run: run.start)], abs=1e-5)


def clock(day, hour):
    """A time in a book with own hours or departures, which counts 8 hours as 1."""
    return (march(day, hour) - march(1)).total_seconds() / (8 * 3600)


def on_tuesdays_and_thursdays(book):
    return book.dated().set("Services", SAW, Hours="Tue, Thu 08:00-16:00")


# Materials


def test_a_run_that_waits_for_a_material_then_waits_for_its_firm_to_open(best):
    plan = best(with_tube(on_tuesdays_and_thursdays(shop()), Lead_days=2))
    assert (each(plan, "start"), plan.figures.cost) == ([clock(4, 8)], 110)


def test_each_run_of_a_loop_takes_the_material(best):
    book = shop().structure(group("Again", "loop", repeats=1), step("Cut", "Again"))
    plan = best(with_tube(book, In_stock=3, Lead_days=5))
    assert (each(plan, "start"), plan.figures.cost) == ([0, 5], 220)


def test_every_alternative_of_a_choice_needs_its_material_which_costs_by_chance(best):
    book = with_tube(in_a_group(shop(), "choice"), In_stock=2, Lead_days=5).set("Uses", Step="L")
    plan = best(book.add("Uses", Product="Box", Step="R", Material="Tube", Quantity=1))
    assert (each(plan, "start"), plan.figures.cost) == ([0, 5], 100 + 0.75 * 10 + 0.25 * 5)


def test_an_either_group_takes_the_member_whose_material_can_be_had(best):
    plan = best(with_tube(in_a_group(shop(), "either"), In_stock=1).set("Uses", Step="L"))
    assert [run.step for run in plan.runs()] == ["R"]


@pytest.mark.parametrize(("counted", "start"), [(0, 7), (1, 2), (None, 2)])
def test_a_run_that_started_before_the_count_is_in_it_already(counted, start, best):
    book = with_tube(shop("Red", "Red"), In_stock=2, Lead_days=5, Counted=counted).settings(Today=2)
    assert each(best(book.booked("Cut", "Saw", Started=0, Finished=2)), "start") == [0, start]


@pytest.mark.parametrize(("counted", "start"), [(0, 2), (1.5, 7)])
def test_a_purchase_that_arrived_before_the_count_is_in_it_already(counted, start, best):
    book = with_tube(shop(), In_stock=1, Lead_days=5, Counted=counted).settings(Today=2)
    assert each(best(book.add("Purchases", Material="Tube", Quantity=1, Arrives=1)), "start") == [start]


def test_a_started_run_has_its_material_whatever_the_stock_says(best):
    book = with_tube(shop(), In_stock=0, Counted=0).settings(Today=1).booked("Cut", "Saw", Started=0)
    assert best(book).figures.cost == 110


# People and tools


def test_a_run_holds_its_with_through_its_pauses(best):
    book = with_welders(on_tuesdays_and_thursdays(shop())).order("O2", Product="Lid", Release=2)
    book.add("Structure", Product="Lid", Step="Paint", Weight=10).set("Offers", -1, With="Welders")
    book.add("Rules", Order="O1", Step="Cut", Rule="use", Service="Saw", Start=march(2, 8))
    assert each(best(book), "start") == [clock(2, 8), clock(5, 8)]


@pytest.mark.parametrize(("kind", "starts"), [("parallel", [0, 2]), ("choice", [0, 0])])
def test_one_welder_serves_parallel_steps_in_turn_and_alternatives_at_once(kind, starts, best):
    assert each(best(with_welders(in_a_group(shop(), kind))), "start") == starts


def test_a_run_under_way_holds_its_with(best):
    book = with_welders(shop("Red", "Red")).settings(Today=1).booked("Cut", "Saw", Started=0)
    assert each(best(book), "start") == [0, 2]


def test_busy_rows_that_overlap_take_at_most_all_machines(best):
    book = shop("Red", "Red").set("Services", SAW, Machines=2)
    for end in (1, 1, 5):
        book.add("Busy", Service="Saw", From=0, To=end, Machines=1)
    assert each(best(book), "start") == [1, 3]


def test_runs_overlap_on_a_service_with_any_machines_while_another_rule_binds(best):
    book = with_welders(shop("Red", "Red", "Red"), 2).set("Services", SAW, Machines="any")
    assert each(best(book), "start") == [0, 0, 2]


# Changeovers


def test_a_changeover_takes_open_time_directly_before_its_run(best):
    plan = best(with_setup(on_tuesdays_and_thursdays(shop("Red"))))
    assert (each(plan, "prepares"), each(plan, "start")) == ([clock(2, 8)], [clock(4, 8)])


def test_each_of_two_machines_keeps_its_own_setup(best):
    plan = best(with_setup(shop("Red", "Blue", "Red", "Blue")).set("Services", SAW, Machines=2))
    assert (each(plan, "start"), plan.figures.cost) == ([1, 1, 3, 3], 460)


def test_a_machine_is_set_for_the_last_run_that_started_on_it(best):
    book = with_setup(shop("Red", "Blue", "Red")).settings(Today=3).booked("Cut", "Saw", Started=1, Finished=3)
    plan = best(book)
    assert [(order.runs[0].start, order.runs[0].changeover) for order in plan.orders[1:]] == [(6, 1), (3, 0)]


def test_the_second_run_of_a_loop_needs_no_changeover(best):
    plan = best(with_setup(shop()).structure(group("Again", "loop", repeats=1), step("Cut", "Again")))
    assert (each(plan, "start"), plan.figures.cost) == ([1, 3], 230)


def test_runs_that_may_not_happen_fit_no_family_and_share_no_slot(best):
    book = in_a_group(with_setup(shop()), "choice").set("Structure", 2, Family="Red").set("Structure", 3, Family="Red")
    plan = best(book)
    assert (each(plan, "start"), plan.figures.cost) == ([1, 4], 130)


def test_one_of_two_runs_of_no_length_is_still_set_up(best):
    plan = best(with_setup(shop("Red", "Red")).set("Offers", SAW, Days=0))
    assert (each(plan, "start"), plan.figures.cost) == ([1, 1], 230)


def test_runs_of_no_length_take_their_cheapest_sequence_however_they_are_listed(best):
    book = shop("Red", "Blue").set("Offers", SAW, Days=0).add("Changeovers", Service="Saw", From="Red", Cost=90)
    assert best(book).figures.cost == 200


def test_a_changeover_holds_nothing_of_with(best):
    assert each(best(with_welders(with_setup(shop("Red", "Blue")))), "start") == [1, 3]


def test_a_busy_period_does_not_undo_a_setup_but_a_changeover_keeps_clear_of_it(best):
    plan = best(with_setup(shop("Red", "Red")).busy("Saw", 0.5, 1).busy("Saw", 4, 5))
    assert (each(plan, "start"), plan.figures.cost) == ([2, 5], 230)


# Shared loads


def test_a_load_pauses_while_its_firm_is_closed(best):
    plan = best(with_loads(on_tuesdays_and_thursdays(shop("Red", "Red"))))
    assert (each(plan, "end"), each(plan, "cost")) == ([clock(4, 16)] * 2, [130, 130])


def test_a_load_holds_its_with_once(best):
    plan = best(with_welders(with_loads(shop("Red", "Red"))))
    assert (each(plan, "start"), plan.figures.cost) == ([0, 0], 260)


def test_a_changeover_between_loads_is_divided_by_their_fills(best):
    book = with_loads(shop("Red", "Red")).set("Offers", SAW, Batch=4, Setup_days=0.5).set("Orders", Quantity=3)
    plan = best(book.add("Changeovers", Service="Saw", To="Red", Days=1, Cost=40))
    assert (each(plan, "start"), each(plan, "end"), each(plan, "cost")) == ([1, 1], [3.5, 3.5], [375, 125])


@pytest.mark.parametrize(("kind", "cost"), [("parallel", 260), ("choice", 160)])
def test_parallel_steps_share_a_load_and_alternatives_go_alone(kind, cost, best):
    assert best(with_loads(in_a_group(shop(), kind))).figures.cost == approx(cost)


def test_a_run_may_wait_for_its_load(best):
    assert each(best(with_loads(shop("Red", "Red")).set("Orders", 2, Release=3)), "start") == [3, 3]


def test_nobody_joins_a_load_that_has_started(best):
    book = with_loads(shop("Red", "Red")).booked("Cut", "Saw", Started=0)
    assert each(best(book), "start") == [0, 2]


def test_a_budget_may_be_kept_only_in_company(best):
    book = with_loads(shop("Red", "Red")).set("Orders", Budget=130).set("Orders", 2, Release=20)
    assert each(best(book), "start") == [20, 20]


# Shared vans


def test_two_vans_are_two_trips_each_with_its_own_price_and_room(best):
    book = with_van(shop("Red", "Red", "Red").set("Services", SAW, Machines=3), Up_to_kg=20)
    plan = best(with_van(book, "Bike", Up_to_kg=10, Price=25))
    riders = [shipment for shipment in plan.shipments() if shipment.carrier]
    assert sorted((rider.carrier, rider.cost) for rider in riders) == [("Bike", 25), ("Van", 20), ("Van", 20)]
    assert len({rider.van_trip for rider in riders}) == 2


def test_parts_that_are_ready_after_hours_take_the_next_van(best):
    plan = best(with_van(on_tuesdays_and_thursdays(shop())))
    assert plan.orders[0].delivery == approx(clock(5, 12))


def test_a_shipment_that_may_not_happen_takes_its_room_and_pays_by_its_chance(best):
    plan = best(with_van(in_a_group(shop(), "choice"), Up_to_kg=10))
    departures = sorted(shipment.depart for shipment in plan.shipments() if shipment.carrier)
    assert (departures, plan.figures.cost) == (approx([clock(3, 10), clock(4, 10)]), 140)


# Buffers


def test_a_buffer_holds_the_machine_and_the_parts_leave_after_that_of_the_lead_days(best):
    plan = best(shop("Red", "Red").settings(**BUFFERS).set("Offers", SAW, Lead_days=4))
    assert (each(plan, "start"), each(plan, "end"), each(plan, "ready")) == ([0, 2.5], [2, 4.5], [6, 8.5])
    assert (each(plan, "leaves"), plan.figures.cost) == ([7.5, 10], 200)


def test_a_buffer_holds_the_with_and_costs_no_rate(best):
    plan = best(with_welders(shop("Red", "Red")).settings(**BUFFERS).set("Offers", SAW, Rate=1))
    assert (each(plan, "start"), each(plan, "cost")) == ([0, 2.5], [148, 148])


def test_a_buffer_takes_open_time(best):
    assert each(best(on_tuesdays_and_thursdays(shop()).settings(**BUFFERS)), "free") == [clock(9, 12)]


@pytest.mark.parametrize(("finished", "today", "start"), [(None, 1, 2.5), (2.25, 1, 2.5), (3, 1, 3), (2, 2, 2)])
def test_a_run_that_overruns_uses_up_its_buffer_and_one_that_has_finished_has_none(finished, today, start, best):
    book = shop("Red", "Red").settings(Today=today, **BUFFERS).booked("Cut", "Saw", Started=0, Finished=finished)
    assert each(best(book), "start") == [0, start]


# Across town


@pytest.mark.parametrize(("km", "cost", "days"), [(0, 150, 3), (10, 180, 3.3)])
def test_across_town_is_a_shipment_between_any_two_parties_in_one_place(km, cost, days, best):
    book = Paper().settings(Format=4, Across_town=km).set("SMEs", 2, Location="A").set("Orders", To="A")
    assert best(book).figures[:2] == approx((cost, days))


def test_nothing_ships_within_a_firm_or_from_a_supplier_that_is_that_firm(best):
    book = Paper().settings(Format=4, Across_town=10).set("Services", 3, SME="F1")
    assert best(book.set("Orders", To="A", Supplier="F1")).figures[:2] == approx((160, 3.1))


# A part made again


def test_what_a_part_feeds_waits_for_the_lot_that_makes_it_again(best):
    book = Paper().saw_only().settings(Format=4, Today=2).set("Orders", Quantity=2).set("Offers", SAW, Days=1)
    book.booked("Cut", "Saw", Started=0, Finished=2).add("Orders", Order="Again", Part_of="O1", Only="Cut", Quantity=1)
    whole, again = best(book).orders
    assert [(run.step, run.quantity, run.start) for run in again.runs] == [("Cut", 1, 2)]
    assert [(run.step, run.quantity, run.start) for run in whole.runs] == [("Cut", 2, 0), ("Paint", 2, 4)]


def test_only_makes_what_leads_to_the_part_and_nothing_beside_it(best):
    steps = step("Cut"), group("Both", "parallel"), step("L", "Both", "Cut"), step("R", "Both", "Cut"), step("Paint")
    book = shop().structure(*steps).add("Orders", Order="Again", Part_of="O1", Only="R", Quantity=1)
    whole, again = best(book).orders
    assert [run.step for run in again.runs] == ["Cut", "R"]
    assert whole.runs[-1].start == approx(10)
