"""Books for benchmarks and tests, as {sheet: rows} with the header first."""

import math
import random
from collections.abc import Iterable
from itertools import repeat
from pathlib import Path
from typing import Any, NamedTuple

Sheets = dict[str, list[list[Any]]]
Job = list[list[tuple[int, int]]]
"""For each operation in turn, the machines that can do it and how long each takes."""

STAGES = (("parallel", 5, 40), ("loop", 2, 200), ("sequence", 2, 200), ("choice", 2, 200))
"""Shaped like the motorcycle: a kind of group, its steps, and their weight."""


class Setups(NamedTuple):
    """The changeovers of a job shop."""

    families: list[int]
    """Of each operation, job after job."""
    days: dict[int, list[list[int]]]
    """For each machine: from a row's family to a column's."""


def network_book(orders: int, seed: int = 0) -> Sheets:
    """Orders of 11 steps that compete for services. The network grows with them, so the load stays the same."""
    dice, scale = random.Random(seed), max(1, orders // 100)
    towns = {f"Town {n}": (dice.uniform(0, 2000), dice.uniform(0, 2000)) for n in range(1, 61)}
    services = [f"S{n}" for n in range(1, max(40, 2 * orders) + 1)]
    products = [f"Product {n}" for n in range(1, 3 * scale + 1)]
    structure: list[list[Any]] = []
    offers = []
    for product in products:
        for stage, (kind, count, weight) in enumerate(STAGES, 1):
            structure.append([product, f"Stage {stage}", kind, None, None, 1 if kind == "loop" else None, None])
            for number in range(count):
                step, share = f"{product} op {stage}.{number + 1}", (0.6, 0.4)[number] if kind == "choice" else None
                structure.append([product, step, "step", f"Stage {stage}", weight, None, share])
                cost, days = dice.uniform(200, 1500), dice.uniform(0.5, 2)
                for service in dice.sample(services, 5 if orders < 100 else 8):
                    offers.append(
                        [step, service, round(cost * dice.uniform(0.75, 1.25)), round(days * dice.uniform(0.6, 1.4), 1)]
                    )
    span = 20 + orders / scale / 2
    starts = [(service, round(dice.uniform(0, span), 1)) for service in services for _ in range(round(span / 9))]
    return {
        "Settings": [
            ["Setting", "Value"],
            ["Scoring", "money"],
            ["Cost of a day", 600],
            ["Cost of a quality point", 100],
        ],
        "Orders": [
            ["Order", "Product", "From", "To", "Start weight", "Release", "Deadline", "Budget"],
            *(
                [
                    f"Order {n + 1}",
                    products[n % len(products)],
                    *dice.sample(list(towns), 2),
                    40,
                    n / scale / 2,
                    None,
                    None,
                ]
                for n in range(orders)
            ),
        ],
        "Structure": [["Product", "Step", "Type", "Inside", "Weight", "Repeats", "Probability"], *structure],
        "Offers": [["Operation", "Service", "Cost", "Days"], *offers],
        "Services": [
            ["Service", "SME", "Pass rate"],
            *(
                [service, f"Works {dice.choice(list(towns))}", round(dice.uniform(0.7, 0.99), 2)]
                for service in services
            ),
        ],
        "Busy": [
            ["Service", "From", "To"],
            *([s, start, round(start + dice.uniform(0.5, 4), 1)] for s, start in starts),
        ],
        "SMEs": [["SME", "Location"], *([f"Works {town}", town] for town in towns)],
        "Locations": [["Location", "Hub", "Hub fee"], *([town, n < 4, 100] for n, town in enumerate(towns))],
        "Distances": [
            ["km", *towns],
            *([a, *(round(math.dist(p, q), 1) for q in towns.values())] for a, p in towns.items()),
        ],
    }


def read_job_shop(path: Path) -> list[Job]:
    """From the usual text format of flexible job shops."""
    jobs = []
    first, *lines = filter(str.strip, path.read_text(encoding="utf-8").splitlines())
    for line in lines[: int(first.split()[0])]:
        numbers = map(int, line.split())
        jobs.append([[(next(numbers), next(numbers)) for _ in range(next(numbers))] for _ in range(next(numbers))])
    return jobs


def job_shop_book(jobs: list[Job]) -> Sheets:
    """A job is an order of its own product, and a machine is a service."""
    steps = [(f"Job {j}", f"Op {j}.{o}", own) for j, job in enumerate(jobs, 1) for o, own in enumerate(job, 1)]
    machines = sorted({machine for _, _, options in steps for machine, _ in options})
    settings = {
        "Transport": "none",
        "Time objective": "latest",
        "Cost weight": 0,
        "Time weight": 1,
        "Quality weight": 0,
    }
    return {
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
        "Orders": [
            ["Order", "Product", "From", "To"],
            *([f"Job {j + 1}"] * 2 + ["Shop"] * 2 for j in range(len(jobs))),
        ],
        "Structure": [["Product", "Step"], *([job, step] for job, step, _ in steps)],
        "Offers": [
            ["Operation", "Service", "Cost", "Days"],
            *([s, f"M{m}", 0, d] for _, s, own in steps for m, d in own),
        ],
        "Services": [["Service", "SME", "Pass rate"], *([f"M{machine}", "Shop", 1] for machine in machines)],
        "SMEs": [["SME", "Location"], ["Shop", "Shop"]],
        "Locations": [["Location"], ["Shop"]],
    }


def spread_shop_book(jobs: list[Job]) -> Sheets:
    """A job shop with each machine in its own town, 0.001 day from every other. Shipping is free."""
    book = job_shop_book(jobs)
    machines = [row[0] for row in book["Services"][1:]]
    towns = ["Shop", *machines]
    settings = dict(book["Settings"]) | {"Transport": "direct", "Km per day": 1000, "Cost per kg km": 0}
    return book | {
        "Settings": [*map(list, settings.items())],
        "Orders": with_column(book["Orders"], "Start weight", repeat(1)),
        "Structure": with_column(book["Structure"], "Weight", repeat(1)),
        "Services": [book["Services"][0], *([machine, machine, 1] for machine in machines)],
        "SMEs": [["SME", "Location"], *([machine, machine] for machine in machines)],
        "Locations": [["Location"], *([town] for town in towns)],
        "Distances": [["km", *towns], *([a, *(int(a != b) for b in towns)] for a in towns)],
    }


def random_job_shop(seed: int, jobs: int = 10, machines: int = 10) -> list[Job]:
    """Each job visits every machine once, in its own order, for 1 to 99 days."""
    dice = random.Random(seed)
    return [[[(m, dice.randint(1, 99))] for m in dice.sample(range(machines), machines)] for _ in range(jobs)]


def due_tenths(jobs: list[Job]) -> list[int]:
    """Each job is due at 1.3 times its work. Tenths of a day keep that whole."""
    return [13 * sum(options[0][1] for options in job) for job in jobs]


def priorities(jobs: list[Job]) -> list[int]:
    """4 for the first fifth of the jobs, 1 for the last fifth, and 2 between."""
    fifth = len(jobs) // 5
    return [4] * fifth + [2] * (len(jobs) - 2 * fifth) + [1] * fifth


def due_shop_book(jobs: list[Job]) -> Sheets:
    """A job shop that is judged by its lateness."""
    book = job_shop_book(jobs)
    orders = with_column(book["Orders"], "Due", (tenths / 10 for tenths in due_tenths(jobs)))
    return book | {
        "Settings": [*book["Settings"], ["Format", 2]],
        "Orders": with_column(orders, "Priority", priorities(jobs)),
    }


def with_column(rows: list[list[Any]], title: str, values: Iterable[object]) -> list[list[Any]]:
    return [[*rows[0], title], *([*row, value] for row, value in zip(rows[1:], values, strict=False))]
