"""Firms in towns that are looked up by name, once a shipment has left."""

import re
import shutil

import openpyxl
import pytest
from pytest import approx

from ..support.books import CASES, cmssos, cmssos_json
from ..support.desk import Desk, by_order
from ..support.packages import faults, parts, write_parts
from ..support.typist import typing

CASE = CASES / "days/towns-under-way.xlsx"
NOT_FINITE = re.compile(r"\b(nan|inf|infinity)\b", re.IGNORECASE)


@pytest.fixture
def desk(tmp_path):
    return Desk(shutil.copyfile(CASE, tmp_path / "book.xlsx"))


@pytest.fixture
def renewed(tmp_path):
    """With all the sheets that a new workbook has."""
    cmssos("new", tmp_path / "book.xlsx", "--from", CASE)
    return Desk(tmp_path / "book.xlsx")


def assert_all_is_finite(desk):
    """In the cells, the reports and the hand-outs."""
    cells = (xml.decode() for name, xml in parts(desk.path).items() if "sheet" in name or "String" in name)
    pages = (page.read_text(encoding="utf-8") for page in desk.folder.rglob("*.html"))
    for text in (*cells, *(re.sub(r"(?s)<script.*?</script>|data:[^\"]*", "", page) for page in pages)):
        assert not NOT_FINITE.search(text)


def assert_it_lives_on(desk, delivered):
    """It solves with no call, and is archived and reviewed at the cost that the solve gave."""
    assert cmssos_json("check", desk.path)["status"] == "valid"
    result = desk.solve("--hand-outs", "all")
    assert (result["cost"], result["calls"]) == (approx(result["agreed_cost"]), [])
    assert_all_is_finite(desk)
    desk.run("archive")
    assert [row["Order"] for row in desk.rows("Delivered orders")] == delivered
    review = cmssos_json("review", desk.path)
    assert review["network"]["cost"] == approx(sum(map(by_order(result, "cost").get, delivered)), abs=0.02)
    assert not NOT_FINITE.search(str([result, review]))
    assert_all_is_finite(desk)
    return result


def test_the_book_is_solved_archived_and_reviewed(desk):
    assert all(cost > 200 for cost in by_order(assert_it_lives_on(desk, ["First"]), "cost").values())
    assert faults(desk.path) == faults(CASE)


def through_hubs(book):
    book.settings(Transport="hubs")
    for town in ("Bradford", "Doncaster"):
        book.add("Locations", Location=town, Hub="yes", Hub_fee=3)


def by_carrier(**tariff):
    def change(book):
        book.settings(Transport="carriers")
        book.add("Carriers", Carrier="Van", Price=9, **tariff)

    return change


@pytest.mark.parametrize(
    "change", [through_hubs, by_carrier(Days="2 h"), by_carrier()], ids=["hubs", "a carrier", "a carrier without Days"]
)
def test_it_lives_on_whichever_way_the_parts_travel(renewed, change):
    with typing(renewed.path) as book:
        change(book)
    shipments = renewed.solve()["shipments"]
    assert any(shipment["via"] or shipment["carrier"] for shipment in shipments)
    renewed.run("agree")
    for day in ("2027-03-15 12:30", "2027-03-19"):
        assert not NOT_FINITE.search(str(renewed.until(day).solve()))
    assert_it_lives_on(renewed, ["First", "Second"])


def test_parts_are_forwarded_from_a_town_whose_firm_has_dropped_out(renewed):
    renewed.until("2027-03-15 12:30")
    with typing(renewed.path) as book:
        book.type("SMEs", {"SME": "Firm B"}, SME="Firm C", Location="Nottingham")
        book.add("SMEs", SME="Firm B", Location="Sheffield")
        book.add("Services", Service="SC", SME="Firm C")
        book.add("Offers", Operation="B", Service="SC", Cost=120, Days=0.25)
        book.add("Rules", Order="Second", Rule="avoid", Service="SB")
    assert "Sheffield" in [shipment["forwarded_from"] for shipment in renewed.solve()["shipments"]]
    renewed.run("agree")
    assert_it_lives_on(renewed.until("2027-03-19"), ["First", "Second"])


def test_a_town_that_cannot_be_found_any_more_is_named_by_check_and_solve_alike(desk):
    with typing(desk.path) as book:
        book.type("SMEs", {"SME": "Firm B"}, Location="Nowhereton")
    for command in ("check", "solve"):
        result = cmssos_json(command, desk.path)
        errors = [(p["sheet"], p["cell"]) for p in result["problems"] if p["severity"] == "error"]
        assert (result["status"], errors) == ("invalid", [("SMEs", "B3")])


@pytest.mark.parametrize("figure", [b"nan", b"inf"])
@pytest.mark.parametrize("command", [["solve"], ["catch-up", "--until", "2027-03-16"]], ids=lambda words: words[0])
def test_an_archive_that_holds_nan_opens_and_is_mended_by_the_next_save(desk, command, figure):
    desk.run("archive")
    with typing(desk.path) as book:
        book.type("Delivered orders", {"Order": "First"}, Cost_in_all=987654)
    write_parts(desk.path, {n: xml.replace(b">987654<", b">%s<" % figure) for n, xml in parts(desk.path).items()})
    with pytest.raises(ValueError):
        openpyxl.load_workbook(desk.path)
    review = cmssos_json("review", desk.path)
    assert (review["network"]["delivered"], NOT_FINITE.search(str(review))) == (1, None)
    assert cmssos(command[0], desk.path, *command[1:], "--output", desk.path).exit_code == 0
    (row,) = desk.rows("Delivered orders")
    assert (row["Order"], "Cost in all" in row, faults(desk.path)) == ("First", False, faults(CASE))
    assert_all_is_finite(desk)
