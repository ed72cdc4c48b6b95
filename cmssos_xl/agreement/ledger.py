"""What the record must remember of the runs that Archive takes away."""

from collections.abc import Iterable
from dataclasses import replace

from ..model.papers import Ledger, Paper
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .machines import cancelled_fact


def with_archived(problem: Problem, delivered: Iterable[CheckedOrder], cancelled: Iterable[Paper]) -> Ledger:
    """Return the ledger with what these orders took since the stock was counted, and how they left machines set."""
    ledger = problem.agreement.ledger
    taken = list(ledger.taken)
    setups = {entry[:2]: entry for entry in ledger.setups}
    for checked in delivered:
        for run in checked.runs:
            taken += ((material, quantity, run.start) for material, quantity in run.takes)
            last = setups.get((run.service, run.machine))
            if problem.services[run.service].keeps_setup and (last is None or run.start >= last[-1]):
                family = problem.family(checked.order, run.step, run.service)
                setups[run.service, run.machine] = run.service, run.machine, family.name, family.product, run.start
    for fact in filter(None, (cancelled_fact(problem, paper, run) for paper in cancelled for run in paper.runs)):
        taken += ((material, quantity, fact.start) for material, quantity in fact.takes)
    counted = {name: material.counted for name, material in problem.materials.items()}
    return replace(
        ledger,
        taken=tuple(take for take in taken if take[0] in counted and take[2] >= counted[take[0]] - TOLERANCE),
        setups=tuple(setups.values()),
    )
