"""Finds plans and proves how good they are. It knows no cell and no HTML.

The rest of the product calls only what is named here. `docs/solver.md` is the way in for a reader.
"""

from typing import TYPE_CHECKING

from ..model.problem import Problem
from ..running.clock import Clock
from .front import find_front
from .planning import (
    appraise_plan,
    as_agreed,
    best_of,
    clock_for,
    compile_searches,
    explain_no_plan,
    make_plan,
    plan_as_booked,
    plannable,
)
from .quote_options import options_among, quote_options
from .scores import preferred

if TYPE_CHECKING:
    from .open_model import OpenModel

__all__ = [
    "appraise_plan",
    "as_agreed",
    "best_of",
    "clock_for",
    "compile_searches",
    "explain_no_plan",
    "find_front",
    "formulate",
    "make_plan",
    "options_among",
    "plan_as_booked",
    "plannable",
    "preferred",
    "quote_options",
]


def formulate(problem: Problem, clock: Clock) -> "OpenModel | None":
    """Return the last stage's PuLP model, or None where there is no plan. Only this loads PuLP into the caller."""
    from .open_model import open_model

    return open_model(problem, clock)
