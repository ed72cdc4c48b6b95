"""The entry points that the VBA of released macro workbooks and add-ins calls. That VBA can never be updated."""

import os
import runpy
import shlex
import shutil
import subprocess
import sys
import webbrowser
from pathlib import Path
from unittest import mock

import openpyxl
import pytest
import xlwings

from ..support.emulated_excel import Book
from .support import ON_LASER, ON_SAW, cmssos, kept, shown_figures

OF_3 = ("3",)
STUDIES = [("compare", "Plan scenarios"), ("sweep", "Plan sweeps"), ("tradeoff", "Plan trade-off")]


def to_hex(text):
    return text.encode("utf-16-be").hex().upper()


def from_hex(digits):
    return bytes.fromhex(digits).decode("utf-16-be")


@pytest.fixture
def excel(book):
    yield Book(book).as_caller()
    del xlwings.Book._mock_caller


@pytest.fixture
def opened(monkeypatch):
    addresses = []
    monkeypatch.setattr(webbrowser, "open", lambda address, *_, **__: addresses.append(address) or True)
    return addresses


def press(button, answer=""):
    """The very line that Buttons.bas hands to RunPython."""
    exec(f"import cmssos_xl.excel.button as b; b.press('{button}', '{to_hex(answer)}')", {})


def live_figures(excel):
    return tuple(excel["Plan"].view.value(cell) for cell in ("B9", "B10", "B11"))


def test_excel_checks_solves_and_opens_the_report(excel, opened, tmp_path):
    press("check")
    assert excel.writes or excel.app.alerts
    press("solve")
    assert live_figures(excel) == ON_SAW
    press("report")
    assert opened == [(tmp_path / "reports/book.html").as_uri()]


@pytest.mark.parametrize(("button", "sheet"), STUDIES)
def test_excel_runs_a_study(excel, button, sheet):
    press(button)
    assert any(450 in row for row in excel[sheet].rows())


def test_excel_adopts_keeps_and_takes_back(excel):
    press("tradeoff")
    press("adopt", "2")
    assert live_figures(excel) == ON_LASER
    press("keep", "all")
    press("solve")
    assert (len(kept(excel["Rules"].rows())), live_figures(excel)) == (2, ON_LASER)
    press("take back", "O1")
    press("solve")
    assert (kept(excel["Rules"].rows()), live_figures(excel)) == ([], ON_SAW)


def press_in_calc(book, button, answer="", *, macros=(), own_process=False):
    """Does what PressInCalc does, and returns the orders with their first field decoded.

    `macros` is what the VBA passes to say which orders it knows. That of format 1 passes nothing.
    """
    exchange = Path(f"{button}-cmssos").absolute()
    exchange.mkdir()
    shutil.copyfile(book, exchange / "book.xlsx")
    arguments = [to_hex("\n".join([button, str(exchange), Path(book).absolute().as_uri(), answer])), *macros]
    if own_process:
        subprocess.run([sys.executable, "-E", "-P", "-m", "cmssos_xl.excel.calc", *arguments], check=True)
    else:
        with mock.patch.object(sys, "argv", ["calc", *arguments]), mock.patch.dict(os.environ):
            runpy.run_module("cmssos_xl.excel.calc", run_name="__main__")
    lines = (exchange / "orders.txt").read_text(encoding="ascii").splitlines()
    orders = [(kind, from_hex(title), *fields) for kind, title, *fields in (line.split(",") for line in lines)]
    for kind, title, *_ in orders:
        # LibreOffice cannot copy from a hidden sheet.
        assert kind != "page" or openpyxl.load_workbook(exchange / "pages.xlsx")[title].sheet_state == "visible"
    return orders


@pytest.mark.parametrize("macros", [(), ("2",)], ids=["format 1", "format 2"])
@pytest.mark.parametrize("button", ["solve", "agree"])
def test_macros_that_are_too_old_for_calc_are_told_in_one_sentence_how_to_upgrade(book, button, macros):
    ((kind, said),) = press_in_calc(book, button, macros=macros)
    assert (kind, ". " in said) == ("say", False)
    assert cmssos(*shlex.split(said.partition(" cmssos ")[2])) == 0
    assert Path("NEW NAME.xlsm").exists()


def test_calc_solves_and_opens_the_report(book, opened, tmp_path):
    assert ("page", "Plan") in [order[:2] for order in press_in_calc(book, "solve", macros=OF_3, own_process=True)]
    assert shown_figures("solve-cmssos/pages.xlsx") == ON_SAW
    press_in_calc(book, "report", macros=OF_3)
    assert opened == [(tmp_path / "reports/book.html").as_uri()]


@pytest.mark.parametrize(("button", "sheet"), STUDIES)
def test_calc_runs_a_study(book, button, sheet):
    assert ("page", sheet) in [order[:2] for order in press_in_calc(book, button, macros=OF_3)]


def test_calc_adopts(book):
    assert cmssos("tradeoff", book, "--output", book) == 0
    press_in_calc(book, "adopt", "2", macros=OF_3)
    assert shown_figures("adopt-cmssos/pages.xlsx") == ON_LASER
