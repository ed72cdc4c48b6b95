"""Writes counts and purchases into Materials and Purchases, and notes them for the ledger."""

from collections.abc import Iterable
from dataclasses import replace

from ..agreement.buying import ToBuy
from ..model.calendar import Dated, time_value
from ..model.materials import Purchase
from ..model.papers import Ledger
from ..model.problem import Problem
from ..xlsx.edits import Edit
from .cells.sheets import Inputs
from .references import References
from .rows.editor import TableEditor, edits_of


def note_counts(problem: Problem, inputs: Inputs, ledger: Ledger) -> tuple[list[Edit], Ledger]:
    """Give each figure that counts as of Today its Counted, so that it goes on meaning that moment."""
    editor = TableEditor.of(inputs, "Materials")
    counts = []
    for material in problem.materials.values():
        counted = None if material.in_stock is None else material.counted
        if material.is_counted_today:
            value = time_value(material.counted, problem.calendar)
            editor.set(material.row, {"Counted": value})
            counted = counted if isinstance(value, int | float) else Dated.of(material.counted, value)
        counts.append((material.name, material.in_stock, counted))
    return edits_of(editor), replace(ledger, counts=tuple(counts))


def book_purchases(
    problem: Problem, inputs: Inputs, ledger: Ledger, lines: Iterable[ToBuy], references: References
) -> tuple[list[Edit], Ledger]:
    """Add these purchases, give each purchase its Reference, Cost and Supplier, and note when each is to arrive."""
    editor = TableEditor.of(inputs, "Purchases")
    known = dict(ledger.first_arrivals)
    arrivals: dict[str, float] = {}
    for material in problem.materials.values():
        for purchase in material.purchases:
            if not purchase.reference:
                purchase = replace(purchase, reference=references.new())
                editor.set(purchase.row, {"Reference": purchase.reference})
            if purchase.cost is None and material.cost:
                editor.set(purchase.row, {"Cost": round(purchase.quantity * material.cost, 6)})
            if material.supplier and not purchase.supplier:
                editor.set(purchase.row, {"Supplier": material.supplier})
            key = purchase.key(material.name)
            arrivals[key] = known.get(key, max(purchase.arrives, arrivals.get(key, purchase.arrives)))
    for line in lines:
        name = line.material.name
        morning = problem.network.next_open(problem.day_of(line.needed, ending=False)[0])
        arrives = min(line.needed, max(morning, problem.supplies[name].unlimited_from))
        purchase = Purchase(line.quantity, arrives, references.new())
        values = {"Material": name, "Quantity": line.quantity, "Arrives": time_value(arrives, problem.calendar)}
        values |= {"Supplier": line.material.supplier} if line.material.supplier else {}
        editor.append(values | {"Cost": round(line.cost, 6), "Reference": purchase.reference})
        arrivals[purchase.key(name)] = arrives
    return edits_of(editor), replace(ledger, first_arrivals=tuple(arrivals.items()))
