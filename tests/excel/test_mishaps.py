"""What goes wrong in the Excels that planners have, on Windows and on a Mac."""

import os
from datetime import datetime

import pytest

from cmssos_xl.actions import plans
from cmssos_xl.crash_log import log_path
from cmssos_xl.excel import button
from cmssos_xl.excel.click import to_hex

from ..support.books import put, small_book, with_settings
from ..support.emulated_cells import Range

NEWEST = {"Format": 3}


def cost(book):
    return book["Plan"].view.value("B9")


def problems(book):
    return [row[:4] for row in book["Problems"].rows()[4:]]


def outputs(book):
    return {name: rows for name, rows in book.contents().items() if name.startswith("Plan")}


@pytest.fixture
def solved(open_book):
    """It shows the plan on Saw, for 250, but its Deadline now needs the one on Laser."""
    book = open_book(with_settings(small_book(), NEWEST))
    button.press("solve")
    book["Orders"].view.set_value("H2", 3)
    return book


def test_a_protected_sheet_is_named_before_anything_is_written(solved):
    solved["Plan steps"].protected, before = True, solved.contents()
    solved.writes.clear()
    button.press("solve")
    (alert,) = solved.app.alerts
    assert all(words in alert for words in ('"Plan steps" is protected', "Unprotect Sheet", "The report has"))
    assert (solved.writes, solved.contents()) == ([], before)


def test_a_protected_input_sheet_does_not_stop_a_solve(solved):
    solved["Orders"].protected = solved.protected = True
    button.press("solve")
    assert (cost(solved), solved.app.alerts) == (450, [])


def test_a_protected_workbook_is_named_before_anything_is_written(open_book):
    book = open_book(small_book())
    book.protected = True
    button.press("solve")
    (alert,) = book.app.alerts
    assert ("Protect Workbook" in alert, book.writes) == (True, [])


def test_a_write_that_fails_half_way_leaves_no_mixed_results(solved):
    attempts = []
    solved["Plan shipments"].takes = lambda rows: not rows or bool(attempts.append(1)) or len(attempts) > 1
    button.press("solve")
    assert len(solved.app.alerts) == 1
    assert not any({250, 450, "Saw", "Laser"} & set(row) for rows in outputs(solved).values() for row in rows)


def test_a_sheet_that_silently_keeps_its_cells_is_named_and_the_plan_is_not_called_optimal(solved):
    solved["Plan steps"].takes = lambda rows: False
    button.press("solve")
    (alert,) = solved.app.alerts
    assert '"Plan steps"' in alert or not solved.mac
    assert "Optimal" not in str(solved["Plan"].rows())


def test_a_first_write_that_fails_leaves_no_stray_sheets(open_book, monkeypatch):
    book = open_book(small_book())
    before, add = book.contents(), book.sheets.add

    def add_a_deaf_sheet(*arguments):
        sheet = add(*arguments)
        sheet.takes = lambda _: sheet.name != "Plan shipments"
        return sheet

    monkeypatch.setattr(book.sheets, "add", add_a_deaf_sheet)
    button.press("solve")
    added = {name: rows for name, rows in book.contents().items() if name not in before}
    # On Windows the failure is an unexpected one, which the Plan sheet tells of.
    assert (list(added), len(book.app.alerts)) == ([] if book.mac else ["Plan"], 1)
    assert "Optimal" not in str(added)


def test_an_agree_that_fails_half_way_changes_nothing_and_claims_nothing(solved):
    button.press("solve")
    solved["Plan"].takes, before = lambda _: False, solved.contents()
    button.press("agree", to_hex("all"))
    (alert,) = solved.app.alerts
    assert ("Agreed" in alert, solved.contents()) == (False, before)


def test_a_catch_up_that_fails_half_way_puts_today_back(open_book):
    book = open_book(with_settings(small_book(), NEWEST | {"Today": 0}))
    button.press("solve")
    button.press("agree", to_hex("all"))
    book["Settings"].view.set_value("B7", "=1-1")
    book["Bookings"].takes, before = lambda _: False, book.contents()
    button.press("catch up", to_hex("3"))
    assert ("Caught up" in book.app.alerts[-1], book.contents()) == (False, before)
    assert book["Settings"].view.formula("B7") == "=1-1"


def test_a_day_number_does_not_keep_the_format_of_the_date_that_it_replaces(open_book):
    start = datetime(2027, 3, 1)
    book = open_book(with_settings(small_book(), NEWEST | {"Today": start, "Plan start": start}))
    button.press("catch up", to_hex("3"))
    assert book["Settings"].view.value("B7") == 3


def test_what_is_written_to_descriptor_2_goes_to_the_log(open_book, monkeypatch, capfd):
    book, solve = open_book(small_book()), plans.solve
    monkeypatch.setattr(plans, "solve", lambda *arguments: os.write(2, b"Tk has a remark") and solve(*arguments))
    button.press("solve")
    os.write(2, b"afterwards")
    assert (cost(book), capfd.readouterr().err) == (250, "afterwards")
    assert "Tk has a remark" in log_path().read_text()


def test_a_date_that_is_out_of_range_is_named(open_book):
    def typo(workbook):
        workbook.get_worksheet_by_name("Orders").write("H2", 20270301, workbook.add_format({"num_format": "d/m/yy"}))

    book = open_book(with_settings(small_book(), {"Plan start": datetime(2027, 3, 1)}), typo)
    button.press("solve")
    assert ([row[:3] for row in problems(book)], book.app.alerts) == ([["Error", "Orders", "H2"]], [])


def test_an_error_cell_is_not_blank_in_any_language(open_book):
    book = open_book(small_book())
    book["Orders"].view.set_value("I2", "=NA()")
    button.press("solve")
    ((*place, message),) = problems(book)
    assert (place, ("#NV" if book.mac else "#N/A") in message) == (["Error", "Orders", "I2"], True)


@pytest.mark.parametrize("separator", [",", ";"])
def test_links_and_formats_work_with_either_list_separator(open_book, separator):
    book = open_book(put(small_book(), "Orders", "Budget", "lots"), separator=separator)
    button.press("solve")
    assert book["Problems"].view.formula("C5") == '=HYPERLINK("#\'Orders\'!I2","I2")'
    book["Orders"].view.set_value("I2", 1000)
    button.press("solve")
    header = [cell for cell, name in book["Plan"].looks if name == "color" and cell[1:] == "8"]
    assert (cost(book), {"A8", "B8", "C8"} <= set(header)) == (250, True)


def test_a_new_sheet_does_not_shift_the_results_onto_a_hidden_one(open_book):
    def hide(workbook):
        workbook.get_worksheet_by_name("Plan steps").hide()

    book = open_book(small_book(**{"Plan steps": [["Old"], ["Written by cmssos."]], "Mine": [["mine"]]}), hide)
    book["Plan steps"].visible = book["Mine"].visible = False
    button.press("solve")
    assert (cost(book), book["Plan steps"].rows()[4][1], book["Mine"].rows()) == (250, "Cut", [["mine"]])


def test_a_message_that_stays_open_for_minutes_is_no_failure(open_book, monkeypatch):
    class TimedOut(Exception):
        errornumber = -1712

    def time_out(message, *_):
        book.app.alerts.append(message)
        raise TimedOut

    book = open_book(with_settings(small_book(), NEWEST))
    button.press("solve")
    monkeypatch.setattr(type(book.app), "alert", staticmethod(time_out))
    button.press("agree", to_hex("all"))
    assert [alert.split()[0] for alert in book.app.alerts] == ["Agreed"]


def test_where_excel_will_not_move_cells_nothing_is_archived_and_the_planner_is_told_what_to_do(open_book, monkeypatch):
    book = open_book(with_settings(small_book(), NEWEST))
    for name, answer in (("solve", ""), ("agree", "all"), ("catch up", "9")):
        button.press(name, to_hex(answer))
    monkeypatch.setattr(Range, "delete", lambda *_: 1 / 0)
    before = book.contents()
    button.press("archive", to_hex("all"))
    assert (book.contents(), "use the command line" in book.app.alerts[-1]) == (before, True)
