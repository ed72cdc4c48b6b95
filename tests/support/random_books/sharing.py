"""Adds the rules of format 4: materials, people, changeovers, loads, vans, Buffers, Across town and Only."""

import random

from ..books import with_settings, with_tables
from ..plain_book import records
from ..plain_hours import MONDAY
from .quotes import quoted_book
from .under_way import LIMITS, book_under_way, weeks_under_way
from .weeks import LEAVES, WEEKS, book_with_weeks

FAMILIES = ("Red", "Blue")
STEPS = {
    "chain": [{"Step": "X"}, {"Step": "Y"}],
    "one": [{"Step": "X"}],
    "loop": [{"Step": "G", "Type": "loop", "Repeats": 1}, {"Step": "X", "Inside": "G"}],
    "parallel": [{"Step": "G", "Type": "parallel"}, {"Step": "X", "Inside": "G"}, {"Step": "Y", "Inside": "G"}],
    "choice": [
        {"Step": "G", "Type": "choice"},
        {"Step": "X", "Inside": "G", "Probability": 0.7},
        {"Step": "Y", "Inside": "G", "Probability": 0.3},
    ],
}


def mixed_book(seed):
    """A book of the earlier layers, fresh or under way, with some of the new rules."""
    rng = random.Random(f"mixed {seed}")
    book = (quoted_book, book_under_way, book_with_weeks, weeks_under_way)[seed % 4](seed)
    tables = {sheet: records(book, sheet) for sheet in book if sheet != "Settings"}
    orders, steps = tables["Orders"], [row for row in tables["Structure"] if "Type" not in row]
    for row in orders:
        for limit in LIMITS:
            row[limit] = rng.choice([None, row.get(limit)])
    if len(orders) == 1 and rng.random() < 0.3:
        part = rng.choice(tables["Structure"])["Step"]
        orders.append({"Order": "Again", "Part of": "O1", "Only": part, "Quantity": 1})
    elif len(orders) == 1 and len(steps) < 4:
        orders.append(orders[0] | {"Order": "O2", "Release": rng.choice([0, 1.5])})
    settings = _draw_rules(tables, dict(book["Settings"]), rng) | {"Scoring": "money"}
    return with_settings(with_tables({sheet: [[]] for sheet in tables} | book, tables), settings)


def shop_book(seed):
    """Four or five runs in two or three orders, which meet on two or three services. `pooled_search` can solve it."""
    rng = random.Random(f"shop {seed}")
    shapes = rng.choice([("one",) * 4, *((shape, rng.choice([shape, "chain"])) for shape in STEPS if shape != "one")])
    if rng.random() < 0.3:
        shapes = (rng.choice(list(STEPS)), "one", "one")
    names = ["S1", "S2", "S3"][: rng.choice([2, 2, 3])]
    settings = {"Scoring": "money", "Cost of a day": rng.choice([40, 120]), "Cost of a late day": rng.choice([0, 90])}
    settings |= {"Time objective": rng.choice(["average", "latest"]), "Transport": "direct", "Today": 0}
    settings |= {"Cost per kg km": 0.02, "Km per day": 200, "Minimum freight": rng.choice([0, 60])}
    is_dated = rng.random() < 0.5
    if is_dated:
        settings |= {"Plan start": MONDAY, "Working days": "Mon-Fri", "Working hours": "08:00-16:00"}
    tables = {
        "Orders": [_order(rng, f"O{number}", shape) for number, shape in enumerate(shapes, 1)],
        "Structure": [
            row | {"Product": shape} | ({} if "Type" in row else {"Weight": rng.choice([5, 10])})
            for shape in dict.fromkeys(shapes)
            for row in STEPS[shape]
        ],
        "Offers": [_offer(rng, step, name) for step in "XY" for name in rng.sample(names, rng.choice([1, 1, 2]))],
        "Services": [
            {"Service": name, "SME": rng.choice(["F1", "F2", "F3"]), "Machines": rng.choice([1, 1, 2])}
            | {"Hours": rng.choice([None, None, *WEEKS[:4]]) if is_dated else None}
            for name in names
        ],
        "Busy": [_busy(rng, rng.choice(names)) for _ in range(2)],
        "SMEs": [{"SME": "F1", "Location": "A"}, {"SME": "F2", "Location": "A"}, {"SME": "F3", "Location": "B"}],
        "Locations": [{"Location": "A"}, {"Location": "B"}],
        "Distances": [{"From": "A", "To": "B", "Km": 100}],
    }
    settings |= _draw_rules(tables, settings, rng)
    return with_settings(
        with_tables({sheet: [[]] for sheet in tables} | {"Settings": [["Setting", "Value"]]}, tables), settings
    )


def _order(rng, name, product):
    return {
        **{"Order": name, "Product": product, "Quantity": rng.choice([1, 2, 3]), "Start weight": 10},
        **{"From": rng.choice([None, None, "A", "B"]), "To": rng.choice([None, "A", "B"])},
        **{"Release": rng.choice([0, 0, 0.5, 2]), "Due": rng.choice([None, 3, 6])},
        **{"Budget": rng.choice([None] * 5 + [350, 600]), "Deadline": rng.choice([None] * 7 + [9])},
    }


def _offer(rng, operation, service):
    return {
        **{"Operation": operation, "Service": service, "Cost": rng.randrange(10, 60), "Days": rng.choice([0.5, 1])},
        **{"Setup cost": rng.choice([None, 40, 150]), "Setup days": rng.choice([None, 0.25, 1])},
        **{"Minimum charge": rng.choice([None, None, 200]), "Lead days": rng.choice([None, None, 0.5])},
        "Rate": rng.choice([None, None, 2, 5]),
    }


def _busy(rng, service, machines=None):
    start = rng.randrange(8) / 2
    return {"Service": service, "From": start, "To": start + rng.choice([0.5, 1, 3]), "Machines": machines}


def _draw_rules(tables, settings, rng):
    """Change the tables, and return the settings to change."""
    for row in tables["Orders"]:
        row["Family"] = rng.choice(FAMILIES)
    for row in (row for row in tables["Structure"] if "Type" not in row):
        row["Family"] = rng.choice([None, "by order", "Red", "Red"])
    tables["Changeovers"] = []
    for row in tables["Services"]:
        _draw_sharing(tables, row, rng)
    for draw in (_draw_materials, _draw_people, *[_draw_vans] * ("Plan start" in settings)):
        if rng.random() < 0.5:
            draw(tables, rng)
    for sheet in [sheet for sheet, rows in tables.items() if not rows]:
        del tables[sheet]
    found = {"Format": 4, "Across town": rng.choice([0, 0, 50])}
    return found | rng.choice([{}, {}, {"Buffers": "yes", "Overrun": 0.5, "Confidence": 0.75}])


def _draw_sharing(tables, service, rng):
    name = service["Service"]
    service["Shares"] = rng.choice([None, "setup", "loads"])
    for row in (row for row in tables["Offers"] if row["Service"] == name and service["Shares"] == "loads"):
        row["Batch"] = rng.choice([None, 2, 4, 4, 6, 8])
        row["Load cost"] = row["Batch"] and rng.choice([None, 80, 200])
    rows = rng.choice([0, 0, 1, 3])
    for _ in range(rows):
        ends = {end: rng.choice([None, *FAMILIES]) for end in ("From", "To")}
        terms = {"Days": rng.choice([None, 0.25, 1.5]), "Cost": rng.choice([None, 20, 180])}
        tables["Changeovers"].append({"Service": name} | ends | terms)
    if service.get("Machines") == "any" and (rows or service["Shares"] == "setup"):
        service["Machines"] = 2
    if service.get("Machines") == 2 and rng.random() < 0.4:
        tables["Busy"].append(_busy(rng, name, machines=1))


def _draw_materials(tables, rng):
    stock = {"In stock": rng.choice([None, 2, 4]), "Lead days": rng.choice([2, 5])}
    tables["Materials"] = [{"Material": "Tube", "Cost": 7} | stock]
    steps = [row for row in tables["Structure"] if "Type" not in row]
    tables["Uses"] = [
        {"Product": row["Product"], "Step": row["Step"], "Material": "Tube", "Quantity": rng.choice([1, 2])}
        for row in rng.sample(steps, min(2, len(steps)))
    ]
    tables["Purchases"] = [
        {"Material": "Tube", "Quantity": rng.choice([2, 3]), "Arrives": rng.choice([0.5, 1.5, 3.5])}
        for _ in range(rng.randrange(3))
    ]


def _draw_people(tables, rng):
    for name in ("Welders", "Jig"):
        machines = rng.choice([1, 2])
        tables["Services"].append({"Service": name, "SME": tables["Services"][0]["SME"], "Machines": machines})
        if rng.random() < 0.5:
            tables["Busy"].append(_busy(rng, name, rng.choice([None, 1])))
    for row in tables["Offers"]:
        row["With"] = rng.choice([None, "Welders", "Welders", "Welders, Jig", "Jig"])


def _draw_vans(tables, rng):
    for name in ("Milk run", "Courier")[: rng.choice([1, 1, 2])]:
        terms = {"Days": rng.choice([0.25, 0.5]), "Up to kg": rng.choice([None, 25, 40])}
        prices = {"Price": rng.choice([15, 50]), "Price per kg": rng.choice([None, 0.2])}
        row = {"Carrier": name, "Shared": "yes", "Leaves": rng.choice(LEAVES[1:3])}
        tables.setdefault("Carriers", []).append(row | terms | prices)
