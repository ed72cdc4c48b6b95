"""The output of a study that has no result. It replaces any earlier one, so that none is taken for current."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.outcome import Outcome
from ..report.plan_view import plan_context
from ..report.publish import publish_study
from ..results.json_form import Json, envelope, figures_json
from ..results.reading import Reading
from ..results.solved import Solved
from ..workbook.output.plan_pages import problems_page, problems_page_if_needed
from ..workbook.output.tables import add_paragraph
from ..xlsx.page import Page
from .output import Output
from .planning_book import PlanningBook
from .plans import plan_output


def failed_study(
    book: PlanningBook, reading: Reading, kind: str, sheets: Sequence[str], empty: Json, outcome: Outcome | None = None
) -> Output:
    """Return the output of a study that has no result.

    `sheets` are the study's, and `empty` its own JSON keys. Without an outcome the input is invalid.
    """
    solved = Solved(book.name, reading, replace(outcome or Outcome("invalid"), nearest=None))
    lines = plan_output(book, solved).lines
    figures = figures_json(solved.outcome, reading)
    why = {name: figures[name] for name in ("conflicts", "advice") if outcome}

    def pages() -> list[Page]:
        blank_pages = [Page.titled(name, "There is no result") for name in sheets]
        for page in blank_pages:
            page.only_if_present = page is not blank_pages[0] or not outcome
            for line in lines:
                add_paragraph(page, line.strip())
        if outcome:
            return [*blank_pages, problems_page_if_needed(reading)]
        return [problems_page(reading), *blank_pages]

    return Output(
        kind=kind,
        status=solved.outcome.status,
        lines=lines,
        findings=reading.findings,
        json=lambda: envelope(solved.outcome.status, reading.findings, **empty, **why),
        pages=pages,
        publish=lambda path: publish_study(
            "no_plan.html.j2", plan_context(solved), book.name, reading, path, book.folder
        ),
    )
