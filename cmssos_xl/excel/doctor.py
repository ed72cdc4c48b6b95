"""Checks that everything a click needs is in place, and says how to mend what is not."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple

from ..solver.worker import NO_WINDOW
from ..workbook.cells.saved_book import SavedBook
from ..workbook.findings import Refusal
from ..workbook.template.start_sheet import CONFIG
from . import addin
from .interpreter import mac_script

REINSTALL = "Install cmssos again, as you did the first time."
SOLVE_SOMETHING = (
    "import pulp; p = pulp.LpProblem('p'); x = p.add_variable('x', 1.5, 9, 'Integer'); p.setObjective(1 * x); "
    "p.solve(pulp.HiGHS(msg=False)); assert round(x.varValue) == 2"
)
LOAD_THE_BUTTON = "import cmssos_xl.excel.button as button; button.spare_other_excels()"
UNBLOCKING = (
    "If the buttons do nothing: click Enable Content in Excel's yellow bar. If the bar is red, close the workbook, "
    "right-click its file, choose Properties, and tick Unblock. In LibreOffice, set Tools > Options > Security > "
    "Macro Security to Medium. If your firm forbids macros in workbooks, use the add-in."
)


class Diagnosis(NamedTuple):
    state: Literal["ok", "note", "problem"]
    finding: str
    remedy: str = ""


def examine(book: Path | None) -> Iterator[Diagnosis]:
    yield Diagnosis("ok", f"Python {sys.version.split()[0]} at {sys.executable}, with cmssos {version('cmssos')}")
    yield _try(f"The solver (PuLP {_version('pulp')} with HiGHS {_version('highspy')})", SOLVE_SOMETHING, REINSTALL)
    yield _try(
        "The search for large books (Numba and OR-Tools)", "import numba, ortools.sat.python.cp_model", REINSTALL
    )
    yield _try(f"xlwings {_version('xlwings')}", LOAD_THE_BUTTON, REINSTALL)
    window = _try(
        "The progress window (Tk)", "import tkinter", "Solving works without it. Python from python.org has it."
    )
    yield window._replace(state="note") if window.state == "problem" else window
    if sys.platform == "darwin" and not mac_script()[1].exists():
        yield Diagnosis(
            "problem", "Excel is not yet allowed to start Python.", 'Run "cmssos addin install" or "cmssos new".'
        )
    yield from _examine_addin()
    if book:
        yield from _examine_book(book)
    yield Diagnosis("note", "Blocked macros cannot always be seen from here.", UNBLOCKING)


def _examine_addin() -> Iterator[Diagnosis]:
    path, install = addin.installed_path(), 'Run "cmssos addin install", then restart Excel.'
    if path is None:
        yield Diagnosis("note", "The add-in needs Excel on Windows or macOS.", "In LibreOffice, use a macro workbook.")
    elif not path.exists():
        yield Diagnosis("note", "The add-in is not installed. Only .xlsx workbooks need it.", install)
    else:
        yield _examine_interpreter("The add-in", path, addin.CONFIG, install)


def _examine_book(path: Path) -> Iterator[Diagnosis]:
    remake = f'Run: cmssos new "{path.stem} 2.xlsm" --from "{path}"'
    try:
        has_buttons = CONFIG in SavedBook(path).sheet_names and path.suffix.lower() == ".xlsm"
    except Refusal as refusal:
        yield Diagnosis("problem", f"{path.name} cannot be read.", str(refusal))
        return
    if not has_buttons:
        yield Diagnosis(
            "note", f"{path.name} has no buttons of its own.", f"Use the add-in, or get a copy with buttons. {remake}"
        )
        return
    yield _examine_interpreter(path.name, path, CONFIG, remake)
    # Windows marks a downloaded file with a hidden stream.
    if Path(f"{path}:Zone.Identifier").exists():
        remedy = "Right-click its file, choose Properties, and tick Unblock."
        yield Diagnosis(
            "problem", f"{path.name} came from the internet or by mail, so Excel blocks its macros.", remedy
        )


def _examine_interpreter(what: str, path: Path, sheet: str, remedy: str) -> Diagnosis:
    try:
        rows = {str(cells.get(1)).upper(): str(cells.get(2, "")) for cells in SavedBook(path).grid(sheet).rows.values()}
    except (Refusal, KeyError):
        return Diagnosis("problem", f"{what} is damaged.", remedy)
    key = {"win32": "INTERPRETER_WIN", "darwin": "INTERPRETER_MAC"}.get(sys.platform, "INTERPRETER")
    python = rows.get(key) or rows.get("INTERPRETER", "")
    if not shutil.which(python):
        return Diagnosis("problem", f"{what} points to {python or 'no Python'}, which is not on this computer.", remedy)
    # A workbook may come from anyone, so the program that it names is run only if it is a Python.
    if not Path(python).name.lower().startswith("python") or not Path(python).is_absolute():
        return Diagnosis("problem", f"{what} points to {python}, which is not a Python.", remedy)
    return _try(f"The Python that {what} points to ({python})", LOAD_THE_BUTTON, remedy, python)


def _try(what: str, code: str, remedy: str, python: str = sys.executable) -> Diagnosis:
    try:
        done = subprocess.run([python, "-P", "-c", code], capture_output=True, timeout=120, creationflags=NO_WINDOW)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Diagnosis("problem", f"{what} does not start: {error}", remedy)
    if done.returncode:
        last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return Diagnosis("problem", f"{what} does not work: {last_line}", remedy)
    return Diagnosis("ok", f"{what} works.")


def _version(package: str) -> str:
    try:
        return version(package)
    except ImportError:
        return "(missing)"
