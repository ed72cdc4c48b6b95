"""The sheets that a solve writes."""

from ...model.outcome import FIGURES
from ...model.plan import CheckedPlan
from ...model.problem import Problem
from ...results import plan_tables, summary
from ...results.advice import advice
from ...results.changes import Changes
from ...results.listing import Kind, Listing
from ...results.money import earnings, total_of
from ...results.promises import at_risk, bottlenecks, risk_text
from ...results.reading import Reading
from ...results.solved import Solved
from ...results.verdict import Verdict, method, problems_verdict, verdict
from ...wording import WIDEST_GAP, Wording
from ...xlsx.page import AMBER, GREEN, HEADER, LINK, NOTE, RED, SECTION, TITLE, Entry, Page, Style
from ..fingerprint import mark
from ..read.problem import BookReading
from .gantt_page import GANTT, gantt_page
from .morning_page import CHANGES, add_warnings, headline_style, morning_page
from .tables import add_paragraph, add_table, style_of, table_page

SUMMARY, ORDERS, STEPS, SHIPMENTS, PROBLEMS = "Plan", "Plan orders", "Plan steps", "Plan shipments", "Problems"
TO_BUY, NEAREST_TITLE = "To buy", "The nearest plan"
SUMMARY_WIDTHS = (30, 16, 16, 16, 60)
"""Always the same, or the buttons on the sheet would move."""
MOST_PROBLEMS, MOST_RISKS = 1000, 8
FIGURE_KINDS: dict[str, Kind] = {"cost": "money", "time": "days", "quality": "share"}


def solve_pages(solved: Solved) -> list[Page]:
    """Return the output sheets of a solve. The first is the one to show."""
    problem = solved.reading.problem
    outcome = solved.outcome
    words = solved.words
    problems = problems_page_if_needed(solved.reading)
    said = verdict(outcome, solved.reading)
    if outcome.status == "invalid":
        return [problems, *_pages_without_plan(said, ["See the Problems sheet."])]
    if problem is None:
        return _pages_without_plan(said, [])
    shown = outcome.shown
    changes = solved.changes
    if shown.plan is None or changes is None or not solved.has_orders:
        pages = _pages_without_plan(said, advice(outcome, solved.reading))
        if changes and changes.calls:
            pages = [morning_page(solved, changes), *pages[:-1]]
        return [*pages, problems]
    note = f"Amounts are in {words.currency}. What you type here is replaced at the next solve."
    titles = {ORDERS: "Orders", STEPS: "Steps: who does what, and when", SHIPMENTS: "Shipments"}
    tables = zip(titles.items(), plan_tables.plan_tables(problem, shown).values(), strict=True)
    pages = [
        _summary_page(solved, problem, shown.plan, said),
        *(table_page(name, title, plan_tables.dates_first(table), words, note) for (name, title), table in tables),
        gantt_page(problem, shown.plan, words),
        _to_buy_page(changes, words),
    ]
    if outcome.nearest:
        for page in pages[1:]:
            page.rows[0] = [
                Entry(f"{page.rows[0][0].value} (the nearest plan: it misses deadlines)", TITLE._replace(color=RED))
            ]
    morning = morning_page(solved, changes)
    return [*pages, problems, morning] if morning.only_if_present else [morning, *pages, problems]


def _to_buy_page(changes: Changes, words: Wording) -> Page:
    note = "Agree books into Purchases what must be ordered by the next working day."
    if changes.to_buy:
        return table_page(TO_BUY, "To buy", changes.to_buy_table(words), words, note)
    page = Page.titled(TO_BUY, "Nothing to buy", "The stock and the purchases cover the plan.")
    page.only_if_present = not changes.around.problem.supplies
    return page


def _pages_without_plan(said: Verdict, sentences: list[str]) -> list[Page]:
    """Return pages that replace every sheet of an earlier plan, so that it cannot pass for the current one."""
    first = Page.titled(SUMMARY, "There is no plan")
    first.add(Entry(said.title, SECTION._replace(color=RED)))
    add_paragraph(first, said.detail)
    for sentence in sentences:
        first.add()
        add_paragraph(first, sentence)
    first.widths = list(SUMMARY_WIDTHS)
    others = [
        Page.titled(name, "There is no plan", said.title + ".")
        for name in (ORDERS, STEPS, SHIPMENTS, GANTT, CHANGES, TO_BUY)
    ]
    for page in others:
        page.only_if_present = True
    return [first, *others]


def problems_page(reading: Reading) -> Page:
    """Return the Problems sheet, which links each problem to its cell."""
    said = problems_verdict(reading)
    findings = reading.findings[:MOST_PROBLEMS]
    if not findings:
        return Page.titled(PROBLEMS, said.title, said.detail)
    more = f" These are the first {MOST_PROBLEMS:,}." if len(findings) < len(reading.findings) else ""
    note = f"{said.detail} Click a cell's name to go there.{more}"
    page = table_page(PROBLEMS, said.title, plan_tables.findings_table(findings), Wording(), note)
    if isinstance(reading, BookReading):
        sheets = {grid.name for grid in reading.inputs.grids.values()}
    else:
        sheets = set()
    for row, finding in zip(page.rows[4:], findings, strict=True):
        row[0] = row[0]._replace(style=Style(bold=True, color=RED if finding.severity == "error" else AMBER))
        if finding.sheet in sheets:
            row[2] = Entry(finding.cell or "A1", Style(color=LINK), (finding.sheet, finding.cell or "A1"))
    return page


def problems_page_if_needed(reading: Reading) -> Page:
    """Return the Problems sheet. Without problems, it only replaces an earlier one."""
    page = problems_page(reading)
    page.only_if_present = not reading.findings
    return page


def _summary_page(solved: Solved, problem: Problem, plan: CheckedPlan, said: Verdict) -> Page:
    """Return the summary sheet. Its figures stay in the same cells from solve to solve, for the planner's formulas."""
    outcome = solved.outcome.shown
    words = solved.words
    note = f"Solved {solved.when:%Y-%m-%d %H:%M} in {solved.seconds:.1f} s. Amounts are in {words.currency}."
    if isinstance(solved.reading, BookReading):
        note += f" {mark(solved.reading.inputs)}"
    page = Page.titled(SUMMARY, NEAREST_TITLE if solved.outcome.nearest else "The plan", note)
    if solved.changes and solved.changes.headline:
        page.rows[2] = [Entry(solved.changes.headline, headline_style(solved.changes))]
    colour = {"optimal": GREEN, "infeasible": RED}.get(solved.outcome.status, AMBER)
    page.add(Entry(said.title, SECTION._replace(color=colour)))
    add_paragraph(page, said.detail)
    del page.rows[7:]
    page.rows += [[] for _ in range(7 - len(page.rows))]
    right = HEADER._replace(align="right")
    has_limits = any(map(summary.margins, plan.orders))
    page.add(
        Entry("Figure", HEADER),
        Entry("This plan", right),
        Entry("Limit" if has_limits else None, right),
        Entry(None, HEADER),
    )
    labels = ("Cost", summary.time_label(problem), "Quality")
    for label, headline in zip(labels, summary.headlines(problem, plan, words), strict=True):
        style = style_of(FIGURE_KINDS[headline.figure])
        margin = headline.margin
        limit = margin.allowed if margin and len(plan.orders) == 1 else None
        if limit is not None and headline.figure == "time" and problem.settings.time_objective == "average":
            limit -= problem.network.worked_by(problem.orders[0].release)
        if headline.figure != "time":
            note = headline.note
        else:
            note = f"{headline.label}: {headline.text}. {headline.note}"
        page.add(
            Entry(label),
            Entry(headline.value, style._replace(bold=True)),
            Entry(limit, style),
            Entry(f"  {note}", NOTE),
        )
        if headline.figure == "quality" and not problem.has_pass_rates:
            page.heights[len(page.rows)] = 0
    if outcome.total is None:
        page.add(Entry("Score (1 is best)", NOTE), Entry(outcome.score, style_of("score")))
    else:
        page.add(Entry("Total, all priced", NOTE), Entry(outcome.total, style_of("money")))
        page.heights[len(page.rows)] = 0  # It is no money spent, so it is told among the details.
    if outcome.gap is not None and outcome.gap <= WIDEST_GAP and not outcome.figure_bounds:
        page.add(Entry("Most that it could improve"), Entry(outcome.gap, Style("0.00%")))
    if total := total_of(earnings(plan.orders)):
        for label, amount in zip(("Revenue", "Profit"), total, strict=True):
            page.add(
                Entry(label), Entry(amount, style_of("money")), Entry(), Entry("  Of the orders with a Price.", NOTE)
            )
    add_table(page, summary.cost_table(plan), words, "Where the money goes")
    add_table(
        page, summary.time_table(problem, plan), words, "Where the time goes, along the chain that sets the delivery"
    )
    if outcome.ranges:
        table = summary.payoff_table(outcome)
        low, high = zip(*(outcome.ranges[figure] for figure in FIGURES), strict=True)
        scale = [("Scored from (best)", *low[:2], high[2]), ("Scored to (worst)", *high[:2], low[2])]
        add_table(page, Listing(table.columns, [*table.rows, *scale]), words, "Payoff table: the extremes")
    if len(plan.orders) > 1 and (tight := bottlenecks(problem, plan).table).rows:
        add_table(page, tight.only(column.name for column in tight.columns[:4]), words, "Where orders wait")
    sentences = [*advice(solved.outcome, solved.reading), *(solved.changes.notes if solved.changes else ())]
    for sentence in [
        *sentences,
        *(risk_text(*item, words) for item in list(at_risk(problem, outcome).items())[:MOST_RISKS]),
    ]:
        page.add()
        add_paragraph(page, sentence)
    add_warnings(page, solved.reading)
    details = [method(outcome)]
    if outcome.total is not None:
        why = "It is not money spent: it adds the prices of days and changes."
        details.append(f"The total by which plans are compared is {words.money(outcome.total)}. {why}")
    if any(details):
        page.add()
        page.add(Entry("Details", NOTE._replace(bold=True)))
        for sentence in filter(None, details):
            add_paragraph(page, sentence, NOTE)
    page.widths = list(SUMMARY_WIDTHS)
    return page
