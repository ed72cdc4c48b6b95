"""Bought components, stock lists, purchase orders and selling prices."""

from datetime import datetime

from pytest import approx

from .importer import counts

ROUTING = "Part,Seq,Operation,Machine,Run time (min),Cost\nStool,10,Glue,Bench,30,1\nLeg,10,Turn,Lathe,10,1\n"
BILL = "Item,Component,Quantity,Unit,Unit cost\nStool,Leg,3,Units,\nStool,Screw,1,Dozen,6\nLeg,Beech,0.5,m,4\n"
ORDERS = "Order,Product,Quantity\nA,Stool,2\n"
ODOO = "Order Reference,Vendor,Status,Expected Arrival,Order Lines/Product,Order Lines/Quantity,"
ODOO += "Order Lines/Received Qty,Order Lines/Unit Price\n"


def stools(book, bill=BILL):
    book.take(ORDERS, book.file(ROUTING, "steps"), book.file(bill, "bill"))
    return book


def test_bought_components_become_materials_that_cost_what_the_bill_says(book):
    assert sorted(stools(book).cells("Materials", "Material", "Unit", "Cost")) == [
        ("Beech", "m", 4),
        ("Screw", None, 0.5),
    ]
    assert book.plan()["material_cost"] == approx(2 * 6 + 2 * 3 * 0.5 * 4)
    assert counts(book.take(book.file(BILL, "bill"))) == {"unchanged": 3}


def test_a_component_that_leaves_the_bill_is_no_longer_taken(book):
    stools(book).take(book.file(BILL.replace("Stool,Screw,1,Dozen,6\n", ""), "bill"))
    assert book.plan()["material_cost"] == approx(12)


def test_materials_go_to_the_step_that_replaces_theirs(book):
    stools(book).take(book.file(ROUTING.replace("Glue", "Screw on"), "steps"))
    assert book.plan()["material_cost"] == approx(24)


def test_a_kit_with_no_step_of_its_own_takes_its_materials_once(book):
    legs_alone = ROUTING.replace("Stool,10,Glue,Bench,30,1\n", "")
    book.take(ORDERS, book.file(legs_alone, "steps"), book.file(BILL, "bill"))
    assert book.plan()["material_cost"] == approx(24)
    book.take(book.file(ROUTING, "steps"))
    assert book.plan()["material_cost"] == approx(24)


def test_stock_in_several_places_is_added_up(book):
    stools(book).take("Item Code,Warehouse,Actual Qty\nBeech,Shed,2\nBeech,Yard,5\n")
    assert dict(book.cells("Materials", "Material", "In stock"))["Beech"] == 7


def test_stock_in_another_unit_is_refused(book):
    assert stools(book).refusal("Product,Quantity On Hand,Unit of Measure\nBeech,300,cm\n").startswith("C2: Beech is")


def test_only_what_is_ordered_and_still_to_come_is_a_purchase(book):
    rows = "P1,Mill,Purchase Order,2027-03-05,Beech,10,4,3\n,,,,Screw,50,50,1\nP2,Mill,RFQ,2027-03-08,Beech,9,0,3\n"
    stools(book).take(ODOO + rows)
    columns = "Material", "Quantity", "Arrives", "Cost", "Reference"
    assert book.cells("Purchases", *columns) == [("Beech", 6, datetime(2027, 3, 5), 18, "P1")]
    book.take(ODOO + "P1,Mill,Cancelled,2027-03-05,Beech,10,4,3\n")
    assert book.cells("Purchases", "Quantity") == [0]


def test_erpnexts_purchase_orders_are_not_taken_for_sales(book):
    header = "ID,Supplier,Status,Item Code (Items),Quantity (Items),Required By (Items),Rate (Items)\n"
    stools(book).take(header + "PUR-1,Mill,To Receive and Bill,Beech,10,2027-03-05,3\n")
    assert (book.cells("Purchases", "Reference"), book.cells("Orders", "Order")) == (["PUR-1"], ["A"])


def test_a_selling_price_is_for_a_piece_after_its_discount(book):
    header = "Order Reference,Customer,Delivery Address,Order Lines/Product,Order Lines/Quantity,"
    header += "Order Lines/Unit of Measure,Order Lines/Unit Price,Order Lines/Discount (%)\n"
    stools(book).take(header + "S1,Inn,1 High Street,Stool,2,Dozens,240,10\n")
    assert book.cells("Orders", "Quantity", "Price", "Address")[-1] == (24, approx(18), "1 High Street")


def test_stock_in_two_units_is_not_added_up(book):
    assert 'counted in "kg" in row 2, but in "t" here' in book.refusal("Item,On hand,UoM\nSteel,10,kg\nSteel,2,t\n")
