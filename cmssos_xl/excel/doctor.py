"""Checks that everything a click needs is in place, and says how to mend what is not."""

import contextlib
import ctypes
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple

from .. import accelerators
from ..findings import Refusal
from ..running.worker import NO_WINDOW
from ..workbook.template.start_sheet import CONFIG
from ..xlsx import mending
from ..xlsx.saved_book import SavedBook
from . import addin
from .interpreter import FINDS_PYTHON, record_this_python

REINSTALL = "Install cmssos again, as you did the first time."
SOLVE_SOMETHING = (
    "import pulp; p = pulp.LpProblem('p'); x = p.add_variable('x', 1.5, 9, 'Integer'); p.setObjective(1 * x); "
    "p.solve(pulp.HiGHS(msg=False)); assert round(x.varValue) == 2"
)
LOAD_THE_BUTTON = "import cmssos_xl.excel.button as button; button.spare_other_excels()"
OPEN_A_WINDOW = "import tkinter; tkinter.Tk().destroy()"
"""The import alone passes where Tcl cannot find its own files."""
WITHOUT = {"Numba": "Large books get worse plans in the same time.", "OR-Tools": "Job shops get weaker proofs."}
RUNTIME = 'Install Microsoft\'s C++ runtime: search for "latest supported Visual C++ Redistributable" at microsoft.com.'
NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
"""Defender's name for its rule "Block all Office applications from creating child processes"."""
DEFENDER_KEYS = (
    r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules",
    r"SOFTWARE\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules",
    r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager",
)
WATCHING = 'Until your IT people make an exception, run "cmssos watch BOOK": it solves each time that you save.'
UNBLOCKING = f"""If the buttons do nothing, click Enable Content in Excel's yellow bar.
If the bar is red, close the workbook, right-click its file, choose Properties, and tick Unblock.
In LibreOffice, set Tools > Options > Security > Macro Security to Medium.
If your firm forbids macros in workbooks, use the add-in.
If a button says that permission is denied, Microsoft Defender forbids Office to start programs.
{WATCHING}"""


class Diagnosis(NamedTuple):
    """One line of the doctor's."""

    state: Literal["ok", "note", "problem"]
    finding: str
    remedy: str = ""


def examine(book: Path | None) -> Iterator[Diagnosis]:
    """Yield a diagnosis of each thing that the buttons need, and put this Python on record for them."""
    yield Diagnosis("ok", f"Python {sys.version.split()[0]} at {sys.executable}, with cmssos {version('cmssos')}")
    yield _try(f"The solver (PuLP {_version('pulp')} with HiGHS {_version('highspy')})", SOLVE_SOMETHING, REINSTALL)
    yield from map(examine_accelerator, accelerators.MODULES)
    yield _try(f"xlwings {_version('xlwings')}", LOAD_THE_BUTTON, REINSTALL)
    window = _try("The progress window (Tk)", OPEN_A_WINDOW, "Solving works without it. Python from python.org has it.")
    if window.state == "problem":
        yield window._replace(state="note")
    else:
        yield window
    if not record_this_python():
        yield Diagnosis(
            "problem", "The buttons could not be told where cmssos is.", "Check that your user folder can be written."
        )
    if _defender_forbids_programs():
        yield Diagnosis(
            "problem", "Microsoft Defender forbids Office to start programs, so no button can work.", WATCHING
        )
    yield from _examine_addin()
    if book:
        yield from _examine_book(book)
    yield Diagnosis("note", "Blocked macros cannot always be seen from here.", UNBLOCKING)


def examine_accelerator(name: str) -> Diagnosis:
    """Find out whether an accelerator loads. cmssos works without it, so a missing one is only a note."""
    module = accelerators.MODULES[name]
    if not accelerators.is_installed(name):
        command = f'"{sys.executable}" -m pip install --only-binary :all: {module.partition(".")[0]}'
        other = "If there is none for this Python, set up again with Python 3.13 (x64 on Windows)."
        remedy = f"{WITHOUT[name]} Try: {command}. {other}"
        return Diagnosis("note", f"The accelerator {name} is not installed, or is switched off.", remedy)
    found = _try(
        f"The accelerator {name}", f"import {module}", f"{WITHOUT[name]} {RUNTIME if _lacks_runtime() else REINSTALL}"
    )
    return found._replace(state="note") if found.state == "problem" else found


def _lacks_runtime() -> bool:
    try:
        return sys.platform == "win32" and not ctypes.WinDLL("msvcp140.dll")  # type: ignore[attr-defined,unused-ignore]
    except OSError:
        return True


def _defender_forbids_programs() -> bool:
    """The rule is a value of its own where a group policy sets it, and part of a list where Intune does."""
    return any(
        re.search(rf"{NO_CHILD_PROCESSES}=[16]\b", text.lower())
        for key in DEFENDER_KEYS
        for text in _registry_values(key)
    )


def _registry_values(path: str) -> list[str]:
    found: list[str] = []
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, path) as key:
            for index in range(winreg.QueryInfoKey(key)[1]):
                found.append("{}={}".format(*winreg.EnumValue(key, index)))
    return found


def _examine_addin() -> Iterator[Diagnosis]:
    path = addin.installed_path()
    install = 'Run "cmssos addin install", then restart Excel.'
    if path is None:
        yield Diagnosis("note", "The add-in needs Excel on Windows or macOS.", "In LibreOffice, use a macro workbook.")
    elif not path.exists():
        yield Diagnosis("note", "The add-in is not installed. Only .xlsx workbooks need it.", install)
    else:
        found = _examine_interpreter("The add-in", path, addin.CONFIG, install)
        if found.state == "ok" and addin.is_outdated(path):
            found = Diagnosis("problem", "The add-in is an earlier one, which a mailed workbook could misuse.", install)
        yield found


def _examine_book(path: Path) -> Iterator[Diagnosis]:
    remake = f'Run: cmssos new "{path.stem} 2.xlsm" --from "{path}"'
    try:
        book = SavedBook(path)
    except Refusal as refusal:
        yield Diagnosis("problem", f"{path.name} cannot be read.", str(refusal))
        return
    if mending.mended(book.data) is not book.data:
        yield Diagnosis("problem", f"{path.name} has a fault that Excel may offer to repair. Say No to that.", remake)
    if CONFIG not in book.sheet_names or path.suffix.lower() != ".xlsm":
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
    if FINDS_PYTHON in rows:
        return Diagnosis("ok", f"{what} finds cmssos on any computer that has it.")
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
