"""What an action has made, ready for the terminal, a file, a live book or Python."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..model.findings import Finding
from ..model.outcome import Outcome, Status
from ..model.reading import Reading
from ..report.publish import Published
from ..results.json_form import Json, envelope, solve_json
from ..results.listing import Listing
from ..workbook.edits import Edit, Sort
from ..workbook.write.page import Page

Ending = Status | Literal["done"]
"""An action that solves nothing is simply done."""
EXIT_CODES: dict[Ending, int] = {"done": 0, "optimal": 0, "feasible": 0, "invalid": 2, "infeasible": 3, "no_plan": 4}


@dataclass(frozen=True)
class Output:
    """Its parts are made only when they are asked for."""

    kind: str
    """Ends the names of its files."""
    status: Ending
    lines: list[str]
    """A short summary."""
    findings: Sequence[Finding] = ()
    json: Callable[[], Json] = dict
    pages: Callable[[], list[Page]] = list
    """The first is the one to show."""
    edits: Sequence[Edit] = ()
    sorts: Sequence[Sort] = ()
    needs_upgrade: bool = False
    """Whether it was refused only for the workbook's format."""
    publish: Callable[[Path], Published] | None = None
    tables: Callable[[], dict[str, Listing]] = dict


def refused(message: str, findings: Sequence[Finding] = ()) -> Output:
    """For a request that cannot be carried out, and so changes nothing."""
    reading = Reading(None, tuple(findings) or (Finding("error", None, None, message),))
    return Output("refused", "invalid", [message], findings, lambda: solve_json(Outcome("invalid"), reading))


def edited(kind: str, lines: list[str], edits: Sequence[Edit], sorts: Sequence[Sort] = ()) -> Output:
    """For an action that changes input cells, and solves nothing."""
    return Output(kind, "done", lines, json=lambda: envelope("done", (), lines=lines), edits=edits, sorts=sorts)
