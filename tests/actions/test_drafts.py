"""Send: a mail draft for each party that has a call."""

import pytest
from icalendar import Calendar

import cmssos_xl

from ..support.books import cmssos, renamed
from ..support.desk import boxes
from ..support.mail import attached, drafts, recipients
from ..support.paper import march
from ..support.shop import with_tube, with_van

HEADERS = {"X-Unsent", "X-Mailer", "To", "Subject", "MIME-Version", "Content-Type"}


def network():
    book = with_van(boxes(Format=4, Today=march(1), Our_name="Box Makers").saw_only())
    with_tube(book, In_stock=0, Lead_days=1, Supplier="Mill")
    book.set("SMEs", 1, Contact="Ann, 0161 496 0001, ann@f1.example").set("SMEs", 2, Contact="bob@f2.example")
    book.add("SMEs", SME="Van", Contact="Vic <vic@van.example>").add("SMEs", SME="Mill", Contact="sales@mill.example")
    return book.set("Orders", Customer="Acme", Contact="buyer@acme.example", Due=march(10))


def broken_down(desk, service="Saw"):
    return desk.add("Busy", Service=service, From=march(1), To=march(12))


def text(mail):
    return mail.get_body(["plain"]).get_content()


def test_each_party_gets_its_own_changes_and_papers(agreed):
    mails = drafts(broken_down(agreed(network())))
    assert {who: (recipients(mail), sorted(attached(mail))) for who, mail in mails.items()} == {
        "F1": (["ann@f1.example"], ["sme-f1.html", "sme-f1.ics"]),
        "F2": (["bob@f2.example"], ["sme-f2.html", "sme-f2.ics"]),
        "Van": (["vic@van.example"], ["carrier-van.html"]),
        "Acme": (["buyer@acme.example"], ["order-o1.html"]),
    }
    assert "Cut of O1 now starts on Mon 15 Mar" in text(mails["F1"])
    assert "not Wed 10 Mar" in text(mails["Acme"])
    assert "Work for F2" in attached(mails["F2"])["sme-f2.html"]
    [event] = Calendar.from_ical(attached(mails["F1"])["sme-f1.ics"]).walk("VEVENT")
    assert event.decoded("dtstart") == march(15, 8).astimezone()
    assert all(mail["X-Unsent"] == "1" and text(mail).rstrip().endswith("Box Makers") for mail in mails.values())


def test_a_supplier_gets_its_purchase_order(opened):
    mail = drafts(opened(network()))["Mill"]
    assert (recipients(mail), list(attached(mail))) == (["sales@mill.example"], ["supplier-mill.html"])
    assert "We order 20" in text(mail)


def test_our_own_shop_gets_no_draft(agreed):
    assert set(drafts(broken_down(agreed(network().set("SMEs", 1, Ring="no"))))) == {"F2", "Van", "Acme"}


def test_once_agreed_there_is_nothing_to_send_and_the_old_drafts_go(agreed):
    desk = broken_down(agreed(network()))
    assert drafts(desk)
    (own := desk.folder / "book-drafts/mine.eml").write_text("Subject: mine\n")
    assert drafts(desk.settle()) == {}
    assert "nothing to send" in desk.run("send")
    assert list(own.parent.iterdir()) == [own]


def test_send_changes_no_workbook_and_takes_only_the_plan_that_is_shown(agreed):
    desk = broken_down(agreed(network()))
    assert "Solve" in cmssos("send", desk.path).output
    assert not list(desk.folder.glob("*/*.eml"))
    desk.solve()
    before = desk.path.read_bytes()
    assert len(cmssos_xl.send(desk.path)["drafts"]) == 4
    assert (desk.path.read_bytes(), list(desk.path.parent.glob("*.xlsx"))) == (before, [desk.path])


def test_a_firm_whose_only_order_is_cancelled_gets_a_draft(agreed):
    mail = drafts(agreed(network()).delete("Orders", Order="O1"))["F1"]
    assert "Cut of O1 is cancelled" in text(mail)
    assert "STATUS:CANCELLED" in attached(mail)["sme-f1.ics"]


def test_the_planner_is_told_who_has_no_address(agreed):
    desk = broken_down(agreed(network().set("SMEs", 2, Contact="0161 496 0002")))
    assert recipients(drafts(desk)["F2"]) == []
    assert "Type in the address for F2:" in desk.run("send")


@pytest.mark.parametrize(
    ("contact", "address"),
    [
        ("ann@f1.example\nBcc: eve@else.example", "ann@f1.example"),
        ("ann@f1.example\r\n\r\nCc: eve@else.example", "ann@f1.example"),
        ("ann@f1.example, eve@else.example; joe@else.example", "ann@f1.example"),
        ('Bcc: "Lee, Ann" <ann@f1.example>.', "ann@f1.example"),
        ("ann.o'neil+work@f1.example", "ann.o'neil+work@f1.example"),
        ("ann@müller.example", "ann@xn--mller-kva.example"),
        ("ann..lee@f1.example", None),
        ("ann.@f1.example", None),
        ("jürgen@f1.example", None),
        ("ann@אa.example", None),
    ],
)
def test_a_contact_gives_at_most_one_recipient_and_no_header(agreed, contact, address):
    mail = drafts(broken_down(agreed(boxes().saw_only().set("SMEs", 1, Contact=contact)), "Saw"))["F1"]
    assert recipients(mail) == [address] * bool(address)
    assert sorted(mail.keys()) == sorted(HEADERS if address else HEADERS - {"To"})


def test_names_add_no_header_and_no_recipient(agreed):
    names = {name: f"{name}, é\nBcc: eve@else.example" for name in ("F1", "Van", "Acme", "O1", "Box Makers")}
    mails = drafts(broken_down(agreed(renamed(network(), names))))
    assert len(mails) == 4
    for mail in mails.values():
        assert sorted(mail.keys()) == sorted(HEADERS)
        assert len(recipients(mail)) == 1 and "eve" not in mail["To"]
        assert attached(mail)
        assert not [part for part in mail.walk() if part.defects or "Bcc" in part]


def test_firms_with_like_names_get_only_their_own_papers(agreed):
    mails = drafts(broken_down(agreed(renamed(network(), {"F1": "A+B", "F2": "A/B"}))))
    for firm, own, other in (("A+B", "Cut for", "Paint for"), ("A/B", "Paint for", "Cut for")):
        papers = attached(mails[firm]).values()
        assert [(own in paper, other in paper) for paper in papers] == [(True, False)] * 2
