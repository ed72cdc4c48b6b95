"""An ordinary workbook gives the same problem as a clean one."""

import random
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from cmssos_xl.workbook.schema import SHEETS
from cmssos_xl.xlsx.grid import Unsaved

from ..support.books import errors, example, problem_of, put, read, renamed, small_book, with_settings
from ..support.random_books import random_book

CLEAN = problem_of(small_book())


def with_a_title(rows, dice):
    return [["Our data, spring"], [], ["Ask the office before you change it"], *rows]


def with_empty_rows_and_columns(rows, dice):
    return [spaced for row in rows for spaced in ([None, *row[:1], None, *row[1:]], [])]


def with_shuffled_columns(rows, dice):
    order = dice.sample(range(len(rows[0])), len(rows[0]))
    return [[row[index] if index < len(row) else None for index in order] for row in rows]


def with_an_extra_column(rows, dice):
    return [["Checked by", *rows[0]], *(["us", *row] for row in rows[1:])]


def with_sloppy_headers(rows, dice):
    units = {"Cost": "Cost ($)", "Days": "Days [d]", "Weight": "Weight, kg", "Pass rate": "Pass_rate %"}
    return [[f" {units.get(title, title).upper()}\xa0" for title in rows[0]], *rows[1:]]


def with_numbers_as_text(rows, dice):
    mark = dice.choice(".,")
    return [[f"{v:.4f}".replace(".", mark) if type(v) in (int, float) else v for v in row] for row in rows]


def with_stray_spaces(rows, dice):
    return [[f"\xa0{value.replace(' ', '  ')} " if isinstance(value, str) else value for value in row] for row in rows]


HARMLESS = [
    with_sloppy_headers,
    with_numbers_as_text,
    with_stray_spaces,
    with_shuffled_columns,
    with_an_extra_column,
    with_empty_rows_and_columns,
    with_a_title,
]


@pytest.mark.parametrize("seed", range(60))
def test_a_random_mix_of_harmless_changes_leaves_the_problem(seed):
    dice, book = random.Random(seed), random_book(seed)
    messy = {"My notes": [["anything"]]}
    for name, rows in book.items():
        for change in HARMLESS:
            rows = change(rows, dice) if dice.random() < 0.5 else rows
        messy[dice.choice([name, name.upper(), f" {name.lower()} "])] = rows
    assert problem_of(messy) == problem_of(book)


ANYTHING = st.one_of(
    st.none(),
    st.booleans(),
    st.floats(),
    st.integers(),
    st.text(max_size=12),
    st.text("0123456789.,-/:% $e", max_size=16),
    st.datetimes(),
    st.times(),
    st.timedeltas(),
    st.sampled_from(
        [Unsaved(), "#N/A", "loop", "choice", "use", "Parts", "Finish", "Pack", "Udine", "hubs", "A", 0, 1000]
    ),
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(["furniture", "motorcycle"]), st.lists(st.tuples(*[st.integers(0, 999)] * 3, ANYTHING), max_size=8)
)
def test_any_cell_contents_give_a_problem_or_errors(name, changes):
    book = example(name)
    for sheet, row, column, value in changes:
        rows = list(book.values())[sheet % len(book)]
        rows[row % len(rows)][column % len(rows[0])] = value
    reading = read(book)
    assert (reading.problem is None) == any(finding.severity == "error" for finding in reading.findings)


def test_names_match_in_any_case_and_are_shown_as_defined():
    assert problem_of(put(put(small_book(), "Offers", "Service", " sAW"), "Orders", "Product", "BOX")) == CLEAN


def test_names_that_look_alike_stay_apart():
    book = renamed(small_book(), {"Saw": "007", "Laser": 7, "Booth": "NA", "Cut": "A-1", "Paint": "A 1", "Box": "A_1"})
    problem = problem_of(put(book, "Offers", "Service", 7.0, row=2))
    assert list(problem.services) == ["007", "7", "NA"]
    assert list(problem.orders[0].product.steps) == ["A-1", "A 1"]


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("1,2", 1.2),
        ("$1,200.00", 1200),
        ("$1,200", 1200),
        ("1.200,50", 1200.5),
        ("1\xa0200,5 €", 1200.5),
        ("1'200.5", 1200.5),
        ("1,200,000", 1_200_000),
        ("0,930", 0.93),
        ("EUR 12", 12),
        ("1e3", 1000),
    ],
)
def test_numbers_as_text(typed, number):
    assert problem_of(put(small_book(), "Orders", "Budget", typed)).orders[0].budget == number


@pytest.mark.parametrize(("neighbour", "number"), [("980.50", 1200), ("980,50", 1.2), ("1.000.000", 1.2)])
def test_the_column_decides_an_ambiguous_number(neighbour, number):
    book = put(put(small_book(), "Offers", "Cost", "1,200"), "Offers", "Cost", neighbour, row=2)
    assert problem_of(book).offers["Cut"][0].cost == number


@pytest.mark.parametrize(("typed", "share"), [(0.93, 0.93), (93, 0.93), ("93 %", 0.93), (1, 1), ("1%", 0.01), (100, 1)])
def test_shares(typed, share):
    assert problem_of(put(small_book(), "Services", "Pass rate", typed)).services["Saw"].pass_rate == approx(share)


@pytest.mark.parametrize(
    ("typed", "hub"), [(True, True), (1.0, True), ("x", True), ("Y", True), ("No", False), (0, False)]
)
def test_yes_and_no(typed, hub):
    assert problem_of(put(small_book(), "Locations", "Hub", typed)).locations["A"].hub is hub


def test_a_grade_stands_for_its_lowest_share():
    grades = [["Grade", "Min quality"], ["B", 0.8], ["A", "90%"]]
    problem = problem_of(put(small_book(Grades=grades), "Orders", "Min quality", "a"))
    assert (problem.orders[0].min_quality, problem.grade(0.85), problem.grade(0.7)) == (0.9, "B", None)


@pytest.mark.parametrize(
    "rows",
    [
        [["km", "A", "B"], ["A", 0, 100], ["B", 100, 0]],
        [["Road chart"], [], [None, "B", "A", "B"], [None, "A", "-", 100], [None, "B", None, "-"]],
        [[None, "A"], ["B", "100 km"]],
        [["To", "Km", "From"], ["A", 100, "B"], ["A", 100, "B"]],
    ],
)
def test_forms_of_distances(rows):
    problem = problem_of(small_book(Distances=rows))
    assert (problem.km("A", "B"), problem.km("B", "A")) == (100, 100)


def test_coordinates_alone_give_distances():
    book = small_book(Locations=[["Location", "Latitude", "Longitude"], ["A", 0, 0], ["B", 0, 1]])
    del book["Distances"]
    assert problem_of(book).km("A", "B") == approx(111.195 * 1.3, abs=0.01)


def test_a_matrix_may_hold_a_single_place():
    book = small_book(Locations=[["Location"], ["A"]], Distances=[["km", "A"], ["A", 0]])
    assert problem_of(renamed(book, {"B": "A"})).distances == {}


def test_totals_notes_and_repeated_headers_are_skipped():
    book = small_book()
    book["Offers"] += [book["Offers"][0], ["Total", None, 450, 4], [], ["Prices hold until the summer"]]
    assert problem_of(book) == CLEAN
    assert [finding.place for finding in read(book).findings] == ["Offers!A6", "Offers!A8"]


def test_a_header_without_a_unit_wins_over_one_with():
    book = small_book()
    book["Offers"] = [["Cost (old)" if number == 0 else 1, *row] for number, row in enumerate(book["Offers"])]
    assert problem_of(book) == CLEAN


CALENDAR = {"Plan start": "2027-03-01", "Working days": "Mon-Fri", "Working hours": "08:00-16:00"}


def dated():
    return with_settings(small_book(Holidays=[["Date"], [date(2027, 3, 3)]]), CALENDAR)


@pytest.mark.parametrize(
    ("typed", "as_start", "as_end"),
    [
        (datetime(2027, 3, 2), 1, 2),
        (datetime(2027, 3, 2, 12), 1.5, 1.5),
        (datetime(2027, 3, 2, 19), 2, 2),
        ("2027-03-04", 2, 3),
        ("2027-03-06", 4, 4),
        ("2027-03-08T10:00", 4.25, 4.25),
        ("8 March 2027", 4, 5),
        ("Mon, Mar 8th, 2027 2:00 pm", 4.75, 4.75),
        ("15/03/2027", 9, 10),
        ("3/15/2027", 9, 10),
        (2.5, 2.5, 2.5),
    ],
)
def test_dates_become_working_days(typed, as_start, as_end):
    order = problem_of(put(put(dated(), "Orders", "Release", typed), "Orders", "Deadline", typed)).orders[0]
    assert (order.release, order.deadline) == approx((as_start, as_end))


def test_working_days_become_dates_again():
    calendar = problem_of(dated()).calendar
    assert calendar.to_span(2, 4) == (datetime(2027, 3, 4, 8), datetime(2027, 3, 5, 16))
    assert calendar.to_moment(4.25) == datetime(2027, 3, 8, 10)


def test_day_and_month_are_never_guessed():
    busy = [["Service", "From", "To"], ["Saw", "04/03/2027", 9]]
    assert errors(dated() | {"Busy": busy})[0][0] == "Busy!B2"
    assert problem_of(dated() | {"Busy": [*busy, ["Laser", "15/03/2027", 20]]}).busy("Saw") == ((2, 9),)


def test_busy_periods_outside_working_time_block_nothing():
    busy = [["Service", "From", "To"], ["Saw", "2027-03-06", "2027-03-07"], ["Saw", "2027-02-01", "2027-03-01"]]
    assert problem_of(dated() | {"Busy": busy}).busy("Saw") == ((0, 1),)


def test_every_declared_column_has_help():
    assert all(column.help for sheet in SHEETS.values() for column in sheet.columns)
