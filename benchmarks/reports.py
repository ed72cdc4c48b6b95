"""The size of the HTML report, and how long Chromium takes to load and paint it."""

import shutil
import time

from .bench import Bench
from .books import BOOK_100
from .results import Run
from .tables import SECONDS, Measure, Rows, figure, measure_rows, seconds

LABEL = "report"


def run(bench: Bench) -> None:
    from playwright.sync_api import sync_playwright

    report = bench.scratch / "report.html"
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for book in (bench.template(bench.python), *map(bench.book, bench.names(BOOK_100.name, BOOK_100.named)[:1])):
            report.unlink(missing_ok=True)
            bench.solve(book, "for the report", 4, aim=None)
            began = time.monotonic()
            page.goto(report.as_uri())
            page.screenshot()
            figures = {"status": "done", "size": report.stat().st_size / 1e6}
            bench.record(Run(book.stem, LABEL, time.monotonic() - began, figures))


def rows(bench: Bench) -> Rows:
    measures = [
        Measure("MB", LABEL, figure("size"), "{:.2f}"),
        Measure("Seconds to load and paint", LABEL, seconds, SECONDS),
    ]
    return measure_rows(bench.results, ["template", *BOOK_100.named], bench.seeded(BOOK_100.name), measures)
