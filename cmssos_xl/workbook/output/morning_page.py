"""The sheet that a planner reads first, once there is an agreed plan, a late order or something to do today."""

from itertools import zip_longest

from ...results.advice import advice
from ...results.changes import Changes
from ...results.listing import Column, Listing
from ...results.promises import at_risk, risk_text
from ...results.reading import Reading
from ...results.solved import Solved
from ...results.verdict import verdict
from ...wording import Wording, capitalised
from ...xlsx.page import AMBER, GREEN, LINK, NOTE, RED, SECTION, Entry, Page, Style
from ..read.problem import BookReading
from .tables import add_paragraph, add_table

CHANGES = "Plan changes"
WIDTHS = (34, 14, 14, 16, 22, 22, 32)
"""So that Now and Why are on a laptop's screen."""
MOST_SENTENCES = 8


def morning_page(solved: Solved, changes: Changes) -> Page:
    """Return the sheet Plan changes, with what must be done first and the details last."""
    words = solved.words
    page = Page.titled(CHANGES, "What changed" if changes.is_agreed else "What needs you")
    page.only_if_present = not (changes.is_agreed or changes.late or changes.alerts)
    if solved.outcome.nearest:
        said = verdict(solved.outcome, solved.reading)
        page.add(Entry(said.title, SECTION._replace(color=RED)))
        for sentence in [said.detail, *advice(solved.outcome, solved.reading), ""]:
            add_paragraph(page, sentence)
    page.add(Entry(changes.headline or "Nothing is agreed yet.", headline_style(changes)))
    for sentence in changes.alerts:
        add_paragraph(page, sentence, Style(bold=True, color=AMBER))
    for sentence in [*first_of(changes.news), *changes.notes]:
        add_paragraph(page, sentence)
    _add_parties(page, changes)
    _add_to_confirm(page, changes, solved.reading, words)
    if changes.late:
        late = changes.late_table(words)
        # Its last column is the widest, like that of the table below.
        columns = (*late.columns[:-1], Column(" "), Column("  "), late.columns[-1]) if changes.calls else late.columns
        rows = [(*row[:-1], *[None] * (len(columns) - len(row)), row[-1]) for row in late.rows]
        add_table(page, Listing(columns, rows), words, "Late orders", WIDTHS if changes.calls else ())
        if changes.late[1:]:
            page.add(Entry("The worst is first, by days late times Priority.", NOTE))
    if unsure := at_risk(changes.around.problem, solved.outcome.shown):
        _add_section(page, "At risk")
        for sentence in first_of([risk_text(name, promise, words) for name, promise in unsure.items()]):
            add_paragraph(page, sentence)
    if changes.calls:
        add_table(page, changes.calls_table(), words, "What to tell them", WIDTHS)
    add_warnings(page, solved.reading)
    page.widths = [max(pair) for pair in zip_longest(page.widths, WIDTHS[:2], fillvalue=0)]
    return page


def headline_style(changes: Changes) -> Style:
    return SECTION._replace(color=RED if changes.late else AMBER if changes.to_ring else GREEN)


def first_of(sentences: list[str]) -> list[str]:
    rest = len(sentences) - MOST_SENTENCES
    return sentences if rest < 2 else [*sentences[:MOST_SENTENCES], f"The report lists {rest} more."]


def add_warnings(page: Page, reading: Reading) -> None:
    if reading.findings:
        page.add()
        page.add(Entry(f"Warnings on the Problems sheet: {len(reading.findings)}", Style(color=AMBER)))


def _add_section(page: Page, title: str) -> None:
    page.add()
    page.add(Entry(title, SECTION))


def _add_parties(page: Page, changes: Changes) -> None:
    if not changes.to_ring:
        return
    _add_section(page, "Whom to ring")
    for party in changes.to_ring:
        name = f"{party.name} ({party.contact})" if party.contact else party.name
        is_short = len(name) <= WIDTHS[0]
        page.add(Entry(name, Style(bold=True)), Entry(party.sentence if is_short else None))
        if not is_short:
            page.add(Entry(), Entry(party.sentence))
    page.add(Entry("Send writes a mail to each. Once they have said yes, click Agree.", NOTE))


def _add_to_confirm(page: Page, changes: Changes, reading: Reading, words: Wording) -> None:
    if not (changes.to_confirm and isinstance(reading, BookReading)):
        return
    _add_section(page, "To confirm")
    table = reading.inputs.tables["Bookings"]
    for item in changes.to_confirm:
        cell = table.header("Finished" if "Finished" in table.columns else "Order")._replace(row=item.row)
        link = Entry(f"{item.run.step} of {item.run.order}", Style(color=LINK), (table.name, cell.address or "A1"))
        page.add(link, Entry(capitalised(item.text(words))))
    page.add(Entry("Click one, and type under Finished when it came back, or when it now will.", NOTE))
