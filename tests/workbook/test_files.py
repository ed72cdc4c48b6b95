"""Files as programs save them, and files that are something else."""

import re
from datetime import datetime

import openpyxl
import pytest

import cmssos_xl
from cmssos_xl.actions.planning_book import PlanningBook

from ..support.books import problem_of, put, save, small_book, with_settings
from ..support.packages import parts, rewrite, write_parts

CLEAN = problem_of(small_book())
ORDERS_PART = "xl/worksheets/sheet2.xml"
OLE = bytes.fromhex("d0cf11e0a1b11ae1")


@pytest.fixture
def path(tmp_path):
    return save(small_book(), tmp_path / "book.xlsx")


def problem_in(path):
    return PlanningBook.of_file(path).read().problem


def first_error(path):
    return cmssos_xl.check(path)[0]


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


def test_a_wrong_recorded_size_is_ignored(path):
    assert problem_in(rewrite(path, ORDERS_PART, b'ref="A1:J2"', b'ref="A1"')) == CLEAN


def test_a_stray_cell_in_the_last_row_and_column_is_ignored(path):
    stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert problem_in(rewrite(path, ORDERS_PART, b"</sheetData>", stray)) == CLEAN


def test_formatted_empty_rows_do_not_count_against_the_limit(path):
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(3, 120_000))
    assert problem_in(rewrite(path, ORDERS_PART, b"</sheetData>", rows + b"</sheetData>")) == CLEAN


def test_hidden_rows_count_and_merged_cells_fill_their_rows(path):
    def change(book):
        book["Offers"].row_dimensions[3].hidden = True
        book["Offers"].merge_cells("A2:A3")
        book["Structure"].merge_cells("A2:A3")

    assert problem_in(edited(path, change)) == CLEAN


def test_a_formula_gives_its_saved_value(tmp_path):
    def formulas(book):
        book.get_worksheet_by_name("Orders").write_formula("I2", "=2*200", None, 400)

    assert problem_in(save(small_book(), tmp_path / "book.xlsx", formulas)).orders[0].budget == 400


def test_a_formula_without_a_saved_value_is_no_blank(path):
    error = first_error(edited(path, lambda book: book["Orders"].cell(2, 9, "=2*200")))
    assert (error["sheet"], error["cell"]) == ("Orders", "I2")
    assert "no saved result" in error["message"]


@pytest.mark.parametrize("date_1904", [False, True])
def test_dates_in_both_systems_come_in_and_go_out(tmp_path, date_1904):
    book = put(
        with_settings(small_book(), {"Plan start": datetime(2027, 3, 1)}), "Orders", "Release", datetime(2027, 3, 3)
    )
    solved = cmssos_xl.solve(save(book, tmp_path / "book.xlsx", date_1904=date_1904)).save(tmp_path / "solved.xlsx")
    assert openpyxl.load_workbook(solved)["Plan steps"]["I5"].value == datetime(2027, 3, 3)


def as_strict(xml):
    return re.sub(
        rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/",
        rb"http://purl.oclc.org/ooxml/\1/",
        xml,
    )


def with_prefixes(xml):
    if b'xmlns="http://schemas.openxmlformats.org/spreadsheetml' not in xml:
        return xml
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")


@pytest.mark.parametrize("dialect", [as_strict, with_prefixes])
def test_other_dialects_are_read_and_written(path, dialect):
    write_parts(path, {name: dialect(data) for name, data in parts(path).items()})
    assert problem_in(path) == CLEAN
    solved = cmssos_xl.solve(cmssos_xl.solve(path).save(path)).save(path)
    assert openpyxl.load_workbook(solved)["Plan"]["B9"].value == 250


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("old.xls", OLE + bytes(600), "Excel 97-2003"),
        ("secret.xlsx", OLE + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("table.csv", b"Order,Product\n", "text file"),
        ("empty.xlsx", b"", "empty"),
        ("page.xlsx", b"<html>", "not an Excel workbook"),
        ("cut.xlsx", b"PK\x03\x04 and no more", "damaged"),
        ("calc.ods", {"content.xml": b""}, "OpenDocument"),
        ("apple.numbers", {"Index/Document.iwa": b""}, "Numbers"),
        ("binary.xlsb", {"xl/workbook.bin": b""}, ".xlsb"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(tmp_path, name, content, words):
    write_parts(tmp_path / name, content) if isinstance(content, dict) else (tmp_path / name).write_bytes(content)
    assert words in first_error(tmp_path / name)["message"]


def test_a_damaged_sheet_is_refused(path):
    assert "damaged" in first_error(rewrite(path, ORDERS_PART, b"</row>", b"<row>"))["message"]


def test_a_zip_bomb_is_refused(path):
    assert "at most 300 MB" in first_error(write_parts(path, parts(path) | {"bomb": bytes(301 * 2**20)}))["message"]


def test_too_many_rows_are_refused(path):
    rows = b"<row><c><v>1</v></c></row>" * 100_001
    error = first_error(rewrite(path, ORDERS_PART, b"</sheetData>", rows + b"</sheetData>"))
    assert (error["sheet"], "at most 100,000" in error["message"]) == ("Orders", True)


def test_a_sheet_that_is_stuffed_with_other_elements_is_refused(path):
    assert (
        "far more"
        in first_error(rewrite(path, ORDERS_PART, b"</sheetData>", b"<a/>" * 10**6 + b"</sheetData>"))["message"]
    )
