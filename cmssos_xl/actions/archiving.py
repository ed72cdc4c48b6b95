"""Archive: delivered orders leave the planning sheets, and stay on record in two sheets of their own."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from ..model.findings import listed
from ..model.plan import CheckedOrder, OrderPlan
from ..model.problem import Order, Problem
from ..model.settings import TOLERANCE
from ..model.tally import BrokenPlan, tally
from ..model.watch import Watch
from ..workbook.booking_edits import editor_of
from ..workbook.cells.grid import Grid, Source, Unsaved, as_text
from ..workbook.cells.table import Row, Table
from ..workbook.edits import Edit, Sort, TableEditor, row_number, time_value
from ..workbook.fields import Sheet
from ..workbook.read.names import Names
from .output import Output, edited
from .requests import Declined, chosen, may_decline, sound_book
from .subject import Subject

RECORDS = {"Orders": "Delivered orders", "Bookings": "Delivered runs"}
"""Where each sheet's rows go."""
NEEDS = "Each of its runs needs a Finished in Bookings, and its last shipment must have arrived by Today."


@may_decline
def archive(subject: Subject, _: Watch, orders: Sequence[str] = ()) -> Output:
    """These orders, or all that are delivered."""
    source, reading, problem = sound_book(subject, "Archive")
    delivered = {order.name: checked for order in problem.orders if (checked := _if_delivered(problem, order))}
    for wanted in chosen(orders, (order.name for order in problem.orders), "in Orders") if orders else ():
        if wanted not in delivered:
            raise Declined(f"{wanted} is not delivered yet. {NEEDS}")
    names = Names.of(chosen(orders, delivered, "delivered"))
    if not list(names):
        return edited("archived", [f"No order is delivered yet. {NEEDS}"], [])
    edits, sorts = list[Edit](), list[Sort]()
    for sheet in ("Orders", "Bookings", "Journeys", "Rules"):
        editor = editor_of(reading.inputs, sheet)
        rows = [(row, name) for row in editor.table.rows if (name := names.find(row["Order"].value))]
        if sheet in RECORDS:
            figures = {name: _figures(problem, delivered[name]) if sheet == "Orders" else {} for name in names}
            edits += _record(source, RECORDS[sheet], [_cells(editor, row) | figures[name] for row, name in rows])
        for row, _name in rows:
            editor.clear(row, own_columns_too=sheet in RECORDS)
        edits += editor.done()
        sorts += editor.sorted_by("Start") if sheet == "Bookings" else []
    said = f"Archived {listed(names)}. The sheets {listed(RECORDS.values())} keep the record."
    return edited("archived", [said], edits, sorts)


def _if_delivered(problem: Problem, order: Order) -> CheckedOrder | None:
    try:
        checked = tally(problem, order, OrderPlan({}, {}, {}))
    except BrokenPlan:  # Something is still to be planned.
        return None
    is_over = all(run.state == "done" for run in checked.runs) and checked.worst_delivery <= problem.today + TOLERANCE
    return checked if is_over else None


def _figures(problem: Problem, order: CheckedOrder) -> dict[str, object]:
    delivered = time_value(order.delivery, problem.calendar, ending=True)
    return {"Delivered": delivered, "Days late": round(order.days_late, 2), "Cost in all": round(order.cost, 2)}


def _cells(editor: TableEditor, row: Row) -> dict[str, object]:
    """With the planner's own columns."""
    titles, cells = editor.grid.rows[editor.header_row], editor.grid.rows[row_number(row)]
    found = {}
    for column in sorted({*titles, *cells}):
        value = None if isinstance(cells.get(column), Unsaved) else cells.get(column)
        is_plain = value is None or isinstance(value, str | int | float | datetime)
        found[as_text(titles.get(column, f"Column {column}"))] = value if is_plain else as_text(value)
    return found


def _record(source: Source, name: str, rows: Sequence[Mapping[str, object]]) -> list[Edit]:
    grid = source.grid(name) if name in source.sheet_names else Grid(name)
    header = min(grid.rows, default=1)
    columns = {as_text(title): column for column, title in grid.rows.get(header, {}).items()}
    editor = TableEditor.of(Table(Sheet(name, "", ()), name, header, columns), grid)
    for title in (title for row in rows for title in row):
        editor.column(title)
    for row in rows:
        editor.append(row)
    return editor.done()
