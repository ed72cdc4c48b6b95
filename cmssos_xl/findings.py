"""What is wrong with a workbook, or probably unmeant."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, Protocol

Severity = Literal["error", "warning"]
MOST_OF_A_KIND = 4
MOST_SUGGESTIONS = 200
"""Looking for near names is slow, and nobody reads more than this."""


@dataclass(frozen=True)
class Finding:
    """An error or a warning, and the cell that it is about."""

    severity: Severity
    sheet: str | None
    cell: str | None
    message: str
    is_harmless: bool = field(default=False, compare=False)
    """Whether it only says how something was read, which the planner need not hear again each morning."""

    @property
    def place(self) -> str:
        return "!".join(filter(None, (self.sheet, self.cell)))

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class Refusal(Exception):
    """A file or sheet that cannot be read at all."""

    def __init__(self, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        super().__init__(message)
        self.finding = Finding("error", sheet, cell, message)


class Place(Protocol):
    """A cell, or a whole sheet."""

    @property
    def sheet(self) -> str | None: ...
    @property
    def address(self) -> str | None: ...


class Findings:
    """Collects findings, each once."""

    def __init__(self) -> None:
        self._found: dict[Finding, None] = {}
        self.errors = 0
        self._suggestions = 0

    def add(self, finding: Finding) -> None:
        self.errors += finding.severity == "error"
        self._found[finding] = None

    def error(self, place: Place, message: str) -> None:
        self.add(Finding("error", place.sheet, place.address, message))

    def warn(self, place: Place, message: str) -> None:
        self.add(Finding("warning", place.sheet, place.address, message))

    def mention(self, place: Place, message: str) -> None:
        """Add a harmless warning, which only Check repeats once a plan is agreed."""
        self.add(Finding("warning", place.sheet, place.address, message, is_harmless=True))

    def suggest(self, typed: str, known: Iterable[str]) -> str:
        """Return a question to end a message with, if a known name is near."""
        self._suggestions += 1
        near = nearest(typed, known) if self._suggestions <= MOST_SUGGESTIONS else None
        return f" Did you mean {quoted(near)}?" if near else ""

    def all(self) -> tuple[Finding, ...]:
        """Return the findings, with the errors first, each sheet's together and from the top down."""
        sheets = list(dict.fromkeys(finding.sheet for finding in self._found))

        def position(finding: Finding) -> tuple[str, int, int]:
            row = int("".join(filter(str.isdigit, finding.cell or "")) or 0)
            return finding.severity, sheets.index(finding.sheet), row

        return _folded(sorted(self._found, key=position))


def _folded(findings: list[Finding]) -> tuple[Finding, ...]:
    """Many warnings of one kind become one. They are of one kind where they share a column and their last words."""
    kinds: dict[object, list[Finding]] = {}
    for finding in findings:
        words = re.sub(r'"[^"]*"|[\d,.]+', "", finding.message).split()[-4:]
        kind = (finding.sheet, re.sub(r"\d", "", finding.cell or ""), *words)
        kinds.setdefault(kind if finding.severity == "warning" and finding.cell else finding, []).append(finding)
    replaced: dict[Finding, Finding | None] = {}
    for first, *others in (alike for alike in kinds.values() if len(alike) > MOST_OF_A_KIND):
        cells = listed((other.cell or "" for other in others), most=6)
        replaced |= {first: replace(first, message=f"{first.message} The like holds for {cells}.")}
        replaced |= dict.fromkeys(others)
    return tuple(filter(None, (replaced.get(finding, finding) for finding in findings)))


def nearest(typed: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    by_folded = {name.casefold(): name for name in known}
    found = difflib.get_close_matches(typed.casefold()[:100], by_folded, 1, cutoff)
    return by_folded[found[0]] if found else None


def quoted(value: object) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return f'"{text[:77]}..."' if len(text) > 80 else f'"{text}"'


def listed(words: Iterable[str], joint: str = "and", most: int = 8) -> str:
    words = list(words)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    if words[1:]:
        return f"{', '.join(words[:-1])} {joint} {words[-1]}"
    return "".join(words)
