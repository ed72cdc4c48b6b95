"""Import: merges CSV and Excel files into the input sheets."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..findings import Finding, Findings, Refusal, Severity, quoted
from ..imports.choices import Choices, Question
from ..imports.memory import QUESTIONS, Memory, questions_page
from ..imports.merging import Merger
from ..imports.run import Import
from ..results.json_form import envelope
from ..results.studies import STUDY_SHEETS
from ..workbook.cells.sheets import find_inputs
from ..workbook.read.problem import read_book
from ..workbook.read.session import Session
from ..workbook.rows.archive import retire
from ..workbook.rows.editor import edits_of
from ..xlsx.edits import Edit
from ..xlsx.grid import Source, find_sheet
from ..xlsx.preview import EditedSource
from .output import Output, edited
from .planning_book import PlanningBook
from .requests import may_decline
from .upgrading import upgrades_the_book

COUNTS = ("added", "changed", "unchanged", "missing", "skipped")
MOST_PROBLEMS_SHOWN = 5


@may_decline
@upgrades_the_book
def import_files(
    book: PlanningBook, files: Sequence[Path], said: Choices, *, dry_run: bool = False, asks_on_a_sheet: bool = False
) -> Output:
    """Merge all of the files, or where any has an error or leaves a question, none."""
    try:
        source, importer = _begin(book)
        importer.take(files, said)
    except Refusal as refusal:
        return _refused([refusal.finding])
    merger = importer.merger
    questions = importer.questions
    memory = merger.memory
    memory.choices = {headers: choices for headers, choices in memory.choices.items() if choices != Choices()}
    asked = [_as_finding(question, asks_on_a_sheet) for question in questions]
    pages = []
    if (asks_on_a_sheet and questions) or _has_questions(source):
        pages.append(questions_page(questions))
    if merger.findings.errors or not all(question.may_wait for question in questions):
        output = _refused(sorted([*asked, *merger.findings.all()], key=lambda finding: finding.severity))
        if asks_on_a_sheet and questions:
            answered = replace(Memory.of(source), choices=memory.choices)
            lines = [*output.lines, f"Please answer on the sheet {quoted(QUESTIONS)}, and click Import again."]
            return replace(output, lines=lines, pages=lambda: [*pages, answered.page()])
        return output
    edits = edits_of(*(editor for sheet in merger.values() for editor in retire(source, sheet.editor, sheet.removed)))
    if memory != Memory.of(source):
        pages.append(memory.page())
    warnings = [*asked, *merger.findings.all(), *_still_to_mend(book, source, edits)]
    notes = importer.notes + ["This was a dry run, so nothing was changed."] * dry_run
    output = edited("imported", notes, source, edits, warnings, pages)
    counts = dict.fromkeys(COUNTS, 0) | Counter[str](merger.effects.values()) | {"missing": len(importer.missing)}
    found = envelope("done", output.findings, lines=notes, **counts)
    if dry_run:
        output = replace(output, edits=(), record=(), pages=list)
    return replace(output, json=lambda: found)


def _begin(book: PlanningBook) -> tuple[Source, Import]:
    """Open the workbook for an import. The workbook may be far from complete, as long as its tables can be found."""
    if isinstance(book.source, Refusal):
        raise book.source
    layout = Findings()
    inputs = find_inputs(book.source, layout, STUDY_SHEETS, book.changes)
    if layout.errors:
        first = layout.all()[0]
        raise Refusal(f"Mend the workbook first. {first.message}", first.sheet, first.cell)
    session = Session.begin(inputs, book.changes, Findings())
    memory = Memory.of(book.source)
    memory.take_answers(book.source)
    merger = Merger(inputs, session.context, Findings(), memory, session.working_day)
    return book.source, Import(merger, session.settings.currency)


def _has_questions(source: Source) -> bool:
    name = find_sheet(source, QUESTIONS)
    return name is not None and max(source.grid(name).rows, default=0) > 2


def _as_finding(question: Question, is_on_a_sheet: bool) -> Finding:
    advice = "" if is_on_a_sheet else f" Say it as in: {question.option}"
    severity: Severity = "warning" if question.may_wait else "error"
    return Finding(severity, question.cell.sheet, question.cell.address, question.text + advice)


def _refused(findings: Sequence[Finding]) -> Output:
    lines = ["Nothing was imported."]
    found = envelope("invalid", findings, lines=lines, **dict.fromkeys(COUNTS, 0))
    return Output("refused", "invalid", lines, findings, lambda: found)


def _still_to_mend(book: PlanningBook, source: Source, edits: Sequence[Edit]) -> list[Finding]:
    """Return the first errors that a Solve would now meet, as warnings."""
    findings = read_book(EditedSource(source, edits), book.changes).findings if edits else ()
    firsts: dict[str, Finding] = {}
    for finding in (finding for finding in findings if finding.severity == "error"):
        firsts.setdefault(finding.message, finding)
    errors = list(firsts.values())[:MOST_PROBLEMS_SHOWN]
    return [replace(error, severity="warning", message=f"Before you solve: {error.message}") for error in errors]
