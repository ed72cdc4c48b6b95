"""However a network is exported, it gives the plan of the same network typed by hand, at first and under way."""

import csv
import random
import shutil

import pytest

from ..support.books import save
from ..support.typist import typing
from . import exports
from .importer import Importer, empty_book
from .network import Network


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("export", [exports.plain, exports.odoo, exports.erpnext], ids=lambda export: export.__name__)
def test_an_export_gives_the_plan_of_the_network_typed_by_hand(book, tmp_path, export, seed):
    network = Network(random.Random(f"{export.__name__} {seed}"))
    take_twice(book, network, export)
    assert plan_of(book) == plan_of(Importer(save(empty_book(**network.typed()), tmp_path / "typed.xlsx")))

    book.work_until(f"2027-03-0{network.chance.randint(1, 4)} 12:00")
    typed = Importer(shutil.copyfile(book.path, tmp_path / "typed.xlsx"))
    network.change()
    take_twice(book, network, export)
    retype(typed, network)
    assert plan_of(book) == plan_of(typed)


def take_twice(book, network, export):
    network.name_lines(by_number=export is exports.plain)
    files = [written(book.path.with_name(f"{name}.csv"), rows) for name, rows in export(network).items()]
    network.chance.shuffle(files)
    book.take(*files)
    before = book.path.read_bytes()
    assert not (again := book.take(*files))["added"] + again["changed"], again["lines"]
    assert book.path.read_bytes() == before


def written(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, dict.fromkeys(title for row in rows for title in row))
        writer.writeheader()
        writer.writerows(rows)
    return path


def retype(book, network):
    started = [step for step, began in book.cells("Bookings", "Step", "Started") if began]
    with typing(book.path) as typist:
        if book.cells("Uses", "Material"):  # They cost nothing, and may name a step that is retyped away.
            typist.clear("Uses")
        for sheet, rows in network.typed(started).items():
            typist.clear(sheet)
            for row in rows:
                typist.add(sheet, **row)


def plan_of(book):
    """All but the times of day, of which many are as good: who does what, for how long, and what follows what."""
    plan = book.plan()
    runs = {
        (run["order"], run["step"]): (
            run["service"],
            *(
                round(n, 6)
                for n in (run["quantity"], run["cost"], run["end"] - run["start"], run["ready"] - run["end"])
            ),
        )
        for run in plan["steps"]
    }
    links = {(journey["order"], journey["from_step"], journey["to_step"]) for journey in plan["shipments"]}
    return runs, links, round(plan["cost"], 6), set(book.cells("Orders", "Order", "Quantity", "Due", "Enquiry"))
