"""The map of a plan's routes."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from ...model.plan import CheckedPlan
from ...model.problem import Problem
from ...results.axis import round_step
from ...wording import number
from .labels import PlacedLabel, place_labels
from .land import outline_path
from .projection import Projection

ROLES = ("hub", "customer", "supplier", "site")
MOST_ARROWS = 120


@dataclass
class MapLeg:
    origin: str
    destination: str
    kind: str
    """"direct", "feeder" to or from a hub, or "trunk" between two."""
    orders: set[str] = field(default_factory=set)
    services: set[str] = field(default_factory=set)


@dataclass
class MapRoutes:
    legs: list[MapLeg]
    roles: dict[str, list[str]]

    @classmethod
    def of(cls, plan: CheckedPlan) -> "MapRoutes":
        legs: dict[tuple[str, str, str], MapLeg] = {}
        roles = defaultdict(set)
        # Material at hand, an order that is collected and a single site have no place on a map.
        for shipment in (shipment for shipment in plan.shipments() if shipment.origin and shipment.destination):
            roles[shipment.origin].add("site" if shipment.sender else "supplier")
            roles[shipment.destination].add("site" if shipment.receiver else "customer")
            for hub in shipment.via:
                roles[hub].add("hub")
            for a, b in pairwise((shipment.origin, *shipment.via, shipment.destination)):
                if (a, b) == shipment.via:
                    kind = "trunk"
                elif shipment.via:
                    kind = "feeder"
                else:
                    kind = "direct"
                if a != b:
                    leg = legs.setdefault((a, b, kind), MapLeg(a, b, kind))
                    leg.orders.add(shipment.order)
                    leg.services.update(run.service for run in (shipment.sender, shipment.receiver) if run)
        return cls(list(legs.values()), {place: [r for r in ROLES if r in played] for place, played in roles.items()})


class RouteMap:
    def __init__(self, problem: Problem, routes: MapRoutes, width: int) -> None:
        view = Projection(problem, list(routes.roles), width)
        self.routes = routes
        self.points = view.points
        self.geographic = view.geographic
        self.width = view.width
        self.height = view.height
        self.land, self.borders = (
            outline_path(kind, view.project, view.width, view.height) if view.geographic else ""
            for kind in ("land", "borders")
        )
        ranked = sorted(routes.roles, key=lambda place: ROLES.index(routes.roles[place][0]))
        # The bottom strip belongs to the scale bar.
        self.labels: list[PlacedLabel] = place_labels(
            [(*view.points[p], p) for p in ranked], view.width, view.height - 26
        )
        km = round_step(view.width / view.scale, 10)
        self.scale_bar = (round(km * view.scale), f"{number(km)} km") if view.geographic else None

    def curve(self, leg: MapLeg) -> str:
        """Return a leg's SVG path, bent to one side, so that the way there and the way back can both be seen."""
        (x1, y1) = self.points[leg.origin]
        (x2, y2) = self.points[leg.destination]
        bend = 0.08 if leg.kind == "direct" else 0.03
        mx = (x1 + x2) / 2 + bend * (y2 - y1)
        my = (y1 + y2) / 2 - bend * (x2 - x1)
        cx = mx + bend * (y2 - y1)
        cy = my - bend * (x2 - x1)
        if len(self.routes.legs) > MOST_ARROWS or math.hypot(x2 - x1, y2 - y1) < 28:
            return f"M{x1},{y1}Q{cx:.0f},{cy:.0f} {x2},{y2}"
        # Two halves, since the arrow is a marker on the joint.
        return f"M{x1},{y1}Q{(x1 + cx) / 2:.1f},{(y1 + cy) / 2:.1f} {mx:.1f},{my:.1f}T{x2},{y2}"
