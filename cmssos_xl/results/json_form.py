"""An outcome as JSON: unrounded, in working days, with null for what is absent."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ..model.outcome import FIGURES, Outcome
from ..model.plan import CheckedPlan, Run, Shipment
from ..model.settings import FORMAT
from ..workbook.findings import Finding
from ..workbook.read.problem import Reading
from .advice import advice

Json = dict[str, Any]


def solve_json(outcome: Outcome, reading: Reading) -> Json:
    plan, problem = outcome.plan, reading.problem
    return {
        "format": FORMAT,
        **figures_json(outcome, reading),
        "orders": [
            {
                "order": order.name,
                "cost": order.cost,
                "delivery": order.delivery,
                "worst_delivery": order.worst_delivery,
                "quality": order.quality,
                "grade": problem.grade(order.quality) if problem else None,
            }
            for order in (plan.orders if plan else ())
        ],
        "steps": steps_json(plan) if plan else [],
        "shipments": [_shipment(shipment) for shipment in plan.shipments()] if plan else [],
        "problems": problems_json(reading.findings),
    }


def figures_json(outcome: Outcome, reading: Reading) -> Json:
    figures = outcome.plan.figures if outcome.plan else (None, None, None)
    return {
        "status": outcome.status,
        **dict(zip(FIGURES, figures, strict=True)),
        "score": outcome.score,
        "ranges": {figure: list(ends) for figure, ends in outcome.ranges.items()} if outcome.ranges else None,
        "ranges_proven": outcome.ranges_proven,
        "total": outcome.total,
        "bound": outcome.bound,
        "gap": outcome.gap,
        "conflicts": [
            {"order": limit.order, "limit": limit.name, "value": limit.value, "reachable": limit.reachable}
            for conflict in outcome.conflicts
            for limit in conflict.limits
        ],
        "advice": advice(outcome, reading),
    }


def steps_json(plan: CheckedPlan) -> list[Json]:
    return [_step(run) for run in plan.runs()]


def problems_json(findings: Sequence[Finding]) -> list[Json]:
    return [asdict(finding) for finding in findings]


def _step(run: Run) -> Json:
    return {
        "order": run.order,
        "step": run.step,
        "run": run.number,
        "service": run.service,
        "start": run.start,
        "end": run.end,
        "cost": run.cost,
        "chance": run.chance,
    }


def _shipment(shipment: Shipment) -> Json:
    sender, receiver = shipment.sender, shipment.receiver
    return {
        "order": shipment.order,
        "from_step": sender.step if sender else None,
        "from_run": sender.number if sender else None,
        "to_step": receiver.step if receiver else None,
        "to_run": receiver.number if receiver else None,
        "via": list(shipment.via),
        "depart": shipment.depart,
        "arrive": shipment.arrive,
        "cost": shipment.cost,
        "chance": shipment.chance,
    }
