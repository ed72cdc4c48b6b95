"""Turns routings into rows of Structure, Offers and Services. A product's routing replaces the one that it had."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from ..findings import listed
from ..text import key
from . import tables
from .bills import bills_in_force
from .lines import Line
from .merging import Merger, SheetRow
from .offers import price_of_a_piece, terms_of
from .recognise import Layout
from .structure import COMPONENTS, drop, outermost, revived
from .tables import PRICE_TERMS, TERMS
from .values import scaled, summed

TIMES = ("Days", "Setup days")
NOTES = {
    "dropped": "No longer in its routing, so gone: {}.",
    "unpriced": "With no price here or in Offers, so planned at no cost: {}.",
    "no machine": "With no Service, so taken to wait for no machine: {}.",
}


@dataclass
class Step:
    """One step of a routing. Each of its lines is a service that can do it."""

    sequence: float
    lines: list[Line]
    name: str = ""

    @property
    def operation(self) -> str:
        return self.lines[0].text("Operation")


def merge_routings(merger: Merger, layout: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's routings."""
    routings = _Routings(merger, merger["Structure"].grouped("Product"), merger["Offers"].grouped("Product"))
    for product, rows in bills_in_force(layout, lines, notes).items():
        for line in (line for line in rows if not layout.is_nested("Operation")):
            for column in (column for column in ("Product", "Operation") if column not in line.values):
                merger.findings.error(line.at(column), f"{column} is blank. Fill it in, or delete the row.")
        if product:
            steps = _steps(merger, layout, [line for line in rows if "Operation" in line.values])
            routings.replace(product, steps, rows[0])
    notes += [
        text.format(listed(names))
        for kind, text in NOTES.items()
        if (names := dict.fromkeys(filter(None, routings.said[kind])))
    ]


def _steps(merger: Merger, layout: Layout, lines: list[Line]) -> list[Step]:
    """Rows with one Sequence and Operation are offers for one step. In Odoo and ERPNext every row is a step."""
    is_numbered = any("Sequence" in line.values for line in lines)
    has_alternatives = not layout.is_nested("Operation")
    steps: list[Step] = []
    for line in lines:
        if is_numbered and has_alternatives and line.at("Sequence").value is None:
            merger.findings.error(line.at("Sequence"), "Other rows of this product have a Sequence, so this needs one.")
        sequence = line.values.get("Sequence", steps[-1].sequence if steps else 0.0)
        candidates = steps if is_numbered else steps[-1:]
        same = (s for s in candidates if s.sequence == sequence and key(s.operation) == key(line.text("Operation")))
        step = next(same, None) if has_alternatives else None
        if step and (is_numbered or _offer_key(line) not in map(_offer_key, step.lines)):
            step.lines.append(line)
        else:
            steps.append(Step(sequence, [line]))
    steps.sort(key=lambda step: step.sequence)
    if not is_numbered or len({step.sequence for step in steps}) < len(steps):
        for number, step in enumerate(steps, 1):
            step.sequence = 10.0 * number
    return steps


def _offer_key(line: Line) -> tuple[str, ...]:
    return tuple(key(line.text(column)) for column in ("Service", "SME", "From quantity"))


@dataclass
class _Routings:
    """The sheets, with their rows by product as they were before these routings."""

    merger: Merger
    structure: dict[str, list[SheetRow]]
    offers: dict[str, list[SheetRow]]
    said: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def __post_init__(self) -> None:
        self.general: dict[str, list[SheetRow]] = defaultdict(list)
        """The offers for any product, by operation."""
        for row in self.offers[""]:
            self.general[key(row.text("Operation"))].append(row)

    def replace(self, product: str, steps: list[Step], first: Line) -> None:
        """Give a product these steps and no others. Groups that the planner has built around them stay."""
        rows = self.structure[product]
        self._name(steps, rows)
        kept = {key(COMPONENTS)}
        brought = []
        for step in steps:
            kept.add(self._merge_step(step, rows, is_last=step is steps[-1]))
            brought += self._merge_offers(step)
        for row in [row for row in rows if key(outermost(row, rows).text("Step")) not in kept]:
            self.said["dropped"].append(drop(self.merger, row, first))
        self._drop_offers(product, brought, first)

    def _name(self, steps: list[Step], rows: list[SheetRow]) -> None:
        """A step that may be booked keeps its name, though its operation is now also done earlier."""
        by_operation = defaultdict(list)
        for step in steps:
            by_operation[key(step.operation)].append(step)
        for operation, alike in by_operation.items():
            known = [row for row in rows if re.fullmatch(rf"{re.escape(operation)}( [\d.]+)?", key(row.text("Step")))]
            known = [
                row for row in known if key(row.text("Step")) == operation or key(row.text("Step")) not in by_operation
            ]
            known.sort(key=lambda row: self.merger["Structure"].value(row, "Sequence") or 0.0)
            if len(known) != len(alike):
                for step in alike:
                    if row := next((row for row in known if row.values.get("Sequence") == step.sequence), None):
                        step.name = row.text("Step")
                        known.remove(row)
            for step in (step for step in alike if not step.name):
                names = [step.operation, f"{step.operation} {step.sequence:g}", f"{step.operation} {step.sequence:g}.1"]
                names = [*(row.text("Step") for row in known), *names]
                step.name = next(name for name in names if all(key(name) != key(other.name) for other in alike))

    def _merge_step(self, step: Step, rows: list[SheetRow], *, is_last: bool) -> str:
        """Write the step's own row, with the times for any offer that names none. Return its outermost group's key."""
        line = step.lines[0]
        name = {"Product": line.text("Product"), "Step": step.name}
        row = self.merger["Structure"].find(**name)
        values = {column: value for column, value in self._terms(line).items() if column in TIMES}
        if weights := [other.values["Weight"] for other in step.lines if "Weight" in other.values]:
            values["Weight"] = weights[0]
        if line.values.keys() & {"Scrap", tables.YIELD} or (is_last and tables.LOSS in line.values):
            kept = (1 - line.values.get("Scrap", 0.0)) * (line.values.get(tables.YIELD) or 1.0)
            values["Scrap"] = round(1 - kept * (1 - is_last * line.values.get(tables.LOSS, 0.0)), 9)
        top = outermost(row, rows).text("Step") if row else step.name
        group = self.merger["Structure"].find(**name | {"Step": top}) if key(top) != key(step.name) else None
        if group is None:
            values["Sequence"] = step.sequence
        elif group.line is None:  # The group stands where its first step does.
            self.merger.merge("Structure", line.giving(name | {"Step": top, "Sequence": step.sequence}))
        self.merger.merge("Structure", line.giving(name | values | revived(row), Days=0.0))
        return key(top)

    def _merge_offers(self, step: Step) -> list[list[str]]:
        """Write what the general offers do not say already, and return the operation and service of those rows."""
        product = step.lines[0].text("Product")
        row = self.merger["Structure"].find(Product=product, Step=step.name)
        operation = (row.text("Operation") if row else "") or step.name
        general = defaultdict(list)
        for offer in self.general[key(operation)] or self.general[key(step.operation)]:
            general[key(offer.text("Service"))].append(offer)
        is_repeated = not self.general[key(operation)]
        brought = []
        for line in step.lines:
            services = [self._service(line)] if line.text("Service") or line.text("SME") or not general else []
            for service in services or [offers[0].text("Service") for offers in general.values()]:
                name = {"Operation": operation, "Service": service, "Product": product}
                if self._merge_offer(line, name, general.get(key(service), []), step, is_repeated=is_repeated):
                    brought.append([operation, service])
        named = {key(service) for _, service in brought}
        for offers in (offers for service, offers in general.items() if is_repeated and service not in named):
            name = {"Operation": operation, "Service": offers[0].text("Service"), "Product": product}
            self._merge_offer(step.lines[0].giving({}), name, offers, step, is_repeated=True)
            brought.append([operation, offers[0].text("Service")])
        return brought

    def _merge_offer(
        self, line: Line, name: dict[str, Any], general: list[SheetRow], step: Step, *, is_repeated: bool
    ) -> bool:
        """Give a service a row for this product, unless its general rows and the step say it all. Say if it has one."""
        merger = self.merger
        terms = self._terms(line)
        inherited = {merger["Offers"].value(row, "From quantity") or None: terms_of(merger, row) for row in general}
        of_the_step = {column: value for column, value in self._terms(step.lines[0]).items() if column in TIMES}
        is_said = all(
            (of_the_step | known).items() >= terms.items() and "Speed" not in known for known in inherited.values()
        )
        start = line.values.get("From quantity") or None
        is_there = merger["Offers"].find(**name, **{"From quantity": start})
        if inherited and is_said and not (is_repeated or is_there or start):
            return False
        if not (general or is_there or terms.keys() & PRICE_TERMS):
            self.said["unpriced"].append(step.operation)
        if (
            line.values
            and not (general or terms.keys() & {*TIMES, "Lead days"})
            and "Days" in line.cells
            and line.at("Days").value is None
        ):
            merger.findings.error(line.at("Days"), "This row has no time. Type how long a piece takes, or 0.")
        # The routing's price is for its own quantity, and the firm's breaks above that stay in force.
        for quantity in [start] if start or not inherited else inherited:
            known = inherited.get(quantity, inherited.get(None, {}))
            stated = (
                terms
                if quantity == start or quantity == next(iter(inherited))
                else {c: v for c, v in terms.items() if c not in PRICE_TERMS}
            )
            defaults = known if "Rate" in known | stated else {"Cost": 0.0} | known
            merger.merge(
                "Offers", line.giving(name | stated | ({"From quantity": quantity} if quantity else {}), **defaults)
            )
        return True

    def _service(self, line: Line) -> str:
        firm = line.text("SME")
        service = line.text("Service") or (f"{line.text('Operation')} at {firm}" if firm else line.text("Operation"))
        if not line.text("Service"):
            offered = (offer.text("Service") for offer in self.general[key(line.text("Operation"))])
            rows = filter(None, (self.merger["Services"].find(Service=name) for name in offered))
            if known := next((row for row in rows if key(row.text("SME") or row.text("Service")) == key(firm)), None):
                return known.text("Service")
            self.said["no machine"].append(line.text("Operation"))
        defaults = {} if line.text("Service") else {"Machines": "any"}
        self.merger.merge("Services", line.giving({"Service": service} | ({"SME": firm} if firm else {}), **defaults))
        if firm and self.merger.inputs.tables["SMEs"].rows:
            self.merger.merge("SMEs", line.giving({"SME": firm}))
        return service

    def _terms(self, line: Line) -> dict[str, Any]:
        """Return what a line states, with its Days for one piece or load, and all that is once a run as Setup days."""
        values = line.values
        terms = {column: values[column] for column in TERMS if column in values} | price_of_a_piece(line)
        once = [values[column] for column in ("Setup days", tables.CLEANUP) if column in values]
        if "Days" in terms and values.get(tables.FIXED) == "yes":
            once.append(terms["Days"])
            terms["Days"] = 0.0
        elif "Days" in terms:
            pieces = values.get(tables.MAKES, 1.0) * (values.get(tables.TIMED_FOR) or 1.0)
            terms["Days"] = scaled(terms["Days"], 1 / pieces / values.get(tables.EFFICIENCY, 1.0))
        if once or tables.FIXED in line.cells:
            terms["Setup days"] = summed(once, self.merger.context)
        return terms

    def _drop_offers(self, product: str, brought: list[list[str]], first: Line) -> None:
        """Remove what an earlier routing brought, and this one lacks. A started step keeps its offers."""
        earlier = {tuple(map(key, offer)): offer for offer in self.merger.memory.offers.get(product, ())}
        for offer in brought:
            earlier.pop(tuple(map(key, offer)), None)
        remaining = {
            key(row.text("Step"))
            for row in self.structure[product]
            if row.number not in self.merger["Structure"].removed
        }
        started = set().union(*self.merger.started_steps.values())
        for row in self.offers[product]:
            operation, service = key(row.text("Operation")), key(row.text("Service"))
            is_needed = all(key(offer[0]) != operation for offer in brought) and any(
                operation in step.split(" / ") for step in started
            )
            if (operation, service) in earlier and is_needed and operation in remaining:
                brought.append(earlier[operation, service])
            elif (operation, service) in earlier:
                self.merger["Offers"].remove(row)
                self.merger.count(first, "changed")
                self.said["dropped"] += [
                    f"{row.text('Service')} for {row.text('Operation')} of {row.text('Product')}"
                ] * (operation in remaining)
        self.merger.memory.offers[product] = sorted(map(list, set(map(tuple, brought))))
