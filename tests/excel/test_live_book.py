"""The button's Python, through the real xlwings API."""

import shutil
import sys
import threading
from datetime import datetime

import openpyxl
import pytest
import xlwings
from pytest import approx

import cmssos_xl
from cmssos_xl.actions import plans
from cmssos_xl.crash_log import log_path
from cmssos_xl.excel import button, click
from cmssos_xl.excel.click import to_hex
from cmssos_xl.files import own_folder
from cmssos_xl.model.settings import FORMAT

from ..released.support import MACROS
from ..support.books import TEMPLATE, cmssos, put, renamed, save, small_book, with_settings
from ..support.emulated_excel import Book


@pytest.fixture
def book(tmp_path):
    return Book(save(small_book(), tmp_path / "my plän.xlsx")).as_caller()


def cost(book):
    return book["Plan"].view.value("B9")


def cells(rows):
    found = {(i, j): value for i, row in enumerate(rows) for j, value in enumerate(row) if i != 1}
    return {at: approx(v) if isinstance(v, int | float) else v for at, v in found.items() if v is not None}


def test_the_tables_equal_those_of_the_command_line(tmp_path):
    names = {"O1": "=1+1", "Cut": "001", "Saw": "1-2", "Booth": "'quoted", "F1": "TRUE"}
    path = save(
        with_settings(renamed(small_book(), names), {"Plan start": datetime(2027, 3, 1)}), tmp_path / "book.xlsx"
    )
    book = Book(path).as_caller()
    button.press("solve")
    cmssos("solve", path)
    for sheet in openpyxl.load_workbook(tmp_path / "book-solved.xlsx").worksheets[-5:]:
        assert cells(book[sheet.title].rows()) == cells(sheet.values)
    assert book["Plan steps"].rows()[4][:7] == ["=1+1", "001", 1, "1-2", 1, "new", "TRUE"]
    assert book["Plan steps"].filter_buttons.startswith("A4:")
    window = book["Plan Gantt"].window
    assert (window.SplitRow, window.SplitColumn, window.FreezePanes) == (4, 3, True)


def test_unsaved_edits_count_and_no_input_is_touched(tmp_path):
    book = Book(shutil.copy(TEMPLATE, tmp_path)).as_caller()
    book["Orders"].view.set_value("I5", 10250)
    button.press("solve")
    assert (cost(book), book.active, book.app.alerts) == (approx(9839.196), "Plan", [])
    assert book.calls["Value2"] <= len(book.sheets)
    assert all(name.startswith("Plan") for name in book.writes)
    assert (tmp_path / "reports/workbook_template.html").exists()
    assert (tmp_path / TEMPLATE.name).read_bytes() == TEMPLATE.read_bytes()


def test_formulas_that_point_at_the_plan_survive_a_filter_and_a_second_solve(book):
    button.press("solve")
    book["SMEs"].view.set_value("E1", "=Plan!B9")
    book["Plan steps"].set_filter(2, "=Paint", of_a_table=False)
    book["Orders"].view.set_value("H2", 3)
    button.press("solve")
    assert (book["SMEs"].view.value("E1"), book["Plan steps"].rows()[4][3]) == (450, "Laser")


def test_an_error_cell_shows_the_problems_sheet_and_clears_the_plan(book):
    button.press("solve")
    book["Orders"].view.set_value("I2", "=1/0")
    button.press("solve")
    assert (book.active, cost(book)) == ("Problems", None)
    assert book["Problems"].view.formula("C5") == '=HYPERLINK("#\'Orders\'!I2","I2")'
    assert "#DIV/0!" in book["Problems"].view.value("D5")


def test_currency_time_and_merged_cells(tmp_path):
    def formats(workbook):
        offers = workbook.get_worksheet_by_name("Offers")
        offers.write("C2", 100.25, workbook.add_format({"num_format": "$#,##0.00"}))
        offers.write("D2", 0.5, workbook.add_format({"num_format": "hh:mm"}))

    book = Book(
        save(put(small_book(), "Offers", "Operation", None, row=2), tmp_path / "book.xlsx", formats)
    ).as_caller()
    book["Offers"].range("A2:A3").merge(False)
    button.press("solve")
    assert (cost(book), book["Plan"].view.value("B10")) == (250.25, 2.5)


@pytest.mark.parametrize("fullname", ["Book1", "https://example.sharepoint.com/sites/plans/Book2.xlsx"])
def test_a_book_without_a_local_folder_gets_its_report_in_documents(tmp_path, fullname):
    book = Book(save(small_book(), tmp_path / "book.xlsx"), fullname).as_caller()
    button.press("solve")
    assert cost(book) == 250
    assert (own_folder() / "reports" / f"{book.name.removesuffix('.xlsx')}.html").exists()


def test_an_equals_sign_in_the_name_finds_the_right_one_of_two_books(tmp_path, monkeypatch):
    first, second = (Book(save(small_book(), tmp_path / name)) for name in ("a.xlsx", "a=b.xlsx"))
    app = type("App", (), {"hwnd": 7, "books": {book.name: xlwings.Book(impl=book) for book in (first, second)}})
    monkeypatch.setattr(xlwings, "apps", [app])
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=a=b.xlsx", "--from_xl=1", "--hwnd=7"])
    button.press("solve")
    assert (first.writes, cost(second)) == ([], 250)


def test_an_unexpected_error_gives_a_sentence_and_leaves_no_plan(book, monkeypatch):
    button.press("solve")
    monkeypatch.setattr(plans, "solve", lambda *_: 1 / 0)
    button.press("solve")
    assert (cost(book), book.app.alerts) == (
        None,
        [f"Something unexpected went wrong; the details are in {log_path()}"],
    )
    assert "ZeroDivisionError" in log_path().read_text()


def test_excel_is_restored_even_if_writing_fails(book, monkeypatch):
    book.app.calculation, book.app.status_bar = "semiautomatic", "Mine"
    monkeypatch.setattr(type(book["Orders"]), "clear", lambda _: 1 / 0)
    button.press("solve")
    assert (book.app.screen_updating, book.app.calculation, book.app.status_bar) == (True, "semiautomatic", "Mine")
    assert len(book.app.alerts) == 1


def test_a_second_click_does_nothing(book, monkeypatch):
    solve, calls = plans.solve, []

    def clicked_again(*arguments):
        calls.append(threading.current_thread())
        button.press("solve")
        return solve(*arguments)

    monkeypatch.setattr(plans, "solve", clicked_again)
    button.press("solve")
    assert (len(calls), cost(book), book.app.alerts) == (1, 250, [])


def test_open_report(book, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(click.webbrowser, "open", lambda address: not opened.append(address))
    button.press("report")
    assert book.app.alerts == ["This workbook has no report yet. Click Solve first."]
    button.press("solve")
    button.press("report")
    assert opened == [(tmp_path / "reports/my plän.html").as_uri()]


def test_trade_off_adopt_keep_and_take_back(book):
    button.press("tradeoff")
    assert [row[:2] for row in book["Plan trade-off"].rows()[4:]] == [[1, 250], [2, 450]]
    button.press("adopt", to_hex("2"))
    button.press("keep", to_hex("o1"))
    button.press("solve")
    assert cost(book) == 450
    button.press("take back", to_hex("all"))
    button.press("solve")
    assert cost(book) == 250
    kept = [said.removeprefix("The workbook as it was is kept as ") for said in book.app.alerts]
    assert [cmssos_xl.solve(path).cost for path in kept] == [250, 450]


def test_an_older_workbook_is_upgraded_by_its_first_edit_and_then_runs_to_the_archive(tmp_path):
    book = Book(shutil.copy(MACROS, tmp_path)).as_caller()
    button.press("solve")
    assert ["Format", 1] in [row[:2] for row in book["Settings"].rows()]
    button.press("agree", to_hex("all"))
    (said,) = book.app.alerts
    assert "2 runs written to Bookings" in said and f"now in format {FORMAT}" in said
    assert ["Format", FORMAT] in [row[:2] for row in book["Settings"].rows()]
    button.press("catch up", to_hex("9"))
    button.press("archive", to_hex("all"))
    assert ["O1" in str(book[name].rows()) for name in ("Orders", "Delivered orders")] == [False, True]


def test_a_second_click_writes_over_its_own_sheets(open_book):
    oak = [["Material", "Cost", "In stock", "Lead days"], ["Oak", 1, 0, 1]]
    book = open_book(small_book(Materials=oak, Uses=[["Product", "Material", "Quantity"], ["Box", "Oak", 2]]))
    names = []
    for _ in range(2):
        button.press("solve")
        button.press("review")
        names.append(list(book.contents()))
    assert names[0] == names[1] and {"To buy", "Review"} <= set(names[0])


def test_a_misnamed_sheet_stops_a_click_as_it_does_the_command(open_book):
    book = open_book(small_book(Material=[["Material", "Cost"], ["Oak", 1]]))
    button.press("solve")
    assert 'This sheet is not read. Call it "Materials"' in str(book["Problems"].rows())
