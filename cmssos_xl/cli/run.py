"""Runs an action on a saved workbook: reads it, writes the files, and tells the planner."""

import contextlib
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import typer

from ..actions.output import EXIT_CODES, Output, refused, saved_elsewhere, unchanged
from ..actions.planning_book import PlanningBook, report_path
from ..files import save, writing_alone
from ..findings import Findings, Refusal
from ..running.watch import Progress, Watch
from ..workbook.cells.dates import DAY_FIRST
from ..workbook.cells.sheets import Inputs
from ..workbook.cells.table import Row, Table
from ..workbook.cells.times import Context
from ..workbook.read.settings import read_settings, setting_change
from ..workbook.schema import SHEETS
from .progress import watching

MOST_ERRORS, MOST_WARNINGS = 100, 10


class Request(NamedTuple):
    """A command's arguments."""

    book: Path
    output: Path | None = None
    report: Path | None = None
    json: str | None = None
    changes: list[str] | None = None
    hand_outs: str | None = None
    templates: Path | None = None
    edits: bool = False
    only_reads: bool = False

    @classmethod
    def to_edit(
        cls, book: Path, output: Path | None, json: str | None = None, changes: list[str] | None = None
    ) -> "Request":
        """Return the arguments of a command that changes the workbook itself, unless it is given another file."""
        return cls(book, output or book, None, json, changes, edits=True)


def run(action: Callable[[PlanningBook, Watch], Output], request: Request, *, every_warning: bool = False) -> None:
    """Carry out an action, save what it gives, and end with its exit code."""
    _refuse_to_overwrite_the_book(request)
    changes = [setting_change(*pair) for pair in pairs(request.changes, "--set")]
    if request.hand_outs:
        changes.append(setting_change("Hand-outs", request.hand_outs))
    if request.templates:
        changes.append(setting_change("Report templates", str(request.templates.absolute())))
    # A command that edits the workbook waits for any other, and then reads what that has written.
    turn = writing_alone(request.book) if request.edits else contextlib.nullcontext()
    with turn, watching() as watch:
        book = PlanningBook.of_file(request.book, changes)
        output = _refuse_bad_changes(changes) or action(book, watch)
        watch.show(Progress("Writing the results"))
        try:
            output, written = _write_workbook(book, output, request)
        except Refusal as refusal:
            output = unchanged(refusal)
            written = []
        written += _write_reports(book, output, request)
        if request.json and request.json != "-":
            saved = save(Path(request.json), _json_text(output).encode())
            written.append(saved.note or f"JSON:      {saved.path}")
    if request.json == "-":
        print(_json_text(output))
    lines = [*output.lines, *_finding_lines(output, every_warning=every_warning), *written]
    print("\n".join(lines), file=sys.stderr if request.json == "-" else sys.stdout)
    raise typer.Exit(EXIT_CODES[output.status])


def pairs(texts: list[str] | None, flag: str) -> list[tuple[str, object]]:
    """Return the names and values in texts such as Name=value."""
    found: list[tuple[str, object]] = []
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals:
            raise typer.BadParameter(f'"{text}" needs a name, then =, then a value.', param_hint=flag)
        found.append((name.strip(), value.strip()))
    return found


def _refuse_to_overwrite_the_book(request: Request) -> None:
    for flag, path in (("--report", request.report), ("--json", request.json)):
        if path and Path(path).suffix.lower().startswith(".xl"):
            raise typer.BadParameter(f"{path} is a workbook's name, and it would be overwritten.", param_hint=flag)


def _refuse_bad_changes(changes: list[Row]) -> Output | None:
    """Refuse a bad --set before the action runs, so that a typing slip does not replace earlier results."""
    findings = Findings()
    # The workbook is not read here, so assume Scoring money, under which any weights are valid.
    inputs = Inputs({"Settings": Table(SHEETS["Settings"], "Settings")})
    read_settings(inputs, [setting_change("Scoring", "money"), *changes], Context(date_order=DAY_FIRST), findings)
    errors = [finding for finding in findings.all() if finding.severity == "error"]
    return refused("A setting on the command line is wrong.", errors) if errors else None


def _write_workbook(book: PlanningBook, output: Output, request: Request) -> tuple[Output, list[str]]:
    from ..actions.saving import default_copy, save_workbook, spare_edits  # Late, so that a search starts sooner.

    no_plan_at_all = output.status == "invalid" and not any(finding.sheet for finding in output.findings)
    # An action that had nothing to change still owes the file that was asked for.
    is_asked_for = output.status == "done" and request.output not in (None, request.book)
    if (
        isinstance(book.source, Refusal)
        or request.only_reads
        or no_plan_at_all
        or not (output.changes_book or output.publish or is_asked_for)
    ):
        return output, []
    notes = [] if request.output else spare_edits(default_copy(book, output))
    saved = save_workbook(book, output, request.output or default_copy(book, output))
    if saved.is_elsewhere and output.changes_book:
        output = saved_elsewhere(output, saved.note, saved.path)
    return output, [*notes, *filter(None, [saved.note]), f"Workbook:  {saved.path}"]


def _write_reports(book: PlanningBook, output: Output, request: Request) -> list[str]:
    if request.only_reads or not output.publish or not (request.report or request.book.is_file()):
        return []
    report, hand_outs, notes = output.publish(request.report or report_path(book.folder, book.name, output.kind))
    return [
        *notes,
        f"Report:    {report}",
        *(
            f"{'To send:  ' if output.kind == 'quote' else 'Hand-outs:'} {len(hand_outs)} in {path.parent}"
            for path in hand_outs[:1]
        ),
    ]


def _json_text(output: Output) -> str:
    return json.dumps(output.json(), allow_nan=False)


def _finding_lines(output: Output, *, every_warning: bool) -> list[str]:
    lines = []
    for severity, most in (("error", MOST_ERRORS), ("warning", MOST_WARNINGS)):
        alike = [finding for finding in output.findings if finding.severity == severity]
        shown = alike if every_warning else alike[:most]
        lines += [f"  {'Warning: ' * (severity == 'warning')}{finding}" for finding in shown]
        if len(shown) < len(alike):
            lines.append(f'  And {len(alike) - len(shown)} more; "cmssos check" lists them all.')
    return lines
