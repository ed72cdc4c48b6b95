"""Order books under every rule of sharing: setups, changeovers, ovens, a crew, a van and a material."""

import random
from datetime import date
from typing import Any

from .generate import Sheets

KINDS = ("Lathe", "Booth", "Oven", "Bench")
COLOURS = ("Red", "White", "Black")
TOWNS = ("Town 1", "Town 2", "Town 3")
ORDERS_A_SERVICE = 8


def workshops_book(orders: int, dice: random.Random) -> Sheets:
    """Orders of four steps. The workshops grow with them, so the load stays the same."""
    scale = max(1, orders // 40)
    services = {kind: [f"{kind} {n + 1}" for n in range(max(2, orders // ORDERS_A_SERVICE))] for kind in KINDS}
    products = [f"Part {n + 1}" for n in range(6 * scale)]
    steps = [(product, kind, f"{kind} work on {product}") for product in products for kind in dice.sample(KINDS, 4)]
    families = {"Booth": "by order", "Oven": "Harden"}
    shares = {"Lathe": "setup", "Oven": "loads"}
    settings = {"Format": 4, "Scoring": "money", "Cost of a day": 12, "Cost of a quality point": 0}
    settings |= {"Cost of a late day": 200, "Transport": "direct", "Cost per kg km": 0.003, "Km per day": 2160}
    settings |= {"Minimum freight": 120, "Plan start": date(2027, 3, 1).isoformat(), "Today": 0}
    every = [(name, kind) for kind in KINDS for name in services[kind]]
    return {
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
        "Orders": [
            ["Order", "Product", "Quantity", "From", "To", "Start weight", "Release", "Due", "Family"],
            *(_order(number, products, dice) for number in range(orders)),
        ],
        "Structure": [
            ["Product", "Step", "Weight", "Family"],
            *([product, step, dice.choice((10, 20, 40)), families.get(kind)] for product, kind, step in steps),
        ],
        "Offers": [
            ["Operation", "Service", "Cost", "Days", "Setup cost", "Setup days", "Batch", "Load cost", "With"],
            *(row for _, kind, step in steps for row in _offers(step, kind, services, dice)),
        ],
        "Services": [
            ["Service", "SME", "Machines", "Shares"],
            *([name, f"Works {dice.randint(1, 3)}", None, shares.get(kind)] for name, kind in every),
            ["Crew", "Works 1", 5 * scale, None],
        ],
        "SMEs": [["SME", "Location"], *([f"Works {n}", town] for n, town in enumerate(TOWNS, 1))],
        "Locations": [["Location"], *([town] for town in TOWNS)],
        "Distances": [["km", *TOWNS], *([town, *(540 * (town != other) for other in TOWNS)] for town in TOWNS)],
        "Carriers": [
            ["Carrier", "Leaves", "Days", "Up to kg", "Price", "Price per kg", "Shared"],
            ["Van", "Mon-Sun 06:00", 0.25, 600 * scale, 140 * scale, 0.1, "yes"],
        ],
        "Materials": [["Material", "Cost", "In stock", "Lead days"], ["Tube", 12, 2 * orders, 3]],
        "Uses": [["Product", "Material", "Quantity"], *([p, "Tube", dice.randint(1, 2)] for p in products)],
        "Changeovers": [
            ["Service", "From", "To", "Days", "Cost"],
            *(
                [booth, *row]
                for booth in services["Booth"]
                for row in (["Black", "White", 1.5, 160], [None, None, 0.5, 60])
            ),
        ],
    }


def _order(number: int, products: list[str], dice: random.Random) -> list[Any]:
    release = dice.randint(0, 12)
    due = release + dice.randint(8, 14) if dice.random() < 0.5 else None
    what = [f"Order {number + 1}", dice.choice(products), dice.randint(1, 5)]
    return [*what, dice.choice(TOWNS), dice.choice(TOWNS), 30, release, due, dice.choice(COLOURS)]


def _offers(step: str, kind: str, services: dict[str, list[str]], dice: random.Random) -> list[list[Any]]:
    """Two services of its kind, and a dear bench that can do anything."""
    rows = []
    for service in dice.sample(services[kind], 2):
        terms = [dice.randint(15, 30), 0.25, dice.choice((80, 200)), dice.choice((0.5, 1)), None, None]
        if kind == "Oven":
            terms = [dice.randint(15, 30), dice.choice((1.5, 1.75)), dice.choice((0, 200)), 0.5, 6, 300]
        rows.append([step, service, *terms, "Crew" if kind in ("Lathe", "Bench") and dice.random() < 0.6 else None])
    if kind != "Bench":
        rows.append([step, dice.choice(services["Bench"]), dice.randint(80, 160), 0.25, 80, 0.5, None, None, "Crew"])
    return rows
