"""All that format 3 brought: its workbooks, commands, functions, JSON keys and macros."""

import shutil
import sys
from pathlib import Path

import pytest
import xlwings
from pytest import approx

import cmssos_xl

from ..support.emulated_excel import Book
from ..support.packages import faults
from ..support.typist import Typist, typing
from .support import cmssos
from .test_format_2 import json_of
from .test_macros import OF_3, live_figures, press, press_in_calc

FORMAT_3 = Path(__file__).parent / "format-3"
MACROS, QUOTED, ORDERS = (FORMAT_3 / name for name in ("macros.xlsm", "quoted.xlsm", "orders.csv"))
COST, TIME, QUOTE = 4838.608645813765, 8.791666666666666, 281.7882044972404
MORE_ORDERS = "Fifth,Stool,10,Hull,2027-03-30,Trial Pub,North\nSixth,Stool,10,Hull,2027-03-30,Trial Pub,South\n"


@pytest.fixture(params=["as released", "renewed"])
def opened(request):
    """Gives a copy of a released workbook, as it is and after `new --from`."""

    def copy(path=MACROS):
        if request.param == "renewed":
            assert cmssos("new", "book.xlsm", "--from", path) == 0
        else:
            shutil.copyfile(path, "book.xlsm")
        return Path("book.xlsm").absolute()

    return copy


def own_prices(path):
    """What the planner's own column Price holds, under that name or the one that an upgrade gives it."""
    rows = (row for sheet in ("Orders", "Delivered orders") for row in Typist(path).rows(sheet))
    return {row["Order"]: price for row in rows if (price := row.get("My Price", row.get("Price")))}


@pytest.mark.parametrize("path", [MACROS, QUOTED], ids=["macros", "quoted"])
def test_a_released_workbook_plans_as_it_did(opened, path):
    found = json_of("solve", book := opened(path))
    assert (found["status"], found["changes"], found["calls"]) == ("optimal", 0, [])
    assert (found["cost"], found["agreed_cost"], found["time"]) == approx((COST, COST, TIME))
    assert (own_prices(book), faults(book)) == ({"First": "ask Accounts", "Second": "per contract"}, [])


def test_the_plan_has_its_keys_and_columns(opened):
    result = cmssos_xl.solve(opened())
    found = result.to_dict()
    assert found.keys() >= {"agreed_cost", "calls", "engines", "found_by", "proven_by"}
    assert {order["order"]: order["part_of"] for order in found["orders"]} == {
        "Second": None,
        "Third": None,
        "Second, rest": "Second",
    }
    third = {step["step"]: step["quantity"] for step in found["steps"] if step["order"] == "Third"}
    assert third == {"Turn legs": 129, "Join": 43, "Paint": 40}
    assert {shipment["carrier"] for shipment in found["shipments"]} == {"Van", None}
    assert "Pieces" in result.steps.columns and "Van" in " ".join(result.shipments["Route"])


def test_a_cancelled_order_is_a_call_with_its_keys(opened):
    with typing(book := opened()) as typist:
        typist.clear("Orders", Order="Third")
    calls = json_of("solve", book)["calls"]
    assert all(call.keys() >= {"role", "who", "what", "order", "step", "run", "was", "now", "why"} for call in calls)
    cancelled = {call["who"] for call in calls if (call["role"], call["what"]) == ("sme", "cancelled")}
    assert cancelled == {"Turners", "Joinery", "Finishers"}


def test_the_plan_that_the_release_left_on_its_sheets_can_be_agreed(opened):
    book = opened()
    assert json_of("agree", book)["status"] == "done"
    assert cmssos_xl.solve(book).cost == approx(COST)


def test_the_saved_quote_can_be_accepted_by_its_number(opened):
    book = opened(QUOTED)
    assert json_of("accept", book, "Fourth", 1)["status"] == "done"
    found = json_of("solve", book)
    assert (found["cost"], found["changes"]) == (approx(COST + QUOTE), 0)


def test_import_remembers_which_rows_are_ours(opened):
    Path("orders.csv").write_text(ORDERS.read_text(encoding="utf-8") + MORE_ORDERS, encoding="utf-8")
    before = (book := opened()).read_bytes()
    tried = json_of("import", book, "orders.csv", "--dry-run")
    assert tried.keys() >= {"added", "changed", "unchanged", "skipped", "missing", "lines"}
    assert (tried["added"], tried["changed"], book.read_bytes()) == (1, 0, before)
    assert json_of("import", book, "orders.csv")["status"] == "done"
    assert [row["Order"] for row in Typist(book).rows("Orders")] == ["Second", "Third", "Second, rest", "Fifth"]
    assert own_prices(book)["Second"] == "per contract"


def test_import_takes_its_choices_as_flags_and_in_python(opened):
    Path("list.csv").write_text("Ticket,Item,Qty,Site\nFifth,Stool,10,A\nSixth,Stool,10,B\n", encoding="utf-8")
    flags = "--into", "Orders", "--map", "Ticket=Order", "--where", "Site=A", "--output", "command.xlsm"
    book = opened()
    assert json_of("import", book, "list.csv", *flags)["added"] == 1
    edited = cmssos_xl.import_files(book, "list.csv", into="Orders", columns={"Ticket": "Order"}, where={"Site": "A"})
    for path in (Path("command.xlsm"), edited.save("python.xlsm")):
        assert [Typist(path).rows("Orders")[-1][title] for title in ("Order", "Quantity")] == ["Fifth", 10]


def test_review_looks_back_over_the_archive_too(opened):
    study = cmssos_xl.review(book=(book := opened()), settings={})
    assert set(study.table.columns) >= {"Runs", "Spend", "On time", "Overran by"}
    for found in (study.to_dict(), json_of("review", book)):
        spend = {firm["sme"]: firm["spend"] for firm in found["smes"]}
        assert spend == approx({"Turners": 1490, "Joinery": 220, "Finishers": 90})
        assert found["smes"][0].keys() >= {"runs", "on_time", "overrun", "measured", "overrun_set", "suggested_overrun"}
        assert found["network"] == approx({"delivered": 1, "on_time": 1, "cost": 554.58, "first_cost": 554.58})
    assert Path("reports/book-review.html").exists()


def test_the_model_can_be_exported_and_added_to(opened):
    book = opened()
    for name in ("model.lp", "model.mps"):
        assert cmssos("export", book, name) == 0
        assert "pick(Third,Join,Bench)" in Path(name).read_text(encoding="utf-8")
    with typing(book) as typist:
        typist.clear("Orders", Order="Second, rest")
        typist.clear("Orders", Order="Second")
    model = cmssos_xl.formulate(book=book, settings={})
    model.problem += model.picks["Third", "Cut legs", "Saw"] == 1
    result = model.solve()
    assert (result.status, list(result.steps["Step"])) == ("optimal", ["Cut legs", "Join", "Paint"])


def test_the_archive_grows_and_keeps_what_it_held(opened):
    (first,) = Typist(book := opened()).rows("Delivered orders")
    assert (cmssos("catch-up", book, "--until", "2027-03-31"), cmssos("archive", book)) == (0, 0)
    archived = Typist(book).rows("Delivered orders")
    assert (archived[0], {row["Order"] for row in archived[1:]}) == (first, {"Second", "Third", "Second, rest"})
    assert (own_prices(book), faults(book)) == ({"First": "ask Accounts", "Second": "per contract"}, [])
    assert json_of("review", book)["network"]["cost"] == approx(554.58 + COST, abs=0.02)


def test_excel_plays_from_the_saved_quote_to_the_review(opened):
    Path("orders.csv").write_text(ORDERS.read_text(encoding="utf-8") + MORE_ORDERS, encoding="utf-8")
    excel = Book(opened(QUOTED)).as_caller()
    try:
        press("accept", "1")
        press("solve")
        assert live_figures(excel)[0] == approx(COST + QUOTE)
        for button, answer in [("agree", "all"), ("catch up", "2027-03-31"), ("archive", "all"), ("review", "")]:
            press(button, answer)
        press("import", str(Path("orders.csv").absolute()))
    finally:
        del xlwings.Book._mock_caller
    assert [row[0] for row in excel["Orders"].rows()[4:] if row[0]] == ["Fifth"]
    assert "Fourth" in str(excel["Delivered orders"].rows()) and "Turners" in str(excel["Review"].rows())


KNOWN_TO_CALC = "say ask page show number text date formula insert delete look fill move merge table italic format"
"""All that CarryOut in this release's Calc.bas understands."""


@pytest.mark.parametrize(
    ("button", "answer"), [("solve", ""), ("accept", "1"), ("catch up", "2027-03-17"), ("review", "")]
)
def test_calc_is_sent_only_what_its_macros_know(button, answer):
    orders = press_in_calc(shutil.copyfile(QUOTED, "book.xlsm"), button, answer, macros=OF_3)
    assert {"say"} != {kind for kind, *_ in orders} <= set(KNOWN_TO_CALC.split())


def test_the_workbooks_own_macros_play_its_days_in_libreoffice(opened, calc):
    document = calc.open(opened())
    document.type("xlwings.conf", "B1", sys.executable)
    settings = [row[0] for row in document.rows("Settings")]
    for name, value in {"Time limit": "3600", "Good enough": "", "Stop when idle": ""}.items():
        document.type("Settings", f"B{settings.index(name) + 1}", value)
    document.click("Solve")
    assert (document.active(), document.rows("Plan")[8][1]) == ("Plan changes", approx(COST))
    document.answer("catch up", "2027-03-31")
    document.answer("archive", "all")
    archived = document.rows("Delivered orders")
    assert {row[0] for row in archived[1:]} == {"First", "Second", "Third", "Second, rest"}
    assert "per contract" in str(archived) and not any(row[0] for row in document.rows("Orders")[4:])
    document.close()


def test_a_saved_quote_does_not_stop_a_solve_in_excel(opened):
    book = Book(opened(QUOTED)).as_caller()
    press("solve")
    del xlwings.Book._mock_caller
    assert (book.app.alerts, "Plan steps" in book.contents()) == ([], True)
