"""Cases small enough to work out on paper, run on both engines."""

import pytest
from pytest import approx

from cmssos_xl.pulp_solvers import find_solver
from cmssos_xl.results.breakdown import cost_split, time_split

from ..support.books import RULES, STRUCTURE, group, put, small_book, solve, step, with_second_order

BUSY = ["Service", "From", "To"]


@pytest.fixture(params=["auto", "highs"])
def plan(request, workers):
    def solved(book, **settings):
        outcome = solve(book, workers, {"Solver": request.param, **settings})
        assert outcome.status == "optimal"
        return outcome.plan

    return solved


def bookings(plan):
    return [(run.service, approx(run.start), approx(run.end)) for run in plan.runs()]


def test_steps_follow_each_other_with_a_shipment_between(plan):
    found = plan(small_book())
    assert bookings(found) == [("Saw", 0, 2), ("Booth", 3, 4)]
    assert found.figures == approx((250, 4, 0.85))


def test_a_setup_is_paid_once_and_the_rest_per_unit(plan):
    book = put(put(put(small_book(), "Orders", "Quantity", 3), "Offers", "Setup cost", 7), "Offers", "Setup days", 0.5)
    assert plan(book).figures[:2] == approx((7 + 3 * 250, 0.5 + 6 + 1 + 3))


@pytest.mark.parametrize(
    ("periods", "start"),
    [
        ([(4, 9)], 3),
        ([(0, 3)], 3),
        ([(3.5, 5)], 5),
        ([(2, 5), (4, 6), (6.5, 7)], 7),
        ([(3000, 3005)], 3),
        ([(0, 3000)], 3000),
    ],
)
def test_a_run_may_touch_a_busy_period_but_not_overlap_it(plan, periods, start):
    found = plan(small_book(Busy=[BUSY, *(["Booth", *period] for period in periods)]), **{"Cost of a day": 0.001})
    assert bookings(found)[1] == ("Booth", start, start + 1)


@pytest.mark.parametrize(("periods", "start"), [([(2, 5)], 5), ([(2, 3), (3, 5)], 3)])
def test_a_run_of_zero_days_may_not_lie_inside_a_busy_period(plan, periods, start):
    book = put(small_book(Busy=[BUSY, *(["Booth", *period] for period in periods)]), "Offers", "Days", 0, row=3)
    assert bookings(plan(book))[1] == ("Booth", start, start)


def test_orders_take_turns_on_a_service(plan):
    assert sorted(order.delivery for order in plan(with_second_order(small_book())).orders) == approx([4, 6])


def test_parallel_steps_take_turns_or_keep_apart(plan):
    book = small_book(
        Structure=[STRUCTURE, group("Both", "parallel"), step("L", "Both", "Cut"), step("R", "Both", "Cut")]
    )
    assert plan(book).figures[:2] == approx((400, 5))
    assert plan(book, **{"Parallel steps share a service": "no"}).figures[:2] == approx((600, 3))


def test_alternatives_share_a_slot_and_count_by_their_chance(plan):
    members = [step("L", "Either", "Cut", 0.25), step("R", "Either", "Cut", 0.75)]
    found = plan(small_book(Structure=[STRUCTURE, group("Either", "choice"), *members, step("Paint")]))
    assert bookings(found) == [("Saw", 0, 2), ("Saw", 0, 2), ("Booth", 3, 4)]
    assert found.figures.cost == approx(250)


def test_each_pass_of_a_loop_draws_its_choice_anew(plan):
    members = [step("Cut", "Either", None, 0.5), step("Paint", "Either", None, 0.5)]
    found = plan(
        small_book(
            Structure=[STRUCTURE, group("Twice", "loop", repeats=1), group("Either", "choice", "Twice"), *members]
        )
    )
    assert [s.chance for s in found.shipments() if s.sender and s.receiver] == [0.25] * 4


def test_hub_fees_are_paid_once_an_order(plan):
    book = small_book(
        Structure=[STRUCTURE, group("Twice", "loop", repeats=1), step("Cut", "Twice"), step("Paint", "Twice")]
    )
    book["Locations"][1:] = [["A", None, None, "yes", 5], ["B", None, None, "yes", 20]]
    found = plan(book)
    assert cost_split(found.orders) == approx((300, 0, 3 * 60, 25, 0))
    assert [s.via for s in found.shipments()] == [(), ("A", "B"), ("B", "A"), ("A", "B"), ()]


def test_a_load_replaces_the_senders_weight(plan):
    loads = [["Product", "From step", "To step", "Weight"], ["Box", "Cut", "Paint", 1]]
    assert plan(small_book(Loads=loads)).figures.cost == approx(160)


@pytest.mark.parametrize(("column", "value"), [("Deadline", 3), ("Min quality", 0.95)])
def test_a_limit_that_is_just_met_forces_the_dearer_offer(plan, column, value):
    assert bookings(plan(put(small_book(), "Orders", column, value)))[0] == ("Laser", 0, 1)


def test_rules_pick_services_and_fix_starts(plan):
    assert bookings(plan(small_book(Rules=[RULES, [None, None, "avoid", "Saw"]])))[0] == ("Laser", 0, 1)
    found = plan(small_book(Rules=[RULES, ["O1", "Paint", "use", "Booth", 10]]))
    assert bookings(found) == [("Saw", 0, 2), ("Booth", 10, 11)]
    assert time_split(found.orders[0]) == approx((3, 1, 0, 7))


def test_another_pulp_solver_runs_the_model(workers):
    if not find_solver("cbc"):
        pytest.skip("PuLP 4 ships no CBC")
    outcome = solve(with_second_order(small_book()), workers, {"Solver": "cbc"})
    assert (outcome.status, outcome.total) == ("optimal", approx(500 + 2 * 10 * 5))
