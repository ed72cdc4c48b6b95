"""Books of 20 orders with deadlines and budgets 2% above a good plan's, under each Scoring."""

from .bench import Bench
from .books import BOOK_20
from .tables import PERCENT, SECONDS, Measure, Rows, figure, measure_rows, seconds
from .workbooks import with_tight_limits

SCORINGS = ("money", "payoff", "limits")
LIMIT = 10


def run(bench: Bench) -> None:
    """The good plan is the best on record for the book."""
    for name in bench.names(BOOK_20.name, BOOK_20.named):
        book = bench.book(name)
        if not bench.results.best(name):
            bench.solve(book, "good plan", LIMIT)
        if good := bench.results.best(name):
            tight = with_tight_limits(book, bench.scratch / f"tight-{name}.xlsx", good.figures["orders"])
            for scoring in SCORINGS:
                bench.solve(tight, scoring, LIMIT, {"Scoring": scoring}, aim=None)


def rows(bench: Bench) -> Rows:
    measures = [
        measure
        for scoring in SCORINGS
        for measure in (
            Measure(f"`{scoring}`, {LIMIT} s: proven gap", scoring, figure("gap"), PERCENT, "under 100%"),
            Measure(f"`{scoring}`: seconds to end with a plan", scoring, seconds, SECONDS, f"{LIMIT + 2}"),
        )
    ]
    return measure_rows(bench.results, ["tight-book-20"], bench.seeded("tight-book-20"), measures)
