"""Brings the record up to date, for each action that changes what is agreed."""

from collections.abc import Mapping

from ..model.papers import Paper
from ..model.problem import Problem
from ..workbook.cells.sheets import Inputs
from ..workbook.record import changed_record
from ..xlsx.page import Page
from .planning_book import PlanningBook


def record_with(
    book: PlanningBook, problem: Problem, inputs: Inputs, changed: Mapping[str, Paper | None]
) -> list[Page]:
    """Return the record's sheet with these orders' papers replaced or taken out, or nothing if it would not change."""
    papers: dict[str, Paper | None] = {order.name: order.history.paper for order in problem.orders}
    papers |= {paper.order: paper for paper in problem.agreement.cancelled}
    kept = filter(None, {**papers, **changed}.values())
    return changed_record(inputs.record, problem.agreement.identity or book.identity, kept, problem.calendar)
