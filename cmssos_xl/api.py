"""The Python interface. pandas takes longer to load than most edits take, so it is imported where it is used."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import solver
from .actions import agreeing, catching_up, importing, plans, quoting, reviewing, sending, trade_off, undoing, what_if
from .actions.output import Output, unchanged
from .actions.planning_book import PlanningBook
from .actions.saving import safely_edited, save_workbook
from .findings import Refusal
from .imports.choices import Choices
from .results.json_form import Json
from .results.listing import Listing
from .results.reading import Reading
from .results.solved import Solved
from .running.watch import Watch
from .studies.solving import with_promises
from .workbook.read.settings import setting_change
from .xlsx.saved_book import SavedBook

if TYPE_CHECKING:
    import pandas as pd
    import pulp

    from .solver.open_model import OpenModel

Book = str | os.PathLike[str] | Mapping[str, "pd.DataFrame"]
"""A workbook's path, or its sheets as DataFrames by name."""
SettingChanges = Mapping[str, object] | None


class _Answer:
    """What all results have."""

    def __init__(self, opened: PlanningBook, output: Output) -> None:
        self._book = opened
        self._output = output

    def __repr__(self) -> str:
        return "\n".join([*self._output.lines, *map(str, self._output.findings[:20])])

    @property
    def status(self) -> str:
        """One of optimal, feasible, invalid, infeasible and no_plan."""
        return self._output.status

    @property
    def problems(self) -> list[Json]:
        """Errors and warnings, each with severity, sheet, cell and message."""
        return list(self._json["problems"])

    def to_dict(self) -> Json:
        """Return what the command's --json writes."""
        return self._output.json()

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write a copy of the workbook with the result sheets, and return where it went."""
        if self._output.publish is None:
            raise ValueError(f"There is nothing to save. {self!r}")
        return save_workbook(self._book, self._output, Path(path)).path

    def write_report(self, path: str | os.PathLike[str]) -> Path:
        """Write the HTML report, and return where it went."""
        if self._output.publish is None:
            raise ValueError(f"There is nothing to report. {self!r}")
        return self._output.publish(Path(path)).report

    @cached_property
    def _json(self) -> Json:
        return self._output.json()

    def _frame(self, name: str) -> "pd.DataFrame":
        return self._output.tables().get(name, Listing((), ())).to_frame()


class Result(_Answer):
    """A solve's figures and tables. Without a plan, the figures are None and the tables empty."""

    def __init__(self, opened: PlanningBook, output: Output) -> None:
        super().__init__(opened, output)
        figures = self._json
        self.cost: float | None = figures["cost"]
        self.time: float | None = figures["time"]
        self.quality: float | None = figures["quality"]
        self.score: float | None = figures["score"]
        self.total: float | None = figures["total"]
        self.bound: float | None = figures["bound"]
        self.gap: float | None = figures["gap"]
        self.ranges: dict[str, list[float]] | None = figures["ranges"]
        self.conflicts: list[Json] = figures["conflicts"]
        self.lateness: float | None = figures["lateness"]
        self.changes: float | None = figures["changes"]
        self.penalty: float | None = figures["penalty"]

    @cached_property
    def orders(self) -> "pd.DataFrame":
        return self._frame("orders")

    @cached_property
    def steps(self) -> "pd.DataFrame":
        return self._frame("steps")

    @cached_property
    def shipments(self) -> "pd.DataFrame":
        return self._frame("shipments")


class Study(_Answer):
    """The result of compare, sweep, quote or review."""

    @cached_property
    def table(self) -> "pd.DataFrame":
        """A table with a row for each scenario, sweep's point, plan or option."""
        return self._frame("table")


class TradeOff(Study):
    """The result of tradeoff."""

    def __init__(self, opened: PlanningBook, output: Output, adopt: Callable[[int], Output]) -> None:
        super().__init__(opened, output)
        self._adopt = adopt
        self.complete: bool = self._json["complete"]

    def adopt(self, number: int) -> Result:
        """Return the plan with this number in the table, as a solve would give it."""
        if not 1 <= number <= len(self.table):
            raise ValueError(f"There is no plan {number}: the trade-off has {len(self.table)}.")
        return Result(self._book, self._adopt(number))


class Formulation:
    """The PuLP model of a book's last stage. Add constraints to `problem`, and then call `solve`."""

    def __init__(self, opened: PlanningBook, reading: Reading, model: "OpenModel") -> None:
        self._book = opened
        self._reading = reading
        self._model = model
        self.problem: pulp.LpProblem = model.problem
        self.picks: Mapping[Any, pulp.LpVariable] = model.picks
        """By order, step and service: 1 where that service does the step."""
        self.starts: Mapping[Any, pulp.LpVariable] = model.starts
        """By order, step and run: when it starts, in working days."""

    def solve(self, solver: "pulp.LpSolver | None" = None) -> Result:
        """Solve the model as it now stands, by default with the book's Solver and Time limit."""
        assert self._reading.problem
        outcome = with_promises(self._reading.problem, self._model.solve(solver))
        return Result(self._book, plans.plan_output(self._book, Solved(self._book.name, self._reading, outcome)))


class Edited:
    """The result of agree, catch_up, accept or import_files. The workbook is changed only by `save`."""

    def __init__(self, opened: PlanningBook, output: Output) -> None:
        self._edited = None
        if output.edits and isinstance(opened.source, SavedBook):
            try:
                self._edited = safely_edited(opened.source, output.edits)
            except Refusal as refusal:
                output = unchanged(refusal)
        self._book = opened
        self._output = output
        self.status: str = output.status
        """Either done or invalid."""
        self.message = "\n".join([*output.lines, *map(str, output.findings[:20])])

    def __repr__(self) -> str:
        return self.message

    def to_dict(self) -> Json:
        """Return what the command's --json writes."""
        return self._output.json()

    def save(self, path: str | os.PathLike[str] | None = None) -> Path:
        """Write the changed workbook, by default over the original, and return where it went."""
        if self.status != "done":
            raise ValueError(f"There is nothing to save. {self.message}")
        opened = self._book
        return save_workbook(opened, self._output, Path(path or opened.folder / opened.name), self._edited).path


def solve(book: Book, *, settings: SettingChanges = None, afresh: bool = False) -> Result:
    """Plan the book. `settings` replace the workbook's, as in {"Time limit": 10}. Bad input raises nothing.

    With `afresh`, it searches even if the agreed plan still holds.
    """
    watch = Watch()
    opened = _opened(book, settings)
    return Result(opened, plans.solve(opened, watch, afresh=afresh))


def formulate(book: Book, *, settings: SettingChanges = None) -> Formulation:
    """State the book as a PuLP model. Raises ValueError, with the reasons, where the input gives no model."""
    opened = _opened(book, settings)
    reading = plans.read_to_plan(opened)
    model = reading.problem and solver.formulate(reading.problem, solver.clock_for(reading.problem, Watch()))
    if not model:
        raise ValueError(f"There is no model. {solve(book, settings=settings)!r}")
    return Formulation(opened, reading, model)


def check(book: Book, *, settings: SettingChanges = None) -> list[Json]:
    """Return the book's errors and warnings, each with severity, sheet, cell and message."""
    return list(plans.check(_opened(book, settings), Watch()).json()["problems"])


def compare(book: Book, *, settings: SettingChanges = None, executor: Executor | None = None) -> Study:
    """Solve each scenario of the Scenarios sheet."""
    opened = _opened(book, settings)
    return Study(opened, what_if.compare(opened, Watch(), executor))


def sweep(
    book: Book,
    *,
    vary: Mapping[str, Sequence[object] | str] | None = None,
    settings: SettingChanges = None,
    executor: Executor | None = None,
) -> Study:
    """Solve for each value of `vary`, as in {"Budget": [10000, 11000]}, or without it, of the Sweeps sheet."""
    opened = _opened(book, settings)
    import pandas as pd

    varied = [
        (name, tried if isinstance(tried, str) else pd.Series(tried).tolist()) for name, tried in (vary or {}).items()
    ]
    return Study(opened, what_if.sweep(opened, Watch(), varied, executor=executor))


def tradeoff(book: Book, *, settings: SettingChanges = None, executor: Executor | None = None) -> TradeOff:
    """Find the plans that no other beats on all of cost, time and quality."""
    watch = Watch()
    opened = _opened(book, settings)
    reading, front = trade_off.read_and_find_front(opened, watch, executor)
    return TradeOff(
        opened,
        trade_off.front_output(opened, reading, front, watch),
        lambda number: trade_off.adopted_output(opened, reading, front.plans[number - 1], number, Watch()),
    )


def agree(book: str | os.PathLike[str], *, orders: Sequence[str] = (), settings: SettingChanges = None) -> Edited:
    """Put the plan that a solved workbook shows into its Bookings, for these orders or for all."""
    opened = _opened(os.fspath(book), settings)
    return Edited(opened, agreeing.agree(opened, Watch(), _names(orders)))


def catch_up(book: str | os.PathLike[str], *, until: object = None, settings: SettingChanges = None) -> Edited:
    """Report as booked all that is not reported, up to Today. `until` is a day or date that first becomes Today."""
    opened = _opened(os.fspath(book), settings)
    return Edited(opened, catching_up.catch_up(opened, Watch(), until))


def quote(book: Book, *, orders: Sequence[str] = (), settings: SettingChanges = None) -> Study:
    """Answer these enquiries, or all."""
    opened = _opened(book, settings)
    return Study(opened, quoting.quote(opened, Watch(), _names(orders)))


def accept(book: str | os.PathLike[str], order: str, number: int, *, settings: SettingChanges = None) -> Edited:
    """Book one option of the quote that was saved in this workbook."""
    opened = _opened(os.fspath(book), settings)
    return Edited(opened, quoting.accept(opened, Watch(), order, str(number)))


def import_files(
    book: str | os.PathLike[str],
    *files: str | os.PathLike[str],
    into: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Mapping[str, object] | None = None,
    answers: Mapping[str, object] | None = None,
) -> Edited:
    """Merge CSV or Excel tables into the workbook.

    `columns` gives ours for theirs, `where` the rows to take, and `answers` what an earlier try has asked.
    """
    opened = _opened(os.fspath(book), None)
    wanted = [
        (header, value)
        for header, values in (where or {}).items()
        for value in (values if isinstance(values, list | tuple | set) else [values])
    ]
    said = Choices.of(into, (columns or {}).items(), wanted, (answers or {}).items())
    return Edited(opened, importing.import_files(opened, list(map(Path, files)), said))


def review(book: Book, *, settings: SettingChanges = None) -> Study:
    """Look back over the open and delivered orders. The table has a row for each firm."""
    opened = _opened(book, settings)
    return Study(opened, reviewing.review(opened, Watch()))


def send(book: str | os.PathLike[str], *, settings: SettingChanges = None) -> Json:
    """Write a mail draft for each party that has a call in a solved workbook. Returns what --json writes."""
    return sending.send(_opened(book, settings), Watch()).json()


def undo(book: str | os.PathLike[str]) -> Json:
    """Put the workbook back as it was before the last edit. Returns what --json writes."""
    return undoing.undo(_opened(book, None)).json()


def _names(orders: Sequence[str]) -> Sequence[str]:
    return [orders] if isinstance(orders, str) else orders


def _opened(book: Book, settings: SettingChanges) -> PlanningBook:
    changes = [setting_change(name, value) for name, value in (settings or {}).items()]
    if isinstance(book, Mapping):
        from .workbook.cells.frames import FrameBook

        return PlanningBook("DataFrames", Path.cwd(), FrameBook(book), changes)
    return PlanningBook.of_file(Path(book), changes)
