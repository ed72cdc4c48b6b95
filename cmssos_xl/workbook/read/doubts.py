"""Warns of what is allowed, but almost surely unmeant."""

from collections import Counter
from datetime import time, timedelta
from statistics import median

from ...model.calendar import ALL_HOURS, hours_a_day
from ...model.problem import Problem, great_circle
from ...xlsx.formats import look_of
from ...xlsx.grid import Cell, Shown
from ..cells.numbers import currency_in
from ..cells.units import duration_parts
from ..settings_schema import SETTINGS
from .network import Network
from .session import Session

FASTEST_TRUCK, USUAL_TRUCK = 130, 60
"""Km an hour."""
FAR_KM, MUCH_NEARER = 1000, 4
"""A place this far from the others, which swapping brings so many times nearer, has its coordinates swapped."""


def warn_of_doubts(session: Session, network: Network, problem: Problem) -> None:
    """Warn of every input that is valid, but likely a slip."""
    _warn_of_mixed_currencies(session)
    _warn_of_idle_calendar(session)
    _warn_of_swapped_coordinates(session, network)
    hours = hours_a_day(session.context.week)
    places = {service.location for service in problem.services.values()}
    places |= {place for order in problem.orders for place in (order.origin, order.destination)}
    speed = problem.settings.km_per_day / hours
    ships = network.ships(problem.settings) and len(places - {""}) > 1
    if problem.settings.transport == "carriers":
        ships = any(row.days is None for rows in problem.carriers.values() for row in rows)
    if ships and hours < 24 and speed > FASTEST_TRUCK:
        what = (
            f"{problem.settings.km_per_day:,.0f} km in a working day of {hours:g} hours is a truck at {speed:.0f} km/h"
        )
        advice = f"Set Km per day to about {USUAL_TRUCK * hours:.0f}, unless trucks also drive after hours."
        session.findings.warn(session.setting_cell("Km per day"), f"{what}. {advice}")


def _cells_in(session: Session, unit: str) -> list[Cell]:
    cells = [session.setting_cell(setting.name) for setting in SETTINGS if setting.unit == unit]
    for table in session.inputs.tables.values():
        cells += [row[column.name] for column in table.schema.columns if column.unit == unit for row in table.rows]
    return cells


def _warn_of_mixed_currencies(session: Session) -> None:
    named = []
    grids = session.inputs.grids
    headers = [
        grids[name].cell(table.header_row, table.columns[column.name])
        for name, table in session.inputs.tables.items()
        for column in table.schema.columns
        if column.unit == "money" and column.name in table.columns
    ]
    signed = (cell for cell in headers if isinstance(cell.value, str) and not cell.value.isupper())
    for cell in (*signed, *_cells_in(session, "money")):
        text = cell.value
        if isinstance(text, Shown):
            text = look_of(text.code).words
        if isinstance(text, str) and (currency := currency_in(text)):
            named.append((cell, currency))
    counts = Counter(currency for _, currency in named)
    book_currency = currency_in(session.settings.currency)
    if book_currency and session.setting_cell("Currency").value is not None and len(named) == 1:
        counts[book_currency] += 1
    usual = max(counts, key=lambda currency: (counts[currency], currency == book_currency), default=None)
    if usual and usual != (book_currency or usual):
        message = f"Prices are typed in {usual}, but results will show {session.settings.currency}."
        session.findings.warn(session.setting_cell("Currency"), f"{message} Set Currency to {usual}.")
    for cell, currency in named:
        if currency != usual:
            message = (
                f"This amount is in {currency}, but others are in {usual}. Nothing is converted: type it in {usual}."
            )
            session.findings.warn(cell, message)


def _warn_of_idle_calendar(session: Session) -> None:
    settings = session.settings
    if settings.plan_start or "Plan start" in session.read.bad or session.context.week == ALL_HOURS:
        return
    values = (cell.value for cell in _cells_in(session, "days"))
    in_cells = any(
        isinstance(v, time | timedelta | Shown) or (isinstance(v, str) and duration_parts(v)) for v in values
    )
    in_headers = any(unit != "days" for table in session.inputs.tables.values() for unit in table.time_units.values())
    typed = {"Working days": len(settings.working_days) < 7, "Working hours": settings.working_hours != ALL_HOURS}
    for name in (name for name, is_set in typed.items() if is_set and not (in_cells or in_headers)):
        session.findings.warn(
            session.setting_cell(name), f"{name} have no effect without a Plan start. Give one in Settings."
        )


def _warn_of_swapped_coordinates(session: Session, network: Network) -> None:
    spots = {name: location.coordinates for name, location in network.places.locations.items() if location.coordinates}
    if len(spots) < 3:
        return
    middle = median(spot[0] for spot in spots.values()), median(spot[1] for spot in spots.values())
    for record in (record for record in network.places.records if record["Latitude"] and record["Location"] in spots):
        latitude, longitude = spots[record["Location"]]
        km = great_circle(middle, (latitude, longitude))
        if km > FAR_KM and abs(longitude) <= 90 and MUCH_NEARER * great_circle(middle, (longitude, latitude)) < km:
            message = f"{record['Location']} lies {km:,.0f} km from most places. Are Latitude and Longitude swapped?"
            session.findings.warn(record.at("Latitude"), message)
