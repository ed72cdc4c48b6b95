"""One list, in the forms in which programs and people save it, is read alike or refused."""

import pytest

from cmssos_xl import size_limits
from cmssos_xl.xlsx.saved_book import SavedBook

from ..support.paper import march
from .importer import said

HEADER = "Order,Product,Quantity,Due,Budget,Customer\n"
FIRST, SECOND = "007,Box,1200,2027-03-15,1250.5,Müller\n", "B,Box,5,2027-03-04,99.9,Café\n"
PLAIN = HEADER + FIRST + SECOND
GERMAN = "Auftrag;Artikel;Menge;Liefertermin;Budget;Kunde\n007;Box;1.200;15.03.2027;1.250,50;Müller\n"
GERMAN += "B;Box;5;04.03.2027;99,9;Café\n"
COLUMNS = HEADER.strip().split(",")
ORDERS = [("007", "Box", 1200, march(15), 1250.5, "Müller"), ("B", "Box", 5, march(4), 99.9, "Café")]
FORMS = {
    "plain": PLAIN,
    "Excel's CSV UTF-8": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "Excel's Unicode text": PLAIN.replace(",", "\t").encode("utf-16"),
    "German Excel": GERMAN.encode("cp1252"),
    "returns alone": PLAIN.replace("\n", "\r"),
    "units under the header": HEADER + ",,pcs,-,$,\n" + FIRST + SECOND,
    "a declared separator": "sep=|\n" + PLAIN.replace(",", "|"),
    "American": HEADER + '="007",Box,"1,200",3/15/2027,"$1,250.50",Müller\nB,Box,5,3/4/2027,$99.90,Café\n',
    "a printed report": f"Open orders\n\n{HEADER}{FIRST}\n{HEADER}{SECOND}Total,,1205\nPrinted by Ann on Monday\n",
    "xlsx": {"Sheet1": [["Open orders"], [], *([None, *row] for row in (COLUMNS, *ORDERS))], "Notes": [["Ring Ann"]]},
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_rows_and_changes_nothing_the_second_time(book, form):
    assert book.take(FORMS[form])["added"] == 2
    assert book.cells("Orders", *COLUMNS) == ORDERS
    before = book.path.read_bytes()
    assert (book.take(FORMS[form])["unchanged"], book.path.read_bytes() == before) == (2, True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Order,Product,Due\nA,Box,03/04/2027\n", 'C2: "03/04/2027" could be 3 April or 4 March'),
        ("Order;Product;Qty\nA;Box;1.200\n", 'C2: "1.200" is text that could mean 1200 or 1.2'),
        ("Order,Product,Qty\nA,Box,1,200\n", "D2: This row has more cells than the header"),
        ("Order,Product,Qty\nA,Box,1\nB,Box,many\n", 'C3: Quantity is "many"'),
        ("Order,Product,Qty,Menge\nA,Box,1,2\n", 'D1: "Qty" and "Menge" could both be Quantity'),
        ("Order,Qty\nA,1\n", "A2: A new row of Orders needs Product"),
        ('Order,Product\nA,"Box\nB,Box\n', "A2: From this row on, the quotation marks do not pair up"),
        ("Part,Seq,Operation,Machine,Time\nBox,1,Cut,Saw,3\n", 'E1: Is "Time" in minutes, hours or days?'),
        ("Part,Operation,Machine,Minutes\nBox,Cut,Saw,3\n", "A1: These headers could be Offers or Routings"),
        ("Order;Product;Note;Qty\nA;Box;size 2;3;1\n", "E2: This row has more cells than the header"),
        ("Part,Seq,Operation,Machine,Cycle time (mm:ss)\nBox,1,Cut,Saw,01:30\n", "could be hours or minutes"),
        ("Order,Product,Due\nA,Box,15.03\n", 'C2: Due "15.03" is no date'),
        ("Order,Product,Qty (1000s)\nA,Box,5\n", "is not for single pieces"),
        ("ID,% Delivered,Item Code (Items),Qty (Items)\nA,40,Box,5\n,,Lid,5\n", "B2: This does not say which lines"),
        ("name,type,item,duration\nMake chair,time_per,chair,0\n", "frePPLe's own exports"),
        ("name,description,maximum,location\nsaw,,1,factory\n", "frePPLe's own exports"),
        ("operation,resource,quantity\nMake chair,saw,1\n", "frePPLe's own exports"),
        ("Foo,Bar\n1,2\n", "None of its headers is known"),
        ("<html><table></table></html>", "neither a CSV file nor an Excel workbook"),
        ("", "This file is empty"),
    ],
)
def test_a_doubt_is_refused_in_its_cell(book, content, words):
    assert words in book.refusal(content)


def test_a_short_file_in_utf_8_is_not_taken_for_another_alphabet(book):
    assert "Currency is now €" in said(book.take("Operation,Service,Cost,Days\nCut,Saw,€5,1\n"))
    assert "is in £, but the plan is in €" in book.refusal("Operation,Service,Cost (£),Days\nCut,Saw,5,1\n")


def test_text_stays_text(book):
    texts = [("=1+1", "1-2", "@SUM(A1)", "+49 30"), ("1E5", "12.10", "TRUE", "0012")]
    book.take("Order,Product,Note,Customer\n" + "\n".join(map(",".join, texts)))
    assert book.cells("Orders", "Order", "Product", "Note", "Customer") == texts
    assert not SavedBook(book.path).grid("Orders").formulas


def test_it_says_what_it_left_out_and_what_it_guessed(book):
    words = said(book.take("Order,Item,Colour,Budget (£)\nMüller 1,Box,red,5\n".encode("cp1252")))
    for part in (
        'Read "Item" as Product',
        'Left out the column "Colour"',
        '"Budget (£)" looks wrong',
        "Currency is now",
    ):
        assert part in words


@pytest.mark.parametrize(("limit", "words"), [("IMPORT_BYTES", "MB"), ("ROWS", "rows"), ("CELLS", "cells")])
def test_a_file_past_a_size_limit_is_refused(book, monkeypatch, limit, words):
    monkeypatch.setattr(size_limits, limit, 200)
    refusal = book.refusal(HEADER + FIRST * 201)
    assert words in refusal
    assert "can be imported" in refusal
