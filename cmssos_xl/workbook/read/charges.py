"""What has been spent on the orders and purchases that are still in the planning sheets."""

from collections.abc import Iterator
from datetime import datetime

from ...agreement.agreeing import reference_of
from ...agreement.machines import begun_and_cancelled
from ...model.problem import Problem
from ...results.statements import Charge
from ...text import key
from ..booking_edits import paid_journeys
from ..cells.sheets import Inputs


def open_charges(problem: Problem, inputs: Inputs) -> Iterator[Charge]:
    """Yield each run that has started, each journey that has left, and each purchase."""

    def day(time: float, *, ending: bool = False) -> datetime | None:
        return problem.calendar.to_moment(time, ending=ending) if problem.calendar else None

    for order in problem.orders:
        for run, fact in order.history.facts.items():
            booking = order.history.bookings.get(run)
            yield Charge(
                role="sme",
                who=problem.services[fact.service].sme,
                day=day(fact.ready, ending=True) if fact.done else day(fact.start),
                reference=reference_of(problem, order, run, fact.service),
                what=f"{run[0]} of {order.name}",
                agreed=fact.cost + fact.changeover_cost,
                invoiced=booking.invoiced if booking else None,
            )
    rows = inputs.tables["Bookings"].rows
    invoiced = {(key(r["Order"].value), key(r["Step"].value), key(r["Run"].value or 1)): r["Invoiced"] for r in rows}
    for paper, run, fact in begun_and_cancelled(problem):
        terms, cell = paper.runs[run], invoiced.get((key(paper.order), key(run[0]), key(run[1])))
        when = day(fact.ready, ending=True) if fact.done else day(fact.start)
        amounts = fact.cost + fact.changeover_cost, _amount(cell and cell.value)
        yield Charge("sme", terms.sme, when, terms.reference, f"{run[0]} of {paper.order} (cancelled)", *amounts)
    for name, trip, row in paid_journeys(problem, inputs):
        what = f"{name}, {trip.origin} to {trip.destination}"
        amounts = trip.cost or 0.0, _amount(row and row["Invoiced"].value)
        yield Charge("carrier", trip.carrier or "", day(trip.depart or 0.0), "", what, *amounts)
    for material in problem.materials.values():
        for purchase in material.purchases:
            cost = material.cost * purchase.quantity if purchase.cost is None else purchase.cost
            about = day(purchase.arrives), purchase.reference, material.name
            yield Charge("supplier", purchase.supplier or material.supplier, *about, cost, purchase.invoiced)


def _amount(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) else None
