"""What a planner does now and then once the day's plan is agreed. Each leaves the book agreed again."""

import re

from pytest import approx

from ..support.books import cmssos
from . import events
from .limits import NO_PLAN
from .newcomer import SERVICES
from .renaming import NEW_NAMES

SCENARIOS = [
    {"Change": "Machines", "For": "Bench", "Value": 3},
    {"Change": "Out of action", "For": "Laser"},
    {"Change": "Scale days", "For": "Cedar", "Value": 1.5},
    {"Change": "Cost of a day", "Value": 100},
]


def enquiry(life):
    if not events.has_room(life):
        return
    with life.typing() as book:
        name = life.newcomer.order(book, life.today, Enquiry="yes", Price=None)
    [quote] = life.run("quote", may_end=NO_PLAN)["quotes"]
    if not quote["options"]:
        with life.typing() as book:
            book.type("Orders", {"Order": name}, Deadline=None, Budget=None, Min_quality=None)
        [quote] = life.run("quote")["quotes"]
    is_undisturbed = True
    if life.random.random() < 0.5:
        print("* The answer comes on another day")
        life.morning()
        is_undisturbed = not life.settle(None)["changes"] and life.is_quiet
    number = life.random.randint(1, min(3, len(quote["options"])))
    if life.edit("accept", life.names.new.get(name, name), number, may_end=() if is_undisturbed else ("invalid",)):
        assert "no longer fits" not in life.said or not is_undisturbed, "the quote did not hold"
        plan = life.settle(None)
        for run in plan["steps"]:
            if run["order"] == name and not (life.newcomer.has("own shop") and SERVICES[run["service"]] == "Ash"):
                assert any(call["order"] == name and call["step"] == run["step"] for call in plan["calls"])
    else:
        with life.typing() as book:
            book.clear("Orders", Order=name)
        life.settle(None)


def rename(life):
    """Nobody hears of it, and nothing is taken for new."""
    orders = {order["order"]: f"N{order['order'][1:]}" for order in life.plan["orders"]}
    kinds = [orders, orders, NEW_NAMES["service"], NEW_NAMES["firm"], *NEW_NAMES.values()]
    names = life.random.choice(kinds)
    if not (name := events.pick(life, (name for name in names if name not in life.names.new))):
        return
    in_journeys = life.random.random() < 0.5
    print(f"* {name} is renamed {names[name]}{', in Journeys too' * in_journeys}")
    with life.typing() as book:
        life.names.rename(book, name, names[name], in_journeys=in_journeys)
    plan = life.settle(None)
    assert not [run for run in plan["steps"] if run["state"] == "new"] or plan["changes"], "a rename made work new"
    assert plan["changes"] or not plan["calls"], f"a rename has calls: {plan['calls']}"


def import_lists(life):
    """The office's export of a new order, and a firm's price list. A second import changes nothing."""
    if not events.has_room(life):
        return
    order = life.newcomer.new_order(life.today)
    headers = {"Order": "Order No", "Product": "Item", "Quantity": "Qty", "Due": "Due date"}
    offer = {"Operation": "Paint", "Service": "Spray", "Cost": life.random.randint(4, 12)}
    lists = {"orders.csv": {headers.get(title, title): value for title, value in order.items()}, "offers.csv": offer}
    files = [_csv(life, name, lists[name]) for name in list(lists)[: life.random.randint(1, 2)]]
    life.edit("import", *files)
    [row] = life.book.rows("Orders", Order=order["Order"])
    assert [row[title] for title in ("Product", "Quantity")] == [order["Product"], order["Quantity"]]
    assert life.run("import", *files)["unchanged"] == len(files), "a second import changes something"
    assert order["Order"] in {run["order"] for run in life.settle(None)["steps"]}


def import_routing(life):
    """The office's routing has new times. What has started stays, and so does all that the file does not state."""
    rows = [
        {"Product": "Shelf", "Sequence": 10 * number, "Operation": operation, "Work centre": service}
        | {"Run time (min)": life.random.choice([30, 45, 60])}
        for number, (operation, service) in enumerate([("Cut", "Laser"), ("Paint", "Booth")], 1)
    ]
    before = life.book.rows("Uses"), life.book.rows("Structure", Product="Stool")
    life.edit("import", file := _csv(life, "routing.csv", *rows))
    assert (life.book.rows("Uses"), life.book.rows("Structure", Product="Stool")) == before
    assert life.run("import", file)["changed"] == 0, "a second import changes something"
    life.settle(None)


def import_stock(life):
    """The office has counted, and found two more."""
    if not life.newcomer.has("materials"):
        return
    life.accounts.found.append((life.now, 2))
    there = life.accounts.stock_at(life.now, life.plan, life.purchases)
    life.edit("import", _csv(life, "stock.csv", {"Item": "Tube", "On hand": str(there), "Counted": life.now}))
    life.settle(None)


def _csv(life, name, *rows):
    titles = [title for title, value in rows[0].items() if value]
    values = [[str(life.names.new.get(row[t], row[t])).removesuffix(" 00:00:00") for t in titles] for row in rows]
    separator = life.random.choice(",;\t")
    lines = map(separator.join, [[title.replace("_", " ") for title in titles], *values])
    (path := life.path.with_name(name)).write_text("\n".join(lines), encoding="utf-8")
    return path


def keep(life):
    """Its runs stay where they are, until they are taken back or given up in a conflict."""
    if any("Note" in row for row in life.book.rows("Rules")):
        life.edit("keep", "--take-back")
        assert not any("Note" in row for row in life.book.rows("Rules"))
        life.settle(None)
    elif row := events.pick(life, events.open_orders(life, life.book)):
        life.solve(saves=True)
        life.edit("keep", "--order", life.names.new.get(row["Order"], row["Order"]))
        before, after = (
            {
                (run["step"], run["run"]): (run["service"], run["start_at"][:15])
                for run in runs
                if run["order"] == row["Order"]
            }
            for runs in (life.plan["steps"], life.settle(None)["steps"])
        )
        assert after == before, "a kept order has moved"


def agree_one_order(life):
    """Of two new orders, one is agreed ahead of the other."""
    if not events.has_room(life):
        return
    with life.typing() as book:
        one, other = (life.newcomer.order(book, life.today, Product="Shelf") for _ in range(2))
    life.replan(None)
    life.edit("agree", "--order", one)
    assert life.book.rows("Bookings", Order=one) and not life.book.rows("Bookings", Order=other)
    life.told, life.purchases = {}, life.book.rows("Purchases")
    life.settle(None)


def adopt_another_plan(life):
    """A plan of the trade-off is agreed as it is shown."""
    if not events.open_orders(life, life.book):
        return
    plan = life.random.choice(life.run("tradeoff")["plans"])
    life.plan = life.run("adopt", plan["number"])
    assert life.plan["cost"] == approx(plan["cost"])
    life.accounts.hold(life.plan)
    life.accounts.note_forwarded(life.agreed, life.plan, life.now)
    life.edit("agree")
    life.agreed, life.told, life.purchases = life.plan, {}, life.book.rows("Purchases")
    life.solve()
    life.hold_calm("a solve after Adopt and Agree")
    life.told = life.pages


def export(life):
    if events.open_orders(life, life.book):
        assert cmssos("export", life.path, model := life.path.with_suffix(".lp")).exit_code == 0
        assert not re.search(r"\bnan\b", model.read_text(encoding="utf-8"))


def search_afresh(life):
    if life.plan["orders"]:
        life.settle(None, "--afresh")


def study(life):
    """It leaves the plan alone."""
    if not events.open_orders(life, life.book):
        return
    command = life.random.choice(["compare", "sweep", "bottlenecks"])
    with life.typing() as book:
        if command == "compare" and not book.rows("Scenarios"):
            book.add("Scenarios", Scenario="If", **life.random.choice(SCENARIOS))
        if command == "sweep" and not book.rows("Sweeps"):
            book.add("Sweeps", Sweep="Haste", Change="Cost of a day", Values="0; 50")
    life.run(command)
    life.solve()
    life.hold_calm(f"a solve after {command}")


def check(life):
    life.run("check")


def make_anew(life):
    """As the manual advises after an upgrade."""
    result = cmssos("new", new := life.path.with_stem("new"), "--from", life.path)
    print(f"> new --from\n{result.output}")
    assert result.exit_code == 0
    new.replace(life.path)
    life.hold_the_file("new --from")
    life.solve()
    life.hold_calm("a solve after new --from")


ERRANDS = {enquiry: 0.15, rename: 0.15, import_lists: 0.12, keep: 0.05, search_afresh: 0.03, study: 0.015}
ERRANDS |= {check: 0.05, make_anew: 0.03, import_routing: 0.05, import_stock: 0.05, agree_one_order: 0.04}
ERRANDS |= {adopt_another_plan: 0.02, export: 0.02}
"""With their chance on a day."""
