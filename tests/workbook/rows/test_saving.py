"""An edit reaches the workbook, or says that it did not."""

import errno
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ...support.books import CASES, cmssos, cmssos_json
from ...support.planner import changed, records


@pytest.fixture
def book(tmp_path):
    (tmp_path / "plans").mkdir()
    return Path(shutil.copyfile(CASES / "own-rows/waybills.xlsx", tmp_path / "plans/book.xlsx"))


def test_commands_at_the_same_time_lose_no_edit(book):
    commands = [
        [sys.executable, "-m", "cmssos_xl", "keep", book, "--order", name] for name in ("Rush", "First", "Second")
    ]
    assert [process.wait() for process in list(map(subprocess.Popen, commands))] == [0, 0, 0]
    assert {row["Order"] for row in records(book, "Rules")} == {"Rush", "First", "Second"}
    assert sorted(path.name for path in book.parent.iterdir()) == ["book.xlsx", "cmssos copies"]


def test_an_edit_that_goes_to_another_file_says_so_in_its_exit_status_and_json(book):
    book.with_name("~$book.xlsx").touch()
    assert cmssos("agree", book).exit_code == 5
    result = cmssos_json("agree", book)
    assert (result["status"], Path(result["workbook"]).name) == ("saved_elsewhere", "book (3).xlsx")
    assert "is open in Excel" in result["problems"][0]["message"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ignores a folder's mode")
def test_a_read_only_folder_is_called_that(book):
    book.parent.chmod(0o555)
    assert "book.xlsx is in a read-only folder" in cmssos("agree", book).stdout
    book.parent.chmod(0o755)


def test_a_folder_that_takes_no_file_is_called_read_only(book, monkeypatch):
    def refusing(path, mode="r", *arguments, opening=Path.open, **options):
        if mode == "xb" and path.parent == book.parent:
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return opening(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", refusing)
    assert "book.xlsx is in a read-only folder" in cmssos("agree", book).stdout


def test_new_does_not_replace_an_open_workbook_even_by_force(book):
    before = book.read_bytes()
    book.with_name("~$book.xlsx").touch()
    assert (cmssos("new", book, "--force").exit_code, book.read_bytes()) == (2, before)


def test_keep_warns_of_an_outdated_plan(book):
    assert "have changed" not in cmssos("keep", book, "--output", book.with_name("kept.xlsx")).stdout
    with changed(book) as workbook:
        workbook["Orders"]["C2"] = 2
    assert "The inputs or the date have changed" in cmssos("keep", book).stdout
