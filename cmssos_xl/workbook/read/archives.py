"""Reads the runs and orders that Archive has put away. A cell that cannot be read counts as not measured."""

from collections.abc import Iterator
from datetime import datetime

from ...model.problem import Problem
from ...results.review import PastOrder, PastRun
from ...text import as_text, heading_key, key
from ...xlsx.grid import Source, find_sheet
from ..cells.table import is_total_label
from ..cells.values import NO, YES
from ..schema import ARCHIVES

Cells = dict[str, object]


def archived_runs(source: Source, problem: Problem) -> Iterator[PastRun]:
    """Yield those that were done. A row may have no more than its Service and Cost."""
    firms = {key(name): service.sme for name, service in problem.services.items()}
    for cells in _rows(source, ARCHIVES["Bookings"]):
        spend = _number(cells, "spent")
        if spend is None and "finished" not in cells:
            continue
        service = as_text(cells.get("service", "Unknown"))
        finished = cells.get("finished")
        yield PastRun(
            as_text(cells.get("sme") or firms.get(key(service), service)),
            (_number(cells, "cost") or 0.0) if spend is None else spend,
            finished if isinstance(finished, datetime) else None,
            _yes_or_no(cells, "promisekept"),
            _number(cells, "overranby"),
        )


def archived_orders(source: Source) -> Iterator[PastOrder]:
    """Yield those that were delivered."""
    for cells in _rows(source, ARCHIVES["Orders"]):
        cost = _number(cells, "costinall")
        if (cost is not None or "delivered" in cells) and not _yes_or_no(cells, "cancelled"):
            on_time = _yes_or_no(cells, "ontime")
            if on_time is None and "due" in cells and (late := _number(cells, "dayslate")) is not None:
                on_time = late == 0
            yield PastOrder(on_time, cost or 0.0, None if cost is None else _number(cells, "firstagreedcost"))


def _rows(source: Source, wanted: str) -> Iterator[Cells]:
    name = find_sheet(source, wanted)
    titles: dict[int, str] = {}
    if name:
        for cells in source.grid(name).rows.values():
            if titles:
                row = {titles[column]: value for column, value in cells.items() if column in titles}
                if "order" in row and not is_total_label(row["order"]):
                    yield row
            elif "order" in map(heading_key, cells.values()):
                titles = {column: heading_key(title) for column, title in cells.items()}


def _number(cells: Cells, title: str) -> float | None:
    value = cells.get(title)
    if not isinstance(value, int | float):
        return None
    return float(value)


def _yes_or_no(cells: Cells, title: str) -> bool | None:
    answer = key(cells.get(title))
    if answer in YES | NO:
        return answer in YES
    return None
