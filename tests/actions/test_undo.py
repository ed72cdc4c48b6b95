"""Undo, and the copies that it puts back."""

import subprocess
import sys

import pytest

import cmssos_xl
from cmssos_xl.earlier_copies import UNDONE, copies

from ..support.books import cmssos
from ..support.desk import boxes
from ..support.paper import march

KILLED = """
import os, sys
from pathlib import Path
from cmssos_xl.actions.planning_book import PlanningBook
from cmssos_xl.actions.undoing import undo

path, left = Path(sys.argv[1]), int(sys.argv[2])

def before_a_change(event, arguments):
    global left
    if event in ("os.rename", "os.remove") and str(arguments[0]).startswith(str(path.parent)):
        if os.path.exists(arguments[0]) and (left := left - 1) < 0:
            os._exit(9)

sys.addaudithook(before_a_change)
undo(PlanningBook.of_file(path, []))
"""


def to_agree(desk):
    desk.solve()
    return ["agree"]


def to_catch_up(desk):
    desk.settle()
    return ["catch-up", "--until", "2027-03-03"]


def to_archive(desk):
    desk.settle().until("2027-03-12")
    return ["archive"]


def to_accept(desk):
    desk.run("quote", "--output", desk.path)
    return ["accept", "Ask", "1"]


def to_import(desk):
    (file := desk.path.with_name("orders.csv")).write_text("Order,Product,Quantity\nO9,Box,3\n")
    return ["import", file]


@pytest.mark.parametrize("prepare", [to_agree, to_catch_up, to_archive, to_accept, to_import])
def test_each_edit_is_undone_byte_for_byte_and_what_it_made_is_kept(opened, prepare):
    desk = opened(boxes().order("Ask", Enquiry="yes"))
    command = prepare(desk)
    before = desk.path.read_bytes()
    desk.run(*command)
    after = desk.path.read_bytes()
    said = desk.run("undo")
    [kept] = copies(desk.path, UNDONE)
    assert (desk.path.read_bytes(), kept.read_bytes()) == (before, after)
    assert before != after
    assert kept.name in said


def test_the_last_ten_edits_are_undone_in_turn(agreed):
    desk, versions = agreed(boxes().set("Orders", Release=march(29))), []
    for day in (2, 3, 4, 5, 8, 9, 10, 11, 12, 15, 16):
        versions.append(desk.path.read_bytes())
        desk.until(f"2027-03-{day:02}")
    for version in reversed(versions[1:]):
        assert cmssos_xl.undo(desk.path)["status"] == "done"
        assert desk.path.read_bytes() == version
    refused = cmssos("undo", desk.path)
    assert (refused.exit_code != 0, "nothing to undo" in refused.output) == (True, True)
    assert desk.path.read_bytes() == versions[1]


def test_what_was_typed_since_the_edit_is_kept(agreed):
    desk = agreed().type("Orders", {"Order": "O1"}, Quantity=11)
    typed = desk.path.read_bytes()
    desk.run("undo")
    assert [path.read_bytes() for path in copies(desk.path, UNDONE)] == [typed]


def test_a_solve_a_refusal_and_an_edit_into_another_file_leave_nothing_to_undo(opened):
    desk = opened()
    assert cmssos("agree", desk.path).exit_code != 0
    desk.solve()
    desk.run("agree", "--output", desk.path.with_name("other.xlsx"))
    assert cmssos_xl.undo(desk.path)["status"] == "invalid"


def test_a_workbook_that_is_open_is_left_alone(agreed):
    desk = agreed()
    desk.path.with_name("~$book.xlsx").touch()
    before = desk.path.read_bytes()
    assert "is open in Excel" in cmssos("undo", desk.path).output
    assert (desk.path.read_bytes(), len(copies(desk.path))) == (before, 1)


def test_a_workbook_that_was_deleted_or_damaged_comes_back(opened):
    desk = opened()
    desk.solve()
    solved = desk.path.read_bytes()
    for mishap in (desk.path.unlink, lambda: desk.path.write_bytes(solved[:100])):
        desk.run("agree")
        mishap()
        desk.run("undo")
        assert desk.path.read_bytes() == solved


@pytest.mark.parametrize("steps", range(3))
def test_a_kill_between_its_steps_loses_nothing(opened, steps):
    desk = opened()
    desk.solve()
    before = desk.path.read_bytes()
    desk.run("agree")
    after = desk.path.read_bytes()
    assert subprocess.run([sys.executable, "-c", KILLED, desk.path, str(steps)], check=False).returncode == 9
    assert desk.path.read_bytes() in (before, after)
    desk.run("undo")
    assert desk.path.read_bytes() == before
    assert after in [path.read_bytes() for path in copies(desk.path, UNDONE)]
