import csv

import pytest
from pytest import approx

from cmssos_xl.running.clock import Clock
from cmssos_xl.solver.planning import make_plan
from cmssos_xl.workbook.read.problem import read_book
from cmssos_xl.workbook.read.settings import setting_change
from cmssos_xl.xlsx.saved_book import SavedBook

from ..support.books import CASES, ENOUGH, solve, variants

VARIANTS = {name: (book, expected) for name, book, expected in variants()}
TINY = list(csv.DictReader((CASES / "tiny/expected.csv").read_text().splitlines()))
TOLERANCES = {"cost": 0.02, "time": 0.002, "quality": 0.0002}


@pytest.mark.parametrize(
    ("name", "solver"),
    [*((name, "auto") for name in VARIANTS), *((name, "highs") for name in ("base", "no transport", "budget 9750"))],
)
def test_motorcycle_variant(name, solver, workers):
    book, expected = VARIANTS[name]
    outcome = solve(book, workers, {"Solver": solver})
    assert outcome.status == expected["status"]
    if outcome.plan:
        assert outcome.score == approx(expected["score"], abs=0.0002)
        for figure, tolerance in TOLERANCES.items():
            assert getattr(outcome.plan.figures, figure) == approx(expected[figure], abs=tolerance)
            assert outcome.ranges[figure] == approx(expected["ranges"][figure], abs=tolerance)


@pytest.mark.parametrize("solver", ["auto", "highs"])
@pytest.mark.parametrize("expected", TINY, ids=lambda row: row["book"])
def test_tiny_book(expected, solver, workers):
    problem = read_book(SavedBook(CASES / "tiny" / expected["book"]), [setting_change("Solver", solver)]).problem
    outcome = make_plan(problem, Clock.lasting(ENOUGH), workers=workers)
    assert outcome.status == expected["status"]
    if outcome.plan:
        assert outcome.total == approx(float(expected["total"]), abs=0.02 + 1e-4 * outcome.total)
