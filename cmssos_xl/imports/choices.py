"""What the planner has said about files with certain headers. A hidden sheet remembers it for the next such file."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..text import as_text
from ..xlsx.grid import Source, find_sheet
from ..xlsx.page import Entry, Page
from .tables import spelling

SHEET = "cmssos imports"
ANY_VALUE = "*"
"""As the value of a filter, it forgets that filter."""


@dataclass(frozen=True)
class Choices:
    """The table, the columns and the rows to take. The file's headers are given by their spelling."""

    into: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Our column for each of theirs. Blank leaves it out."""
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The values that a column must have one of."""

    @classmethod
    def of(
        cls, into: str | None, columns: Iterable[tuple[str, object]], where: Iterable[tuple[str, object]]
    ) -> "Choices":
        """Return them as they were typed."""
        values: dict[str, tuple[str, ...]] = {}
        for header, value in where:
            values[spelling(header)] = (*values.get(spelling(header), ()), as_text(value))
        return cls(into or "", {spelling(theirs): as_text(ours) for theirs, ours in columns}, values)

    def over(self, earlier: "Choices", headers: set[str]) -> "Choices":
        """Return those of them that are about these headers, on top of the earlier ones."""
        ours = {spelling(column) for theirs, column in self.columns.items() if theirs in headers and column}
        columns = {theirs: column for theirs, column in earlier.columns.items() if spelling(column) not in ours}
        if self.into and earlier.into and spelling(self.into) != spelling(earlier.into):
            columns = {}
        where = {**earlier.where, **self.where}
        return Choices(
            self.into or earlier.into,
            {theirs: column for theirs, column in {**columns, **self.columns}.items() if theirs in headers},
            {header: values for header, values in where.items() if header in headers and ANY_VALUE not in values},
        )


def signature(headers: set[str]) -> str:
    """Return a short name for a set of headers."""
    return "h" + hashlib.sha256(repr(sorted(headers)).encode(errors="replace")).hexdigest()[:12]


def remembered(source: Source) -> dict[str, Choices]:
    """Return the workbook's choices, by the signature of the headers."""
    name = find_sheet(source, SHEET)
    rows: dict[str, dict[str, list[tuple[str, object]]]] = {}
    if name:
        for cells in source.grid(name).rows.values():
            headers, option, theirs, ours = (as_text(cells.get(column, "")) for column in range(1, 5))
            if option:
                rows.setdefault(headers, {}).setdefault(option, []).append((theirs, ours))
    return {
        headers: Choices.of(str(said.get("into", [("", "")])[0][1]), said.get("map", ()), said.get("where", ()))
        for headers, said in rows.items()
    }


def memory_page(choices: Mapping[str, Choices]) -> Page:
    """Return the sheet that holds these choices."""
    page = Page.titled(SHEET, "How Import reads your files", "Each row is an option for files with certain headers.")
    for headers, chosen in choices.items():
        rows = []
        if chosen.into:
            rows = [("into", "", chosen.into)]
        rows += [("map", theirs, ours) for theirs, ours in chosen.columns.items()]
        rows += [("where", header, value) for header, values in chosen.where.items() for value in values]
        for row in rows:
            page.add(*(Entry(text or None) for text in (headers, *row)))
    page.hidden = page.is_record = True
    return page
