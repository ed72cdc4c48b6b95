"""Every kind of file that a command writes passes an Open XML validator."""

import shutil

import pandas as pd
import pytest
from pyopenvba.cfb import CFB

import cmssos_xl

from ..released import test_format_2 as format_2
from ..released.support import MACROS as FIRST_MACROS
from ..support.books import UNSHARED, cmssos, put, save, small_book
from ..support.packages import faults, parts

FAULTY = format_2.MACROS


def vba_stream(path):
    return CFB.from_bytes(parts(path)["xl/vbaProject.bin"]).get_stream_in_storage("VBA", "_VBA_PROJECT")


def assert_valid(path):
    assert faults(path) == []
    assert path.suffix == ".xlsx" or vba_stream(path) == bytes.fromhex("cc61ffff000000")


def test_the_validator_rejects_the_macro_workbook_of_format_2():
    assert "controls" in faults(FAULTY)[0]


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm"])
@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["--blank"],
        ["--example", "furniture"],
        *(["--from", old] for old in (FIRST_MACROS, FAULTY, format_2.ARCHIVED)),
    ],
    ids=["template", "blank", "furniture", "from format 1", "from faulty", "from format 2"],
)
def test_a_new_or_upgraded_workbook(tmp_path, suffix, flags):
    path = tmp_path / f"new{suffix}"
    assert cmssos("new", path, *flags).exit_code == 0
    assert_valid(path)


def test_the_add_in(tmp_path):
    cmssos("addin", "build", tmp_path / "cmssos.xlam")
    assert_valid(tmp_path / "cmssos.xlam")


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm"])
def test_a_workbook_after_each_command_that_edits_it(tmp_path, suffix):
    cmssos("new", path := tmp_path / f"plan{suffix}", "--from", UNSHARED)
    for command, *arguments in [
        ["solve"],
        ["keep"],
        ["keep", "--take-back"],
        ["solve"],
        ["agree"],
        ["quote"],
        ["accept", "Library chairs", 1],
        ["catch-up", "--until", "2027-04-09"],
        ["archive"],
    ]:
        before = path.read_bytes()
        assert cmssos(command, path, *arguments, "--output", path).exit_code == 0
        # Two solves within a minute, if they take equally long, write the very same bytes.
        assert command == "solve" or path.read_bytes() != before
        assert_valid(path)


@pytest.mark.parametrize("command", ["solve", "compare", "sweep", "tradeoff", "bottlenecks"])
def test_a_copy_of_the_faulty_workbook_is_mended(tmp_path, command):
    cmssos(command, shutil.copy(FAULTY, tmp_path), "--output", copy := tmp_path / "copy.xlsm")
    assert_valid(copy)
    if command == "tradeoff":
        cmssos("adopt", copy, 1)
        assert_valid(tmp_path / "copy-adopted.xlsm")


def test_the_doctor_tells_of_the_fault_until_the_workbook_is_saved(tmp_path):
    path = tmp_path / "cmssos plan.xlsm"
    shutil.copy(FAULTY, path)
    assert "Excel may offer to repair" in cmssos("doctor", path).stdout
    cmssos("solve", path, "--output", path)
    assert_valid(path)
    assert "repair" not in cmssos("doctor", path).stdout


@pytest.mark.parametrize("budget", ["lots", 1])
def test_a_copy_without_a_plan(tmp_path, budget):
    cmssos("solve", save(put(small_book(), "Orders", "Budget", budget), tmp_path / "book.xlsx"))
    assert_valid(tmp_path / "book-solved.xlsx")


def test_results_on_their_own(tmp_path):
    frames = {name: pd.DataFrame(rows, columns=header) for name, (header, *rows) in small_book().items()}
    assert_valid(cmssos_xl.solve(frames).save(tmp_path / "results.xlsx"))
