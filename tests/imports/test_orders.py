"""Orders are merged by name, and the planner's options are remembered."""

import cmssos_xl

from ..support.paper import march
from .importer import counts, empty_book, said

BOX = {"Product": "Box"}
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


def test_a_count_of_delivered_pieces_is_no_day_of_delivery(book):
    assert 'Left out the column "Delivered"' in said(book.take("Order,Product,Qty,Delivered\nA,Box,9,6\nB,Box,9,0\n"))
    assert book.cells("Orders", "Delivered") == [None, None]


def test_what_is_taken_on_trust_is_said(book):
    words = said(book.take("Order,Product,Amount,Due,Status\nA,Box,9,15.03,Draft\nA,Box,9,,Draft\nB,Box,9,,To Bill\n"))
    for part in ('Due "15.03" is no date', 'Status is "draft"', "planned as 1", "of its own: A / Box and A / Box (2)"):
        assert part in words
    assert len(book.cells("Orders", "Order")) == 2


def test_an_order_that_has_been_closed_is_named_as_such(book):
    book.take("Order,Product,Status\nA,Box,open\n")
    result = book.take("Order,Product,Status\nA,Box,closed\n")
    assert (counts(result), "Closed in the file, but left in Orders: A." in said(result)) == ({"skipped": 1}, True)
