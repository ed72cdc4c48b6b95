import shutil
import subprocess
import sys
import time
from importlib.util import find_spec

import pytest

from cmssos_xl.excel import addin, interpreter
from cmssos_xl.excel.window import run_with_window
from cmssos_xl.model.watch import Watch

from ..conftest import require
from ..support.books import cmssos


@pytest.mark.parametrize(("platform", "folder"), [("win32", "XLSTART"), ("darwin", "Excel")])
def test_the_add_in_is_installed_and_removed(tmp_path, monkeypatch, platform, folder):
    built = addin.make_addin()
    monkeypatch.setattr(addin, "make_addin", lambda: built)
    for name in ("HOME", "APPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    for module in (addin, interpreter):
        monkeypatch.setattr(module, "sys", type("sys", (), {"platform": platform}))
    cmssos("addin", "install")
    (path,) = tmp_path.rglob("*.xlam")
    assert (path.parent.name, len(list(tmp_path.rglob("xlwings-*.applescript")))) == (folder, platform == "darwin")
    cmssos("addin", "remove")
    assert not path.exists()


def test_the_doctor_finds_a_book_from_another_computer_and_its_remedy_works(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "executable", "/elsewhere/python")
        cmssos("new", tmp_path / "theirs.xlsm")
    (tmp_path / "theirs.xlsm:Zone.Identifier").touch()
    done = cmssos("doctor", tmp_path / "theirs.xlsm")
    assert done.exit_code == 1
    assert all(words in done.stdout for words in ("not on this computer", "--from", "Excel blocks its macros"))
    cmssos("new", tmp_path / "mine.xlsm", "--from", tmp_path / "theirs.xlsm")
    assert cmssos("doctor", tmp_path / "mine.xlsm").exit_code == 0


def test_without_a_display_the_work_runs_without_a_window():
    assert run_with_window(lambda watch: time.sleep(1.7) or "done", Watch(), "book") == "done"


CLICK_STOP = """
import tkinter
from cmssos_xl.excel.window import run_with_window
from cmssos_xl.model.watch import Progress, Watch

def click_stop(window, show=tkinter.Tk.mainloop):
    stage, _, _, stop = window.winfo_children()[0].pack_slaves()
    print(stage["text"])
    window.after(50, stop.invoke)
    show(window)

tkinter.Tk.mainloop = click_stop
print(run_with_window(lambda watch: watch.show(Progress("Thinking")) or watch.stop.wait(30), Watch(), "book"))
"""


def test_the_window_shows_the_stage_and_its_button_stops_the_work():
    require(shutil.which("xvfb-run") and find_spec("_tkinter"), "Xvfb or Tk")
    stage, stopped = subprocess.check_output(
        ["xvfb-run", "-a", sys.executable, "-c", CLICK_STOP], text=True
    ).splitlines()
    assert (stage.split()[0], stopped) == ("Thinking", "True")
