"""The manual's first product, typed into a blank macro workbook just as Getting started has it."""

from datetime import date, datetime

import pytest
from pytest import approx

from cmssos_xl.workbook import clock

from ..support.books import cmssos
from ..support.hands import WAYS, give
from ..support.packages import faults, parts
from ..support.typist import Typist, typing


def type_the_stool(book):
    for firm, town, service, step, days, rate in (
        ("Joinery", "Leeds", "Saw", "Cut", "12 min", 60),
        ("Finishers", "Sheffield", "Booth", "Paint", "6 min", 45),
    ):
        book.add("SMEs", SME=firm, Location=town)
        book.add("Services", Service=service, SME=firm)
        book.add("Structure", Product="Stool", Step=step, Weight=3, Days=days)
        book.add("Offers", Operation=step, Service=service, Rate=rate)
    book.add("Orders", Order="First", Product="Stool", Quantity=20)
    book.add("Orders", Order="Second", Product="Stool", Quantity=20, Release=datetime(2027, 3, 15))


@pytest.mark.parametrize("way", WAYS)
def test_the_stool_lives_from_solve_to_archive_and_review(way, tmp_path, monkeypatch, real_haste):
    path = tmp_path / "Stool.xlsm"

    def on(day):
        monkeypatch.setattr(clock, "today", lambda: date(2027, 3, day))

    def run(command):
        result, said = give(way, path, command)
        assert result["status"] in ("optimal", "feasible", "done", "valid"), said
        return result

    def solves_without_a_call(*orders):
        plan = run("solve")
        assert {order["order"]: order["cost"] for order in plan["orders"]} == dict.fromkeys(
            orders, approx(341, abs=0.01)
        )
        assert plan["calls"] == []
        assert {row["Order"] for row in Typist(path).rows("Plan steps")} == set(orders)
        return [step["state"] for step in plan["steps"]]

    on(1)
    assert cmssos("new", path, "--blank").exit_code == 0
    macros = parts(path)["xl/vbaProject.bin"]
    with typing(path) as book:
        type_the_stool(book)
    solves_without_a_call("First", "Second")
    run("agree")

    # The parts have travelled between two towns that are known only by name, while Second is still to be planned.
    on(3)
    run("catch-up")
    run("check")
    assert solves_without_a_call("First", "Second") == ["done", "done", "kept", "kept"]
    with typing(path) as book:
        book.add("Busy", Service="Saw", From=datetime(2027, 3, 15), To=datetime(2027, 3, 15))
    assert "Finishers" in {call["who"] for call in run("solve")["calls"]}
    assert "Finishers" in {draft["who"] for draft in run("send")["drafts"]}
    run("agree")
    run("archive")
    assert solves_without_a_call("Second") == ["kept", "kept"]

    on(22)
    run("catch-up")
    run("archive")
    review = run("review")
    assert (review["network"]["delivered"], review["network"]["cost"]) == (2, approx(682, abs=0.02))
    assert {firm["sme"]: firm["spend"] for firm in review["smes"]} == approx({"Joinery": 480, "Finishers": 180})
    book = Typist(path)
    assert [row["Cost in all"] for row in book.rows("Delivered orders")] == approx([341, 341], abs=0.01)
    assert book.rows("Orders") == book.rows("Bookings") == []
    assert (faults(path), parts(path)["xl/vbaProject.bin"]) == ([], macros)
