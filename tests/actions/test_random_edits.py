"""Random edits to an agreed book. Each firm's work is compared from the plans' JSON, without the product's record."""

import os
import random
import re
from collections import defaultdict
from datetime import datetime, timedelta

import openpyxl
import pytest

from ..support.desk import boxes
from ..support.paper import march

SEEDS = range(int(os.environ.get("CMSSOS_RANDOM_EDITS", 22)))
ORDERS, SERVICES = ("O1", "O2", "O3"), ("Saw", "Laser", "Booth", "Spray")


def three_orders(by):
    book = boxes(Book_by=by).order("O2", Quantity=4, To="C").order("O3", Quantity=3, From="C", Release=march(3))
    book.add("Offers", Operation="Cut", Service="Spray", Cost=25, Days=0.2)
    book.add("Offers", Operation="Pack", Service="Laser", Cost=1, Days=0.05)
    return book.add("Offers", Operation="Pack", Service="Booth", Cost=2, Days=0.05)


def edits(desk, pick):
    """Something for each input sheet but Bookings and Journeys, where what is typed is the firms' own word."""
    order, service, day = {"Order": pick(ORDERS[:2])}, pick(SERVICES), march(pick([3, 4, 5, 8]))
    return [
        lambda: desk.type("Orders", order, Quantity=pick([2, 12])),
        lambda: desk.type("Orders", order, To=pick("ABC")),
        lambda: desk.type("Orders", order, From=pick("BC")),
        lambda: desk.type("Orders", order, Due=day),
        lambda: desk.type("Orders", order, Note="Handle with care"),
        lambda: desk.delete("Orders", Order="O3"),
        lambda: desk.add("Orders", Order="New", Product="Box", Quantity=5, From="B", To="A", Start_weight=1),
        lambda: desk.add("Orders", Order="Lot", Quantity=1, Part_of=order["Order"]),
        lambda: desk.add("Structure", Product="Box", Step="Pack", Weight=1),
        lambda: desk.type("Structure", {"Step": "Cut"}, Weight=2),
        lambda: desk.type("Offers", {"Service": service}, Cost=12, Days=0.3),
        lambda: desk.type("Services", {"Service": service}, SME=pick(["F1", "F2", "F3"])),
        lambda: desk.type("SMEs", {"SME": pick(["F1", "F2", "F3"])}, Location=pick("ABC")),
        lambda: desk.type("Locations", {}, Hub="yes"),
        lambda: desk.type("Distances", {"From": "A"}, Km=pick([40, 130])),
        lambda: desk.add("Busy", Service=service, From=day.replace(hour=8), To=day.replace(hour=pick([9, 16]))),
        lambda: desk.add("Holidays", Date=day),
        lambda: desk.add("Rules", Rule="avoid", Service=service),
        lambda: desk.add("Rules", **order, Step="Paint", Rule="not before", Start=day),
        lambda: desk.type("Settings", {"Setting": "Km per day"}, Value=pick([70, 200])),
        lambda: desk.type("Settings", {"Setting": "Working hours"}, Value="08:00-14:00"),
        lambda: desk.type("Orders", order, Release=day),
    ]


def work(desk, result):
    """Each firm's unfinished runs."""
    book = openpyxl.load_workbook(desk.path)
    firms, towns = ({row[0]: row[1] for row in book[sheet].values} for sheet in ("Services", "SMEs"))
    rows = {row["Order"]: row for row in desk.rows("Orders")}
    orders = {name: rows.get(row.get("Part of"), {}) | row for name, row in rows.items()}
    places = {(s["order"], s["step"]): towns[firms[s["service"]]] for s in result["steps"]}
    found = {}
    for s in (s for s in result["steps"] if s["state"] != "done"):
        name, order = s["order"], orders[s["order"]]
        legs = [leg for leg in result["shipments"] if leg["order"] == name]
        [coming], [going] = ([leg for leg in legs if leg[end] == s["step"]] for end in ("to_step", "from_step"))
        found[firms[s["service"]], name, s["step"]] = {
            **{key: s[key] for key in ("service", "quantity", "state")},
            "start": datetime.fromisoformat(s["start_at"]),
            "ready": datetime.fromisoformat(s["ready_at"]),
            "price": round(s["cost"], 2),
            "destination": places.get((name, going["to_step"]), order["To"]),
            "origin": coming["forwarded_from"] or places.get((name, coming["from_step"]), order["From"]),
            "arrival": datetime.fromisoformat(coming["arrive_at"]),
            "routes": (coming["via"], going["via"]),
            "note": order.get("Note"),
        }
    return found


def differs(old, new):
    return abs((old - new).total_seconds()) >= 60 if isinstance(old, datetime) else old != new


def compared(before, after, by):
    """The runs that are calls, and all that differ, each with what differs."""
    called, marked = defaultdict(list), defaultdict(list)
    for key in before.keys() | after.keys():
        old, new = before.get(key), after.get(key)
        if not (old and new):
            called[key] = marked[key] = ["new" if new else "cancelled"]
            continue
        for what in (what for what in old if what != "state" and differs(old[what], new[what])):
            if what == "arrival" and (old[what] - new[what], old[what].hour) == (timedelta(hours=2), 16):
                continue  # Still at closing time, which is now sooner.
            marked[key].append((what, old[what], new[what]))
            is_retimed = what in ("start", "ready") and (by == "minute" or old[what].date() != new[what].date())
            if is_retimed or what in ("service", "quantity", "price", "destination"):
                called[key].append((what, old[what], new[what]))
    return called, marked


@pytest.mark.parametrize("seed", SEEDS)
def test_a_firm_is_called_if_and_only_if_its_terms_differ(opened, seed):
    chance, by = random.Random(seed), ("day", "minute")[seed // 22 % 2 ^ seed % 2]
    desk = opened(three_orders(by))
    before = work(desk, desk.solve())
    desk.run("agree")
    possible = edits(desk, chance.choice)
    for number in sorted({seed % len(possible), chance.randrange(len(possible))}):
        possible[number]()
    result = desk.solve()
    called, marked = compared(before, work(desk, result), by)

    rung = {(c["who"], c["order"], c["step"]): c for c in result["calls"] if c["role"] == "sme"}
    assert rung.keys() == called.keys(), [(k, rung.get(k), called.get(k)) for k in rung.keys() ^ called.keys()]
    assert all(c["why"] and c["was"] != c["now"] for c in result["calls"]), result["calls"]
    for (firm, order, step), what in marked.items():
        changes = re.search(
            r"Changed since the agreed plan(.*?)(this week|This week|The plan has)", desk.page(f"sme-{firm}")
        )
        assert changes and f"{step} for {order}" in changes[1], (firm, order, step, what)

    desk.run("agree")
    again = desk.solve()
    assert (again["calls"], again["agreed_cost"]) == ([], pytest.approx(result["cost"]))
    assert not any("Changed since" in desk.page(f"sme-{firm}") for firm in ("F1", "F2", "F3"))
