"""Whatever is typed as Hours, Leaves or a change to them gives a sound week or a named problem."""

from itertools import pairwise

from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from cmssos_xl.findings import Findings
from cmssos_xl.workbook.cells.hours import read_departures, read_hours
from cmssos_xl.workbook.cells.times import BadValue
from cmssos_xl.workbook.read.changes import CaseMaker, Change
from cmssos_xl.xlsx.grid import Cell

from ..support.books import read
from ..support.paper import march, office
from .test_fuzz import CLOCKS, DATES, DIGITS, HOURS, KINDS, SIGNS, fuzz, joined, words

NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAYS = ("", "Mon ", "Mon-Fri ", "Fri-Mon ", "Tue, Thu ", "Sun: ", "daily ", "Sat at ")
ENDS = ("0", "00:00", "2", "6", "06:00", "14", "18", "22:00", "10pm", "24", "24:00")
SCRAPS = words(*DIGITS, *SIGNS, *NAMES, "24/7", "24h", " at ", "@", "h", "am", "daily", " and ")
WEEKS = st.lists(joined(DAYS, ENDS, ("-",), ENDS), min_size=1, max_size=4).map(", ".join) | HOURS | SCRAPS
LEAVES = st.lists(joined(DAYS, CLOCKS | st.just("")), min_size=1, max_size=3).map(", ".join) | SCRAPS
ANYTHING = st.one_of(WEEKS, LEAVES, joined(("2027-03-06 ",), WEEKS), *KINDS.values())
often = settings(fuzz, max_examples=2 * fuzz.max_examples)


def parsed(parser, text, **options):
    try:
        return parser(text, **options)
    except BadValue as problem:
        assert str(problem).endswith(".")
        return None


@often
@given(WEEKS)
@example("Mon-Fri 6-14, 14-22, 22-6")
def test_a_week_is_open_at_some_time_and_no_shift_overlaps_the_next(text):
    if week := parsed(read_hours, text, joins=True):
        assert all(0 <= opens < 24 and opens < closes <= opens + 24 for day in week for opens, closes in day)
        shifts = [(24 * day + opens, 24 * day + closes) for day in range(8) for opens, closes in week[day % 7]]
        assert shifts
        assert all(one[1] <= other[0] + 1e-9 for one, other in pairwise(shifts))


@often
@given(LEAVES)
def test_a_timetable_has_a_departure_and_each_lies_within_its_day(text):
    if week := parsed(read_departures, text):
        assert len(week) == 7
        assert any(week)
        assert all(hour is None or 0 <= hour < 24 for day in week for hour in day)


@fuzz
@given(st.sets(st.integers(0, 6), min_size=1), st.lists(st.integers(0, 1439), min_size=2, max_size=2, unique=True))
def test_days_and_clock_times_written_in_full_are_read_as_written(days, minutes):
    assume(not 10 * 60 <= minutes[1] < minutes[0] < 14 * 60)  # 11:00-10:00 ends in the evening.
    names = ", ".join(NAMES[day] for day in days)
    (first, last), (opens, closes) = (f"{m // 60:02}:{m % 60:02}" for m in minutes), minutes
    week, departures = read_hours(f"{names} {first}-{last}"), read_departures(f"{names} {first}, {last}")
    for day in range(7):
        shifts = [round(60 * hour) for shift in week[day] for hour in shift]
        assert shifts == ([opens, closes + 1440 * (closes < opens)] if day in days else [])
        assert [round(60 * hour) for hour in departures[day]] == (minutes if day in days else [])


def with_everything():
    book = office().set("SMEs", Hours="Mon-Thu 6-22").set("Structure", Days=1)
    return book.add("Holidays", Date=march(6), Hours="8-12").add("Carriers", Carrier="Van", Leaves="Tue 10:00")


PLACES = [(sheet, "Hours") for sheet in ("SMEs", "Services", "Holidays")] + [("Holidays", "Date")]
PLACES += [("Carriers", name) for name in ("From", "Leaves", "Days", "Up to kg", "Price per kg")]
PLACES += [("Structure", name) for name in ("Type", "Sequence", "Days", "Pieces", "Scrap")]
PLACES += [("Offers", name) for name in ("Product", "Rate", "Speed")]
PLACES += [("Settings", name) for name in ("Working hours", "Working days", "Today")]


@fuzz
@given(st.sampled_from(PLACES), ANYTHING)
def test_a_workbook_gives_a_problem_to_solve_or_names_a_cell(place, value):
    (sheet, column), book = place, with_everything()
    reading = read(book.settings(**{column: value}) if sheet == "Settings" else book.set(sheet, **{column: value}))
    assert reading.problem or any(finding.cell for finding in reading.findings if finding.severity == "error")


@fuzz
@given(st.sampled_from(["Hours", "Leaves", "Holiday", "Overtime"]), ANYTHING | joined(DATES, (" ",), WEEKS))
def test_a_scenario_gives_a_case_or_names_its_value(what, value):
    findings = Findings()
    change = Change(what, Cell("Scenarios", 2, 3), Cell("Scenarios", 2, 4, value))
    case = CaseMaker(read(with_everything()), findings).make("Case", [change])
    errors = {(finding.sheet, finding.cell) for finding in findings.all() if finding.severity == "error"}
    assert errors == {("Scenarios", "D2")} or (case.reading.problem and not errors)
