"""What differs on a Mac: the names in Excel's dictionary, and the answer for a range that is mixed."""

import ast
from pathlib import Path
from types import SimpleNamespace

import pytest

from cmssos_xl.excel import button, desktop
from cmssos_xl.excel.click import to_hex

from ..support.books import put, save, small_book, with_second_order
from ..support.emulated_excel import Book
from ..support.excel_objects import MAC_NAMES, WINDOWS_NAMES, Reference
from ..support.paper import SAW, march
from ..support.shop import shop

TAKE_A_NAME = {"get", "put", "part", "parts"}
OF_APPSCRIPT = {"get", "set"}
ONLY_ON_WINDOWS = {"Date1904"}


def names_in(function):
    """The Mac's names for what a function asks of Excel's own objects. Those of Windows begin with a capital."""
    objects = {a.arg for a in function.args.args if a.annotation and ast.unparse(a.annotation) == "ExcelObject"}
    for node in ast.walk(function):
        if isinstance(node, ast.Attribute) and node.attr.islower():
            path = ast.unparse(node.value).split(".")
            if "api" in path or path[0] in objects:
                yield node.attr
        elif isinstance(node, ast.Call) and ast.unparse(node.func).removeprefix("desktop.") in TAKE_A_NAME:
            texts = {text.value for text in ast.walk(node.args[1]) if isinstance(text, ast.Constant)}
            yield from map(desktop._mac_name, texts - ONLY_ON_WINDOWS - {"darwin"})


def test_every_name_in_the_source_and_the_stand_in_is_in_excels_dictionary():
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in Path(desktop.__file__).parent.glob("*.py")]
    functions = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    used = {name for function in functions for name in names_in(function)} - OF_APPSCRIPT
    assert used >= {"strikethrough", "has_array", "show_all", "date_1904", "filter_on"}
    assert {*used, *desktop._MAC_NAMES.values(), *WINDOWS_NAMES, "get_address"} - MAC_NAMES == set()


@pytest.fixture
def on_a_mac(tmp_path, monkeypatch):
    monkeypatch.setattr(desktop, "sys", SimpleNamespace(platform="darwin", modules={}))
    monkeypatch.setattr(Reference, "asked", set())
    return lambda book, decorate=None: Book(save(book, tmp_path / "book.xlsx", decorate), mac=True).as_caller()


def test_every_name_that_the_buttons_try_is_in_excels_dictionary(on_a_mac):
    book = on_a_mac(small_book())
    book["Orders"].set_filter(1, "=O1", header_row=1)
    for name, answer in (("solve", ""), ("agree", "all"), ("catch up", "9"), ("archive", "all")):
        button.press(name, to_hex(answer))
    assert "Archived O1" in book.app.alerts[-1]
    assert Reference.asked >= {"freeze_panes", "autofilter_range", "criteria1", "strikethrough"}
    assert Reference.asked - MAC_NAMES == set()


def test_the_stand_in_says_false_for_a_mixed_range_and_knows_no_cell_object(on_a_mac):
    def decorate(workbook):
        sheet = workbook.add_worksheet("Mine")
        sheet.merge_range("A1:A2", "Merged", workbook.add_format({"font_strikeout": True}))
        sheet.write_array_formula("A3:A4", "{=B3:B4}")

    def flags(address):
        cells = sheet.range(address)
        return cells.merge_cells, cells.api.font_object.strikethrough.get(), cells.api.has_array.get()

    sheet = on_a_mac(small_book(), decorate)["Mine"]
    assert [flags(cells) for cells in ("A1", "A3", "A1:B4")] == [
        (True, True, False),
        (False, False, True),
        (False,) * 3,
    ]
    assert not hasattr(sheet.api, "cell_object")


def test_one_struck_row_among_others_is_seen(open_book):
    def strike(workbook):
        offers = workbook.get_worksheet_by_name("Offers")
        offers.write_row("A3", ["Cut", "Laser", 300, 1], workbook.add_format({"font_strikeout": True}))

    book = open_book(small_book(), strike)
    button.press("solve")
    ((kind, sheet, cell, message),) = (row[:4] for row in book["Problems"].rows()[4:])
    assert (kind, sheet, cell, "struck" in message) == ("Error", "Offers", "A3", True)


def test_one_merged_cell_among_others_holds_for_each_of_its_rows(open_book):
    def merge(workbook):
        workbook.get_worksheet_by_name("Orders").merge_range("G2:G3", 5)

    book = open_book(put(with_second_order(small_book()), "Orders", "Release", None, 2), merge)
    button.press("solve")
    header, *steps = book["Plan steps"].rows()[3:]
    assert min(row[header.index("Start day")] for row in steps) == 5


def test_the_times_of_a_plan_are_read_back_to_the_fraction_of_a_second(open_book):
    """A third of a second lies between a whole second and the end of the first cut."""
    book = shop("Red", "Blue").dated().set("Offers", SAW, Days="100.333 s").set("Services", SAW, Hours="24/7")
    excel = open_book(book.settings(Today=march(1)))
    for name in ("solve", "send"):
        button.press(name)
    assert "Nobody has a call" in excel.app.alerts[-1]
