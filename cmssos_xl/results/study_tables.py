"""The answers of scenarios and sweeps as tables and JSON."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from ..findings import listed
from ..model.outcome import FIGURES
from ..model.plan import CheckedPlan
from ..wording import Wording
from .advice import advice
from .breakdown import COST_PARTS, TIME_PARTS, CostSplit, TimeSplit, cost_split, hub_share, plan_time_split
from .front_tables import SOLVES_PICK
from .json_form import Json, figures_json
from .listing import Column, Kind, Listing, Spec
from .plan_tables import route_text
from .studies import Answer
from .verdict import SHORT, verdict

VISIBLE = 0.005
"""A smaller gain in days or money would be shown as none."""
MEASURES: dict[str, tuple[str, Kind]] = {
    "cost": ("Cost", "money"),
    "time": ("Days", "days"),
    "quality": ("Quality", "share"),
    "lateness": ("Lateness", "days"),
    "changes": ("Booking changes", "whole"),
    "score": ("Score", "score"),
    "total": ("Total", "money"),
    "hub_share": ("Through hubs", "share"),
}
COMPARED = ("cost", "time", "quality", "score", "total")


class PlanDifference(NamedTuple):
    """A step that changed service, or a shipment that changed hubs."""

    order: str
    kind: str
    """"step" or "route"."""
    what: str
    before: str
    after: str


def differences(before: CheckedPlan | None, after: CheckedPlan | None) -> list[PlanDifference]:
    """Return the differences between two plans of the same orders."""
    found = []
    if before and after:
        for old, new in zip(before.orders, after.orders, strict=True):
            was, now = ({run.step: run.service for run in order.runs} for order in (old, new))
            for step in (step for step in was | now if was.get(step) != now.get(step)):
                found.append(
                    PlanDifference(new.name, "step", step, was.get(step, "not done"), now.get(step, "not done"))
                )
            shipments = {shipment.name: shipment for shipment in old.shipments}
            for shipment in new.shipments:
                earlier = shipments.get(shipment.name, shipment)
                if (earlier.via, earlier.carrier) != (shipment.via, shipment.carrier):
                    sender = shipment.sender
                    receiver = shipment.receiver
                    way = f"{sender.step if sender else 'Supplier'} to {receiver.step if receiver else 'customer'}"
                    found.append(PlanDifference(new.name, "route", way, route_text(earlier), route_text(shipment)))
    return list(dict.fromkeys(found))


@dataclass(frozen=True)
class CaseResult:
    """One case beside the base, and beside the point before it in its sweep."""

    answer: Answer
    base: Answer
    previous: Answer | None = None
    base_is_solves_pick: bool = True
    """False where the base was planned in another way than Solve would."""

    @property
    def name(self) -> str:
        return self.answer.case.name

    @property
    def values(self) -> list[Any]:
        return [change.value for change in self.answer.case.changes]

    @property
    def label(self) -> str:
        return " / ".join(change.value_text for change in self.answer.case.changes)

    @property
    def reason(self) -> str:
        """Why there is no plan."""
        outcome = self.answer.outcome
        reading = self.answer.case.reading
        if outcome.plan:
            return ""
        return self.answer.remark or " ".join(advice(outcome, reading)) or verdict(outcome, reading).detail

    def measure(self, name: str) -> float | None:
        return _measure(self.answer, name)

    def change(self, name: str) -> float | None:
        """Return a figure's change from the base, as a share of it."""
        measured = self.measure(name)
        base = _measure(self.base, name)
        return measured / base - 1 if measured is not None and base else None

    @property
    def differences(self) -> list[PlanDifference]:
        return differences(self.base.outcome.plan, self.answer.outcome.plan)

    @property
    def is_solves_pick(self) -> bool:
        """Whether its plan is that of the workbook as it stands."""
        found_plan = self.answer.outcome.plan
        base = self.base.outcome.plan
        if not (found_plan and base and self.base_is_solves_pick) or self.differences:
            return False
        return all(math.isclose(a, b, abs_tol=1e-6) for a, b in zip(found_plan.figures, base.figures, strict=True))

    @property
    def plan_changed(self) -> bool:
        return bool(self.previous and differences(self.previous.outcome.plan, self.answer.outcome.plan))

    @property
    def splits(self) -> tuple[CostSplit, TimeSplit] | None:
        plan = self.answer.outcome.plan
        if not plan:
            return None
        return (cost_split(plan.orders), plan_time_split(self.answer.case.reading.settings, plan))

    def to_json(self) -> Json:
        splits = self.splits
        return {
            **figures_json(self.answer.outcome, self.answer.case.reading),
            "reason": self.reason or None,
            "hub_share": self.measure("hub_share"),
            "cost_split": splits and splits[0]._asdict(),
            "time_split": splits and splits[1]._asdict(),
            "from_base": {name: self.change(name) for name in COMPARED},
            "differences": [difference._asdict() for difference in self.differences],
        }

    def point_json(self) -> Json:
        values = [value.isoformat() if isinstance(value, datetime) else value for value in self.values]
        return {"values": values, **self.to_json(), "plan_changed": self.plan_changed}


def scenario_table(lines: Sequence[CaseResult]) -> Listing:
    """Return a table with a row for each scenario."""
    changes: Spec = ("Changes", "text", lambda line: "; ".join(map(str, line.answer.case.changes)) or "none")
    return _table(lines, [("Scenario", "text", lambda line: line.name)], [changes])


def sweep_table(lines: Sequence[CaseResult]) -> Listing:
    """Return a table with a row for each point of a sweep."""

    def value(line: CaseResult) -> object:
        if len(line.values) == 1 and isinstance(line.values[0], float):
            return line.values[0]
        return line.label

    moved: Spec = ("Plan", "text", lambda line: "changes" if line.plan_changed else None)
    return _table(lines, [("Sweep", "text", lambda line: line.name), ("Value", "value", value)], [moved])


def as_shown(table: Listing, lines: Sequence[CaseResult]) -> Listing:
    """Mark Solve's pick, and leave out scores: each case has its own scale, so they cannot be compared."""
    rows = [(*row, SOLVES_PICK if line.is_solves_pick else None) for row, line in zip(table.rows, lines, strict=True)]
    marked = Listing((*table.columns, Column("Note")), rows)
    problems = [problem for line in lines if (problem := line.answer.case.reading.problem)]
    unused = ["Score"]
    unused += ["Quality"] * (not any(problem.has_pass_rates for problem in problems))
    unused += ["Through hubs"] * (not any(problem.hubs for problem in problems))
    return marked.only(c.name for c in marked.columns if not c.name.startswith(tuple(unused))).without_empty_columns()


def worth_of_a_machine(line: CaseResult, service: str, words: Wording) -> str:
    """Say what a case gains by giving the service one more machine, and what it loses."""
    base, case = line.base.outcome, line.answer.outcome
    if not base.plan or not case.plan:
        return f"{service}: there are not two plans to compare."
    problem = line.base.case.reading.problem
    is_a_crew = problem and not any(offer.service == service for offers in problem.offers.values() for offer in offers)
    more = "one more" if is_a_crew else "another machine"
    late = base.plan.lateness - case.plan.lateness
    sooner = sum(a.delivery_day - b.delivery_day for a, b in zip(base.plan.orders, case.plan.orders, strict=True))
    saved = base.plan.figures.cost - case.plan.figures.cost
    gains = {
        f"cuts lateness by {words.lateness(abs(late))}": late,
        f"brings the deliveries forward by {words.span(abs(sooner))} in all": sooner,
        f"saves {words.money(abs(saved))}": saved,
    }
    losses = {
        f"the orders cost {words.money(abs(saved))} more": -saved,
        f"the deliveries are {words.span(abs(sooner))} later in all": -sooner,
    }
    gained, lost = (listed(text for text, size in each.items() if size > VISIBLE) for each in (gains, losses))
    is_better = late > VISIBLE or base.total is None or case.total is None or case.total < base.total - VISIBLE
    if not gained or not is_better or late < -VISIBLE:
        return f"{service}: with {more}, no better plan was found."
    proof = "" if base.status == case.status == "optimal" else ", in the best plans that were found"
    return f"{service}: {more} {gained}{lost and f', though {lost}'}{proof}."


def split_table(lines: Sequence[CaseResult], position: int) -> Listing:
    """Return a table of each case's parts: of cost for position 0, and of time for position 1."""
    parts = (COST_PARTS, TIME_PARTS)[position]
    kind: Kind = "days" if position else "money"
    specs: list[Spec] = [(part, kind, lambda line, i=i: line.splits[position][i]) for i, part in enumerate(parts)]
    planned = [line for line in lines if line.splits]
    used = (spec for spec in specs if any(spec[2](line) for line in planned))
    return Listing.of(planned, ("Scenario", "text", lambda line: line.name), *used)


def difference_table(lines: Sequence[CaseResult]) -> Listing:
    """Return a table of how each case differs from the base."""
    return Listing.of(
        ((line.name, difference) for line in lines for difference in line.differences),
        ("Scenario", "text", lambda item: item[0]),
        ("Order", "text", lambda item: item[1].order),
        ("Step or route", "text", lambda item: item[1].what),
        ("In the base", "text", lambda item: item[1].before),
        ("Here", "text", lambda item: item[1].after),
    )


def _table(lines: Sequence[CaseResult], first: list[Spec], last: list[Spec]) -> Listing:
    specs: list[Spec] = [*first, ("Status", "text", lambda line: _status(line.answer))]
    for name, (title, kind) in MEASURES.items():
        if name in ("lateness", "changes") and all(line.measure(name) is None for line in lines):
            continue
        specs.append((title, kind, lambda line, name=name: line.measure(name)))
        if name in COMPARED:
            specs.append((f"{title} vs base", "change", lambda line, name=name: line.change(name)))
    return Listing.of(lines, *specs, *last, ("Why not", "text", lambda line: line.reason or None))


def _status(answer: Answer) -> str:
    if answer.outcome.stopped and not answer.outcome.plan:
        return "Stopped"
    return SHORT[answer.outcome.status]


def _measure(answer: Answer, name: str) -> float | None:
    plan = answer.outcome.plan
    if plan is None:
        return None
    if name == "hub_share":
        return hub_share(plan)
    if name == "lateness":
        return plan.lateness if any(order.order.due is not None for order in plan.orders) else None
    if name == "changes":
        return plan.changes if any(order.order.history.bookings for order in plan.orders) else None
    return getattr(plan.figures if name in FIGURES else answer.outcome, name)
