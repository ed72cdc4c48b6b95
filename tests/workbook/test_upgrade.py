"""An older workbook plans as it did, and an upgrade keeps all that is the planner's."""

from datetime import date

import openpyxl
import pytest
import xlwings
from pytest import approx

import cmssos_xl
from cmssos_xl.excel import button
from cmssos_xl.excel.click import to_hex
from cmssos_xl.model.settings import FORMAT
from cmssos_xl.workbook import clock
from cmssos_xl.workbook.migration import ADDED_COLUMNS
from cmssos_xl.xlsx.saved_book import SavedBook

from ..released.support import KEPT, MACROS, TRADE_OFF
from ..support.books import cmssos, problem_of, read, save, small_book, with_settings
from ..support.emulated_excel import Book
from ..support.packages import faults, parts
from ..support.typist import Typist
from .old_books import (
    assert_plans_alike,
    cells_of,
    changed_cells,
    old_book,
    own_things,
    reading_of,
    settings_of,
    upgrade,
)
from .typed_books import march, typed

NEW_COLUMNS = [
    (version, sheet, column)
    for version, sheets in ADDED_COLUMNS.items()
    for sheet, columns in sheets.items()
    for column in columns
]


def test_an_own_column_called_lead_days_changes_no_plan_before_or_after_the_upgrade(tmp_path):
    old = save(typed(old_book(), "Offers", "Lead days", 0.5), tmp_path / "old.xlsx")
    (warning,) = reading_of(old).findings
    assert (warning.severity, warning.place) == ("warning", "Offers!G1")
    assert f"set Format to {FORMAT}" in warning.message
    new, said = upgrade(old)
    assert '"Lead days" (Offers!G1) is now called "My Lead days"' in " ".join(said.split())
    assert [cmssos_xl.solve(path).time for path in (old, new)] == approx([4, 4])
    cells = cells_of(new)
    assert (cells["Offers", "G1"], cells["Offers", "G2"]) == ("My Lead days", 0.5)
    titled = sorted(sheet for (sheet, _), value in cells.items() if value == "Lead days")
    assert (titled, reading_of(new).findings) == (["Materials", "Offers"], ())


@pytest.mark.parametrize("settings", [{}, {"Format": None}, {"Format": FORMAT}], ids=["missing", "blank", "newest"])
def test_a_workbook_that_names_no_older_format_is_read_in_full(answer, settings):
    book = typed(typed(with_settings(small_book(), settings), "Orders", "Due", 1), "Offers", "Lead days", 0.5, 3)
    result = answer(book)
    assert (result["time"], result["lateness"], result["problems"]) == (approx(3.5), approx(2.5), [])


def test_an_edit_says_nothing_of_formats_where_none_is_named(tmp_path):
    cmssos("solve", path := save(small_book(), tmp_path / "book.xlsx"), "--output", path)
    assert "format" not in cmssos("agree", path).stdout.partition("Workbook:")[0]
    assert "Today" not in settings_of(path)


def test_a_format_that_is_too_new_is_the_only_error():
    (error,) = read(old_book(FORMAT + 1, Offers=[["Something new"]])).findings
    assert (error.severity, error.place, "Upgrade cmssos" in error.message) == ("error", "Settings!B6", True)


@pytest.mark.parametrize(("version", "today"), [(1, 0), (3, 0), (FORMAT, 9), (None, 9)])
def test_a_blank_today_stays_day_0_in_an_older_format_and_else_follows_the_clock(tmp_path, monkeypatch, version, today):
    monkeypatch.setattr(clock, "today", lambda: date(2027, 3, 10))
    old = save(old_book(version, {"Plan start": march(1)}), tmp_path / "old.xlsx")
    assert [reading_of(path).problem.today for path in (old, upgrade(old)[0])] == [today, today]


def test_a_blank_today_is_never_before_the_plan_start():
    assert problem_of(old_book(FORMAT, {"Plan start": march(1)})).today == 0


@pytest.mark.parametrize(("version", "price", "written"), [(2, None, "first"), (3, 20, None)])
def test_a_blank_cost_of_a_change_keeps_the_meaning_that_it_had(tmp_path, version, price, written):
    old = save(old_book(version, {"Cost of a late day": 200}), tmp_path / "old.xlsx")
    new, _ = upgrade(old)
    assert [reading_of(path).problem.settings.cost_of_a_change for path in (old, new)] == [price, price]
    assert settings_of(new)["Cost of a change"] == written


def with_own_names():
    book = old_book(settings={"Cost of a late day": 200}, Bookings=[["Guest", "Nights"], ["Ann", 2]])
    return typed(typed(book, "Orders", "Due", "on receipt"), "Offers", "Rate", "good")


def test_an_edit_upgrades_the_file_renames_what_is_the_planners_and_says_so_once(tmp_path):
    path = save(with_own_names(), tmp_path / "book.xlsx")
    (warning,) = reading_of(path).findings
    assert all(f'"{name}"' in warning.message for name in ("Due", "Rate", "Bookings"))
    cmssos("solve", path, "--output", path)
    assert (settings_of(path)["Format"], cells_of(path)["Orders", "K1"]) == (1, "Due")
    said = " ".join(cmssos("agree", path).stdout.split())
    assert all(f'is now called "My {name}"' in said for name in ("Due", "Rate", "Bookings"))
    cells = cells_of(path)
    places = ("Orders", "K1"), ("Orders", "K2"), ("Offers", "G1"), ("Offers", "G2"), ("My Bookings", "A2")
    assert [cells[place] for place in places] == ["My Due", "on receipt", "My Rate", "good", "Ann"]
    assert (settings_of(path)["Format"], len(Typist(path).rows("Bookings")), faults(path)) == (FORMAT, 2, [])
    result = cmssos_xl.solve(path)
    assert (result.cost, result.changes, result.problems) == (approx(250), 0, [])
    assert "now in format" not in cmssos("catch-up", path, "--until", 2).stdout


def test_an_edit_that_is_declined_upgrades_nothing(tmp_path):
    before = (path := save(with_own_names(), tmp_path / "book.xlsx")).read_bytes()
    assert (cmssos("agree", path).exit_code, path.read_bytes()) == (2, before)


def test_a_new_name_keeps_clear_of_the_planners_other_names(tmp_path):
    book = typed(with_own_names(), "Orders", "My Due", "mine") | {"My Bookings": [["Taken"]]}
    cells = cells_of(upgrade(save(book, tmp_path / "old.xlsx"))[0])
    places = ("Orders", "K1"), ("Orders", "L1"), ("My Bookings", "A1"), ("My Bookings 2", "A2")
    assert [cells[place] for place in places] == ["My Due 2", "My Due", "Taken", "Ann"]


@pytest.mark.parametrize("command", ["agree", "new"])
def test_a_renamed_column_of_an_excel_table_takes_its_structured_references_along(tmp_path, command):
    book = typed(old_book(), "Offers", "Batch", 7)

    def as_a_table(workbook):
        columns = [{"header": title} for title in book["Offers"][0]]
        columns.append({"header": "Twice", "formula": "=2*Quotes[@[Batch]]"})
        workbook.get_worksheet_by_name("Offers").add_table("A1:H4", {"name": "Quotes", "columns": columns})
        workbook.add_worksheet("Mine").write_formula("A1", "=SUM(Quotes[Batch])", None, 7)
        workbook.define_name("Batches", "=Quotes[Batch]")

    path = save(book, tmp_path / "book.xlsx", as_a_table)
    if command == "new":
        path, _ = upgrade(path)
    else:
        cmssos("solve", path, "--output", path)
        assert cmssos("agree", path).exit_code == 0
    saved = openpyxl.load_workbook(path)
    table = saved["Offers"].tables["Quotes"]
    assert table.column_names[6] == saved["Offers"]["G1"].value == "My Batch"
    assert saved["Mine"]["A1"].value == "=SUM(Quotes[My Batch])"
    assert saved.defined_names["Batches"].value == "Quotes[My Batch]"
    formulas = saved["Offers"]["H2"].value, table.tableColumns[7].calculatedColumnFormula.attr_text
    assert all("[My Batch]" in formula for formula in formulas), formulas
    assert (faults(path), cmssos_xl.solve(path).cost) == ([], approx(250))


def test_in_excel_an_own_column_is_renamed_once_the_planner_has_renamed_an_own_sheet(tmp_path):
    def agreed_in_excel(sheets):
        excel = Book(save(sheets, tmp_path / "book.xlsx")).as_caller()
        button.press("solve")
        before = excel.contents()
        button.press("agree", to_hex("all"))
        del xlwings.Book._mock_caller
        return excel, excel.contents() != before

    excel, has_changed = agreed_in_excel(book := with_own_names())
    assert (has_changed, 'such as to "My Bookings"' in excel.app.alerts[-1]) == (False, True)
    book["My Bookings"] = book.pop("Bookings")
    excel, _ = agreed_in_excel(book)
    assert [row[10] for row in excel["Orders"].rows()] == ["My Due", "on receipt"]
    assert 'is now called "My Due"' in excel.app.alerts[-1]


@pytest.mark.parametrize("renewed", [False, True])
def test_a_plan_that_was_solved_in_an_older_format_can_be_agreed(tmp_path, renewed):
    path = save(with_own_names(), tmp_path / "book.xlsx")
    cmssos("solve", path, "--output", path, "--set", "Time limit=600")
    if renewed:
        path, _ = upgrade(path)
    assert "2 runs written to Bookings" in cmssos("agree", path).stdout


@pytest.mark.parametrize("version, sheet, column", [new for new in NEW_COLUMNS if new[1] in small_book()])
def test_the_format_before_reads_no_new_column_and_warns_of_a_filled_one(version, sheet, column):
    reading = read(book := typed(old_book(version - 1), sheet, column, "ask Ann"))
    assert reading.problem == problem_of(old_book(version - 1))
    assert [finding.place for finding in reading.findings] == [f"{sheet}!{chr(64 + len(book[sheet][0]))}1"]
    assert not read(typed(book, sheet, column, None)).findings


@pytest.mark.parametrize("name", ["new.xlsx", "new.xlsm"])
def test_formulas_own_columns_and_own_sheets_stay(tmp_path, name):
    old = save(old_book(), tmp_path / "old.xlsx", own_things)
    data = old.read_bytes()
    new, _ = upgrade(old, name)
    assert old.read_bytes() == data
    assert changed_cells(old, new) == [(1, FORMAT)]
    assert_plans_alike(old, new)
    book = openpyxl.load_workbook(new)
    assert book["Offers"]["A2"].comment.text == "Ask first"
    assert book.defined_names["Markup"].value == "'Price list'!$C$1"
    assert all(any(column in row for row in book[sheet].values) for _, sheet, column in NEW_COLUMNS)
    assert not reading_of(new).findings


def test_an_excel_table_grows_with_its_new_columns(tmp_path):
    def as_a_table(workbook):
        columns = [{"header": title} for title in small_book()["Offers"][0]]
        workbook.get_worksheet_by_name("Offers").add_table("A1:F4", {"name": "Quotes", "columns": columns})

    new, _ = upgrade(save(old_book(), tmp_path / "old.xlsx", as_a_table))
    sheet = openpyxl.load_workbook(new)["Offers"]
    assert sheet.tables["Quotes"].ref == "A1:O4"
    assert tuple(sheet.tables["Quotes"].column_names) == next(sheet.values)


def test_new_columns_and_settings_keep_clear_of_notes_beside_and_below(tmp_path):
    book = old_book()
    book["Offers"][2] += [5, None, "checked"]
    book["Settings"] += [[], ["Note: ask Ann before you change these"]]
    old = save(book, tmp_path / "old.xlsx")
    new, _ = upgrade(old)
    assert changed_cells(old, new) == [(1, FORMAT)]
    assert_plans_alike(old, new)


def test_an_own_sheet_called_bookings_is_renamed_and_its_formulas_follow(tmp_path):
    def count_guests(workbook):
        workbook.add_worksheet("Mine").write_formula("A1", "=SUM(Bookings!B2:B9)", None, 2)

    old = save(old_book(Bookings=[["Guest", "Nights"], ["Ann", 2]]), tmp_path / "old.xlsx", count_guests)
    new, said = upgrade(old)
    cells = cells_of(new)
    assert "My Bookings" in said
    assert (cells["My Bookings", "A2"], cells["Mine", "A1"]) == ("Ann", "=SUM('My Bookings'!B2:B9)")
    assert_plans_alike(old, new)


def test_a_second_upgrade_changes_nothing(tmp_path):
    once, _ = upgrade(save(old_book(), tmp_path / "old.xlsx", own_things))
    assert parts(upgrade(once, "twice.xlsx")[0]) == parts(once)


@pytest.mark.parametrize(
    "old, suffix",
    [(TRADE_OFF, ".xlsx"), (KEPT, ".xlsm"), (MACROS, ".xlsm"), (MACROS, ".xlsx")],
    ids=lambda value: getattr(value, "name", value),
)
def test_a_released_workbook_is_upgraded_with_or_without_macros(tmp_path, old, suffix):
    new, _ = upgrade(old, f"new{suffix}", tmp_path)
    assert SavedBook(new).suffix == suffix
    assert ("xl/vbaProject.bin" in parts(new)) == (suffix == ".xlsm")
    assert_plans_alike(old, new)
    assert changed_cells(old, new, without=["Start here", "xlwings.conf"]) == [(1, FORMAT)]
