"""Deadline, Budget and Min quality: a plan keeps them or says so, and a conflict names what to change."""

import re
from datetime import datetime

LIMITS = ("Deadline", "Budget", "Min quality")
NO_PLAN = ("infeasible", "no_plan")
GRADES = {"Fine": 0.95, "Fair": 0.8}


def hold_limits(plan, rows):
    warned = " ".join(problem["message"] for problem in plan["problems"] if " keep " in problem["message"])
    rows = {row["Order"]: row for row in rows}
    for order in plan["orders"]:
        name, row = order["order"], rows[order["order"]]
        if f"{name} " in warned:
            continue
        assert order["cost"] <= row.get("Budget", 1e9) + 1e-4, f"{name} breaks its Budget"
        least = row.get("Min quality", 0)
        assert order["quality"] >= GRADES.get(least, least) - 1e-6, f"{name} breaks its Min quality"
        if deadline := row.get("Deadline"):
            assert datetime.fromisoformat(order["delivery_at"]).toordinal() <= deadline.toordinal(), (
                f"{name} breaks its Deadline"
            )


def give_way(book, result, *, to_the_nearest):
    """The planner types the value that is said to work, moves a Deadline to Due, or gives up the limit or rule."""
    rules = set(re.findall(r"Rules, row (\d+)", " ".join(result["advice"])))
    for row in rules:
        book.clear_row("Rules", int(row))
    conflicts = result["conflicts"]
    if not (conflicts or rules):
        # Time may have run out before the conflict was found. All that could be in it goes.
        print("* No conflict is named")
        conflicts = [{"order": row["Order"], "limit": a} for row in book.rows("Orders") for a in LIMITS if a in row]
        assert conflicts or book.rows("Rules"), "there is no plan, though nothing limits it"
        for row in book.numbered("Rules"):
            book.clear_row("Rules", row)
    for conflict in conflicts:
        name, limit = conflict["order"], conflict["limit"]
        for order in {name, name.rstrip("b")}:
            if limit == "Deadline" and (deadline := book.rows("Orders", Order=order)[0].get(limit)):
                book.type("Orders", {"Order": order}, Deadline=None, Due=deadline)
            elif limit != "Deadline":
                value = conflict.get("reachable") if to_the_nearest and order == name else None
                book.type("Orders", {"Order": order}, **{limit: value})
