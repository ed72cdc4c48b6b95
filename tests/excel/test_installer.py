"""The double-click set-up, with its commands noted and not run."""

import json
import re
import runpy
import tomllib
from types import SimpleNamespace

import pytest

from ..support.books import ROOT


@pytest.fixture
def set_up(tmp_path, monkeypatch):
    """Runs it on Windows with the Microsoft Store's Python, and with Documents moved by OneDrive."""
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "AppData/Local"))
    (documents := tmp_path / "OneDrive/Dökumente").mkdir(parents=True)
    main, commands = runpy.run_path(str(ROOT / "setup/install.py"))["main"], []

    def create(folder, **_):
        if "AppData" in folder.parts:
            raise OSError("No pyvenv.cfg file")

    main.__globals__.update(
        sys=SimpleNamespace(platform="win32"),
        venv=SimpleNamespace(create=create),
        run=lambda *command: commands.append(list(map(str, command))),
        show=lambda _: None,
    )
    monkeypatch.setattr("subprocess.check_output", lambda *_, **__: json.dumps(str(documents)).encode())
    return lambda: (main(), commands, documents)


def test_it_installs_the_tested_versions_and_makes_the_workbook_in_the_real_documents_folder(set_up):
    code, (install, _, new), documents = set_up()
    assert (code, install[install.index("--constraint") + 1]) == (0, str(ROOT / "setup/constraints.txt"))
    assert new[3:5] == ["new", str(documents / "cmssos plan.xlsm")]


def test_a_workbook_that_is_there_is_not_replaced(set_up, tmp_path):
    (tmp_path / "OneDrive/Dökumente/cmssos plan.xlsm").touch()
    _, commands, _ = set_up()
    assert [command[2] for command in commands] == ["pip", "cmssos_xl"]


def test_the_constraints_pin_every_dependency():
    pinned = set(re.findall(r"(?m)^([\w-]+)==", (ROOT / "setup/constraints.txt").read_text()))
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert {re.match(r"[\w-]+", line)[0] for line in needed} - pinned == set()
