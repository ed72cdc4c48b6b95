from types import SimpleNamespace

import pytest
import xlwings

from cmssos_xl.excel import desktop

from ..support.books import save
from ..support.emulated_excel import Book


@pytest.fixture(autouse=True)
def no_caller_left():
    yield
    if hasattr(xlwings.Book, "_mock_caller"):
        del xlwings.Book._mock_caller


@pytest.fixture(params=["win32", "darwin"])
def open_book(request, tmp_path, monkeypatch):
    """Opens these sheets in Excel, once on Windows and once on a Mac."""
    monkeypatch.setattr(desktop, "sys", SimpleNamespace(platform=request.param, modules={}))

    def opened(sheets, decorate=None, separator=","):
        book = Book(save(sheets, tmp_path / "book.xlsx", decorate), mac=request.param == "darwin", separator=separator)
        if separator != ",":
            signs = {3: ".", 4: ",", 5: separator, 19: "y", 20: "m", 21: "d", 22: "h", 23: "m", 24: "s", 26: "General"}
            book.app.own.International = tuple(map(signs.get, range(1, 27)))
        return book.as_caller()

    return opened
