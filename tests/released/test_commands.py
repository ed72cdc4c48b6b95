"""The commands, flags, default files and exit codes of the release."""

import json
import subprocess
import sys
import zipfile
from importlib.metadata import entry_points
from pathlib import Path

import pytest

import cmssos_xl

from .support import (
    KEPT,
    MACROS,
    MOTORCYCLE,
    ON_LASER,
    ON_SAW,
    cmssos,
    figures,
    kept,
    rows,
    save_with_too_small_a_budget,
    shown_figures,
)

FILES = ("--output", "out.xlsm", "--report", "out.html", "--json", "out.json")
COMMANDS = ["solve", "check", "compare", "sweep", "tradeoff", "adopt", "keep", "new", "doctor"]


def text(path):
    return Path(path).read_text(encoding="utf-8")


def written():
    return json.loads(text("out.json"))


@pytest.fixture
def firm():
    Path("firm").mkdir()
    Path("firm/footer.html.j2").write_text("Our own last line")
    return "firm"


@pytest.mark.parametrize("command", [*COMMANDS, "addin install", "addin remove", "addin build"])
def test_each_command_has_help(command):
    assert cmssos(*command.split(), "--help") == 0


def test_the_command_is_installed_and_tells_its_version():
    (script,) = entry_points(group="console_scripts", name="cmssos")
    assert callable(script.load())
    assert cmssos("--version") == 0


def test_solve_writes_beside_the_book_and_prints_the_json_alone(book):
    done = subprocess.run([sys.executable, "-m", "cmssos_xl", "solve", book, "--json", "-"], capture_output=True)
    assert (done.returncode, figures(json.loads(done.stdout))) == (0, ON_SAW)
    assert shown_figures("book-solved.xlsm") == ON_SAW
    assert Path("reports/book.html").is_file()
    assert book.read_bytes() == MACROS.read_bytes()


def test_solve_takes_every_flag(book, firm):
    changes = ("--set", "Cost of a day=500", "--set", "Time limit=30")
    assert cmssos("solve", book, *FILES, *changes, "--hand-outs", "all", "--templates", firm) == 0
    assert (figures(written()), shown_figures("out.xlsm")) == (ON_LASER, ON_LASER)
    assert "Our own last line" in text("out.html")
    for sheet in ("Plan", "Plan orders", "Plan steps", "Plan shipments", "Plan Gantt"):
        assert rows("out.xlsm", sheet)[1][0].startswith("Written by cmssos.")


@pytest.mark.parametrize(("who", "names"), [("smes", {"sme-f1", "sme-f2"}), ("customers", {"order-o1"})])
def test_hand_outs_go_to_their_own_folder(book, who, names):
    assert cmssos("solve", book, "--hand-outs", who) == 0
    assert {path.stem for path in Path("reports/book-hand-outs").glob("*.html")} == names


@pytest.mark.parametrize(("change", "code", "status"), [("Scoring=money", 0, "valid"), ("Scoring=?", 2, "invalid")])
def test_check_says_whether_the_input_is_valid(book, change, code, status):
    assert cmssos("check", book, "--set", change, "--json", "out.json") == code
    assert (written()["format"], written()["status"], type(written()["problems"])) == (1, status, list)


def test_invalid_input_exits_with_2(book):
    assert cmssos("solve", book, "--set", "Time limit=soon", "--json", "out.json") == 2
    assert written()["status"] == "invalid"


def test_limits_that_no_plan_keeps_exit_with_3():
    assert cmssos("solve", save_with_too_small_a_budget("poor.xlsx"), "--json", "out.json") == 3
    assert (written()["status"], written()["cost"], written()["steps"]) == ("infeasible", None, [])


def test_a_search_that_ends_without_a_plan_exits_with_4():
    assert cmssos("keep", KEPT, "--take-back", "--output", "free.xlsx") == 0
    assert cmssos("solve", "free.xlsx", "--set", "Solver=highs", "--set", "Time limit=0.001", "--json", "out.json") == 4
    assert written()["status"] == "no_plan"


def test_a_file_that_cannot_be_written_exits_with_1(book):
    assert cmssos("new", book / "inside a file.xlsx") == 1


@pytest.mark.parametrize(
    ("command", "flags", "sheet", "key", "count"),
    [
        ("compare", [], "Plan scenarios", "scenarios", 2),
        ("sweep", ["--only", "Dearer"], "Plan sweeps", "sweeps", 1),
        ("tradeoff", [], "Plan trade-off", "plans", 2),
    ],
)
def test_a_study_writes_its_own_sheet_and_report(book, firm, command, flags, sheet, key, count):
    assert cmssos(command, book, *flags, "--json", "out.json", "--set", "Time limit=30", "--templates", firm) == 0
    assert len(written()[key]) == count
    assert rows(f"book-{command}.xlsm", sheet)[1][0].startswith("Written by cmssos.")
    assert "Our own last line" in text(f"reports/book-{command}.html")


@pytest.mark.parametrize("command", ["compare", "tradeoff"])
def test_a_study_writes_the_files_that_are_named(book, command):
    assert cmssos(command, book, *FILES) == 0
    assert Path("out.xlsm").is_file() and Path("out.html").is_file()


def test_sweep_varies_several_values_together(book):
    assert cmssos("sweep", book, "--vary", "Deadline for O1=3 to 4 step 1", "--vary", "Budget=500; 300", *FILES) == 0
    points = written()["sweeps"][0]["points"]
    assert [(point["values"], figures(point)) for point in points] == [([3, 500], ON_LASER), ([4, 300], ON_SAW)]


def test_a_plan_of_the_trade_off_is_adopted_and_kept(book, firm):
    assert cmssos("tradeoff", book, "--output", book) == 0
    assert cmssos("adopt", book, 2, "--hand-outs", "all") == 0
    assert Path("reports/book-adopted.html").is_file()
    assert cmssos("adopt", book, 1, *FILES, "--set", "Time limit=30", "--templates", firm) == 0
    assert figures(written()) == ON_SAW
    assert cmssos("keep", "book-adopted.xlsm", "--order", "O1") == 0
    assert len(kept(rows("book-adopted.xlsm", "Rules"))) == 2
    assert figures(cmssos_xl.solve("book-adopted.xlsm")) == ON_LASER


def test_new_makes_the_examples_and_replaces_a_file_only_by_force():
    assert cmssos("new", "new.xlsx", "--blank") == 0
    assert cmssos("new", "new.xlsx") == 2
    assert cmssos("new", "new.xlsx", "--example", "furniture", "--force") == 0
    assert cmssos("check", "new.xlsx") == 0
    assert cmssos("new", "new.xlsx", "--example", "motorcycle", "--force") == 0
    assert figures(cmssos_xl.solve("new.xlsx")) == MOTORCYCLE


def test_new_carries_a_released_workbook_over():
    assert cmssos("new", "new.xlsm", "--from", MACROS) == 0
    assert figures(cmssos_xl.solve("new.xlsm")) == ON_SAW


def test_the_add_in_is_built():
    assert cmssos("addin", "build", "cmssos.xlam") == 0
    with zipfile.ZipFile("cmssos.xlam") as addin:
        assert "xl/vbaProject.bin" in addin.namelist()


def test_the_doctor_exits_with_1_where_something_needs_mending():
    Path("broken.xlsx").write_text("Not a workbook")
    assert cmssos("doctor", "broken.xlsx") == 1
