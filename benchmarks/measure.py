"""Runs a command, and measures its time and the peak memory of all its processes."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

_PROGRESS = re.compile(r"\((\d+) s\).*?cost ([\d,.]+), ([\d,.]+) days(?:, quality ([\d.]+)%)?")
MEMORY_SECONDS = 0.2
"""Between looks at the memory, which take time from the command."""


class Measured(NamedTuple):
    exit_code: int
    seconds: float
    megabytes: float
    stderr: str


class Progress(NamedTuple):
    seconds: float
    cost: float
    days: float
    quality: float


def measure(arguments: list[str], folder: Path, environment: dict[str, str], patience: float) -> Measured:
    """A command that takes longer than `patience` seconds is killed."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        began, peak = time.monotonic(), 0
        process = subprocess.Popen(
            arguments, cwd=folder, env=os.environ | environment, stdout=subprocess.DEVNULL, stderr=log
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                if time.monotonic() - began > patience:
                    for member in family:
                        member.kill()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(MEMORY_SECONDS)
        seconds = time.monotonic() - began
        log.seek(0)
        return Measured(process.returncode, seconds, peak / 2**20, log.read())


def progress(stderr: str) -> list[Progress]:
    """The best plan so far, from each progress line that has one."""
    lines = ([float(number.replace(",", "") or 100) for number in line] for line in _PROGRESS.findall(stderr))
    return [Progress(seconds, cost, days, percent / 100) for seconds, cost, days, percent in lines]
