"""Bought components, stock lists, purchase orders and selling prices."""

from datetime import datetime

import pytest
from pytest import approx

from cmssos_xl.workbook.read.problem import read_book
from cmssos_xl.xlsx.saved_book import SavedBook

from .importer import counts, said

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
        ("Screw", "pcs", 0.5),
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


BOUGHT = "PO,Item,Qty,Received qty,Expected arrival,Price,Status\nP1,Beech,150,{},2027-03-19,2,{}\n"


def on_tuesday(book):
    stools(book).take("Setting,Value\nToday,2027-03-09\n")
    return book


def test_what_is_received_in_parts_is_neither_lost_nor_counted_twice(book):
    on_tuesday(book).take(BOUGHT.format(0, "Open"))
    book.take(BOUGHT.format(100, "Open"))
    columns = "Reference", "Quantity", "Arrives", "Cost"
    part = "P1", 100, datetime(2027, 3, 8), 200
    assert book.cells("Purchases", *columns) == [part, ("P1 part 2", 50, datetime(2027, 3, 19), 100)]
    assert counts(book.take(BOUGHT.format(100, "Open"))) == {"unchanged": 1}
    book.take(BOUGHT.format(150, "Open"))
    assert book.cells("Purchases", *columns) == [part, ("P1 part 2", 50, datetime(2027, 3, 8), 100)]
    book.take("Item,On hand,Lead time\nBeech,150,1\n")
    assert read_book(SavedBook(book.path)).problem.supplies["Beech"].on_hand == 150


@pytest.mark.parametrize(
    ("received", "status", "left"),
    [(100, "Closed", 100), (0, "Closed", 0), ("", "Closed", 150), (170, "Open", 170), (0, "On hold", 0)],
)
def test_a_purchase_that_is_closed_or_held_keeps_what_has_come(book, received, status, left):
    on_tuesday(book).take(BOUGHT.format(0, "Open"))
    book.take(BOUGHT.format(received, status))
    assert counts(book.take(BOUGHT.format(received, status))) == {"unchanged": 1}
    assert book.cells("Purchases", "Quantity") == [left]


def test_a_line_of_a_purchase_keeps_its_row_when_another_leaves_the_file(book):
    header, first, second = "PO,Item,Qty,Expected arrival\n", "P7,Beech,100,2027-03-15\n", "P7,Beech,300,2027-03-22\n"
    on_tuesday(book).take(header + first + second)
    assert "Not in the file, and left in Purchases: P7 (Beech)." in said(book.take(header + second))
    assert book.cells("Purchases", "Reference", "Quantity") == [("P7", 100), ("P7/2", 300)]


def test_a_purchase_with_no_number_is_known_again_when_it_slips(book):
    on_tuesday(book).take("Item,Qty,Expected arrival\nBeech,100,2027-03-15\n")
    book.take("Item,Qty,Expected arrival\nBeech,100,2027-03-22\n")
    assert book.cells("Purchases", "Arrives") == [datetime(2027, 3, 22)]


def test_the_same_stock_list_again_does_not_bring_back_what_was_used(book):
    stock = "Item,On hand\nBeech,3\nScrew,24\n"
    stools(book).take(stock)
    book.work_until("2027-03-05")
    assert counts(book.take(stock)) == {"unchanged": 2}


def test_stock_in_dozens_is_counted_in_pieces_as_the_bill_is(book):
    stools(book).take("Item,On hand,Unit\nScrew,30,Dozens\n")
    assert ("Screw", 360, "pcs") in book.cells("Materials", "Material", "In stock", "Unit")


@pytest.mark.parametrize(
    ("discounts", "prices"), [((1, 10), [99, 90]), ((1,), [99]), ((0.5, 2), [99.5, 98]), ((0.1,), [90])]
)
def test_a_column_of_discounts_has_one_scale(book, discounts, prices):
    rows = "".join(f"S{number},Stool,1,100,{discount}\n" for number, discount in enumerate(discounts))
    stools(book).take("Order No,Item,Qty,Unit Price,Discount\n" + rows)
    assert book.cells("Orders", "Price")[1:] == approx(prices)


@pytest.mark.parametrize("header", ["Due date", "Delivery Date", "Promised Date", "Ship Date", "Liefertermin"])
def test_each_usual_header_of_a_due_date_is_read(book, header):
    stools(book).take(f"Order No,Item,Qty,{header}\nS1,Stool,1,2027-03-19\n")
    assert book.cells("Orders", "Due")[-1] == datetime(2027, 3, 19)


def test_call_offs_with_one_line_number_are_told_apart(book):
    header, first, second = "Order No,Line,Item,Qty,Due\n", "S9,1,Stool,5,2027-03-19\n", "S9,1,Stool,50,2027-04-19\n"
    stools(book).take(header + first + second)
    book.take(header + second)
    assert book.cells("Orders", "Quantity") == [2, 5, 50]


def test_an_order_under_way_keeps_its_quantity_and_takes_its_delivery(book):
    stools(book).work_until("2027-03-05")
    book.take("Order No,Item,Open Qty\nA,Stool,1\n")
    book.take("Order No,Item,Qty,Delivered,Status\nA,Stool,2,2027-03-04,Delivered\n")
    assert book.cells("Orders", "Quantity", "Delivered") == [(2, datetime(2027, 3, 4))]


def test_an_order_that_is_filtered_out_is_not_missing(book):
    result = stools(book).take("Order No,Item,Qty,Plant\nA,Stool,2,South\nB,Stool,1,North\n", "--where", "Plant=North")
    assert "Not in the file" not in said(result)


def test_a_receipt_that_is_corrected_or_has_no_price_keeps_the_purchases_total(book):
    on_tuesday(book).take(BOUGHT.format(0, "Open"))
    for received, rows in ((100, [(100, 200), (50, 100)]), (10, [(10, 20), (140, 280)]), (0, [(150, 300), (0, 280)])):
        book.take(f"PO,Item,Qty,Received qty,Expected arrival\nP1,Beech,150,{received},2027-03-19\n")
        assert book.cells("Purchases", "Quantity", "Cost") == rows


@pytest.mark.parametrize("counted", ["2027-03-04", "2027-03-09"])
def test_a_receipt_is_added_to_a_count_that_was_made_before_it(book, counted):
    late = BOUGHT.replace("2027-03-19", "2027-03-02")
    on_tuesday(book).take(f"Material,In stock,Counted,Lead days\nBeech,0,{counted},1\n")
    assert "Overdue and not received" in said(book.take(late.format(0, "Open")))
    assert read_book(SavedBook(book.path)).problem.supplies["Beech"].on_hand == 0
    book.take(late.format(150, "Open"))
    assert read_book(SavedBook(book.path)).problem.supplies["Beech"].on_hand == 150


def test_a_purchase_that_agree_has_booked_is_known_under_the_other_programs_number(book):
    on_tuesday(book).take("Item,On hand,Lead time\nBeech,0,2\n")
    book.work_until("2027-03-09")
    for _ in range(2):
        book.take("PO,Item,Qty,Expected arrival\nP9,Beech,3,2027-03-12\n")
        assert book.cells("Purchases", "Quantity", "Arrives") == [(3, datetime(2027, 3, 12))]


def test_a_purchases_open_quantity_discount_and_price_unit_are_read(book):
    header = "PO,Supplier,Item,Qty,Open Qty,Price,Price unit,Discount,Expected arrival\n"
    on_tuesday(book).take(header + "P1,Mill,Screw,1500,1000,12,100,10%,2027-03-19\n")
    assert book.cells("Purchases", "Quantity", "Cost") == [(1000, approx(108))]


def test_a_material_in_pieces_is_not_bought_in_boxes_unasked(book):
    lines = "PO,Supplier,Item,Qty,Unit,Expected arrival\nP1,Mill,Screw,5,Box,2027-03-19\n"
    assert 'counted in "pcs" in Materials, but in "Box" here' in stools(book).refusal(lines)


@pytest.mark.parametrize("header", ["Order,Operation,Start,End", "Job,Work Center,Start,End"])
def test_a_list_of_runs_is_not_taken_for_holidays_or_busy_periods(book, header):
    assert "Which" in stools(book).refusal(f"{header}\nA,Bench,2027-03-01,2027-03-05\n")


def test_a_price_list_says_where_a_routings_own_price_still_holds(book):
    result = stools(book).take("Operation,Service,Cost\nGlue,Bench,5\n")
    assert "which still holds: Glue of Stool on Bench." in said(result)


def test_a_full_receipt_can_be_corrected_with_a_new_date(book):
    on_tuesday(book).take(BOUGHT.format(0, "Open"))
    book.take(BOUGHT.format(150, "Open"))
    book.take(BOUGHT.replace("03-19", "03-26").format(100, "Open"))
    assert book.cells("Purchases", "Reference", "Quantity") == [("P1", 100), ("P1 part 2", 50)]


def test_a_changed_call_off_is_the_one_that_is_still_to_come(book):
    header = "PO,Item,Qty,Expected arrival\n"
    on_tuesday(book).take(header + "P7,Beech,100,2027-03-04\nP7,Beech,50,2027-03-22\n")
    book.take(header + "P7,Beech,70,2027-03-29\n")
    assert book.cells("Purchases", "Quantity") == [100, 70]
