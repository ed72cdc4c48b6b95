"""What the reader and the checker refuse under the rules of format 4."""

from dataclasses import replace

import pytest

from cmssos_xl import size_limits
from cmssos_xl.model.checker import BrokenPlan, check_plan
from cmssos_xl.model.plan import OrderPlan

from ..support.books import problem_of, step
from ..support.paper import SAW, Paper, errors
from ..support.shop import shop, with_loads, with_setup, with_tube, with_van, with_welders

CUT, PAINT = ("Cut", 1), ("Paint", 1)
OUT = CUT, None


def cut(start, machine=1, **others):
    return OrderPlan({"Cut": "Saw"}, {CUT: start}, {(None, CUT): (), OUT: ()}, {CUT: machine}, **others)


def lot(book, **cells):
    return book.add("Orders", **{"Order": "Again", "Part_of": "O1", "Only": "Cut", "Quantity": 1} | cells)


def with_purchase(book, material="Tube"):
    return book.add("Purchases", Material=material, Quantity=1, Arrives=1)


@pytest.mark.parametrize(
    ("book", "sheet", "column", "row"),
    [
        (with_tube(shop(), In_stock=1), "Materials", "Lead days", 1),
        (with_tube(shop(), In_stock=2, Counted=3), "Materials", "Counted", 1),
        (with_tube(shop(), Pack=0), "Materials", "Pack", 1),
        (with_tube(shop()).add("Materials", Material="Tube"), "Materials", "Material", 2),
        (with_tube(shop()).set("Uses", Material="Rod"), "Uses", "Material", 1),
        (with_tube(shop()).set("Uses", Step="Weld"), "Uses", "Step", 1),
        (with_tube(shop()).set("Uses", Product="Lid"), "Uses", "Product", 1),
        (with_purchase(with_tube(shop(), Lead_days=1), "Rod"), "Purchases", "Material", 1),
        (with_purchase(with_tube(shop(), Lead_days=1)).set("Purchases", Arrives=None), "Purchases", "Arrives", 1),
        (shop().set("Offers", SAW, With="Nobody"), "Offers", "With", SAW),
        (shop().set("Offers", SAW, With="Saw"), "Offers", "With", SAW),
        (with_welders(shop()).set("Offers", SAW, With="Welders, Welders"), "Offers", "With", SAW),
        (with_welders(shop()).dated().set("Services", -1, Hours="Mon 08:00-12:00"), "Services", "Hours", -1),
        (shop().add("Busy", Service="Saw", From=0, To=1, Machines=0), "Busy", "Machines", 1),
        (shop().set("Services", SAW, Shares="ovens"), "Services", "Shares", SAW),
        (with_setup(shop()).set("Services", SAW, Machines="any"), "Services", "Machines", SAW),
        (shop().add("Changeovers", Service="Saw").set("Services", SAW, Machines="any"), "Services", "Machines", SAW),
        (shop().add("Changeovers", Service="Drill", Days=1), "Changeovers", "Service", 1),
        (shop("Red").add("Changeovers", Service="Saw", From="any", Days=1), "Changeovers", "From", 1),
        (shop().set("Offers", SAW, Load_cost=5), "Offers", "Load cost", SAW),
        (with_van(shop(), Leaves=None), "Carriers", "Leaves", 1),
        (with_van(with_van(shop()), Price=50), "Carriers", "Carrier", 2),
        (shop().set("Orders", Only="Cut"), "Orders", "Only", 1),
        (lot(shop(), Only="Weld"), "Orders", "Only", 2),
        (lot(shop().structure(step("Cut"), step("Paint")), Only="Paint", After_step="Cut"), "Orders", "After step", 2),
    ],
)
def test_each_new_input_error_names_its_cell(book, sheet, column, row, answer):
    if column not in book[sheet][0]:
        book.set(sheet, **{column: None})
    assert errors(answer(book)) == [book.cell(sheet, column, row)]


@pytest.mark.parametrize("sheet", ["Materials", "Uses", "Purchases", "Changeovers"])
def test_a_new_sheet_with_too_many_rows_is_refused_at_the_first_too_many(sheet, monkeypatch, answer):
    book = with_purchase(with_tube(shop(), Lead_days=1)).add("Changeovers", Service="Saw", Days=1)
    monkeypatch.setattr(size_limits, sheet.upper(), 1)
    assert answer(book)["status"] == "optimal"
    book[sheet].append(["Rod" if sheet == "Materials" else book[sheet][1][0], *book[sheet][1][1:]])
    assert errors(answer(book)) == [(sheet, "A3")]


def two():
    return shop("Red", "Red")


def by_van(start, machine=1):
    return cut(start, machine, carriers={OUT: "Van"})


@pytest.mark.parametrize(
    ("book", "choices", "fault"),
    [
        (with_tube(two(), In_stock=3, Lead_days=5), [cut(0), cut(2)], "takes more Tube than there is"),
        (with_tube(two(), In_stock=3, Lead_days=5), [cut(0), cut(6)], "waits needlessly"),
        (with_welders(two()), [cut(0), cut(1.9, 2)], "holds more of Welders than is left"),
        (with_welders(two()), [cut(0), cut(2.1, 2)], "waits needlessly"),
        (with_welders(shop()).busy("Welders", 1, 2), [cut(0)], "holds more of Welders"),
        (with_welders(two(), 2).add("Busy", Service="Saw", From=1, To=2, Machines=1), [cut(0), cut(0, 2)], "of Saw"),
        (with_setup(shop()), [cut(0.9)], "starts before Today"),
        (with_setup(shop("Red", "Blue")), [cut(1), cut(3.9)], "overlaps another run on Saw"),
        (with_setup(shop()).busy("Saw", 0, 1), [cut(1.9)], "overlaps a busy period on Saw"),
        (with_loads(shop("Red", "Blue")), [cut(0), cut(0)], "a load holds several families"),
        (with_loads(shop("Red", "Red", "Red")), [cut(0)] * 3, "a load is too full"),
        (with_loads(two()), [cut(0), cut(0.1)], "overlaps another run on Saw"),
        (with_van(two(), Up_to_kg=15).set("Services", SAW, Machines=2), [by_van(1), by_van(1, 2)], "is too heavy"),
        (with_van(shop(), Up_to_kg=5).add("Carriers", Carrier="Post", Price=9), [by_van(1)], "may not go"),
        (two().settings(Buffers="yes", Overrun=0.5), [cut(0), cut(2)], "overlaps another run on Saw"),
        (shop().settings(Transport="direct"), [cut(0, waits={OUT: 3})], "shipment to B waits needlessly"),
        (shop().settings(Transport="direct", Across_town=10), [cut(0)], "before its shipments arrive"),
    ],
)
def test_each_new_kind_of_broken_plan_is_caught(book, choices, fault):
    with pytest.raises(BrokenPlan, match=fault):
        check_plan(problem_of(book), {f"O{number}": each for number, each in enumerate(choices, 1)})


def test_a_run_may_not_start_before_the_part_that_is_made_again_nor_in_another_place():
    problem = problem_of(lot(Paper().with_spray().settings(Format=4)))
    routes = {(None, CUT): (), (CUT, PAINT): (), (PAINT, None): ()}
    whole = OrderPlan({"Cut": "Saw", "Paint": "Booth"}, {CUT: 0, PAINT: 5}, routes)
    check_plan(problem, {"O1": whole, "Again": cut(2)})
    with pytest.raises(BrokenPlan, match="Paint starts before its shipments arrive"):
        check_plan(problem, {"O1": replace(whole, starts={CUT: 0, PAINT: 3}), "Again": cut(2)})
    with pytest.raises(BrokenPlan, match="Paint is not where Again is sent"):
        check_plan(problem, {"O1": replace(whole, services={"Cut": "Saw", "Paint": "Spray"}), "Again": cut(2)})
