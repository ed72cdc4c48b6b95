"""What the replays add to a solve. They are timed inside the process, since a search's own time varies by more."""

import sys
import time
import tracemalloc

from cmssos_xl.actions.planning_book import PlanningBook
from cmssos_xl.running.clock import Clock
from cmssos_xl.solver.planning import make_plan
from cmssos_xl.studies.replay import replay
from cmssos_xl.workbook.read.settings import setting_change

from .bench import Bench
from .books import SEASON_40
from .results import Run
from .tables import WHOLE, Measure, Rows, measure_rows, megabytes, seconds

LABEL, LARGE, SECONDS_TO_PLAN = "replays", "season-1000", 4


def run(bench: Bench) -> None:
    for name in bench.names(SEASON_40.name, SEASON_40.named) + bench.seeded(LARGE):
        problem = PlanningBook.of_file(bench.book(name), [setting_change("Overrun", "50%")]).read().problem
        if not problem or not (plan := make_plan(problem, Clock.lasting(SECONDS_TO_PLAN)).plan):
            sys.exit(f"{name} has no plan to replay.")
        began = time.monotonic()
        replay(problem, plan.orders)
        took = time.monotonic() - began
        # Tracing memory slows the replays, so they run again for it.
        tracemalloc.start()
        replay(problem, plan.orders)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        bench.record(Run(name, LABEL, took, {"status": "done"}, peak / 2**20))


def rows(bench: Bench) -> Rows:
    def measures(orders: str, target: str) -> list[Measure]:
        return [
            Measure(f"{orders} orders: seconds", LABEL, seconds, "{:.2f}", target),
            Measure(f"{orders} orders: peak MB", LABEL, megabytes, WHOLE),
        ]

    header, *small = measure_rows(bench.results, SEASON_40.named, bench.seeded(SEASON_40.name), measures("40", "0.5"))
    yield from (header, *small)
    for row in list(measure_rows(bench.results, [], bench.seeded(LARGE), measures("1,000", "3")))[1:]:
        yield [*row[:2], *[""] * (len(header) - len(row)), *row[2:]]
