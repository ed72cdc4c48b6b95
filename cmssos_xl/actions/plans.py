"""Solve and Check."""

from dataclasses import replace

from ..model.outcome import Outcome
from ..model.settings import FORMAT
from ..report.publish import publish_plan
from ..results import plan_tables, summary
from ..results.advice import advice
from ..results.json_form import problems_json, solve_json
from ..results.listing import Listing
from ..results.solved import Solved, solve_reading
from ..results.verdict import problems_verdict, verdict
from ..solver.clock import Watch
from ..studies.cases import read_scenarios, read_sweeps
from ..workbook.findings import Findings
from ..workbook.read.problem import Reading
from ..workbook.schema import STUDY_SHEETS
from ..workbook.write.plan_pages import problems_page, solve_pages
from .output import Output
from .subject import Subject


def solve(subject: Subject, watch: Watch) -> Output:
    return plan_output(subject, solve_reading(subject.name, subject.read(), watch))


def check(subject: Subject, _: Watch) -> Output:
    reading, findings = subject.read(STUDY_SHEETS), Findings()
    read_scenarios(reading, findings)
    read_sweeps(reading, findings)
    reading = with_findings(reading, findings)
    said, status = problems_verdict(reading), "valid" if reading.problem else "invalid"
    return Output(
        kind="checked",
        status="done" if reading.problem else "invalid",
        lines=[f"{said.title}. {said.detail}"],
        findings=reading.findings,
        json=lambda: {"format": FORMAT, "status": status, "problems": problems_json(reading.findings)},
        pages=lambda: [problems_page(reading)],
    )


def crashed(subject: Subject, sentence: str) -> Output:
    """Replaces the earlier plan after an unexpected error."""
    return plan_output(subject, Solved(subject.name, Reading(None, ()), Outcome("no_plan", failure=sentence)))


def with_findings(reading: Reading, findings: Findings) -> Reading:
    every = sorted((*reading.findings, *findings.all()), key=lambda finding: finding.severity)
    return replace(reading, findings=tuple(every), problem=None if findings.errors else reading.problem)


def plan_output(subject: Subject, solved: Solved) -> Output:
    outcome, reading = solved.outcome, solved.reading
    return Output(
        kind="solved",
        status=outcome.status,
        lines=_summary_lines(solved),
        findings=reading.findings,
        json=lambda: solve_json(outcome, reading),
        pages=lambda: solve_pages(solved),
        publish=lambda path: publish_plan(solved, path, subject.folder),
        tables=lambda: _tables(solved),
    )


def _summary_lines(solved: Solved) -> list[str]:
    outcome, problem, said = solved.outcome, solved.reading.problem, verdict(solved.outcome, solved.reading)
    lines = [f"{said.title}. {said.detail}"]
    if not (problem and outcome.plan):
        return lines + [f"  {sentence}" for sentence in advice(outcome, solved.reading)]
    for headline in summary.headlines(problem, outcome.plan, solved.words):
        lines.append(f"  {headline.label:<16}{headline.text.replace('Day ', 'day '):<14}  {headline.note}")
    if outcome.total is not None:
        lines.append(f"  {'Total':<16}{solved.words.money(outcome.total):<14}  With time and quality priced")
    return lines


def _tables(solved: Solved) -> dict[str, Listing]:
    problem, plan = solved.reading.problem, solved.outcome.plan
    return plan_tables.plan_tables(problem, plan) if problem and plan else {}
