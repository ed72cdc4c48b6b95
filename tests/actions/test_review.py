"""The look back, over a few weeks of boxes."""

from datetime import timedelta
from types import SimpleNamespace

import openpyxl
import xlwings
from pytest import approx

import cmssos_xl
from cmssos_xl.excel import button, desktop

from ..support.books import cmssos_json
from ..support.desk import boxes
from ..support.emulated_excel import Book
from ..support.paper import march

CUT, PAINT = {"Step": "Cut"}, {"Step": "Paint"}


def review(desk):
    result = cmssos_json("review", desk.path)
    assert result["status"] == "done", result["problems"]
    return {firm.pop("sme"): firm for firm in result["smes"]} | {"network": result["network"]}


def some(figures, *names):
    return tuple(figures[name] for name in names)


def test_five_weeks_give_the_same_figures_before_and_after_archive(agreed):
    """Each Monday Saw starts an order that is due on Thursday. Twice it takes three days, not two.

    Only those two orders' last runs are reported. One of the others has its delivery typed.
    """
    book = boxes(Overrun=0.2).set("Orders", Due=march(4))
    for week in range(1, 5):
        book.order(f"O{week + 1}", Release=march(1 + 7 * week), Due=march(4) + timedelta(7 * week))
    desk = agreed(book)
    for week, days in enumerate([3, 2, 3, 2, 2]):
        order, monday = {"Order": f"O{week + 1}"}, march(1 + 7 * week, 8)
        desk.type("Bookings", order | CUT, Started=monday, Finished=monday + timedelta(days - 1, hours=8))
        if days == 3:
            friday = monday + timedelta(4)
            desk.type("Bookings", order | PAINT, Started=friday, Finished=friday + timedelta(hours=8), Cost=60)
    found = review(desk.until("2027-04-05").type("Orders", {"Order": "O2"}, Delivered=march(11, 16)))
    assert some(found["F1"], "runs", "spend", "on_time", "overrun") == approx((5, 500, 0.6, 0.2))
    assert some(found["F1"], "overrun_set", "suggested_overrun") == approx((0.2, 0.6))
    assert some(found["F2"], "runs", "spend", "measured", "suggested_overrun") == (5, 270, 2, None)
    assert found["network"] == approx({"delivered": 5, "on_time": 1 / 3, "cost": 1270, "first_cost": 1250})
    desk.run("archive")
    assert (desk.rows("Orders"), review(desk)) == ([], found)
    assert "Often later than promised: F1 (60% on time)" in desk.run("review")
    assert "Review" in openpyxl.load_workbook(desk.path.with_name("book-review.xlsx")).sheetnames
    assert "F1" in (desk.folder / "book-review.html").read_text(encoding="utf-8")


def test_what_catch_up_assumed_is_spent_but_not_measured_until_it_is_retyped(agreed):
    desk = agreed()
    assert "No run is finished yet" in desk.run("review")
    assert some(review(desk.until("2027-03-03"))["F1"], "runs", "spend", "on_time", "overrun") == (1, 100, None, None)
    desk.type("Bookings", CUT, Finished=march(2, 12))
    assert some(review(desk)["F1"], "on_time", "overrun") == (1, 0)
    assert list(cmssos_xl.review(desk.path).table["SME"]) == ["F1"]


def test_a_run_is_held_to_its_first_promise(agreed):
    desk = agreed().until("2027-03-03").type("Bookings", PAINT, Start=march(9)).settle()
    desk.type("Bookings", PAINT, Started=march(9, 8), Finished=march(9, 16)).until("2027-03-10")
    assert some(review(desk)["F2"], "on_time", "overrun") == (0, 0)


def test_a_cancelled_order_keeps_its_spend_and_is_no_delivery(agreed):
    desk = agreed(boxes().order("O2", Release=march(15))).until("2027-03-03").delete("Orders", Order="O1")
    found = review(desk)
    assert (found["F1"]["spend"], found["network"]["delivered"]) == (100, 0)


def test_a_book_with_errors_gives_them(opened):
    result = cmssos_json("review", opened(boxes().set("Orders", Product="Boxx")).path)
    assert (result["status"], result["smes"], result["problems"][0]["cell"]) == ("invalid", [], "B2")


def test_the_button_reads_the_archive(agreed, monkeypatch):
    desk = agreed().until("2027-03-08")
    desk.run("archive")
    monkeypatch.setattr(desktop, "sys", SimpleNamespace(platform="win32", modules={}))
    monkeypatch.setattr(xlwings.Book, "_mock_caller", None, raising=False)
    book = Book(desk.path).as_caller()
    button.press("review")
    assert "2 firms finished 2 runs" in str(book.contents()["Review"])
