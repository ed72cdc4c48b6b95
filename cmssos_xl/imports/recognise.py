"""Finds a file's header, the table that it is, and what each of its columns is. It never guesses between two."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from ..findings import Findings, Refusal, listed, quoted
from ..text import as_text, heading_key, key
from ..workbook.cells.headings import Heading, check_unit, is_unit, match_heading
from ..workbook.cells.numbers import read_number
from ..workbook.cells.units import time_unit
from ..workbook.cells.values import NO, YES
from ..workbook.fields import Field
from ..xlsx.grid import Cell
from . import tables
from .choices import COLUMN_FOR, TABLE, Choices, Question, signature
from .files import HEADER_ROWS, File
from .synonyms import FOR_A_WHOLE_BILL, ITEMS, REMARKS, is_of_a_child_table, spelling, synonyms_of
from .tables import BOM, KEYS, LEVEL, MAKES, ROUTINGS, STATUS, TABLES

SAID, OWN_NAME = -1, 0
"""How sure a column is where the planner has mapped it, and where it has our name. Synonyms follow from 1."""
FREPPLES_OWN = (
    {"name", "type", "duration"},
    {"name", "type", "operation"},
    {"name", "duration per unit"},
    {"name", "duration per"},
    {"name", "maximum"},
    {"operation", "resource", "quantity"},
    {"operation", "item", "quantity", "type"},
)
"""Headers of frePPLe's exports of operations, of resources, and of what an operation uses."""
_UNIT_AT_THE_END = re.compile(r"(.+?)(?:\s*[(\[](.+)[)\]]|[ _,/]+(?:in )?([^\W\d_]+|%)\.?)")

OF_WORK = {"order", "order no", "job", "job no", "work order", "operation", "step"}
"""Beside these headers, a start and an end may be those of a run."""


@dataclass
class Layout:
    """How to read a file as one table."""

    file: File
    table: str
    header_row: int
    choices: Choices
    columns: dict[str, int] = field(default_factory=dict)
    headings: dict[str, Heading] = field(default_factory=dict)
    ranks: dict[str, int] = field(default_factory=dict)
    rivals: list[tuple[str, int]] = field(default_factory=list)
    """The columns of the file that fit one of ours just as well as the one that has it."""
    questions: dict[str, Question] = field(default_factory=dict)
    """Those that are still open, by subject."""

    @cached_property
    def titles(self) -> dict[int, str]:
        """The file's headers, by column."""
        return {column: as_text(title) for column, title in self.file.grid.rows[self.header_row].items()}

    @property
    def signature(self) -> str:
        return signature(set(map(spelling, self.titles.values())))

    @property
    def lacks(self) -> list[str]:
        """The columns without which its rows cannot be told apart."""
        if LEVEL in self.columns and "Component" in self.columns:
            return []
        fields = map(TABLES[self.table].column, KEYS[self.table])
        return [field.name for field in fields if field.required and field.name not in self.columns]

    @property
    def is_named(self) -> bool:
        """Whether the name of the file or its sheet says which table it is."""
        name = spelling(self.table).removesuffix("s")
        return any(re.search(rf"\b{name}s?\b", spelling(hint)) for hint in self.file.hints)

    @property
    def fit(self) -> tuple[int, bool, int]:
        """The more columns are read, the better. Then counts the name of the file, and then our own headers."""
        return len(self.columns), self.is_named, sum(rank <= OWN_NAME for rank in self.ranks.values())

    def header(self, name: str) -> Cell:
        """Return the header of the file's column for one of ours."""
        return self.file.grid.cell(self.header_row, self.columns[name])

    def is_nested(self, name: str) -> bool:
        """Say whether one of our columns comes from the lines of an Odoo or ERPNext record."""
        return name in self.columns and is_of_a_child_table(self.header(name).value)

    def said(self, subject: str) -> str:
        """Return what the planner has answered about this subject, blank if nothing."""
        return self.choices.answers.get(spelling(subject), "")

    def ask(self, cell: Cell, subject: str, text: str, example: str, *, may_wait: bool = False) -> None:
        self.questions.setdefault(spelling(subject), Question(cell, subject, text, example, self.signature, may_wait))

    def leave_out(self, name: str) -> None:
        del self.columns[name], self.headings[name], self.ranks[name]

    def read(self, column: int, name: str, unit: str = "") -> None:
        """Take a column of the file for one of ours, unless another is that already."""
        if name not in self.columns:
            self.columns[name], self.ranks[name] = column, OWN_NAME + 1
            self.headings[name] = Heading(TABLES[self.table].column(name), unit)

    def read_as(self, name: str, other: str, unit: str = "") -> None:
        """Take the column that had one of our names for another."""
        self.read(self.columns[name], other, unit)
        self.leave_out(name)


def table_named(typed: str) -> str:
    """Return the table that the planner means. Raises Refusal for none."""
    names = {heading_key(name).removesuffix("s"): name for name in TABLES}
    if found := names.get(heading_key(typed).removesuffix("s")):
        return found
    raise Refusal(f"Nothing can be imported into {quoted(typed)}. Name one of {listed(TABLES, 'or', 30)}.")


def recognise(file: File, said: Choices, memory: Mapping[str, Choices], findings: Findings) -> list[Layout]:
    """Return the table that a file holds, or the two of a bill with its operations.

    Where that cannot be told, it is the nearest, with the questions that would settle it.
    """
    layouts = list(_layouts(file, said, memory))
    whole = [layout for layout in layouts if not layout.lacks and (layout.choices.into or _says_enough(layout))]
    best = max(whole or layouts, key=lambda layout: layout.fit)
    corner = file.grid.cell(best.header_row, min(best.titles))
    headers = set(map(spelling, best.titles.values()))
    is_a_routing = (
        best.table == ROUTINGS and not best.lacks and not best.columns.keys().isdisjoint(("Days", "Sequence"))
    )
    if not (best.choices.into or is_a_routing) and any(headers >= own for own in FREPPLES_OWN):
        advice = "Make a list with a row for each item and operation, or each machine, and import that."
        raise Refusal(f"frePPLe's own exports of operations and resources are not supported. {advice}", corner.sheet)
    if not whole:
        _ask_what_it_is(best, corner)
    elif len(alike := {layout.table: None for layout in whole if layout.fit == best.fit}) > 1:
        best.ask(corner, TABLE, f"These headers could be {listed(alike, 'or')}. Which is it?", best.table)
    if best.questions:
        return [best]
    nested = [
        layout for layout in whole if layout.is_nested({BOM: "Component", ROUTINGS: "Operation"}.get(layout.table, ""))
    ]
    found = nested if best in nested and len(nested) == 2 else [best]
    for layout in found:
        _report_doubts(layout, findings)
    return found


def _layouts(file: File, said: Choices, memory: Mapping[str, Choices]) -> Iterator[Layout]:
    for row, cells in islice(file.grid.rows.items(), HEADER_ROWS):
        headers = set(map(spelling, cells.values()))
        choices = said.over(memory.get(signature(headers), Choices()), headers)
        for table in [table_named(choices.into)] if choices.into else TABLES:
            yield _settled(_with_columns(Layout(file, table, row, choices)))


def _says_enough(layout: Layout) -> bool:
    """Say whether the headers are enough to tell this table. A key alone is not, nor a Name among unknown ones."""
    if layout.table == ROUTINGS:
        return not layout.columns.keys().isdisjoint(("Days", "Service", "SME", "Lead days"))
    if layout.table in ("Materials", "Uses", "Purchases"):
        return _is_about_materials(layout)
    is_about_work = not OF_WORK.isdisjoint(map(spelling, layout.titles.values()))
    if is_about_work and layout.table in ("Holidays", "Busy", "Changeovers") and not layout.is_named:
        return False
    is_only_a_name = any(spelling(layout.header(name).value) == "name" for name in layout.columns)
    if is_only_a_name and len(layout.columns) < 3 and 2 * len(layout.columns) < len(layout.titles):
        return layout.is_named
    return len(layout.columns) > 1 or (len(layout.titles) < 3 and OWN_NAME in layout.ranks.values())


def _is_about_materials(layout: Layout) -> bool:
    """These tables have much in common with bills, price lists and sales orders, so each needs a sign of its own."""
    ranks = layout.ranks
    if layout.table == "Uses":
        return "Quantity" in ranks and (layout.is_named or "Step" in ranks)
    if layout.table == "Purchases":
        is_received = tables.RECEIVED in ranks and "receiv" in spelling(layout.header(tables.RECEIVED).value)
        is_bought = layout.is_named or "Supplier" in ranks or is_received or ranks.get("Arrives", 9) < 3
        return is_bought and {"Quantity", "Arrives"} <= ranks.keys()
    is_a_stock_list = any(re.search(r"stock|inventory|quant\b", spelling(hint)) for hint in layout.file.hints)
    is_ours = ranks["Material"] <= OWN_NAME or layout.is_named
    return ranks.get("In stock", 9) <= 1 + is_a_stock_list or (
        is_ours and not ranks.keys().isdisjoint(("Cost", "Unit", "Lead days"))
    )


def _with_columns(layout: Layout) -> Layout:
    """Match the file's columns to ours, the surest first and each once. A child table's header beats its parent's."""
    fields = {heading_key(column.name): column for column in TABLES[layout.table].columns}
    matches = [
        (rank, column, heading)
        for column, title in layout.titles.items()
        for rank, heading in _matches(layout, title, fields)
    ]
    nested = {heading.field for _, column, heading in matches if is_of_a_child_table(layout.titles[column])}
    for rank, column, heading in sorted(matches, key=lambda match: match[:2]):
        name = heading.field.name
        gives_way = rank > SAID and heading.field in nested and not is_of_a_child_table(layout.titles[column])
        if column in layout.columns.values() or gives_way:
            continue
        if name not in layout.columns:
            layout.columns[name] = column
            layout.headings[name] = heading
            layout.ranks[name] = rank
        elif rank == layout.ranks[name]:
            layout.rivals.append((name, column))
    layout.rivals = [(name, column) for name, column in layout.rivals if column not in layout.columns.values()]
    return layout


def _settled(layout: Layout) -> Layout:
    """Settle the headers whose meaning depends on the others, or on what stands below them."""
    guessed = {name for name, rank in layout.ranks.items() if rank > SAID}
    if tables.BILL_RANK in guessed and not (layout.is_nested("Component") or layout.is_nested("Operation")):
        layout.leave_out(tables.BILL_RANK)
    if settle := {ROUTINGS: _settle_routings, BOM: _settle_bill, "Orders": _settle_orders}.get(layout.table):
        settle(layout, guessed)
    return layout


def _settle_routings(layout: Layout, guessed: set[str]) -> None:
    is_for_a_bill = "Days" in layout.columns and spelling(layout.header("Days").value) in FOR_A_WHOLE_BILL
    if layout.ranks.get(MAKES, SAID) > OWN_NAME and not is_for_a_bill:
        layout.leave_out(MAKES)
    if "Sequence" in guessed and layout.is_nested("Operation") and not layout.is_nested("Sequence"):
        layout.read_as("Sequence", tables.BILL_RANK)
    if tables.FIXED in guessed and "Setup days" not in layout.columns:
        unit = layout.headings[tables.FIXED].unit
        if unit or not _below(layout, tables.FIXED) <= YES | NO:
            layout.read_as(tables.FIXED, "Setup days", unit)


def _settle_bill(layout: Layout, guessed: set[str]) -> None:
    columns = layout.columns
    if tables.UNIT in guessed and layout.is_nested("Component") and not layout.is_nested(tables.UNIT):
        layout.read_as(tables.UNIT, tables.MAKES_UNIT)
    if "Component" not in columns and "Product" in columns:
        items = [column for column, title in layout.titles.items() if spelling(title) in ITEMS]
        if items and columns["Product"] not in items:  # Beside a Parent, an Item is its component.
            layout.read(items[0], "Component")
        elif LEVEL in columns:
            layout.read_as("Product", "Component")
    if tables.BILL in guessed and "Product" not in columns:  # It is the revision of each row's own item.
        layout.leave_out(tables.BILL)


def _settle_orders(layout: Layout, guessed: set[str]) -> None:
    if "Supplier" in guessed and "Customer" not in layout.columns and layout.ranks.get("Order") != OWN_NAME:
        layout.leave_out("Supplier")  # So that a list of purchases fits Purchases better.
    if "Delivered" in guessed:
        below = _below(layout, "Delivered")
        if "%" in str(layout.header("Delivered").value):
            layout.read_as("Delivered", tables.DELIVERED_SHARE)
        elif all(map(read_number, below)):
            layout.read_as("Delivered", tables.DELIVERED_QUANTITY)
        elif below <= YES | NO:
            layout.read_as("Delivered", tables.IS_CLOSED)
    if tables.DELIVERED_QUANTITY in guessed and not any(map(read_number, _below(layout, tables.DELIVERED_QUANTITY))):
        layout.read_as(tables.DELIVERED_QUANTITY, tables.IS_CLOSED)  # Shipped: yes, or a date.
    if tables.IS_CLOSED in guessed and any(map(read_number, _below(layout, tables.IS_CLOSED) - YES - NO)):
        layout.leave_out(tables.IS_CLOSED)  # It counts pieces that are made, which is not to be delivered.
    if tables.OPEN_QUANTITY in layout.columns and "Quantity" not in layout.columns:
        layout.read_as(tables.OPEN_QUANTITY, "Quantity")
    for column, title in layout.titles.items():
        if spelling(title) == "units" and column not in layout.columns.values():
            layout.read(column, tables.UNIT)
    # A Note goes to outside firms. It is the planner's choice only where they have headed all else as we do, too.
    if "Note" in guessed and len(layout.titles) > sum(rank <= OWN_NAME for rank in layout.ranks.values()):
        layout.leave_out("Note")


def _below(layout: Layout, name: str) -> set[str]:
    """Return the keys of a column's values."""
    column = layout.columns[name]
    rows = (cells for row, cells in layout.file.grid.rows.items() if row > layout.header_row)
    return set(map(key, {cells[column] for cells in rows if column in cells}))


def _matches(layout: Layout, title: str, fields: dict[str, Field]) -> Iterator[tuple[int, Heading]]:
    split = _UNIT_AT_THE_END.fullmatch(key(title)[:100])
    unit = ""
    if split and (is_unit(split[2] or split[3]) or split[2]) and not is_of_a_child_table(title):
        unit = split[2] or split[3]
    if (ours := layout.choices.columns.get(spelling(title))) is not None:
        if heading := match_heading(ours, fields):
            own_unit = unit if is_unit(unit) else time_unit(title) or ""
            yield SAID, heading._replace(unit=heading.unit or own_unit)
        return
    synonyms = synonyms_of(layout.table)
    # A sheet takes "Duration (min)" for its Days, but in a file another column may fit better.
    is_a_synonym = split and unit and not synonyms.keys().isdisjoint([spelling(split[1]), spelling(title)])
    if own := fields.get(heading_key(spelling(title))):
        yield OWN_NAME, Heading(own, "")
    elif (with_unit := match_heading(title, fields)) and not is_a_synonym and not is_of_a_child_table(title):
        yield OWN_NAME, with_unit
    for rank, column, usual_unit in synonyms.get(spelling(title), ()):
        yield rank, Heading(column, usual_unit or unit)
    if split and unit:
        for rank, column, _ in synonyms.get(spelling(split[1]), ()):
            if column.kind not in ("name", "text"):
                yield rank, Heading(column, unit)


def _report_doubts(layout: Layout, findings: Findings) -> None:
    grid = layout.file.grid
    titles = layout.titles
    for name, column in (
        rival for rival in layout.rivals if rival[0] not in (STATUS, tables.BILL, tables.KIND, tables.TIME_UNIT)
    ):
        first = titles[layout.columns[name]]
        text = f"{quoted(first)} and {quoted(titles[column])} could both be {name}. Which is it?"
        layout.ask(grid.cell(layout.header_row, column), COLUMN_FOR + name, text, first)
    for column, title in titles.items():
        ours = layout.choices.columns.get(spelling(title))
        cell = grid.cell(layout.header_row, column)
        if ours and column not in layout.columns.values():
            names = listed((field.name for field in TABLES[layout.table].columns), "or", 40)
            findings.error(
                cell, f"{quoted(title)} cannot go to {quoted(ours)}. Name a column of {layout.table}, once: {names}."
            )
        if layout.table == "Orders" and ours is None and spelling(title) in REMARKS and "Note" not in layout.columns:
            text = f"{quoted(title)} is left out, since firms would read it. If it is meant for them, name it here."
            layout.ask(cell, f"{COLUMN_FOR}Note", text, title, may_wait=True)
    for name, heading in layout.headings.items():
        header = layout.header(name)
        if heading.field.kind in ("number", "duration") and re.search(r"\d0", heading.unit):
            findings.error(header, f"{quoted(header.value)} is not for single pieces. Convert the values.")
        elif name != tables.OUTPUT:
            check_unit(heading, header, findings)


def _ask_what_it_is(nearest: Layout, corner: Cell) -> None:
    if not nearest.choices.into:
        what = f"This looks like {nearest.table}" if nearest.columns else "None of its headers is known"
        text = f"{what}. Which table is it: Orders, Routings, BOM, or another sheet?"
        nearest.ask(
            corner,
            TABLE,
            text,
            nearest.table if nearest.columns else "Orders",
            may_wait=bool(nearest.lacks and nearest.columns),
        )
    if nearest.columns or nearest.choices.into:
        unread = [title for column, title in nearest.titles.items() if column not in nearest.columns.values()]
        for name in nearest.lacks:
            text = f"As {nearest.table}, this has no column for {name}. Which of its columns is that?"
            nearest.ask(corner, COLUMN_FOR + name, text, next(iter(unread), "Its header"))
