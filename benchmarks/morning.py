"""A planner's morning: 40 orders that were agreed a week ago, a breakdown, and an enquiry."""

import math
import shutil
from collections import Counter
from pathlib import Path
from typing import Any

from .bench import Bench
from .books import SEASON_40
from .push_back import push_back
from .results import TOLERANCE, Run
from .tables import SECONDS, WHOLE, Measure, Rows, figure, measure_rows, seconds
from .workbooks import read_rows, with_row

TODAY, DAYS_DOWN, LIMIT = 7, 6, 10
UNDISTURBED, BREAKDOWN, PUSHED = "undisturbed", "breakdown", "pushed back"


def _agreed_book(bench: Bench, name: str) -> Path | None:
    """A copy of the book in a folder of its own, solved and agreed. None if that fails."""
    book = _place(bench, "agreed", name)
    shutil.copyfile(bench.book(name), book)
    solved = bench.run("solve", book, "to agree", {"Time limit": LIMIT}, aim="total", output=book)
    return book if solved.get("steps") and bench.run("agree", book, "agree")["status"] == "done" else None


def run(bench: Bench) -> None:
    for name in bench.names(SEASON_40.name, SEASON_40.named):
        book = _agreed_book(bench, name)
        if not book:
            continue
        first = read_rows(book, "Orders")[0]
        enquiry = {title: first[title] for title in ("Product", "From", "To", "Start weight")}
        enquiry |= {"Order": "Enquiry", "Enquiry": "yes"}
        bench.run("quote", with_row(book, _place(bench, "enquiry", name), "Orders", enquiry), "quote")
        if bench.run("catch-up", book, "catch-up", flags=("--until", str(TODAY)))["status"] != "done":
            continue
        plan = bench.solve(book, UNDISTURBED, 60, aim=None)
        if plan.get("steps"):
            busiest = busiest_service(plan["steps"], TODAY, DAYS_DOWN)
            outage = {"Service": busiest, "From": TODAY, "To": TODAY + DAYS_DOWN}
            broken = with_row(book, _place(bench, "broken", name), "Busy", outage)
            bench.solve(broken, BREAKDOWN, LIMIT, aim=None)
            bench.record(Run(name, PUSHED, 0, {"status": "done", "service": busiest, **push_back(plan, broken)}))


def rows(bench: Bench) -> Rows:
    def share(run: Run, key: str) -> float | None:
        pushed, own = bench.results.latest(run.book, PUSHED), run.figures.get(key)
        if not pushed or own is None:
            return None
        if pushed.figures[key] > TOLERANCE:
            return own / pushed.figures[key]
        return math.inf if own > TOLERANCE else 0.0

    measures = [
        Measure("`agree`: seconds", "agree", seconds, SECONDS),
        Measure("`quote`: seconds", "quote", seconds, SECONDS, "3"),
        Measure("`catch-up`: seconds", "catch-up", seconds, SECONDS),
        Measure("Undisturbed: seconds", UNDISTURBED, seconds, SECONDS, "5"),
        Measure("Undisturbed: changes", UNDISTURBED, figure("changes"), WHOLE, "0"),
        Measure("Undisturbed: lateness", UNDISTURBED, figure("lateness"), SECONDS),
        Measure("Pushed back: lateness", PUSHED, figure("lateness"), SECONDS),
        Measure("Pushed back: changes", PUSHED, figure("changes"), WHOLE),
        Measure(f"Re-planned in {LIMIT} s: lateness", BREAKDOWN, figure("lateness"), SECONDS),
        Measure(f"Re-planned in {LIMIT} s: changes", BREAKDOWN, figure("changes"), WHOLE),
        Measure("Lateness, re-planned / pushed back", BREAKDOWN, lambda run: share(run, "lateness"), "{:.2f}", "0.5"),
        Measure("Changes, re-planned / pushed back", BREAKDOWN, lambda run: share(run, "changes"), "{:.2f}", "1"),
    ]
    return measure_rows(bench.results, SEASON_40.named, bench.seeded(SEASON_40.name), measures)


def busiest_service(steps: list[dict[str, Any]], today: float, days_down: float) -> str:
    """The service with the most work that is due to start in the days of the breakdown."""
    days = Counter[str]()
    for step in (step for step in steps if today <= step["start"] < today + days_down):
        days[step["service"]] += step["end"] - step["start"]
    return days.most_common(1)[0][0]


def _place(bench: Bench, folder: str, name: str) -> Path:
    """Runs are recorded under their file's name, so each state of a book has a folder."""
    (bench.scratch / folder).mkdir(exist_ok=True)
    return bench.scratch / folder / f"{name}.xlsx"
