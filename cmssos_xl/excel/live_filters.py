"""Lifts a sheet's filters while it is written, since a write over filtered rows skips them and repeats values."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from ..findings import Refusal, quoted
from . import desktop
from .desktop import ExcelObject, get, part, parts

if TYPE_CHECKING:
    import xlwings


class Criterion(NamedTuple):
    """What one column is filtered by. An operator is a number on Windows, and a keyword on a Mac."""

    field: int
    first: object
    operator: object
    second: object


@contextlib.contextmanager
def unfiltered(sheet: "xlwings.Sheet", name: str, *, shifts_cells: bool = False) -> Iterator[None]:
    """Show all rows for a while, and then put the planner's filters back.

    Excel does not tell what some filters are, such as dates that were ticked in the list. Those stay, and only their
    rows are shown. Cells cannot be inserted or deleted then.
    """
    with contextlib.ExitStack() as restore:
        for autofilter, criteria in _filters_in_use(sheet):
            if all(criterion.first is not None for criterion in criteria):
                _show_all(sheet, autofilter)
                restore.callback(_apply, autofilter, criteria)
            elif shifts_cells:
                raise still_filtered(name)
            else:
                desktop.put(part(part(autofilter, "Range"), "EntireRow"), "Hidden", False)
                restore.callback(_reapply, autofilter)
        if shifts_cells and _filters_in_use(sheet):
            raise still_filtered(name)
        yield


def clear_filters(sheet: "xlwings.Sheet", name: str) -> None:
    """Show all rows of a sheet that is about to be written anew."""
    if filters := _filters_in_use(sheet):
        for autofilter, _ in filters:
            _show_all(sheet, autofilter)
        if _filters_in_use(sheet):
            raise still_filtered(name)


def still_filtered(name: str) -> Refusal:
    """Return the refusal for a sheet whose filter is in the way."""
    advice = "On that sheet, choose Data > Clear, and click again."
    return Refusal(f"The sheet {quoted(name)} is filtered, so nothing was written. {advice}")


def _filters_in_use(sheet: "xlwings.Sheet") -> list[tuple[ExcelObject, list[Criterion]]]:
    """The sheet may have a filter, and so may each table. The sheet answers for a table that holds the cursor."""
    owners = [sheet.api]
    with contextlib.suppress(Exception):
        owners += parts(sheet.api, "ListObjects")
    found = []
    for owner in owners:
        with contextlib.suppress(Exception):  # It has no filter buttons.
            autofilter = part(owner, "AutoFilter")
            columns = enumerate(parts(autofilter, "Filters"), 1)
            if criteria := [_criterion(field, column) for field, column in columns if get(column, "On")]:
                found.append((autofilter, criteria))
    return found


def _criterion(field: int, column: ExcelObject) -> Criterion:
    operator = None
    with contextlib.suppress(Exception):
        operator = column.operator.get() if desktop.is_mac() else column.Operator
    if str(operator) == "k.missing_value":
        operator = None
    return Criterion(field, get(column, "Criteria1"), operator or None, get(column, "Criteria2"))


def _show_all(sheet: "xlwings.Sheet", autofilter: ExcelObject) -> None:
    """What fails here is seen afterwards, when the filters or the cells are read back."""
    with contextlib.suppress(Exception):
        if desktop.is_mac():
            autofilter.show_all()
        else:
            autofilter.ShowAllData()
        return
    with contextlib.suppress(Exception):
        part(sheet.api, "ShowAllData")()


def _apply(autofilter: ExcelObject, criteria: list[Criterion]) -> None:
    for criterion in criteria:
        named = zip(("Field", "Criteria1", "Operator", "Criteria2"), criterion, strict=True)
        options = {name: value for name, value in named if value is not None}
        with contextlib.suppress(Exception):  # The edit is made, and a lost filter must not undo it.
            if desktop.is_mac():
                autofilter.range_object.autofilter_range(**{name.lower(): value for name, value in options.items()})
            else:
                autofilter.Range.AutoFilter(**options)


def _reapply(autofilter: ExcelObject) -> None:
    with contextlib.suppress(Exception):
        part(autofilter, "ApplyFilter")()
