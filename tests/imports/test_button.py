"""Import at a click, in the emulated Excel."""

from types import SimpleNamespace

import pytest
import xlwings

from cmssos_xl.excel import button, desktop
from cmssos_xl.excel.click import to_hex

from ..support.emulated_excel import Book
from ..support.paper import march
from .questions import QUESTIONS, book_of_legs

ORDERS = "Order,Product,Qty,Due\n007,=Box,5,2027-03-15\n"


@pytest.fixture
def in_excel(monkeypatch):
    monkeypatch.setattr(desktop, "sys", SimpleNamespace(platform="win32", modules={}))
    yield lambda book: Book(book.path).as_caller()
    del xlwings.Book._mock_caller


def click(*files):
    button.press("import", to_hex("\n".join(map(str, files))))


def test_it_shows_what_will_change_and_waits_for_a_yes(book, in_excel):
    live = in_excel(book)
    before = live.contents()
    files = book.file(ORDERS), book.file("Part,Seq,Operation,Machine,Minutes\n=Box,1,Cut,Saw,3\n", "routing")
    live.app.reply = "no"
    click(*files)
    assert "list.csv, as Orders: 1 added." in live.app.alerts[0]
    assert live.contents() == before
    live.app.reply = "yes"
    click(*files)
    assert [value for value in live.contents()["Orders"][1] if value] == ["007", "=Box", 5, march(15)]
    click(*files)
    assert "1 unchanged" in live.app.alerts[-1]
    assert "Import this?" not in live.app.alerts[-1]


def test_a_bad_file_is_named_with_its_cell(book, in_excel):
    live = in_excel(book)
    click(book.file(ORDERS.replace(",5,", ",five,")))
    assert live.app.alerts == ['Nothing was imported.\nlist.csv!C2: Quantity is "five", but must be a number.']


def test_it_follows_the_options_that_the_workbook_remembers(book, in_excel):
    book.take("Ticket,Item\nA,Box\n", "--map", "Ticket=Order")
    live = in_excel(book)
    click(book.file("Ticket,Item\nB,Box\n"))
    assert [row[0] for row in live.contents()["Orders"]] == ["Order", "A", "B"]


@pytest.mark.parametrize("asked", QUESTIONS, ids=lambda asked: asked.subject)
def test_a_question_is_answered_on_a_sheet_and_no_message_names_a_flag(opened, in_excel, asked):
    book = opened(book_of_legs())
    live = in_excel(book)
    live.app.reply = "yes"
    click(book.file(asked.file))
    rows = live["Import questions"].rows()
    assert "--" not in str(rows)
    row = next(number for number, cells in enumerate(rows, 1) if str(cells[-1]).lower() == asked.subject.lower())
    xlwings.Book.caller().sheets["Import questions"].range((row, 2)).value = asked.answer
    click(book.file(asked.file))
    header, *records = live.contents()[asked.sheet]
    assert records[-1][header.index(asked.column)] == asked.last_value
    assert "--" not in str(live.app.alerts)
    assert "Your answer" not in str(live.contents()["Import questions"])
