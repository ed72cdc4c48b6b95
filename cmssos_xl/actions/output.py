"""What an action has made, ready for the terminal, a file, a live book or Python."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..model.outcome import Outcome, Status
from ..report.publish import Published
from ..results.json_form import Json, solve_json
from ..results.listing import Listing
from ..workbook.findings import Finding
from ..workbook.read.problem import Reading
from ..workbook.write.page import Edit, Page

Ending = Status | Literal["done"]
"""An action that solves nothing is simply done."""
EXIT_CODES: dict[Ending, int] = {"done": 0, "optimal": 0, "feasible": 0, "invalid": 2, "infeasible": 3, "no_plan": 4}


@dataclass(frozen=True)
class Output:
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
    publish: Callable[[Path], Published] | None = None
    tables: Callable[[], dict[str, Listing]] = dict


def refused(message: str, findings: Sequence[Finding] = ()) -> Output:
    """For a request that cannot be carried out, and so changes nothing."""
    reading = Reading(None, tuple(findings) or (Finding("error", None, None, message),))
    return Output("refused", "invalid", [message], findings, lambda: solve_json(Outcome("invalid"), reading))
