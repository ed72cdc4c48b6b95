"""Finds all of a short order's best plans in one pass, so that breaking their ties needs no other."""

from dataclasses import replace
from typing import NamedTuple

from ....running.clock import Clock
from ...core.figures import appraise, plan_totals
from ...core.goal import Goal, Totals
from ...core.instance import JobDraft
from ...core.update import Update
from ...stage import Stage
from .aim import TIED, Aim
from .clashes import Case
from .search import OrderSearch

MOST_TIES = 200


class Ties(NamedTuple):
    """For each plan with a value of about `most` or less, one of the drafts is as good. Their own runs may clash."""

    goal: Goal
    most: float
    drafts: list[tuple[Totals, JobDraft]]

    def answer(self, goal: Goal, search: OrderSearch) -> Update:
        """Answer the same goal from the ties, or one that breaks them. For any other, the update is empty."""
        first = self.goal
        added = set(goal.caps) - set(self.goal.caps)
        is_held = goal == first or any(cap.weights == first.weights and cap.most <= self.most for cap in added)
        is_kept_apart = {goal.weights, *(cap.weights for cap in added)} <= {first.weights, *first.later}
        if not (is_held and is_kept_apart and set(first.caps) <= set(goal.caps)):
            return Update()
        totals, draft = min(self.drafts, key=lambda tie: goal.value(tie[0]))
        return Update([search.place(search.instance.jobs[0], draft)], goal.value(totals))


def find_ties(stage: Stage, search: OrderSearch, aim: Aim, shift: float, width: int, clock: Clock) -> Ties | None:
    """Find all the drafts that tie for best.

    `shift` is what the aim's values lie above the goal's. None where they are too many, or the pass too wide.
    """
    instance = stage.instance
    job = stage.instance.jobs[0]
    aim = replace(aim, ties=stage.goal.later)
    result = search.label_pass(Case(job), aim, stage.value + shift + TIED, width, clock)
    if result.floor < result.value + TIED or not 0 < len(result.drafts) <= MOST_TIES:
        return None
    drafts = [(plan_totals(instance, [appraise(instance, job, draft).totals]), draft) for draft in result.drafts]
    return Ties(stage.goal, min(stage.value, result.value - shift) + TIED / 2, drafts)
