"""Shared vans: what leaves on one trip weighs at most the limit, and pays its Price once."""

from collections import defaultdict
from collections.abc import Sequence

from ..core.goal import SLACK
from .model import Model
from .takers import divide
from .variables import JobVariables


def trips(model: Model, orders: Sequence[JobVariables]) -> None:
    """A shipment that may not happen takes its room, but has paid for itself already."""
    riders = defaultdict(list)
    for order in orders:
        for link, departures in order.departures.items():
            for van, time, taken in (departure for departure in departures if departure.van >= 0):
                riders[van, round(time, 5)].append((order, order.job.links[link], taken))
    for number, ((van, _), on_board) in enumerate(sorted(riders.items(), key=lambda trip: trip[0])):
        up_to_kg, price = orders[0].instance.routes.vans[van]
        name = (van + 1, number + 1)
        sharers = [(order, taken, link.kg) for order, link, taken in on_board if not link.pays_alone]
        is_paid = model.binary(("trip", *name))
        for _, taken, _ in sharers:
            model.require(("trip_is_paid", *name), taken <= is_paid)
        if sum(link.kg for _, link, _ in on_board) > up_to_kg:
            kg = model.total((taken, link.kg) for _, link, taken in on_board)
            model.require(("trip_weight", *name), kg <= up_to_kg + SLACK)
            # This follows from the other rows, but their linear relaxation would pay for a part of the van.
            shared_kg = model.total((taken, kg) for _, taken, kg in sharers)
            model.require(("trip_weight", *name), shared_kg <= (up_to_kg + SLACK) * is_paid)
        if sharers:
            divide(model, ("trip", *name), price * is_paid, price, sharers)
