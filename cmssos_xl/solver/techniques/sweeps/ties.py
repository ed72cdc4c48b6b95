"""Finds all of a short order's best plans in one sweep, so that breaking their ties needs no other."""

from dataclasses import replace
from typing import NamedTuple

from ...core.book import JobDraft
from ...core.figures import appraise, plan_totals
from ...core.goal import Goal, Totals
from ...core.update import Update
from ...running.clock import Clock
from ...stage import Stage
from .aim import TIED, Aim
from .clashes import Case
from .outlook import TooWide
from .search import OrderSearch
from .sweep import OutOfTime

MOST_TIES = 200


class Ties(NamedTuple):
    """For each plan with a value of about `most` or less, one of the drafts is as good. Their own runs may clash."""

    goal: Goal
    most: float
    drafts: list[tuple[Totals, JobDraft]]

    def answer(self, goal: Goal, search: OrderSearch) -> Update:
        """For the same goal, or one that breaks its ties; nothing for any other."""
        first, added = self.goal, set(goal.caps) - set(self.goal.caps)
        is_held = goal == first or any(cap.weights == first.weights and cap.most <= self.most for cap in added)
        is_kept_apart = {goal.weights, *(cap.weights for cap in added)} <= {first.weights, *first.later}
        if not (is_held and is_kept_apart and set(first.caps) <= set(goal.caps)):
            return Update()
        totals, draft = min(self.drafts, key=lambda own: goal.value(own[0]))
        return Update([search.place(search.book.jobs[0], draft)], goal.value(totals))


def find_ties(stage: Stage, search: OrderSearch, aim: Aim, shift: float, width: int, clock: Clock) -> Ties | None:
    """`shift` is what the aim's values lie above the goal's. None where they are too many, or the sweep too wide."""
    book, job, aim = stage.book, stage.book.jobs[0], replace(aim, ties=stage.goal.later)
    try:
        swept = search.sweep(Case(job), aim, stage.value + shift + TIED, width, clock)
    except (TooWide, OutOfTime):
        return None
    if swept.floor < swept.value + TIED or not 0 < len(swept.drafts) <= MOST_TIES:
        return None
    drafts = [(plan_totals(book, [appraise(book, job, own).totals]), own) for own in swept.drafts]
    return Ties(stage.goal, min(stage.value, swept.value - shift) + TIED / 2, drafts)
