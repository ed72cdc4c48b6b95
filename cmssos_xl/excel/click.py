"""What a click does, in Excel and in LibreOffice alike."""

import contextlib
import hashlib
import webbrowser
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from filelock import FileLock, Timeout

from ..actions import keeping, plans, trade_off, what_if
from ..actions.output import Output
from ..actions.subject import Subject, report_path
from ..crash_log import log_crash, log_path
from ..files import own_folder
from ..solver.clock import Watch
from ..workbook.cells.grid import Source
from ..workbook.write.page import Edit, Page, placed
from .window import run_with_window

ACTIONS: dict[str, Callable[[Subject, Watch, str], Output]] = {
    "solve": lambda subject, watch, _: plans.solve(subject, watch),
    "check": lambda subject, watch, _: plans.check(subject, watch),
    "compare": lambda subject, watch, _: what_if.compare(subject, watch),
    "sweep": lambda subject, watch, _: what_if.sweep(subject, watch),
    "tradeoff": lambda subject, watch, _: trade_off.trade_off(subject, watch),
    "adopt": trade_off.adopt,
    "keep": lambda subject, watch, answer: keeping.keep(subject, watch, _orders(answer)),
    "take back": lambda subject, watch, answer: keeping.take_back(subject, watch, _orders(answer)),
}


class Host(Protocol):
    """The program in which the workbook is open."""

    @property
    def name(self) -> str: ...

    @property
    def folder(self) -> Path | None:
        """None for a workbook that was never saved, or lies on a server."""

    def source(self, *, with_results: bool) -> Source:
        """The cells as they are now. It may be read from another thread."""

    def write(self, pages: Sequence[Page], edits: Sequence[Edit]) -> None: ...

    def say(self, message: str) -> None: ...


def click(host: Host, button: str, answer: str) -> None:
    watch, folder = Watch(), host.folder or own_folder()
    identity = hashlib.sha256(str(folder / host.name).encode(errors="replace")).hexdigest()[:16]
    output = None
    try:
        if button == "report":
            _open_newest_report(host, folder)
            return
        with FileLock(log_path().with_name(f"{identity}.lock"), timeout=0):
            subject = Subject(host.name, folder, host.source(with_results=button in ("adopt", "keep")))
            output = run_with_window(lambda own: ACTIONS[button](subject, own, answer), watch, host.name)
            _deliver(host, subject, output)
    except Timeout:
        return  # A second click, while the first is still being served.
    except Exception as error:
        sentence = log_crash(error)
        if button == "solve":
            with contextlib.suppress(Exception):
                subject = Subject(host.name, folder, host.source(with_results=False))
                failure = plans.crashed(subject, sentence)
                # Where only the writing failed, the report holds the new plan, and stays.
                _deliver(host, subject, replace(failure, publish=None) if output else failure)
        host.say(sentence)


def to_hex(text: str) -> str:
    return text.encode("utf-16-be", "replace").hex()


def from_hex(digits: str) -> str:
    return bytes.fromhex(digits).decode("utf-16-be", "replace")


def _deliver(host: Host, subject: Subject, output: Output) -> None:
    """The report comes first, so that a long solve survives a workbook that refuses to be written."""
    assert not isinstance(subject.source, Exception)
    notes = output.publish(report_path(subject.folder, subject.name, output.kind)).notes if output.publish else []
    pages = placed(output.pages(), subject.source)
    if pages or output.edits:
        host.write(pages, output.edits)
    else:
        notes += output.lines
    if notes:
        host.say("\n".join(notes))


def _orders(answer: str) -> list[str]:
    return (
        []
        if answer.strip().casefold() == "all"
        else [name.strip() for name in answer.split(";") if name.strip()] or [answer]
    )


def _open_newest_report(host: Host, folder: Path) -> None:
    paths = [report_path(folder, host.name, kind) for kind in ("solved", "compare", "sweep", "tradeoff")]
    newest = max(filter(Path.is_file, paths), key=lambda path: path.stat().st_mtime, default=None)
    if newest is None:
        host.say("This workbook has no report yet. Click Solve first.")
    elif not webbrowser.open(newest.absolute().as_uri()):
        host.say(f"No browser could be opened. The report is {newest}")
