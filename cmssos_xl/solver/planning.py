"""From a problem to an outcome."""

from dataclasses import replace

from ..model.outcome import Outcome
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from .book import Book
from .clock import Clock, Watcher, unwatched
from .crew import Crew
from .diagnosis import diagnose
from .engine import Engine
from .pool import Entry
from .scoring import solve_for_scoring, with_plan

WRITING_SECONDS_PER_RUN = 0.0006
"""Set aside from the time limit for checking a large plan and writing it out."""


def make_plan(problem: Problem, clock: Clock, watch: Watcher = unwatched, crew: Crew | None = None) -> Outcome:
    """A crew that is passed in is left running, for the next solve."""
    if crew is None:
        with Crew() as crew:
            return make_plan(problem, clock, watch, crew)
    crew.failure, book = None, Book.of(problem)
    clock = clock.at_most(max(clock.left / 2, clock.left - WRITING_SECONDS_PER_RUN * book.run_count))
    outcome = solve_for_scoring(Engine(book, crew, watch), clock)
    if outcome.status == "infeasible":
        return Outcome("infeasible", conflicts=diagnose(problem, crew, clock, watch))
    if outcome.status == "optimal":
        return outcome
    return replace(outcome, stopped=clock.stop.is_set(), failure=crew.failure)


def explain_no_plan(problem: Problem, clock: Clock, watch: Watcher) -> Outcome:
    """For a problem that is proven to have no plan."""
    with Crew() as crew:
        return Outcome("infeasible", conflicts=diagnose(problem, crew, clock, watch))


def appraise_plan(problem: Problem, plan: CheckedPlan, clock: Clock, watch: Watcher) -> Outcome:
    """A plan of the planner's choosing, with its score or total and its distance from the best."""
    with Crew() as crew:
        engine = Engine(Book.of(problem), crew, watch)
        engine.pool.entries.append(Entry(engine.book.to_draft(plan), plan))
        return with_plan(problem, replace(solve_for_scoring(engine, clock), status="feasible"), plan)
