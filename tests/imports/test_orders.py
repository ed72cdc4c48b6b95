"""Orders are merged by name, and the planner's options are remembered."""

import pytest

import cmssos_xl

from ..support.books import cmssos_json
from ..support.paper import march
from .importer import counts, empty_book, said

BOX = {"Product": "Box"}
ROUTING = "Part,Seq,Operation,Machine,Run time (min),Cost\nBox,10,Cut,Saw,1,1\n"
JOBS = "Ticket,Item,Qty,Plant\nA,Box,1,North\nB,Box,2,South\n"


def test_only_the_cells_that_the_file_fills_are_changed_and_nothing_is_deleted(opened):
    orders = [{"Order": name, "Quantity": 5, "Due": march(5), "Note": "Mine"} | BOX for name in "ABC"]
    book = opened(empty_book(Orders=[*orders, {"Order": "Asked", "Enquiry": "yes"} | BOX]))
    result = book.take("Order,Product,Qty,Due\na,Box,7,\nB,Box,5,2027-03-05\nD,Box,1,\n")
    assert counts(result) == {"added": 1, "changed": 1, "unchanged": 1, "missing": 1}
    assert book.cells("Orders", "Order") == ["A", "B", "C", "Asked", "D"]
    assert book.cells("Orders", "Quantity", "Due", "Note")[0] == (7, march(5), "Mine")
    assert "A: Quantity 5 → 7" in said(result)
    assert "left in Orders: C." in said(result)


def test_a_delivered_order_does_not_come_back(opened):
    book = opened(empty_book() | {"Delivered orders": [["Order", "Product"], ["A", "Box"]]})
    assert counts(book.take("Order,Product\nA,Box\nB,Box\n")) == {"added": 1, "skipped": 1}


def test_closed_rows_are_skipped_unless_they_are_asked_for(book):
    export = "Order,Product,Status\nA,Box,Closed\nB,Box,open\n"
    assert counts(book.take(export)) == {"added": 1, "skipped": 1}
    book.take(export, "--where", "Status=closed")
    assert book.cells("Orders", "Order") == ["B", "A"]


def test_odoos_lines_take_their_orders_cells(book):
    book.take(
        "Order Reference,Customer,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity\n"
        "S1,Acme,2027-03-15 10:00:00,Sales Order,Desk,2.0\n,,,,Chair,4.0\nS2,Bolt,,Cancelled,Desk,1\n,,,,Chair,4\n"
    )
    assert book.cells("Orders", "Order", "Quantity", "Customer", "Due") == [
        ("S1 / Desk", 2, "Acme", march(15, 10)),
        ("S1 / Chair", 4, "Acme", march(15, 10)),
    ]


def test_erpnexts_lines_keep_their_own_dates(book):
    book.take(
        "ID,Delivery Date,Item Code (Items),Quantity (Items),Delivery Date (Items)\n"
        "S1,19-03-2027,Desk,2,15-03-2027\n,,Chair,4,19-03-2027\n"
    )
    assert book.cells("Orders", "Order", "Due") == [("S1 / Desk", march(15)), ("S1 / Chair", march(19))]


def test_lines_are_named_by_their_number_where_they_have_one(book):
    book.take("Order,Line,Product\nS1,10,Desk\nS1,20,Desk\n")
    assert book.cells("Orders", "Order") == ["S1 / 10", "S1 / 20"]


def test_a_line_keeps_its_name_as_its_order_gains_and_loses_lines(book):
    for lines in ("S1,Desk\n", "S1,Desk\nS1,Chair\n", "S1,Chair\n"):
        result = book.take(f"Order,Product\n{lines}")
    assert (book.cells("Orders", "Order"), counts(result)) == (["S1", "S1 / Chair"], {"unchanged": 1, "missing": 1})


def test_an_unknown_product_is_an_error_once_there_are_products(opened):
    book = opened(empty_book(Structure=[BOX | {"Step": "Cut"}]))
    assert book.refusal("Order,Product\nA,Boxx\n") == 'B2: "Boxx" is not in Structure. Did you mean "Box"?'


def test_the_options_are_remembered_for_those_headers_and_a_star_forgets_a_filter(book):
    book.take(JOBS, "--into", "orders", "--map", "Ticket=Order", "--map", "Qty=", "--where", "Plant=north")
    assert counts(book.take(JOBS)) == {"unchanged": 1, "skipped": 1}
    book.take(JOBS, "--where", "Plant=*")
    assert book.cells("Orders", "Order", "Quantity") == [("A", None), ("B", None)]


def test_an_option_for_a_column_that_no_file_has_is_refused(book):
    assert 'No file has a column "plants"' in book.refusal(JOBS, "--map", "Ticket=Order", "--where", "Plants=North")


def test_a_dry_run_and_another_output_leave_the_book_alone(book):
    before, other = book.path.read_bytes(), book.path.with_name("other.xlsx")
    assert book.take(JOBS, "--map", "Ticket=Order", "--dry-run")["added"] == 2
    book.take(JOBS, "--map", "Ticket=Order", "--output", other)
    assert (book.path.read_bytes() == before, other.exists()) == (True, True)


def test_an_error_in_one_file_keeps_all_of_them_out(book):
    assert "B2" in book.refusal("Order,Product\nA,Box\n", book.file("Service,Machines\nSaw,lots\n", "services"))


def test_python_changes_the_book_only_on_save(book):
    edited = cmssos_xl.import_files(book.path, book.file(JOBS), columns={"Ticket": "Order"}, where={"Plant": "South"})
    assert (edited.status, book.cells("Orders", "Order")) == ("done", [])
    edited.save()
    assert book.cells("Orders", "Order") == ["B"]


@pytest.mark.parametrize(
    ("columns", "cells", "pieces"),
    [
        ("Qty,Delivered", "9,6", 3),
        ("Ordered,Shipped", "9,6", 3),
        ("Qty,Open qty", "9,3", 3),
        ("Qty,% Delivered", "10,70", 3),
        ("Qty,% Delivered,Delivered qty", "9,50,6", 3),
        ("Qty,Completed", "9,6", 9),
        ("Qty,Units,Shipped qty", "3,Dozens,1", 24),
        ("Qty,Unit", "3,Box of 10", 30),
    ],
)
def test_what_is_left_to_deliver_is_planned_in_pieces(book, columns, cells, pieces):
    book.take(f"Order,Product,{columns}\nA,Box,{cells}\n")
    assert book.cells("Orders", "Quantity", "Delivered") == [(pieces, None)]


@pytest.mark.parametrize(
    ("columns", "over", "still_open"),
    [
        ("Order status,Line status", "open,cancelled", "open,"),
        ("Stage", "Lost", "Won"),
        ("Cancelled", "yes", "no"),
        ("Delivered", "yes", "no"),
        ("Shipped", "2027-02-01", ""),
    ],
)
def test_any_column_may_say_that_a_line_is_over(book, columns, over, still_open):
    book.take(f"Order,Product,{columns}\nA,Box,{over}\nB,Box,{still_open}\n")
    assert book.cells("Orders", "Order") == ["B"]


@pytest.mark.parametrize(
    ("column", "early", "later"), [("Status", "Draft", "Open"), ("Type,Status", "Quote,Open", "Order,Open")]
)
def test_a_quotation_is_an_enquiry_until_it_is_confirmed(book, column, early, later):
    book.take(f"Order,Product,{column}\nA,Box,{early}\n")
    assert book.cells("Orders", "Enquiry") == ["yes"]
    book.take(f"Order,Product,{column}\nA,Box,{later}\n")
    assert book.cells("Orders", "Enquiry") == [None]


def test_what_is_taken_on_trust_is_said(book):
    words = said(book.take("Order,Product,Amount,Status\nA,Box,9,Draft\nA,Box,9,Draft\nB,Box,9,To Bill\n"))
    for part in ("taken as enquiries", "planned as 1", "of its own: A / Box and A / Box (2)", 'Status is "To Bill"'):
        assert part in words


def test_an_order_that_has_been_closed_leaves_the_plan_and_keeps_its_row(book):
    book.take("Order,Product,Status\nA,Box,open\n")
    assert "Closed in the file, but left in Orders: A." in said(book.take("Order,Product,Status\nA,Box,closed\n"))
    assert book.cells("Orders", "Order", "Enquiry") == [("A", "yes")]


def test_a_remark_goes_to_the_firms_only_once_the_planner_has_chosen_its_column(book):
    export = "Order,Product,Qty,Comments\nA,Box,1,on credit hold\n"
    assert "since firms would read it" in said(book.take(export))
    assert book.cells("Orders", "Note") == [None]
    book.take(export, "--map", "Comments=Note")
    assert book.cells("Orders", "Note") == ["on credit hold"]


def test_a_line_keeps_its_identity_after_archive(book):
    first, second = "S1,Box,10,2027-03-02\n", "S1,Box,20,2027-03-19\n"
    book.take(f"Order,Product,Qty,Due\n{first}", book.file(ROUTING, "routing"))
    book.work_until("2027-03-04")
    cmssos_json("archive", book.path)
    assert counts(book.take(f"Order,Product,Qty,Due\n{first}{second}")) == {"added": 1, "skipped": 1}
    assert counts(book.take(f"Order,Product,Qty,Due\n{second}")) == {"unchanged": 1}


@pytest.mark.parametrize(("answer", "quantities"), [("same", [20]), ("new", [1000, 20])])
def test_a_line_that_could_overwrite_one_under_way_is_asked_about(book, answer, quantities):
    book.take("Order,Product,Qty,Due\nS1,Box,1000,2027-03-05\n", book.file(ROUTING, "routing"))
    book.work_until("2027-03-02")
    later = "Order,Product,Qty,Due\nS1,Box,20,2027-04-20\n"
    assert "D2: S1 is under way" in book.refusal(later)
    book.take(later, "--answer", f"line S1 Box 2027-04-20={answer}")
    assert counts(book.take(later))["unchanged"] == 1
    assert book.cells("Orders", "Quantity") == quantities


def test_what_is_delivered_once_work_has_started_is_not_taken_off_again(book):
    book.take("Order,Product,Qty,Shipped qty\nS1,Box,1000,100\n", book.file(ROUTING, "routing"))
    book.work_until("2027-03-02")
    book.take("Order,Product,Qty,Shipped qty\nS1,Box,1000,400\n")
    assert book.cells("Orders", "Quantity") == [900]
