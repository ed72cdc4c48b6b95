"""A click on Solve for 20 orders, with the stopping settings that a new workbook comes with."""

from .bench import Bench
from .books import BOOK_20
from .tables import PERCENT, SECONDS, Measure, Rows, figure, measure_rows, seconds
from .workbooks import read_settings

LABEL = "click"


def run(bench: Bench) -> None:
    new = read_settings(bench.template(bench.python))
    stops = {name: new[name] for name in ("Good enough", "Stop when idle") if new.get(name) is not None}
    for name in bench.names(BOOK_20.name, BOOK_20.named):
        bench.solve(bench.book(name), LABEL, 60, stops)


def rows(bench: Bench) -> Rows:
    measures = [
        Measure("Seconds", LABEL, seconds, SECONDS, "about 10"),
        Measure("Above best known", LABEL, bench.results.above_best, PERCENT),
        Measure("Proven gap", LABEL, figure("gap"), PERCENT),
    ]
    return measure_rows(bench.results, BOOK_20.named, bench.seeded(BOOK_20.name), measures)
