"""Reads the rows of a recognised file as lines of values."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from ..findings import Findings, listed, quoted
from ..text import as_text, key
from ..wording import counted
from ..workbook import clock
from ..workbook.cells import numbers
from ..workbook.cells.dates import date_order
from ..workbook.cells.table import report_looks
from ..workbook.cells.times import BadValue, Context, FollowOnError
from ..workbook.cells.units import time_unit
from ..workbook.cells.values import NO, YES, is_bare_number
from ..xlsx.grid import Cell
from . import tables
from .recognise import OWN_NAME, Layout
from .rows import FileRow, file_rows
from .synonyms import spelling
from .values import Converter
from .vocabulary import STATES, LineState, state_of

NUMERIC = ("number", "whole", "duration", "share", "ratio")
FLAGS: dict[str, LineState] = {
    tables.IS_ON_HOLD: "enquiry",
    tables.IS_CLOSED: "delivered",
    tables.IS_CANCELLED: "cancelled",
}
"""What a yes or a date means in each of these columns."""
OVER = ("delivered", "cancelled")


@dataclass
class Line:
    """One row of a file, or a row of a sheet that follows from it."""

    place: Cell
    """The row's first cell."""
    values: dict[str, Any]
    """Only the filled cells."""
    cells: dict[str, Cell] = field(default_factory=dict)
    defaults: dict[str, object] = field(default_factory=dict)
    """Written only where the row is new."""
    head: int = 0
    """The row that names its order or bill, where the file names each only once. Otherwise it is 0."""
    is_wanted: bool = True
    state: LineState | None = None
    """What its Status says, if the file has one."""

    def at(self, column: str) -> Cell:
        """Return the file's cell to name in a message about this column."""
        return self.cells.get(column, self.place)

    def text(self, column: str) -> str:
        """Return a value as a name, blank if there is none."""
        return as_text(self.values.get(column, ""))

    def giving(self, values: dict[str, Any], **defaults: object) -> "Line":
        """Return a row of a sheet that follows from this line."""
        return Line(self.place, values, self.cells, defaults)


def grouped(lines: Iterable[Line], column: str) -> dict[str, list[Line]]:
    """Return the lines by the key of their name in a column."""
    found = defaultdict(list)
    for line in lines:
        found[key(line.text(column))].append(line)
    return dict(found)


def read_lines(layout: Layout, context: Context, findings: Findings, notes: list[str]) -> list[Line]:
    """Return all lines, those that are not wanted too, since they count when an order's lines are named."""
    grid = layout.file.grid
    rows = file_rows(layout, findings, notes)
    first = min(layout.columns.values())
    lines = {number: Line(grid.cell(number, first), {}, head=row.head) for number, row in rows.items()}
    for name, column in layout.columns.items():
        for number, row in rows.items():
            lines[number].cells[name] = Cell(grid.name, number, column, row.cells.get(column))
    _filter(layout, rows, lines, notes)
    texts = {value for row in rows.values() for value in row.cells.values() if isinstance(value, str)}
    context = context._replace(date_order=date_order(texts, context.year) or context.date_order)
    mark = _decimal_mark(layout, rows, texts)
    for name in layout.columns:
        _read_column(layout, name, list(lines.values()), mark, context, findings)
    _leave_out_the_invalid(lines.values(), context, notes)
    if grid.struck or grid.partly_struck or grid.placeholders:
        for number in (number for number, line in lines.items() if line.is_wanted):
            report_looks(grid, number, rows[number].cells.keys() & layout.columns.values(), findings)
    return list(lines.values())


def _read_column(
    layout: Layout, name: str, lines: list[Line], mark: str | None, context: Context, findings: Findings
) -> None:
    heading = layout.headings[name]
    column = [line.cells[name].value for line in lines]
    if heading.field.kind in NUMERIC and mark and not numbers.decimal_mark(set(column), "money"):
        column.append(f"0{mark}5")
    lines = [line for line in lines if line.cells[name].value is not None]
    if heading.field.kind in ("start", "end") and context.calendar:
        _doubt_day_numbers(layout, name, lines, findings)
    is_percent = "%" in str(layout.header(name).value) or (
        heading.field.kind == "share" and _counts_to_100(name, column)
    )
    converters: dict[str, Converter] = {}
    for line, unit in zip(lines, _time_units(layout, name, lines, findings), strict=True):
        if unit not in converters:
            converters[unit] = Converter(heading.field, column, context, unit, is_percent=is_percent)
        try:
            line.values[name] = converters[unit].convert(_with_minutes(name, line.cells[name].value))
        except BadValue as error:
            if line.is_wanted:
                findings.error(line.cells[name], str(error))
        except FollowOnError:
            findings.error(
                line.cells[name], f"{name} cannot be read until Check finds no error in Settings and Grades."
            )


def _counts_to_100(name: str, column: list[object]) -> bool:
    """A file's column has one scale, so 1 beside 10 is 1%. No Discount of 1 means that all is free."""
    readings = filter(None, (numbers.read_number(as_text(value)) for value in set(column) - {None}))
    most = max((min(reading.by_mark.values()) for reading in readings if not reading.percent), default=0.0)
    return most > 1 or (most == 1 and name == tables.DISCOUNT)


def _with_minutes(name: str, value: object) -> object:
    """Return a time with its "m" spelt out. No piece takes months."""
    if name in ("Days", "Setup days", tables.CLEANUP) and isinstance(value, str):
        return re.sub(r"(?i)(?<=\d) ?m(?![a-z])", " min ", value).strip()
    return value


def _filter(layout: Layout, rows: dict[int, FileRow], lines: dict[int, Line], notes: list[str]) -> None:
    """Leave out the rows that the planner has filtered out, and those that are over. A filter goes before a Status."""
    filtered = set()
    for column, title in layout.titles.items():
        if values := layout.choices.where.get(spelling(title)):
            filtered.add(column)
            out = [number for number, row in rows.items() if key(row.cells.get(column, "")) not in map(key, values)]
            notes.append(
                f"Left out {counted(len(out), 'row')} whose {title} is not {listed(map(quoted, values), 'or')}."
            )
            for number in out:
                lines[number].is_wanted = False
    for name in (tables.STATUS, tables.LINE_STATUS, tables.KIND, tables.DELIVERY_STATUS, *FLAGS):
        if name not in layout.columns or layout.columns[name] in filtered:
            continue
        over = []
        for line in (line for line in lines.values() if line.is_wanted):
            cell = line.cells[name]
            state = _state_in(layout, name, cell)
            if state and (state != "open" or line.state is None):
                line.state = state
            if state in OVER:
                line.is_wanted = False
                over.append(quoted(cell.value))
        if over:
            what = f"{layout.header(name).value} is {listed(dict.fromkeys(over), 'or')}"
            notes.append(f"Left out {counted(len(over), 'row')} whose {what}.")


def _state_in(layout: Layout, name: str, cell: Cell) -> LineState | None:
    """Return what one of the columns that may say so says of a row."""
    if name == tables.STATUS:
        return state_of(layout, cell)
    if cell.value is None:
        return None
    if name == tables.LINE_STATUS:
        return state_of(layout, cell)
    if name in FLAGS:
        if key(cell.value) in NO:
            return None
        return FLAGS[name] if key(cell.value) in YES or re.search(r"\d", key(cell.value)) else state_of(layout, cell)
    if name == tables.KIND:
        return "enquiry" if STATES.get(spelling(cell.value)) == "enquiry" and key(cell.value) != "0" else None
    return "delivered" if spelling(cell.value) in ("fully delivered", "full", "closed") else None


def _leave_out_the_invalid(lines: Iterable[Line], context: Context, notes: list[str]) -> None:
    """A row must hold today, or at the Plan start while that is still to come."""
    day = max(clock.today(), context.calendar.start.date() if context.calendar else date.min)
    left_out = 0
    for line in (line for line in lines if line.is_wanted):
        first, last = line.values.get(tables.VALID_FROM), line.values.get(tables.VALID_TO)
        if (isinstance(first, datetime) and first.date() > day) or (isinstance(last, datetime) and last.date() < day):
            line.is_wanted = False
            left_out += 1
    if left_out:
        notes.append(f"Left out {counted(left_out, 'row')} not valid on {day}.")


def _doubt_day_numbers(layout: Layout, name: str, lines: list[Line], findings: Findings) -> None:
    """In a workbook with dates, a file's bare number is a week, or a date that has lost a part."""
    bare = (
        line.cells[name]
        for line in lines
        if line.is_wanted and re.fullmatch(r"\d{1,4}([.,]\d+)?", as_text(line.cells[name].value))
    )
    if layout.ranks[name] >= OWN_NAME and (cell := next(bare, None)):
        findings.error(cell, f"{name} {quoted(cell.value)} is no date. Give the whole date, such as 2027-03-15.")


def _time_units(layout: Layout, name: str, lines: list[Line], findings: Findings) -> list[str]:
    """Return the unit of each line's bare number. A header such as Duration or Setup does not say days."""
    heading = layout.headings[name]
    unit = heading.time_unit
    if heading.field.kind != "duration":
        return [unit] * len(lines)
    header = layout.header(name)
    if unit == "minutes" or heading.unit.endswith("m:ss"):
        clocks = (line.cells[name] for line in lines if re.fullmatch(r"\d+:\d\d", as_text(line.cells[name].value)))
        if first := next(clocks, None):
            advice = "Give three parts, as in 0:01:30, or plain minutes."
            findings.error(header, f"{quoted(first.value)} could be hours or minutes. {advice}")
    is_vague = layout.ranks[name] > OWN_NAME and not time_unit(heading.unit) and name != "Lead days"
    units = []
    for line in lines:
        value = _with_minutes(name, line.cells[name].value)
        own = time_unit(as_text(line.at(tables.TIME_UNIT).value)) if tables.TIME_UNIT in line.cells else None
        if own and name != "Lead days" and not time_unit(heading.unit):
            units.append(own)
        elif is_vague and line.is_wanted and is_bare_number(value) and as_text(value).strip("0.,"):
            subject = f"unit of {header.value}"
            if not (said := time_unit(layout.said(subject))):
                layout.ask(header, subject, f"Is {quoted(header.value)} in minutes, hours or days?", "minutes")
            units.append(said or "minutes")
        else:
            units.append(unit)
    return units


def _decimal_mark(layout: Layout, rows: dict[int, FileRow], texts: set[str]) -> str | None:
    """Return the file's decimal mark, for a column whose own cells do not show it, unless that is in doubt."""
    read = [column for name, column in layout.columns.items() if layout.headings[name].field.kind in NUMERIC]
    mark = numbers.decimal_mark({row.cells.get(column) for row in rows.values() for column in read}, "money")
    if mark or not layout.file.has_commas:
        return mark
    with_commas = (text for text in texts if "," in text)
    return None if numbers.decimal_mark(with_commas, "money") == "," else "."
