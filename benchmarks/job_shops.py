"""Public flexible job shops: cmssos beside the plain model and PyJobShop."""

import csv
from collections.abc import Callable
from statistics import fmean
from typing import NamedTuple

from .baselines import PYJOBSHOP, pyjobshop
from .bench import Bench
from .books import PLAIN
from .changeover_shops import changeover_shop_book, read_setups
from .generate import Job, Sheets, job_shop_book, random_job_shop, read_job_shop, spread_shop_book
from .results import Run
from .tables import PERCENT, Measure, Rows, figure, measure_rows, median_and_worst, shown
from .workbooks import save

OURS, PUBLISHED = "cmssos", "published"
RATIO = "{:.3f}"


class Shops(NamedTuple):
    shops: tuple[str, ...]
    seconds: float
    make: Callable[[list[Job]], Sheets] = job_shop_book
    suffix: str = ""
    with_plain_model: bool = True
    has_changeovers: bool = False

    @property
    def names(self) -> list[str]:
        return [shop + self.suffix for shop in self.shops]

    def run(self, bench: Bench) -> None:
        """Shops that ship are held to the published makespan too, though shipping adds some 0.01 days."""
        assert bench.job_shops
        with (bench.job_shops / "best_known.csv").open(encoding="utf-8") as file:
            published = {row["name"]: float(row["upper"]) for row in csv.DictReader(file)}
        for shop, name in zip(self.shops, self.names, strict=True):
            jobs = read_job_shop(bench.job_shops / f"{shop}.txt")
            setups = read_setups(bench.job_shops / f"{shop}.txt", jobs) if self.has_changeovers else None
            book = save(
                changeover_shop_book(jobs, setups) if setups else self.make(jobs), bench.scratch / f"{name}.xlsx"
            )
            if not bench.results.latest(name, PUBLISHED):
                bench.results.add(Run(name, PUBLISHED, 0, {}, value=published[shop], mode=bench.results.mode))
            bench.solve(book, OURS, self.seconds, aim="time")
            if bench.baselines and not self.suffix:
                if self.with_plain_model:
                    bench.solve(book, PLAIN, self.seconds, {"Solver": "highs"}, aim="time")
                bench.record(pyjobshop(name, jobs, bench.limit(self.seconds), setups))

    def rows(self, bench: Bench) -> Rows:
        results = bench.results
        names = [name for name in self.names if results.latest(name, OURS)]
        columns = {label: [results.latest(name, label) for name in names] for label in (OURS, PLAIN, PYJOBSHOP)}
        columns = {label: runs for label, runs in columns.items() if any(runs)}
        yield [f"Makespan in {self.seconds} s", "Best known", *columns]
        for name, *runs in zip(names, *columns.values(), strict=True):
            yield [name, shown(results.best_known(name), "{:g}"), *(_makespan(run) if run else "" for run in runs)]
        summaries = []
        for runs in columns.values():
            excesses = [results.above_best(run) for run in runs if run]
            ratios = [None if excess is None else 1 + excess for excess in excesses]
            mean = None if None in ratios else fmean(filter(None, ratios))
            summaries.append([shown(mean, RATIO), *median_and_worst(ratios, RATIO)])
        for title, *cells in zip(("Mean", "Median", "Worst"), *summaries, strict=True):
            yield [f"{title} of makespan / best known", "", *cells]


class RandomShops(NamedTuple):
    """Shops made as Taillard's were, one for each seed. They have no published makespan."""

    jobs: int
    machines: int
    seconds: float

    def names(self, bench: Bench) -> list[str]:
        return bench.seeded(f"shop-{self.jobs}x{self.machines}")

    def run(self, bench: Bench) -> None:
        for seed, name in zip(bench.seeds, self.names(bench), strict=True):
            jobs = random_job_shop(seed, self.jobs, self.machines)
            bench.solve(save(job_shop_book(jobs), bench.scratch / f"{name}.xlsx"), OURS, self.seconds, aim="time")
            if bench.baselines:
                bench.record(pyjobshop(name, jobs, bench.limit(self.seconds)))

    def rows(self, bench: Bench) -> Rows:
        measures = [
            Measure(f"{label}, {self.seconds} s: {title}", label, read, PERCENT)
            for label in (OURS, PYJOBSHOP)
            for title, read in (("above the better of the two", bench.results.above_best), ("gap", figure("gap")))
        ]
        return measure_rows(bench.results, [], self.names(bench), measures)


def _makespan(run: Run) -> str:
    gap = run.figures.get("gap")
    proof = ", proven" if run.figures["status"] == "optimal" else "" if gap is None else f", gap {gap:.1%}"
    return shown(run.value, "{:g}") + proof


_MK = tuple(f"mk{n:02}" for n in range(1, 11))
TOGETHER = Shops(_MK, 30)
APART = Shops(_MK, 15, spread_shop_book, "-apart")
SMALL = Shops((*(f"sfjs{n:02}" for n in range(1, 11)), *(f"mfjs{n:02}" for n in range(1, 4))), 15)
_DAUZERE = ("dauzere04a", "dauzere11a")
LARGE = Shops(("ta22", "ta42", "ta52", "ta72", "behnke19", "behnke39", *_DAUZERE), 20, with_plain_model=False)
LARGE_APART = Shops(_DAUZERE, 15, spread_shop_book, "-apart")
_WITH_CHANGEOVERS = ("mfjs01", "mfjs07", "edata21", "edata26", "edata31", "edata36")
CHANGEOVERS = Shops(_WITH_CHANGEOVERS, 20, with_plain_model=False, has_changeovers=True)
SQUARE, TALL = RandomShops(20, 20, 20), RandomShops(50, 15, 20)
