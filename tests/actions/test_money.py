"""What orders earn, our References, and the statements."""

import pytest
from pytest import approx

from ..support.books import cmssos_json, group, step
from ..support.desk import boxes, by_order
from ..support.paper import SAW, march, run
from ..support.shop import in_a_group, shop, with_loads, with_tube, with_van

O1, CUT, PAINT = {"Order": "O1"}, {"Step": "Cut"}, {"Step": "Paint"}


def priced():
    """O1 costs 250 and sells for 300. O2 costs 100 and sells for 80. O3 has no Price."""
    book = boxes(Format=4, Today=march(1)).saw_only().set("Orders", Price=30, Customer="Acme")
    return book.order("O2", Quantity=4, Price=20, Customer="Bolt").order("O3", Quantity=2, Price=None)


def supplied():
    """Cut costs 100, Paint 50, the van 40 and the tube 100."""
    book = with_van(boxes(Format=4, Today=march(1)).saw_only())
    return with_tube(book, In_stock=0, Lead_days=1, Supplier="Mill")


def statements(desk):
    found = cmssos_json("review", desk.path)["statements"]
    return {(each["who"], each["role"], each["month"]): (each["agreed"], each["invoiced"]) for each in found}


def test_profit_is_revenue_less_cost_and_a_loss_is_named(opened):
    desk = opened(priced())
    result = desk.solve()
    assert by_order(result, "revenue") == {"O1": 300, "O2": 80, "O3": None}
    assert by_order(result, "profit") == {"O1": approx(50), "O2": approx(-20), "O3": None}
    assert (result["revenue"], result["profit"]) == approx((380, 30))
    [sentence] = [sentence for sentence in desk.says().split(". ") if "lose" in sentence.lower()]
    assert ("O2" in sentence, "O1" in sentence) == (True, False)


def test_a_price_changes_no_plan_and_rings_nobody(agreed):
    desk = agreed(priced())
    before = desk.solve()
    after = desk.type("Orders", O1, Price=1).solve()
    assert (after["steps"], after["calls"], after["revenue"]) == (before["steps"], [], 90)


def test_a_part_made_again_earns_nothing_and_its_order_pays_for_it(agreed):
    desk = agreed(priced()).until("2027-03-02")
    result = desk.add("Orders", Order="Again", Part_of="O1", Only="Cut", Quantity=2).solve()
    costs = by_order(result, "cost")
    assert (result["revenue"], by_order(result, "revenue")["Again"]) == (380, None)
    assert by_order(result, "profit")["O1"] == approx(300 - costs["O1"] - costs["Again"])
    assert costs["Again"] >= 20


def test_an_order_in_lots_earns_once_before_and_after_archive(agreed):
    desk = agreed(priced().add("Orders", Order="Rest", Part_of="O1", Quantity=4)).until("2027-03-31")
    for _ in ("open", "archived"):
        found = cmssos_json("review", desk.path)["orders"]
        sales = [(sale["order"], sale["customer"], sale["revenue"], sale["profit"]) for sale in found]
        assert sales == [("O2", "Bolt", 80, approx(-20)), ("O1", "Acme", 300, approx(50))]
        desk.run("archive")


def test_review_gives_profit_by_order_product_and_customer(agreed):
    desk = agreed(priced()).until("2027-03-31")
    said = desk.run("review")
    assert "Profit on 2 delivered orders with a Price: $30.00. Lost money: O2." in said
    page = (desk.folder / "book-review.html").read_text(encoding="utf-8")
    assert all(f"Profit by {by}" in page for by in ("order", "product", "customer"))


def test_statements_add_up_to_what_was_spent_before_and_after_archive(opened):
    desk = opened(supplied())
    cost = desk.settle().solve()["cost"]
    desk.until("2027-03-31").type("Bookings", CUT, Invoiced=110).type("Purchases", {"Material": "Tube"}, Invoiced=100)
    desk.type("Journeys", {"Carrier": "Van"}, Invoiced=45)
    for _ in ("open", "archived"):
        found = statements(desk)
        assert found == {
            ("F1", "sme", "2027-03"): (100, 110),
            ("F2", "sme", "2027-03"): (50, 0),
            ("Van", "carrier", "2027-03"): (40, 45),
            ("Mill", "supplier", "2027-03"): (100, 100),
        }
        assert sum(agreed for agreed, _ in found.values()) == approx(cost)
        assert "Invoiced otherwise than agreed: F1 and Van." in desk.run("review")
        desk.run("archive")


def test_each_line_has_its_reference_and_its_difference(agreed):
    desk = agreed(supplied()).until("2027-03-31").type("Bookings", CUT, Invoiced=90)
    [cut] = desk.rows(**CUT)
    lines = {each["who"]: each["lines"] for each in cmssos_json("review", desk.path)["statements"]}
    assert lines["F1"] == [
        {"reference": cut["Reference"], "what": "Cut of O1", "agreed": 100, "invoiced": 90, "difference": -10}
    ]
    assert lines["F2"][0]["difference"] is None
    assert len({lines[who][0]["reference"] for who in ("F1", "F2", "Mill")} - {None}) == 3


def test_work_is_in_the_month_of_its_finish(agreed):
    desk = agreed(priced().set("Orders", 2, Release=march(31)).set("Orders", 3, Enquiry="yes")).until("2027-04-30")
    found = statements(desk)
    assert [(month, agreed) for (who, _, month), (agreed, _) in found.items() if who == "F2"] == [
        ("2027-03", 50),
        ("2027-04", 20),
    ]


def test_cancelled_work_is_owed_only_if_it_had_started(agreed):
    desk = agreed().until("2027-03-02").delete("Orders", **O1)
    for then in (desk.settle, lambda: desk.until("2027-03-12"), lambda: desk.run("archive"), desk.solve):
        assert statements(desk) == {("F1", "sme", "2027-03"): (100, 0)}
        then()


def test_a_new_price_in_offers_changes_no_statement(agreed):
    desk = agreed(supplied()).until("2027-03-31")
    before = statements(desk)
    desk.type("Offers", {"Service": "Saw"}, Cost=99).type("Carriers", {"Carrier": "Van"}, Price=99)
    assert statements(desk.type("Materials", {"Material": "Tube"}, Cost=99)) == before


def test_work_that_goes_to_another_firm_gets_a_new_reference_and_none_comes_back(agreed):
    desk = agreed()
    first = {step: run(desk.solve(), step)["reference"] for step in ("Cut", "Paint")}
    moved = desk.add("Rules", Rule="avoid", Service="Booth").settle().solve()
    assert run(moved, "Cut")["reference"] == first["Cut"]
    assert run(moved, "Paint")["reference"] in desk.page("sme-f3")
    desk.until("2027-03-19").run("archive")
    later = desk.add("Orders", Order="O2", Product="Box", From="A", To="B", Start_weight=1).settle().solve()
    used = [*first.values(), run(moved, "Paint")["reference"], *(step["reference"] for step in later["steps"])]
    assert len(set(used) - {None}) == 5


def on_the_way_to_paint(agreed, book):
    """The cut parts left for Booth on Wednesday morning, for 100."""
    return agreed(book.settings(Format=4, Today=march(1))).until("2027-03-04")


def test_a_journey_to_a_step_that_is_then_deleted_stays_in_the_cost(agreed):
    desk = on_the_way_to_paint(agreed, boxes().saw_only().set("Orders", To="A")).delete("Structure", Step="Paint")
    assert "The cost includes $100.00 for journeys to work that was then given up" in desk.says()
    for _ in ("before Agree", "after it"):
        assert desk.solve()["cost"] == 100 + 100
        desk.run("agree")
    assert sum(agreed for agreed, _ in statements(desk).values()) == 200


@pytest.mark.parametrize(("price", "step_taken", "cost"), [(20, "Paint", 250), (1, "Dip", 210)])
def test_giving_up_a_member_of_an_either_does_not_save_a_journey_that_has_left(agreed, price, step_taken, cost):
    book = boxes(Cost_of_a_day=0, Cost_of_a_change=0).saw_only().set("Orders", To=None)
    book.structure(step("Cut"), group("Finish", "either"), step("Paint", "Finish"), step("Dip", "Finish"))
    book.set("Structure", 1, Weight=1).add("Offers", Operation="Dip", Service="Laser", Cost=100, Days=0.1)
    desk = on_the_way_to_paint(agreed, book).type("Offers", {"Operation": "Dip"}, Cost=price / 2 + 0.5)
    for _ in ("before Agree", "after it"):
        result = desk.solve("--afresh")
        assert ([each["step"] for each in result["steps"]], result["cost"]) == (["Cut", step_taken], cost)
        desk.run("agree")


@pytest.mark.parametrize("finished", [march(5, 12), march(3, 12)], ids=["still to go", "went a day later"])
def test_whoever_is_on_a_van_that_has_left_pays_all_of_its_price(agreed, finished):
    book = with_van(boxes(Format=4, Today=march(1)).saw_only()).set("Services", SAW, Machines=2).order("O2")
    desk = agreed(book.set("Carriers", Up_to_kg=100))
    assert [row["Cost"] for row in desk.rows("Journeys", Carrier="Van")] == [20, 20]
    desk.type("Bookings", {"Order": "O2"} | CUT, Started=march(1, 8), Finished=finished).until("2027-03-05")
    for _ in ("before Agree", "after it"):
        assert [each["cost"] for each in desk.solve()["shipments"] if each["carrier"] == "Van"] == [40, 40]
        desk.run("agree")


def test_a_cancelled_order_pays_for_no_journey_to_an_alternative_that_did_not_happen(agreed):
    book = boxes(Format=4, Today=march(1)).set("Offers", 2, Operation="Melt").set("Orders", From="B").order("O2")
    book.structure(group("Or", "choice"), step("Cut", "Or", probability=0.7), step("Melt", "Or", probability=0.3))
    desk = agreed(book).type("Bookings", O1 | CUT, Started=march(2, 8)).until("2027-03-03").delete("Orders", **O1)
    assert [agreed for (_, role, _), (agreed, _) in statements(desk).items() if role == "carrier"] == [100]


def test_a_purchase_stays_with_its_supplier_when_the_material_gets_another(agreed):
    desk = agreed(supplied()).type("Materials", {"Material": "Tube"}, Supplier="Forge")
    assert {who for who, role, _ in statements(desk) if role == "supplier"} == {"Mill"}


def test_an_order_that_takes_an_archived_ones_name_has_its_own_profit(agreed):
    desk = agreed(boxes(Format=4, Today=march(1)).set("Orders", Price=30)).until("2027-03-08")
    desk.run("archive")
    desk.add("Orders", Order="O1", Product="Box", Quantity=2, From="A", To="B", Price=40).settle().until("2027-03-15")
    desk.run("archive")
    assert [sale["revenue"] for sale in cmssos_json("review", desk.path)["orders"]] == [80, 300]


def test_a_new_price_for_a_shared_load_is_noted(agreed):
    desk = agreed(with_loads(shop("a", "a"))).type("Offers", {"Service": "Saw"}, Load_cost=100)
    assert "For 2 agreed runs, Offers now gives another price: $40.00 more in all" in desk.says()


def test_a_dearer_van_with_the_same_riders_is_a_price_change(agreed):
    desk = agreed(supplied()).type("Carriers", {"Carrier": "Van"}, Price=70)
    assert "plus $30.00 for price changes" in desk.says()


def test_a_reference_that_undo_took_back_is_not_used_again(agreed):
    desk = agreed(boxes(Format=4, Today=march(1)))
    desk.delete("Bookings", **CUT).delete("Bookings", **PAINT).run("undo")
    assert [row["Reference"] for row in desk.settle().rows()] == ["PO-0003", "PO-0004"]


def test_a_cancelled_orders_journey_has_the_cost_that_was_last_typed(agreed):
    desk = agreed(boxes(Format=4, Today=march(1)).order("O2", Release=march(22))).until("2027-03-04")
    desk.type("Journeys", O1 | {"To step": "Paint"}, Cost=70).delete("Orders", **O1)
    assert "That leaves out $170.00 for cancelled work" in desk.says()
    assert statements(desk)["No carrier named", "carrier", "2027-03"] == (70, 0)


def test_a_retyped_hub_fee_is_a_price_change(agreed):
    desk = agreed(boxes(Format=4, Today=march(1), Transport="hubs").set("Locations", 1, Hub="yes", Hub_fee=15))
    assert "plus $10.00 for price changes, is now" in desk.type("Locations", {"Location": "A"}, Hub_fee=25).says()


@pytest.mark.parametrize(("supplier", "start"), [("Mill", 9), ("Forge", 1)])
def test_a_late_purchase_holds_back_only_what_its_own_supplier_delivers(agreed, supplier, start):
    book = with_tube(shop(), In_stock=0, Lead_days=1, Supplier="Mill")
    desk = agreed(book.add("Purchases", Material="Tube", Quantity=2, Arrives=1, Supplier=supplier))
    assert run(desk.type("Purchases", {"Material": "Tube"}, Arrives=9).solve(), "Cut")["start"] == start


def test_a_changed_bill_is_not_put_down_to_the_re_plan(agreed):
    desk = agreed(with_tube(shop())).type("Uses", {"Material": "Tube"}, Quantity=3)
    assert "Agreed $110.00, plus $5.00 for changed materials, is now $115.00." in desk.says()


@pytest.mark.parametrize("kind", ["either", "choice", "parallel"])
def test_a_material_for_the_first_step_is_taken_once_whichever_step_that_is(opened, kind):
    assert opened(with_tube(in_a_group(shop(), kind))).solve()["material_cost"] == approx(10)
