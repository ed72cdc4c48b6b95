"""What the planner types when Catch up asks."""

import re
from datetime import datetime

from .events import row_of


def report_as_planned(life):
    """The run that a breakdown met was finished all the same."""
    with life.typing() as book:
        for run in life.agreed["steps"]:
            if run["state"] == "under way" and run["ready_at"] < life.now and book.rows("Bookings", **row_of(run)):
                book.type("Bookings", row_of(run), Finished=datetime.fromisoformat(run["ready_at"]))
    life.edit("catch-up")


def report_alternatives(life):
    """In each order that is asked about, one has started as agreed, if it had its parts and material."""
    asked = set(re.findall(r"\w+", "".join(re.findall(r"Which alternative.*?\?", life.said))))
    asked -= {order for line in life.plan["to_buy"] for order in line["orders"]}
    asked -= set(re.findall(r"\w+", "".join(re.findall(r"(?:Not filled in|How did).*", life.said))))
    undecided = [run for run in life.agreed["steps"] if run["chance"] < 1 and run["start_at"] < life.now]
    life.random.shuffle(undecided)
    with life.typing() as book:
        for run in {run["order"]: run for run in undecided if run["order"] in asked and life.is_agreed}.values():
            print(f"* {row_of(run)} happened")
            book.type("Bookings", row_of(run), Started=datetime.fromisoformat(run["start_at"]))
    life.edit("catch-up")
