"""Tells the buttons which Python to start: the one that runs this code."""

import hashlib
import re
import shlex
import shutil
import sys
from pathlib import Path

from .modules import xlwings_file


def configuration() -> list[tuple[str, str]]:
    """The rows of xlwings' settings sheet. LibreOffice reads the first."""
    python = _mac_launcher() if sys.platform == "darwin" else sys.executable
    return [
        ("INTERPRETER", python),
        ("INTERPRETER_WIN", python),
        ("INTERPRETER_MAC", python),
        # On OneDrive the workbook's path is a URL, which xlwings may fail to turn into a folder.
        ("ADD_WORKBOOK_TO_PYTHONPATH", "false"),
        # These would otherwise come from the planner's own xlwings settings.
        ("SHOW CONSOLE", "0"),
        ("USE UDF SERVER", "0"),
        ("CONDA ENV", ""),
    ]


def mac_script() -> tuple[Path, Path]:
    """The AppleScript through which Excel starts Python: where xlwings ships it, and where Excel looks."""
    source = next(xlwings_file("").glob("xlwings-*.applescript"))
    return source, Path.home() / "Library/Application Scripts/com.microsoft.Excel" / source.name


def set_up_mac() -> None:
    """What "xlwings runpython install" does, without importing xlwings, which would ask to control Excel."""
    if sys.platform == "darwin":
        source, target = mac_script()
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, target)


def _mac_launcher() -> str:
    """xlwings puts the path into a shell command unquoted, so an awkward one goes behind a script."""
    if re.fullmatch(r"[\w/.@+-]+", sys.executable, re.ASCII):
        return sys.executable
    script = Path.home() / ".cmssos" / f"python-{hashlib.sha256(sys.executable.encode()).hexdigest()[:8]}"
    script.parent.mkdir(exist_ok=True)
    script.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n', encoding="utf-8")
    script.chmod(0o755)
    return str(script)
