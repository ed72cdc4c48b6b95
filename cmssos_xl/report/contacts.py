"""Finds the mail addresses and telephone numbers in a Contact, which is free text."""

import re

from markupsafe import Markup, escape

WORD_START = r"(?<!\w)(?<!\w[.%+'-])(?<!\w\.\.)"
"""The tail of an address that cannot be used would be somebody else's."""
MAIL = WORD_START + r"[A-Za-z0-9_](?:\.?[A-Za-z0-9_%+'-])*@(?:[^\W_][\w-]{0,40}\.)+[^\W\d_]{2,20}"
PHONE = r"\+?\(?\d(?:[ ()./-]{0,2}\d){5,14}"


def mail_address(contact: str) -> str | None:
    """Return the first mail address, as a mail's header takes it. A draft has no other recipient."""
    if not (found := re.search(MAIL, contact)):
        return None
    name, _, domain = found[0].rpartition("@")
    try:
        return f"{name}@{domain.encode('idna').decode()}"
    except UnicodeError:
        return None


def tappable(contact: str) -> Markup:
    """Return the text as HTML, in which each address and number is a link."""
    parts = re.split(f"({MAIL}|{PHONE})", contact)
    return Markup().join(_link(part) if index % 2 else escape(part) for index, part in enumerate(parts))


def _link(text: str) -> Markup:
    address = f"mailto:{text}" if "@" in text else "tel:" + re.sub(r"\(0\)|[^+\d]", "", text)
    return Markup('<a href="{}">{}</a>').format(address, text)
