"""Applies what-if changes to a workbook's cells, and reads them again as if the planner had typed them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..model.plan import CheckedPlan
from ..model.problem import Offer, Problem
from ..workbook.cells.grid import Cell, as_text, key
from ..workbook.cells.records import read_cell
from ..workbook.cells.table import Row
from ..workbook.cells.values import NO, Context, ValueReader
from ..workbook.fields import Field
from ..workbook.findings import Findings, quoted
from ..workbook.read.names import Names
from ..workbook.read.problem import Reading, read_inputs
from ..workbook.schema import CHOSEN, HUBS, ORDER_CHANGES, OUT_OF_ACTION, SCALE_COSTS, SCALE_DAYS

FACTOR = Field("The factor", "number", "", most=100)
WEIGHTS, PRICES = ("Cost weight", "Time weight", "Quality weight"), ("Cost of a day", "Cost of a quality point")
USUAL_FACTORS = (0.4, 4.0)


class Change(NamedTuple):
    what: str
    target: Cell
    value: Cell

    @property
    def subject(self) -> str:
        return self.what if self.target.value is None else f"{self.what} for {as_text(self.target.value)}"

    def __str__(self) -> str:
        if self.what == OUT_OF_ACTION:
            return f"{self.what}: {as_text(self.target.value or self.value.value or 'none')}"
        return f"{self.subject}: {'none' if self.value.value is None else as_text(self.value.value)}"


class OfferChange(NamedTuple):
    what: str
    services: frozenset[str] | None
    """None for the offers that the base plan chose."""
    factor: float = 1.0


@dataclass
class Case:
    """A workbook with changes."""

    name: str
    changes: Sequence[Change]
    reading: Reading
    offer_changes: list[OfferChange] = field(default_factory=list)

    @property
    def needs_base_plan(self) -> bool:
        return any(change.services is None for change in self.offer_changes)

    def problem(self, base: CheckedPlan | None) -> Problem:
        problem = self.reading.problem
        assert problem
        orders = base.orders if base else ()
        chosen = {(o.order.product.steps[run.step].operation, run.service) for o in orders for run in o.runs}
        offers = dict(problem.offers)
        for what, services, factor in self.offer_changes:
            for operation, own in offers.items():
                hit = {s for op, s in chosen if op == operation} if services is None else services
                changed = (_changed(offer, what, factor) if offer.service in hit else offer for offer in own)
                offers[operation] = tuple(offer for offer in changed if offer)
        return replace(problem, offers=offers)


def _changed(offer: Offer, what: str, factor: float) -> Offer | None:
    if what == SCALE_COSTS:
        return replace(offer, cost=factor * offer.cost, setup_cost=factor * offer.setup_cost)
    if what == SCALE_DAYS:
        return replace(offer, days=factor * offer.days, setup_days=factor * offer.setup_days)
    return None


class CaseMaker:
    def __init__(self, base: Reading, findings: Findings) -> None:
        assert base.problem
        self._base, self._problem, self._findings = base, base.problem, findings

    def make(self, name: str, changes: Sequence[Change]) -> Case:
        tables, settings, case = (
            dict(self._base.inputs.tables),
            list(self._base.changes),
            Case(name, changes, self._base),
        )
        for position, change in enumerate(changes):
            if any(
                key(earlier.subject) == key(change.subject)
                for earlier in changes[:position]
                if earlier.what != OUT_OF_ACTION
            ):
                self._findings.error(change.value, f"{quoted(name)} changes {change.subject} twice. Remove one row.")
            if change.what in ORDER_CHANGES:
                tables["Orders"] = replace(tables["Orders"], rows=self._orders(tables["Orders"].rows, change))
            elif change.what in (OUT_OF_ACTION, SCALE_COSTS, SCALE_DAYS):
                case.offer_changes += self._offers(change)
            elif change.target.value is not None:
                self._findings.error(change.target, f"{change.what} holds for the whole book. Leave For blank.")
            elif change.what == HUBS:
                tables["Locations"] = replace(tables["Locations"], rows=self._hubs(tables["Locations"].rows, change))
            else:
                settings.append({"Setting": change.value._replace(value=change.what), "Value": change.value})
        if len(case.offer_changes) < len(changes):
            case.reading = read_inputs(replace(self._base.inputs, tables=tables), settings, Findings())
            self._report(case)
        return case

    def _report(self, case: Case) -> None:
        """The base has no errors, so these come from the changes, wherever they show."""
        own, by_money = case.changes[0].value, case.reading.settings.scoring == "money"
        for change in (change for change in case.changes if change.what in (WEIGHTS if by_money else PRICES)):
            self._findings.warn(
                change.value, f"{change.what} has no effect under {case.reading.settings.scoring} scoring."
            )
        for finding in (finding for finding in case.reading.findings if finding.severity == "error"):
            if finding.sheet == own.sheet:
                self._findings.add(finding)
            else:
                self._findings.error(own, f"{quoted(case.name)} leads to a problem at {finding}")

    def _names(self, home: str, names: Sequence[str]) -> Names:
        found = Names(home, self._findings)
        for name in names:
            found.add(name)
        return found

    def _orders(self, rows: list[Row], change: Change) -> list[Row]:
        target, orders = change.target.value, self._names("an order in Orders", [o.name for o in self._problem.orders])
        if target is not None and not orders.find(target):
            orders.report_unknown(as_text(target), change.target)
        return [
            row | {change.what: change.value} if target is None or key(row["Order"].value) == key(target) else row
            for row in rows
        ]

    def _hubs(self, rows: list[Row], change: Change) -> list[Row]:
        places = self._names("a place in Locations", list(self._problem.locations))
        pieces, hubs = re.split("[,;]", as_text(change.value.value or "")), set()
        while pieces:
            # A place's own name may hold a comma.
            size = next((n for n in range(min(4, len(pieces)), 1, -1) if places.find(",".join(pieces[:n]))), 1)
            name, pieces = ",".join(pieces[:size]).strip(), pieces[size:]
            if places.find(name):
                hubs.add(key(name))
            elif key(name) not in ("", "none"):
                places.report_unknown(name, change.value)
        return [row | {"Hub": change.value._replace(value=key(row["Location"].value) in hubs)} for row in rows]

    def _offers(self, change: Change) -> list[OfferChange]:
        if change.what == OUT_OF_ACTION:
            # A sweep names one after another under Values.
            target = change.target if change.target.value is not None else change.value
            if target.value is None or key(target.value) == CHOSEN:
                self._findings.error(change.target, "Name the service or SME that is out of action.")
                return []
            in_action = target is change.target and change.value.value is not None and key(change.value.value) in NO
            return [] if in_action else [OfferChange(change.what, self._services(target))]
        if change.value.value is None:
            self._findings.error(change.value, f"{change.what} needs a factor, such as 1.1 for 10% more.")
            return []
        signed = re.fullmatch(r"([+-]\d{1,2}(?:\.\d+)?) ?%", as_text(change.value.value), re.ASCII)
        typed = change.value._replace(value=1 + float(signed[1]) / 100) if signed else change.value
        factor = read_cell(ValueReader(FACTOR, (), Context()), typed, self._findings)
        if factor is not None and not USUAL_FACTORS[0] <= factor <= USUAL_FACTORS[1]:
            self._findings.warn(change.value, f"This multiplies by {factor:g}. For 10% more, type 1.1.")
        chosen = key(change.target.value) in (CHOSEN, "chosen")
        return [
            OfferChange(
                change.what, None if chosen else self._services(change.target), 1.0 if factor is None else factor
            )
        ]

    def _services(self, cell: Cell) -> frozenset[str]:
        services = self._problem.services.values()
        if cell.value is None:
            return frozenset(self._problem.services)
        named = {service.name for service in services if key(service.name) == key(cell.value)}
        owned = {service.name for service in services if key(service.sme) == key(cell.value)}
        if named and owned and named != owned:
            self._findings.error(cell, f"{quoted(cell.value)} is both a service and an SME. Rename one of them.")
        elif not named and not owned:
            known = self._names("a service, or an SME that has one", [n for s in services for n in (s.name, s.sme)])
            known.report_unknown(as_text(cell.value), cell)
        return frozenset(named or owned)
