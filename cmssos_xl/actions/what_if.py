"""Compare and Sweep."""

from collections.abc import Sequence
from concurrent.futures import Executor

from ..findings import Findings, quoted
from ..model.outcome import Status
from ..report.publish import publish_study
from ..report.study_views import compare_context, sweep_context
from ..results import study_tables as tables
from ..results.conclusions import of_scenarios, of_sweep
from ..results.json_form import Json, envelope
from ..results.listing import Listing
from ..results.reading import Reading
from ..results.studies import Answer
from ..results.study_tables import CaseResult
from ..running.watch import Watch
from ..studies.what_if import answer_cases
from ..text import key
from ..wording import Wording
from ..workbook.output.plan_pages import problems_page_if_needed
from ..workbook.output.tables import add_paragraph, add_table, table_page
from ..workbook.read.cases import read_scenarios, read_sweeps, sweep_from_flags
from ..xlsx.grid import Cell
from ..xlsx.page import Page
from .failed_study import failed_study
from .output import Output, refused
from .planning_book import PlanningBook
from .plans import read_to_plan, with_findings

SCENARIOS, SWEEPS = "Plan scenarios", "Plan sweeps"
BRIEF = (
    "Scenario",
    "Sweep",
    "Value",
    "Status",
    "Cost",
    "Days",
    "Quality",
    "Lateness",
    "Booking changes",
    "Plan",
    "Note",
)


def compare(book: PlanningBook, watch: Watch, executor: Executor | None = None) -> Output:
    """Solve the Scenarios sheet's cases."""
    reading = read_to_plan(book, ("Scenarios",))
    findings = Findings()
    scenarios = read_scenarios(reading, findings)
    if reading.problem and not scenarios and not findings.errors:
        advice = "Add rows to a Scenarios sheet, with the columns Scenario, Change, For and Value."
        findings.error(Cell("Scenarios"), f"There is no scenario to compare. {advice}")
    if not (reading := with_findings(reading, findings)).problem:
        return failed_study(book, reading, "compare", [SCENARIOS], {"base": None, "scenarios": []})
    base, *answers = answer_cases(reading, scenarios, executor, watch)
    return comparison(book, reading, base, answers)


def comparison(
    book: PlanningBook,
    reading: Reading,
    base: Answer,
    answers: list[Answer],
    said: Sequence[str] = (),
    kind: str = "compare",
) -> Output:
    """Set cases side by side, under what is `said` of them."""
    first, *compared = (CaseResult(each, base, base_is_solves_pick=kind == "compare") for each in (base, *answers))
    lines = compared if any(not answer.case.changes for answer in answers) else [first, *compared]
    table = tables.scenario_table(lines)
    words = reading.words
    said = said or [of_scenarios(lines, words)]
    return Output(
        kind=kind,
        status=_status(answers),
        lines=[*said, *_brief(table, lines, words)],
        findings=reading.findings,
        json=lambda: _json(
            reading, base, answers, scenarios=[{"name": line.name, **line.to_json()} for line in compared]
        ),
        pages=lambda: [_scenarios_page(table, lines, words, said), problems_page_if_needed(reading)],
        publish=lambda path: publish_study(
            "compare.html.j2", compare_context(lines) | {"said": said}, book.name, reading, path, book.folder
        ),
        tables=lambda: {"table": table},
    )


def sweep(
    book: PlanningBook,
    watch: Watch,
    varied: Sequence[tuple[str, object]] = (),
    only: Sequence[str] = (),
    executor: Executor | None = None,
) -> Output:
    """Solve for each value of `varied`, or without it, of the Sweeps sheet."""
    reading = read_to_plan(book, () if varied else ("Sweeps",))
    findings = Findings()
    sweeps = sweep_from_flags(varied, reading, findings) if varied else read_sweeps(reading, findings)
    if varied and findings.errors:
        return refused("The values to vary are wrong.", findings.all())
    names = [sweep.name for sweep in sweeps]
    for name in (name for name in only if key(name) not in map(key, names) and not findings.errors):
        findings.error(Cell("Sweeps"), f"There is no sweep {quoted(name)}.{findings.suggest(name, names)}")
    if reading.problem and not sweeps and not findings.errors:
        advice = "Add rows to a Sweeps sheet, with the columns Sweep, Change, For and Values."
        findings.error(Cell("Sweeps"), f"There is nothing to sweep. {advice}")
    if not (reading := with_findings(reading, findings)).problem:
        return failed_study(book, reading, "sweep", [SWEEPS], {"base": None, "sweeps": []})
    sweeps = [sweep for sweep in sweeps if not only or key(sweep.name) in map(key, only)]
    base, *answers = answer_cases(reading, [point for sweep in sweeps for point in sweep.points], executor, watch)
    groups = [_sweep_lines(base, [answer for answer in answers if answer.case.name == sweep.name]) for sweep in sweeps]
    lines = [line for group in groups for line in group]
    words = reading.words
    table = tables.sweep_table(lines)
    said = [of_sweep(group, words) for group in groups]
    return Output(
        kind="sweep",
        status=_status(answers),
        lines=[*said, *_brief(table, lines, words)],
        findings=reading.findings,
        json=lambda: _json(reading, base, answers, sweeps=[_sweep_json(group) for group in groups]),
        pages=lambda: [
            table_page(SWEEPS, "Sweeps", tables.as_shown(table, lines), words, " ".join(said)),
            problems_page_if_needed(reading),
        ],
        publish=lambda path: publish_study(
            "sweep.html.j2", sweep_context(groups, words), book.name, reading, path, book.folder
        ),
        tables=lambda: {"table": table},
    )


def _sweep_lines(base: Answer, answers: list[Answer]) -> list[CaseResult]:
    lines = []
    previous = None
    for answer in answers:
        lines.append(CaseResult(answer, base, previous))
        previous = answer if answer.outcome.plan else previous
    return lines


def _sweep_json(lines: list[CaseResult]) -> Json:
    varies = [change.subject for change in lines[0].answer.case.changes]
    return {"name": lines[0].name, "varies": varies, "points": [line.point_json() for line in lines]}


def _status(answers: list[Answer]) -> Status:
    if all(answer.outcome.status in ("optimal", "infeasible") for answer in answers):
        return "optimal"
    return "feasible"


def _json(reading: Reading, base: Answer, answers: list[Answer], **more: object) -> Json:
    return envelope(_status(answers), reading.findings, base=CaseResult(base, base).to_json(), **more)


def _brief(table: Listing, lines: list[CaseResult], words: Wording) -> list[str]:
    changes = ((line, "; ".join(map(str, line.answer.case.changes))) for line in lines if line.reason)
    reasons = [f"With {changed or 'no change'}. {line.reason}" for line, changed in changes]
    return [*tables.as_shown(table, lines).only(BRIEF).aligned(words), *reasons]


def _scenarios_page(table: Listing, lines: list[CaseResult], words: Wording, said: Sequence[str]) -> Page:
    # One sentence fits under the title, so that the table stays where the planner's formulas expect it.
    note = ""
    paragraphs = list(said)
    if len(said) == 1:
        note = paragraphs.pop()
    page = Page.titled(SCENARIOS, "Scenarios side by side", note)
    for sentence in paragraphs:
        add_paragraph(page, sentence)
    add_table(page, tables.as_shown(table, lines), words)
    if any(line.measure("total") is not None for line in lines):
        page.add()
        add_paragraph(page, "Total is not money spent: it is Cost, with time and quality priced as Settings says.")
    if words.has_priorities and any(line.measure("lateness") for line in lines):
        add_paragraph(page, "Lateness adds up each order's days late × its Priority.")
    for title, part in (
        ("Where the money goes", tables.split_table(lines, 0)),
        ("Where the time goes, in days", tables.split_table(lines, 1)),
        ("What changes from the base", tables.difference_table(lines)),
    ):
        if part.rows:
            add_table(page, part, words, title)
    return page
