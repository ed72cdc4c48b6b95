"""Reads one product's rows of Structure into a tree of parts."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

from ... import size_limits
from ...findings import listed, quoted
from ...model.orders import Product
from ...model.parts import Part
from ...model.shape import count_runs, depth_of
from ...text import key
from ...xlsx.grid import Cell
from ..cells.records import Record
from ..schema import DROPPED
from .names import Names, without_duplicates
from .network import NetworkSheets
from .session import Session

OF_A_STEP = ("Weight", "Days", "Setup days", "Scrap", "Family")
PROBABILITY_SLACK = 1.001e-3
"""Lets 33.3% three times pass; the probabilities are then scaled to sum to 1."""


class ProductReader:
    """The rows of one product."""

    def __init__(
        self, name: str, records: list[Record], session: Session, network: NetworkSheets, products: Names, whole: bool
    ) -> None:
        """`whole` is False where a row of this product may be among those that could not be read."""
        self._name = name
        self._findings = session.findings
        self._network = network
        self._product_names = products
        self._ships = network.ships(session.settings)
        self._families = session.families
        self._groups: set[str] = set()
        self.inner_products: dict[str, str] = {}
        """By the step that stands for each."""
        self._errors_before = self._findings.errors
        self.step_names = Names.defined_by(records, "Step", f"a step or group of {name}", self._findings, whole)
        rows = without_duplicates(records, ("Product", "Step"), self._findings)
        self.rows = {record["Step"]: record for record in rows}
        self._dropped = {name for name, record in self.rows.items() if record["Type"] == DROPPED}
        for name in self._dropped:
            self.rows[name].values["Type"] = "step"
        self._members: dict[str | None, list[Record]] = defaultdict(list)
        self._place_rows()
        self._sure_of_members = whole and not any(record.bad & {"Inside", "Step"} for record in records)
        self._sure_of_members &= len(rows) == len(records)
        for record in rows:
            self._check(record)
        self._check_sequences()
        self._is_sound = (
            self._findings.errors == self._errors_before and whole and not any(record.bad for record in records)
        )

    def _place_rows(self) -> None:
        for record in self.rows.values():
            self.step_names.resolve(record, "Inside")
        for record in self.rows.values():
            self._check_ancestors(record)
            if "Inside" not in record.bad:
                self._members[record["Inside"]].append(record)

    def _check_ancestors(self, record: Record) -> None:
        path = [record["Step"]]
        while len(path) <= size_limits.NESTING + 1 and (group := self.rows[path[-1]]["Inside"]) not in (None, *path):
            path.append(group)
        if len(path) <= size_limits.NESTING and group != path[0]:
            return
        if group == path[0]:
            through = f" through {listed(map(quoted, path[1:]))}" if path[1:] else ""
            message = f"{quoted(path[0])} is inside itself{through}. Name another group here, or leave it blank."
        elif len(path) == size_limits.NESTING + 1:
            message = f"Groups are nested over {size_limits.NESTING} deep here, the most that can be planned."
        else:
            return
        self._findings.error(record.at("Inside"), message)
        record.values["Inside"] = None
        record.bad.add("Inside")

    def _check(self, record: Record) -> None:
        name = record["Step"]
        kind = record.get("Type", "step")
        findings = self._findings
        members = self._members.get(name, [])
        group = self.rows.get(record["Inside"])
        if "Type" in record.bad:
            return
        if record["Scrap"] == 1:
            findings.error(record.at("Scrap"), "Scrap must be under 100%. For one in a hundred, type 1%.")
        if kind == "step" and members:
            self._report_step_with_members(record, members)
        elif kind == "step":
            self._find_operation(record)
        elif not members and self._sure_of_members:
            findings.error(
                record.at("Step"), f"The {kind} {quoted(name)} is empty. Name it under Inside in its steps' rows."
            )
        if kind == "loop" and record.is_blank("Repeats"):
            findings.error(record.at("Repeats"), f"The loop {quoted(name)} needs Repeats: 1 for one more pass.")
        if kind == "choice" and members:
            self._check_probabilities(name, members)
        in_choice = "Inside" in record.bad or (group and (group["Type"] == "choice" or "Type" in group.bad))
        users = {"Repeats": "a loop", "Probability": "a member of a choice", **dict.fromkeys(OF_A_STEP, "a step")}
        used = dict.fromkeys(OF_A_STEP, kind == "step" and name not in self.inner_products)
        used |= {"Repeats": kind == "loop", "Probability": bool(in_choice)}
        for column, user in users.items():
            if record[column] and not used[column]:
                findings.warn(record.at(column), f"{column} is ignored here: only {user} has it.")

    def _report_step_with_members(self, record: Record, members: list[Record]) -> None:
        name = quoted(record["Step"])
        if record.is_blank("Type") and not self._network.operation_names.find(record.get("Operation", record["Step"])):
            self._findings.error(
                record.at("Type"), f"{name} has members, so give its Type: sequence, parallel, either, loop or choice."
            )
            return
        for member in members:
            self._findings.error(
                member.at("Inside"), f"{name} is a step, not a group. Name a group here, or change its Type."
            )
        self._sure_of_members = False

    def _find_operation(self, record: Record) -> None:
        if "Operation" in record.bad:
            return
        name = record["Step"]
        cell = self.operation_cell(name)
        operations = self._network.operation_names
        typed = record["Operation"] or name
        product = self._product_names.find(typed)
        record.values["Operation"] = operations.find(typed)
        if record["Operation"] is None and product:
            self.inner_products[name] = product
        elif record["Operation"] is None:
            advice = self._findings.suggest(typed, operations) or " Add one in Offers."
            message = f"There is no offer for {quoted(typed)}"
            if self._is_in_an_either(record):
                record.values["Operation"] = typed
                self._findings.warn(cell, f"{message}, so this way to make it is left out.{advice}")
                return
            record.bad.add("Operation")
            if operations.complete:
                self._findings.error(cell, f"{message}.{advice}")
        elif product and product != self._name and not self._is_in_an_either(record):
            advice = "To let the plan choose, put two steps into an either group, and give the offers another name."
            self._findings.warn(cell, f"{product} has both offers and steps, so it is bought. {advice}")
        if record["Operation"] and self._ships and record.is_blank("Weight"):
            self._findings.mention(record.at("Weight"), f"{quoted(name)} has no Weight, so it is shipped as 0 kg.")

    def _is_in_an_either(self, record: Record) -> bool:
        group = self.rows.get(record["Inside"])
        return group is not None and (group["Type"] == "either" or self._is_in_an_either(group))

    def _check_sequences(self) -> None:
        for members in self._members.values():
            numbered = [record for record in members if not record.is_blank("Sequence")]
            for record in (record for record in members if numbered and record.is_blank("Sequence")):
                message = f"{quoted(numbered[0]['Step'])} has a Sequence, so each member of its group needs one."
                self._findings.error(record.at("Sequence"), message)

    def _check_probabilities(self, name: str, members: list[Record]) -> None:
        for member in members:
            if member.is_blank("Probability"):
                member.bad.add("Probability")
                self._findings.error(
                    member.at("Probability"), f"A member of the choice {quoted(name)} needs a Probability."
                )
        if any("Probability" in member.bad for member in members) or not self._sure_of_members:
            return
        total = math.fsum(member["Probability"] for member in members)
        if abs(total - 1) > PROBABILITY_SLACK:
            cells = listed(str(member.at("Probability").address) for member in members)
            message = f"The probabilities of {quoted(name)} ({cells}) sum to {total * 100:.4g}%. Make them sum to 100%."
            hint = " A bare 1 is 100%; type 1% for one in a hundred." * any(m["Probability"] == 1 for m in members)
            self._findings.error(members[-1].at("Probability"), message + hint)
            return
        for member in members:
            member.values["Probability"] /= total

    def build(self, inner: dict[str, Product], uses: list[Record]) -> Product | None:
        """Return the product, with these products in place of the steps that name them. None after an error.

        `uses` are its rows of Uses.
        """
        if not self._is_sound:
            return None
        runs = sum(count_runs(product.top) for product in inner.values())
        if runs <= size_limits.RUNS_IN_AN_ORDER:
            top = Part("", "sequence", self._parts_in(None, inner))
            runs = count_runs(top)
        if runs > size_limits.RUNS_IN_AN_ORDER:
            most = max(self.rows.values(), key=lambda record: record.get("Repeats", 0))
            self._findings.error(
                most.at("Repeats" if most["Repeats"] else "Step"),
                f"With all its loops, {self._name} has {runs:,} runs; at most {size_limits.RUNS_IN_AN_ORDER:,} can be "
                "planned. Lower Repeats, or use Quantity for more units.",
            )
            return None
        errors = self._findings.errors
        self._check_whole(top)
        if self._findings.errors != errors:
            return None
        return Product(self._name, self._with_uses(top, uses))

    def _with_uses(self, top: Part, records: list[Record]) -> Part:
        """Rows for one step and material add up."""
        uses: dict[str, Counter[str]] = defaultdict(Counter)
        for record in records:
            self.resolve_step(record, "Step")
            if not record.bad:
                for step in [record["Step"]] if record["Step"] else _first_steps(top):
                    uses[step][record["Material"]] += record["Quantity"]

        def using(part: Part) -> Part:
            if part.kind != "step":
                return replace(part, members=tuple(map(using, part.members)))
            return replace(part, uses=tuple((Counter(dict(part.uses)) + uses[part.name]).items()))

        return using(top) if uses else top

    def row_of(self, part: str) -> Record:
        """Return the row of a step or group, or of the step that has taken it in from another product."""
        return self.rows.get(part) or next(
            self.rows[step] for step in self.inner_products if part.startswith(f"{step} / ")
        )

    def operation_cell(self, step: str) -> Cell:
        """Return the cell that names a step's operation."""
        record = self.row_of(step)
        return record.at("Step" if record.is_blank("Operation") else "Operation")

    def _check_whole(self, top: Part) -> None:
        names = Counter(key(part.name) for part in top.parts())
        for part in top.parts():
            if part.name in self.rows and names[key(part.name)] > 1:
                self._findings.error(
                    self.rows[part.name].at("Step"), "A step of an inner product has this name. Rename it."
                )
            if part.name:
                self.step_names.add(part.name)
            if part.kind != "step":
                self._groups.add(part.name)
            if part.kind == "loop":
                for step in (step for step in part.steps() if step.scrap):
                    message = (
                        f"{quoted(step.name)} is inside the loop {quoted(part.name)}, where Scrap cannot be planned."
                    )
                    self._findings.error(
                        self.row_of(step.name).at("Scrap"), f"{message} Put it on a step after the loop."
                    )
        if depth_of(top) > 2 * size_limits.NESTING:
            message = "With its inner products, this product is nested too deep to be planned."
            self._findings.error(self.operation_cell(next(iter(self.inner_products))), message)

    def _parts_in(self, group: str | None, inner: dict[str, Product]) -> tuple[Part, ...]:
        members = sorted(self._members.get(group, ()), key=lambda record: record.get("Sequence", 0.0))
        return tuple(self._part(record, inner) for record in members)

    def _part(self, record: Record, inner: dict[str, Product]) -> Part:
        name = record["Step"]
        kind = record.get("Type", "step")
        group = self.rows.get(record["Inside"])
        probability = record["Probability"] if group and group["Type"] == "choice" else 1.0
        part = Part(
            name, kind, probability=probability, pieces=record.get("Pieces", 1.0), is_dropped=name in self._dropped
        )
        if name in inner:
            members = (_taken_in(member, name, inner[name].name) for member in inner[name].top.members)
            return replace(part, kind="sequence", members=tuple(members))
        if kind != "step":
            return replace(
                part, members=self._parts_in(name, inner), repeats=record["Repeats"] if kind == "loop" else 0
            )
        return replace(
            part,
            operation=record["Operation"],
            weight=record.get("Weight", 0.0),
            scrap=record.get("Scrap", 0.0),
            days=record["Days"],
            setup_days=record.get("Setup days", 0.0),
            family=self._families.add(record["Family"]) if record["Family"] else "",
        )

    def resolve_step(self, record: Record, column: str) -> None:
        """Put the step as it is defined in place of the name as typed."""
        if self.inner_products and not self._groups:
            record.bad.add(column)  # Its inner steps are not known, for an error that is reported.
            return
        self.step_names.resolve(record, column)
        row = self.rows.get(record[column])
        if record[column] in self._groups or (row and row.get("Type", "step") != "step"):
            self._findings.error(record.at(column), f"{quoted(record[column])} is a group. Name one of its steps.")
            record.bad.add(column)


def _first_steps(part: Part) -> list[str]:
    """Return the first step that is not dropped. Where only one of a group's members is made, each has its own."""
    if part.kind == "step" or part.is_dropped:
        return [] if part.is_dropped else [part.name]
    firsts = filter(None, map(_first_steps, part.members))
    return [step for steps in firsts for step in steps] if part.kind in ("either", "choice") else next(firsts, [])


def _taken_in(part: Part, step: str, product: str) -> Part:
    """Return a part of a product as it stands in another's step."""
    members = tuple(_taken_in(member, step, product) for member in part.members)
    return replace(
        part,
        name=f"{step} / {part.name}",
        members=members,
        product=part.product or product,
        own_name=part.own_name or part.name,
    )
