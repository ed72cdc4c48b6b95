"""A planner's day at 5, 40 and 400 orders with own hours: each command, by the command line, a click and Python."""

import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from cmssos_xl.excel.calc import MACROS
from cmssos_xl.excel.click import to_hex

from .bench import Bench
from .generate import Sheets
from .measure import measure
from .morning import busiest_service
from .networks import seeded_book
from .results import Run
from .tables import SECONDS, Rows, median_and_worst, seconds
from .workbooks import read_rows, read_settings, save, with_row

SIZES, USUAL_SIZE = (5, 40, 400), 40
"""Only the usual size is played on every seed."""
TODAY, DAYS_DOWN, ARCHIVED, RUNS_EACH = 3, 5, 2000, 8
AS_IN_A_NEW_WORKBOOK = ("Format", "Time limit", "Good enough", "Stop when idle", "Buffers", "Ring ahead", "Quote holds")
BY_CLICK, IN_PYTHON = ", by a click", ", in Python"


class Step(NamedTuple):
    label: str
    command: str
    python: str = ""
    """What does the same to the `book`, where there is a function for it."""
    target: str = ""
    until: str = ""


FIRST = Step("The first Solve", "solve", "solve(book).save(book)")
AGREE = Step("Agree", "agree", "agree(book).save()", "1")
CATCH_UP = Step("Catch up", "catch-up", f"catch_up(book, until={TODAY}).save()", "1", str(TODAY))
QUIET = FIRST._replace(label="Solve on a quiet morning", target="2")
QUOTE = Step("Quote, one enquiry", "quote", "quote(book).save(book)", "3")
BOTTLENECKS = Step("Bottlenecks", "bottlenecks", target="12")
BREAKDOWN = FIRST._replace(label="Solve after a breakdown", target="4")
SEND = Step("Send", "send", "send(book)", "1")
REVIEW = Step("Review", "review", "review(book).save(book)", "1")
ARCHIVE = Step("Archive", "archive", target="1")
STEPS = (FIRST, AGREE, CATCH_UP, QUIET, QUOTE, BOTTLENECKS, BREAKDOWN, SEND, REVIEW, ARCHIVE)


def run(bench: Bench) -> None:
    """The largest book has a long archive. The click and Python are timed on the first seed."""
    new = read_settings(bench.template(bench.python, "--blank"))
    for size in SIZES:
        for seed in bench.seeds if size == USUAL_SIZE else bench.seeds[:1]:
            sheets = seeded_book(f"regional-{size}", seed) | (_archive() if size > USUAL_SIZE else {})
            settings = dict(sheets["Settings"]) | {name: new.get(name) for name in AS_IN_A_NEW_WORKBOOK}
            sheets["Settings"] = [*map(list, settings.items())]
            book = save(sheets, _place(bench, "day", f"day-{size}-seed-{seed}"))
            _Day(bench, in_every_way=seed == bench.seeds[0]).play(book)


def rows(bench: Bench) -> Rows:
    def timed(size: int, label: str, seeds: int | None = 1) -> list[str]:
        runs = (bench.results.latest(name, label) for name in bench.seeded(f"day-{size}")[:seeds])
        return median_and_worst([seconds(run) for run in runs if run], SECONDS)

    yield ["Seconds", "Target at 40", "40: median", "40: worst", *(f"{size}: command, click, Python" for size in SIZES)]
    for step in STEPS:
        ways = ([timed(size, step.label + way)[0] or "-" for way in ("", BY_CLICK, IN_PYTHON)] for size in SIZES)
        yield [step.label, step.target, *timed(USUAL_SIZE, step.label, None), *map(", ".join, ways)]


class _Day(NamedTuple):
    bench: Bench
    in_every_way: bool

    def play(self, book: Path) -> None:
        bench = self.bench
        for step in (FIRST, AGREE, CATCH_UP):
            self._take(step, book)
        plan = self._take(QUIET, book)
        first = read_rows(book, "Orders")[0]
        enquiry = {title: first[title] for title in ("Product", "From", "To", "Start weight")}
        enquiry |= {"Order": "Enquiry", "Enquiry": "yes"}
        self._take(QUOTE, with_row(book, _place(bench, "enquiry", book.stem), "Orders", enquiry))
        self._take(BOTTLENECKS, Path(shutil.copyfile(book, _place(bench, "study", book.stem))))
        outage = {"Service": busiest_service(plan["steps"], TODAY, DAYS_DOWN), "From": TODAY, "To": TODAY + DAYS_DOWN}
        broken = with_row(book, _place(bench, "broken", book.stem), "Busy", outage)
        for step in (BREAKDOWN, SEND):
            self._take(step, broken)
        a_quarter_delivered = sorted(order["worst_delivery"] for order in plan["orders"])[len(plan["orders"]) // 4]
        bench.run("catch-up", book, "weeks later", flags=("--until", f"{a_quarter_delivered + 1:.0f}"))
        for step in (REVIEW, ARCHIVE):
            self._take(step, book)

    def _take(self, step: Step, book: Path) -> dict:
        """The click and Python work on copies, and the command then changes the book."""
        if self.in_every_way:
            self._click(step, book)
            if step.python:
                self._time(
                    step.label + IN_PYTHON, book, ["-c", f"from cmssos_xl import *; book = 'book.xlsx'; {step.python}"]
                )
        flags = ("--until", step.until) if step.until else ()
        return self.bench.run(step.command, book, step.label, flags=flags, output=book)

    def _click(self, step: Step, book: Path) -> None:
        """This is Python's part of a click in LibreOffice, from the saved cells to the orders for the macro."""
        answer = step.until or ("all" if step in (AGREE, ARCHIVE) else "")
        request = "\n".join(
            [step.command.replace("-", " "), ".", _place(self.bench, "click", book.stem).as_uri(), answer]
        )
        self._time(step.label + BY_CLICK, book, ["-m", "cmssos_xl.excel.calc", to_hex(request), MACROS])

    def _time(self, label: str, book: Path, arguments: list[str]) -> None:
        bench = self.bench
        with tempfile.TemporaryDirectory(dir=bench.scratch) as folder:
            shutil.copyfile(book, Path(folder, "book.xlsx"))
            done = measure(
                [bench.python, *arguments], Path(folder), {"NUMBA_CACHE_DIR": str(bench.cache)}, patience=600
            )
        bench.record(Run(book.stem, label, done.seconds, {"status": "failed" if done.exit_code else "done"}))


def _archive() -> Sheets:
    orders: list[list[object]] = [["Order", "Product", "Quantity", "From", "To", "Due", "Delivered", "Cost in all"]]
    runs: list[list[object]] = [["Order", "Step", "Run", "Service", "Start", "Started", "Finished", "Cost", "Days"]]
    for number in range(ARCHIVED):
        day, name = (number - ARCHIVED) / 3, f"Old {number}"
        orders.append([name, "P1", 1 + number % 50, "T1", "T2", day, day - 0.4, 1000 + 1.7 * number])
        starts = enumerate((day - 9 + step for step in range(RUNS_EACH)), 1)
        runs += [[name, f"Step {step}", 1, f"S{step}", start, start, start + 0.7, 99.5, 0.7] for step, start in starts]
    return {"Delivered orders": orders, "Delivered runs": runs}


def _place(bench: Bench, folder: str, name: str) -> Path:
    """Runs are recorded under their file's name, so each state of a book has a folder."""
    (bench.scratch / folder).mkdir(exist_ok=True)
    return bench.scratch / folder / f"{name}.xlsx"
