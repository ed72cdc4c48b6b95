"""One import: reads the files, merges them in the order in which they depend on each other, and says what it did."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..findings import Findings, Refusal, listed, quoted
from ..model.settings import Settings
from ..text import heading_key, key
from ..wording import counted
from ..workbook.cells.numbers import may_be_one_currency
from ..workbook.read.currency import currency_of
from ..xlsx.grid import Cell
from . import tables
from .choices import TABLE, Choices, Question
from .components import merge_bills
from .files import read_file
from .lines import Line, read_lines
from .materials import follow_the_steps, merge_stock
from .merging import EFFECTS, Merger
from .offers import add_services_of_offers, merge_offers
from .orders import merge_orders, missing_orders
from .purchases import merge_purchases
from .recognise import Layout, recognise
from .routings import merge_routings
from .synonyms import spelling
from .tables import BOM, KEYS, ROUTINGS, TABLES

MERGERS: dict[str, Callable[[Merger, Layout, list[Line], list[str]], None]] = {
    "Orders": merge_orders,
    "Offers": merge_offers,
    ROUTINGS: merge_routings,
    BOM: merge_bills,
    "Materials": merge_stock,
    "Purchases": merge_purchases,
}
MUST_BE_KNOWN = {"Structure.Product", "Services.Service", "Orders.Order", "Materials.Material"}
"""The names that a row may not make up. Places, firms and operations may be new."""
MOST_CHANGES_SHOWN = 12


@dataclass
class Import:
    """One import of some files. Its edits collect in the merger, and its errors in the merger's findings."""

    merger: Merger
    currency: str
    notes: list[str] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    """The open orders that a list of orders lacks."""

    @property
    def questions(self) -> list[Question]:
        asked = {(q.headers, q.subject): q for layout in self.layouts for q in layout.questions.values()}
        return sorted(asked.values(), key=lambda question: question.may_wait)

    def take(self, paths: Sequence[Path], said: Choices) -> None:
        """Merge these files. Raises Refusal where one cannot be read at all."""
        for path in paths:
            self._recognise(path, said)
        titles = {spelling(title): title for layout in self.layouts for title in layout.titles.values()}
        for header in (header for header in (*said.columns, *said.where) if header not in titles):
            raise Refusal(f"No file has a column {quoted(header)}.{Findings().suggest(header, titles.values())}")
        self.merger.memory.choices |= {layout.signature: layout.choices for layout in self.layouts}
        if all(question.may_wait for question in self.questions):
            for layout in sorted(self.layouts, key=lambda layout: list(KEYS).index(layout.table)):
                self._merge(layout)
        if all(question.may_wait for question in self.questions):
            add_services_of_offers(self.merger)
            _check_names(self.merger)
        if any(layout.table == "Orders" for layout in self.layouts):
            self.missing = missing_orders(self.merger)
        if self.missing:
            advice = "Delete any that is cancelled."
            self.notes.append(f"Not in the file, and left in Orders: {listed(self.missing, most=20)}. {advice}")

    def _recognise(self, path: Path, said: Choices) -> None:
        """Of a workbook's several sheets, one that is no table that we know is left out."""
        sheets = [recognise(file, said, self.merger.memory.choices, self.merger.findings) for file in read_file(path)]
        unknown = [
            layouts
            for layouts in sheets
            if layouts[0].lacks or (TABLE in layouts[0].questions and len(layouts[0].columns) < 2)
        ]
        if len(unknown) == len(sheets):
            self.layouts += sheets[0]
        else:
            self.layouts += [layout for layouts in sheets if layouts not in unknown for layout in layouts]
            self.notes += [
                f"{layouts[0].file.grid.name}: left out, as it is no table that is known." for layouts in unknown
            ]

    def _merge(self, layout: Layout) -> None:
        merger = self.merger
        name = layout.file.grid.name
        if layout.table == "Distances" and merger.inputs.matrix:
            merger.findings.error(layout.header("From"), "The workbook's Distances are a matrix, which takes no rows.")
            return
        notes: list[str] = []
        lines = read_lines(layout, merger.context, merger.findings, notes)
        self._check_currency(layout, [line for line in lines if line.is_wanted], notes)
        if layout.table in MERGERS:
            MERGERS[layout.table](merger, layout, lines, notes)
        else:
            for line in (line for line in lines if line.is_wanted and line.values.get(tables.ACTIVE) != "no"):
                merger.merge(layout.table, line)
        if lines and layout.table in (ROUTINGS, BOM):
            follow_the_steps(merger, lines[0])
        for line in lines:
            merger.count(line, "skipped")
        counts = Counter(effect for (file, _), effect in merger.effects.items() if file == name)
        totals = ", ".join(f"{counts[effect]:,} {effect}" for effect in reversed(EFFECTS) if counts[effect])
        changes = [change for sheet in merger.values() for change in sheet.changes]
        for sheet in merger.values():
            sheet.changes.clear()
        more = len(changes) - MOST_CHANGES_SHOWN
        changes = changes[:MOST_CHANGES_SHOWN] + [f"And {counted(more, 'more cell')}."] * (more > 0)
        self.notes.append(f"{name}, as {layout.table}: {totals or 'no rows'}.")
        self.notes += [f"  {note}" for note in [*changes, *self._how_read(layout), *notes]]

    def _check_currency(self, layout: Layout, lines: list[Line], notes: list[str]) -> None:
        """Nothing is converted. A workbook that has no prices yet takes the currency of its first."""
        money = [name for name, heading in layout.headings.items() if heading.field.unit == "money"]
        cells = [layout.header(name)._replace(value=layout.headings[name].unit.upper()) for name in money]
        cells += map(layout.header, money)
        cells += [line.at(name) for line in lines for name in money if name in line.values]
        if money and tables.CURRENCY in layout.columns:
            cells += [line.at(tables.CURRENCY) for line in lines if not line.values.keys().isdisjoint(money)]
        distinct = {(cell.value, getattr(cell.value, "code", "")): cell for cell in reversed(cells)}.values()
        named = {currency: cell for cell in distinct if (currency := currency_of(cell))}
        is_new = self.currency == Settings().currency and not self.merger.inputs.tables["Offers"].rows
        if is_new and len(named) == 1 and not may_be_one_currency(first := next(iter(named)), self.currency):
            self.currency = first
            self.merger["Settings"].merge(Line(named[first], {"Setting": "Currency", "Value": first}))
            notes.append(f"The workbook's Currency is now {first}.")
        ours = currency_of(Cell(None, value=self.currency)) or currency_of(Cell(None, value=self.currency.upper()))
        for theirs, cell in named.items():
            if ours and not may_be_one_currency(theirs, ours):
                advice = f"Nothing is converted. If all prices are in {theirs}, set Currency to that in Settings."
                self.merger.findings.error(cell, f"This is in {theirs}, but the plan is in {self.currency}. {advice}")

    def _how_read(self, layout: Layout) -> list[str]:
        titles = layout.titles
        renamed = [
            f"{quoted(titles[column])} as {name}"
            for name, column in layout.columns.items()
            if not heading_key(titles[column]).startswith(heading_key(name))
        ]
        used = {column for other in self.layouts if other.file is layout.file for column in other.columns.values()}
        unread = [
            quoted(t) for column, t in titles.items() if column not in used and spelling(t) not in layout.choices.where
        ]
        notes = [f"Read {listed(renamed, most=20)}."] * bool(renamed)
        texts = (str(value) for cells in layout.file.grid.rows.values() for value in cells.values())
        if not layout.file.is_unicode and (sample := next((text for text in texts if not text.isascii()), None)):
            notes.append(f"The file does not say its alphabet. If {quoted(sample)} looks wrong, save it as CSV UTF-8.")
        return notes + [f"Left out the column{'s' * (len(unread) > 1)} {listed(unread, most=20)}."] * bool(unread)


def _check_names(merger: Merger) -> None:
    """A name that its sheet lacks is an error, unless that sheet is still to be filled."""
    for sheet in list(merger.values()):
        for column in (column for column in TABLES[sheet.name].columns if column.names_from in MUST_BE_KNOWN):
            written = [row for row in sheet.rows.values() if column.name in row.written]
            home, title = column.names_from.split(".")
            known = merger[home].names(title) if written else set()
            if known and sheet.name == "Busy":
                known |= merger["Services"].names("SME") | merger["SMEs"].names("SME")
            for row in (row for row in written if known and key(row.text(column.name)) not in known):
                assert row.line
                typed = row.text(column.name)
                spelt = (other.text(title) for other in merger[home].rows.values())
                advice = merger.findings.suggest(typed, spelt) or " Add it there first, or import it with this file."
                merger.findings.error(row.line.at(column.name), f"{quoted(typed)} is not in {home}.{advice}")
