"""What the replays add to a solve. The books are agreed and have no choices, so that nothing else differs."""

from .bench import Bench
from .books import SEASON_40
from .morning import agreed_book
from .tables import WHOLE, Rows, median_and_worst, seconds

REPEATS = 3
QUICK = {"Good enough": "99%"}
"""A search that ran to the Time limit would hide the replays' time."""


def run(bench: Bench) -> None:
    for name in bench.names(SEASON_40.name, SEASON_40.named)[:1] + bench.seeded("season-1000")[:1]:
        if book := agreed_book(bench, name, "overrun"):
            for repeat in range(REPEATS):
                bench.solve(book, f"no overrun {repeat}", 30, QUICK, aim=None)
                bench.solve(book, f"overrun {repeat}", 30, QUICK | {"Overrun": "50%"}, aim=None)


def rows(bench: Bench) -> Rows:
    yield ["Overrun 50% on", "Target (s)", "Seconds without", "Seconds added: median", "Worst", "MB added: median"]
    for name in [*SEASON_40.named, *bench.seeded(SEASON_40.name), *bench.seeded("season-1000")]:
        pairs = [
            (plain, replayed)
            for repeat in range(REPEATS)
            if (plain := bench.results.latest(name, f"no overrun {repeat}"))
            and (replayed := bench.results.latest(name, f"overrun {repeat}"))
        ]
        if pairs:
            added = (b.seconds - a.seconds if seconds(a) and seconds(b) else None for a, b in pairs)
            yield [
                name,
                "0.5" if name.startswith(SEASON_40.name) else "3",
                median_and_worst((seconds(a) for a, _ in pairs), "{:.2f}")[0],
                *median_and_worst(added, "{:z.2f}"),
                median_and_worst(((b.megabytes or 0) - (a.megabytes or 0) for a, b in pairs), WHOLE)[0],
            ]
