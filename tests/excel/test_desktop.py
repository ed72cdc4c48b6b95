"""The calls that differ between Windows and macOS, on stand-ins."""

from types import SimpleNamespace as Stub

from cmssos_xl.excel import desktop


class MacRange:
    """Its second row has lost an error cell, as macOS can do."""

    api = Stub(string_value=Stub(get=lambda: [["1", "#N/A"], ["#SPILL!", "2"]]))

    def options(self, ndim):
        return Stub(value=[[1.0, None], [2.0]])

    def __getitem__(self, position):
        return Stub(value={(1, 1): 2.0}[position])


def test_error_cells_on_macos(monkeypatch):
    monkeypatch.setattr(desktop, "sys", Stub(platform="darwin"))
    assert desktop.read_values(MacRange()) == [[1, "#N/A"], ["#SPILL!", 2]]


def test_an_error_that_xlwings_does_not_know_on_windows(monkeypatch):
    monkeypatch.setattr(desktop, "sys", Stub(platform="win32"))
    assert desktop.read_values(Stub(options=lambda **_: Stub(value=[[-2146826243, 1.0]]))) == [["#ERROR!", 1]]


def test_number_formats_in_a_german_excel(monkeypatch):
    monkeypatch.setattr(desktop, "sys", Stub(platform="win32"))
    german = {3: ",", 4: ".", 19: "J", 20: "M", 21: "T", 22: "h", 23: "m"}
    cells = Stub(api=Stub(Application=Stub(International=german.get)))
    for code, local in (("#,##0.00", "#.##0,00"), ("ddd yyyy-mm-dd hh:mm", "TTT JJJJ-MM-TT hh:mm")):
        desktop.set_number_format(cells, code)
        assert cells.api.NumberFormatLocal == local
