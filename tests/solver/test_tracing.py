"""What a solve tells of its techniques, and where their faults go."""

import logging
import os
import re
import subprocess
import sys

import openpyxl
import pytest
from pytest import approx

from cmssos_xl.running.clock import Clock
from cmssos_xl.solver import portfolio, scoring
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import COST, TIME, Goal
from cmssos_xl.solver.core.update import Update
from cmssos_xl.solver.planning import make_plan
from cmssos_xl.workbook.output.plan_pages import SUMMARY

from ..support.books import ENOUGH, ROOT, cmssos, cmssos_json, planned, problem_of, save, solve
from ..support.paper import Paper
from ..support.stages import only, stage_of

FAULTY_TESTS = """
from cmssos_xl.running.workers import Workers
from tests.solver.test_tracing import refute


def test_a_crash():
    with Workers() as workers:
        workers.start("operator:neg")
        while workers.busy:
            list(workers.results(1))


def test_a_refuted_bound(workers):
    refute(workers, 251)


def test_no_fault():
    pass
"""


def saw_is_busy():
    """The first plan goes by the quotes alone, and waits for Saw. Laser is better, at 450 + 30."""
    return Paper().busy("Saw", 0, 50)


def credited(result):
    return result["engines"], result["found_by"], result["proven_by"]


def refute(workers, bound):
    """Claim a bound on the cost, and then hand in the plan that costs 250."""
    stage = stage_of(problem_of(Paper()), Goal(COST), workers)
    stage.technique = "lagrangian"
    stage.report(Update(bound=bound))
    stage.report(Update(pushed_back(stage.instance, COST)))
    return stage


def raise_an_error(*_):
    raise KeyError("a slip")


def die(*_):
    os._exit(1)


@pytest.fixture(autouse=True)
def patient_confirmation(monkeypatch):
    monkeypatch.setattr(scoring, "CONFIRMING_SECONDS", ENOUGH)


@pytest.fixture
def own_logger(monkeypatch):
    """The flag changes the logger for as long as the process lasts."""
    logger = logging.getLogger("cmssos_xl")
    monkeypatch.setattr(logger, "handlers", list(logger.handlers))
    yield
    logger.setLevel(logging.NOTSET)


def test_a_small_book_is_confirmed_by_the_pulp_model(tmp_path):
    book = save(saw_is_busy(), tmp_path / "book.xlsx")
    assert credited(cmssos_json("solve", book)) == (["first_plan", "labelling", "pulp"], "labelling", "labelling")
    done = cmssos("solve", book)
    details = [row[0] for row in openpyxl.load_workbook(tmp_path / "book-solved.xlsx")[SUMMARY].values]
    assert "Found by labelling, proven by labelling, confirmed by the PuLP model." in details
    assert "labelling" not in done.stdout + done.stderr


def test_a_named_solver_has_only_a_first_plan_to_help_it(workers):
    assert credited(planned(saw_is_busy(), workers, {"Solver": "highs"})) == (["first_plan", "pulp"], "pulp", "pulp")


def test_a_plan_that_needs_no_search_is_proven_by_the_simple_bounds(workers):
    result = planned(Paper().saw_only(), workers)
    assert credited(result) == (["first_plan", "simple_bounds"], "first_plan", "simple_bounds")


def test_without_a_plan_nothing_has_found_one(workers):
    assert credited(planned(Paper().set("Orders", Budget=1), workers))[1:] == (None, None)
    assert credited(planned(Paper().set("Orders", From="Z"), workers)) == ([], None, None)


def test_a_technique_can_be_switched_off(monkeypatch, workers):
    monkeypatch.setenv(portfolio.SWITCH, "labelling,local_search")
    assert credited(planned(saw_is_busy(), workers)) == (["first_plan", "pulp"], "pulp", "pulp")


def test_a_model_that_is_switched_off_confirms_nothing(monkeypatch, tmp_path):
    monkeypatch.setenv(portfolio.SWITCH, "pulp")
    assert cmssos_json("solve", save(saw_is_busy(), tmp_path / "book.xlsx"))["engines"] == ["first_plan", "labelling"]


@pytest.mark.usefixtures("own_logger")
def test_verbose_says_which_technique_gave_each_plan_and_bound(tmp_path):
    done = cmssos("solve", save(saw_is_busy(), tmp_path / "book.xlsx"), "--verbose", "--json", "-")
    trace = re.findall(r"^ *\d+ ms  (.*)", done.stderr, re.MULTILINE)
    assert trace[:6] == [
        "Stage: Finding the best plan, by cost and time",
        "first_plan starts",
        "first_plan: a plan of 790",
        "labelling starts",
        "labelling: a plan of 480",
        "labelling: a bound of 480",
    ]
    confirming = trace.index("Stage: Confirming the plan with the PuLP model, by cost and time")
    assert {line.split()[0] for line in trace[confirming + 1 :]} == {"from", "pulp", "pulp:"}
    assert done.stdout.startswith("{")


@pytest.mark.parametrize(
    ("task", "failure"),
    [
        pytest.param("raise_an_error", "KeyError: 'a slip'", marks=pytest.mark.logs_a_fault("in raise_an_error")),
        pytest.param("die", "its process ended unexpectedly", marks=pytest.mark.logs_a_fault("test_tracing:die")),
    ],
)
def test_a_crash_reaches_the_log_and_the_best_plan_so_far_stands(task, failure, monkeypatch, workers):
    monkeypatch.setattr(portfolio, "MODEL_TASK", f"{__name__}:{task}")
    outcome = solve(saw_is_busy(), workers, {"Solver": "highs"})
    assert (outcome.status, outcome.total, outcome.failure) == ("feasible", approx(790), failure)
    assert (outcome.found_by, outcome.proven_by) == ("first_plan", None)


@pytest.mark.logs_a_fault("lagrangian gave a bound of 251, which a plan of 250.0 refutes")
def test_a_refuted_bound_reaches_the_log_under_the_name_of_its_technique(workers):
    assert refute(workers, 251).bound <= 250


def test_a_bound_that_is_off_by_rounding_is_dropped_without_a_fault(workers):
    assert refute(workers, 250.001).bound <= 250


@pytest.mark.logs_a_fault("which the PuLP model beats")
def test_the_pulp_model_overturns_a_false_proof(monkeypatch, workers):
    def claim_that_laser_is_best(stage):
        stage.report(Update(pushed_back(stage.instance, TIME), bound=480))

    only(monkeypatch, lambda _: [("labelling", claim_that_laser_is_best)])
    outcome = make_plan(problem_of(Paper()), Clock.lasting(ENOUGH), workers=workers, for_a_planner=True)
    assert (outcome.status, outcome.total) == ("feasible", approx(290))
    assert (outcome.found_by, outcome.proven_by) == ("pulp", None)


def test_a_fault_fails_a_test_that_asserts_nothing(tmp_path):
    (tmp_path / "test_faulty.py").write_text(FAULTY_TESTS)
    command = [sys.executable, "-m", "pytest", "-p", "tests.conftest", "-rE", "--basetemp", tmp_path / "run", tmp_path]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert re.findall(r"^ERROR \S*::(\w+)", done.stdout, re.MULTILINE) == ["test_a_crash", "test_a_refuted_bound"]
