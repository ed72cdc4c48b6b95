"""What a click does, in Excel and in LibreOffice alike."""

import contextlib
import hashlib
import webbrowser
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from filelock import FileLock, Timeout

from ..actions import (
    agreeing,
    archiving,
    bottlenecks,
    catching_up,
    importing,
    keeping,
    plans,
    quoting,
    reviewing,
    sending,
    trade_off,
    what_if,
)
from ..actions.output import Output, refused
from ..actions.planning_book import PlanningBook, report_path
from ..crash_log import log_crash, log_path
from ..earlier_copies import next_copy
from ..files import own_folder, replace_file
from ..findings import Refusal, quoted
from ..imports.choices import Choices
from ..running.garbage import collect_seldom
from ..running.watch import Watch
from ..text import heading_key
from ..xlsx.edits import Edit, RenameSheet, edited_sheets
from ..xlsx.grid import Source
from ..xlsx.page import Page, placed
from .window import run_with_window

ACTIONS: dict[str, Callable[[PlanningBook, Watch, str], Output]] = {
    "catch up": lambda book, watch, answer: catching_up.catch_up(book, watch, answer.strip() or None),
    "solve": lambda book, watch, _: plans.solve(book, watch),
    "search afresh": lambda book, watch, _: plans.solve(book, watch, afresh=True),
    "send": lambda book, watch, _: sending.send(book, watch),
    "agree": lambda book, watch, answer: agreeing.agree(book, watch, _orders(answer)),
    "quote": lambda book, watch, _: quoting.quote(book, watch),
    "accept": lambda book, watch, answer: _accept(book, watch, answer),
    "import": lambda book, _, answer: importing.import_files(
        book, [*map(Path, answer.splitlines())], Choices(), asks_on_a_sheet=True
    ),
    "review": lambda book, watch, _: reviewing.review(book, watch),
    "check": lambda book, watch, _: plans.check(book, watch),
    "compare": lambda book, watch, _: what_if.compare(book, watch),
    "sweep": lambda book, watch, _: what_if.sweep(book, watch),
    "bottlenecks": lambda book, watch, _: bottlenecks.bottlenecks(book, watch),
    "tradeoff": lambda book, watch, _: trade_off.trade_off(book, watch),
    "adopt": trade_off.adopt,
    "archive": lambda book, watch, answer: archiving.archive(book, watch, _orders(answer)),
    "keep": lambda book, watch, answer: keeping.keep(book, watch, _orders(answer)),
    "take back": lambda book, watch, answer: keeping.take_back(book, watch, _orders(answer)),
}
EDITS_OR_READS_RESULTS = (
    "catch up",
    "agree",
    "accept",
    "adopt",
    "archive",
    "keep",
    "take back",
    "import",
    "review",
    "send",
)
SAYS_WHAT_IT_DID = ("catch up", "agree", "accept", "archive")
CONFIRMED = " as shown"
"""After a button's name, once the planner has seen what it will change, and said yes."""
AS_IT_WAS, AS_LAST_SAVED = "The workbook as it was", "The workbook as it was last saved"
MOST_PROBLEMS_SAID = 5
LONGEST_PREVIEW = 900


class Host(Protocol):
    """The program in which the workbook is open."""

    @property
    def name(self) -> str: ...

    @property
    def folder(self) -> Path | None:
        """The workbook's folder, or None if it was never saved, or lies on a server."""

    def source(self, *, to_edit: bool) -> Source:
        """Return the cells as they are now. They may be read from another thread."""

    def write(self, pages: Sequence[Page], edits: Sequence[Edit]) -> None:
        """Write the pages and make the edits. Raises Refusal where the workbook will not be written."""

    def save_copy(self, path: Path) -> str:
        """Save the workbook under another name, and go on with it under its own. Say what was saved, if anything."""

    def say(self, message: str) -> None: ...

    def ask(self, question: str, button: str, answer: str) -> bool:
        """Say whether the planner says yes. A host that can ask only later then presses this button itself."""


def click(host: Host, button: str, answer: str) -> None:
    """Carry out a button's action on the open workbook.

    `answer` is what the planner typed, if the button asks something.
    """
    collect_seldom()
    watch = Watch()
    folder = host.folder or own_folder()
    identity = hashlib.sha256(str(folder / host.name).encode(errors="replace")).hexdigest()[:16]
    output = None
    try:
        if button == "report":
            _open_newest_report(host, folder)
            return
        with FileLock(log_path().with_name(f"{identity}.lock"), timeout=0):
            is_confirmed = button.endswith(CONFIRMED)
            button = button.removesuffix(CONFIRMED)
            book = PlanningBook(host.name, folder, host.source(to_edit=button in EDITS_OR_READS_RESULTS))
            output = run_with_window(lambda shown: ACTIONS[button](book, shown, answer), watch, book.name)
            must_ask = button == "import" and output.edits and not is_confirmed
            if must_ask and not host.ask(_import_question(output), button + CONFIRMED, answer):
                return
            _deliver(host, book, output, says_lines=button in SAYS_WHAT_IT_DID)
    except Timeout:
        return  # A second click, while the first is still being served.
    except Refusal as refusal:
        host.say(f"{refusal.finding}{' The report has the new result.' if output and output.publish else ''}")
    except Exception as error:
        sentence = log_crash(error)
        if button in ("solve", "search afresh"):
            with contextlib.suppress(Exception):
                book = PlanningBook(host.name, folder, host.source(to_edit=False))
                failure = plans.crashed(book, sentence)
                # Where only the writing failed, the report holds the new plan, and stays.
                _deliver(host, book, replace(failure, publish=None) if output else failure, says_lines=False)
        host.say(sentence)


def sheet_to_show(pages: Sequence[Page], edits: Sequence[Edit]) -> str:
    """Return the sheet on which a click leaves the planner."""
    if results := [page.name for page in pages if not page.hidden]:
        return results[0]
    edited = edited_sheets(edits) or ["Bookings"]
    return next((name for name in edited if heading_key(name) == "bookings"), edited[0])


def to_hex(text: str) -> str:
    """Encode a text as the macros pass it."""
    return text.encode("utf-16-be", "replace").hex()


def from_hex(digits: str) -> str:
    """Decode a text that the macros have passed."""
    return bytes.fromhex(digits).decode("utf-16-be", "replace")


def copy_of_the_file(host: Host, path: Path) -> str:
    """Copy the workbook's file, if it has one here, and say what was saved."""
    if not host.folder:
        return ""
    replace_file(path, (host.folder / host.name).read_bytes())
    return AS_LAST_SAVED


def _keep_a_copy(host: Host, book: Path) -> str:
    """Save a copy for Undo, and return what to tell the planner. The edit goes ahead even if that fails."""
    with contextlib.suppress(Exception):  # Excel raises errors of its own kinds.
        if saved := host.save_copy(path := next_copy(book)):
            return f"{saved} is kept as {path}"
    return "No copy of the workbook as it was could be kept."


def _deliver(host: Host, book: PlanningBook, output: Output, *, says_lines: bool) -> None:
    """Write the report and then the workbook, so that a long solve is not lost if the workbook cannot be written."""
    assert not isinstance(book.source, Refusal)
    for edit in (edit for edit in output.edits if isinstance(edit, RenameSheet)):
        advice = f"Rename yours, such as to {quoted(edit.name)}, and click again."
        raise Refusal(f"cmssos now needs a sheet called {quoted(edit.sheet)} for itself. {advice}")
    notes = output.publish(report_path(book.folder, book.name, output.kind)).notes if output.publish else []
    pages = placed(output.pages(), book.source)
    kept = _keep_a_copy(host, book.path) if output.changes_book else ""
    if pages or output.edits:
        host.write(pages, output.edits)
    if says_lines or output.kind == "refused" or not (pages or output.edits):
        notes += output.lines
    if kept:
        notes.append(kept)
    if output.kind == "refused" or (output.changes_book and not output.publish):
        notes += map(str, output.findings[:MOST_PROBLEMS_SAID])
    if notes:
        host.say("\n".join(notes))


def _import_question(output: Output) -> str:
    """Return the question to ask before an import. A message box shows about a thousand characters."""
    preview = "\n".join(output.lines)
    return f"{preview if len(preview) < LONGEST_PREVIEW else preview[:LONGEST_PREVIEW] + '...'}\n\nImport this?"


def _orders(answer: str) -> list[str]:
    if answer.strip().casefold() in ("all", ""):
        return []
    return [name.strip() for name in answer.split(";") if name.strip()] or [answer]


def _accept(book: PlanningBook, watch: Watch, answer: str) -> Output:
    """The answer is the enquiry and the option's number. With a single enquiry, the number is enough."""
    order, _, number = (part.strip() for part in answer.rpartition(";"))
    problem = None if order else book.read().problem
    if problem and len(problem.enquiries) > 1:
        return refused(f"Type the enquiry too, as in: {problem.enquiries[0].name}; {number}")
    if problem and not problem.enquiries:
        return refused("There is no enquiry in Orders.")
    return quoting.accept(book, watch, problem.enquiries[0].name if problem and problem.enquiries else order, number)


def _open_newest_report(host: Host, folder: Path) -> None:
    kinds = ("solved", "compare", "sweep", "tradeoff", "quote", "bottlenecks", "review")
    paths = [report_path(folder, host.name, kind) for kind in kinds]
    newest = max(filter(Path.is_file, paths), key=lambda path: path.stat().st_mtime, default=None)
    if newest is None:
        host.say("This workbook has no report yet. Click Solve first.")
    elif not webbrowser.open(newest.absolute().as_uri()):
        host.say(f"No browser could be opened. The report is {newest}")
