"""Order books and the template: whole commands, from start to exit."""

import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import openpyxl

from cmssos_xl.actions.subject import Subject
from cmssos_xl.results.solved import solve_reading
from cmssos_xl.solver.clock import Progress, Watch

from .generate import network_book
from .measure import Measured, cmssos, save

TEMPLATE = Path(__file__).parents[1] / "workbook_template.xlsx"
BOOKS = {
    "one-11x10": (3, 20712.27),
    "one-33x10": (10, 55164.41),
    "one-110x20": (60, 174951.43),
    "book-5": (30, 107054.52),
    "book-20": (60, 452458.38),
    "book-100": (60, 1944290.46),
}
"""Each book's time limit, and its best total from minutes of simulated annealing in C++."""


def template_rows() -> Iterator[list[str]]:
    yield ["Command on the template", "Result", "Seconds", "Peak MB"]
    for command, settings in (
        ("solve", {}),
        ("solve", {"Solver": "highs"}),
        ("compare", {}),
        ("sweep", {}),
        ("tradeoff", {}),
    ):
        run = sorted((cmssos(command, TEMPLATE, dict(settings)) for _ in range(3)), key=lambda run: run.seconds)[1]
        plans = f", {len(run.result['plans'])} plans" if command == "tradeoff" else ""
        yield [f"`{command}`{', plain model' * bool(settings)}", run.result["status"] + plans, *_effort(run)]


def book_rows(folder: Path, *, baselines: bool) -> Iterator[list[str]]:
    yield [
        "Book",
        "Limit (s)",
        "Total",
        "Against best known",
        "Proven gap",
        "Seconds",
        "Peak MB",
        *["Plain model"] * baselines,
    ]
    for name, (seconds, best) in BOOKS.items():
        run = cmssos("solve", folder / f"{name}.xlsx", {"Time limit": seconds})
        total = run.result["total"]
        row = [name, str(seconds), f"{total:,.2f}", f"{total / best - 1:+z.2%}", _gap(run), *_effort(run)]
        if baselines:
            plain = cmssos("solve", folder / f"{name}.xlsx", {"Time limit": seconds, "Solver": "highs"})
            total = plain.result["total"]
            row.append(f"{total / best - 1:+z.2%}, {_gap(plain)}" if total else "no plan")
        yield row


def harder_rows(folder: Path, scratch: Path) -> Iterator[list[str]]:
    yield ["book-20, in 60 s", "Result", "Proven gap", "Seconds", "Peak MB"]
    book, tight = openpyxl.load_workbook(folder / "book-20.xlsx"), scratch / "tight.xlsx"
    header, *rows = book["Orders"].iter_rows()
    titles = [cell.value for cell in header]
    for row, order in zip(
        rows, cmssos("solve", folder / "book-20.xlsx", {"Time limit": 30}).result["orders"], strict=True
    ):
        row[titles.index("Deadline")].value = 1.05 * order["delivery"]
        row[titles.index("Budget")].value = 1.05 * order["cost"]
    book.save(tight)
    for what, path, scoring in (
        ("`payoff` scoring", folder / "book-20.xlsx", "payoff"),
        ("Deadlines and budgets 5% above a good plan's", tight, "money"),
        ("Both", tight, "payoff"),
    ):
        run = cmssos("solve", path, {"Scoring": scoring})
        yield [what, run.result["status"], _gap(run), *_effort(run)]


def growth_rows(folder: Path | None, scratch: Path) -> Iterator[list[str]]:
    yield ["Book", "Reading (s)", "First plan (s)", "Solve in 120 s"]
    paths = [save(network_book(orders), scratch / f"generated-{orders}.xlsx") for orders in (100, 300, 1000)]
    for path in ([folder / "book-100.xlsx"] if folder else []) + paths:
        row = [path.stem, f"{cmssos('check', path).seconds:.1f}", f"{_seconds_to_first_plan(path):.1f}", ""]
        if path is paths[-1]:
            run = cmssos("solve", path, {"Time limit": 120})
            row[-1] = f"{run.result['status']}, {_gap(run)}, {run.seconds:.0f} s, {run.megabytes:,.0f} MB"
        yield row


def report_rows(folder: Path | None, scratch: Path) -> Iterator[list[str]]:
    from playwright.sync_api import sync_playwright

    yield ["Report", "MB", "Seconds to load and paint in Chromium"]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for book in [TEMPLATE, *([folder / "book-100.xlsx"] if folder else [])]:
            cmssos("solve", book, {"Time limit": 4}, report := scratch / f"{book.stem}.html")
            began = time.monotonic()
            page.goto(report.as_uri())
            page.screenshot()
            yield [book.stem, f"{report.stat().st_size / 1e6:.2f}", f"{time.monotonic() - began:.1f}"]


def _seconds_to_first_plan(path: Path) -> float:
    times = []

    def show(progress: Progress) -> None:
        if progress.best:
            times.append(time.monotonic() - watch.began)
            watch.stop.set()

    watch = Watch(show=show)
    solve_reading(path.name, Subject.of_file(path).read(), watch)
    return times[0]


def _gap(run: Measured) -> str:
    if run.result["gap"] is None:
        return ""
    if run.result["gap"] > 1:
        return "gap over 100%"
    return "optimal" if run.result["status"] == "optimal" else f"gap {run.result['gap']:.2%}"


def _effort(run: Measured) -> list[str]:
    return [f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"]
