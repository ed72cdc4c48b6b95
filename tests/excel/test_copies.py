"""The copy that a button keeps before it edits."""

import shutil
from pathlib import Path

import cmssos_xl
from cmssos_xl.earlier_copies import FOLDER, copies
from cmssos_xl.excel import button
from cmssos_xl.excel.click import to_hex

from ..released.test_format_3 import QUOTED
from ..released.test_macros import OF_3, press_in_calc
from ..support.books import cmssos, small_book
from ..support.paper import saved_rows


def agreed(book):
    button.press("solve")
    button.press("agree", to_hex("all"))
    assert [row[1] for row in book["Bookings"].rows()[1:]] == ["Cut", "Paint"]
    return book.app.alerts[-1]


def test_it_holds_what_was_not_saved_yet_and_undo_puts_it_back(open_book, tmp_path):
    said = agreed(open_book(small_book()))
    [copy] = copies(path := tmp_path / "book.xlsx")
    assert f"The workbook as it was is kept as {copy}" in said
    assert cmssos_xl.undo(path)["status"] == "done"
    assert "2 runs written" in cmssos_xl.agree(path).message


def test_a_folder_that_takes_no_copy_does_not_stop_the_edit(open_book, tmp_path):
    (tmp_path / FOLDER).touch()
    assert "No copy of the workbook as it was could be kept" in agreed(open_book(small_book()))


def test_earlier_macros_in_libreoffice_get_the_file_as_last_saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orders = press_in_calc(path := Path(shutil.copyfile(QUOTED, "book.xlsm")), "catch up", "2027-03-17", macros=OF_3)
    assert "as it was last saved is kept" in orders[-1][1]
    assert [copy.read_bytes() for copy in copies(path)] == [QUOTED.read_bytes()]


def test_libreoffice_keeps_one_too(calc, tmp_path):
    cmssos("new", path := tmp_path / "book.xlsm")
    document = calc.open(path)
    document.click("Solve")
    document.answer("agree", "all")
    document.close()
    [copy] = copies(path)
    assert (saved_rows(copy, "Bookings"), len(saved_rows(copy, "Plan steps"))) == ([], 13)
