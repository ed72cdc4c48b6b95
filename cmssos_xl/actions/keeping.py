"""Keep and Take back: the only actions that change input rows."""

from collections.abc import Sequence

from ..results.wording import counted
from ..solver.clock import Watch
from ..workbook.cells.grid import Grid, Source, as_text, key
from ..workbook.cells.table import Row, Table
from ..workbook.findings import Findings, Refusal, listed, quoted
from ..workbook.kept_rows import is_kept, kept_note
from ..workbook.read.problem import Reading
from ..workbook.schema import SHEETS
from ..workbook.write.page import Edit, output_sheet
from ..workbook.write.plan_pages import STEPS
from .output import Output, refused
from .subject import Subject

COPIED = {"Order": "Order", "Step": "Step", "Service": "Service", "Start day": "Start", "Run": "Run"}
"""From the columns of the plan's steps to those of Rules."""
Values = dict[str, str | float]


def keep(subject: Subject, _: Watch, orders: Sequence[str]) -> Output:
    """Write the plan that the workbook shows into Rules, for these orders or for all."""
    if isinstance(subject.source, Refusal):
        return refused(str(subject.source))
    reading, runs = subject.read(), _planned_runs(subject.source)
    if not runs:
        return refused("This workbook shows no plan to keep. Solve it first, and keep from the solved workbook.")
    planned = list(dict.fromkeys(str(run["Order"]) for run in runs))
    if message := _unreadable_rules(reading) or _unknown(orders, planned, "in the plan"):
        return refused(message)
    names = [name for name in planned if not orders or key(name) in map(key, orders)]
    table, wanted = reading.inputs.tables["Rules"], set(map(key, names))
    rows = [run for run in runs if key(run["Order"]) in wanted]
    edits = _rewrite(table, reading.inputs.grids.get("Rules"), _kept_rows(table, names), rows)
    said = f"Kept {listed(names)}: {counted(len(rows), 'row')} in Rules. Add new orders to this workbook, and solve it."
    return Output("kept", "done", [said], edits=edits)


def take_back(subject: Subject, _: Watch, orders: Sequence[str]) -> Output:
    if isinstance(subject.source, Refusal):
        return refused(str(subject.source))
    reading = subject.read()
    if message := _unreadable_rules(reading):
        return refused(message)
    table = reading.inputs.tables["Rules"]
    if message := _unknown(orders, [as_text(row["Order"].value) for row in _kept_rows(table, ())], "kept"):
        return refused(message)
    rows = _kept_rows(table, orders)
    said = f"Took back {counted(len(rows), 'kept row')} from Rules." if rows else "Rules holds no kept rows."
    return Output("kept", "done", [said], edits=_rewrite(table, None, rows, []))


def _planned_runs(source: Source) -> list[Values]:
    name, present = output_sheet(source, STEPS)
    rows = list(source.grid(name).rows.values()) if present else []
    header = next((row for row in rows if set(COPIED) <= set(row.values())), {})
    columns = {title: column for column, title in header.items()}
    runs = []
    for row in (row for row in rows if header and row is not header):
        values = {target: row.get(columns[title]) for title, target in COPIED.items()}
        if None not in values.values():
            run: Values = {title: float(v) if isinstance(v, int | float) else str(v) for title, v in values.items()}
            runs.append(run | {"Rule": "use", "Note": kept_note(row.get(columns.get("Start", 0)))})
    return runs


def _unreadable_rules(reading: Reading) -> str:
    table = reading.inputs.tables.get("Rules")
    return "" if table and table.readable else "The Rules sheet cannot be read. Run Check, and mend it first."


def _unknown(typed: Sequence[str], known: list[str], where: str) -> str:
    missing = next((name for name in typed if key(name) not in map(key, known)), None)
    return "" if missing is None else f"No order {quoted(missing)} is {where}.{Findings().suggest(missing, known)}"


def _kept_rows(table: Table, orders: Sequence[str]) -> list[Row]:
    wanted = set(map(key, orders))
    return [
        row for row in table.rows if is_kept(row["Note"].value) and (not wanted or key(row["Order"].value) in wanted)
    ]


def _rewrite(table: Table, grid: Grid | None, old: list[Row], new: list[Values]) -> list[Edit]:
    """Clear the old rows and add the new ones under all else, with any header that they lack."""
    edits = {(cell.row, cell.column): None for row in old for cell in row.values() if cell.value is not None}
    cells: dict[tuple[int, int], str | float | None] = dict(edits)
    filled = [(row, column) for row, own in (grid.rows if grid else {}).items() for column in own]
    header, columns = table.header_row or 1, dict(table.columns)
    free_column = max((column for row, column in filled if row >= header), default=0) + 1
    for column in (column.name for column in SHEETS["Rules"].columns if new and column.name not in columns):
        columns[column], cells[header, free_column] = free_column, column
        free_column += 1
    first = max([header, *(row for row, column in filled if (row, column) not in edits)]) + 1
    for row, values in enumerate(new, first):
        cells.update({(row, columns[title]): value for title, value in values.items()})
    return [Edit(table.name, *place, value) for place, value in sorted(cells.items())]
