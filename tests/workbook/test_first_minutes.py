"""A blank workbook, the manual's first product, and the warnings that a newcomer meets."""

import re
import shutil
from datetime import datetime

import openpyxl
import pytest
from pytest import approx

from ..support.books import ROOT, cmssos, cmssos_json, errors, problem_of, read
from ..support.paper import Paper
from ..support.planner import changed, records, with_results

TO_FILL = ["Settings", "SMEs", "Services", "Structure", "Offers", "Orders"]


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    path = tmp_path_factory.mktemp("blank") / "blank.xlsx"
    cmssos("new", path, "--blank")
    return path


def first_product():
    """The table of the manual, as the cells of each row by sheet."""
    section = (ROOT / "docs/getting-started.md").read_text(encoding="utf-8").partition("## A product of your own")[2]
    table = re.findall(r"^\| (\w+) \| (.+) \| (.+) \|$", section.partition("\n## ")[0], re.MULTILINE)[1:]
    return {
        sheet: [dict(zip(columns.split(", "), row.split(", "), strict=True)) for row in rows.split("<br>")]
        for sheet, columns, rows in table
    }


def typed(blank, folder, sheets):
    path = shutil.copyfile(blank, folder / "book.xlsx")
    with changed(path) as book:
        for name, rows in sheets.items():
            columns = {cell.value: cell.column for cell in book[name][4]}
            for number, row in enumerate(rows, 5):
                for title, value in row.items():
                    book[name].cell(number, columns[title], int(value) if value.isdigit() else value)
    return path


def lacks(path):
    rows = openpyxl.load_workbook(path, data_only=True)["Start here"].values
    return {row[0].split()[1]: row[2] for row in rows if re.match(r"\d ", row[0] or "")}


def book_3():
    return Paper().dated().settings(Format=3)


def warnings(book):
    return [str(finding) for finding in read(book).findings]


def test_a_blank_workbook_begins_with_dates_office_hours_and_money(blank):
    settings = {row["Setting"]: row["Value"] for row in records(blank, "Settings")}
    assert list(settings)[:5] == ["Plan start", "Today", "Working days", "Working hours", "Currency"]
    assert isinstance(settings["Plan start"], datetime)
    assert [settings[name] for name in ("Working hours", "Scoring", "Book by")] == ["08:00-16:00", "money", "day"]


def test_what_is_rarely_needed_is_out_of_sight(blank):
    book = openpyxl.load_workbook(blank)
    tabs = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert tabs[:7] == ["Start here", *TO_FILL]
    assert not {"Locations", "Distances", "Journeys", "Rules", "Sweeps"} & set(tabs)
    [solver] = (row[0].row for row in book["Settings"] if row[0].value == "Solver")
    [repeats] = (cell.column_letter for cell in book["Structure"][4] if cell.value == "Repeats")
    assert book["Settings"].row_dimensions[solver].hidden
    assert book["Structure"].column_dimensions[repeats].hidden


def test_the_first_screen_says_what_each_sheet_still_lacks(blank, tmp_path):
    assert list(lacks(blank)) == TO_FILL
    path = typed(blank, tmp_path, {"Services": [{"Service": "Saw"}], "Orders": [{"Order": "First"}]})
    assert list(lacks(with_results(path)).values())[2:] == ["1 filled in", *["Still empty"] * 2, "1 without a Product"]


def test_the_manuals_first_product_takes_at_most_30_cells_and_gives_what_it_says(blank, tmp_path):
    sheets = first_product()
    assert sum(len(row) for rows in sheets.values() for row in rows) <= 30
    result = cmssos_json("solve", typed(blank, tmp_path, sheets))
    assert result["status"] == "optimal"
    assert f"costs ${result['cost']:.2f}" in (ROOT / "docs/getting-started.md").read_text(encoding="utf-8")


def test_with_rates_a_four_step_part_takes_twelve_cells_and_no_firm_or_place(blank, tmp_path):
    steps = ["Saw", "Turn", "Mill", "Grind"]
    sheets = {
        "Services": [{"Service": step} for step in steps],
        "Offers": [{"Operation": step, "Service": step, "Rate": "62 an hour"} for step in steps],
        "Structure": [{"Product": "Shaft", "Step": step, "Days": "6 min"} for step in steps],
        "Orders": [{"Order": "First", "Product": "Shaft", "Quantity": "10"}],
    }
    result = cmssos_json("solve", typed(blank, tmp_path, sheets))
    assert (result["cost"], result["time"], result["quality"], result["problems"]) == (approx(248), approx(0.5), 1, [])


def test_a_blank_from_and_to_get_one_warning_and_a_firm_without_a_place_an_error():
    book = book_3().set("Orders", From=None, To=None).order("O2")
    assert [warning[:28] for warning in warnings(book)] == ["Orders!D2: Where From or To "]
    assert errors(book.set("SMEs", 2, Location=None))[0][0] == "SMEs!B3"
    assert problem_of(book.settings(Transport="none"))


def test_295_warnings_of_one_kind_are_one():
    book = book_3().set("Orders", Priority=0)
    for number in range(2, 296):
        book.order(f"O{number}")
    [warning] = warnings(book)
    assert re.search("Priority of 0.* and 289 more", warning)


@pytest.mark.parametrize(
    ("book", "words"),
    [
        (book_3().set("Structure", Seq=20), 'The column "Seq" is not read'),
        (book_3().set("Services", Capacity=2), 'The column "Capacity" is not read'),
    ],
)
def test_a_likely_slip_gets_one_warning(book, words):
    [warning] = warnings(book)
    assert words in warning


def test_an_import_is_counted_on_the_first_screen_and_unfolds_its_columns(blank, tmp_path):
    path, file = shutil.copyfile(blank, tmp_path / "book.xlsx"), tmp_path / "routing.csv"
    file.write_text("Part,Seq,Operation,Machine,Minutes\nP,10,Cut,Saw,3\nP,20,Trim,Saw,1\n")
    cmssos("import", path, file)
    assert list(lacks(path).values())[2:] == ["1 filled in", "2 filled in", "2 filled in", "Still empty"]
    sheet = openpyxl.load_workbook(path)["Structure"]
    [sequence] = (cell for cell in sheet[4] if cell.value == "Sequence")
    assert not sheet.column_dimensions[sequence.column_letter].hidden
    assert not any(column.collapsed for column in sheet.column_dimensions.values() if column.min > sequence.column)
