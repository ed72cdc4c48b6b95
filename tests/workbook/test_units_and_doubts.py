"""Durations with units, what is allowed but almost surely unmeant, and bad input."""

from datetime import time, timedelta

import pytest
from pytest import approx

from cmssos_xl import size_limits

from ..support.books import example, renamed
from .typed_books import Styled, office_book, problem_of, said, typed

OFFERS = ["Operation", "Service", "Cost", "Days", "From quantity"]
PAINT = ["Paint", "Booth", 50, 1]


@pytest.mark.parametrize(
    "value, days",
    [
        ("4 min a piece", 4 / 480),
        ("1,5 h", 1.5 / 8),
        ("1h30", 1.5 / 8),
        ("2 days 4 hours", 2.5),
        ("1 week", 5),
        ("90 s", 1 / 320),
        ("2 working days", 2),
        ("3 Std.", 3 / 8),
        ("30 min/pc", 1 / 16),
        ("1:36", 0.2),
        ("36:00", 4.5),
        (time(1, 36), 0.2),
        (timedelta(hours=36), 4.5),
        (Styled(1.6 / 24, "h:mm"), 0.2),
        (Styled(1.5, "[h]:mm"), 4.5),
        (Styled(4 / 1440, "mm:ss"), 4 / 480),
        (Styled(16, '0 "h"'), 2),
        (Styled(16, "0\\ \\h"), 2),
        (Styled(16, '0.0" hrs";-0.0" hrs"'), 2),
        (Styled(48, 'General" min"'), 0.1),
        (Styled(2, '0 "weeks"'), 10),
        (Styled(48, '[Blue]#,##0 "min/pc"_)'), 0.1),
        (Styled(2, '0 "Tage"'), 2),
        (Styled("=8*2", '0 "h"', result=16), 2),
        (Styled(16, '[=1]0 "hour";0 "hours"'), 2),
        (Styled("16", '0 "h"'), 16),
    ],
    ids=str,
)
def test_a_duration_takes_its_unit_from_its_text_or_its_format(value, days):
    assert problem_of(typed(office_book(), "Offers", "Days", value)).offers["Cut"][0].days == approx(days)


@pytest.mark.parametrize("value", ["4 h", time(4), Styled(240, '0 "min"')], ids=str)
def test_every_duration_takes_a_unit(value):
    def book_with(days):
        book = office_book({"Handling days": days})
        for sheet, column in (("Offers", "Setup days"), ("Offers", "Lead days"), ("Locations", "Hub days")):
            book = typed(book, sheet, column, days)
        return book

    assert problem_of(book_with(value)) == problem_of(book_with(0.5))


@pytest.mark.parametrize(
    "header, days",
    [
        ("Days (hours)", 0.25),
        ("Minutes", 2 / 480),
        ("Hours", 0.25),
        ("Days [min]", 2 / 480),
        ("Time (h)", 0.25),
        ("Days in weeks", 10),
        ("Hours per unit", 0.25),
        ("Cycle time (s)", 2 / 28_800),
    ],
)
def test_a_header_gives_the_unit_of_bare_numbers_only(header, days):
    book = renamed(typed(office_book(), "Offers", "Days", "1 day", row=2), {"Days": header})
    assert [offer.days for offer in problem_of(book).offers["Cut"]] == approx([days, 1])


def test_a_week_with_a_short_friday_is_four_and_a_half_days():
    book = typed(office_book({"Working hours": "Mon-Thu 8-16, Fri 8-12"}), "Offers", "Days", "1 week")
    assert problem_of(book).offers["Cut"][0].days == 4.5


@pytest.mark.parametrize(
    "sheet, column, value, place",
    [
        ("Offers", "Days", "2 months", "D2"),
        ("Offers", "Days", "5 m", "D2"),
        ("Offers", "Days", Styled(1.5, "h:mm"), "D2"),
        ("Offers", "Days", "2-3 days", "D2"),
        ("Offers", "Days", "3 calendar days", "D2"),
        ("Offers", "Days", Styled(2, '0 "shifts"'), "D2"),
        ("Offers", "Days", Styled(20, '0 "pcs/h"'), "D2"),
        ("Offers", "Cost", Styled(2, '0.0 "k€"'), "C2"),
        ("Offers", "Cost", Styled(80, '0 "€/h"'), "C2"),
        ("Offers", "Cost", Styled(80, '0 "€ per 100"'), "C2"),
        ("Orders", "Deadline", Styled(12, '"KW "0'), "H2"),
        ("Orders", "Deadline", Styled(12, '"Week "0'), "H2"),
        ("Orders", "Release", Styled(12, '"W"00'), "G2"),
        ("Orders", "Deadline", "week 12", "H2"),
        ("Orders", "Budget", Styled(5, '0 "Tsd. €"'), "I2"),
        ("Orders", "Budget", Styled(5, '0.0 "M€"'), "I2"),
        ("Orders", "Start weight", Styled(500, '0 "g"'), "F2"),
        ("Structure", "Weight", Styled(2, '0.0 "t"'), "F2"),
        ("Distances", "Km", Styled(62, '0 "miles"'), "C2"),
        ("Orders", "Quantity", Styled(2, '0 "dozen"'), "C2"),
        ("Orders", "Quantity", Styled(2, '0 "x 100"'), "C2"),
    ],
    ids=str,
)
def test_a_unit_that_is_not_converted_is_named(sheet, column, value, place):
    assert f"{sheet}!{place}" in said(typed(office_book(), sheet, column, value))


@pytest.mark.parametrize(
    "sheet, column, code",
    [
        ("Orders", "Quantity", '0 "pcs"'),
        ("Orders", "Start weight", '0.0 "kg"'),
        ("Distances", "Km", '0 "km"'),
        ("Orders", "Deadline", '"Day "0'),
        ("Offers", "Cost", '0.00 "€/pc"'),
        ("Offers", "Cost", '#,##0.0,"k"'),
        ("Offers", "Cost", '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-'),
    ],
)
def test_a_format_that_shows_the_columns_own_unit_changes_nothing(sheet, column, code):
    book, plain = (typed(office_book({"Currency": "€"}), sheet, column, value) for value in (Styled(12, code), 12))
    assert (problem_of(book), said(book)) == (problem_of(plain), {})


@pytest.mark.parametrize("header", ["Cost/kg", "Cost (€/h)", "Cost (per 100)"])
def test_a_header_that_prices_something_other_than_a_unit_is_named(header):
    assert "Offers!C1" in said(renamed(office_book(), {"Cost": header}))


def test_a_truck_at_270_km_an_hour_is_doubted():
    book = office_book({"Km per day": None})
    assert "270 km/h" in said(book, "warning")["Settings!B9"]
    assert not said(typed(book, "Settings", "Transport", "none"))
    assert not said(typed(book, "Settings", "Working hours", None))
    assert not said(office_book({"Km per day": 600}))


@pytest.mark.parametrize("name", ["motorcycle", "furniture"])
def test_an_example_gives_no_cause_for_doubt(name):
    assert not said(example(name))


@pytest.mark.parametrize(
    "spots",
    [
        [(46.1, 13.2), (48.1, 11.6), (45.5, 9.2)],
        [(41.9, -87.6), (39.1, -84.5), (42.3, -83.0)],
        [(51.5, -0.1), (53.5, -2.2), (52.5, -1.9)],
    ],
)
def test_swapped_coordinates_are_doubted(spots):
    rows = [["Location", "Latitude", "Longitude"], *([name, *spot] for name, spot in zip("ABC", spots, strict=True))]
    assert not said(office_book(Locations=rows))
    rows[2][1:] = rows[2][:0:-1]
    assert any("swapped" in message for message in said(office_book(Locations=rows), "warning").values())


@pytest.mark.parametrize("scoring", ["payoff", "limits"])
def test_a_cost_of_a_day_that_the_scoring_ignores_is_doubted(scoring):
    book = typed(typed(office_book({"Scoring": scoring}), "Orders", "Deadline", 9), "Orders", "Budget", 900)
    assert "no effect" in said(book, "warning")["Settings!B2"]


def test_a_price_that_rises_with_quantity_is_doubted():
    def breaks(price):
        return office_book(Offers=[OFFERS, ["Cut", "Saw", price, 2, 50], ["Cut", "Saw", 100, 2], PAINT])

    assert list(said(breaks(110), "warning")) == ["Offers!C2"]
    assert not said(breaks(90))


@pytest.mark.parametrize(
    "sheet, column, value",
    [
        *(("Services", "Machines", value) for value in (0, 1.5, -1, "two", "50%", size_limits.MACHINES + 1)),
        *(("Offers", "Batch", value) for value in (0, -5, "oven")),
        ("Offers", "Minimum charge", -1),
        ("Offers", "From quantity", -1),
        ("Offers", "Lead days", -1),
        ("Offers", "Lead days", "5000 weeks"),
        ("Locations", "Hub days", "soon"),
        ("Orders", "Priority", -1),
        ("Orders", "Enquiry", "maybe"),
        ("Services", "Overrun", "-5%"),
        ("Services", "Overrun", f"{size_limits.OVERRUN}01%"),
        ("Settings", "Minimum freight", -1),
        ("Settings", "Handling days", "-2 h"),
        ("Settings", "Confidence", 0),
    ],
)
def test_bad_input_names_its_cell(sheet, column, value):
    book = typed(office_book(), sheet, column, value)
    cell = f"B{len(book[sheet])}" if sheet == "Settings" else f"{chr(64 + len(book[sheet][0]))}2"
    assert list(said(book, "error")) == [f"{sheet}!{cell}"]


@pytest.mark.parametrize("first, second", [(10, 10), (None, 0), (10, "10")])
def test_two_rows_for_one_price_break_are_refused(first, second):
    book = office_book(
        Offers=[OFFERS, ["Cut", "Saw", 100, 2, first], ["cut", "SAW", 90, 2, second], ["Cut", "Laser", 300, 1], PAINT]
    )
    ((place, message),) = said(book, "error").items()
    assert place.startswith("Offers!") and place.endswith("3") and "2" in message


def test_a_quantity_that_reaches_no_break_is_refused():
    book = office_book(Offers=[OFFERS, ["Cut", "Saw", 100, 2, 10], ["Cut", "Laser", 300, 1, 20], PAINT])
    assert "10" in said(book, "error")["Orders!C2"]
    assert not said(typed(book, "Orders", "Quantity", 10))


def test_too_many_bookings_are_refused(monkeypatch):
    monkeypatch.setattr(size_limits, "BOOKINGS", 1)
    book = office_book(Bookings=[["Order", "Step", "Service"], ["O1", "Cut", "Saw"], ["O1", "Paint", "Booth"]])
    assert list(said(book, "error")) == ["Bookings!A3"]
