"""A mail to one party about its calls, as a file that opens as a draft."""

from collections.abc import Iterable, Mapping
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP

from ..agreement.parties import PartyCall, told
from ..results.solved import Solved
from ..wording import capitalised
from .contacts import mail_address
from .hand_outs import HandOut

MAILER = "cmssos draft"
SUBJECTS = {
    "sme": "Changes to the work that you do for us",
    "carrier": "Changes to our collections",
    "supplier": "Our order",
    "customer": "The delivery of your order",
}


def pages_of(solved: Solved, party: PartyCall, pages: Iterable[HandOut]) -> list[HandOut]:
    """Return a party's own papers. A customer has one for each order that it is rung about."""
    assert solved.reading.problem
    subjects = {party.name}
    if party.role == "carrier":
        subjects = {party.calls[0].difference.who or ""}
    elif party.role == "customer":
        called = {call.order for call in party.calls}
        subjects = {order.part_of or order.name for order in solved.reading.problem.orders if order.name in called}
    return [page for page in pages if page.role == party.role and page.subject in subjects]


def draft(party: PartyCall, our_name: str, attached: Mapping[str, bytes]) -> bytes:
    """Return the mail. Of users' text, only the address that is found in the Contact goes into a header."""
    mail = EmailMessage(policy=SMTP)
    mail["X-Unsent"] = "1"
    mail["X-Mailer"] = MAILER
    if address := mail_address(party.contact):
        name, _, domain = address.rpartition("@")
        mail["To"] = Address(username=name, domain=domain)
    mail["Subject"] = SUBJECTS[party.role]
    changes = [f"- {capitalised(told(call))}." for call in party.calls]
    closing = "The details are attached. " * bool(attached) + "Please let us know whether this is all right."
    mail.set_content("\n".join(["Hello,", "", *changes, "", closing, "", "Kind regards,", our_name]))
    for file_name, content in attached.items():
        subtype = "calendar" if file_name.endswith(".ics") else "html"
        # As bytes, so that a calendar file keeps its own line ends.
        mail.add_attachment(content, maintype="text", subtype=subtype, filename=file_name, params={"charset": "utf-8"})
    return mail.as_bytes()
