"""The macro workbook's buttons in a real LibreOffice Calc."""

import pytest
from pytest import approx

from cmssos_xl.excel import button

from ..released.support import MACROS
from ..support.books import ENOUGH, UNSHARED, cmssos
from ..support.emulated_excel import Book
from ..support.packages import faults


@pytest.fixture
def path(tmp_path):
    folder = tmp_path / "Pläne & more"
    cmssos("new", folder / "first name.xlsm")
    return (folder / "first name.xlsm").rename(folder / "My plän = 100%.xlsm")


def without_haste(document):
    """A click starts a Python of its own, which the tests' patient settings do not reach."""
    settings = [row[0] for row in document.rows("Settings")]
    for name, value in {"Time limit": str(ENOUGH), "Good enough": "", "Stop when idle": ""}.items():
        document.type("Settings", f"B{settings.index(name) + 1}", value)
    return document


@pytest.fixture
def document(calc, path):
    document = without_haste(calc.open(path))
    yield document
    document.close()


def cost(document):
    return document.rows("Plan")[8][1]


def test_solve_puts_the_plan_for_unsaved_edits_into_the_open_document(document, path):
    saved = path.read_bytes()
    document.type("Orders", "I5", "10250")
    document.type("Orders", "A5", "'=1+1")
    document.type("Start here", "D1", "=Plan.B9")
    document.click("Solve", "Orders")
    assert (cost(document), document.active()) == (approx(9839.20, abs=0.005), "Plan")
    assert document.rows("Start here")[0][3] == cost(document)
    assert document.rows("Plan steps")[4][0] == "=1+1"
    assert (path.parent / "reports" / f"{path.stem}.html").exists()
    assert path.read_bytes() == saved


def test_a_bad_cell_gives_the_problems_sheet_and_clears_the_plan(document):
    document.click("Solve")
    document.hide_row("Plan steps", 2)
    document.type("Orders", "I5", "lots")
    document.click("Solve", "Plan")
    assert (document.active(), document.rows("Problems")[4][:3]) == ("Problems", ["Error", "Orders", "I5"])
    assert document.link("Problems", "C5")[0].replace("'", "") == "#Orders.I5"
    assert (document.rows("Plan steps")[0], document.row_is_visible("Plan steps", 2)) == (["There is no plan"], True)
    document.type("Orders", "I5", "12000")
    document.click("Check")
    assert document.rows("Problems")[0] == ["The workbook is ready to solve"]


def test_a_protected_sheet_stops_all_writing(document):
    document.protect("Plan")
    before = document.sheets()
    document.click("Solve")
    assert (document.rows("Plan")[0], document.sheets()) == (["No plan yet"], before)


def test_a_never_saved_book_beside_another(calc, document, path):
    unsaved = without_haste(calc.open(path, as_new=True, hidden=True))
    unsaved.type("Orders", "I5", "10000")
    unsaved.click("Solve")
    assert (cost(unsaved), document.rows("Plan")[0]) == (approx(9822.528), ["No plan yet"])
    unsaved.close()


def test_studies_adopt_and_keep(document):
    document.click("Compare")
    assert document.rows("Plan scenarios")[5][:3] == ["2 No transport", "Proven best", 6965]
    document.click("Trade-off")
    document.answer("adopt", "47")
    assert cost(document) == document.rows("Plan trade-off")[50][1]
    adopted = [row[:4] for row in document.rows("Plan steps")[4:]]
    document.answer("keep", "all")
    document.click("Solve")
    assert [row[:4] for row in document.rows("Plan steps")[4:]] == adopted
    document.answer("take back", "OMP")
    document.click("Solve")
    assert cost(document) == approx(9964.652)


def test_the_buttons_work_after_saving_as_ods(calc, document, path):
    document.save_as_ods(str(path.with_name("plan.ods")))
    reopened = calc.open(path.with_name("plan.ods"))
    reopened.click("Solve")
    assert cost(reopened) == approx(9964.652)
    reopened.close()


def test_agree_and_catch_up_with_dates(calc, tmp_path):
    def table(sheet):
        header, *rows = document.rows(sheet)[3:]
        return [dict(zip(header, row, strict=True)) for row in rows if any(row)]

    cmssos("new", tmp_path / "furniture.xlsm", "--from", UNSHARED)
    document = without_haste(calc.open(tmp_path / "furniture.xlsm"))
    document.click("Solve")
    document.answer("agree", "all")
    starts = [row["Start"] for row in table("Bookings")]
    assert (len(starts), starts) == (len(table("Plan steps")), sorted(starts))
    document.answer("catch up", "2027-03-31")
    assert [bool(row["Started"]) for row in table("Bookings")] == [start < 46477 for start in starts]
    document.click("Solve", "Bookings")
    assert {row["State"] for row in table("Plan steps")} - {"under way"} == {"done", "kept"}
    document.close()


def test_a_released_workbook_keeps_dated_runs_once_its_macros_are_renewed(calc, tmp_path):
    cmssos("new", path := tmp_path / "renewed.xlsm", "--from", MACROS)
    document = calc.open(path)
    settings = [row[0] for row in document.rows("Settings")]
    document.type("Settings", f"B{settings.index('Plan start') + 1}", "'2027-03-01")
    document.click("Solve")
    document.answer("keep", "all")
    assert [int(row[4]) for row in document.rows("Rules")[4:]] == [46447, 46450]  # 1 and 4 March
    document.click("Solve")
    assert cost(document) == 250
    document.close()


def test_a_new_macro_workbook_is_valid_and_solves_in_calc_and_through_xlwings(document, path):
    assert faults(path) == []
    document.click("Solve")
    excel = Book(path).as_caller()
    button.press("solve")
    assert (cost(document), excel["Plan"].view.value("B9")) == approx((9964.652, 9964.652))
    excel.excel.save(solved := path.with_name("solved.xlsm"))
    assert faults(solved) == []
