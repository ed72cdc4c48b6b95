"""Reads Structure and Uses: each product, the products inside it, and the materials that it takes."""

from collections import defaultdict

from ... import size_limits
from ...findings import listed
from ...model.orders import Product
from .names import Names
from .network import NetworkSheets
from .product import ProductReader
from .session import Session


class StructureReader:
    """All products of the Structure sheet."""

    def __init__(self, session: Session, network: NetworkSheets, materials: Names) -> None:
        records = session.records("Structure")
        findings = session.findings
        readable = session.inputs.tables["Structure"].readable
        self.product_names = Names.defined_by(records, "Product", "a product in Structure", findings, readable)
        rows = defaultdict(list)
        for record in records:
            rows[record["Product"]].append(record)
        strays = rows.pop(None, [])
        self.readers = {
            name: ProductReader(name, records, session, network, self.product_names, not strays)
            for name, records in rows.items()
        }
        self._uses = defaultdict(list)
        for record in [] if session.is_too_long("Uses", size_limits.USES) else session.records("Uses"):
            self.product_names.resolve(record, "Product")
            materials.resolve(record, "Material")
            self._uses[record["Product"]].append(record)
        self._findings = findings
        self._built: dict[str, Product | None] = {}
        self.products = {name: product for name in self.readers if (product := self._product(name, ()))}
        """Those without errors."""

    def _product(self, name: str, around: tuple[str, ...]) -> Product | None:
        """Build the products that its steps stand for, and then itself."""
        if name not in self._built:
            reader = self.readers[name]
            inner = {}
            for step, product in reader.inner_products.items():
                cell = reader.operation_cell(step)
                if product in (*around, name):
                    through = (*around, name)[(*around, name).index(product) + 1 :]
                    path = f" through {listed(through)}" if through else ""
                    self._findings.error(cell, f"{product} is inside itself{path}. Name another operation here.")
                elif len(around) >= size_limits.NESTING:
                    self._findings.error(cell, f"Products are nested over {size_limits.NESTING} deep here.")
                elif built := self._product(product, (*around, name)):
                    inner[step] = built
            if len(inner) == len(reader.inner_products):
                self._built[name] = reader.build(inner, self._uses[name])
            else:
                self._built[name] = None
        return self._built[name]
