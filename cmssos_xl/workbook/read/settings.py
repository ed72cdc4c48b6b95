"""Reads the Settings sheet, with any changes from the command line or a scenario."""

from collections.abc import Sequence
from typing import Any

from ...model.outcome import FIGURES
from ...model.settings import FORMAT, Settings
from ...solver.solvers import find_solver, installed_solvers
from ..cells.grid import Cell, as_text, heading_key
from ..cells.headings import check_unit, match_heading
from ..cells.records import read_cell
from ..cells.table import Row, Table
from ..cells.values import Context, ValueReader
from ..findings import Findings, Refusal, listed, quoted
from ..settings_schema import SETTINGS

FIELDS = {heading_key(field.name): field for field in SETTINGS}
POINT_IS_DECIMAL = ("0.5",)
"""As the column of a value that was not typed into a cell of its own."""


class SettingsReader:
    def __init__(self, table: Table, changes: Sequence[Row], findings: Findings) -> None:
        self._findings = findings
        self.cells: dict[str, Cell] = {}
        self.bad: set[str] = set()
        self._values: dict[str, Any] = {}
        column = [row["Value"].value for row in table.rows]
        for row in table.rows:
            self._read(row, column, once=True)
        for row in changes:
            with_point = "." in str(row["Value"].value)
            self._read(row, POINT_IS_DECIMAL if with_point else (), once=False)
        self._refuse_newer_format()
        self._find_solver()
        self.settings = Settings(**self._values)
        self._check_scoring()

    def cell(self, name: str) -> Cell:
        return self.cells.get(name, Cell("Settings"))

    def _read(self, row: Row, column: Sequence[object], *, once: bool) -> None:
        label, cell = row["Setting"], row["Value"]
        heading = match_heading(label.value, FIELDS)
        if heading is None:
            self._report_unknown(label, cell)
            return
        field = heading.field
        check_unit(heading, label, self._findings)
        if once and field.name in self.cells:
            self._findings.error(label, f"{field.name} is already set in row {self.cells[field.name].row}. Remove one.")
            return
        self.cells[field.name] = cell
        self._values.pop(field.attribute, None)
        if cell.value is not None:
            value = read_cell(ValueReader(field, column, Context()), cell, self._findings)
            if value is None:
                self.bad.add(field.name)
            else:
                self._values[field.attribute] = value

    def _report_unknown(self, label: Cell, cell: Cell) -> None:
        if label.value is None:
            self._findings.error(label, f"The value {quoted(cell.value)} has no Setting. Name it, or clear it.")
        elif cell.value is not None or not cell.row:  # Without a value, the row is a heading or a note.
            name = as_text(label.value)
            advice = self._findings.suggest(name, (field.name for field in SETTINGS))
            self._findings.error(label, f"{quoted(name)} is not a setting.{advice or ' Correct it, or remove it.'}")

    def _refuse_newer_format(self) -> None:
        if (version := self._values.get("format", FORMAT)) > FORMAT:
            cell = self.cell("Format")
            raise Refusal(
                f"This workbook is in format {version}, and this cmssos reads up to format {FORMAT}. "
                "Upgrade cmssos: install the newest release as you did the first.",
                cell.sheet,
                cell.address,
            )

    def _find_solver(self) -> None:
        typed = self._values.pop("solver", "auto")
        if found := find_solver(typed):
            self._values["solver"] = found
        else:
            names = listed(["auto", *(name.lower() for name in installed_solvers())], "or")
            self._findings.error(self.cell("Solver"), f"No solver {quoted(typed)} is installed. Type {names}.")

    def _check_scoring(self) -> None:
        settings = self.settings
        if settings.scoring != "money" and not any(settings.weights) and not self.bad:
            self._findings.error(self.cell("Cost weight"), "All three weights are 0. Set at least one above 0.")
        typed = {f"{figure.title()} weight": getattr(settings, f"{figure}_weight") for figure in FIGURES}
        if settings.scoring != "money" and (most := max(typed.values())) >= 10:
            for name in (name for name, weight in typed.items() if 0 < weight < 1):
                advice = "Type all three weights on one scale, such as 40, 40 and 20."
                self._findings.warn(
                    self.cell(name), f"{name} hardly counts: {typed[name]:g} against {most:g}. {advice}"
                )
        priced = settings.cost_of_a_day or settings.cost_of_a_quality_point
        if settings.scoring == "money" and not priced and not self.bad:
            advice = "Give a Cost of a day or a Cost of a quality point if time or quality matter."
            self._findings.warn(self.cell("Scoring"), f"Only cost counts, so the plan may be slow. {advice}")


def setting_change(name: object, value: object) -> Row:
    """A change that comes from no cell."""
    blank = value is None or (isinstance(value, str) and not value.strip())
    return {"Setting": Cell("Settings", value=name), "Value": Cell("Settings", value=None if blank else value)}
