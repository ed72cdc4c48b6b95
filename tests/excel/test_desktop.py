"""The calls that differ between Windows and macOS, on stand-ins."""

from importlib.util import cache_from_source
from pathlib import Path
from types import SimpleNamespace as Stub

import pytest

from cmssos_xl.actions import preparing
from cmssos_xl.excel import desktop
from cmssos_xl.excel.desktop import Language
from cmssos_xl.workbook.cells.values import ErrorCell

from ..support.books import cmssos

GERMAN = {3: ",", 4: ".", 5: ";", 19: "J", 20: "M", 21: "T", 22: "h", 23: "m", 24: "s", 26: "Standard"}


class MacRange:
    def __init__(self, values, texts=None):
        self._values, self.api = values, Stub(string_value=Stub(get=lambda: texts))

    def options(self, ndim):
        return Stub(value=self._values)

    def __getitem__(self, position):
        return MacRange([[{(1, 1): 2.0}[position]]])


def test_error_cells_on_macos(monkeypatch):
    """The second row has lost its error cell, as macOS can do. The last one's column is too narrow."""
    monkeypatch.setattr(desktop, "sys", Stub(platform="darwin"))
    texts = [["1", "#NV"], ["#SPILL!", "2"], ["#¡REF!", "#Н/Д"], ["#1", ""], ["###", "###"]]
    rows = desktop.read_values(MacRange([[1.0, None], [2.0], [None, None], ["#1", None], [1e9, None]], texts))
    assert rows == [[1, "#NV"], ["#SPILL!", 2], ["#¡REF!", "#Н/Д"], ["#1", None], [1e9, "###"]]
    assert sum(isinstance(value, ErrorCell) for row in rows for value in row) == 5


def test_an_error_that_xlwings_does_not_know_on_windows(monkeypatch):
    monkeypatch.setattr(desktop, "sys", Stub(platform="win32"))
    assert desktop.read_values(Stub(api=Stub(Value2=((-2146826243, -3e9),)))) == [["#ERROR!", -3e9]]


@pytest.mark.parametrize(
    ("code", "local"),
    [
        ("#,##0.00", "#.##0,00"),
        ("ddd yyyy-mm-dd hh:mm", "TTT JJJJ-MM-TT hh:mm"),
        ('0.0 "days"', '0,0 "days"'),
        ("General", "Standard"),
    ],
)
def test_number_formats_in_a_german_excel(monkeypatch, code, local):
    monkeypatch.setattr(desktop, "sys", Stub(platform="win32"))
    language, cells = Language.of(Stub(api=Stub(International=GERMAN.get))), Stub(api=Stub())
    desktop.set_number_format(cells, code, language)
    assert (cells.api.NumberFormatLocal, language.to_english(local)) == (local, code)


def test_a_question_on_a_mac_waits_for_its_answer(monkeypatch):
    def display_alert(title, message, buttons, timeout=60):
        assert timeout <= 0, "appscript gives up after so many seconds"
        return {"button": buttons[-1]}

    osax = Stub(OSAX=lambda pid: Stub(activate=lambda: None, display_alert=display_alert))
    modules = {"osax": osax, "appscript": Stub(k=Stub(button_returned="button"))}
    monkeypatch.setattr(desktop, "sys", Stub(platform="darwin", modules=modules))
    assert [desktop.alert(Stub(pid=1), "Upgrade?", buttons) for buttons in ("yes_no", "ok")] == ["yes", "ok"]


@pytest.mark.parametrize("platform", ["win32", "darwin", "linux"])
def test_prepare_compiles_the_wrapper_that_xlwings_generates_on_windows(monkeypatch, tmp_path, platform):
    def import_module(name):
        if name == "xlwings":
            (tmp_path / "excel_wrapper.py").write_text("CLSID = 1\n", encoding="ascii")
        return Stub(__gen_path__=str(tmp_path))

    monkeypatch.setattr(desktop, "sys", Stub(platform=platform))
    monkeypatch.setattr(desktop, "import_module", import_module)
    monkeypatch.setattr(preparing, "compile_the_search", lambda *_: None)
    assert cmssos("prepare").exit_code == 0
    assert Path(cache_from_source(tmp_path / "excel_wrapper.py")).exists() == (platform == "win32")
