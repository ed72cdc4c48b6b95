"""The two ways to give a command on a saved workbook. Each gives the command's JSON, and what the planner is told."""

import json
from types import SimpleNamespace

import pytest
import xlwings

from cmssos_xl.excel import button, click, desktop

from .books import cmssos
from .emulated_excel import Book

WAYS = ("command line", "Windows", "Mac")
IN_PLACE = ("solve", "quote", "tradeoff", "adopt")
"""On the command line these would write a copy, where the next command needs the workbook itself."""
BUTTONS = {"catch-up": "catch up", "--afresh": "search afresh", "--take-back": "take back"}


def give(way, path, command, *arguments):
    """The arguments are the command line's."""
    if way == "command line":
        return on_the_command_line(path, command, *arguments)
    return by_its_button(path, command, *arguments, mac=way == "Mac")


def on_the_command_line(path, command, *arguments):
    result = cmssos(command, path, *arguments, *("--output", path) * (command in IN_PLACE), "--json", "-")
    assert result.exit_code in (0, 2, 3, 4), f"{command} fails: {result.stderr}"
    return json.loads(result.stdout), result.stderr


def by_its_button(path, command, *arguments, mac):
    """The planner opens the workbook, clicks, says Yes to any question, and saves."""
    words = [str(word) for word in arguments if word not in ("--until", "--order")]
    name = BUTTONS.get(words.pop(0)) if words and words[0] in BUTTONS else BUTTONS.get(command, command)
    book, shown = Book(path, mac=mac).as_caller(), []
    deliver = click._deliver

    def deliver_and_note(host, planning_book, output, **options):
        deliver(host, planning_book, output, **options)
        shown.append(output)

    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(desktop, "sys", SimpleNamespace(platform="darwin" if mac else "win32", modules={}))
            patch.setattr(click, "_deliver", deliver_and_note)
            button.press(name, click.to_hex(("\n" if command == "import" else "; ").join(words)))
    finally:
        del xlwings.Book._mock_caller
    alerts = "\n".join(book.app.alerts)
    assert shown and "unexpected" not in alerts, f"{name} fails: {alerts}"
    book.save()
    [output] = shown
    said = [*output.lines, *map(str, output.findings)]
    return json.loads(json.dumps(output.json(), allow_nan=False)), "\n".join(said)
