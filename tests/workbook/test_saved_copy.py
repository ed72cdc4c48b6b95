"""The Plan sheets, and that writing them loses nothing."""

import errno
import os

import openpyxl
import pytest
from pytest import approx

import cmssos_xl
from cmssos_xl import files
from cmssos_xl.xlsx import saved_copy

from ..support.books import ROOT, TEMPLATE, cmssos, put, renamed, save, small_book
from ..support.packages import parts

PLAN_SHEETS = ["Plan", "Plan orders", "Plan steps", "Plan shipments", "Plan Gantt"]


def own_things(book):
    sheet = book.add_worksheet("Mine")
    sheet.write_column("A1", [1, 2, 3])
    sheet.write_formula("B1", "=SUM(A1:A3)", None, 6)
    sheet.write_comment("A1", "A note")
    sheet.write_rich_string("C1", "Two ", book.add_format({"bold": True}), "fonts")
    sheet.insert_textbox("D2", "A text box")
    sheet.insert_button("D9", {"macro": "Mine"})
    sheet.insert_image("D12", ROOT / "docs/images/report.png")
    sheet.add_sparkline("B2", {"range": "Mine!A1:A3"})
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"values": "=Mine!$A$1:$A$3"})
    sheet.insert_chart("H2", chart)


def labelled(sheet):
    return [(row[0], row[1]) for row in sheet.values]


def test_the_summary_splits_cost_and_time(tmp_path):
    book = openpyxl.load_workbook(cmssos_xl.solve(TEMPLATE).save(tmp_path / "solved.xlsx"))
    assert book.sheetnames[-5:] == PLAN_SHEETS
    assert book.active.title == "Plan"
    figures = [value for _, value in labelled(book["Plan"])]
    assert figures[8:11] == approx([9964.652, 12.7138, 0.8787], abs=1e-4)
    assert figures[16:20] == approx([6369, 2560.27, 835.38, 200], abs=0.01)
    assert sum(figures[23:27]) == approx(figures[9])
    assert ("Cheapest", approx(9822.528)) in labelled(book["Plan"])


def test_every_other_part_stays_byte_for_byte(tmp_path):
    path = save(small_book(), tmp_path / "book.xlsx", own_things)
    before, after = parts(path), parts(cmssos_xl.solve(path).save(tmp_path / "solved.xlsx"))
    lists = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}
    assert {name for name in before if before[name] != after[name]} == lists | {"xl/worksheets/sheet1.xml"}
    assert before["xl/worksheets/sheet1.xml"].replace(b' tabSelected="1"', b"") == after["xl/worksheets/sheet1.xml"]


def test_the_plan_gets_its_own_formats_among_thousands_and_only_once(tmp_path):
    def many_formats(book):
        sheet = book.add_worksheet("Mine")
        for row in range(3000):
            sheet.write(row, 0, row, book.add_format({"indent": row % 15, "bg_color": f"#0000{row // 15:02x}"}))

    path, once, twice = (
        save(small_book(), tmp_path / "book.xlsx", many_formats),
        tmp_path / "1.xlsx",
        tmp_path / "2.xlsx",
    )
    cmssos("solve", path, "--output", once)
    cmssos("solve", once, "--output", twice)
    book = openpyxl.load_workbook(twice)
    cost = next(row[1] for row in book["Plan"] if row[0].value == "Cost")
    assert (cost.font.bold, cost.number_format[-5:], book["Mine"]["A3000"].alignment.indent) == (True, "#0.00", 14)
    assert parts(once)["xl/styles.xml"] == parts(twice)["xl/styles.xml"]


def test_macros_and_buttons_stay(tmp_path):
    cmssos("new", tmp_path / "plan.xlsm")
    assert "plan.xlsm" in cmssos("solve", tmp_path / "plan.xlsm", "--output", tmp_path / "plan.xlsx").stdout
    cmssos("new", tmp_path / "fresh.xlsm")
    fresh, solved = parts(tmp_path / "fresh.xlsm"), parts(tmp_path / "plan.xlsm")
    assert solved["xl/vbaProject.bin"] == fresh["xl/vbaProject.bin"]
    assert sum(b"<legacyDrawing" in part for part in solved.values()) == 25


def test_the_solved_copy_opens_in_libreoffice(tmp_path, calc):
    path = cmssos_xl.solve(save(small_book(), tmp_path / "book.xlsx", own_things)).save(tmp_path / "solved.xlsx")
    document = calc.open(path)
    assert (document.rows("Plan")[8][:2], document.rows("Mine")[0][1]) == (["Cost", 250], 6)
    document.close()


def test_a_sheet_of_the_planners_called_plan_is_never_overwritten(tmp_path):
    path = save(small_book(plan=[["Mine"], ["Also mine"]]), tmp_path / "book.xlsx")
    for _ in range(2):
        cmssos("solve", path, "--output", path)
    book = openpyxl.load_workbook(path)
    assert list(book["plan"].values) == [("Mine",), ("Also mine",)]
    assert book.sheetnames[-6:] == ["plan", "Plan (2)", *PLAN_SHEETS[1:]]


def test_names_stay_text(tmp_path):
    names = {"O1": "=1+1", "Cut": "001", "Saw": "<b>&_x0041_"}
    path = cmssos_xl.solve(save(renamed(small_book(), names), tmp_path / "book.xlsx")).save(tmp_path / "solved.xlsx")
    row = openpyxl.load_workbook(path)["Plan steps"][5]
    assert [(cell.value, cell.data_type) for cell in row[:2]] == [("=1+1", "s"), ("001", "s")]
    assert openpyxl.utils.escape.unescape(row[3].value) == cmssos_xl.solve(path).steps["Service"][0]


def test_a_failed_solve_leaves_no_earlier_plan(tmp_path):
    path = save(small_book(), tmp_path / "book.xlsx")
    cmssos("solve", path, "--output", path)
    book = openpyxl.load_workbook(path)
    book["Offers"]["C2"] = "cheap"
    book.save(path)
    cmssos("solve", path, "--output", path)
    book = openpyxl.load_workbook(path)
    assert [book[name]["A1"].value for name in PLAN_SHEETS] == ["There is no plan"] * 5
    assert not any(isinstance(value, int | float) for name in PLAN_SHEETS for row in book[name].values for value in row)


def test_each_problem_links_to_its_cell(tmp_path):
    cmssos("solve", save(put(small_book(), "Offers", "Cost", "x"), tmp_path / "book.xlsx"))
    assert openpyxl.load_workbook(tmp_path / "book-solved.xlsx")["Problems"]["C5"].hyperlink.location == "'Offers'!C2"


@pytest.mark.parametrize(
    ("block", "reason"),
    [(lambda path: path.chmod(0o444), "read-only"), (lambda path: path.with_name(f"~${path.name}").touch(), "is open")],
)
def test_an_output_that_is_taken_is_saved_under_another_name(tmp_path, block, reason):
    taken = tmp_path / "book-solved.xlsx"
    taken.write_bytes(b"old")
    block(taken)
    assert reason in cmssos("solve", save(small_book(), tmp_path / "book.xlsx")).stdout
    assert taken.read_bytes() == b"old"
    assert openpyxl.load_workbook(tmp_path / "book-solved (2).xlsx")["Plan"]["B9"].value == 250


def test_a_workbook_that_was_saved_during_the_solve_is_not_replaced(tmp_path):
    result = cmssos_xl.solve(path := save(small_book(), tmp_path / "book.xlsx"))
    newer = save(put(small_book(), "Orders", "Budget", 999), path).read_bytes()
    assert (result.save(path).name, path.read_bytes()) == ("book (2).xlsx", newer)


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "book.xlsx").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space left"):
        files.save(path, b"new")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("book.xlsx", b"old")]


def test_a_solved_copy_that_was_worked_in_is_set_aside_not_lost(tmp_path):
    path = save(small_book(), tmp_path / "book.xlsx")
    for _ in range(2):
        assert "are safe in" not in cmssos("solve", path).stdout
    cmssos("keep", tmp_path / "book-solved.xlsx")
    assert "are safe in" in cmssos("solve", path).stdout
    assert "Rules" in openpyxl.load_workbook(tmp_path / "book-solved (2).xlsx")


def test_a_filter_has_its_name_and_no_table_lies_over_it(tmp_path):
    cmssos("solve", path := save(small_book(), tmp_path / "book.xlsx"), "--output", path)
    book = openpyxl.load_workbook(path)
    book["Plan steps"].add_table(openpyxl.worksheet.table.Table(displayName="Mine", ref="A4:W6"))
    book.save(path)
    cmssos("solve", path, "--output", path)
    assert parts(path)["xl/workbook.xml"].count(b"'Plan steps'!$A$4:$W$6") == 1
    assert not any(b"table1" in data or b"tablePart" in data for data in parts(path).values())


def test_a_large_sheet_is_packed_quickly_and_whole(tmp_path, monkeypatch):
    result = cmssos_xl.solve(TEMPLATE)
    tightly = parts(result.save(tmp_path / "tightly.xlsx"))
    monkeypatch.setattr(saved_copy, "LARGE", 0)
    quickly = parts(result.save(tmp_path / "quickly.xlsx"))
    sheets = [name for name in tightly if name.startswith("xl/worksheets/")]
    assert [quickly[name] for name in sheets] == [tightly[name] for name in sheets]
