"""What the actions that change inputs ask of a workbook before they begin."""

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import NamedTuple, ParamSpec

from ..findings import Findings, Refusal, quoted
from ..model.problem import Problem
from ..workbook.read.names import Names
from ..workbook.read.problem import BookReading
from ..xlsx.grid import Source
from .output import Output, refused, unchanged
from .planning_book import PlanningBook

Arguments = ParamSpec("Arguments")


class Declined(Exception):
    """The request cannot be carried out, and nothing is changed."""

    def __init__(self, output: Output | str) -> None:
        self.output = refused(output) if isinstance(output, str) else output


class SoundBook(NamedTuple):
    """A workbook that has no errors."""

    source: Source
    reading: BookReading
    problem: Problem


def sound_book(book: PlanningBook, action: str) -> SoundBook:
    """Read a workbook that has no errors. Raises Declined for any other."""
    if isinstance(book.source, Refusal):
        raise Declined(str(book.source))
    reading = book.read()
    if reading.problem is None:
        errors = [finding for finding in reading.findings if finding.severity == "error"]
        raise Declined(refused(f"{action} has changed nothing, as the workbook has problems to mend.", errors))
    return SoundBook(book.source, reading, reading.problem)


def chosen(typed: Sequence[str], known: Iterable[str], where: str) -> list[str]:
    """Return the known names that were typed, or all if none was.

    Raises Declined for an unknown name, with `where` as the end of the sentence "No order X is".
    """
    names = Names.of(known)
    for name in (name for name in typed if not names.find(name)):
        raise Declined(f"No order {quoted(name)} is {where}.{Findings().suggest(name, names)}")
    wanted = set(map(names.find, typed))
    return [name for name in names if not typed or name in wanted]


def may_decline(action: Callable[Arguments, Output]) -> Callable[Arguments, Output]:
    """Turn Declined, and the Refusal of an edit that would do harm, into the action's output."""

    @wraps(action)
    def declining(*arguments: Arguments.args, **options: Arguments.kwargs) -> Output:
        try:
            return action(*arguments, **options)
        except Declined as declined:
            return declined.output
        except Refusal as refusal:
            return unchanged(refusal)

    return declining
