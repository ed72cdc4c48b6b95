"""Random 10 x 10 job shops with Due dates: cmssos beside CP-SAT alone, which gets three times as long."""

from statistics import fmean

from .baselines import CP_SAT, least_lateness
from .bench import Bench
from .generate import due_shop_book, random_job_shop
from .job_shops import OURS
from .tables import SECONDS, Rows, median_and_worst, shown
from .workbooks import save

KIND = "due-10x10"
LIMITS = {OURS: 20, CP_SAT: 60}


def run(bench: Bench) -> None:
    for seed, name in zip(bench.seeds, bench.seeded(KIND), strict=True):
        jobs = random_job_shop(seed)
        bench.solve(save(due_shop_book(jobs), bench.scratch / f"{name}.xlsx"), OURS, LIMITS[OURS], aim="lateness")
        if bench.baselines:
            bench.record(least_lateness(name, jobs, bench.limit(LIMITS[CP_SAT])))


def rows(bench: Bench) -> Rows:
    yield ["Lateness", "Seeds", "Proven", "Mean", "Median", "Worst", "Median seconds"]
    for label, limit in LIMITS.items():
        if runs := [run for name in bench.seeded(KIND) if (run := bench.results.latest(name, label))]:
            values = [run.value for run in runs if run.value is not None]
            yield [
                f"{label}, {limit} s",
                str(len(runs)),
                str(sum(run.figures["status"] == "optimal" for run in runs)),
                shown(fmean(values) if len(values) == len(runs) else None, SECONDS),
                *median_and_worst((run.value for run in runs), SECONDS),
                median_and_worst((run.seconds for run in runs), SECONDS)[0],
            ]
