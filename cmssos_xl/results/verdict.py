"""An outcome's status in plain words."""

import math
from typing import NamedTuple

from ..findings import listed
from ..model.outcome import Outcome
from ..model.plan import Figures
from ..wording import WIDEST_GAP, counted, short_percent
from .reading import Reading
from .studies import STUDY_SHEETS

SHORT = {
    "optimal": "Proven best",
    "feasible": "Not proven best",
    "infeasible": "No plan is possible",
    "no_plan": "No plan found in time",
    "invalid": "Problems in the input",
}
TECHNIQUES = {
    "first_plan": "the first plan's rule of thumb",
    "simple_bounds": "adding up the least that each part takes",
    "labelling": "labelling",
    "lns": "large neighbourhood search",
    "local_search": "local search",
    "rebuilding": "ruin and recreate",
    "lagrangian": "Lagrangian relaxation",
    "cp_sat": "CP-SAT",
    "pulp": "the PuLP model",
}
AS_AGREED = "All has gone as booked, so no other plan was looked for. To look for one, choose Search afresh under More."
NEAREST = "What is shown is the nearest plan, which treats the deadlines as Due dates."
ENDINGS = {
    "time limit": "Time ran out.",
    "stopped": "You stopped the search.",
    "good enough": "The search stopped, as the plan is Good enough.",
    "idle": "The search stopped, as it had found nothing noticeably better for a while.",
    "solver": "The solver finished, but on another objective or at a wider gap than a proof needs.",
}
NO_SOLUTION = (
    "That holds with any constraints that you have added, with the earlier stages fixed, and with a limit on how long "
    "runs can wait. A solve says whether the book alone has a plan."
)


class Verdict(NamedTuple):
    """A status in a few words, and in a sentence or two."""

    title: str
    detail: str


def verdict(outcome: Outcome, reading: Reading) -> Verdict:
    """Say how a solve ended, and how good its plan is."""
    if outcome.adopted:
        detail = f"You chose plan {outcome.adopted} of the trade-off. It keeps every rule and limit."
        return Verdict("Adopted plan", detail)
    match outcome.status:
        case "optimal" if outcome.plan and not outcome.plan.orders:
            return Verdict("There is no open order", "Add the next one to Orders, and solve again.")
        case "optimal":
            has_limits = reading.problem and reading.problem.orders != reading.problem.without_limits().orders
            among = " within your limits" if has_limits else ""
            return Verdict("Optimal plan, proven best", f"No plan{among} does better by your settings.")
        case "feasible" if outcome.ending == "agreed":
            return Verdict("The agreed plan still holds", AS_AGREED)
        case "feasible":
            return Verdict("A workable plan, not proven best", f"{_why_ended(outcome)} {_distance(outcome)}")
        case "infeasible" if outcome.is_formulated:
            return Verdict("The model has no solution", NO_SOLUTION)
        case "infeasible" if outcome.nearest:
            return Verdict("No plan can keep all the deadlines", f"This is proven. {NEAREST}")
        case "infeasible":
            return Verdict("No plan can keep all the limits", "This is proven. Here is what stands in the way.")
        case "no_plan" if outcome.nearest:
            detail = "Time ran out, and one may still exist: raise the Time limit in Settings, or loosen the deadlines."
            return Verdict("No plan was found that keeps all the deadlines", f"{detail} {NEAREST}")
        case "no_plan" if reading.problem is None:
            return Verdict("The solve failed", outcome.failure or "")
        case "no_plan" if outcome.failure:
            advice = 'Set Solver to auto in Settings, or run "cmssos doctor".'
            return Verdict("No plan was found", f"{_why_ended(outcome)} {advice}")
        case "no_plan":
            advice = "One may still exist: raise the Time limit in Settings, or loosen deadlines and budgets."
            return Verdict("No plan was found", f"{_why_ended(outcome)} {advice}")
    return problems_verdict(reading)


def method(outcome: Outcome) -> str:
    """Say what found the plan, and what proved it."""
    if outcome.found_by not in TECHNIQUES:
        return ""
    parts = [f"Found by {TECHNIQUES[outcome.found_by]}"]
    if outcome.proven_by:
        parts.append(f"proven by {TECHNIQUES[outcome.proven_by]}")
    if outcome.is_confirmed:
        parts.append("confirmed by the PuLP model")
    return f"{', '.join(parts)}."


def problems_verdict(reading: Reading) -> Verdict:
    """Say what a check found."""
    errors = sum(finding.severity == "error" for finding in reading.findings)
    if errors and all(f.sheet in (*STUDY_SHEETS, None) and f.cell for f in reading.findings if f.severity == "error"):
        return Verdict(f"The what-if sheets have {counted(errors, 'problem')} to mend", "Solve ignores those sheets.")
    if errors:
        return Verdict(f"The workbook has {counted(errors, 'problem')} to mend", "Nothing can be planned until then.")
    warnings = len(reading.findings)
    detail = "No problems were found."
    if warnings:
        detail = f"{counted(warnings, 'warning')} may be worth a look."
    return Verdict("The workbook is ready to solve", detail)


def _why_ended(outcome: Outcome) -> str:
    if outcome.failure and not outcome.stopped:
        return f"A solver broke down ({outcome.failure})."
    return ENDINGS[outcome.ending]


def _what_is_open(outcome: Outcome) -> str:
    if outcome.plan and (outcome.plan.lateness or outcome.plan.changes):
        return " Less lateness or fewer changes are not ruled out."
    return " Another plan might tie with it and be better on the other figures."


def _rounded_up(share: float) -> float:
    return math.ceil(share * 1e4 - 1e-5) / 1e4


def _room_on_figures(reached: Figures, bounds: Figures) -> str:
    pairs = ((reached.cost, bounds.cost), (reached.time, bounds.time))
    cheaper, quicker = (_rounded_up(max(0.0, 1 - bound / figure) if figure else 0.0) for figure, bound in pairs)
    better = _rounded_up(max(0.0, bounds.quality - reached.quality))
    room = [
        f"more than {short_percent(s)} {word}" if s else word
        for s, word in ((cheaper, "cheaper"), (quicker, "quicker"))
    ]
    quality = "of better quality"
    if better:
        quality = f"of a quality above {short_percent(_rounded_up(bounds.quality))}"
    return listed([*room, quality] if _rounded_up(bounds.quality) < 1 or not better else room, "or")


def _distance(outcome: Outcome) -> str:
    if outcome.plan and outcome.figure_bounds:
        room = _room_on_figures(outcome.plan.scored_figures, outcome.figure_bounds)
        return f"This plan keeps every rule and limit, and no plan can be {room}."
    gap = _rounded_up(outcome.gap or 0.0)
    if outcome.total is not None:
        what = "total"
    elif outcome.score is not None:
        what = "score"
    else:
        what = "main figure"
    if outcome.ranges_proven is False:
        caveat = " The cheapest, fastest and best-quality plans that set the scale are not all proven."
    else:
        caveat = "" if gap else _what_is_open(outcome)
    if gap > WIDEST_GAP:
        return f"This plan keeps every rule and limit, but how close it is to the best is not known.{caveat}"
    if gap:
        distance = f"no plan's {what} can be more than {short_percent(gap)} better"
    else:
        distance = f"no plan's {what} is better"
    return f"This plan keeps every rule and limit, and {distance}.{caveat}"
