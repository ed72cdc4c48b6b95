"""The test's own books of what was spent, taken and numbered. They outlast cancelling and archiving."""

from collections import Counter
from datetime import timedelta

from pytest import approx

from .newcomer import SERVICES

ROUNDING = timedelta(seconds=2)


def run_name(run):
    return run["order"], run["step"], run["run"]


def shipment_name(shipment):
    return tuple(shipment[key] for key in ("order", "from_step", "from_run", "to_step", "to_run"))


def has_started(run):
    return run["state"] in ("done", "under way")


class Accounts:
    def __init__(self, newcomer):
        self.newcomer = newcomer
        self.runs, self.journeys, self.invoiced, self.references = {}, {}, {}, {}
        self.possible_journeys = {}
        """To or from an alternative, while nobody has said which happened."""
        self.found = []
        """When a count found how much more Tube."""

    def supply_by(self, moment, purchases):
        arrived = sum(row["Quantity"] for row in purchases if (row["Arrives"] - ROUNDING).isoformat() <= moment)
        return self.newcomer.in_stock + arrived + sum(more for when, more in self.found if when <= moment)

    def stock_at(self, moment, plan, purchases):
        """As a count would have it: before anything arrives or starts at that moment."""
        runs = self.runs | {run_name(run): run for run in plan["steps"] if has_started(run)}
        taken = sum(self.newcomer.tube_for(run) for run in runs.values() if run["start_at"] < moment)
        return self.supply_by(moment, [row for row in purchases if row["Arrives"].isoformat() < moment]) - taken

    def hold(self, plan):
        """What has happened keeps its cost, its service and its start."""
        orders = {order["order"] for order in plan["orders"]}
        now = {run_name(run): run for run in plan["steps"] if has_started(run)}
        for name, was in self.runs.items():
            if name[0] in orders:
                assert name in now, f"{name} had started"
                facts = {key: was[key] for key in ("service", "start_at", "quantity")} | {"cost": approx(was["cost"])}
                assert {key: now[name][key] for key in facts} == facts, f"{name} had started"
        for shipment in plan["shipments"]:
            if (name := shipment_name(shipment)) in self.journeys and not shipment["forwarded_from"]:
                assert shipment["cost"] == approx(self.journeys[name], abs=1e-6), f"{name} had left"

    def note(self, plan, now, only):
        """Enter what has happened to these orders."""
        self.runs |= {run_name(run): run for run in plan["steps"] if has_started(run) and only(run["order"])}
        for shipment in plan["shipments"]:
            if shipment["depart_at"] < now and shipment["cost"] and only(shipment["order"]):
                journeys = self.journeys if shipment["chance"] == 1 else self.possible_journeys
                journeys[shipment_name(shipment)] = shipment["cost"]

    def note_forwarded(self, earlier, plan, now):
        """Parts that are to be forwarded have made the journey that an earlier plan had."""
        forwarded = {shipment_name(shipment) for shipment in plan["shipments"] if shipment["forwarded_from"]}
        for shipment in earlier["shipments"]:
            if shipment_name(shipment) in forwarded and shipment["depart_at"] < now and shipment["chance"] == 1:
                self.journeys[shipment_name(shipment)] = shipment["cost"]

    def hold_references(self, plan, purchases):
        owners = [(run["reference"], (run_name(run), SERVICES[run["service"]])) for run in plan["steps"]]
        owners += [(row.get("Reference"), number) for number, row in enumerate(purchases)]
        for reference, owner in owners:
            assert reference, f"{owner} has no Reference"
            assert self.references.setdefault(reference, owner) == owner, f"{reference} is used twice"

    def hold_stock(self, plan, purchases):
        """No run takes what is not there, and no more is bought than is short."""
        if not self.newcomer.has("materials"):
            return
        runs = self.runs | {run_name(run): run for run in plan["steps"]}
        takes = [(run, self.newcomer.tube_for(run)) for run in runs.values()]
        for run in (run for run, quantity in takes if quantity):
            there = self.supply_by(run["start_at"], purchases)
            there += sum(line["quantity"] for line in plan["to_buy"] if line["needed"] <= run["start"] + 1e-6)
            taken = sum(quantity for other, quantity in takes if other["start_at"] <= run["start_at"])
            assert taken <= there + 1e-6, f"{run_name(run)} takes Tube that is not there"
        supply = self.supply_by("9999", purchases)
        last = max((row["Arrives"].isoformat() for row in purchases), default="")
        if plan["to_buy"] and all(run["start_at"] >= last for run, quantity in takes if not has_started(run)):
            left = supply + sum(line["quantity"] for line in plan["to_buy"]) - sum(quantity for _, quantity in takes)
            assert left < (self.newcomer.pack or 1e-6), "more is bought than is short"

    def hold_statements(self, review, purchases):
        """They add up to all that was spent."""
        spent = Counter()
        for run in self.runs.values():
            spent[SERVICES[run["service"]]] += run["cost"]
        spent["carrier"] = sum(self.journeys.values())
        spent["supplier"] = sum(row["Cost"] for row in purchases)
        stated = dict.fromkeys(spent, 0.0)
        for statement in review["statements"]:
            who = statement["who"] if statement["role"] == "sme" else statement["role"]
            stated[who] = stated.get(who, 0.0) + statement["agreed"]
        possible = sum(cost for name, cost in self.possible_journeys.items() if name not in self.journeys)
        spent["carrier"] += min(max(stated["carrier"] - spent["carrier"], 0), possible)
        assert stated == approx(dict(spent), abs=0.1), f"{stated} is stated, but {spent} was spent on {self.journeys}"
        invoiced = sum(statement["invoiced"] for statement in review["statements"])
        assert invoiced == approx(sum(self.invoiced.values())), "an invoice is lost"
        references = [line["reference"] for each in review["statements"] for line in each["lines"] if line["reference"]]
        assert len(references) == len(set(references)), "a Reference is on two lines"
