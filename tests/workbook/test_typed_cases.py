"""What the planner sees in a cell is what counts. Where it could mean two things, the cell is named."""

import csv

import pytest
from pytest import approx

from cmssos_xl.running.clock import Clock
from cmssos_xl.solver.planning import make_plan
from cmssos_xl.workbook.read.problem import read_book
from cmssos_xl.xlsx.saved_book import SavedBook

from ..support.books import CASES, ENOUGH, renamed
from .typed_books import Corrected, Styled, march, office_book, problem_of, said, typed

EXPECTED = list(csv.DictReader((CASES / "typed/expected.csv").read_text(encoding="utf-8").splitlines()))
CLEAN = problem_of(office_book())


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_a_saved_case_gives_its_plan_or_names_its_cell(case, workers):
    reading = read_book(SavedBook(CASES / "typed" / case["file"]))
    if case["cost"]:
        plan = make_plan(reading.problem, Clock.lasting(ENOUGH), workers=workers).plan
        assert plan.figures[:2] == approx((float(case["cost"]), float(case["days"])), abs=0.002)
    else:
        assert case["or a problem names"] in [finding.place for finding in reading.findings]


@pytest.mark.parametrize(
    "sheet, column, place",
    [
        ("Offers", "Setup days", "Offers!F2"),
        ("Orders", "Release", "Orders!G2"),
        ("Settings", "Cost of a day", "Settings!B9"),
    ],
)
def test_a_formula_that_was_never_calculated_is_named(sheet, column, place):
    assert "formula" in said(typed(office_book(), sheet, column, Styled("=1+2")))[place]
    assert not said(typed(office_book(), sheet, column, Styled("=1+2", result=3)))


def test_looks_count_in_a_matrix_of_distances_too():
    for cell in (Styled("=50*2"), Styled(100, struck=True), Corrected("120", " 100"), Styled(62, '0 "mi"')):
        assert "Distances!C2" in said(office_book(Distances=[["km", "A", "B"], ["A", 0, cell]])), cell


@pytest.mark.parametrize("sheet", ["Orders", "Structure", "Services", "Busy", "Holidays", "Rules", "Settings"])
def test_a_struck_row_is_an_error(sheet):
    book = office_book(
        Busy=[["Service", "From", "To"], ["Saw", 1, 2]],
        Holidays=[["Date"], ["2027-03-02"]],
        Rules=[["Rule", "Service"], ["avoid", "Saw"]],
    )
    book[sheet][1] = [Styled(value, struck=True) for value in book[sheet][1]]
    ((place, message),) = said(book, "error").items()
    assert (place, "struck" in message) == (f"{sheet}!A2", True)


def test_a_struck_booking_is_one_that_was_ticked_off():
    book = office_book(Bookings=[["Order", "Step", "Service"], ["O1", "Cut", "Saw"]])
    plain = problem_of(book)
    book["Bookings"][1] = [Styled(value, struck=True) for value in book["Bookings"][1]]
    assert (problem_of(book), said(book)) == (plain, {})


@pytest.mark.parametrize(
    "sheet, column, old, new",
    [
        ("Orders", "Quantity", "12", "10"),
        ("Orders", "Deadline", "2027-03-09", " 2027-03-05"),
        ("Offers", "Days", "3 h", "\n2 h"),
        ("SMEs", "Location", "A ", "B"),
        ("Settings", "Km per day", "200 ", "300"),
    ],
)
def test_the_struck_part_of_a_cell_is_left_out(sheet, column, old, new):
    book = typed(office_book(), sheet, column, Corrected(old, new))
    assert problem_of(book) == problem_of(typed(office_book(), sheet, column, new))
    assert any("struck" in message for message in said(book).values())


@pytest.mark.parametrize(
    "text", ["120\n100", "120\r\n100", "€120\n€100", "120 / 100", "120 -> 100", "100-120", "1\n200"]
)
def test_two_figures_in_one_cell_are_refused(text):
    assert list(said(typed(office_book(), "Orders", "Budget", text), "error")) == ["Orders!I2"]


@pytest.mark.parametrize(
    "upper, lower",
    [
        ("Deadline", None),
        ("Deadline", "(date)"),
        ("Deadline", "days"),
        ("Limits", "Deadline"),
        ("Deadline", "dd/mm/yyyy"),
        ("Deadline", "working day"),
        ("Deadline", "latest"),
    ],
)
def test_a_limit_under_a_header_of_two_rows_is_kept(upper, lower):
    book = typed(office_book(), "Orders", "Deadline", 3)
    book["Orders"][0][7] = lower
    book["Orders"].insert(0, [*[None] * 7, upper])
    assert problem_of(book).orders[0].deadline == 3 or {"Orders!H1", "Orders!H2"} & set(said(book))


@pytest.mark.parametrize(
    "header",
    [
        [["Operation", "Service", "Cost", "Days", "Setup", None], [None, None, None, None, "cost", "days"]],
        [["Operation", "Service", "Cost", "Days", "Setup cost", "Setup days"], [None, None, "€", "days", "€", "days"]],
        [[None, None, "Per unit", None, "Setup", "Setup"], ["Operation", "Service", "Cost", "Days", "Cost", "Days"]],
    ],
)
def test_offers_under_a_header_of_two_rows(header):
    rows = [["Cut", "Saw", 100, 2, 30, 0.5], ["Paint", "Booth", 50, 1]]
    (offer,) = problem_of(office_book(Offers=[*header, *rows])).offers["Cut"]
    assert (offer.cost, offer.days, offer.setup_cost, offer.setup_days) == (100, 2, 30, 0.5)


@pytest.mark.parametrize(
    "sheet, column, value",
    [
        ("Orders", "Latest delivery", march(2)),
        ("Orders", "Status", "cancelled"),
        ("Orders", "Required by", march(2)),
        ("Orders", "Liefertermin", march(2)),
        ("Offers", "Discount", 0.1),
        ("Offers", "Currency", "GBP"),
        ("Offers", "Valid until", march(2)),
        ("Offers", "Min. order value", 500),
        ("Offers", "Tooling cost", 80),
        ("Services", "Shifts", 2),
        ("Services", "Down until", march(4)),
        ("Structure", "Waiting time", 2),
    ],
)
def test_an_unread_column_that_could_change_the_plan_is_named(sheet, column, value):
    book = typed(office_book(), sheet, column, value)
    assert f"{sheet}!{chr(64 + len(book[sheet][0]))}1" in said(book)


@pytest.mark.parametrize("sheet, column", [("Orders", "Customer"), ("Offers", "Comment"), ("SMEs", "Phone")])
def test_a_harmless_column_passes_in_silence(sheet, column):
    assert not said(typed(office_book({"Format": None}), sheet, column, "Ask Ann"))


@pytest.mark.parametrize(
    "pounds",
    ["£300", "300 GBP", Styled(300, "[$£-809]#,##0.00"), Styled(300, '#,##0 "GBP"'), Styled(300, "\\£0"), "CHF 300"],
)
@pytest.mark.parametrize(
    "sheet, column, place", [("Orders", "Budget", "Orders!I2"), ("Offers", "Setup cost", "Offers!E2")]
)
def test_a_second_currency_is_named(pounds, sheet, column, place):
    book = typed(office_book({"Currency": "€"}), "Offers", "Cost", "100 EUR")
    book = typed(book, "Offers", "Cost", Styled(300, "0 [$€-407]"), row=2)
    assert not said(book)
    assert list(said(typed(book, sheet, column, pounds))) == [place]


def test_one_amount_in_another_currency_than_the_workbooks_is_named():
    assert "Offers!C2" in said(typed(office_book({"Currency": "EUR"}), "Offers", "Cost", Styled(100, "[$£-809]0")))


def test_headers_in_two_currencies_are_named():
    book = typed(office_book(), "Offers", "Setup cost", 5)
    assert {"Offers!C1", "Offers!E1"} & set(said(renamed(book, {"Cost": "Cost (€)", "Setup cost": "Setup cost (£)"})))


@pytest.mark.parametrize(
    "number, code, name", [(7, "000", "007"), (12, '"M-"0000', "M-0012"), (1020, "00\\-00", "10-20")]
)
def test_a_name_is_the_number_as_it_is_shown(number, code, name):
    book = typed(renamed(office_book(), {"Saw": name}), "Services", "Service", Styled(number, code))
    assert problem_of(book) == problem_of(renamed(office_book(), {"Saw": name}))


@pytest.mark.parametrize(
    "sheet, row",
    [
        ("Offers", ["Total", None, 450, 4]),
        ("Offers", ["Paint subtotal", None, 50]),
        ("Orders", ["Grand Total", None, 1]),
        ("Offers", ["合計", None, Styled("=SUBTOTAL(9,C2:C4)", result=450)]),
        ("Distances", ["Sum", None, 100]),
        ("Offers", ["Yhteensä", None, Styled("=SUM(C2:C4)", result=450)]),
        ("Services", ["Average", None, Styled("=SUBTOTAL(101,C2:C4)", result=0.9)]),
    ],
)
def test_a_row_of_totals_is_no_record(sheet, row):
    book = office_book()
    book[sheet].append(row)
    assert problem_of(book) == CLEAN


def test_a_record_may_be_called_total():
    assert "Total" in problem_of(renamed(office_book(), {"Saw": "Total"})).services


@pytest.mark.parametrize(
    "sheet, column, wide, plain",
    [
        ("Orders", "Quantity", "１２", 12),
        ("Services", "Pass rate", "９５％", 0.95),
        ("Offers", "Cost", "＄１，２００．５", 1200.5),
        ("Orders", "Deadline", "２０２７／３／５", 5),
        ("Orders", "Deadline", "2027年3月5日", 5),
        ("Offers", "Days", "４ｈ", 0.5),
        ("Orders", "Quantity", "١٢", 12),
        ("Settings", "Working hours", "８：００～１６：００", "8-16"),
    ],
)
def test_digits_of_other_keyboards(sheet, column, wide, plain):
    assert problem_of(typed(office_book(), sheet, column, wide)) == problem_of(
        typed(office_book(), sheet, column, plain)
    )
