"""Whatever is typed, each parser gives a value or a named problem, and does so at once.

Set CMSSOS_FUZZ_EXAMPLES for a longer run.
"""

import contextlib
import math
import os
import time
from datetime import datetime

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from cmssos_xl.model.calendar import WorkCalendar, working_week
from cmssos_xl.workbook.cells.hours import read_hours, read_weekdays
from cmssos_xl.workbook.cells.times import BadValue, Context
from cmssos_xl.workbook.cells.values import ValueReader
from cmssos_xl.workbook.schema import SHEETS
from cmssos_xl.workbook.settings_schema import SETTINGS
from cmssos_xl.xlsx.formats import cell_value

from ..support.books import put, read, small_book, with_settings

fuzz = settings(
    max_examples=int(os.environ.get("CMSSOS_FUZZ_EXAMPLES", "60")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
START, MOST_SECONDS, LONGEST_CELL = datetime(2027, 3, 1), 1, 32_767
WEEK = working_week(frozenset(range(5)), read_hours("8-16"))
CONTEXT = Context(WorkCalendar(START, WEEK), week=WEEK)
ALL_FIELDS = (*SETTINGS, *(column for sheet in SHEETS.values() for column in sheet.columns))
FIELDS = list({(field.kind, field.unit): field for field in ALL_FIELDS if field.kind != "any"}.values())
"""One of each kind and unit."""


def words(*pieces, most=7):
    return st.lists(st.sampled_from(pieces), min_size=1, max_size=most).map("".join)


def joined(*parts):
    return st.tuples(*(st.sampled_from(part) if isinstance(part, tuple) else part for part in parts)).map("".join)


DIGITS = (
    "0",
    "1",
    "2",
    "03",
    "9",
    "12",
    "13",
    "24",
    "27",
    "31",
    "60",
    "99",
    "000",
    "2027",
    "9999",
    "9" * 20,
    "１",
    "٣",
    "²",
)
SIGNS = (" ", "\xa0", "\n", ".", ",", "'", "-", "–", "+", "/", ":", "(", ")")
CLOCKS = words("0", "8", "08:00", "12", "13.30", "5pm", "12 am", "23:59:59.9999", "24:00", "25", "8h30", "7:60", most=1)
NUMBERS = words(*DIGITS, *SIGNS, "e", "e999", "E-999", "%", "$", "€", "EUR", "kg", "½", "inf", "nan")
DURATIONS = words(*DIGITS, *SIGNS, "h", " min", "s", " days", "w", " and ", " a piece", "/pc", "m", " working ")
DAYS = joined(DIGITS, ("-", ".", "/", " "), (*DIGITS, "Mar", "sept"), ("-", ".", "/", " "), DIGITS)
MOMENTS = joined(DAYS, ("T", " ", ", "), CLOCKS, ("", "Z", "+01:00", " CET", "-99"))
DATES = DAYS | MOMENTS | joined(DAYS, (" to ", "-", "..", " – "), DAYS) | words(*DIGITS, *SIGNS, "Mon", "March", "st")
SHIFTS = joined(("", "Mon-Thu ", "Fri ", "Sat, Sun: "), CLOCKS, ("-", " to ", "–"), CLOCKS, ("", ", ", "; ", " and "))
HOURS = st.lists(SHIFTS, min_size=1, max_size=3).map("".join) | words(*DIGITS, *SIGNS, "Mon", "fr", " to ", "pm")
FORMATS = words(
    *'0#?.,%;@"\\_*[]/ dhmsy', "General", "E+00", '" h"', '"CW "', "[h]", "[$€-407]", "[Red]", "[>1]", "AM/PM"
)
STORED = st.sampled_from((0, 1, -1, 0.5, 60, 46447, 2958465, 2958466, 1e300, -1e300, 5e-324)) | st.floats(-1e308, 1e308)
FORMATTED = st.builds(cell_value, STORED, FORMATS, st.sampled_from((WINDOWS_EPOCH, MAC_EPOCH)))
KINDS = {
    "numbers": NUMBERS,
    "durations": DURATIONS,
    "dates": DATES,
    "hours": HOURS,
    "number formats": FORMATTED,
    "any text": st.lists(st.integers(0, 0xFFFF).map(chr), max_size=20).map("".join),
}


@contextlib.contextmanager
def at_once():
    began = time.process_time()
    yield
    assert time.process_time() - began < MOST_SECONDS


def read_as_every_field(value):
    for field in FIELDS:
        try:
            with at_once():
                found = ValueReader(field, [value], CONTEXT).read(value)
        except BadValue as problem:
            assert str(problem).endswith((".", "?"))
            continue
        assert found is not None
        if isinstance(found, float) and field.kind not in ("end", "machines"):
            assert math.isfinite(found), field.name
        if field.kind in ("number", "whole", "duration", "share", "ratio"):
            assert field.least <= found <= field.most, field.name


@pytest.mark.parametrize("kind", KINDS)
@fuzz
@given(st.data())
def test_a_cell_gives_a_value_or_a_problem(kind, data):
    read_as_every_field(data.draw(KINDS[kind]))


@pytest.mark.parametrize("piece", ["1", "1,", "1 ", "1.1.", "1h", "8-9,", "Mon-", "(", '"', "[", "a ", "１"])
def test_the_longest_cell_is_answered_at_once(piece):
    text = (piece * LONGEST_CELL)[: LONGEST_CELL - 1] + "x"
    read_as_every_field(text)
    with at_once():
        read_as_every_field(cell_value(1.0, text, WINDOWS_EPOCH))


@pytest.mark.parametrize("sheet, column", [("Offers", "Cost"), ("Offers", "Days"), ("Orders", "Deadline")])
@pytest.mark.parametrize("piece", ["1", "1,", "1 "])
def test_the_longest_cell_does_not_hold_up_its_column(sheet, column, piece):
    book = small_book()
    book["Orders"].append(["O2", *book["Orders"][1][1:]])
    put(put(book, sheet, column, "1,200"), sheet, column, (piece * LONGEST_CELL)[: LONGEST_CELL - 1] + "x", row=2)
    with at_once():
        assert read(book).problem is None


@fuzz
@given(HOURS)
@example("8-12, 1-5")
def test_shifts_lie_in_order_and_last_a_day_at_most(text):
    assert (read_weekdays(text) or set()) <= set(range(7))
    try:
        week = read_hours(text)
    except BadValue as error:
        assert "overlap" in str(error)
        return
    for shifts in week or ():
        times = [hour for shift in shifts for hour in shift]
        assert times == sorted(times)
        assert all(0 <= opens < 24 and opens < closes <= opens + 24 for opens, closes in shifts)


PLACES = [("Offers", name) for name in ("Service", "Cost", "Days")]
PLACES += [("Orders", name) for name in ("Quantity", "Release", "Deadline")]
PLACES += [("Settings", name) for name in ("Plan start", "Working hours", "Today", "Handling days", "Format")]
PLACES += [("Holidays", "Date"), ("Busy", "From"), ("Busy", "To")]


@settings(fuzz, max_examples=2 * fuzz.max_examples)
@given(st.sampled_from(PLACES), st.one_of(*KINDS.values()))
def test_a_workbook_gives_a_problem_to_solve_or_names_a_cell(place, value):
    book = small_book(Holidays=[["Date"], [START]], Busy=[["Service", "From", "To"], ["Saw", 1, 2]])
    book = with_settings(book, {"Format": 2, "Plan start": START, "Working hours": "8-16"})
    book = with_settings(book, {place[1]: value}) if place[0] == "Settings" else put(book, *place, value)
    with at_once():
        reading = read(book)
    assert reading.problem or any(finding.cell for finding in reading.findings if finding.severity == "error")
