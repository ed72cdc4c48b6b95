"""Seeded networks with the statistics of the named books: one-110x20, book-N, season-N and regional-40."""

import math
import random
from itertools import pairwise
from typing import Any, NamedTuple

from .generate import STAGES, Sheets, network_book, with_column
from .workshops import workshops_book

Stages = tuple[tuple[str, int, int], ...]
"""For each stage in turn: its kind of group, its steps, and their weight."""


class Shape(NamedTuple):
    orders: int
    products: int
    stages: Stages
    offers: int
    """For each step."""
    services: int
    towns: int
    busy_periods: int
    """For each service: one in each of so many equal slots of the horizon."""
    horizon: float
    hubs: int = 4
    quality_point: float = 100


_ROUND: Stages = (("parallel", 5, 40), ("loop", 2, 200), ("sequence", 1, 200), ("choice", 2, 200), ("sequence", 1, 200))
_LONG = _ROUND * 9 + STAGES
_SEASON: Stages = (("parallel", 3, 30), ("sequence", 5, 90))

NETWORKS = {
    "one-110x20": Shape(1, 1, _LONG, 20, services=500, towns=80, busy_periods=8, horizon=161, quality_point=1000),
    "book-5": Shape(5, 3, STAGES, 4, services=40, towns=40, busy_periods=3, horizon=20.7),
    "book-20": Shape(20, 3, STAGES, 5, services=80, towns=40, busy_periods=3, horizon=35.7),
    "book-100": Shape(100, 3, STAGES, 8, services=200, towns=60, busy_periods=8, horizon=116),
}
SEASONS = {
    "season-12": Shape(12, 3, _SEASON, 3, services=22, towns=20, busy_periods=2, horizon=30, hubs=2),
    "season-40": Shape(40, 3, _SEASON, 5, services=50, towns=20, busy_periods=2, horizon=30, hubs=2),
    "season-400": Shape(400, 30, _SEASON, 5, services=500, towns=40, busy_periods=2, horizon=30, hubs=2),
    "season-1000": Shape(1000, 75, _SEASON, 5, services=1250, towns=60, busy_periods=2, horizon=30, hubs=2),
}
_MAKE_OR_BUY: Stages = (("parallel", 3, 30), ("sequence", 1, 90), ("either", 3, 90), ("sequence", 2, 90))
REGIONS = {
    "regional-40": Shape(40, 3, _MAKE_OR_BUY, 5, services=50, towns=20, busy_periods=2, horizon=30, hubs=2),
    "regional-5": Shape(5, 3, _MAKE_OR_BUY, 5, services=20, towns=10, busy_periods=2, horizon=30, hubs=2),
    "regional-400": Shape(400, 30, _MAKE_OR_BUY, 5, services=500, towns=40, busy_periods=2, horizon=30, hubs=2),
    "either-10": Shape(10, 1, (("either", 3, 90),) * 8, 4, services=40, towns=20, busy_periods=2, horizon=30, hubs=2),
}
HOURS = (None, None, None, "24/7", "24/7", "Tue, Thu 08:00-16:00", "Mon-Fri 22:00-06:00", "Mon-Thu 07:00-17:00")


def seeded_book(kind: str, seed: int) -> Sheets:
    """A kind is a key of NETWORKS, SEASONS or REGIONS, workshops-N, or generated-N for `network_book`."""
    if kind.startswith("workshops-"):
        return workshops_book(int(kind.removeprefix("workshops-")), random.Random(seed))
    if kind in NETWORKS:
        return _network(NETWORKS[kind], random.Random(seed))
    if kind in SEASONS:
        return _season(SEASONS[kind], random.Random(seed))
    if kind in REGIONS:
        return _region(REGIONS[kind], random.Random(seed))
    return network_book(int(kind.removeprefix("generated-")), seed)


def _network(shape: Shape, dice: random.Random) -> Sheets:
    towns = {f"Town {n + 1}": (dice.uniform(0, 2400), dice.uniform(0, 1300)) for n in range(shape.towns)}
    services = [f"S{n + 1}" for n in range(shape.services)]
    structure = [row for n in range(shape.products) for row in _product(n + 1, shape.stages)]
    steps = [step for _, step, kind, *_ in structure if kind == "step"]
    slot = shape.horizon / shape.busy_periods
    starts = [(s, slot * (n + dice.uniform(0, 0.6))) for s in services for n in range(shape.busy_periods)]
    return {
        "Settings": [
            ["Setting", "Value"],
            ["Scoring", "money"],
            ["Cost of a day", 600],
            ["Cost of a quality point", shape.quality_point],
        ],
        "Orders": [
            ["Order", "Product", "From", "To", "Start weight", "Release", "Deadline", "Budget"],
            *(
                [f"Order {n + 1}", f"Product {n % shape.products + 1}", *dice.sample(list(towns), 2), 40, n / 2]
                for n in range(shape.orders)
            ),
        ],
        "Structure": [["Product", "Step", "Type", "Inside", "Weight", "Repeats", "Probability"], *structure],
        "Offers": [
            ["Operation", "Service", "Cost", "Days"],
            *(row for step in steps for row in _offers(step, dice.sample(services, shape.offers), dice)),
        ],
        "Services": [
            ["Service", "SME", "Pass rate"],
            *([s, f"Works {dice.choice(list(towns))}", round(dice.uniform(0.7, 0.99), 2)] for s in services),
        ],
        "Busy": [
            ["Service", "From", "To"],
            *([s, round(start, 1), round(start + slot * dice.uniform(0.1, 0.38), 1)] for s, start in starts),
        ],
        "SMEs": [["SME", "Location"], *([f"Works {town}", town] for town in towns)],
        "Locations": [
            ["Location", "Hub", "Hub fee"],
            *([t, "yes", dice.choice((40, 100, 150))] if n < shape.hubs else [t, "no"] for n, t in enumerate(towns)),
        ],
        "Distances": [
            ["km", *towns],
            *([a, *(round(math.dist(p, q), 1) for q in towns.values())] for a, p in towns.items()),
        ],
    }


def _product(number: int, stages: Stages) -> list[list[Any]]:
    product, steps = f"Product {number}", 0
    rows: list[list[Any]] = []
    for stage, (kind, count, weight) in enumerate(stages, 1):
        rows.append([product, f"Stage {stage}", kind, None, None, 1 if kind == "loop" else None, None])
        inside = f"Stage {stage}"
        for position, share in enumerate((0.6, 0.4) if kind == "choice" else [None] * count):
            steps += 1
            rows.append([product, f"Op {number}.{steps}", "step", inside, weight, None, share])
            if kind == "either" and position == 0:  # The first step buys what the others make.
                rows.append([product, f"Made {stage}", "sequence", inside, None, None, None])
                inside = f"Made {stage}"
    return rows


def _offers(step: str, services: list[str], dice: random.Random) -> list[list[Any]]:
    cost, days = dice.uniform(100, 1500), dice.uniform(0.4, 1.8)
    return [[step, s, round(cost * dice.uniform(0.75, 1.3)), round(days * dice.uniform(0.6, 1.4), 1)] for s in services]


def _season(shape: Shape, dice: random.Random) -> Sheets:
    """Format 2: orders of a fortnight with Due dates, minimum charges, lead days and several machines."""
    book = _network(shape, dice)
    orders: list[list[Any]] = [
        ["Order", "Product", "From", "To", "Start weight", "Release", "Quantity", "Due", "Priority", "Enquiry"]
    ]
    for row in book["Orders"][1:]:
        release = round(dice.uniform(0, 14), 1)
        due = round(release + dice.uniform(20, 34))
        orders.append([*row[:4], 30, release, dice.choice((1, 1, 2)), due, dice.choice((None, None, 3))])
    offers = with_column(book["Offers"], "Minimum charge", (dice.choice((None, None, 600)) for _ in book["Offers"]))
    machines = dice.choices((None, 2, 3, "any"), (65, 15, 10, 10), k=shape.services)
    return book | {
        "Settings": [
            ["Setting", "Value"],
            ["Format", 2],
            ["Scoring", "money"],
            ["Cost of a day", 100],
            ["Cost of a quality point", 20],
            ["Transport", "direct"],
            ["Minimum freight", 60],
            ["Handling days", 0.25],
        ],
        "Orders": orders,
        "Offers": with_column(offers, "Lead days", (dice.choice((None, None, 0.5, 2)) for _ in offers)),
        "Services": with_column(book["Services"], "Machines", machines),
    }


def _region(shape: Shape, dice: random.Random) -> Sheets:
    """Format 3: a season with dates, in which firms keep their own hours and two carriers run."""
    book = _season(shape, dice)
    bought = {row[1] for above, row in pairwise(book["Structure"]) if above[2] == "either"}
    offers = [[*row[:2], 2 * row[2], *row[3:]] if row[0] in bought else row for row in book["Offers"]]
    settings = dict(book["Settings"]) | {"Format": 3, "Minimum freight": 150, "Plan start": "2027-03-01"}
    settings |= {"Working days": "Mon-Fri", "Working hours": "08:00-16:00"}
    return book | {
        "Settings": [*map(list, settings.items())],
        "Offers": offers,
        "SMEs": with_column(book["SMEs"], "Hours", (dice.choice(HOURS) for _ in book["SMEs"])),
        "Carriers": [
            ["Carrier", "Leaves", "Days", "Up to kg", "Price", "Price per kg"],
            ["Van", "Mon, Wed, Fri 10:00", 0.5, 200, 30, None],
            ["Pallets", "Mon-Fri 15:00", 1, None, 50, 0.2],
        ],
    }
