"""Reads the runs and orders that Archive has put away. A cell that cannot be read counts as not measured."""

from collections.abc import Iterator
from datetime import datetime

from ...model.problem import Problem
from ...results.profits import Sale
from ...results.review import PastOrder, PastRun
from ...results.statements import Charge
from ...text import as_text, heading_key, key
from ...xlsx.grid import Source, find_sheet
from ..cells.table import is_total_label
from ..cells.values import NO, YES, as_name
from ..schema import ARCHIVES

ArchivedRow = dict[str, object]
READ_AS_SHOWN = ("order", "partof", "product", "customer", "reference", "finished", "started", "left", "depart")
"""The columns in which a number's format can make it a name or a date."""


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
            if "ontime" not in cells and "due" in cells and (late := _number(cells, "dayslate")) is not None:
                on_time = late == 0
            yield PastOrder(on_time, cost or 0.0, None if cost is None else _number(cells, "firstagreedcost"))


def archived_sales(source: Source) -> Iterator[Sale]:
    """Yield the delivered orders and lots."""
    for cells in _rows(source, ARCHIVES["Orders"]):
        price, quantity = _number(cells, "price"), _number(cells, "quantity")
        if not _yes_or_no(cells, "cancelled"):
            revenue = None if price is None or "partof" in cells else price * (1.0 if quantity is None else quantity)
            product, customer = _text(cells, "product"), _text(cells, "customer")
            order = _text(cells, "partof") or _text(cells, "order")
            yield Sale(order, product, customer, revenue, _number(cells, "costinall") or 0.0, "partof" in cells)


def archived_charges(source: Source, problem: Problem) -> Iterator[Charge]:
    """Yield the runs and journeys that were paid for, or have been invoiced all the same."""
    firms = {key(name): service.sme for name, service in problem.services.items()}
    for cells in _rows(source, ARCHIVES["Bookings"]):
        agreed = _number(cells, "spent" if "spent" in cells or "finished" not in cells else "cost")
        who = _text(cells, "sme") or firms.get(key(cells.get("service")), _text(cells, "service")) or "Unknown"
        what = f"{_text(cells, 'step')} of {_text(cells, 'order')}"
        yield from _charge(cells, Charge("sme", who, None, "", what, agreed or 0.0, None), "finished", "started")
    for cells in _rows(source, ARCHIVES["Journeys"]):
        what = f"{_text(cells, 'order')}, {_text(cells, 'from')} to {_text(cells, 'to')}"
        charge = Charge("carrier", _text(cells, "carrier"), None, "", what, _number(cells, "spent") or 0.0, None)
        yield from _charge(cells, charge, "left", "depart")


def _charge(cells: ArchivedRow, charge: Charge, *dates: str) -> Iterator[Charge]:
    day = next((value for title in dates if isinstance(value := cells.get(title), datetime)), None)
    what = charge.what + " (cancelled)" * bool(_yes_or_no(cells, "cancelled"))
    invoiced = _number(cells, "invoiced")
    if charge.agreed or invoiced:
        yield charge._replace(day=day, reference=_text(cells, "reference"), what=what, invoiced=invoiced)


def _text(cells: ArchivedRow, title: str) -> str:
    return as_name(cells.get(title, ""))


def _rows(source: Source, wanted: str) -> Iterator[ArchivedRow]:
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


def _number(cells: ArchivedRow, title: str) -> float | None:
    value = cells.get(title)
    return float(value) if isinstance(value, int | float) else None


def _yes_or_no(cells: ArchivedRow, title: str) -> bool | None:
    answer = key(cells.get(title))
    return answer in YES if answer in YES | NO else None
