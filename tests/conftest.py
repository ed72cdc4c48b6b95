import os
import shutil

import pytest

from cmssos_xl.solver.running.workers import Workers

from .support import calc as libreoffice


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


@pytest.fixture(scope="session")
def workers():
    """Shared, to save starting a process for every solve."""
    with Workers() as workers:
        yield workers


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
