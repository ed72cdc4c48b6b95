"""Reads the Settings sheet, with any changes from the command line or a scenario."""

import re
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...findings import Findings, listed, quoted
from ...model.calendar import working_week
from ...model.outcome import FIGURES
from ...model.settings import Settings
from ...pulp_solvers import find_solver, installed_solvers
from ...text import as_text, heading_key, key
from ...xlsx.grid import Cell
from ..cells.headings import Heading, check_unit, match_heading
from ..cells.records import read_cell
from ..cells.sheets import Inputs
from ..cells.table import Row, Table
from ..cells.times import Context
from ..cells.values import FIRST, ValueReader
from ..settings_schema import SETTINGS

FIELDS = {heading_key(field.name): field for field in SETTINGS}
CHANGE_IN_LATE_DAYS = 0.1
POINT_IS_DECIMAL = ("0.5",)
"""Stands in for the other cells of a value that comes from no sheet, so that its point is read as a decimal mark."""


@dataclass
class ReadSettings:
    """The settings, where each was typed, and which could not be read."""

    settings: Settings = field(default_factory=Settings)
    cells: dict[str, Cell] = field(default_factory=dict)
    bad: set[str] = field(default_factory=set)

    def cell(self, name: str) -> Cell:
        return self.cells.get(name, Cell("Settings"))


def read_settings(inputs: Inputs, changes: Sequence[Row], context: Context, findings: Findings) -> ReadSettings:
    """Read the Settings sheet, and the changes to it."""
    read = ReadSettings()
    rows = inputs.tables["Settings"].rows
    meant = [setting_change(name, value) for name, value in inputs.migration.settings.items()]
    typed: dict[str, tuple[Heading, Sequence[object]]] = {}
    for position, row in enumerate([*rows, *meant, *changes]):
        label = row["Setting"]
        cell = row["Value"]
        on_the_sheet = position < len(rows)
        if (heading := match_heading(label.value, FIELDS)) is None:
            _report_unknown(label, cell, findings)
            continue
        name = heading.field.name
        check_unit(heading, label, findings)
        if on_the_sheet and name in read.cells:
            findings.error(label, f"{name} is already set in row {read.cells[name].row}. Remove one.")
            continue
        read.cells[name] = _with_clock(inputs, cell, findings) if name == "Today" and on_the_sheet else cell
        beside: Sequence[object] = ()
        if on_the_sheet:
            beside = [row["Value"].value for row in rows]
        elif "." in str(cell.value):
            beside = POINT_IS_DECIMAL
        typed[name] = heading, beside
    values: dict[str, Any] = {}
    # Days and durations depend on the calendar's settings, so they come last.
    for name, (heading, column) in sorted(typed.items(), key=lambda item: item[1][0].field.unit == "days"):
        cell = read.cells[name]
        so_far = Settings(**values)
        if cell.value is not None:
            with_week = context._replace(week=working_week(so_far.working_days, so_far.working_hours))
            if (
                value := read_cell(ValueReader(heading.field, column, with_week, heading.time_unit), cell, findings)
            ) is None:
                read.bad.add(name)
            else:
                values[heading.field.attribute] = value
    if "plan_start" in values:
        values.setdefault("today", "today")
    read.settings = Settings(**values)
    _find_solver(read, findings)
    _check_hours(read, findings)
    _check_scoring(read, findings)
    _check_agreeing(read, findings)
    return read


def setting_change(name: object, value: object) -> Row:
    """Return a change of a setting that comes from no cell."""
    blank = value is None or (isinstance(value, str) and not value.strip())
    return {"Setting": Cell("Settings", value=name), "Value": Cell("Settings", value=None if blank else value)}


def setting_row(table: Table, name: str) -> Row | None:
    """Return where the Settings sheet has this setting."""
    headings = ((row, match_heading(row["Setting"].value, FIELDS)) for row in table.rows)
    return next((row for row, heading in headings if heading and heading.field.name == name), None)


def follows_the_clock(inputs: Inputs, cell: Cell) -> bool:
    """Say whether a cell of Settings holds the word today, or a formula that reads the clock."""
    return key(cell.value) == "today" or bool(_clock_formula(inputs, cell))


def _clock_formula(inputs: Inputs, cell: Cell) -> str:
    """Return the Settings cell's formula, if it reads the clock."""
    formula = inputs.grids["Settings"].formulas.get((cell.row, cell.column), "") if cell.row else ""
    formula = re.sub(r"^\+|\s", "", formula.upper())
    return formula if re.search(r"\b(TODAY|NOW)\(", formula) else ""


def _with_clock(inputs: Inputs, cell: Cell, findings: Findings) -> Cell:
    """Return the cell of Today, with "today" in place of the saved result of =TODAY(), which is out of date."""
    formula = _clock_formula(inputs, cell)
    if formula in ("TODAY()", "NOW()", "INT(NOW())"):
        return cell._replace(value="today")
    if formula:
        findings.warn(
            cell, "Today is this formula's result when it was last calculated. Only =TODAY() follows the clock."
        )
    return cell


def _report_unknown(label: Cell, cell: Cell, findings: Findings) -> None:
    if label.value is None:
        findings.error(label, f"The value {quoted(cell.value)} has no Setting. Name it, or clear it.")
    elif cell.value is not None or not cell.row:  # Without a value, the row is a heading or a note.
        name = as_text(label.value)
        advice = findings.suggest(name, (field.name for field in SETTINGS))
        findings.error(label, f"{quoted(name)} is not a setting.{advice or ' Correct it, or remove it.'}")


def _find_solver(read: ReadSettings, findings: Findings) -> None:
    typed = read.settings.solver
    if not (found := find_solver(typed)):
        names = listed(["auto", *(name.lower() for name in installed_solvers())], "or")
        findings.error(read.cell("Solver"), f"No solver {quoted(typed)} is installed. Type {names}.")
    read.settings = replace(read.settings, solver=found or "auto")


def _check_hours(read: ReadSettings, findings: Findings) -> None:
    settings = read.settings
    cell = read.cell("Working hours")
    with_hours = {day for day, shifts in enumerate(settings.working_hours) if shifts}
    if not with_hours & settings.working_days:
        findings.error(cell, "None of the Working days has hours here. Give hours for them, or change Working days.")
        read.settings = replace(settings, working_hours=Settings().working_hours)
        read.bad.add("Working hours")
    elif len(with_hours) < 7 and len(settings.working_days) < 7 and with_hours != settings.working_days:
        findings.warn(cell, "These are not the days of Working days. Only days that are in both are worked.")


def _check_agreeing(read: ReadSettings, findings: Findings) -> None:
    """Settle the Cost of a change, and check Book by and Time zone."""
    settings = read.settings
    if settings.cost_of_a_change is not None:
        price = None if settings.cost_of_a_change == FIRST else settings.cost_of_a_change
        read.settings = replace(settings, cost_of_a_change=price, change_has_no_price=False)
    elif settings.cost_of_a_late_day is not None:
        read.settings = replace(settings, cost_of_a_change=CHANGE_IN_LATE_DAYS * settings.cost_of_a_late_day)
    if settings.book_by == "day" and not settings.plan_start and "Plan start" not in read.bad:
        findings.warn(read.cell("Book by"), "Book by day has no effect without a Plan start. Give one in Settings.")
    if settings.time_zone:
        zones = {zone.casefold(): zone for zone in zoneinfo.available_timezones()}
        zone = zones.get(settings.time_zone.casefold().replace(" ", "_"))
        read.settings = replace(read.settings, time_zone=zone or "")
        if zone is None:
            advice = findings.suggest(settings.time_zone, zones.values()) or " Type one such as Europe/Rome."
            findings.error(read.cell("Time zone"), f"{quoted(settings.time_zone)} is not a time zone.{advice}")


def _check_scoring(read: ReadSettings, findings: Findings) -> None:
    settings = read.settings
    prices = {"Cost of a day": settings.cost_of_a_day, "Cost of a quality point": settings.cost_of_a_quality_point}
    if settings.scoring == "money":
        if not any(prices.values()) and not read.bad:
            advice = "Give a Cost of a day or a Cost of a quality point if time or quality matter."
            findings.warn(read.cell("Scoring"), f"Only cost counts, so the plan may be slow. {advice}")
        return
    if not any(settings.weights) and not read.bad:
        findings.error(read.cell("Cost weight"), "All three weights are 0. Set at least one above 0.")
    typed = {f"{figure.title()} weight": getattr(settings, f"{figure}_weight") for figure in FIGURES}
    most = max(typed.values())
    for name in (name for name, weight in typed.items() if 0 < weight < 1 and most >= 10):
        advice = "Type all three weights on one scale, such as 40, 40 and 20."
        findings.warn(read.cell(name), f"{name} hardly counts: {typed[name]:g} against {most:g}. {advice}")
    for name in (name for name, price in prices.items() if price and "Scoring" not in read.bad):
        advice = "Set Scoring to money if it should count."
        findings.warn(read.cell(name), f"{name} has no effect under {settings.scoring} scoring. {advice}")
