"""What the planner has said about files with certain headers, and what Import still has to ask."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..text import as_text
from ..xlsx.grid import Cell
from .synonyms import spelling

ANY_VALUE = "*"
"""As the value of a filter, it forgets that filter."""
TABLE, COLUMN_FOR = "table", "column for "
"""The subjects of the questions that --into and --map answer too."""

Pairs = Iterable[tuple[str, object]]


class Question(NamedTuple):
    """Something that a file does not tell. The answer is remembered by its subject."""

    cell: Cell
    subject: str
    text: str
    example: str
    """An answer, to show its form."""
    headers: str = ""
    """The signature of the file's headers."""
    may_wait: bool = False
    """Whether the import is right without an answer."""

    @property
    def option(self) -> str:
        """The example as an option of the command line."""
        if self.subject == TABLE:
            return f"--into {self.example}"
        if self.subject.startswith(COLUMN_FOR):
            return f'--map "{self.example}={self.subject.removeprefix(COLUMN_FOR)}"'
        return f'--answer "{self.subject}={self.example}"'


@dataclass(frozen=True)
class Choices:
    """The table, the columns, the rows to take, and other answers. Headers and subjects go by their spelling."""

    into: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Our column for each of theirs. Blank leaves it out."""
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The values that a column must have one of."""
    answers: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, into: str | None, columns: Pairs = (), where: Pairs = (), answers: Pairs = ()) -> "Choices":
        """Return them as they were typed."""
        values: dict[str, tuple[str, ...]] = {}
        for header, value in where:
            values[spelling(header)] = (*values.get(spelling(header), ()), as_text(value))
        mapped = {spelling(theirs): as_text(ours) for theirs, ours in columns}
        others = {}
        for subject, answer in answers:
            if subject.startswith(COLUMN_FOR):
                mapped[spelling(answer)] = subject.removeprefix(COLUMN_FOR)
            else:
                others[spelling(subject)] = as_text(answer)
        return cls(others.pop(TABLE, into or ""), mapped, values, others)

    def over(self, earlier: "Choices", headers: set[str] | None = None) -> "Choices":
        """Return the earlier choices updated with these, leaving out what is about other headers."""
        if headers is None:
            headers = {*self.columns, *self.where, *earlier.columns, *earlier.where}
        ours = {spelling(column) for theirs, column in self.columns.items() if theirs in headers and column}
        columns = {theirs: column for theirs, column in earlier.columns.items() if spelling(column) not in ours}
        if self.into and earlier.into and spelling(self.into) != spelling(earlier.into):
            columns = {}
        where = {**earlier.where, **self.where}
        return Choices(
            self.into or earlier.into,
            {theirs: column for theirs, column in {**columns, **self.columns}.items() if theirs in headers},
            {header: values for header, values in where.items() if header in headers and ANY_VALUE not in values},
            {**earlier.answers, **self.answers},
        )


def signature(headers: set[str]) -> str:
    """Return a short name for a set of headers."""
    return "h" + hashlib.sha256(repr(sorted(headers)).encode(errors="replace")).hexdigest()[:12]
