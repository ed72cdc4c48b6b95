"""What a planner would do by hand after a breakdown: keep services, routes and sequences, and start later."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from .results import TOLERANCE
from .workbooks import read_rows


def push_back(plan: dict[str, Any], book: Path) -> dict[str, float]:
    """The lateness and changes of an agreed plan, as JSON, around the book's Busy. It must have no choices."""
    busy, inbound = defaultdict(list), defaultdict(list)
    for row in read_rows(book, "Busy"):
        busy[row["Service"]].append((row["From"], row["To"]))
    for shipment in plan["shipments"]:
        inbound[shipment["order"], shipment["to_step"], shipment["to_run"]].append(shipment)
    unlimited = {row["Service"] for row in read_rows(book, "Services") if row.get("Machines") == "any"}
    ready: dict[tuple[Any, ...], float] = {}
    free: dict[tuple[Any, ...], float] = {}

    def arrival(order: str, step: str | None, run: int | None) -> float:
        return max(
            s["arrive"] + max(0, ready.get((s["order"], s["from_step"], s["from_run"]), 0) - s["depart"])
            for s in inbound[order, step, run]
        )

    changes = 0
    for step in sorted(plan["steps"], key=lambda step: step["start"]):
        run, machine = (step["order"], step["step"], step["run"]), (step["service"], step["machine"])
        start, length = step["start"], step["end"] - step["start"]
        if step["state"] not in ("done", "under way"):
            start = max(start, arrival(*run), free.get(machine, 0))
            for begins, ends in sorted(busy[step["service"]]):
                if start + length > begins + TOLERANCE and start < ends - TOLERANCE:
                    start = ends
        changes += start > step["start"] + TOLERANCE
        ready[run] = step["ready"] + start - step["start"]
        if step["service"] not in unlimited:
            free[machine] = start + length
    lateness = sum(
        (order.get("Priority") or 1) * max(0, arrival(order["Order"], None, None) - order["Due"])
        for order in read_rows(book, "Orders")
    )
    return {"lateness": lateness, "changes": changes}
