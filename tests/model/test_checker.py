import math
from dataclasses import replace

import pytest

from cmssos_xl.model.checker import BrokenPlan, check_plan
from cmssos_xl.model.history import FirmsWord
from cmssos_xl.model.plan import OrderPlan

from ..support.books import RULES, STRUCTURE, group, problem_of, put, small_book, step, with_second_order, with_settings
from ..support.paper import BOOTH, march, office, on

CUT, PAINT = ("Cut", 1), ("Paint", 1)
GOOD = OrderPlan(
    {"Cut": "Saw", "Paint": "Booth"}, {CUT: 0, PAINT: 3}, {(None, CUT): (), (CUT, PAINT): (), (PAINT, None): ()}
)
THROUGH_A = replace(GOOD, routes=GOOD.routes | {(CUT, PAINT): ("A",)})


def with_hub(**settings):
    return with_settings(put(small_book(), "Locations", "Hub", "yes"), settings)


def either(**sheets):
    ways = group("Way", "either"), step("Cut", "Way"), step("Melt", "Way", "Cut")
    return small_book(Structure=[STRUCTURE, *ways, step("Paint")], **sheets)


def test_a_good_plan_gets_its_figures():
    assert check_plan(problem_of(small_book()), {"O1": GOOD}).figures == pytest.approx((250, 4, 0.85))


@pytest.mark.parametrize(
    ("book", "choices", "fault"),
    [
        (small_book(), replace(GOOD, services={"Cut": "Booth", "Paint": "Booth"}), "does not offer"),
        (small_book(), replace(GOOD, starts={CUT: 0}), "not booked"),
        (small_book(), replace(GOOD, starts={CUT: 0, PAINT: float("nan")}), "not booked"),
        (small_book(), replace(GOOD, starts=GOOD.starts | {("Cut", 2): 9}), "does not call for"),
        (small_book(), replace(GOOD, routes={}), "no route"),
        (small_book(), THROUGH_A, "may not go via"),
        (with_hub(Transport="direct"), THROUGH_A, "may not go via"),
        (with_hub(Transport="hubs"), GOOD, "may not go via"),
        (with_hub(), replace(GOOD, routes=GOOD.routes | {(None, CUT): ("A",)}), "may not go via"),
        (small_book(), replace(GOOD, starts={CUT: 0, PAINT: 2.99}), "before its shipments"),
        (put(small_book(), "Orders", "Release", 0.5), GOOD, "before its shipments"),
        (small_book(), replace(GOOD, starts={CUT: 0, PAINT: 3.01}), "waits needlessly"),
        (small_book(Busy=[["Service", "From", "To"], ["Saw", 1.9, 5]]), GOOD, "a busy period"),
        (small_book(Rules=[RULES, [None, None, "avoid", "Saw"]]), GOOD, "avoid Saw"),
        (small_book(Rules=[RULES, [None, "Cut", "use", "Laser"]]), GOOD, "use Laser"),
        (small_book(Rules=[RULES, [None, "Paint", "use", "Booth", 5]]), GOOD, "when its rule says"),
        (small_book(), replace(GOOD, machines={CUT: 2}), "Saw has no machine 2"),
        (small_book(), replace(GOOD, machines={CUT: 0}), "Saw has no machine 0"),
        (either(), replace(GOOD, services={"Paint": "Booth"}), "takes no member of an either group"),
        (either(Rules=[RULES, ["O1", "Melt", "use", "Laser"]]), GOOD, "leaves out a step that a rule asks for"),
        (put(small_book(), "Orders", "Budget", 249.99), GOOD, "budget"),
        (put(small_book(), "Orders", "Deadline", 3.99), GOOD, "deadline"),
        (put(small_book(), "Orders", "Min quality", 0.851), GOOD, "quality"),
        (with_second_order(small_book()), GOOD, "orders are not"),
    ],
)
def test_each_kind_of_broken_plan_is_caught(book, choices, fault):
    with pytest.raises(BrokenPlan, match=fault):
        check_plan(problem_of(book), {"O1": choices})


def test_two_orders_may_not_overlap_on_a_service():
    with pytest.raises(BrokenPlan, match="another run on Saw"):
        check_plan(problem_of(with_second_order(small_book())), {"O1": GOOD, "O2": GOOD})


def test_parallel_steps_may_not_share_a_service_where_that_is_forbidden():
    book = small_book(
        Structure=[STRUCTURE, group("Both", "parallel"), step("L", "Both", "Cut"), step("R", "Both", "Cut")]
    )
    starts = {("L", 1): 0, ("R", 1): 2}
    plan = {
        "O1": OrderPlan({"L": "Saw", "R": "Saw"}, starts, {way: () for r in starts for way in ((None, r), (r, None))})
    }
    assert check_plan(problem_of(book), plan).figures.time == 5
    with pytest.raises(BrokenPlan, match="share Saw"):
        check_plan(problem_of(book, {"Parallel steps share a service": "no"}), plan)


def test_a_run_whose_parts_are_there_may_not_start_before_today():
    book = on(3.5).booked("Cut", "Saw", 0, Started=0, Finished=2).booked("Paint", "Booth", 3)
    assert check_plan(problem_of(book), {"O1": replace(GOOD, starts={PAINT: 3.5})}).figures.time == 4.5
    with pytest.raises(BrokenPlan, match="Paint starts before Today"):
        check_plan(problem_of(book), {"O1": replace(GOOD, starts={PAINT: 3})})


def test_a_run_may_not_start_while_its_service_is_closed():
    problem = problem_of(office().set("Services", BOOTH, Hours="Mon-Fri 12-16"))
    monday, thursday, noon = map(problem.calendar.to_days, (march(1, 8), march(4, 8), march(4, 12)))
    check_plan(problem, {"O1": replace(GOOD, starts={CUT: monday, PAINT: noon})})
    with pytest.raises(BrokenPlan, match="Paint starts while Booth is closed"):
        check_plan(problem, {"O1": replace(GOOD, starts={CUT: monday, PAINT: thursday})})


def test_a_run_may_not_start_before_the_day_that_its_firm_has_named():
    problem = problem_of(on(0).booked("Paint", "Booth", 5))
    (order,) = problem.orders
    booking = replace(order.history.bookings[PAINT], word=FirmsWord("Booth", 5))
    order = replace(order, history=replace(order.history, bookings={PAINT: booking}))
    with pytest.raises(BrokenPlan, match="Paint starts before its firm can"):
        check_plan(replace(problem, orders=(order,)), {"O1": GOOD})


@pytest.mark.parametrize("figure", [math.nan, math.inf])
def test_a_plan_with_a_figure_that_is_not_finite_is_refused(figure):
    problem = problem_of(small_book())
    services = problem.services | {"Booth": replace(problem.services["Booth"], pass_rate=figure)}
    for spoilt in (
        replace(problem, services=services),
        replace(problem, settings=replace(problem.settings, cost_per_kg_km=figure)),
    ):
        with pytest.raises(BrokenPlan, match="a figure is not finite"):
            check_plan(spoilt, {"O1": GOOD})
