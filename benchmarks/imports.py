"""Import of orders and of routings into a blank workbook, at 5,000 rows and at ten times as many, and once again."""

import csv
import random
import shutil
import subprocess
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from .bench import Bench
from .results import Run
from .tables import SECONDS, WHOLE, Measure, Rows, measure_rows, megabytes, seconds
from .workbooks import save

FEW, MANY = 5_000, 50_000
FILES = ("orders.csv", "orders.xlsx", "routings.csv")
OPERATIONS = ("Saw", "Turn", "Mill", "Grind", "Inspect")
AGAIN = ", again"


def run(bench: Bench) -> None:
    """One seed is enough, since it changes only the figures in the cells."""
    blank = bench.scratch / "blank.xlsx"
    command = [bench.python, "-m", "cmssos_xl", "new", str(blank), "--blank", "--force"]
    subprocess.run(command, cwd=bench.scratch, check=True, capture_output=True)
    for seed, name in zip(bench.seeds[:1], bench.seeded("import"), strict=False):
        for file in FILES:
            for count in (FEW, MANY):
                book = shutil.copyfile(blank, bench.scratch / f"{name}.xlsx")
                flags = (str(_write(bench.scratch / file, count, random.Random(seed))),)
                for suffix in ("", AGAIN):
                    bench.run("import", book, _label(file, count) + suffix, flags=flags)


def rows(bench: Bench) -> Rows:
    def growth(run: Run) -> float | None:
        small = bench.results.latest(run.book, run.label.replace(f"{MANY:,}", f"{FEW:,}"))
        return run.seconds / small.seconds if small and seconds(run) else None

    measures = []
    for file in FILES:
        few, many = _label(file, FEW), _label(file, MANY)
        measures += [
            Measure(f"{few}: seconds", few, seconds, SECONDS, "3"),
            Measure(f"{few}{AGAIN}: seconds", few + AGAIN, seconds, SECONDS, "3"),
            Measure(f"{many}: times as long", many, growth, SECONDS, "10"),
            Measure(f"{many}{AGAIN}: times as long", many + AGAIN, growth, SECONDS, "10"),
            Measure(f"{many}: MB", many, megabytes, WHOLE),
        ]
    return measure_rows(bench.results, [], bench.seeded("import"), measures)


def _label(file: str, count: int) -> str:
    return f"{file}, {count:,} rows"


def _write(path: Path, count: int, chance: random.Random) -> Path:
    table = list((_orders if path.stem == "orders" else _routings)(count, chance))
    if path.suffix == ".xlsx":
        return save({"Export": table}, path)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(table)
    return path


def _orders(count: int, chance: random.Random) -> Iterator[list[object]]:
    yield ["Order no", "Item", "Qty", "Due date", "Customer", "Status"]
    for number in range(count):
        due = date.today() + timedelta(chance.randint(10, 300))
        item, customer = f"P{chance.randrange(200)}", f"Customer {chance.randrange(80)}"
        yield [f"SO-{number}", item, chance.randint(1, 500), due.isoformat(), customer, "open"]


def _routings(count: int, chance: random.Random) -> Iterator[list[object]]:
    yield ["Part", "Seq", "Operation", "Machine", "Run time (min)", "Setup (min)", "Cost"]
    for number in range(count):
        part, step = divmod(number, len(OPERATIONS))
        machine = f"{OPERATIONS[step]} {chance.randint(1, 8)}"
        figures = chance.randint(1, 300) / 10, chance.randint(5, 90), chance.randint(10, 2000) / 100
        yield [f"P{part}", 10 * (step + 1), OPERATIONS[step], machine, *figures]
