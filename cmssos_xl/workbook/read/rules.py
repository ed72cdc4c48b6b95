"""Reads the rules, and finds those that contradict each other."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ...findings import listed, quoted
from ...model.orders import Order
from ...model.problem import Problem, Rule
from ...model.settings import TOLERANCE
from ...model.shape import runs_by_step
from ..cells.records import Record
from ..kept_rows import is_kept
from .names import Names
from .network import NetworkSheets
from .orders import Orders
from .session import Session
from .structure import StructureReader


class RulesReader:
    """The Rules sheet."""

    def __init__(self, session: Session, network: NetworkSheets, structure: StructureReader, orders: Orders) -> None:
        self._session = session
        self._findings = session.findings
        self._network = network
        self._structure = structure
        self._orders = orders
        self._runs = {name: runs_by_step(product.top) for name, product in structure.products.items()}
        complete = structure.product_names.complete and all(r.step_names.complete for r in structure.readers.values())
        self._any_step = Names("a step in Structure", self._findings, complete=complete)
        for name in (name for reader in structure.readers.values() for name in reader.step_names):
            self._any_step.add(name)
        offers = [offer for rows in network.offers.values() for offer in rows]
        self._only_held = {name for offer in offers for name in offer.needs} - {offer.service for offer in offers}
        self._warned = set[tuple[str, str]]()
        records = session.records("Rules", may_be_blank="Service")
        self._records = {record.row: record for record in records}
        self.rules = tuple(rule for record in records for rule in self._read(record))
        self._find_contradictions()
        self._find_rules_in_two_members()
        self.rules += tuple(self._inherited())

    def without_past_starts(self, problem: Problem) -> Problem:
        """Nothing new starts before Today, so a Start that has passed can no longer be kept."""
        rules = []
        for rule in problem.rules:
            if (
                rule.kind == "use"
                and rule.start is not None
                and rule.start + problem.minute < problem.today - TOLERANCE
            ):
                orders = (o for o in problem.orders if rule.order in (None, o.name) and rule.step in o.product.steps)
                if any((rule.step, rule.run) not in order.history.facts for order in orders):
                    message = (
                        "This Start is before Today, and its run is not reported in Bookings, so it is planned anew."
                    )
                    self._warn_once(self._records[rule.row], "Start", message)
                rule = replace(rule, start=None)
            elif rule.kind == "not before":
                self._warn_of_a_start_before(rule, problem)
            rules.append(rule)
        return replace(problem, rules=tuple(rules))

    def _warn_of_a_start_before(self, rule: Rule, problem: Problem) -> None:
        """Warn of a not before rule for a step that is reported as started, perhaps only by Catch up."""
        if rule.start is None or rule.start <= problem.today + TOLERANCE:
            return
        for order in (order for order in problem.orders if order.name == rule.order):
            facts = order.history.facts
            runs = [run for run in order.history.bookings if run[0] == rule.step]
            if runs and all(run in facts for run in runs):
                message = (
                    f"{rule.step} of {order.name} has started, so this rule holds nothing back. "
                    "If it has not, clear its Started and Finished in Bookings."
                )
                self._warn_once(self._records[rule.row], "Start", message)

    def _inherited(self) -> Iterator[Rule]:
        """A lot takes its order's rules, but for a use rule's Start, and for a step that it has a use rule for."""
        for lot in (order for order in self._orders.orders.values() if order.part_of):
            decided = {rule.step for rule in self.rules if rule.order == lot.name and rule.kind == "use"}
            for rule in (rule for rule in self.rules if rule.order == lot.part_of):
                if rule.kind == "not before":
                    yield replace(rule, order=lot.name)
                elif rule.step not in decided:
                    yield replace(rule, order=lot.name, start=None)

    def _read(self, record: Record) -> list[Rule]:
        """Return one rule for each order that the row names a step of, since products may spell a step differently."""
        names = self._orders.names
        if is_kept(record["Note"]) and record["Order"] and not names.find(record["Order"]):
            self._warn_once(
                record, "Order", f"{record['Order']} is no longer in Orders. Take back removes its kept rows."
            )
            return []
        if record["Order"] and not names.find(record["Order"]) and self._session.agreed_orders.find(record["Order"]):
            return []  # It is cancelled, which is said once, where its bookings are read.
        names.resolve(record, "Order")
        typed = record["Service"]
        firm = self._network.sme_names.find(record["Service"] or "")
        if firm and not self._network.service_names.find(typed):
            firm_services = listed(service.name for service in self._network.services.values() if service.sme == firm)
            self._findings.error(
                record.at("Service"), f"{firm} is an SME. Give a row for each of its services: {firm_services}."
            )
            return []
        self._network.service_names.resolve(record, "Service")
        self._check_columns(record)
        if record.bad - {"Note"}:
            return []
        start = None if record["Start"] is None else float(record["Start"])
        if record["Step"] is None:
            return [Rule(record["Rule"], record["Service"], record["Order"], start=start, row=record.row)]
        rules = []
        for order, step in self._steps(record):
            if record["Rule"] != "use" or self._can_use(record, order, step):
                run = record.get("Run", 1)
                kept = is_kept(record["Note"])
                rules.append(
                    Rule(record["Rule"], record["Service"], record["Order"], step, start, run, record.row, kept)
                )
        return list(dict.fromkeys(rules))

    def _warn_once(self, record: Record, column: str, message: str) -> None:
        """Warn once for an order, and not once for each of its kept rows."""
        if (record["Order"], column) not in self._warned:
            self._warned.add((record["Order"], column))
            self._findings.warn(record.at(column), message)

    def _check_columns(self, record: Record) -> None:
        faults = {}
        if record["Rule"] == "use" and record.is_blank("Step"):
            faults["Step"] = "A use rule needs a Step. Name the step that this service must do."
        if record["Rule"] == "not before" and not record.is_blank("Service"):
            faults["Service"] = "A not before rule holds on every service. Clear this, or use Busy to block one."
        elif record["Rule"] in ("use", "avoid") and record.is_blank("Service"):
            faults["Service"] = "Service is blank. Fill it in, or clear the row."
        if record["Rule"] == "avoid" and record["Service"] in self._only_held:
            faults["Service"] = "This is only named under With, and a rule is about who does a step. Use Busy instead."
        start = record["Start"]
        if record["Rule"] == "avoid" and start is not None:
            faults["Start"] = "Only a use rule can have a Start, or a not before rule. Use Busy to block a period."
        elif record["Rule"] == "not before" and record.is_blank("Start"):
            faults["Start"] = "A not before rule needs a Start: the day or date until which the work must wait."
        elif record["Rule"] == "use" and record.get("Start", 0.0) < 0 and not is_kept(record["Note"]):
            faults["Start"] = "Start is before the Plan start. Type a later date, or remove the rule."
        for column, message in faults.items():
            self._findings.error(record.at(column), message)
            record.bad.add(column)

    def _steps(self, record: Record) -> list[tuple[Order, str]]:
        if record["Order"] is not None:
            product = self._orders.records[record["Order"]]["Product"]
            if product:
                self._structure.readers[product].resolve_step(record, "Step")
            order = self._orders.orders.get(record["Order"])
            return [(order, record["Step"])] if order and "Step" not in record.bad else []
        self._any_step.resolve(record, "Step")
        found = []
        for order in {order.product.name: order for order in self._orders.orders.values()}.values():
            step = record["Step"] and self._structure.readers[order.product.name].step_names.find(record["Step"])
            if step in order.product.steps:
                found.append((order, step))
            elif step:
                self._structure.readers[order.product.name].resolve_step(record, "Step")
        return found

    def _can_use(self, record: Record, order: Order, step: str) -> bool:
        operation = order.product.steps[step].operation
        runs = self._runs[order.product.name][step]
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
                orders = [o.name for o in self._orders.orders.values() if rule.step in o.product.steps]
            else:
                orders = [rule.order]
            scopes = [(order, step) for order in (None, *orders) for step in (rule.step, None)]
            for other in (other for scope in scopes for other in by_scope.get(scope, ())):
                self._compare(rule, other)

    def _find_rules_in_two_members(self) -> None:
        for order in (order for order in self._orders.orders.values() if order.product.has_either):
            uses = [rule for rule in self.rules if rule.kind == "use" and rule.order in (None, order.name)]
            for group in (part for part in order.product.top.parts() if part.kind == "either"):
                member_of = {step.name: member.name for member in group.members for step in member.steps()}
                inside = [rule for rule in uses if rule.step in member_of]
                for first, rule in pairwise(inside):
                    if member_of[rule.step or ""] != member_of[first.step or ""]:
                        what = f"{group.name} takes one member, so not both {first.step} and {rule.step}"
                        self._findings.error(
                            self._records[rule.row].at("Step"), f"This contradicts row {first.row}: {what}. Remove one."
                        )

    def _compare(self, use: Rule, other: Rule) -> None:
        if other.kind == "not before":
            return
        if other.kind == "avoid":
            column = "Service"
            clash = other.service == use.service
            what = f"{use.step} cannot both use and avoid {use.service}"
        elif other.service != use.service:
            column = "Service"
            clash = True
            what = f"{use.step} can use only one service"
        else:
            apart = use.start is not None and other.start is not None and abs(use.start - other.start) > TOLERANCE
            column = "Start"
            clash = apart and use.run == other.run
            what = f"{use.step} can have only one Start"
        if clash:
            earlier, later = sorted((use.row, other.row))
            self._findings.error(
                self._records[later].at(column), f"This contradicts row {earlier}: {what}. Remove one."
            )
