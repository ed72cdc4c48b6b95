"""Writes runs and journeys into the Bookings and Journeys sheets."""

from collections.abc import Iterable, Mapping, Sequence

from ..model.history import Journey, ShipmentName
from ..model.problem import Order, Problem
from .cells.grid import key
from .cells.sheets import Inputs
from .edits import Edit, Sort, TableEditor, row_number, time_value
from .read.names import Names
from .shown_plan import ShownRun

Record = Mapping[ShipmentName, Sequence[Journey]]


def editor_of(inputs: Inputs, sheet: str) -> TableEditor:
    """A sheet that the workbook lacks is made."""
    return TableEditor.of(inputs.tables[sheet], inputs.grids.get(sheet))


def book_runs(
    problem: Problem, inputs: Inputs, orders: Mapping[str, Order], runs: Iterable[ShownRun]
) -> tuple[list[Edit], list[Sort]]:
    """A run that has started is left as it is, and so is the Start of one that is kept."""
    editor = editor_of(inputs, "Bookings")
    rows = {(key(r["Order"].value), key(r["Step"].value), key(r["Run"].value or 1)): r for r in editor.table.rows}
    for run in sorted((run for run in runs if not run.started), key=lambda run: run.start):
        booking = orders[run.order].history.bookings.get(run.name)
        old = rows.get((key(run.order), key(run.name[0]), key(run.name[1])))
        values: dict[str, object] = {"Cost": run.cost}
        if not booking or booking.service != run.service:
            values["Service"] = run.service
        if "Service" in values or not (
            booking and booking.start and booking.start[0] - 1e-6 <= run.start <= booking.start[1] + 1e-6
        ):
            values["Start"] = time_value(run.start, problem.calendar)
        if not booking or booking.days is None or abs(booking.days - run.days) > 1e-8:
            values["Days"] = run.days
        if booking or old:
            editor.set(booking.row if booking else row_number(old or {}), values)
        else:
            editor.append({"Order": run.order, "Step": run.name[0], "Run": run.name[1], **values})
    return editor.done(), editor.sorted_by("Start")


def record_journeys(problem: Problem, inputs: Inputs, records: Mapping[str, Record]) -> list[Edit]:
    """By order. These orders' earlier rows are used again, in their order, since a forwarded shipment has several."""
    editor, names = editor_of(inputs, "Journeys"), Names.of(records)
    new = []
    for order, record in records.items():
        for (sender, receiver), journeys in record.items():
            for origin, destination, via, depart in journeys:
                ends = (*(sender or (None, None)), *(receiver or (None, None)))
                values = (
                    order,
                    *ends,
                    origin,
                    destination,
                    *(*via, None, None)[:2],
                    time_value(depart, problem.calendar),
                )
                new.append(
                    {column.name: value for column, value in zip(editor.table.schema.columns, values, strict=True)}
                )
    old = [row for row in editor.table.rows if names.find(row["Order"].value)]
    for row, values_by_column in zip(old, new, strict=False):
        editor.set(row, values_by_column)
    for row in old[len(new) :]:
        editor.clear(row)
    for values_by_column in new[len(old) :]:
        editor.append(values_by_column)
    return editor.done()
