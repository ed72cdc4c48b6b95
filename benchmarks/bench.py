"""What every section works with: the options, the books, and a way to run and record a command."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from .measure import Progress, measure, progress
from .networks import seeded_book
from .results import Results, Run
from .workbooks import read_rows, read_settings, save

Settings = dict[str, Any]
FIGURES = ("status", "cost", "time", "quality", "total", "score", "bound", "gap", "lateness", "changes")
WITH_RESULTS = ("solve", "compare", "sweep", "tradeoff", "quote", "bottlenecks", "review")
PATIENCE = 120
"""The seconds past its Time limit after which a command counts as hung."""
FEW_ORDERS = 20
"""Up to here a run's record holds its orders, from which tight limits are made."""


@dataclass
class Bench:
    results: Results
    scratch: Path
    seeds: list[int]
    python: str
    release: str | None
    books: Path | None
    job_shops: Path | None
    baselines: bool
    cold: bool
    accelerators: bool
    stop_at_gap: bool
    longest: float | None

    @property
    def cache(self) -> Path:
        return self.results.path.with_suffix(".cache")

    def prepare(self) -> None:
        """Compiles the accelerator as set-up does. The cache is kept, so that doing it again is quick."""
        if self.accelerators and not self.cold:
            os.environ["NUMBA_CACHE_DIR"] = str(self.cache)  # For the sections that solve in this process.
            command = [self.python, "-m", "cmssos_xl", "prepare"]
            done = measure(command, self.scratch, {"NUMBA_CACHE_DIR": str(self.cache)}, patience=900)
            if done.exit_code:
                sys.exit(f"{done.stderr}`cmssos prepare` failed. Use --cold to go without it.")
            print(f"prepare: {done.seconds:.1f} s", file=sys.stderr)

    def seeded(self, kind: str) -> list[str]:
        return [f"{kind}-seed-{seed}" for seed in self.seeds]

    def names(self, kind: str, named: tuple[str, ...]) -> list[str]:
        """The named books, if their folder is given, and one of the kind for each seed."""
        return [*(named if self.books else ()), *self.seeded(kind)]

    def book(self, name: str) -> Path:
        kind, _, seed = name.partition("-seed-")
        if seed:
            return save(seeded_book(kind, int(seed)), self.scratch / f"{name}.xlsx")
        assert self.books
        return self.books / f"{name}.xlsx"

    def limit(self, seconds: float) -> float:
        return min(seconds, self.longest or seconds)

    def template(self, python: str, *flags: str) -> Path:
        """Each version gets its own, since an older one cannot read a newer format."""
        path = Path(tempfile.mkdtemp(dir=self.scratch), "template.xlsx")
        subprocess.run(
            [python, "-m", "cmssos_xl", "new", path, *flags], cwd=self.scratch, check=True, capture_output=True
        )
        return path

    def solve(
        self, book: Path, label: str, seconds: float, settings: Settings | None = None, *, aim: str | None = "total"
    ) -> dict[str, Any]:
        return self.run("solve", book, label, {"Time limit": seconds} | (settings or {}), aim=aim)

    def run(
        self,
        command: str,
        book: Path,
        label: str,
        settings: Settings | None = None,
        *,
        aim: str | None = None,
        flags: tuple[str, ...] = (),
        output: Path | None = None,
        release: str | None = None,
    ) -> dict[str, Any]:
        """Runs and records a whole command, and gives its JSON. `aim` is the key that the book minimises."""
        settings = dict(settings or {})
        if limit := settings.get("Time limit"):
            settings["Time limit"] = limit = self.limit(limit)
        arguments = [release or self.python, "-m", "cmssos_xl", command, str(book), *flags]
        arguments += [flag for name, value in settings.items() for flag in ("--set", f"{name}={value}")]
        # Run elsewhere, `python -m` could pick up the sources in the current folder in place of its own.
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            answer = Path(folder, "result.json")
            if command in WITH_RESULTS:
                arguments += ["--json", str(answer), "--output", str(output or Path(folder, "book.xlsx"))]
                arguments += ["--report", str(self.scratch / "report.html")]
            environment = {"NUMBA_CACHE_DIR": folder if self.cold or release else str(self.cache)}
            if not self.accelerators:
                environment["CMSSOS_ACCELERATORS"] = "off"
            done = measure(arguments, Path(folder), environment, (limit or 60) + PATIENCE)
            result = json.loads(answer.read_text(encoding="utf-8")) if answer.exists() else {}
        result.setdefault("status", "failed" if done.exit_code else "done")
        run = Run(book.stem, label, done.seconds, _figures(result), done.megabytes, limit)
        if aim and result.get(aim) is not None:
            run.value = result[aim]
            run.curve = [*_curve(book, aim, progress(done.stderr)), (done.seconds, result[aim])]
        self.record(run)
        if result["status"] in ("failed", "invalid"):
            print(done.stderr[-1500:], *result.get("problems", [])[:3], sep="\n", file=sys.stderr)
        return result

    def record(self, run: Run) -> None:
        run.mode, run.when = self.results.mode, datetime.now().isoformat(timespec="seconds")
        self.results.add(run)
        print(f"{run.book}, {run.label}: {run.figures.get('status')}, {run.seconds:.1f} s", file=sys.stderr)


def _figures(result: dict[str, Any]) -> dict[str, Any]:
    figures = {key: result[key] for key in FIGURES if result.get(key) is not None}
    if 0 < len(orders := result.get("orders") or []) <= FEW_ORDERS:
        figures["orders"] = [{"cost": order["cost"], "delivery": order["delivery"]} for order in orders]
    return figures


def _curve(book: Path, aim: str, lines: list[Progress]) -> list[tuple[float, float]]:
    if aim == "time":
        return [(line.seconds, line.days) for line in lines]
    if aim != "total" or not lines:
        return []
    settings, orders = read_settings(book), len(read_rows(book, "Orders"))
    day, point = settings["Cost of a day"], settings["Cost of a quality point"]
    return [(p.seconds, p.cost + orders * (day * p.days + point * 100 * (1 - p.quality))) for p in lines]
