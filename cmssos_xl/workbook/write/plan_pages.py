"""The sheets that a solve writes."""

from ...model.outcome import FIGURES
from ...model.plan import CheckedPlan
from ...model.problem import Problem
from ...results import plan_tables, summary
from ...results.advice import advice
from ...results.listing import Kind, Listing
from ...results.solved import Solved
from ...results.verdict import Verdict, problems_verdict, verdict
from ...results.wording import WIDEST_GAP, Wording
from ..read.problem import Reading
from .gantt_page import GANTT, gantt_page
from .page import AMBER, GREEN, HEADER, LINK, NOTE, RED, SECTION, Entry, Page, Style
from .tables import add_paragraph, add_table, style_of, table_page

SUMMARY, ORDERS, STEPS, SHIPMENTS, PROBLEMS = "Plan", "Plan orders", "Plan steps", "Plan shipments", "Problems"
SUMMARY_WIDTHS = (30, 16, 16, 16, 60)
"""Always the same, or the buttons on the sheet would move."""
MOST_PROBLEMS = 1000
FIGURE_KINDS: dict[str, Kind] = {"cost": "money", "time": "days", "quality": "share"}


def solve_pages(solved: Solved) -> list[Page]:
    """The first is the one to show."""
    problem, outcome, words = solved.reading.problem, solved.outcome, solved.words
    problems, said = problems_page_if_needed(solved.reading), verdict(outcome, solved.reading)
    if outcome.status == "invalid":
        return [problems, *_pages_without_plan(said, ["See the Problems sheet."])]
    if problem is None:
        return _pages_without_plan(said, [])
    if outcome.plan is None:
        return [*_pages_without_plan(said, advice(outcome, solved.reading)), problems]
    note = f"Amounts are in {words.currency}. What you type here is replaced at the next solve."
    titles = {ORDERS: "Orders", STEPS: "Steps: who does what, and when", SHIPMENTS: "Shipments"}
    tables = plan_tables.plan_tables(problem, outcome.plan).values()
    return [
        _summary_page(solved, problem, outcome.plan, said),
        *(
            table_page(name, title, plan_tables.dates_first(table), words, note)
            for (name, title), table in zip(titles.items(), tables, strict=True)
        ),
        gantt_page(problem, outcome.plan),
        problems,
    ]


def _pages_without_plan(said: Verdict, sentences: list[str]) -> list[Page]:
    """They replace every sheet of an earlier plan, so that it cannot pass for the current one."""
    first = Page.titled(SUMMARY, "There is no plan")
    first.add(Entry(said.title, SECTION._replace(color=RED)))
    add_paragraph(first, said.detail)
    for sentence in sentences:
        first.add()
        add_paragraph(first, sentence)
    first.widths = list(SUMMARY_WIDTHS)
    others = [Page.titled(name, "There is no plan", said.title + ".") for name in (ORDERS, STEPS, SHIPMENTS, GANTT)]
    for page in others:
        page.only_if_present = True
    return [first, *others]


def problems_page(reading: Reading) -> Page:
    said, findings = problems_verdict(reading), reading.findings[:MOST_PROBLEMS]
    if not findings:
        return Page.titled(PROBLEMS, said.title, said.detail)
    more = f" These are the first {MOST_PROBLEMS:,}." if len(findings) < len(reading.findings) else ""
    note = f"{said.detail} Click a cell's name to go there.{more}"
    page = table_page(PROBLEMS, said.title, plan_tables.findings_table(findings), Wording(), note)
    sheets = {grid.name for grid in reading.inputs.grids.values()}
    for row, finding in zip(page.rows[4:], findings, strict=True):
        row[0] = row[0]._replace(style=Style(bold=True, color=RED if finding.severity == "error" else AMBER))
        if finding.sheet in sheets:
            row[2] = Entry(finding.cell or "A1", Style(color=LINK), (finding.sheet, finding.cell or "A1"))
    return page


def problems_page_if_needed(reading: Reading) -> Page:
    page = problems_page(reading)
    page.only_if_present = not reading.findings
    return page


def _summary_page(solved: Solved, problem: Problem, plan: CheckedPlan, said: Verdict) -> Page:
    """Its figures stay in the same cells from solve to solve, for the planner's formulas."""
    outcome, words = solved.outcome, solved.words
    note = f"Solved {solved.when:%Y-%m-%d %H:%M} in {solved.seconds:.1f} s. Amounts are in {words.currency}."
    page = Page.titled(SUMMARY, "The plan", note)
    page.add(Entry(said.title, SECTION._replace(color=GREEN if outcome.status == "optimal" else AMBER)))
    add_paragraph(page, said.detail)
    page.rows += [[] for _ in range(7 - len(page.rows))]
    right = HEADER._replace(align="right")
    page.add(Entry("Figure", HEADER), Entry("This plan", right), Entry("Limit", right), Entry(None, HEADER))
    labels = ("Cost", summary.time_label(problem), "Quality")
    for label, headline in zip(labels, summary.headlines(problem, plan, words), strict=True):
        style, margin = style_of(FIGURE_KINDS[headline.figure]), headline.margin
        limit = margin.allowed if margin and len(plan.orders) == 1 else None
        if limit is not None and headline.figure == "time" and problem.settings.time_objective == "average":
            limit -= problem.orders[0].release
        note = headline.note if headline.figure != "time" else f"{headline.label}: {headline.text}. {headline.note}"
        page.add(
            Entry(label),
            Entry(headline.value, style._replace(bold=True)),
            Entry(limit, style),
            Entry(f"  {note}", NOTE),
        )
    if outcome.total is None:
        page.add(Entry("Score (1 is best)"), Entry(outcome.score, style_of("score")))
    else:
        page.add(Entry("Total, all priced"), Entry(outcome.total, style_of("money")))
    if outcome.gap is not None and outcome.gap <= WIDEST_GAP:
        page.add(Entry("Most that it could improve"), Entry(outcome.gap, Style("0.00%")))
    add_table(page, summary.cost_table(plan), words, "Where the money goes")
    add_table(
        page, summary.time_table(problem, plan), words, "Where the time goes, along the chain that sets the delivery"
    )
    if outcome.ranges:
        table = summary.payoff_table(outcome)
        low, high = zip(*(outcome.ranges[figure] for figure in FIGURES), strict=True)
        scale = [("Scored from (best)", *low[:2], high[2]), ("Scored to (worst)", *high[:2], low[2])]
        add_table(page, Listing(table.columns, [*table.rows, *scale]), words, "Payoff table: the extremes")
    if warnings := len(solved.reading.findings):
        page.add()
        page.add(Entry(f"Warnings on the Problems sheet: {warnings}", Style(color=AMBER)))
    page.widths = list(SUMMARY_WIDTHS)
    return page
