"""Reads Materials and Purchases, and works out what there is of each material."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from ... import size_limits
from ...agreement.agreeing import still_assumed
from ...agreement.doubts import IF_ONLY_ASSUMED
from ...agreement.ledger import renamed_materials, with_materials_renamed
from ...agreement.machines import taken_so_far
from ...agreement.past import run_label
from ...model.calendar import same_time
from ...model.materials import Material, Purchase, Supply
from ...model.orders import Order
from ...model.outline import outline
from ...model.problem import Problem
from ...model.settings import TOLERANCE
from ...text import key
from ...wording import number
from ..cells.records import Record
from .names import Names
from .session import Session


class MaterialsReader:
    """Reads the rows first, and the supplies once it is known what has started."""

    def __init__(self, session: Session, parties: Names) -> None:
        self._session = session
        self._records: list[Record] = []
        self.names = Names("", session.findings, complete=False)
        if not session.is_too_long("Materials", size_limits.MATERIALS):
            self._records, self.names = session.definitions("Materials", "Material", "a material in Materials")
        purchases = self._purchases(parties)
        self._follow_renames(purchases)
        self.materials = {
            record["Material"]: Material(
                name=record["Material"],
                unit=record.get("Unit", ""),
                cost=record.get("Cost", 0.0),
                in_stock=record["In stock"],
                lead_days=record["Lead days"],
                pack=record["Pack"],
                supplier=parties.find(record["Supplier"] or "") or record.get("Supplier", ""),
                purchases=tuple(purchases[record["Material"]]),
                row=record.row,
            )
            for record in self._records
        }

    def with_supplies(self, problem: Problem) -> Problem:
        """Return the problem with when each material was counted, and what is left of it."""
        if not self._records or self._session.findings.errors:
            return problem
        taken = taken_so_far(problem)
        needed = Counter[str]()
        for order in problem.orders:
            needed.update(_surely_needed(problem, order))
        materials = {}
        supplies = {}
        for record in self._records:
            name = record["Material"]
            counted = self._counted(record, problem)
            material = materials[name] = replace(
                self.materials[name],
                counted=problem.today if counted is None else counted,
                is_counted_today=counted is None,
            )
            if material.is_always_at_hand:
                continue
            lead = math.inf if material.lead_days is None else material.lead_days
            supplies[name] = Supply.of(material, taken[name], problem.today, problem.network.after(problem.today, lead))
            short = needed[name] - supplies[name].limits[-1][1]
            if material.lead_days is None and short > TOLERANCE:
                amount = f"{number(short)} {material.unit}".strip()
                message = f"The orders need {amount} more {name} than there is. Type how long it takes to get more."
                self._session.findings.error(record.at("Lead days"), message)
            if supplies[name].on_hand < -TOLERANCE:
                self._warn_of_assumed_starts(problem, material)
        return replace(problem, materials=materials, supplies=supplies)

    def _warn_of_assumed_starts(self, problem: Problem, material: Material) -> None:
        """More has been taken than there was, as when a purchase turns out not to have arrived."""
        started = self._session.inputs.tables["Bookings"].header("Started")
        for order in problem.orders:
            for run, fact in order.history.facts.items():
                took_it = material.name in dict(fact.takes) and fact.start >= material.counted - TOLERANCE
                if took_it and "Started" in still_assumed(order, run):
                    what = f"Catch up only assumed that {run_label(order, run)} has started"
                    why = f"but then more {material.name} was taken than there was (Materials, row {material.row})"
                    cell = started._replace(row=order.history.bookings[run].row)
                    self._session.findings.warn(cell, f"{what}, {why}. {IF_ONLY_ASSUMED}")

    def _follow_renames(self, purchases: Mapping[str, list[Purchase]]) -> None:
        """Without an In stock to know it by, a material is a renamed one only if a recorded purchase is now of it."""
        session = self._session
        recorded = {known.partition("/")[0] for known, _ in session.ledger.first_arrivals}
        counts = {
            record["Material"]: (record["In stock"], record["Counted"])
            for record in self._records
            if record["In stock"] is not None
            or any(p.reference.partition("/")[0] in recorded for p in purchases[record["Material"]])
        }
        if renames := renamed_materials(session.ledger, counts, {record["Material"] for record in self._records}):
            session.papers = [with_materials_renamed(paper, renames) for paper in session.papers]
            taken = tuple((renames.get(name, name), quantity, start) for name, quantity, start in session.ledger.taken)
            session.ledger = replace(session.ledger, taken=taken)

    def _counted(self, record: Record, problem: Problem) -> float | None:
        """Return None for a figure that is typed or retyped without a new Counted: it is a count at Today."""
        counted = record["Counted"]
        if counted is not None and counted > problem.day_of(problem.today, ending=False)[1] + TOLERANCE:
            self._session.findings.error(record.at("Counted"), "Counted is after Today. Correct it, or clear it.")
        if record["In stock"] is None:
            return -math.inf if counted is None else counted
        for name, in_stock, seen in self._session.ledger.counts:
            if key(name) == key(record["Material"]) and same_time(counted, seen) and in_stock != record["In stock"]:
                return None
        return counted

    def _purchases(self, parties: Names) -> dict[str, list[Purchase]]:
        session = self._session
        first_arrivals = dict(session.ledger.first_arrivals)
        found = defaultdict(list)
        for record in [] if session.is_too_long("Purchases", size_limits.PURCHASES) else session.records("Purchases"):
            self.names.resolve(record, "Material")
            if not record.bad and record["Quantity"]:
                supplier = parties.find(record["Supplier"] or "") or record.get("Supplier", "")
                paper = record.get("Reference", ""), record["Cost"], record["Invoiced"], supplier
                purchase = Purchase(record["Quantity"], record["Arrives"], *paper)
                first = first_arrivals.get(purchase.key(record["Material"]), math.inf)
                found[record["Material"]].append(
                    replace(purchase, has_slipped=purchase.arrives > first + 10 * TOLERANCE, row=record.row)
                )
        return found


def _surely_needed(problem: Problem, order: Order) -> Counter[str]:
    """Return what the runs take that have not started, and that every plan has."""
    top = order.product.top
    needed = Counter[str]()
    if any(step.uses for step in order.product.steps.values()):
        groups = (part for part in top.parts() if part.kind == "either")
        optional = {step.name for group in groups for step in group.steps()}
        for step, run in outline(top, order.history.outcomes).runs:
            if step not in optional and (step, run) not in order.history.facts:
                needed.update(dict(problem.takes(order, step)))
    return needed
