"""A button reads from Excel what a command reads from the saved file."""

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from pytest import approx

from ..support.books import save
from ..support.desk import Desk, boxes
from ..support.hands import WAYS, give
from ..support.paper import LASER, SAW, march
from ..support.planner import changed

pytestmark = pytest.mark.parametrize("way", WAYS)


def cell_under(sheet, title):
    [header] = (cell for cell in sheet[1] if cell.value == title)
    return header.offset(row=1)


def delivered(path):
    return Desk(path).settle().until("2027-03-19")


@pytest.fixture
def one_archived(tmp_path):
    """O2 is delivered too."""
    desk = delivered(save(boxes().order("O2"), tmp_path / "book.xlsx"))
    desk.run("archive", "--order", "O1")
    return desk


def test_what_is_archived_is_stated_in_its_month(one_archived, way):
    with changed(one_archived.path) as book:
        book["Delivered runs"].insert_rows(1)
        book["Delivered runs"]["A1"] = "Finished"
    assert {each["month"] for each in give(way, one_archived.path, "review")[0]["statements"]} == {"2027-03"}


def test_a_number_that_is_no_date_is_stated_without_a_month(one_archived, way):
    with changed(one_archived.path) as book:
        cell = cell_under(book["Delivered runs"], "Finished")
        cell.value, cell.number_format = 20270302, "General"
    assert sum(each["agreed"] for each in give(way, one_archived.path, "review")[0]["statements"]) == 500


def test_a_total_below_the_archive_takes_in_the_new_row(one_archived, way):
    with changed(one_archived.path) as book:
        cost = cell_under(sheet := book["Delivered orders"], "Cost in all")
        sheet["A3"], cost.offset(row=1).value = "Total", f"=SUM({cost.coordinate}:{cost.coordinate})"
    give(way, one_archived.path, "archive")
    total = openpyxl.load_workbook(one_archived.path)["Delivered orders"].cell(4, cost.column)
    assert total.value == f"=SUM({cost.coordinate}:{cost.column_letter}3)"


def test_a_row_that_a_defined_name_refers_to_is_kept(one_archived, way):
    one_archived.add("Rules", Order="O2", Step="Cut", Rule="avoid", Service="Laser")
    with changed(one_archived.path) as book:
        book.defined_names["Mine"] = DefinedName("Mine", attr_text="Rules!$D$2")
    give(way, one_archived.path, "archive")
    assert [row["Service"] for row in one_archived.rows("Past rules")] == ["Laser"]


def test_an_archived_order_keeps_the_name_that_its_number_shows(tmp_path, way):
    path = save(boxes(Format=4, Today=march(1)).set("Orders", Order=417, Price=40), tmp_path / "book.xlsx")
    with changed(path) as book:
        cell_under(book["Orders"], "Order").number_format = "000000"
    delivered(path).run("archive")
    assert [order["order"] for order in give(way, path, "review")[0]["orders"]] == ["000417"]
    (orders := tmp_path / "orders.csv").write_text("Order,Product,Quantity\n000417,Box,10\n")
    assert give(way, path, "import", orders)[0]["added"] == 0


def test_a_plan_sheet_in_another_letter_case_is_agreed(tmp_path, way):
    (desk := Desk(save(boxes(), tmp_path / "book.xlsx"))).solve()
    with changed(desk.path) as book:
        book["Plan steps"].title = "Moved"
        book["Moved"].title = "Plan Steps"
    assert "2 runs written" in give(way, desk.path, "agree")[1]


def test_a_price_keeps_its_fifth_place(tmp_path, way):
    with changed(path := save(boxes().saw_only().set("Offers", SAW, Cost=0.00125), tmp_path / "book.xlsx")) as book:
        cell_under(book["Offers"], "Cost").number_format = '"$"#,##0.00000'
    assert give(way, path, "solve")[0]["steps"][0]["cost"] == approx(0.0125)


def test_a_start_between_two_seconds_leaves_the_morning_quiet(tmp_path, way):
    book = boxes(Format=4, Today=march(1), Book_by="minute", Scoring="payoff").set("Offers", SAW, Days=0.123456)
    path = save(book.set("Offers", LASER, Days=0.111111), tmp_path / "book.xlsx")
    give(way, path, "solve")
    give(way, path, "agree")
    assert "already agreed" in give(way, path, "agree")[1]
    assert give(way, path, "solve")[0]["stopped_by"] == "agreed"
