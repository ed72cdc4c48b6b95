"""Writes the record to a hidden sheet of its own, where it outlives a row that the planner deletes."""

from collections.abc import Iterable

from ..agreement.record import ledger_text, paper_text
from ..model.calendar import WorkCalendar
from ..model.papers import Ledger, Paper
from ..xlsx.page import Entry, Page
from .cells.hidden_sheets import IDENTITY, LEDGER, RECORD, StoredRecord, in_pieces


def record_page(identity: str, texts: Iterable[str], ledger: str = "") -> Page:
    """Return the hidden sheet for these papers."""
    page = Page.titled(RECORD, "What was agreed", "Whom to ring is worked out from this sheet. Leave it as it is.")
    page.add(Entry(IDENTITY), *in_pieces(identity))
    for number, text in enumerate(texts, 1):
        page.add(Entry(number), *in_pieces(text))
    if ledger:
        page.add(Entry(LEDGER), *in_pieces(ledger))
    page.hidden = page.is_record = True
    return page


def changed_record(
    old: StoredRecord, identity: str, papers: Iterable[Paper], ledger: Ledger, calendar: WorkCalendar | None
) -> list[Page]:
    """Return the record's sheet with these papers, or nothing if it holds them already."""
    texts = [paper_text(paper, calendar) for paper in papers]
    text = ledger_text(ledger, calendar)
    return [] if (sorted(texts), text) == (sorted(old.texts), old.ledger) else [record_page(identity, texts, text)]
