"""Reads the rules, and finds those that contradict each other."""

from collections import defaultdict

from ...model.problem import Order, Rule
from ...model.settings import TOLERANCE
from ...model.shape import runs_by_step
from ..cells.records import Record
from ..findings import listed, quoted
from ..kept_rows import has_moved, is_kept
from .names import Names
from .network import NetworkReader
from .orders import OrdersReader
from .session import Session
from .structure import StructureReader


class RulesReader:
    def __init__(
        self, session: Session, network: NetworkReader, structure: StructureReader, orders: OrdersReader
    ) -> None:
        self._session, self._findings, self._network = session, session.findings, network
        self._structure, self._orders = structure, orders
        self._by_name = {order.name: order for order in orders.orders}
        self._runs = {name: runs_by_step(product.top) for name, product in structure.products.items()}
        complete = structure.product_names.complete and all(r.step_names.complete for r in structure.readers.values())
        self._any_step = Names("a step in Structure", self._findings, complete=complete)
        for name in (name for reader in structure.readers.values() for name in reader.step_names):
            self._any_step.add(name)
        self._calendar, self._warned = session.context.calendar, set[tuple[str, str]]()
        records = session.records("Rules")
        self._records = {record.row: record for record in records}
        self.rules = tuple(rule for record in records for rule in self._read(record))
        self._find_contradictions()

    def _read(self, record: Record) -> list[Rule]:
        """One rule for each order that the row names a step of, since products may spell a step differently."""
        names = self._orders.order_names
        if is_kept(record["Note"]) and record["Order"] and not names.find(record["Order"]):
            self._warn_once(
                record, "Order", f"{record['Order']} is no longer in Orders. Take back removes its kept rows."
            )
            return []
        names.resolve(record, "Order")
        typed, firm = record["Service"], self._network.sme_names.find(record["Service"] or "")
        if firm and not self._network.service_names.find(typed):
            own = listed(service.name for service in self._network.services.values() if service.sme == firm)
            self._findings.error(record.at("Service"), f"{firm} is an SME. Give a row for each of its services: {own}.")
            return []
        self._network.service_names.resolve(record, "Service")
        self._check_columns(record)
        if record.bad - {"Note"}:
            return []
        if record["Step"] is None:
            return [Rule("avoid", record["Service"], record["Order"], row=record.row)]
        rules = []
        for order, step in self._steps(record):
            if record["Rule"] == "avoid" or self._can_use(record, order, step):
                start, run, kept = record["Start"], record.get("Run", 1), is_kept(record["Note"])
                rules.append(
                    Rule(record["Rule"], record["Service"], record["Order"], step, start, run, record.row, kept)
                )
        return list(dict.fromkeys(rules))

    def _warn_once(self, record: Record, column: str, message: str) -> None:
        """Once an order, not once for each of its kept rows."""
        if (record["Order"], column) not in self._warned:
            self._warned.add((record["Order"], column))
            self._findings.warn(record.at(column), message)

    def _check_columns(self, record: Record) -> None:
        faults = {}
        if record["Rule"] == "use" and record.is_blank("Step"):
            faults["Step"] = "A use rule needs a Step. Name the step that this service must do."
        if record["Rule"] == "avoid" and record["Start"] is not None:
            faults["Start"] = "Only a use rule can have a Start. Clear it, or use Busy to block a period."
        elif record.get("Start", 0.0) < 0:
            faults["Start"] = "Start is before the Plan start. Type a later date, or remove the rule."
        elif is_kept(record["Note"]) and has_moved(record["Note"], record.get("Start", 0.0), self._calendar):
            advice = "Take the order back and keep it again, or type the agreed date under Start."
            self._warn_once(record, "Start", f"The calendar has changed, so this kept order has moved. {advice}")
        for column, message in faults.items():
            self._findings.error(record.at(column), message)
            record.bad.add(column)

    def _steps(self, record: Record) -> list[tuple[Order, str]]:
        if record["Order"] is not None:
            product = self._orders.records[record["Order"]]["Product"]
            if product:
                self._structure.readers[product].resolve_step(record, "Step")
            order = self._by_name.get(record["Order"])
            return [(order, record["Step"])] if order and "Step" not in record.bad else []
        self._any_step.resolve(record, "Step")
        found = []
        for order in {order.product.name: order for order in self._orders.orders}.values():
            step = record["Step"] and self._structure.readers[order.product.name].step_names.find(record["Step"])
            if step in order.product.steps:
                found.append((order, step))
            elif step:
                self._structure.readers[order.product.name].resolve_step(record, "Step")
        return found

    def _can_use(self, record: Record, order: Order, step: str) -> bool:
        operation, runs = order.product.steps[step].operation, self._runs[order.product.name][step]
        offered = [r["Service"] for r in self._network.offers_by_operation.get(operation, ())]
        if record["Service"] not in offered and None not in offered:
            advice = "Add the offer, or name a service that has one."
            self._findings.error(
                record.at("Service"), f"{record['Service']} has no offer for {quoted(operation)}. {advice}"
            )
        elif record.get("Run", 1) > runs:
            self._findings.error(record.at("Run"), f"{step} has no run {record['Run']}: its last is run {runs}.")
        else:
            return True
        return False

    def _find_contradictions(self) -> None:
        by_scope = defaultdict(list)
        for rule in self.rules:
            by_scope[rule.order, rule.step].append(rule)
        for rule in (rule for rule in self.rules if rule.kind == "use"):
            if rule.order is None:
                orders = [o.name for o in self._orders.orders if rule.step in o.product.steps]
            else:
                orders = [rule.order]
            scopes = [(order, step) for order in (None, *orders) for step in (rule.step, None)]
            for other in (other for scope in scopes for other in by_scope.get(scope, ())):
                self._compare(rule, other)

    def _compare(self, use: Rule, other: Rule) -> None:
        if other.kind == "avoid":
            column, clash = "Service", other.service == use.service
            what = f"{use.step} cannot both use and avoid {use.service}"
        elif other.service != use.service:
            column, clash, what = "Service", True, f"{use.step} can use only one service"
        else:
            apart = use.start is not None and other.start is not None and abs(use.start - other.start) > TOLERANCE
            column, clash, what = "Start", apart and use.run == other.run, f"{use.step} can have only one Start"
        if clash:
            earlier, later = sorted((use.row, other.row))
            self._findings.error(
                self._records[later].at(column), f"This contradicts row {earlier}: {what}. Remove one."
            )
