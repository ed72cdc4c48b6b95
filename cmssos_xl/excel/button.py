"""The entry point that the VBA's RunPython calls."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import xlwings

from ..crash_log import log_crash, log_path
from .click import click, from_hex
from .desktop import spare_other_excels
from .live_book import LiveBook


def press(button: str = "solve", answer: str = "", answer_file: str = "") -> None:
    """Do what a button in Excel stands for.

    Workbooks that are in use call this by name, so its name and arguments must stay. `answer` is in hex, and so
    is the path of the file that holds one which is too long for a command line.
    """
    spare_other_excels()
    with _errors_to_the_log():
        try:
            if answer_file:
                path = Path(from_hex(answer_file))
                answer = path.read_text(encoding="ascii")
                path.unlink()
            click(LiveBook(_calling_book()), button, from_hex(answer))
        except Exception as error:
            # Excel cannot be reached, so xlwings is left to show the sentence.
            sys.exit(log_crash(error))


@contextlib.contextmanager
def _errors_to_the_log() -> Iterator[None]:
    """Send the standard error to the log file.

    macOS shows anything on descriptor 2 as a failure, and Tk writes there past Python's own stream.
    """
    with log_path().open("a", encoding="utf-8") as log, contextlib.redirect_stderr(log), contextlib.ExitStack() as undo:
        with contextlib.suppress(OSError):  # Without a console there is no such descriptor.
            undo.callback(os.close, original := os.dup(2))
            undo.callback(os.dup2, original, 2)
            os.dup2(log.fileno(), 2)
        yield


def _calling_book() -> xlwings.Book:
    flags = dict(argument.split("=", 1) for argument in sys.argv if argument.startswith("--") and "=" in argument)
    if "=" not in flags.get("--wb", ""):
        return xlwings.Book.caller()
    # Book.caller() cuts such a name short.
    app = next(app for app in xlwings.apps if "--hwnd" not in flags or str(app.hwnd) == flags["--hwnd"])
    return app.books[flags["--wb"]]
