"""Reads the weights of single shipments."""

from dataclasses import replace
from functools import cache

from ...model.orders import Product
from ...model.shape import StepPair, shipping_pairs
from .names import without_duplicates
from .session import Session
from .structure import StructureReader


def with_loads(session: Session, structure: StructureReader) -> dict[str, Product]:
    """Return the products that have no errors, with their rows of Loads."""
    records = session.records("Loads")
    for record in records:
        structure.product_names.resolve(record, "Product")
        if record["Product"]:
            for column in ("From step", "To step"):
                structure.readers[record["Product"]].resolve_step(record, column)
    loads: dict[str, dict[StepPair, float]] = {name: {} for name in structure.products}
    pairs: dict[str, set[StepPair]] = {}
    for record in without_duplicates(records, ("Product", "From step", "To step"), session.findings):
        name = record["Product"]
        pair = (record["From step"], record["To step"])
        if name not in structure.products or record.bad:
            continue
        if name not in pairs:
            pairs[name] = shipping_pairs(structure.products[name].top)
        if pair in pairs[name]:
            loads[name][pair] = record["Weight"]
        else:
            way = f"from {pair[0] or 'the supplier'} to {pair[1] or 'the customer'}"
            session.findings.warn(record.at("To step"), f"{name} ships nothing {way}, so this row has no effect.")

    @cache
    def with_inner_loads(name: str) -> dict[StepPair, float]:
        found: dict[StepPair, float] = {}
        for step, inner in structure.readers[name].inner_products.items():
            found |= {
                (f"{step} / {a}", f"{step} / {b}"): kg for (a, b), kg in with_inner_loads(inner).items() if a and b
            }
        return found | loads[name]

    return {name: replace(product, loads=with_inner_loads(name)) for name, product in structure.products.items()}
