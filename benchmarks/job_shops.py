"""Flexible job shops: cmssos beside the plain model and PyJobShop."""

import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from .generate import Job, job_shop_book, read_job_shop
from .measure import cmssos, save

SECONDS = 30
SMALL = [*(f"sfjs{n:02}" for n in range(1, 11)), *(f"mfjs{n:02}" for n in range(1, 4))]
LARGE = [f"mk{n:02}" for n in range(1, 11)]


def job_shop_rows(folder: Path, scratch: Path, *, baselines: bool) -> Iterator[list[str]]:
    """The folder holds NAME.txt files and best_known.csv, with the columns name and upper."""
    best = {row["name"]: float(row["upper"]) for row in csv.DictReader((folder / "best_known.csv").read_text().split())}
    jobs = {name: read_job_shop(folder / f"{name}.txt") for name in SMALL + LARGE}
    books = {name: save(job_shop_book(own), scratch / f"{name}.xlsx") for name, own in jobs.items()}
    solvers = ("auto", "highs") if baselines else ("auto",)

    def makespans(name: str) -> list[tuple[float | None, str]]:
        results = (cmssos("solve", books[name], {"Solver": solver, "Time limit": SECONDS}).result for solver in solvers)
        return [(result["time"], result["status"]) for result in results]

    yield ["Job shop", "Best known", "cmssos", *["Plain model", "PyJobShop"] * baselines]
    small = zip(*([found == (best[name], "optimal") for found in makespans(name)] for name in SMALL), strict=True)
    yield ["sfjs01-10, mfjs01-03", "", *(f"{sum(own)} of {len(SMALL)} proven" for own in small), *[""] * baselines]
    ratios = []
    for name in LARGE:
        found = makespans(name) + ([_pyjobshop(jobs[name])] if baselines else [])
        ratios.append([time and time / best[name] for time, _ in found])
        yield [
            name,
            f"{best[name]:g}",
            *(f"{t:g}{', proven' * (s == 'optimal')}" if t else "no plan" for t, s in found),
        ]
    means = (f"{fmean(filter(None, own)):.3f}" if all(own) else "" for own in zip(*ratios, strict=True))
    yield ["Mean of makespan / best known", "", *means]


def _pyjobshop(jobs: list[Job]) -> tuple[float | None, str]:
    from pyjobshop import Model

    model = Model()
    machines = {m: model.add_machine() for m in sorted({m for job in jobs for options in job for m, _ in options})}
    for operations in jobs:
        job, previous = model.add_job(), None
        for options in operations:
            task = model.add_task(job=job)
            for machine, duration in options:
                model.add_mode(task, machines[machine], duration)
            if previous is not None:
                model.add_end_before_start(previous, task)
            previous = task
    result = model.solve(time_limit=SECONDS, display=False, num_workers=2)
    return result.objective, result.status.value.lower()
