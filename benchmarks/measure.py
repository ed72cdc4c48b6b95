"""Runs a command, and measures its time and the peak memory of all its processes."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import psutil
import xlsxwriter

from .generate import Sheets


class Measured(NamedTuple):
    result: dict[str, Any]
    seconds: float
    megabytes: float


def save(sheets: Sheets, path: Path) -> Path:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def cmssos(command: str, book: Path, settings: dict[str, object] | None = None, report: Path | None = None) -> Measured:
    """Numba's cache starts empty each time, as after a fresh install."""
    with tempfile.TemporaryDirectory() as folder:
        flags = [flag for name, value in (settings or {}).items() for flag in ("--set", f"{name}={value}")]
        if command != "check":
            flags += ["--output", f"{folder}/book.xlsx", "--report", str(report or f"{folder}/report.html")]
        arguments = [sys.executable, "-m", "cmssos_xl", command, str(book), "--json", f"{folder}/result.json", *flags]
        began, peak = time.monotonic(), 0
        quiet = subprocess.DEVNULL
        process = psutil.Popen(arguments, stdout=quiet, stderr=quiet, env=os.environ | {"NUMBA_CACHE_DIR": folder})
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
                process.wait(0.1)
        seconds = time.monotonic() - began
        return Measured(json.loads(Path(folder, "result.json").read_text()), seconds, peak / 2**20)
