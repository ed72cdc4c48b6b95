"""Reads the rows of a recognised file as lines of values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..findings import Findings, listed, quoted
from ..text import as_text, key
from ..wording import counted
from ..workbook.cells import numbers
from ..workbook.cells.dates import date_order
from ..workbook.cells.headings import Heading, is_unit
from ..workbook.cells.table import is_total_label, report_looks
from ..workbook.cells.times import BadValue, Context, FollowOnError
from ..workbook.cells.units import time_unit
from ..workbook.cells.values import is_bare_number
from ..xlsx.grid import Cell
from .recognise import OWN_NAME, Layout
from .tables import BOM, CLOSED, KEYS, MAKES, NOT_FIRM, ROUTINGS, STATUS, TABLES, spelling
from .values import Converter

Cells = dict[int, object]
NUMERIC = ("number", "whole", "duration", "share", "ratio")
OF_EACH_LINE = {"Product", "Quantity", "Line", "Note"}
"""The columns of Orders that no line takes from the one above."""
ONLY_ON_A_LINE = {"Orders": "Product", ROUTINGS: "Operation", BOM: "Component"}
"""Without this cell, a row that goes on from the one above is a remark, or belongs to another table of the export."""


@dataclass
class Line:
    """One row of a file, or a row of a sheet that follows from it."""

    place: Cell
    """The row's first cell."""
    values: dict[str, object]
    """Only the filled cells."""
    cells: dict[str, Cell] = field(default_factory=dict)
    defaults: dict[str, object] = field(default_factory=dict)
    """Written only where the row is new."""
    is_wanted: bool = True
    is_closed: bool = False
    """Whether its Status is why it is not wanted."""

    def at(self, column: str) -> Cell:
        """Return the file's cell to name in a message about this column."""
        return self.cells.get(column, self.place)

    def text(self, column: str) -> str:
        """Return a value as a name, blank if there is none."""
        return as_text(self.values.get(column, ""))


def read_lines(layout: Layout, context: Context, findings: Findings, notes: list[str]) -> list[Line]:
    """Return all lines, those that are filtered out too, since they count when an order's lines are named."""
    grid = layout.file.grid
    rows = dict(_rows(layout, notes))
    _take_units_from_below(layout, rows)
    _fill_down(layout, rows, notes)
    _doubt_day_numbers(layout, rows, context, findings)
    first = min(layout.columns.values())
    lines = {row: Line(grid.cell(row, first), {}) for row in rows}
    _filter(layout, rows, lines, notes)
    wanted = {row: cells for row, cells in rows.items() if lines[row].is_wanted}
    texts = [value for cells in rows.values() for value in cells.values()]
    context = context._replace(date_order=date_order(texts, context.year) or context.date_order)
    for name, column in layout.columns.items():
        heading = layout.headings[name]
        _require_a_unit(layout, name, [cells.get(column) for cells in wanted.values()], findings)
        values = [cells.get(column) for cells in rows.values()]
        converter = Converter(heading.field, [*values, *_witness(layout, rows, name)], context, heading.time_unit)
        for row, cells in (rows if heading.field.kind == "name" else wanted).items():
            lines[row].cells[name] = cell = Cell(grid.name, row, column, cells.get(column))
            try:
                if cell.value is not None:
                    lines[row].values[name] = converter.convert(cell.value)
            except BadValue as error:
                if lines[row].is_wanted:
                    findings.error(cell, str(error))
            except FollowOnError:
                findings.error(cell, f"{name} cannot be read until Check finds no error in Settings and Grades.")
    widths = layout.file.widths
    for row, cells in wanted.items():
        report_looks(grid, row, cells.keys() & layout.columns.values(), findings)
        if widths and max(cells) > widths[layout.header_row - 1]:
            advice = "Is a comma or a semicolon in a number or a name not in quotation marks?"
            findings.error(grid.cell(row, max(cells)), f"This row has more cells than the header. {advice}")
    return list(lines.values())


def _rows(layout: Layout, notes: list[str]) -> Iterator[tuple[int, Cells]]:
    grid = layout.file.grid
    read = set(layout.columns.values())
    rows = {row: dict(cells) for row, cells in grid.rows.items() if row > layout.header_row}
    for block in (block for block in grid.merged if block.top in rows and block.left in rows[block.top]):
        for row in (row for row in rows if block.top < row <= block.bottom):
            rows[row][block.left] = rows[block.top][block.left]
    skipped = []
    for row, cells in rows.items():
        texts = [value for column, value in cells.items() if column in read and isinstance(value, str)]
        words = [text for text in texts if not numbers.read_number(text, "money")]
        is_remark = len(cells) == 1 < len(read) and bool(words) and len(words[0].split()) > 3
        is_total = row in grid.total_rows or (len(words) == 1 and is_total_label(words[0]))
        if is_remark or is_total or cells == grid.rows[layout.header_row]:
            skipped.append(str(row))
        elif not read.isdisjoint(cells):
            yield row, cells
    if skipped:
        notes.append(f"Left out as a header, total or remark: row {listed(skipped)}.")


def _take_units_from_below(layout: Layout, rows: dict[int, Cells]) -> None:
    below = rows.get(layout.header_row + 1, {})
    if below and all(is_unit(text) or text == "-" for text in below.values()):
        del rows[layout.header_row + 1]
        for name, column in layout.columns.items():
            if column in below and time_unit(as_text(below[column])):
                layout.headings[name] = Heading(layout.headings[name].field, key(below[column]).strip("()[]"))


def _fill_down(layout: Layout, rows: dict[int, Cells], notes: list[str]) -> None:
    """An export names a parent only in its first row. The rows below take the cells that all such rows leave blank."""
    parent = TABLES[layout.table].column(KEYS[layout.table][0])
    if not parent.required or not (KEYS[layout.table][1:] or layout.table == "Orders"):
        return
    first = layout.columns[parent.name]
    following = [cells for cells in rows.values() if first not in cells]
    columns = {first, *(column for name, column in layout.columns.items() if name == MAKES)}
    columns |= {column for column, title in layout.titles.items() if spelling(title) in layout.choices.where}
    if layout.table == "Orders":
        columns |= {column for name, column in layout.columns.items() if name not in OF_EACH_LINE}
    columns = {column for column in columns if all(column not in cells for cells in following)}
    step = [layout.columns[name] for name in ("Operation", "Sequence") if name in layout.columns]
    needed = layout.columns.get(ONLY_ON_A_LINE.get(layout.table, ""))
    above: Cells = {}
    skipped = []
    for row, cells in list(rows.items()):
        goes_on = first not in cells and bool(above)
        if goes_on:
            cells.update({column: above[column] for column in columns if column in above})
        is_another_offer = layout.table == ROUTINGS and layout.columns.get("Service") in cells
        if is_another_offer and cells.keys().isdisjoint(step) and cells.get(first) == above.get(first):
            cells.update({column: above[column] for column in step if column in above})
        if first in cells:
            above = cells
        if needed and needed not in cells and (goes_on or cells.keys() & layout.columns.values() <= columns):
            skipped.append(str(row))
            del rows[row]
    if skipped:
        notes.append(f"Left out, with no {ONLY_ON_A_LINE[layout.table]}: row {listed(skipped)}.")


def _doubt_day_numbers(layout: Layout, rows: dict[int, Cells], context: Context, findings: Findings) -> None:
    """In a workbook with dates, a file's bare number is seldom a day. Under Delivered it is a count of pieces."""
    if not context.calendar:
        return
    for name, column in list(layout.columns.items()):
        if layout.headings[name].field.kind in ("start", "end") and layout.ranks[name] >= OWN_NAME:
            filled = {row: cells[column] for row, cells in rows.items() if column in cells}
            bare = [row for row, value in filled.items() if re.fullmatch(r"\d{1,4}([.,]\d+)?", as_text(value))]
            if bare and name == "Delivered" and all(numbers.read_number(as_text(value)) for value in filled.values()):
                del layout.columns[name], layout.headings[name]
            elif bare:
                message = f"{name} {quoted(filled[bare[0]])} is no date, so it counts working days from the Plan start."
                findings.warn(layout.file.grid.cell(bare[0], column), message)


def _filter(layout: Layout, rows: dict[int, Cells], lines: dict[int, Line], notes: list[str]) -> None:
    filtered = set()
    for column, title in layout.titles.items():
        if values := layout.choices.where.get(spelling(title)):
            filtered.add(column)
            out = [row for row, cells in rows.items() if key(cells.get(column, "")) not in map(key, values)]
            notes.append(
                f"Left out {counted(len(out), 'row')} whose {title} is not {listed(map(quoted, values), 'or')}."
            )
            for row in out:
                lines[row].is_wanted = False
    status = layout.columns.get(STATUS)
    if status and status not in filtered:
        closed = {row: key(cells[status]) for row, cells in rows.items() if key(cells.get(status)) in CLOSED}
        for row in closed:
            lines[row].is_wanted = False
            lines[row].is_closed = True
        unsure = (key(cells.get(status)) for row, cells in rows.items() if lines[row].is_wanted)
        if states := listed(map(quoted, dict.fromkeys(state for state in unsure if state in NOT_FIRM))):
            title = layout.titles[status]
            notes.append(f'Taken as firm orders: those whose {title} is {states}. --where "{title}=..." picks rows.')
        if closed:
            states = listed(map(quoted, dict.fromkeys(closed.values())), "or")
            notes.append(f"Left out {counted(len(closed), 'row')} whose {layout.titles[status]} is {states}.")


def _require_a_unit(layout: Layout, name: str, values: list[object], findings: Findings) -> None:
    """A header such as Duration or Setup does not say days, and other programs seldom mean them."""
    heading = layout.headings[name]
    if heading.field.kind == "duration" and (heading.time_unit == "minutes" or heading.unit.endswith("m:ss")):
        clocks = (value for value in values if isinstance(value, str) and re.fullmatch(r"\d+:\d\d", value.strip()))
        if clock := next(clocks, None):
            message = f"{quoted(clock)} could be hours or minutes. Give three parts, as in 0:01:30, or plain minutes."
            findings.error(layout.header(name), message)
    is_vague = heading.field.kind == "duration" and layout.ranks[name] > OWN_NAME and not time_unit(heading.unit)
    if is_vague and any(is_bare_number(value) and value not in (0, "0") for value in values):
        title = as_text(layout.header(name).value)
        advice = f'Head it "{title} (min)" in the file, or say it with --map "{title}={name} (min)".'
        findings.error(layout.header(name), f"Is {quoted(title)} in minutes, hours or days? {advice}")


def _witness(layout: Layout, rows: dict[int, Cells], name: str) -> list[str]:
    """Return a number with the file's decimal mark, for a column whose own cells do not show it."""

    def mark_of(*names: str) -> str | None:
        texts = {cells.get(layout.columns[other]) for other in names for cells in rows.values()}
        return numbers.decimal_mark(texts, "money")

    if layout.headings[name].field.kind not in NUMERIC or mark_of(name):
        return []
    others = (other for other, heading in layout.headings.items() if heading.field.kind in NUMERIC)
    mark = mark_of(*others) or ("." if layout.file.has_commas else None)
    if not mark:
        return []
    return [f"0{mark}5"]
