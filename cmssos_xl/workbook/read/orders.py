"""Reads the orders."""

from ...model.problem import Order, Product
from ...model.shape import count_runs, count_shipments
from .. import size_limits
from ..cells.records import Record
from ..schema import MOST_DAYS
from .network import NetworkReader
from .session import Session
from .structure import StructureReader


class OrdersReader:
    def __init__(
        self, session: Session, network: NetworkReader, structure: StructureReader, products: dict[str, Product]
    ) -> None:
        self._session, self._findings, self._network = session, session.findings, network
        records, self.order_names = session.definitions("Orders", "Order", "an order in Orders")
        self.records = {record["Order"]: record for record in records}
        table = session.inputs.tables["Orders"]
        if table.readable and not table.rows:
            first = table.header("Order")._replace(row=table.header_row + 1)
            self._findings.error(first, "There is no order to plan. Add one here.")
        for record in records:
            structure.product_names.resolve(record, "Product")
            network.place_names.resolve(record, "From")
            network.place_names.resolve(record, "To")
            self._check(record)
        known = [record for record in records if record["Product"] in products]
        self.orders = tuple(_order(record, products[record["Product"]]) for record in known)
        self.too_large = self._check_size(products)
        self._check_durations()

    def _check(self, record: Record) -> None:
        findings, release, deadline = self._findings, record.get("Release", 0.0), record["Deadline"]
        if release < 0:
            findings.warn(record.at("Release"), "Release is before the Plan start, so the order starts on day 0.")
        if deadline is not None and deadline < 0:
            findings.error(record.at("Deadline"), "Deadline is before the Plan start. Type a later date.")
        elif deadline is not None and deadline < release:
            findings.warn(record.at("Deadline"), "Deadline is before Release. It counts from day 0, not from Release.")
        if record["Budget"] == 0:
            findings.warn(record.at("Budget"), "A Budget of 0 allows no cost at all. Leave it blank for no budget.")
        if record.is_blank("Start weight") and self._session.settings.transport != "none":
            findings.warn(
                record.at("Start weight"), f"{record['Order']} has no Start weight, so its material ships for free."
            )

    def _check_size(self, products: dict[str, Product]) -> bool:
        for what, count, most in (
            ("runs", count_runs, size_limits.RUNS),
            ("shipments", count_shipments, size_limits.SHIPMENTS),
        ):
            sizes, total = {name: count(product.top) for name, product in products.items()}, 0
            for order in self.orders:
                if (total := total + sizes[order.product.name]) > most:
                    message = f"Up to here the orders have over {most:,} {what}, the most that can be planned at once."
                    self._findings.error(self.records[order.name].at("Order"), f"{message} Plan fewer orders.")
                    return True
        return False

    def _check_durations(self) -> None:
        quickest = {name: min(offer.days for offer in own) for name, own in self._network.offers.items()}
        for order in self.orders:
            step = max(order.product.steps.values(), key=lambda step: quickest.get(step.operation, 0.0))
            if (days := order.quantity * quickest.get(step.operation, 0.0)) > MOST_DAYS:
                message = f"At this Quantity {step.name} takes {days:,.0f} days. Days in Offers are per unit."
                self._findings.error(self.records[order.name].at("Quantity"), message)


def _order(record: Record, product: Product) -> Order:
    return Order(
        name=record["Order"],
        product=product,
        origin=record.get("From", ""),
        destination=record.get("To", ""),
        quantity=record.get("Quantity", 1.0),
        start_weight=record.get("Start weight", 0.0),
        release=max(0.0, record.get("Release", 0.0)),
        deadline=record["Deadline"],
        budget=record["Budget"],
        min_quality=record["Min quality"],
    )
