"""A part made again: a lot that has only one part of its order's product, and what leads to that."""

import math
from dataclasses import replace

from ..model import either
from ..model.orders import Order, Product
from ..model.outline import outline
from ..model.parts import Part
from ..model.problem import Problem


def made_again(lot: Order, part: Part) -> Order:
    """Return the lot with a product that ends with this part, and of which one unit is one piece of it."""
    path = _path_to(lot.product.top, part)
    in_all = math.prod(around.pieces for around in path)
    top = replace(part, probability=1.0)
    for around, inner in zip(path[-2::-1], path[:0:-1], strict=True):
        before = () if around.forks else around.members[: around.members.index(inner)]
        top = replace(around, kind="sequence", members=(*before, top), repeats=0, probability=1.0)
    top = replace(top, pieces=top.pieces / in_all)
    steps = {None, *(step.name for step in top.steps())}
    loads = {
        (sender, receiver if receiver in steps else None): kg
        for (sender, receiver), kg in lot.product.loads.items()
        if sender in steps and (receiver in steps or (sender and sender in {step.name for step in part.steps()}))
    }
    product = Product(lot.product.name, top, loads)
    return replace(lot, product=product, only=part.name, start_weight=lot.start_weight / in_all)


def joining(problem: Problem, lot: Order, whole: Order) -> Order:
    """Return a remake lot, sent to the run of its order that needs the part. It loses its Due and Deadline."""
    whole = either.as_booked(whole)
    part = next((part for part in whole.product.top.parts() if part.name == lot.only), None)
    steps = {step.name for step in part.steps()} if part else set()
    shipments = outline(whole.product.top, whole.history.outcomes).shipments
    fed = dict.fromkeys(to for sender, to in shipments if sender and to and sender[0] in steps and to[0] not in steps)
    if not fed:
        return lot
    waiting = [run for run in fed if run not in whole.history.facts]
    first = (waiting or [*fed])[0]
    booking = whole.history.bookings.get(first)
    offers = sorted(problem.offers_for(whole, first[0]), key=lambda offer: offer.price(whole.pieces(first[0])))
    names = [offer.service for offer in offers]
    if booking and (booking.service in names or not (waiting and names)):
        names = [booking.service]
    if not names:
        return lot
    service = problem.services[names[0]]
    limits = {"due": None, "deadline": None, "min_quality": None}
    return replace(lot, destination=service.location, end_firms=("", service.sme), feeds=tuple(waiting), **limits)  # type: ignore[arg-type]


def _path_to(around: Part, part: Part) -> list[Part]:
    """Return the groups from the top down, and lastly the part."""
    if around is part:
        return [part]
    return [around, *_path_to(next(m for m in around.members if any(p is part for p in m.parts())), part)]
