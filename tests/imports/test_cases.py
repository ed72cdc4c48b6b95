"""Small files, most after public bug reports of other products, and the plans that they mean."""

import shutil

import pytest
from pytest import approx

from ..support.books import CASES, cmssos
from ..support.desk import Desk
from ..support.paper import march, run
from ..support.typist import typing
from .importer import Importer, counts


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    path = tmp_path_factory.mktemp("blank") / "blank.xlsx"
    cmssos("new", path, "--blank")
    with typing(path) as book:
        book.settings(Plan_start=march(1))
    return path


@pytest.fixture
def book(blank, tmp_path):
    return Importer(shutil.copyfile(blank, tmp_path / "book.xlsx"))


def files(case, turn):
    return sorted((CASES / "imports" / case).glob(f"{turn}-*"))


@pytest.mark.parametrize(
    ("case", "cost"),
    [
        ("subassembly-listed-twice", 110),
        ("two-bills-of-one-product", 130),
        ("dropped-component-stays", 110),
        ("time-not-for-each-piece", 30),
        ("one-sequence-for-all", 90),
        ("routing-hides-the-rates", 40),
        ("routing-taken-for-offers", 200),
        ("subcontracted-routing", 30),
        ("minutes-written-as-m", 25),
        ("order-in-dozens", 65),
        ("delivered-already", 40),
        ("not-an-open-order", 10),
    ],
)
def test_the_plan_costs_what_the_files_mean(book, case, cost):
    for turn in filter(None, (files(case, 1), files(case, 2))):
        book.take(*turn)
    assert book.plan()["cost"] == approx(cost)


@pytest.mark.parametrize(("case", "cell"), [("comma-shifts-a-row", "E3"), ("decimal-comma-in-a-comma-file", "F2")])
def test_a_row_that_cannot_be_trusted_stops_the_import(book, case, cell):
    assert book.refusal(*files(case, 1)).startswith(f"{cell}: ")


def test_a_later_line_leaves_the_one_under_way_alone(book):
    book.take(*files("later-line-of-an-order", 1))
    book.work_until("2027-03-03")
    book.take(*files("later-line-of-an-order", 2))
    assert book.plan()["cost"] == approx(2100)


def test_a_call_off_does_not_take_the_name_of_one_that_is_gone(book):
    book.take(*files("call-off-takes-anothers-name", 1))
    book.work_until("2027-03-04")
    before = book.path.read_bytes()
    assert counts(book.take(*files("call-off-takes-anothers-name", 2))) == {"unchanged": 1, "missing": 1}
    assert book.path.read_bytes() == before


def test_a_step_moved_ahead_of_one_that_is_running_is_still_to_do(book):
    book.take(*files("resequenced-while-running", 1))
    book.work_until("2027-03-02 10:00")
    book.take(*files("resequenced-while-running", 2))
    result = book.plan()
    drill, sand = (run(result, step, "A") for step in ("Drill", "Sand"))
    assert (drill["state"], sand["state"] in ("kept", "retimed")) == ("under way", True)
    assert sand["start"] >= drill["end"]


def with_papers(book, case):
    book.take(*files(case, 1))
    desk = Desk(book.path)
    desk.solve("--hand-outs", "all")
    return desk


def test_a_remark_on_an_order_reaches_no_firm(book):
    desk = with_papers(book, "remark-reaches-a-firm")
    assert "Turn for A" in desk.page("sme-lathe")
    assert not [path.name for path in desk.folder.glob("*/*") if b"credit" in path.read_bytes()]


def test_a_work_order_names_the_part_that_is_handled(book):
    desk = with_papers(book, "work-order-names-the-wrong-thing")
    assert "40 × Leg, for Stool" in desk.page("sme-lathe")
    assert "× Stool" not in desk.page("sme-lathe")
    assert "10 × Stool" in desk.page("sme-bench")


def test_a_work_order_has_the_exact_price_of_a_piece(book):
    assert "0.125 a piece" in with_papers(book, "unit-price-is-rounded").page("sme-lathe")


def test_an_event_names_no_place_where_there_is_none(book):
    [event] = with_papers(book, "due-out-to-nowhere").events("Lathe").values()
    assert event["description"] == "10 × Peg. Parts arrive Mon 1 Mar, 08:00. Due out Mon 1 Mar, 08:10."
    assert "location" not in event
