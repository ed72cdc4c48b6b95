"""Finds a file's header, the table that it is, and what each of its columns is. It never guesses between two."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from ..findings import Findings, Refusal, listed, quoted
from ..text import as_text, heading_key, key
from ..workbook.cells.headings import Heading, check_unit, is_unit, match_heading
from ..workbook.cells.units import time_unit
from ..workbook.fields import Field
from ..xlsx.grid import Cell
from .choices import Choices, signature
from .files import File
from .tables import FOR_A_WHOLE_BILL, KEYS, MAKES, ROUTINGS, STATUS, TABLES, spelling, synonyms_of

HEADER_ROWS = 40
SAID, OWN_NAME = -1, 0
"""How sure a column is where the planner has mapped it, and where it has our name. Synonyms follow from 1."""
_UNIT_AT_THE_END = re.compile(r"(.+?)(?:\s*[(\[](.+)[)\]]|[ _,/]+(?:in )?([^\W\d_]+)\.?)")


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

    @property
    def titles(self) -> dict[int, str]:
        """The file's headers, by column."""
        return {column: as_text(title) for column, title in self.file.grid.rows[self.header_row].items()}

    @property
    def lacks(self) -> list[str]:
        """The columns without which its rows cannot be told apart."""
        fields = map(TABLES[self.table].column, KEYS[self.table])
        return [field.name for field in fields if field.required and field.name not in self.columns]

    @property
    def fit(self) -> tuple[int, bool, int]:
        """The more columns are read, the better. Then counts the name of the file, and then our own headers."""
        name = spelling(self.table).removesuffix("s")
        is_named = any(re.search(rf"\b{name}s?\b", spelling(hint)) for hint in self.file.hints)
        return len(self.columns), is_named, sum(rank <= OWN_NAME for rank in self.ranks.values())

    def header(self, name: str) -> Cell:
        """Return the header of the file's column for one of ours."""
        return self.file.grid.cell(self.header_row, self.columns[name])


class Unknown(Refusal):
    """The headers are those of no table. One sheet among several is then left out."""


def table_named(typed: str) -> str:
    """Return the table that the planner means. Raises Refusal for none."""
    names = {heading_key(name).removesuffix("s"): name for name in TABLES}
    if found := names.get(heading_key(typed).removesuffix("s")):
        return found
    raise Refusal(f"Nothing can be imported into {quoted(typed)}. Name one of {listed(TABLES, 'or', 30)}.")


def recognise(file: File, said: Choices, memory: Mapping[str, Choices], findings: Findings) -> Layout:
    """Work out which table a file holds. Raises Refusal where it is no table, or could be two."""
    layouts = list(_layouts(file, said, memory))
    whole = [layout for layout in layouts if not layout.lacks and (layout.choices.into or _says_enough(layout))]
    if not whole:
        raise _unknown(file, max(layouts, key=lambda layout: layout.fit))
    best = max(whole, key=lambda layout: layout.fit)
    if len(alike := {layout.table: None for layout in whole if layout.fit == best.fit}) > 1:
        advice = f"Say which with --into {best.table}, or put that word into the file's name."
        raise Refusal(f"These headers could be {listed(alike, 'or')}. {advice}", file.grid.name, f"A{best.header_row}")
    _report_doubts(best, findings)
    return best


def _layouts(file: File, said: Choices, memory: Mapping[str, Choices]) -> Iterator[Layout]:
    for row, cells in islice(file.grid.rows.items(), HEADER_ROWS):
        headers = set(map(spelling, cells.values()))
        choices = said.over(memory.get(signature(headers), Choices()), headers)
        for table in [table_named(choices.into)] if choices.into else TABLES:
            yield _with_columns(Layout(file, table, row, choices))


def _says_enough(layout: Layout) -> bool:
    """A key alone, or a Name, fits too many tables."""
    if layout.table == ROUTINGS:
        return "Days" in layout.columns or "Service" in layout.columns
    return len(layout.columns) > 1 or (len(layout.titles) < 3 and OWN_NAME in layout.ranks.values())


def _with_columns(layout: Layout) -> Layout:
    """The surest matches are made first, and each column is used once."""
    fields = {heading_key(column.name): column for column in TABLES[layout.table].columns}
    matches = [
        (rank, column, heading)
        for column, title in layout.titles.items()
        for rank, heading in _matches(layout, title, fields)
    ]
    for rank, column, heading in sorted(matches, key=lambda match: match[:2]):
        name = heading.field.name
        if column in layout.columns.values():
            continue
        if name not in layout.columns:
            layout.columns[name] = column
            layout.headings[name] = heading
            layout.ranks[name] = rank
        elif rank == layout.ranks[name]:
            layout.rivals.append((name, column))
    layout.rivals = [(name, column) for name, column in layout.rivals if column not in layout.columns.values()]
    is_for_a_bill = "Days" in layout.columns and spelling(layout.header("Days").value) in FOR_A_WHOLE_BILL
    if layout.table == ROUTINGS and layout.ranks.get(MAKES, SAID) > OWN_NAME and not is_for_a_bill:
        del layout.columns[MAKES], layout.headings[MAKES], layout.ranks[MAKES]
    return layout


def _matches(layout: Layout, title: str, fields: dict[str, Field]) -> Iterator[tuple[int, Heading]]:
    split = _UNIT_AT_THE_END.fullmatch(key(title)[:100])
    unit = ""
    if split and (is_unit(split[2] or split[3]) or split[2]):
        unit = split[2] or split[3]
    if (ours := layout.choices.columns.get(spelling(title))) is not None:
        if heading := match_heading(ours, fields):
            if is_unit(unit):
                own_unit = unit
            else:
                own_unit = time_unit(title) or ""
            yield SAID, heading._replace(unit=heading.unit or own_unit)
        return
    synonyms = synonyms_of(layout.table)
    # A sheet takes "Duration (min)" for its Days, but in a file another column may fit better.
    is_a_synonym = split and unit and not synonyms.keys().isdisjoint([spelling(split[1]), spelling(title)])
    if (heading := match_heading(title, fields)) and not is_a_synonym:
        yield OWN_NAME, heading
    for rank, column, usual_unit in synonyms.get(spelling(title), ()):
        yield rank, Heading(column, usual_unit)
    if split and unit:
        for rank, column, _ in synonyms.get(spelling(split[1]), ()):
            if column.kind not in ("name", "text"):
                yield rank, Heading(column, unit)


def _report_doubts(layout: Layout, findings: Findings) -> None:
    grid = layout.file.grid
    titles = layout.titles
    for name, column in (rival for rival in layout.rivals if rival[0] != STATUS):
        first = titles[layout.columns[name]]
        advice = f'Say which with --map "{first}={name}", or rename one in the file.'
        findings.error(
            grid.cell(layout.header_row, column),
            f"{quoted(first)} and {quoted(titles[column])} could both be {name}. {advice}",
        )
    for column, title in titles.items():
        ours = layout.choices.columns.get(spelling(title))
        if ours and column not in layout.columns.values():
            names = listed((field.name for field in TABLES[layout.table].columns), "or", 30)
            message = f"{quoted(title)} cannot go to {quoted(ours)}. Name a column of {layout.table}, once: {names}."
            findings.error(grid.cell(layout.header_row, column), message)
    for name, heading in layout.headings.items():
        check_unit(heading, layout.header(name), findings)


def _unknown(file: File, nearest: Layout) -> Unknown:
    name = file.grid.name
    if not nearest.columns and not nearest.choices.into:
        advice = 'Say what they are, as in: --into Orders --map "Job=Order". Or head the columns as in the workbook.'
        return Unknown(f"None of its headers is known. {advice}", name)
    lacks = nearest.lacks or [field.name for field in TABLES[nearest.table].columns[1:2]]
    advice = f'Name it with --map "Its header={lacks[0]}", or rename it in the file. For another sheet, add --into.'
    return Unknown(
        f"This looks like {nearest.table}, but has no column for {listed(lacks)}. {advice}",
        name,
        f"A{nearest.header_row}",
    )
