"""What a workbook remembers from one import to the next, and the sheet on which a button asks its questions."""

import contextlib
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..text import as_text
from ..workbook.cells.hidden_sheets import in_pieces
from ..xlsx.grid import Source, find_sheet
from ..xlsx.page import HEADER, Entry, Page, Style
from .choices import Choices, Question

MEMORY, QUESTIONS = "cmssos imports", "Import questions"
ORIGINS = "origins"
QUESTION_TITLES = ("Question", "Your answer", "Such as", "Where")
ANSWER = Style("@", fill="FFF2CC")


class OrderLine(NamedTuple):
    """The line of a sales order that one of our orders is, as a file last had it."""

    sales_order: str
    number: str = ""
    product: str = ""
    due: str = ""
    release: str = ""
    quantity: float | None = None
    delivered: float = 0.0
    """How much of it had been delivered before any of its work started here."""


class PurchaseLine(NamedTuple):
    """A line of a purchase order, as a file last had it."""

    line: OrderLine
    """As its supplier's sales order. `delivered` is what had come before the first import."""
    receipts: list[float]
    """Each part that has come since."""


@dataclass
class Memory:
    """What earlier imports have settled. It is kept on a hidden sheet, so it outlives the rows that Archive takes."""

    choices: dict[str, Choices] = field(default_factory=dict)
    """By the signature of a file's headers."""
    lines: dict[str, OrderLine] = field(default_factory=dict)
    """By our order's name."""
    offers: dict[str, list[list[str]]] = field(default_factory=dict)
    """By product: the operation and service of each offer that its routing has brought, and may take away again."""
    uses: dict[str, list[str]] = field(default_factory=dict)
    """By product: the materials that its bill has brought, and may take away again."""
    purchases: dict[str, dict[str, PurchaseLine]] = field(default_factory=dict)
    """By material and Reference."""

    @classmethod
    def of(cls, source: Source) -> "Memory":
        """Read the hidden sheet."""
        said: dict[str, dict[str, list[tuple[str, object]]]] = defaultdict(lambda: defaultdict(list))
        origins = ""
        for cells in _rows(source, MEMORY):
            headers, option, theirs, ours = (as_text(cells.get(column, "")) for column in range(1, 5))
            if headers == ORIGINS:
                origins += option[1:]
            elif option:
                said[headers][option].append((theirs, ours))
        memory = cls()
        for headers, options in said.items():
            into = next((str(table) for _, table in options["into"]), "")
            memory.choices[headers] = Choices.of(into, options["map"], options["where"], options["answer"])
        with contextlib.suppress(ValueError, TypeError):
            lines, memory.offers, *later = json.loads(origins)
            memory.uses = later[0] if later else {}
            for material, bought in later[1].items() if later[1:] else ():
                memory.purchases[material] = {
                    name: PurchaseLine(OrderLine(*line), receipts) for name, (line, receipts) in bought.items()
                }
            memory.lines = {name: OrderLine(*line) for name, line in lines.items()}
        return memory

    def take_answers(self, source: Source) -> None:
        """Add what the planner has typed on the sheet of questions."""
        for cells in _rows(source, QUESTIONS):
            if all(column in cells for column in (2, 5, 6)):
                headers = as_text(cells[5])
                answered = Choices.of(None, answers=[(as_text(cells[6]), cells[2])])
                self.choices[headers] = answered.over(self.choices.get(headers, Choices()))

    def page(self) -> Page:
        """Return the hidden sheet."""
        page = Page.titled(
            MEMORY, "How Import reads your files", "Each row is an option for files with certain headers."
        )
        for headers, chosen in self.choices.items():
            rows = [("into", "", chosen.into)] if chosen.into else []
            rows += [("map", theirs, ours) for theirs, ours in chosen.columns.items()]
            rows += [("where", header, value) for header, values in chosen.where.items() for value in values]
            rows += [("answer", subject, answer) for subject, answer in chosen.answers.items()]
            for row in rows:
                page.add(*(Entry(text or None) for text in (headers, *row)))
        for piece in in_pieces([self.lines, self.offers, self.uses, self.purchases]):
            page.add(Entry(ORIGINS), piece)
        page.hidden = page.is_record = True
        return page


def questions_page(questions: Sequence[Question]) -> Page:
    """Return the sheet of questions. Its last two columns are hidden, and say what each answer is about."""
    note = "Type each answer, and click Import again with the same files. The workbook remembers your answers."
    page = Page.titled(QUESTIONS, "Import has questions", note)
    if not questions:
        page = Page.titled(QUESTIONS, "Import has no question")
    page.add(*(Entry(title, HEADER) for title in QUESTION_TITLES if questions))
    for question in questions:
        place = f"{question.cell.sheet}!{question.cell.address or 'A1'}"
        asked = Entry(question.text, Style(wrap=True)), Entry(None, ANSWER), Entry(question.example), Entry(place)
        page.add(*asked, Entry(question.headers), Entry(question.subject))
    page.widths = [80, 22, 18, 26, 0, 0]
    page.hidden = not questions
    page.is_record = True
    return page


def _rows(source: Source, sheet: str) -> list[dict[int, object]]:
    name = find_sheet(source, sheet)
    return list(source.grid(name).rows.values()) if name else []
