"""What an action has made, ready for the terminal, a file, a live book or Python."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from ..findings import Finding, Refusal
from ..model.outcome import Outcome, Status
from ..results.json_form import Json, envelope, solve_json
from ..results.listing import Listing
from ..results.reading import Reading
from ..xlsx.edits import Edit
from ..xlsx.grid import Source
from ..xlsx.page import Page

if TYPE_CHECKING:
    from ..report.publish import Published

Ending = Status | Literal["done", "saved_elsewhere"]
"""An action that solves nothing is simply done."""
EXIT_CODES: dict[Ending, int] = {
    "done": 0,
    "optimal": 0,
    "feasible": 0,
    "invalid": 2,
    "infeasible": 3,
    "no_plan": 4,
    "saved_elsewhere": 5,
}


@dataclass(frozen=True)
class Output:
    """What an action has made. The JSON, sheets, tables and report are callables, made only when asked for."""

    kind: str
    """The ending of its files' names, such as "solved" in BOOK-solved.xlsx."""
    status: Ending
    lines: list[str]
    """A short summary."""
    findings: Sequence[Finding] = ()
    json: Callable[[], Json] = dict
    pages: Callable[[], list[Page]] = list
    """The first is the one to show."""
    edits: Sequence[Edit] = ()
    publish: Callable[[Path], "Published"] | None = None
    tables: Callable[[], dict[str, Listing]] = dict
    record: Sequence[Page] = ()
    """The sheet of the record, if that changes. It is among the pages too."""

    @property
    def changes_book(self) -> bool:
        """Whether it changes inputs or the record, and not only results."""
        return bool(self.edits or self.record)


def refused(message: str, findings: Sequence[Finding] = ()) -> Output:
    """Return the output for a request that cannot be carried out, and so changes nothing."""
    reading = Reading(None, tuple(findings) or (Finding("error", None, None, message),))
    return Output(
        "refused",
        "invalid",
        [message],
        findings,
        lambda: solve_json(Outcome("invalid"), reading) | {"lines": [message]},
    )


def unchanged(refusal: Refusal) -> Output:
    """Return the output for an edit that would harm a cell of the planner's."""
    return refused("Nothing was changed, so that nothing of yours is lost.", [refusal.finding])


def edited(
    kind: str,
    lines: list[str],
    source: Source,
    edits: Sequence[Edit],
    warnings: Sequence[Finding] = (),
    record: Sequence[Page] = (),
) -> Output:
    """Return the output for an action that changes input cells, and solves nothing."""
    from ..workbook.rows.verify import overwritten_formulas  # It is slow to load, and a solve does not need it.

    warnings = list(warnings)
    for cell in overwritten_formulas(source, edits):
        warnings.append(
            Finding("warning", cell.sheet, cell.address, f"The new value replaces your formula {cell.value}")
        )
    return Output(
        kind,
        "done",
        lines,
        warnings,
        lambda: envelope("done", warnings, lines=lines),
        lambda: list(record),
        edits,
        record=record,
    )


def saved_elsewhere(output: Output, note: str, path: Path) -> Output:
    """Return the output for an edit that went to another file, so that a script does not go on with the old one."""
    warnings = [Finding("warning", None, None, note), *output.findings]
    found = envelope("saved_elsewhere", warnings, lines=output.lines, workbook=str(path))
    return replace(output, status="saved_elsewhere", json=lambda: found)
