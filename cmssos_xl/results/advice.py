"""Why no plan exists, in words. Values are rounded the way that keeps them working when typed in."""

import math
from datetime import timedelta

from ..model.outcome import Conflict, Limit, Outcome
from ..model.problem import Rule
from ..model.settings import TOLERANCE
from ..workbook.cells.grid import key
from ..workbook.findings import listed
from ..workbook.read.problem import Reading
from .wording import Wording, capitalised, short_percent

ROUNDING = TOLERANCE / 2


def advice(outcome: Outcome, reading: Reading) -> list[str]:
    sentences = [sentence for conflict in outcome.conflicts for sentence in _Adviser(reading).explain(conflict)]
    kept = {rule.order: None for conflict in outcome.conflicts for rule in conflict.rules if rule.kept and rule.order}
    if kept:
        sentences.append(f"What was kept for {listed(kept)} no longer fits. Take back lets it be planned anew.")
    if outcome.conflicts[1:]:
        sentences.insert(0, f"There are {len(outcome.conflicts)} separate conflicts, and each needs mending.")
    return sentences


class _Adviser:
    def __init__(self, reading: Reading) -> None:
        self._words = Wording.of(reading)
        self._rows = {key(row["Order"].value): row for row in reading.inputs.tables["Orders"].rows}

    def explain(self, conflict: Conflict) -> list[str]:
        names = [f"{self._limit(limit)} for {limit.order}" for limit in conflict.limits]
        names += dict.fromkeys(map(self._rule, conflict.rules))
        names += ['the setting "Parallel steps share a service: no"'] * conflict.unshared
        remedies = [self._remedy(limit) for limit in conflict.limits if limit.reachable_apart is not None]
        if len(names) == 1:
            return remedies or [f"{capitalised(names[0])} cannot be kept. Loosen or remove it."]
        if not conflict.smallest:
            ending = "Time ran out before the cause was narrowed down; a longer Time limit would tell more."
        else:
            ending = "Changing any one of them is enough." if len(remedies) == len(names) else "Loosen or remove one."
        return [f"These cannot all hold together: {listed(names, most=12)}. {ending}", *remedies]

    def _limit(self, limit: Limit) -> str:
        if limit.name == "Deadline":
            return f"the deadline of {self._words.when(limit.value, ending=True, short=True)}"
        if limit.name == "Budget":
            return f"the budget of {self._words.money(limit.value, short=True)}"
        return f"the minimum quality of {short_percent(limit.value)}"

    def _rule(self, rule: Rule) -> str:
        step = f" for {rule.step}" if rule.step else ""
        order = f" in {rule.order}" if rule.order else ""
        start = "" if rule.start is None else f" from {self._words.when(rule.start, short=True)}"
        return f"the rule to {rule.kind} {rule.service}{step}{order}{start} (Rules, row {rule.row})"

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
        cell = self._rows[key(limit.order)][limit.name]
        place = f" ({cell.sheet}!{cell.address})" if cell.address else ""
        caveat = "" if limit.proven else " Time ran out, so a nearer value may work too."
        return f"{limit.order}: {self._limit(limit)} {remedy}{place}.{caveat}"

    def _workable_deadline(self, days: float) -> str:
        calendar = self._words.calendar
        if calendar is None:
            return self._words.when(math.ceil((days - ROUNDING) * 100) / 100, short=True)
        moment = calendar.to_moment(days, ending=True).replace(second=0)
        later = moment if calendar.to_days(moment) >= days - ROUNDING else moment + timedelta(minutes=1)
        # A bare date stands for the end of its day.
        return f"{later:%Y-%m-%d %H:%M}" if later.date() == moment.date() else f"{moment:%Y-%m-%d}"
