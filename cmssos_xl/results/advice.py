"""Why no plan exists, in words. Values are rounded the way that keeps them working when typed in."""

import math
from datetime import timedelta

from ..findings import Finding, listed
from ..model.calendar import is_after
from ..model.outcome import Conflict, Limit, Outcome
from ..model.problem import Problem, Rule
from ..model.settings import TOLERANCE
from ..wording import capitalised, short_percent
from .reading import Reading

MOST_NAMED, MOST_KEPT_RULES = 5, 2
ROUNDING = TOLERANCE / 2


def advice(outcome: Outcome, reading: Reading) -> list[str]:
    """Return one or two sentences for each conflict."""
    sentences = [sentence for conflict in outcome.conflicts for sentence in _Adviser(reading).explain(conflict)]
    kept = {rule.order: None for conflict in outcome.conflicts for rule in conflict.rules if rule.kept and rule.order}
    if kept:
        sentences.append(f"What was kept for {listed(kept)} no longer fits. Take back lets it be planned anew.")
    if outcome.conflicts[1:]:
        sentences.insert(0, f"There are {len(outcome.conflicts)} conflicts, and each needs mending.")
        if any(limit.reachable_apart is not None for conflict in outcome.conflicts for limit in conflict.limits):
            sentences[0] += " Each value below holds only alone: together they may need more."
    sentences += _missed_by_the_nearest(outcome, reading)
    if outcome.status == "infeasible" and not outcome.conflicts and reading.settings.transport == "carriers":
        sentences.append(
            "Whichever services are picked, some shipment has no carrier. "
            "Add a row to Carriers, or set Transport to hybrid."
        )
    return sentences


def _missed_by_the_nearest(outcome: Outcome, reading: Reading) -> list[str]:
    """Name the orders whose Deadline the nearest plan misses, unless the advice has a remedy for each already."""
    if not (reading.problem and outcome.nearest and outcome.nearest.plan):
        return []
    words = reading.words
    helped = {limit.order for each in outcome.conflicts for limit in each.limits if limit.reachable_apart is not None}
    missed = {
        order.name: words.between(order.deadline, checked.held_delivery)
        for order, checked in zip(reading.problem.orders, outcome.nearest.plan.orders, strict=True)
        if order.deadline is not None and is_after(checked.held_delivery, order.deadline)
    }
    if missed.keys() <= helped:
        return []
    worst_first = (f"{name} by {words.span(missed[name])}" for name in sorted(missed, key=lambda name: -missed[name]))
    return [f"The nearest plan misses the Deadline of {listed(worst_first, most=MOST_NAMED)}."]


def lifted_warnings(outcome: Outcome, reading: Reading) -> list[Finding]:
    """Return a warning for each limit that an order under way can no longer keep."""
    adviser = _Adviser(reading)
    found = []
    for limit in outcome.lifted:
        order = adviser.orders[limit.order]
        instead = (
            "It counts as its Due." if limit.name == "Deadline" and order.due is None else "It is planned without it."
        )
        cause = {
            "under way": f"is under way, and {'can no longer' if limit.proven else 'no way was found to'} keep",
            "lost company": "has lost company in a load, a setup or a van, and so as booked it passes",
            "agreed without": "has been agreed at a cost that passes",
        }[limit.lifted_since]
        message = f"{limit.order} {cause} {adviser.limit_text(limit)}. {instead}"
        sheet, cell = order.cells.get(limit.name, ("Orders", None))
        found.append(Finding("warning", sheet, cell, message))
    return found


class _Adviser:
    """Puts one workbook's conflicts into words."""

    def __init__(self, reading: Reading) -> None:
        assert reading.problem
        self._problem: Problem = reading.problem
        self._words = reading.words
        self.orders = {order.name: order for order in (*self._problem.orders, *self._problem.enquiries)}

    def explain(self, conflict: Conflict) -> list[str]:
        if len(conflict.rules) == 1 and not conflict.limits and (blocked := self._blocked_by_busy(conflict.rules[0])):
            return [blocked]
        names = [f"{self.limit_text(limit)} for {limit.order}" for limit in conflict.limits]
        # Many kept rows are one decision of the planner's.
        many = sum(rule.kept for rule in conflict.rules) > MOST_KEPT_RULES
        names += dict.fromkeys(
            f"what was kept for {r.order}" if many and r.kept else self._rule(r) for r in conflict.rules
        )
        names += ['the setting "Parallel steps share a service: no"'] * conflict.unshared
        remedies = [self._remedy(limit) for limit in conflict.limits if limit.reachable_apart is not None]
        # A list that was not narrowed down tells less than a change that is known to work.
        if len(names) == 1 or (remedies and not conflict.smallest):
            return remedies or [f"{capitalised(names[0])} cannot be kept. Loosen or remove it."]
        if not conflict.smallest:
            ending = "Time ran out before the cause was narrowed down; a longer Time limit would tell more."
        else:
            ending = "Loosen or remove one."
            if len(remedies) == len(names):
                ending = "Changing any one of them is enough."
        return [f"These cannot all hold together: {listed(names, most=MOST_NAMED)}. {ending}", *remedies]

    def limit_text(self, limit: Limit) -> str:
        if limit.name == "Deadline":
            return f"the deadline of {self._words.when(limit.value, ending=True, short=True)}"
        if limit.name == "Budget":
            return f"the budget of {self._words.money(limit.value, short=True)}"
        return f"the minimum quality of {short_percent(limit.value)}"

    def _rule(self, rule: Rule) -> str:
        step = f" for {rule.step}" if rule.step else ""
        order = f" in {rule.order}" if rule.order else ""
        start = "" if rule.start is None else f" from {self._words.when(rule.start, short=True)}"
        if rule.kind == "not before":
            what = f"{rule.step or 'any step'}{order}{start.replace('from', 'before')}"
            return f"the rule not to start {what} (Rules, row {rule.row})"
        return f"the rule to {rule.kind} {rule.service}{step}{order}{start} (Rules, row {rule.row})"

    def _blocked_by_busy(self, rule: Rule) -> str:
        """Return a sentence about a busy period that stands in the way of the rule's Start, or else a blank."""
        if rule.kind != "use" or rule.start is None or not rule.service or not rule.step:
            return ""
        orders = (o for o in self.orders.values() if rule.order in (None, o.name) and rule.step in o.product.steps)
        days = max(
            (
                offered.length(o.pieces(rule.step))
                for o in orders
                if (offered := self._problem.offer(o, rule.step, rule.service))
            ),
            default=0.0,
        )
        for start, end in self._problem.busy(rule.service):
            if (
                start < self._problem.services[rule.service].hours.after(rule.start, days) - TOLERANCE
                and end > rule.start + self._problem.minute + TOLERANCE
            ):
                cell = self._problem.services[rule.service].busy_cells.get((start, end))
                busy = f"{rule.service} is busy until {self._words.when(end, ending=True, short=True)}"
                return f"{capitalised(self._rule(rule))} cannot be kept: {busy}{f' ({cell})' if cell else ''}."
        return ""

    def _remedy(self, limit: Limit) -> str:
        reach = limit.reachable_apart
        assert reach is not None
        if limit.name == "Deadline":
            remedy = f"cannot be met; {self._workable_deadline(reach)} can"
        elif limit.name == "Budget":
            remedy = f"is too low; it needs {self._words.money(math.ceil((reach - ROUNDING) * 100) / 100)}"
        else:
            remedy = (
                f"cannot be reached; it can be {short_percent(math.floor((reach + ROUNDING) * 1000) / 1000)} at most"
            )
        cell = self.orders[limit.order].cells.get(limit.name)
        place = f" ({'!'.join(cell)})" if cell else ""
        caveat = "" if limit.proven else " The search ended without a proof, so a nearer value may work too."
        return f"{limit.order}: {self.limit_text(limit)} {remedy}{place}.{caveat}"

    def _workable_deadline(self, days: float) -> str:
        calendar = self._words.calendar
        if calendar is None:
            return self._words.when(math.ceil((days - ROUNDING) * 100) / 100, short=True)
        moment = calendar.to_moment(days, ending=True).replace(second=0)
        later = moment if calendar.to_days(moment) >= days - ROUNDING else moment + timedelta(minutes=1)
        # A bare date stands for the end of its day.
        return f"{later:%Y-%m-%d %H:%M}" if later.date() == moment.date() else f"{moment:%Y-%m-%d}"
