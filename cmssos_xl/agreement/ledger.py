"""What the record must remember of the runs that Archive takes away, and of materials that are renamed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..model.calendar import same_time
from ..model.papers import Ledger, Paper
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..text import key
from .agreeing import family_left
from .machines import cancelled_fact


def with_archived(problem: Problem, delivered: Iterable[CheckedOrder], cancelled: Iterable[Paper]) -> Ledger:
    """Return the ledger with what these orders took since the stock was counted, and how they left machines set."""
    ledger = problem.agreement.ledger
    taken = list(ledger.taken)
    setups = {entry[:2]: entry for entry in ledger.setups}

    def leave_set(service: str, machine: int, family: tuple[str, ...], start: float) -> None:
        last = setups.get((service, machine))
        if family and (last is None or start >= last[-1]):
            setups[service, machine] = service, machine, family[0], family[1], start

    for checked in delivered:
        for run in checked.runs:
            taken += ((material, quantity, run.start) for material, quantity in run.takes)
            leave_set(run.service, run.machine, family_left(problem, checked.order, run.name, run.service), run.start)
    for paper in cancelled:
        for name, terms in paper.runs.items():
            if fact := cancelled_fact(problem, paper, name):
                taken += ((material, quantity, fact.start) for material, quantity in fact.takes)
                leave_set(fact.service, terms.machine, terms.family, fact.start)
    counted = {name: material.counted for name, material in problem.materials.items()}
    return replace(
        ledger,
        taken=tuple(take for take in taken if take[0] in counted and take[2] >= counted[take[0]] - TOLERANCE),
        setups=tuple(setups.values()),
    )


def renamed_materials(
    ledger: Ledger, counts: Mapping[str, tuple[float | None, float | None]], names: Iterable[str]
) -> dict[str, str]:
    """Return the new name of each material that is not among `names`, where a new one has its In stock and Counted."""
    now, recorded = set(map(key, names)), {key(name) for name, _, _ in ledger.counts}
    new = [name for name in counts if key(name) not in recorded]
    renames: dict[str, str] = {}
    for name, in_stock, counted in (count for count in ledger.counts if key(count[0]) not in now):
        alike = (n for n in new if counts[n][0] == in_stock and (in_stock is None or same_time(counts[n][1], counted)))
        if found := next(alike, None):
            new.remove(renames.setdefault(name, found))
    return renames


def with_materials_renamed(paper: Paper, renames: Mapping[str, str]) -> Paper:
    """Return the paper with what its runs take under the new names."""
    runs = {
        run: replace(terms, takes=tuple((renames.get(name, name), quantity) for name, quantity in terms.takes))
        for run, terms in paper.runs.items()
    }
    return replace(paper, runs=runs)
