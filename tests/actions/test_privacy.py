"""Each private value carries a mark, which is looked for in all that leaves the house."""

import re
from datetime import timedelta
from random import Random

import pytest

from ..support.desk import boxes
from ..support.mail import attached, drafts
from ..support.paper import BOOTH, SAW, march

FIRMS = {"F1": ("Saw", 17.31), "F2": ("Booth", 23.47), "F3": ("Spray", 29.53)}
"""The service of each, and its price of a piece."""
SUPPLIERS = {"Millx": ("Tubex", 3.37), "Dyex": ("Inkx", 4.43)}
ORDERS = {"OrdA": ("Acmex", 911.17), "OrdB": ("Boltx", 823.19), "OrdC": ("Cratex", 733.21)}
CARRIERS = {"Vanx": 61.83, "Lorryx": 67.79}
REMARK = "Remarkx"


def marked_book(random):
    book = boxes(Format=4, Today=march(1), Transport="carriers", Margin=0.2, **{"Hand-outs": "all"}).saw_only()
    book.settings(Buffers=random.choice(["yes", "no"]), Overrun=random.choice([0, 0.3]))
    for row, (firm, (_, price)) in enumerate(FIRMS.items(), 1):
        book.set("Offers", row, Cost=price).set("SMEs", row, Contact=f"{firm}@firm.example", Address=f"{firm} Road")
    if random.random() < 0.5:
        book.set("Services", random.choice([SAW, BOOTH]), Shares="loads")
        book.set("Offers", 1, Batch=40).set("Offers", 2, Batch=40)
    for step, (supplier, (material, price)) in zip(("Cut", "Paint"), SUPPLIERS.items(), strict=True):
        book.add("Materials", Material=material, Cost=price, In_stock=0, Lead_days=1, Supplier=supplier)
        book.add("Uses", Product="Box", Step=step, Material=material, Quantity=1)
    for (carrier, price), to in zip(CARRIERS.items(), ("B", "C"), strict=True):
        shared = random.choice(["yes", "no"])
        book.add("Carriers", Carrier=carrier, To=to, Leaves="Mon-Fri 10:00", Price=price, Days=0.25, Shared=shared)
    for row, (name, (customer, price)) in enumerate(ORDERS.items(), 1):
        book = book.order(name) if row > 1 else book
        cells = {"Customer": customer, "Address": f"{customer} Street", "Contact": f"buyer@{customer}.example"}
        book.set("Orders", row, Order=name, Price=price, Quantity=random.choice([1, 10]), Due=march(12), **cells)
        book.set("Orders", row, Budget=98765.43, Note="Notex")
    book.set("Orders", 3, Enquiry="yes")
    for sheet in ("Orders", "Offers", "Services", "SMEs", "Materials", "Carriers"):
        for row in range(1, len(book[sheet])):
            book.set(sheet, row, Our_remarks=REMARK)
    return book


def marks_of(party):
    """All that this reader may see. A firm's quantities and a carrier's ends are not private."""
    orders = {"OrdA", "OrdB"}
    if party in FIRMS:
        return {party, *map(str, FIRMS[party]), "Notex", *orders, *CARRIERS}
    if party in SUPPLIERS:
        return {party, *map(str, SUPPLIERS[party]), *orders}
    if party in ORDERS:
        return {party, ORDERS[party][0]}
    return {party, *FIRMS, *orders, *(ORDERS[order][0] for order in orders)}


def all_marks():
    pairs = {**FIRMS, **SUPPLIERS, **ORDERS}
    marks = {str(mark) for name, pair in pairs.items() for mark in (name, *pair)}
    prices = [*(price for _, price in pairs.values()), *CARRIERS.values()]
    return marks | set(CARRIERS) | {REMARK, "Notex", "98765.43"} | {str(price) for price in prices} | tenfold(prices)


def tenfold(prices):
    return {f"{10 * float(price):.2f}" for price in prices}


def leaks(party, text):
    """The marks that do not belong there. Styles and the places of bars are left out, but no other markup."""
    text = re.sub(r"""<style.*?</style>|\b(style|d|x\d?|y\d?|width|data-[a-z]+)="[^"]*"|\r\n """, "", text, flags=re.S)
    own = marks_of(party)
    own |= tenfold(mark for mark in own if mark[0].isdigit())
    text = text.replace(",", "")
    return {mark for mark in all_marks() - own if re.search(rf"(?<![\w.]){re.escape(mark)}(?!\w)", text)}


def reader_of(file_name):
    subject = file_name.partition(".")[0].partition("-")[2]
    return next((name for name in (*FIRMS, *SUPPLIERS, *ORDERS, *CARRIERS) if name.lower() == subject), "")


def all_that_leaves(desk):
    """Each text, with its reader and what it is."""
    mails = drafts(desk)
    desk.run("quote")
    for path in desk.folder.glob("*-hand-outs/*"):
        yield reader_of(path.name), path.name, path.read_bytes().decode()
    for who, mail in mails.items():
        party = next((order for order, (customer, _) in ORDERS.items() if customer == who), who)
        yield party, f"mail to {who}", str(mail.items()) + mail.get_body(["plain"]).get_content()
        for name, content in attached(mail).items():
            yield party, f"{name} to {who}", content


def mishaps(desk, random):
    day = march(random.choice([2, 3, 4]))
    desk.until(f"{day:%Y-%m-%d}").type("Bookings", {}, Our_remarks=REMARK)
    desk.add("Busy", Service="Booth", From=day, To=day + timedelta(20), Our_remarks=REMARK)
    if random.random() < 0.6:
        desk.add("Busy", Service="Spray", From=day, To=march(16))
    if random.random() < 0.5:
        desk.type("Orders", {"Order": "OrdA"}, Quantity=12)
    if random.random() < 0.3:
        desk.delete("Orders", Order="OrdB")


@pytest.mark.parametrize("seed", range(6))
def test_no_paper_calendar_file_or_draft_shows_what_is_not_its_readers(opened, seed):
    random = Random(seed)
    desk = opened(marked_book(random))
    texts = list(all_that_leaves(desk))
    desk.run("agree")
    mishaps(desk, random)
    texts += all_that_leaves(desk)
    assert {name: found for party, name, text in texts if (found := leaks(party, text))} == {}
    kinds = {re.split("[- ]", name)[0] for _, name, _ in texts}
    assert kinds == {"sme", "supplier", "order", "carrier", "quotation", "mail"}


def test_the_marks_are_found_where_they_are(opened):
    desk = opened(marked_book(Random(0)))
    desk.solve()
    assert {"F1", "Saw", "17.31"} <= leaks("F2", next(desk.folder.glob("*/sme-f1.html")).read_text(encoding="utf-8"))
    assert {"OrdB", "Booth"} <= leaks("OrdA", (desk.folder / "book.html").read_text(encoding="utf-8"))
