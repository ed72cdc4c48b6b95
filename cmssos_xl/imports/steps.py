"""Reads the lines of one routing as steps: their order, their names, and what each line says of times and prices."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from ..text import key
from ..workbook.cells.times import Context
from . import tables
from .lines import Line
from .merging import Merger, SheetRow
from .offers import price_of_a_piece
from .recognise import Layout
from .values import scaled, summed

TIMES = ("Days", "Setup days")


@dataclass
class RoutingStep:
    """One step of a routing. Each of its lines is a service that can do it."""

    sequence: float
    lines: list[Line]
    name: str = ""

    @property
    def product(self) -> str:
        return self.lines[0].text("Product")

    @property
    def operation(self) -> str:
        return self.lines[0].text("Operation")

    def times(self, context: Context) -> dict[str, Any]:
        """Return the step's own times, which are for any offer that names none."""
        return {column: value for column, value in stated_terms(self.lines[0], context).items() if column in TIMES}


def steps_of(merger: Merger, layout: Layout, lines: list[Line]) -> list[RoutingStep]:
    """Rows with one Sequence and Operation are offers for one step. In Odoo and ERPNext every row is a step."""
    is_numbered = any("Sequence" in line.values for line in lines)
    has_alternatives = not layout.is_nested("Operation")
    steps: list[RoutingStep] = []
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
            steps.append(RoutingStep(sequence, [line]))
    steps.sort(key=lambda step: step.sequence)
    if not is_numbered or len({step.sequence for step in steps}) < len(steps):
        for number, step in enumerate(steps, 1):
            step.sequence = 10.0 * number
    return steps


def name_steps(steps: list[RoutingStep], rows: list[SheetRow]) -> None:
    """Name the steps. `rows` are the product's rows of Structure, in sequence.

    A step keeps its name, which bookings may use, even where the routing now has its operation earlier too.
    """
    by_operation = defaultdict(list)
    for step in steps:
        by_operation[key(step.operation)].append(step)
    for operation, alike in by_operation.items():
        of_other_operations = by_operation.keys() - {operation}
        known = [
            row for row in rows if _is_step_of(row, operation) and key(row.text("Step")) not in of_other_operations
        ]
        if len(known) != len(alike):  # Then only its Sequence tells which is which.
            for step in alike:
                step.name = next((r.text("Step") for r in known if r.values.get("Sequence") == step.sequence), "")
        for step in (step for step in alike if not step.name):
            numbered = f"{step.operation} {step.sequence:g}"
            names = [*(row.text("Step") for row in known), step.operation, numbered, f"{numbered}.1"]
            step.name = next(name for name in names if all(key(name) != key(other.name) for other in alike))


def stated_terms(line: Line, context: Context) -> dict[str, Any]:
    """Return what a line states, with its Days for one piece or load, and all that is once a run as Setup days."""
    values = line.values
    terms = {column: values[column] for column in tables.TERMS if column in values} | price_of_a_piece(line)
    once = [values[column] for column in ("Setup days", tables.CLEANUP) if column in values]
    if "Days" not in terms and tables.OUTPUT in values:
        terms["Days"] = scaled("1 h", 1 / values[tables.OUTPUT])
    if "Days" in terms and values.get(tables.FIXED) == "yes":
        once.append(terms["Days"])
        terms["Days"] = 0.0
    elif "Days" in terms:
        pieces = values.get(tables.MAKES, 1.0) * (values.get(tables.TIMED_FOR) or 1.0)
        terms["Days"] = scaled(terms["Days"], 1 / pieces / values.get(tables.EFFICIENCY, 1.0))
    if once or line.cells.keys() & {tables.FIXED, tables.TIME_BASIS}:
        terms["Setup days"] = summed(once, context)
    return terms


def _offer_key(line: Line) -> tuple[str, ...]:
    return tuple(key(line.text(column)) for column in ("Service", "SME", "From quantity"))


def _is_step_of(row: SheetRow, operation: str) -> bool:
    """Say whether the row is named as this operation, or as a repeat of it such as "Mill 30"."""
    name = key(row.text("Step"))
    return name.startswith(operation) and bool(re.fullmatch(r"( [\d.]+)?", name.removeprefix(operation)))
