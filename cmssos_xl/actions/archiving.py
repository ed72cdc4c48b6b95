"""Archive: delivered orders leave the planning sheets, and stay on record in two sheets of their own."""

from collections.abc import Sequence
from dataclasses import replace

from ..agreement import lots
from ..agreement.ledger import with_archived
from ..agreement.machines import cancelled_fact
from ..agreement.measures import if_delivered, is_delivery_reported, measure
from ..findings import listed
from ..model.calendar import time_value
from ..model.history import RunName
from ..model.orders import Order
from ..model.papers import Paper
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..running.watch import Watch
from ..text import key
from ..workbook.booking_edits import paid_journeys, renamed_journeys
from ..workbook.cells.sheets import Inputs
from ..workbook.cells.table import row_number
from ..workbook.fingerprint import fingerprint
from ..workbook.read.names import Names
from ..workbook.rows import archive as rows
from ..workbook.rows.archive import AddedCells
from ..workbook.rows.editor import TableEditor, edits_of
from ..xlsx.grid import Source
from .output import Output, edited
from .planning_book import PlanningBook
from .recording import inputs_after, is_quiet, record_with
from .requests import Declined, chosen, may_decline, sound_book
from .upgrading import upgrades_the_book

NEEDS = "Each of its runs needs a Finished in Bookings, and its last shipment must have arrived by Today."


@may_decline
@upgrades_the_book
def archive(book: PlanningBook, _: Watch, orders: Sequence[str] = ()) -> Output:
    """Archive these orders with their lots, or all that are delivered, or cancelled and over."""
    source, reading, problem = sound_book(book, "Archive")
    over = {paper.order: paper for paper in problem.agreement.cancelled if _is_over(problem, paper)}
    open_names = [name for order in problem.orders for name in (order.name, order.part_of) if name]
    wanted = set(chosen(orders, [*open_names, *over], "in Orders"))
    delivered: dict[str, CheckedOrder] = {}
    wholes = []
    for family in lots.families(problem.orders):
        whole = family[0].part_of or family[0].name
        if not wanted & {whole, *(order.name for order in family)}:
            continue
        checked = {order.name: if_delivered(problem, order) for order in family}
        if waiting := [name for name, order in checked.items() if order is None]:
            if orders:
                together = " An order and its lots are archived together." * bool(family[1:])
                raise Declined(f"{waiting[0]} is not delivered yet.{together} {NEEDS}")
            continue
        delivered |= {name: order for name, order in checked.items() if order}
        wholes.append(whole)
    cancelled = [paper for name, paper in over.items() if name in wanted]
    names = Names.of([*delivered, *wholes, *(paper.order for paper in cancelled)])
    if not list(names):
        return edited("archived", [f"No order is delivered yet. {NEEDS}"], source, [])

    editors = _archived_orders(source, problem, reading.inputs, delivered, wholes, cancelled)
    editors += _archived_runs(source, problem, reading.inputs, names, delivered, cancelled)
    editors += _archived_journeys(source, problem, reading.inputs, names)
    rules = TableEditor.of(reading.inputs, "Rules")
    editors += rows.retire(source, rules, [row_number(r) for r in rules.table.rows if names.find(r["Order"].value)])
    archives = [
        editor.table.name
        for editor in editors
        if editor.table.name not in {t.name for t in reading.inputs.tables.values()}
    ]
    edits = edits_of(*editors)
    ledger = with_archived(problem, delivered.values(), cancelled)
    if is_quiet(reading):
        ledger = replace(
            ledger, inputs=fingerprint(inputs_after(reading, source, edits), reading.changes, but_progress=True)
        )
    record = record_with(book, problem, reading.inputs, dict.fromkeys(names), ledger)
    said = f"Archived {listed(names)}. The sheets {listed(archives)} keep the record."
    return edited("archived", [said], source, edits, record=record)


def _archived_orders(
    source: Source,
    problem: Problem,
    inputs: Inputs,
    delivered: dict[str, CheckedOrder],
    wholes: list[str],
    cancelled: list[Paper],
) -> list[TableEditor]:
    editor = TableEditor.of(inputs, "Orders")
    names = Names.of([*delivered, *wholes])
    figures: dict[int, AddedCells] = {}
    for row in editor.table.rows:
        if name := names.find(row["Order"].value):
            figures[row_number(row)] = _figures(problem, delivered[name]) if name in delivered else {}
    spent = [
        {"Order": paper.order, "Product": paper.product, "Cost in all": round(paper.cost, 2), "Cancelled": "yes"}
        for paper in cancelled
    ]
    return rows.archive(source, editor, figures, spent)


def _archived_runs(
    source: Source,
    problem: Problem,
    inputs: Inputs,
    names: Names,
    delivered: dict[str, CheckedOrder],
    cancelled: list[Paper],
) -> list[TableEditor]:
    editor = TableEditor.of(inputs, "Bookings")
    measured = {
        checked.order.history.bookings[run.name].row: _run_figures(problem, checked.order, run.name)
        for checked in delivered.values()
        for run in checked.runs
    }
    spent: dict[tuple[str, ...], AddedCells] = {
        (key(paper.order), key(step), key(number)): {
            **{"Order": paper.order, "Step": step, "Run": number, "Service": terms.service},
            **{"SME": terms.sme, "Spent": round((terms.price or 0.0) + terms.changeover_cost, 2)},
            **{"Reference": terms.reference or None, "Cancelled": "yes"},
        }
        for paper in cancelled
        for (step, number), terms in paper.runs.items()
    }
    figures: dict[int, AddedCells] = {}
    for row in (row for row in editor.table.rows if names.find(row["Order"].value)):
        paid = spent.pop((key(row["Order"].value), key(row["Step"].value), key(row["Run"].value or 1)), None)
        if paid:
            figures[row_number(row)] = {title: paid[title] for title in ("SME", "Spent", "Cancelled")}
        else:
            figures[row_number(row)] = measured.get(row_number(row), {})
    return rows.archive(source, editor, figures, list(spent.values()))


def _archived_journeys(source: Source, problem: Problem, inputs: Inputs, names: Names) -> list[TableEditor]:
    """Remove the orders' rows from Journeys. Those that were paid for are archived, for the carriers' statements."""
    editor = TableEditor.of(inputs, "Journeys")
    by_order = renamed_journeys(problem, editor)
    figures: dict[int, AddedCells] = {
        row_number(row): {} for name in names for legs in by_order[key(name)].values() for row in legs
    }
    without_rows = []
    for name, trip, row in (paid for paid in paid_journeys(problem, inputs) if names.find(paid[0])):
        spent = {"Left": time_value(trip.depart or 0.0, problem.calendar), "Spent": round(trip.cost or 0.0, 2)}
        if row:
            figures[row_number(row)] = spent
        else:
            without_rows.append(
                {"Order": name, "From": trip.origin, "To": trip.destination, "Carrier": trip.carrier} | spent
            )
    if without_rows or any(figures.values()):
        return rows.archive(source, editor, figures, without_rows)
    return rows.retire(source, editor, list(figures))


def _is_over(problem: Problem, paper: Paper) -> bool:
    facts = (cancelled_fact(problem, paper, run) for run in paper.runs)
    return paper.is_called_off and all(fact is None or fact.done for fact in facts)


def _figures(problem: Problem, checked: CheckedOrder) -> AddedCells:
    paper = checked.order.history.paper
    on_time = _yes_or_no(not checked.is_late) if is_delivery_reported(problem, checked) else "not reported"
    return {
        "Delivered": time_value(checked.delivery, problem.calendar, ending=True),
        "Days late": round(checked.days_late, 2),
        "Cost in all": round(checked.cost, 2),
        "On time": None if checked.order.due is None else on_time,
        "First agreed cost": None if paper is None or paper.first_cost is None else round(paper.first_cost, 2),
    }


def _run_figures(problem: Problem, order: Order, run: RunName) -> AddedCells:
    measured = measure(problem, order, run)
    promise = measured.first_promise
    return {
        "SME": measured.sme,
        "Spent": round(measured.spend, 2),
        "First promise": None if promise is None else time_value(promise, problem.calendar, ending=True),
        "Promise kept": None if measured.on_time is None else _yes_or_no(measured.on_time),
        "Overran by": None if measured.overrun is None else round(measured.overrun, 4),
    }


def _yes_or_no(answer: bool) -> str:
    return "yes" if answer else "no"
