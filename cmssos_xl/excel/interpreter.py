"""Tells the buttons which Python to start.

Each computer records where its cmssos is, so a workbook works wherever it is mailed: on Windows in the user's
registry, and elsewhere as a script. A workbook names no Python. The add-in falls back on the one that made it.
"""

import contextlib
import shlex
import shutil
import sys
from pathlib import Path

from .modules import xlwings_file

REGISTRY_KEY, REGISTRY_VALUE = r"Software\cmssos", "Python"
LAUNCHER = ".cmssos/python"
"""Below the user's home. xlwings puts the path into a shell command unquoted, so it must be a plain one."""
FINDS_PYTHON = "CMSSOS FINDS PYTHON"
"""Marks a workbook whose macros look for the record."""


def configuration(fallback: str = "") -> list[tuple[str, str]]:
    """Return the rows of xlwings' settings sheet. `fallback` is the Python to start where none is on record."""
    return [
        ("INTERPRETER", fallback),
        ("INTERPRETER_WIN", fallback),
        ("INTERPRETER_MAC", f"$HOME/{LAUNCHER}"),
        # On OneDrive the workbook's path is a URL, which xlwings may fail to turn into a folder.
        ("ADD_WORKBOOK_TO_PYTHONPATH", "false"),
        # These would otherwise come from the planner's own xlwings settings.
        ("SHOW CONSOLE", "0"),
        ("USE UDF SERVER", "0"),
        (FINDS_PYTHON, "yes"),
        ("CONDA ENV", ""),
    ]


def record_this_python() -> bool:
    """Let this user's buttons start the Python that runs this code. Returns whether that could be written."""
    with contextlib.suppress(OSError, ImportError):
        if sys.platform == "win32":
            import winreg

            with winreg.CreateKey(winreg.HKEY_CURRENT_USER, REGISTRY_KEY) as key:
                winreg.SetValueEx(key, REGISTRY_VALUE, 0, winreg.REG_SZ, sys.executable)
            return True
        script = Path.home() / LAUNCHER
        script.parent.mkdir(exist_ok=True)
        script.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n', encoding="utf-8")
        script.chmod(0o755)
        if sys.platform == "darwin":
            _allow_excel_to_start_python()
        return True
    return False


def mac_script() -> tuple[Path, Path]:
    """Return the AppleScript through which Excel starts Python: where xlwings ships it, and where Excel looks."""
    source = next(xlwings_file("").glob("xlwings-*.applescript"))
    return source, Path.home() / "Library/Application Scripts/com.microsoft.Excel" / source.name


def _allow_excel_to_start_python() -> None:
    """Do what "xlwings runpython install" does, without importing xlwings, which would ask to control Excel.

    A workbook names the script of the xlwings that made it, so the script is also copied under the names of
    the other patch releases.
    """
    source, target = mac_script()
    target.parent.mkdir(parents=True, exist_ok=True)
    series, _, patch = source.stem.rpartition(".")
    shutil.copy(source, target)
    if patch.isdigit():
        for number in range(int(patch) + 10):
            if not (kin := target.with_name(f"{series}.{number}.applescript")).exists():
                shutil.copy(source, kin)
