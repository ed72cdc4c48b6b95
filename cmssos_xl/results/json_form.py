"""An outcome as JSON: unrounded, in working days, with null for what is absent."""

import math
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from ..agreement.agreeing import reference_of
from ..agreement.calls import Call
from ..agreement.promised import Promised, promised_days
from ..findings import Finding
from ..model.orders import Order
from ..model.outcome import FIGURES, Limit, Outcome, Promise
from ..model.plan import CheckedOrder, CheckedPlan, Run, Shipment
from ..model.problem import Problem
from ..model.settings import JSON_FORMAT
from .advice import advice
from .changes import Changes
from .loads import service_loads
from .money import Earnings, earnings, total_of
from .reading import Reading

Json = dict[str, Any]


def envelope(status: str, findings: Sequence[Finding], **more: object) -> Json:
    """Return what the JSON of every command has."""
    problems = [{"severity": f.severity, "sheet": f.sheet, "cell": f.cell, "message": f.message} for f in findings]
    return {"format": JSON_FORMAT, "status": status, **more, "problems": problems}


def solve_json(outcome: Outcome, reading: Reading, changes: Changes | None = None) -> Json:
    """Return the JSON of solve and adopt."""
    nearest = outcome.nearest and _figures(outcome.nearest) | _plan_json(outcome.nearest, reading.problem)
    keys: Json = figures_json(outcome, reading) | _plan_json(outcome, reading.problem) | {"nearest": nearest}
    keys |= {"engines": list(outcome.engines), "found_by": outcome.found_by, "proven_by": outcome.proven_by}
    keys["agreed_cost"] = changes.agreed_cost if changes else None
    keys |= _for_today(changes) if changes else {"calls": [], "to_confirm": [], "to_buy": []}
    return envelope(keys.pop("status"), reading.findings, **keys)


def figures_json(outcome: Outcome, reading: Reading) -> Json:
    """Return a solve's JSON, without the plan's orders, steps and shipments."""
    why = {"conflicts": conflicts_json(outcome, reading), "advice": advice(outcome, reading)}
    ending = outcome.ending if outcome.status in ("feasible", "no_plan") else None
    return {"status": outcome.status, **_figures(outcome), "stopped_by": ending, **why}


def conflicts_json(outcome: Outcome, reading: Reading) -> list[Json]:
    """Return an entry for each limit in a conflict."""

    def shown(limit: Limit, value: float | None) -> float | None:
        is_time = limit.name == "Deadline" and value is not None
        return reading.problem.network.worked_by(value or 0.0) if is_time and reading.problem else value

    return [
        {
            "order": limit.order,
            "limit": limit.name,
            "value": shown(limit, limit.value),
            "reachable": shown(limit, limit.reachable),
        }
        for conflict in outcome.conflicts
        for limit in conflict.limits
    ]


def steps_json(problem: Problem, plan: CheckedPlan) -> list[Json]:
    """Return the JSON of each run."""
    return [step_json(problem, order.order, run) for order in plan.orders for run in order.runs]


def step_json(problem: Problem, order: Order, run: Run) -> Json:
    """Return the JSON of one run."""
    return {
        "order": run.order,
        "step": run.step,
        "run": run.number,
        "service": run.service,
        "start": problem.network.worked_by(run.start),
        "end": problem.network.worked_by(run.end),
        "ready": problem.network.worked_by(run.ready),
        "machine": run.machine,
        "state": run.state,
        "cost": run.cost,
        "chance": run.chance,
        "quantity": run.quantity,
        "changeover": run.changeover,
        "load": run.load,
        "buffer": run.buffer,
        "reference": reference_of(problem, order, run.name, run.service) or None,
        "start_at": _at(problem, run.start),
        "end_at": _at(problem, run.end, after=run.start),
        "ready_at": _at(problem, run.ready, after=run.start),
    }


def _at(problem: Problem, time: float, after: float | None = None) -> str | None:
    """Return the local date and time of a beginning, or of the end of what began at `after`."""
    if problem.calendar is None:
        return None
    moment = problem.calendar.to_moment(time) if after is None else problem.calendar.to_span(after, time)[1]
    moment = (moment + timedelta(milliseconds=500)).replace(microsecond=0)
    # Pages show an end at midnight as the last second of its day.
    if (
        f"{moment:%H%M%S}" == "235959"
        and problem.calendar.to_days(moment) < time - 0.5 / 3600 / problem.calendar.day_hours
    ):
        moment += timedelta(seconds=1)
    return moment.isoformat(timespec="seconds")


def _day_end(problem: Problem, time: float) -> str | None:
    """Return the local time at which a day ends. For midnight that is 23:59:59, so that the date stays."""
    return problem.calendar.to_moment(time, ending=True).isoformat(timespec="seconds") if problem.calendar else None


def _for_today(changes: Changes) -> Json:
    day = changes.around.problem.network.worked_by
    return {
        "calls": list(map(_call, changes.calls)),
        "to_confirm": [
            {"order": item.run.order, "step": item.run.step, "run": item.run.number, "who": item.firm}
            for item in changes.to_confirm
        ],
        "to_buy": [
            {"material": line.material.name, "quantity": line.quantity, "needed": day(line.needed)}
            | {"order_by": day(line.order_by), "supplier": line.material.supplier or None, "orders": line.orders}
            for line in changes.to_buy
        ],
    }


def _call(call: Call) -> Json:
    difference = call.difference
    step, run = difference.run or (None, None)
    names = {"role": difference.role, "who": difference.who, "what": difference.what, "order": call.order}
    return names | {"step": step, "run": run, "was": call.was, "now": call.now, "why": call.why, "soon": call.is_soon}


def _figures(outcome: Outcome) -> Json:
    plan = outcome.plan
    revenue, profit = (plan and total_of(earnings(plan.orders))) or (None, None)
    return {
        **dict(zip(FIGURES, plan.figures if plan else (None, None, None), strict=True)),
        **{name: getattr(plan, name, None) for name in ("lateness", "changes", "penalty")},
        "material_cost": math.fsum(order.material_cost for order in plan.orders) if plan else None,
        "revenue": revenue,
        "profit": profit,
        "score": outcome.score,
        "ranges": {figure: list(ends) for figure, ends in outcome.ranges.items()} if outcome.ranges else None,
        "ranges_proven": outcome.ranges_proven,
        "total": outcome.total,
        "bound": outcome.bound,
        "gap": outcome.gap,
    }


def _plan_json(outcome: Outcome, problem: Problem | None) -> Json:
    if not (problem and (plan := outcome.plan) and plan.orders):
        return {"orders": [], "steps": [], "shipments": [], "services": []}
    earned = earnings(plan.orders)
    told = promised_days(problem, plan.orders, outcome.promises)
    return {
        "orders": [
            _order(problem, o, outcome.promises.get(o.name), told.get(o.name), earned.get(o.name)) for o in plan.orders
        ],
        "steps": steps_json(problem, plan),
        "shipments": [_shipment(problem, shipment) for shipment in plan.shipments()],
        "services": [
            {"service": s.service, "load": s.load, "waiting": s.waiting} for s in service_loads(problem, plan)
        ],
    }


def _order(
    problem: Problem, order: CheckedOrder, promise: Promise | None, told: Promised | None, earned: Earnings | None
) -> Json:
    promised = told.day if told else None
    return {
        "order": order.name,
        "cost": order.cost,
        "delivery": order.delivery_day,
        "worst_delivery": problem.network.worked_by(order.worst_delivery),
        "quality": order.quality,
        "grade": problem.grade(order.quality),
        "days_late": order.days_late,
        "on_time": promise.on_time if promise else None,
        "safe_delivery": problem.network.worked_by(promise.safe_delivery) if promise else None,
        "delivery_at": _at(problem, order.delivery, after=min([order.delivery, *(run.start for run in order.runs)])),
        "part_of": order.order.part_of,
        "promised": None if promised is None else problem.network.worked_by(promised),
        "promised_at": None if promised is None else _day_end(problem, promised),
        "revenue": earned.revenue if earned else None,
        "profit": earned.profit if earned else None,
    }


def _shipment(problem: Problem, shipment: Shipment) -> Json:
    sender = shipment.sender
    receiver = shipment.receiver
    return {
        "order": shipment.order,
        "from_step": sender.step if sender else None,
        "from_run": sender.number if sender else None,
        "to_step": receiver.step if receiver else None,
        "to_run": receiver.number if receiver else None,
        "via": list(shipment.via),
        "forwarded_from": shipment.forwarded_from,
        "depart": problem.network.worked_by(shipment.depart),
        "arrive": problem.network.worked_by(shipment.arrive),
        "cost": shipment.cost,
        "chance": shipment.chance,
        "carrier": shipment.trips[-1].carrier,
        "trip": shipment.van_trip,
        "depart_at": _at(problem, shipment.depart, after=shipment.began),
        "arrive_at": _at(problem, shipment.arrive, after=shipment.depart if shipment.began is None else shipment.began),
    }
