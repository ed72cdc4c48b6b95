"""Mail drafts, as a mail program reads them."""

from email import message_from_bytes, policy
from pathlib import Path

from .books import cmssos_json


def drafts(desk):
    """Solves and sends, and gives the mails by party."""
    desk.solve()
    written = cmssos_json("send", desk.path)["drafts"]
    return {each["who"]: message_from_bytes(Path(each["file"]).read_bytes(), policy=policy.default) for each in written}


def attached(mail):
    return {part.get_filename(): part.get_content() for part in mail.iter_attachments()}


def recipients(mail):
    fields = (field for name in ("To", "Cc", "Bcc") for field in mail.get_all(name, ()))
    return [address.addr_spec for field in fields for address in field.addresses]
