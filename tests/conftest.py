import os
import shutil
from contextlib import nullcontext
from dataclasses import replace
from datetime import date

import pytest

from cmssos_xl.actions import plans
from cmssos_xl.crash_log import log_path
from cmssos_xl.model.problem import Problem
from cmssos_xl.running.workers import Workers
from cmssos_xl.solver import diagnosis, lexicographic, open_model, planning
from cmssos_xl.workbook import clock
from cmssos_xl.workbook.read import problem as reading

from .support import calc as libreoffice
from .support.books import ENOUGH, planned


def without_haste(settings, **others):
    """A solve goes on to its proof however slow the machine is. Only a Time limit under a second is kept.

    A test of a book that is too large for a proof gives such a limit, and so gets the first plan, or stops the search
    itself.
    """
    limit = settings.time_limit if settings.time_limit < 1 else ENOUGH
    return Problem(replace(settings, time_limit=limit, good_enough=None, stop_when_idle=None), **others)


# Not a fixture, since some modules read a book when they are imported.
reading.Problem = without_haste
UNDISTURBED_SECONDS = lexicographic.UNDISTURBED_SECONDS
lexicographic.UNDISTURBED_SECONDS = diagnosis.SECONDS_FOR_ORDERS_ALONE = ENOUGH


clock.today = lambda: date(2027, 1, 1)  # Before every Plan start, so that a blank Today is day 0.


@pytest.fixture
def stop_rules(monkeypatch):
    """Good enough and Stop when idle hold as the workbook has them."""
    monkeypatch.setattr(
        reading, "Problem", lambda settings, **others: Problem(replace(settings, time_limit=ENOUGH), **others)
    )


@pytest.fixture
def real_haste(monkeypatch):
    """A search stops when it would for a planner, so the test must hold for any plan."""
    monkeypatch.setattr(reading, "Problem", Problem)
    monkeypatch.setattr(lexicographic, "UNDISTURBED_SECONDS", UNDISTURBED_SECONDS)


def require(present, what):
    """Skip where a program is missing, but never in CI."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory):
    """Logs, locks, the record of this Python and unsaved books' reports go here, not to the real user's folders."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(home / "state"))
        patch.setenv("XDG_DOCUMENTS_DIR", str(home / "Documents"))
        patch.setenv("HOME", str(home))
        patch.delenv("DISPLAY", raising=False)
        yield home


@pytest.fixture(autouse=True)
def no_fault_in_the_log(request, own_folders):
    """A worker's crash or a refuted bound fails the test, in whichever process, unless the test is marked for it."""
    path = log_path()
    size = path.stat().st_size if path.exists() else 0
    yield
    logged = path.read_bytes()[size:].decode() if path.exists() else ""
    if marker := request.node.get_closest_marker("logs_a_fault"):
        assert marker.args[0] in logged
    else:
        assert "ERROR cmssos_xl" not in logged, logged


@pytest.fixture(scope="session")
def workers():
    """Shared, to save starting a process for every solve."""
    with Workers() as workers:
        yield workers


@pytest.fixture(autouse=True)
def shared_workers(monkeypatch, workers):
    """Saves each command in this process from starting its own."""
    for module in (plans, planning, open_model):
        monkeypatch.setattr(module, "Workers", lambda: nullcontext(workers))


@pytest.fixture(params=["auto", "highs"])
def plan(request, workers):
    """Solves a book on each engine, and gives the JSON."""

    def solved(book, status="optimal"):
        result = planned(book, workers, {"Solver": request.param})
        assert result["status"] == status, result["problems"]
        return result

    return solved


@pytest.fixture
def answer(workers):
    """The same on one engine and with any status, for what no engine has a part in."""
    return lambda book: planned(book, workers)


@pytest.fixture(scope="session")
def calc(tmp_path_factory, own_folders):
    require(libreoffice.is_installed(), "LibreOffice Calc with python3-uno")
    with libreoffice.running_calc(tmp_path_factory.mktemp("profile")) as calc:
        yield calc


@pytest.fixture(scope="module")
def browser():
    require(shutil.which("chromium"), "Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
