"""Each mistake gives one error, at the cell that must be retyped."""

from datetime import datetime

import pytest

from cmssos_xl.model.settings import FORMAT

from ..support.books import RULES, STRUCTURE, errors, group, put, read, small_book, step, with_settings

BUSY = ["Service", "From", "To"]


def changed(sheet, column, value, row=1):
    return put(small_book(), sheet, column, value, row)


def with_header(sheet, column, title):
    return changed(sheet, column, title, row=0)


def structure(*rows):
    return small_book(Structure=[STRUCTURE, *rows])


def rules(*rows):
    return small_book(Rules=[RULES, *rows])


def with_row(sheet, row):
    book = small_book()
    book[sheet].append(row)
    return book


def without(sheet):
    return {name: rows for name, rows in small_book().items() if name != sheet}


def nested(depth):
    return [
        *(group(f"G{n}", "sequence", f"G{n - 1}" if n else None) for n in range(depth)),
        step("Cut", f"G{depth - 1}"),
    ]


@pytest.mark.parametrize(
    ("book", "place", "words"),
    [
        (without("Services"), "Services", "is missing"),
        (with_header("Services", "Pass rate", "Pas rate"), "Services!C1", 'Call it "Pass rate"'),
        (with_header("Offers", "Operation", "Operaton"), "Offers!A1", 'Did you mean it by "Operaton"'),
        (put(with_header("Orders", "Deadline", "Dedline"), "Orders", "Dedline", 9), "Orders!H1", 'Call it "Deadline"'),
        (with_header("Orders", "Quantity", "Qty"), "Orders!C1", 'Call it "Quantity"'),
        (with_header("Offers", "Cost", "Cost (per 100)"), "Offers!C1", "Convert the values"),
        (put(changed("Offers", "Cost", "$12"), "Offers", "Cost", "£5", 2), "Offers!C3", "in £, but the plan is in $"),
        (with_header("Offers", "Setup cost", "cost"), "Offers!E1", "Cost column at C1 too"),
        (changed("Offers", "Service", "Saww"), "Offers!B2", 'Did you mean "Saw"?'),
        (changed("Offers", "Cost", "cheap"), "Offers!C2", "must be a number"),
        (changed("Offers", "Cost", -5), "Offers!C2", "0 or more"),
        (changed("Offers", "Cost", 1e30), "Offers!C2", "at most"),
        (changed("Offers", "Cost", "1,200"), "Offers!C2", "could mean 1200 or 1.2"),
        (changed("Offers", "Cost", None), "Offers!C2", "needs a Cost"),
        (changed("Offers", "Days", datetime(2027, 2, 1)), "Offers!D2", "Excel took it for a date"),
        (changed("Orders", "Budget", "#DIV/0!"), "Orders!I2", "shows the error"),
        (changed("Orders", "Quantity", 0), "Orders!C2", "above 0"),
        (changed("Orders", "Quantity", 1e6), "Orders!C2", "per unit"),
        (changed("Orders", "Deadline", "2027-03-01"), "Orders!H2", "no Plan start"),
        (changed("Orders", "Deadline", 46447), "Orders!H2", "format it as one"),
        (changed("Orders", "Product", "Crate"), "Orders!B2", "not a product"),
        (changed("Orders", "Min quality", "A"), "Orders!J2", "Grades sheet"),
        (small_book(Orders=[["Order", "Product", "From", "To"]]), "Orders!A2", "no order"),
        (changed("Services", "Pass rate", 120), "Services!C2", "between 0 and 100%"),
        (changed("Services", "Service", "#REF!"), "Services!A2", "shows the error"),
        (changed("SMEs", "Location", "Z"), "SMEs!B2", 'No town "Z"'),
        (changed("Locations", "Latitude", 45), "Locations!C2", "both coordinates"),
        (with_row("Services", ["saw", "F1", 1]), "Services!A5", "already in row 2"),
        (with_row("Offers", ["Cut", "Saw", 1, 1]), "Offers!B5", "already in row 2"),
        (with_row("Distances", ["A", "B", 7]), "Distances!B3", "already in row 2"),
        (with_row("Settings", ["Transprt", "none"]), "Settings!A6", 'Did you mean "Transport"?'),
        (with_row("Settings", ["scoring", "payoff"]), "Settings!A6", "already set in row 2"),
        (with_row("Settings", ["Transport", "hubs"]), "Settings!B6", "no place is a hub"),
        (with_row("Settings", ["Solver", "oracle"]), "Settings!B6", "No solver"),
        (with_settings(changed("Orders", "Deadline", "2027-03-09"), {"Plan start": "soon"}), "Settings!B6", "a date"),
        (with_settings(without("Offers"), {"Format": FORMAT + 1}), "Settings!B6", "Upgrade cmssos"),
        (structure(step("Cut"), step("Polish")), "Structure!B3", "no offer"),
        (structure(group("G", "sequence", "G"), step("Cut", "G")), "Structure!D2", "inside itself"),
        (
            structure(group("G", "sequence", "H"), group("H", "parallel", "G"), step("Cut", "G")),
            "Structure!D2",
            "itself",
        ),
        (structure(step("Cut"), step("Coat", None, "Pain")), "Structure!E3", 'Did you mean "Paint"?'),
        (structure(group("G", "parallel"), step("Cut")), "Structure!B2", "is empty"),
        (structure(group("Group", "parallel"), step("Cut", "Grop")), "Structure!D3", 'Did you mean "Group"?'),
        (structure(group("G", "paralel"), step("Cut", "G")), "Structure!C2", 'Did you mean "parallel"?'),
        (structure(group("G", None), step("Cut", "G")), "Structure!C2", "give its Type"),
        (structure(step("Cut"), step("Paint", "Cut")), "Structure!D3", "not a group"),
        (structure(group("G", "loop"), step("Cut", "G")), "Structure!G2", "needs Repeats"),
        (structure(group("G", "loop", repeats=1.5), step("Cut", "G")), "Structure!G2", "whole number"),
        (structure(group("G", "loop", repeats=10**6), step("Cut", "G")), "Structure!G2", "at most 1,000"),
        (
            structure(group("G", "loop", None, 900), group("H", "loop", "G", 999), step("Cut", "H")),
            "Structure!G3",
            "runs",
        ),
        (structure(*nested(60)), "Structure!D52", "nested over 50 deep"),
        (structure(group("G", "choice"), step("Cut", "G", None, 1), step("Paint", "G")), "Structure!H4", "Probability"),
        (
            structure(group("G", "choice"), step("Cut", "G", None, 0.5), step("Paint", "G", None, 0.4)),
            "Structure!H4",
            "90%",
        ),
        (small_book(Distances=[["km", "A", "B"], ["A", 0, None], ["B", None, 0]]), "Distances!C2", "is missing"),
        (small_book(Distances=[["km", "A", "B"], ["A", 0, "far"], ["B", None, 0]]), "Distances!C2", "a number"),
        (without("Distances"), "Locations!A2", "distance from A to B is missing"),
        (small_book(Busy=[BUSY, ["Saw", 5, 2]]), "Busy!C2", "ends before it starts"),
        (rules([None, "Cut", "use", "Saw"], ["O1", None, "avoid", "Saw"]), "Rules!D3", "contradicts row 2"),
        (rules(["O1", "Cut", "use", "Saw"], [None, "Cut", "use", "Laser"]), "Rules!D3", "only one service"),
        (rules(["O1", "Cut", "use", "Saw", 1], ["O1", "Cut", "use", "Saw", 2]), "Rules!E3", "only one Start"),
        (rules(["O1", "Cut", "use", "Booth"]), "Rules!D2", "has no offer"),
        (rules([None, None, "avoid", "F1"]), "Rules!D2", "its services: Saw and Laser"),
        (rules(["O1", None, "use", "Saw"]), "Rules!B2", "needs a Step"),
        (rules(["O1", "Cut", "use", "Saw", 1, 2]), "Rules!F2", "no run 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_mistake_gives_one_error_at_its_cell(book, place, words):
    ((found_place, message),) = errors(book)
    assert found_place == place
    assert words in message


def test_a_unit_in_a_header_is_read_and_is_no_mistake():
    reading = read(with_header("Offers", "Days", "Days (hours)"))
    by_hand = put(put(changed("Offers", "Days", 2 / 24), "Offers", "Days", 1 / 24, 2), "Offers", "Days", 1 / 24, 3)
    assert not reading.findings
    assert reading.problem == read(by_hand).problem


def test_all_mistakes_are_listed_at_once():
    book = put(put(changed("Offers", "Days", "soon"), "Orders", "To", "Z"), "Services", "Pass rate", -1)
    assert {place for place, _ in errors(book)} == {"Offers!D2", "Orders!E2", "Services!C2"}


def test_a_workbook_that_is_no_plan_has_all_missing_sheets_named():
    ((_, message),) = errors({"Sheet1": [["x"]]})
    assert "Settings, Orders, Structure, Offers and Services" in message


@pytest.mark.parametrize(
    ("book", "place", "words"),
    [
        (put(with_header("Orders", "Deadline", "Latest"), "Orders", "Latest", 9), "Orders!H1", '"Latest" is not read'),
        (small_book(**{"Bank holidays": [["Date"]]}), "Bank holidays", 'Did you mean "Holidays"?'),
        (small_book(Rule=[RULES]), "Rule", 'Did you mean "Rules"?'),
        (changed("Offers", "Operation", "Cutt", row=2), "Offers!A3", 'Did you mean "Cut"?'),
        (changed("Structure", "Weight", None), "Structure!F2", "shipped as 0 kg"),
        (changed("Structure", "Repeats", 2), "Structure!G2", "only a loop"),
        (changed("Services", "Pass rate", 0.03), "Services!C2", "fail rate"),
        (changed("Orders", "Budget", 0), "Orders!I2", "Leave it blank"),
        (with_row("Settings", ["Working days", "Mon-Fri"]), "Settings!B6", "without a Plan start"),
        (
            small_book(
                Settings=[["Setting", "Value"], ["Cost weight", 40], ["Time weight", "40%"], ["Quality weight", 20]]
            ),
            "Settings!B3",
            "0.4 against 40",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_probably_unmeant_gives_a_warning(book, place, words):
    (finding,) = read(book).findings
    assert (finding.severity, finding.place) == ("warning", place)
    assert words in finding.message
