"""Order books: how good a short run's plan is, and how much a long run proves."""

from dataclasses import replace
from typing import NamedTuple

from .bench import Bench, Settings
from .results import ANNEALER, Run
from .tables import PERCENT, SECONDS, WHOLE, Measure, Rows, figure, measure_rows, megabytes, overtime, seconds

SHORT, LONG, PLAIN = "short", "long", "plain model"


class Kind(NamedTuple):
    name: str
    named: tuple[str, ...]
    short: float | None
    """The seconds for a good plan."""
    long: float
    """The seconds for a proof. This run also raises the best known."""
    plan_target: str = ""
    gap_target: float | None = None
    settings: Settings | None = None

    def run(self, bench: Bench) -> None:
        stop = bench.stop_at_gap and self.gap_target
        for number, name in enumerate(bench.names(self.name, self.named)):
            book = bench.book(name)
            settings = self.settings or {}
            gap = bench.solve(book, SHORT, self.short, settings).get("gap") if self.short else None
            if not stop:
                bench.solve(book, LONG, self.long, settings)
            elif gap is None or gap > stop:
                bench.solve(book, LONG, self.long, settings | {"Good enough": f"{100 * stop:g}%"})
            elif proof := bench.results.latest(name, SHORT):
                bench.record(replace(proof, label=LONG))
            if bench.baselines and number == 0 and self.named:
                bench.solve(book, PLAIN, self.long, settings | {"Solver": "highs"})

    def rows(self, bench: Bench) -> Rows:
        results = bench.results
        short, long = f"{self.short} s", f"{self.long} s"
        gap_target = "" if self.gap_target is None else f"{self.gap_target:.1%}" if self.gap_target else "optimal"
        measures = [Measure(f"{short}: above best known", SHORT, results.above_best, PERCENT, self.plan_target)]
        if self.name.startswith("season"):
            # Lateness comes before the total, so a bound on the total holds for one run's lateness only.
            measures += [
                Measure(f"{short}: lateness above the least known", SHORT, results.extra_lateness, SECONDS),
                Measure(f"{long}: lateness", LONG, figure("lateness"), SECONDS),
            ]
        else:
            measures += [Measure(f"{short}: above the best bound", SHORT, results.above_bound, PERCENT)]
        measures += [
            Measure(f"{short}: proven gap", SHORT, figure("gap"), PERCENT),
            Measure(f"{short}: seconds past the limit", SHORT, overtime, SECONDS, "2"),
            Measure(f"{long}: total", LONG, figure("total"), WHOLE),
            Measure(f"{long}: above best known", LONG, results.above_best, PERCENT),
            Measure(f"{long}: proven gap", LONG, figure("gap"), PERCENT, gap_target),
            Measure(f"{long}: seconds", LONG, seconds, SECONDS, f"{self.long + 2}"),
            Measure(f"{long}: peak MB", LONG, megabytes, WHOLE, "" if self.named else "2,000"),
            Measure(f"Plain model, {long}: above best known", PLAIN, results.above_best, PERCENT),
            Measure(f"Plain model, {long}: proven gap", PLAIN, figure("gap"), PERCENT),
        ]
        yield from measure_rows(results, self.named, bench.seeded(self.name), measures)
        if self.name == ONE.name and any(results.latest(name, SHORT) for name in self.named):
            annealer = Measure(f"{short}: above the annealer", SHORT, _above_annealer, PERCENT, "0%")
            yield from list(measure_rows(results, self.named, [], [annealer]))[1:]


def _above_annealer(run: Run) -> float | None:
    return run.value and run.value / ANNEALER[run.book] - 1


ONE = Kind("one-110x20", ("one-110x20", "one-110x20-b", "one-110x20-c"), 5, 20, gap_target=0.01)
BOOK_5 = Kind("book-5", ("book-5",), None, 15, gap_target=0)
BOOK_20 = Kind("book-20", ("book-20",), 5, 30, "0.7%", 0.025)
BOOK_100 = Kind("book-100", ("book-100",), 5, 60, "2%", 0.04)
LARGE = Kind("generated-1000", (), 60, 120, "3%", 0.06)
SEASON_12 = Kind("season-12", ("season-12",), 5, 10)
SEASON_40 = Kind("season-40", ("season-40",), 5, 15)
_PRICED = {"Cost of a late day": 500}
REGIONAL = Kind("regional-40", ("regional-40",), 5, 60, "2%", 0.05, _PRICED)
EITHER = Kind("either-10", (), 10, 30, "2%", settings=_PRICED)
WORKSHOPS_40 = Kind("workshops-40", ("workshops-40",), 5, 30, "3%", 0.15)
WORKSHOPS_200 = Kind("workshops-200", (), 20, 300, "3%")
