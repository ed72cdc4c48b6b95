"""What is lost without each technique of the solver, and with ruin and recreate in place of the plain searches."""

import os
from pathlib import Path
from unittest.mock import patch

from cmssos_xl.solver.portfolio import SWITCH

from .bench import Bench
from .generate import Sheets, job_shop_book, random_job_shop, with_column
from .networks import seeded_book
from .results import Run
from .tables import Rows
from .workbooks import save, with_tight_limits

LIMIT = 10
ALL, REBUILT = "all techniques", "all but rebuilding"
TRIALS = {
    "labelling": ("one-110x20", "book-5"),
    "lns": ("book-5", "book-20"),
    "local_search": ("book-20",),
    "rebuilding": ("workshops-40",),
    "lagrangian": ("book-20", "tight"),
    "cp_sat": ("shop", "small shop"),
    "pulp": ("book-5",),
    REBUILT: ("book-20", "book-100", "tight", "shop"),
}
SHOP_SIZES = {"shop": 15, "small shop": 10}


def run(bench: Bench) -> None:
    """On the first seed alone."""
    for kind in dict.fromkeys(kind for kinds in TRIALS.values() for kind in kinds):
        aim = "time" if kind in SHOP_SIZES else "total"
        bench.solve(_book(bench, kind), ALL, LIMIT, aim=aim)
        for technique in (technique for technique, kinds in TRIALS.items() if kind in kinds):
            with patch.dict(os.environ, {SWITCH: technique}):
                bench.solve(_book(bench, kind, has_a_crew=technique == REBUILT), f"without {technique}", LIMIT, aim=aim)


def rows(bench: Bench) -> Rows:
    yield ["Without", "Book", f"The plan after {LIMIT} s is worse by", "Proven gap with it", "Without it"]
    for technique, kinds in TRIALS.items():
        for kind in kinds:
            whole, own = (bench.results.latest(bench.seeded(kind)[0], label) for label in (ALL, f"without {technique}"))
            if whole and own and whole.value:
                loss = f"{own.value / whole.value - 1:z.1%}" if own.value else "no plan"
                yield [f"`{technique}`", kind, loss, _proof(whole), _proof(own)]


def _book(bench: Bench, kind: str, *, has_a_crew: bool = False) -> Path:
    seed = bench.seeds[0]
    if size := SHOP_SIZES.get(kind):
        sheets = job_shop_book(random_job_shop(seed, size, size))
    else:
        sheets = seeded_book("book-20" if kind == "tight" else kind, seed)
    path = save(_with_a_crew(sheets) if has_a_crew else sheets, bench.scratch / f"{bench.seeded(kind)[0]}.xlsx")
    if kind == "tight" and (good := bench.results.best(bench.seeded("book-20")[0])):
        with_tight_limits(path, path, good.figures["orders"])
    return path


def _with_a_crew(sheets: Sheets) -> Sheets:
    """It is so large that it holds nobody up. But only ruin and recreate knows crews, so the others stay away."""
    header, first, *others = sheets["Services"]
    services = with_column([header, first, *others], "Machines", [None] * (1 + len(others)))
    offers = with_column(sheets["Offers"], "With", ["Crew", *[None] * len(sheets["Offers"])])
    return sheets | {"Services": [*services, ["Crew", *first[1:], 1000]], "Offers": offers}


def _proof(run: Run) -> str:
    if run.figures["status"] == "optimal":
        return f"optimal in {run.seconds:.1f} s"
    return f"{run.figures['gap']:.1%}" if "gap" in run.figures else "none"
