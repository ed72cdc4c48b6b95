"""Warns of what is allowed, but almost surely unmeant."""

from datetime import time, timedelta
from statistics import median

from ...model.calendar import ALL_HOURS, hours_a_day
from ...model.problem import Problem, great_circle
from ...text import as_text
from ...xlsx.grid import Cell, Shown
from .. import towns
from ..cells.numbers import read_number
from ..cells.units import duration_parts
from ..cells.values import is_bare_number
from ..settings_schema import SETTINGS
from .network import NetworkSheets
from .session import Session

FASTEST_TRUCK, USUAL_TRUCK = 130, 60
"""Km an hour."""
SETUPS = (("Structure", "Setup days"), ("Offers", "Setup days"), ("Changeovers", "Days"))
LONG_SETUP = 10
"""Days. A bare number from here on was likely meant in minutes."""
FAR_KM, MUCH_NEARER = 1000, 4
"""A place this far from the others, which swapping brings so many times nearer, has its coordinates swapped."""


def warn_of_doubts(session: Session, network: NetworkSheets, problem: Problem) -> None:
    """Warn of every input that is valid, but likely a slip."""
    _warn_of_idle_calendar(session)
    _report_bare_setups(session)
    _report_swapped_coordinates(session, network, problem)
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


def _report_bare_setups(session: Session) -> None:
    """Without dates, a day is whatever the planner counts in, so nothing is sure."""
    for sheet, column in SETUPS if session.context.calendar else ():
        table = session.inputs.tables[sheet]
        for cell in (row[column] for row in table.rows if table.time_units.get(column) == "days"):
            reading = read_number(as_text(cell.value)) if is_bare_number(cell.value) else None
            if reading and (days := min(reading.by_mark.values())) >= LONG_SETUP:
                advice = f"Type its unit, as in {days:g} min, {days:g} h or {days:g} days."
                session.findings.error(cell, f"As it stands, this setup takes {days:g} working days. {advice}")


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


def _report_swapped_coordinates(session: Session, network: NetworkSheets, problem: Problem) -> None:
    spots = {name: location.coordinates for name, location in network.places.locations.items() if location.coordinates}
    if len(spots) < 3:
        return
    middle = median(spot[0] for spot in spots.values()), median(spot[1] for spot in spots.values())
    for record in (record for record in network.places.records if record["Latitude"] and record["Location"] in spots):
        latitude, longitude = spots[record["Location"]]
        km = great_circle(middle, (latitude, longitude))
        is_far = km > FAR_KM and abs(longitude) <= 90 and MUCH_NEARER * great_circle(middle, (longitude, latitude)) < km
        namesakes = towns.towns_called(record["Location"], None) if is_far else []
        if is_far and all(great_circle(town.coordinates, (latitude, longitude)) > FAR_KM / 10 for town in namesakes):
            message = f"{record['Location']} lies {km:,.0f} km from most places. Are Latitude and Longitude swapped?"
            if problem.settings.transport == "none" or any(record["Location"] in pair for pair in problem.distances):
                session.findings.warn(record.at("Latitude"), message)
            else:
                session.findings.error(record.at("Latitude"), f"{message} If not, type one of its Distances.")
