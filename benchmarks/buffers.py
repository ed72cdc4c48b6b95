"""What Buffers are worth: mornings of 40 orders whose runs really overrun, with them and without."""

import random
import shutil
from pathlib import Path
from statistics import fmean
from typing import Any

import openpyxl

import cmssos_xl

from .bench import Bench
from .books import SEASON_40
from .results import Run
from .tables import PERCENT, SECONDS, Measure, Rows, figure, measure_rows

OVERRUN, FIRST_SECONDS, SECONDS_A_MORNING, MOST_DAYS = 0.2, 5, 1, 60
LABELS = {"no": "without Buffers", "yes": "with Buffers"}
RunKey = tuple[str, str, int]


def run(bench: Bench) -> None:
    for seed, name in zip(bench.seeds, bench.seeded(SEASON_40.name), strict=True):
        for buffers, label in LABELS.items():
            book = Path(shutil.copyfile(bench.book(name), bench.scratch / "life.xlsx"))
            _set(book, {"Format": 4, "Overrun": OVERRUN, "Buffers": buffers, "Ring ahead": 5})
            bench.record(Run(name, label, 0, {"status": "done", **_life(book, seed)}))


def rows(bench: Bench) -> Rows:
    measures = [
        Measure(f"{title}, {label}", label, figure(key), form)
        for title, key, form in (
            ("Calls that are soon, a morning", "calls", SECONDS),
            ("Promises broken", "broken", PERCENT),
        )
        for label in LABELS.values()
    ]
    return measure_rows(bench.results, [], bench.seeded(SEASON_40.name), measures)


def _life(book: Path, seed: int) -> dict[str, float]:
    """Each morning the planner types what has started and finished, solves, and agrees."""
    plan = _agreed(book, FIRST_SECONDS)
    promised = {order["order"]: order["promised"] for order in plan["orders"]}
    finishes: dict[RunKey, float] = {}
    reported: dict[RunKey, tuple[float, float]] = {}
    calls = []
    for today in range(1, MOST_DAYS):
        if all(order["delivery"] < today for order in plan["orders"]):
            break
        _play(plan, today, seed, reported, finishes)
        _report(book, today, reported)
        plan = _agreed(book, SECONDS_A_MORNING)
        calls.append(sum(call["soon"] for call in plan["calls"]))
    broken = (order["delivery"] > promised[order["order"]] + 1e-6 for order in plan["orders"])
    return {"calls": fmean(calls), "broken": fmean(broken)}


def _play(
    plan: dict[str, Any], today: int, seed: int, reported: dict[RunKey, tuple[float, float]], ends: dict[RunKey, float]
) -> None:
    """Start what can start before Today: as planned, or once its machine is free and its parts have come."""
    free: dict[tuple[str, int], float] = {}
    for step in sorted(plan["steps"], key=lambda step: step["start"]):
        key, machine = (step["order"], step["step"], step["run"]), (step["service"], step["machine"])
        if key not in reported:
            start = max([step["start"], free.get(machine, 0.0), *_arrivals(plan, key, reported)])
            if start >= today or step["chance"] < 1:
                free[machine] = float("inf")
                continue
            # The triangle of the replays: no overrun is likeliest, and the whole Overrun is the most.
            stretch = 1 + random.Random(f"{seed} {key}").triangular(0, OVERRUN, 0)
            ends[key] = start + stretch * (step["end"] - step["start"])
            reported[key] = start, start + stretch * (step["ready"] - step["start"])
        free[machine] = max(free.get(machine, 0.0), ends[key])


def _arrivals(plan: dict[str, Any], run: RunKey, reported: dict[RunKey, tuple[float, float]]) -> list[float]:
    found = []
    for shipment in plan["shipments"]:
        if (shipment["order"], shipment["to_step"], shipment["to_run"]) == run and shipment["from_step"]:
            _, ready = reported.get((run[0], shipment["from_step"], shipment["from_run"]), (0.0, float("inf")))
            found.append(ready + shipment["arrive"] - shipment["depart"])
    return found


def _report(path: Path, today: int, reported: dict[RunKey, tuple[float, float]]) -> None:
    book = openpyxl.load_workbook(path)
    header, *rows = book["Bookings"].iter_rows()
    for row in rows:
        cells = {title.value: cell for title, cell in zip(header, row, strict=True)}
        key: Any = cells["Order"].value, cells["Step"].value, cells["Run"].value or 1
        if key in reported:
            start, ready = reported[key]
            cells["Started"].value, cells["Finished"].value = start, ready if ready <= today else None
    book.save(path)
    _set(path, {"Today": today})


def _set(path: Path, settings: dict[str, object]) -> None:
    book = openpyxl.load_workbook(path)
    sheet = book["Settings"]
    numbers = {row[0].value: row[0].row for row in sheet.iter_rows()}
    for name, value in settings.items():
        number = numbers.get(name) or sheet.max_row + 1
        sheet.cell(number, 1, name)
        sheet.cell(number, 2, value)
    book.save(path)


def _agreed(book: Path, seconds: float) -> dict[str, Any]:
    result = cmssos_xl.solve(book, settings={"Time limit": seconds})
    result.save(book)
    cmssos_xl.agree(book).save(book)
    return result.to_dict()
