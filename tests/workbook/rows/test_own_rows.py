"""What the planner has added to a row stays with its record, wherever the edit is made."""

import shutil
from datetime import datetime

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

import cmssos_xl

from ...support.books import CASES, UNSHARED, cmssos, cmssos_json
from ...support.packages import parts, rewrite
from ...support.planner import changed, records, with_results


@pytest.fixture
def case(tmp_path):
    return lambda name: tmp_path / shutil.copyfile(next(CASES.glob(f"*/{name}.xlsx")), tmp_path / "book.xlsx")


def sheet(path, name, **options):
    return openpyxl.load_workbook(path, **options)[name]


def test_a_filled_down_due_stays_a_formula_of_its_own_row(case, edit):
    assert "Archived First" in edit(path := case("filled-down"), "archive")
    assert [(row["Order"], row["Due"]) for row in records(path, "Orders", formulas=True)] == [("Second", "=G2+5")]
    assert (records(path, "Orders")[0]["Due"], records(path, "Delivered orders", formulas=True)[0]["Due"]) == (11, 5)
    assert sheet(path, "Orders")["A2"].value == "Second"


def test_columns_with_clashing_titles_all_reach_the_archive(case, edit):
    edit(path := case("same-title"), "archive")
    (row,) = records(path, "Delivered orders")
    titles = ("Remark", "Remark (2)", "Days late (2)", "Days late")
    assert [row[title] for title in titles] == ["PO 4711", "ring first", "credit note 12", 0]


def comments(path):
    cells = (cell for own in openpyxl.load_workbook(path) for row in own.iter_rows() for cell in row if cell.comment)
    return sorted((cell.parent.title, cell.parent.cell(cell.row, 1).value, cell.comment.text) for cell in cells)


def test_comments_and_links_go_with_their_runs(case, edit):
    with changed(path := case("comments")) as book:
        book["Bookings"]["B4"].comment = Comment("Stays", "Planner")
        book["Bookings"]["A3"].hyperlink, book["Bookings"]["A4"].hyperlink = "https://a.example/", "https://b.example/"
    (_, _, text), _ = comments(path)
    edit(path, "archive")
    assert comments(path) == [("Bookings", "Second", "Stays"), ("Delivered runs", "First", text)]
    links = [sheet(path, name)[cell].hyperlink.target for name, cell in (("Delivered runs", "A3"), ("Bookings", "A2"))]
    assert links == ["https://a.example/", "https://b.example/"]


def test_a_note_on_a_journey_that_leaves_is_kept(case, edit):
    with changed(path := case("filled-down")) as book:
        book["Journeys"]["G3"].comment = Comment("Ring the gate first", "Planner")
    edit(with_results(path), "archive")
    assert comments(path) == [("Past journeys", "First", "Ring the gate first")]


@pytest.mark.parametrize("cells", [{}, {"P1": "Firm", "Q1": "Phone", "Q2": "555-0"}], ids=["untitled", "titled"])
def test_a_list_beside_the_table_does_not_move(case, edit, cells):
    with changed(path := case("side-list")) as book:
        for cell, value in cells.items():
            book["Bookings"][cell] = value
    before = [[cell.value for cell in row] for row in sheet(path, "Bookings")["P1:Q9"]]
    assert "Archived" in edit(path, "archive")
    assert [[cell.value for cell in row] for row in sheet(path, "Bookings")["P1:Q9"]] == before
    assert "555" not in str(records(path, "Delivered runs"))


def test_each_waybill_stays_on_its_own_journey(case, edit):
    before = records(path := case("waybills"), "Journeys")
    assert "Agreed" in edit(path, "agree")
    for old, new in zip(before, records(path, "Journeys"), strict=False):
        assert [new[title] for title in ("Order", "To step", "Waybill Order")] == [
            old[title] for title in ("Order", "To step", "Waybill Order")
        ]


def test_an_array_formula_stays_and_one_that_would_be_cut_is_named(case, edit):
    formula = sheet(path := case("array-formula"), "Bookings")["L2"].value.text
    assert "Agreed" in edit(path, "agree")
    assert sheet(path, "Bookings")["L2"].value.text == formula
    with changed(path := case("comments")) as book:
        book["Bookings"]["J1"], book["Bookings"]["J2"] = "Gross", ArrayFormula("J2:J4", "=H2:H4*1.2")
    assert "Bookings!J2" in edit(path, "archive")
    assert len(records(path, "Bookings")) == 4


def test_the_order_that_stays_keeps_a_merged_due(case, edit):
    edit(path := case("archive-clears-a-merged-cell"), "archive")
    dues = [records(path, name)[0]["Due"] for name in ("Orders", "Delivered orders")]
    assert (dues, list(sheet(path, "Orders").merged_cells.ranges)) == ([datetime(2027, 3, 8)] * 2, [])


def test_a_new_run_goes_above_the_totals_row_and_into_the_table(case, edit):
    edit(path := case("agree-under-a-totals-row"), "agree")
    bookings = sheet(path, "Bookings")
    assert ([cell.value for cell in bookings["A"]][1:4], bookings.tables["Runs"].ref) == (
        ["First", "Second", "Total"],
        "A1:K4",
    )


def test_a_new_run_takes_looks_and_formulas_whatever_lies_further_down(case, edit):
    with changed(path := case("waybills")) as book:
        bookings = book["Bookings"]
        bookings["J1"], bookings["K1"], bookings["J30"], bookings["K12"] = "Gross", "Paid", "stray", True
        bookings["H6"], bookings["A6"] = "=SUM(H2:H5)", "Total"
        bookings["D5"].font = Font(bold=True)
        for row in range(2, 6):
            bookings[f"J{row}"] = f"=H{row}*1.2"
    edit(with_results(path), "agree")
    bookings = sheet(path, "Bookings")
    found = [bookings[cell].value for cell in ("A6", "A7", "A8", "J7", "H8")]
    assert found == ["Rush", "Rush", "Total", "=H7*1.2", "=SUM(H2:H7)"]
    assert (bookings["D7"].font.b, bookings["K6"].value, bookings["K7"].value) == (True, None, None)
    assert [sheet(path, "Bookings", data_only=True)[cell].value for cell in ("J7", "H8")] == [120, 600]


def test_an_update_keeps_the_cells_colour_and_its_date_format(case, edit):
    with changed(path := case("agree-under-a-totals-row")) as book:
        book["Bookings"]["F2"].fill, book["Bookings"]["F2"].number_format = (
            PatternFill("solid", "FFFF00"),
            "dd/mm hh:mm",
        )
    edit(path, "catch-up", "--until", "2027-03-03")
    cell = sheet(path, "Bookings")["F2"]
    assert (cell.value, cell.fill.fgColor.rgb[2:], cell.number_format) == (
        datetime(2027, 3, 1, 8),
        "FFFF00",
        "dd/mm hh:mm",
    )


def test_references_from_anywhere_go_on_meaning_their_record(case, edit):
    with changed(path := case("filled-down")) as book:
        mine = book.create_sheet("Mine")
        mine["A1"], mine["A2"], mine["A3"] = "=Orders!A2", "=Orders!$A$3", "=SUM(Bookings!H2:H5)"
        book.defined_names["Top"] = DefinedName("Top", attr_text="Orders!$A$2")
        book["Orders"]["K3"] = "=K2+9"
    assert "Archived" in edit(with_results(path), "archive")
    assert [cell.value for cell in sheet(path, "Mine", data_only=True)["A"]] == ["First", "Second", 200]
    assert openpyxl.load_workbook(path).defined_names["Top"].value == "'Delivered orders'!$A$2"
    assert records(path, "Orders")[0]["Due"] == 14


@pytest.mark.parametrize("formula", ["=ROW()+8", "=9+COUNTA(A2:A3)", '=VLOOKUP("First",A:C,3,FALSE)+9'])
def test_where_another_record_would_change_nothing_is_changed_and_the_cell_is_named(case, edit, formula):
    with changed(path := case("filled-down")) as book:
        book["Orders"]["K3"] = formula
    before = [records(with_results(path), name, formulas=True) for name in ("Orders", "Bookings", "Journeys")]
    assert "Orders!K3" in edit(path, "archive")
    assert [records(path, name, formulas=True) for name in ("Orders", "Bookings", "Journeys")] == before


def test_the_notes_of_rules_and_journeys_are_archived_too(case, edit):
    with changed(path := case("comments")) as book:
        book["Journeys"]["K1"], book["Journeys"]["K3"] = "Waybill", "W-1"
        rules = book.create_sheet("Rules")
        for row in (["Order", "Step", "Rule", "Service", "Note"], ["First", "A", "use", "SA", "As the buyer asked"]):
            rules.append(row)
    edit(path, "archive")
    assert [row["Waybill"] for row in records(path, "Past journeys")] == [None, "W-1", None]
    assert (records(path, "Past rules")[0]["Note"], records(path, "Rules")) == ("As the buyer asked", [])


@pytest.mark.parametrize(
    ("formula", "fresh"), [("=Today+5", True), ("=Helper!A1+4", True), ("=Today+MYSTERY(5)", False)]
)
def test_a_formula_that_reads_today_is_never_read_stale(case, formula, fresh):
    with changed(path := case("filled-down")) as book:
        row = [cell.value for cell in book["Settings"]["A"]].index("Today") + 1
        book.defined_names["Today"] = DefinedName("Today", attr_text=f"Settings!$B${row}")
        book.create_sheet("Helper")["A1"] = f"=settings!B{row}+1"
        for cells in (["Service", "From", "To"], ["SB", 0, "=Today+5"]):
            (book["Busy"] if "Busy" in book else book.create_sheet("Busy")).append(cells)
    busy = next(name for name, xml in parts(with_results(path)).items() if b"Today+5" in xml)
    rewrite(path, busy, b"Today+5", formula[1:].encode())
    done = cmssos("catch-up", path, "--until", 20)
    assert records(path, "Busy")[0]["To"] == 25 if fresh else "Busy!C2" in done.stdout


def test_an_overwritten_formula_is_named(case):
    with changed(path := case("filled-down")) as book:
        row = [cell.value for cell in book["Settings"]["A"]].index("Today") + 1
        book["Settings"][f"B{row}"] = "=2+3"
    (warning,) = cmssos_json("catch-up", with_results(path), "--until", 6)["problems"]
    assert (warning["cell"], "=2+3" in warning["message"]) == (f"B{row}", True)


@pytest.mark.parametrize("command", ["catch-up", "archive", "check", "solve"])
def test_an_order_book_that_archive_has_emptied_is_not_refused(case, command):
    assert cmssos(command, case("last-order")).exit_code == 0


def test_an_archive_in_another_letter_case_is_added_to_and_a_scenario_may_name_its_orders(case):
    with changed(path := case("filled-down")) as book:
        scenarios = book.create_sheet("Scenarios")
        for row in (["Scenario", "Change", "For", "Value"], ["Rush", "Deadline", "First", 2]):
            scenarios.append(row)
    cmssos("archive", with_results(path))
    assert [problem["severity"] for problem in cmssos_xl.check(path) if problem["sheet"] == "Scenarios"] == ["warning"]
    assert cmssos_xl.compare(path).status == "optimal"
    with changed(path) as book:
        book["Delivered orders"].title = "x"
        book["x"].title = "DELIVERED Orders"
    for command in (["solve", "--output", path], ["agree"], ["catch-up", "--until", 30], ["archive"]):
        assert cmssos(command[0], with_results(path), *command[1:]).exit_code == 0
    assert [row["Order"] for row in records(path, "DELIVERED Orders")] == ["First", "Second"]


@pytest.mark.parametrize("release", [None, datetime(2027, 3, 22)])
def test_moving_the_plan_start_forward_moves_no_run_and_sends_nothing_again(tmp_path, release):
    cmssos("new", path := tmp_path / "plan.xlsx", "--from", UNSHARED)
    with changed(path) as book:
        book["Orders"]["G5"] = book["Orders"]["G7"] = release
    for command in (["solve", "--output", path], ["agree"], ["catch-up", "--until", "2027-03-23"]):
        cmssos(command[0], path, *command[1:])
    before, after = (cmssos_xl.solve(path, settings=more) for more in ({}, {"Plan start": "2027-03-23"}))
    assert (after.changes, after.problems, after.cost) == (0, [], pytest.approx(before.cost))
    assert after.steps["Start"].dt.round("s").tolist() == before.steps["Start"].dt.round("s").tolist()
    assert after.shipments["Depart"].dt.round("s").tolist() == before.shipments["Depart"].dt.round("s").tolist()
