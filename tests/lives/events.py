"""What happens to a planner. Each event types what they would, and returns what it was, or None if it cannot be."""

from datetime import datetime, timedelta

from .newcomer import OFFERS, SERVICES, TOWNS, working_day

MOST_OPEN = 3
"""Orders with work to start. More would make a proof slow."""


def pick(life, items):
    items = list(items)
    return life.random.choice(items) if items else None


def soon(life, least=0, most=3):
    return working_day(life.today, life.random.randint(least, most))


def row_of(run):
    return {"Order": run["order"], "Step": run["step"], "Run": run["run"]}


def runs(life, book, *states):
    """Those of this morning's plan, of the orders that are still there."""
    booked = {(row["Order"], row["Step"], row["Run"]) for row in book.rows("Bookings")}
    found = (run for run in life.plan["steps"] if run["state"] in states and book.rows("Orders", Order=run["order"]))
    return [run for run in found if tuple(row_of(run).values()) in booked]


def open_orders(life, book):
    names = {run["order"] for run in life.plan["steps"] if run["state"] not in ("done", "under way")}
    return [row for row in book.rows("Orders") if row["Order"] in names and "Part of" not in row]


def in_company(life, some):
    loads = [run["load"] for run in life.plan["steps"] if run["load"]]
    return [run for run in some if loads.count(run["load"]) > 1]


def has_room(life):
    return len({run["order"] for run in life.plan["steps"] if run["state"] not in ("done", "under way")}) < MOST_OPEN


def new_order(life, book):
    return has_room(life) and life.newcomer.order(book, life.today)


def cancelled_order(life, book):
    rows = open_orders(life, book)
    in_loads = {run["order"] for run in in_company(life, runs(life, book, "kept"))}
    if row := pick(life, [row for row in rows if row["Order"] in in_loads] or rows):
        for gone in [row, *book.rows("Orders", Part_of=row["Order"])]:
            for sheet in ("Orders", "Rules"):
                if book.rows(sheet, Order=gone["Order"]):
                    book.clear(sheet, Order=gone["Order"])
        return row["Order"]
    return None


def changed_order(life, book):
    if row := pick(life, open_orders(life, book)):
        changes = [{"Due": soon(life, 1, 8)}, {"Quantity": row["Quantity"] + 2}, {"Family": "blue"}, {"Price": 70}]
        changes.append({"Priority": 3})
        if life.newcomer.has("limits"):
            changes += [life.newcomer.limit(life.today)] * 2
        if life.newcomer.has("places"):
            changes.append({"To": "Huddersfield"})
        book.type("Orders", {"Order": row["Order"]}, **(cells := pick(life, changes)))
        return row["Order"], cells
    return None


def forecast(life, book):
    if run := pick(life, runs(life, book, "under way")):
        book.type("Bookings", row_of(run), Finished=(when := soon(life) + timedelta(hours=pick(life, [0, 9.5]))))
        return row_of(run), when
    return None


def finished_early(life, book):
    last_night = life.yesterday + timedelta(hours=16)
    under_way = (run for run in runs(life, book, "under way") if run["start_at"] < last_night.isoformat())
    if run := pick(life, under_way):
        book.type("Bookings", row_of(run), Finished=last_night)
        return row_of(run)
    return None


def last_assumed(life, book):
    """A run that Catch up has just filled in, and that nothing has followed."""
    started = runs(life, book, "done", "under way")
    new = (run for run in started if tuple(row_of(run).values()) not in life.accounts.runs and not run["load"])
    lasts = (
        run
        for run in new
        if all(o["start"] < run["start"] for o in started if o["order"] == run["order"] and o is not run)
    )
    return pick(life, (run for run in lasts if not book.rows("Orders", Order=run["order"])[0].get("Only")))


def finishes_late(life, book):
    if run := last_assumed(life, book):
        book.type("Bookings", row_of(run), Finished=(when := soon(life, 1)))
        return row_of(run), when
    return None


def not_started(life, book):
    if run := last_assumed(life, book):
        book.type("Bookings", row_of(run), Started=None, Finished=None)
        return row_of(run)
    return None


def breakdown(life, book):
    if not (run := pick(life, runs(life, book, "kept"))):
        return None
    cells = {"Service": pick(life, [run["service"], SERVICES[run["service"]]])}
    if run["service"] in ("Saw", "Bench") and life.random.random() < 0.5:
        cells = {"Service": life.newcomer.has("crew", "Hands") or run["service"], "Machines": 1}
    book.add("Busy", From=life.today, To=(until := soon(life)), **cells)
    return cells, until


def stop(life, book, order, until):
    """One of several things keeps the order from being painted until then."""
    kind = pick(life, ["services", "firms", "rule", "holiday"])
    for service in ("Booth", "Spray"):
        if kind in ("services", "firms"):
            book.add("Busy", Service=service if kind == "services" else SERVICES[service], From=life.today, To=until)
        elif kind == "holiday":
            book.add("Holidays", Date=working_day(life.today, 1), End_date=until, SME=SERVICES[service])
    if kind == "rule":
        book.add("Rules", Order=order, Step="Paint", Rule="not before", Start=until)
    return order, kind, until


def stoppage(life, book):
    """It hits an order that has no day to spare."""
    unpainted = {run["order"] for run in runs(life, book, "kept") if run["step"] == "Paint"}
    if not (row := pick(life, (row for row in open_orders(life, book) if row["Order"] in unpainted))):
        return None
    [order] = (order for order in life.plan["orders"] if order["order"] == row["Order"])
    book.type("Orders", {"Order": row["Order"]}, Due=(due := datetime.fromisoformat(order["delivery_at"][:10])))
    return stop(life, book, row["Order"], working_day(due, 2))


def rush_into_a_stoppage(life, book):
    """The order is late, and for that reason, whatever the plan."""
    cells = {"Product": "Shelf", "Quantity": 4, "Release": None, "Due": life.today, "Deadline": None}
    name = life.newcomer.order(book, life.today, **cells)
    for service in ("Booth", "Spray"):
        book.add("Busy", Service=service, From=life.today, To=(until := working_day(life.today, 5)))
    return name, until


def rule(life, book):
    if run := pick(life, runs(life, book, "kept")):
        kinds = [{"Rule": "use", "Service": run["service"]}, {"Rule": "not before", "Start": soon(life, 1)}]
        kinds += [{"Rule": "avoid", "Service": run["service"]}] * (run["service"] != "Bench")
        if not book.rows("Rules", Order=run["order"]) and not run["order"].endswith("b"):
            book.add("Rules", Order=run["order"], Step=run["step"], **(cells := pick(life, kinds)))
            return row_of(run), cells
    return None


def new_prices(life, book):
    for sheet, column in (("Offers", "Cost"), ("Carriers", "Price"), ("Materials", "Cost")):
        for row in reversed(book.rows(sheet)):  # An offer for one product has all the cells of the general one.
            book.type(sheet, row, **{column: row[column] + life.random.randint(0, 3)})
    book.settings(Minimum_freight=(least := life.random.randint(20, 30)))
    return least


def new_speed(life, book):
    operation, service = pick(life, OFFERS)
    book.type("Offers", {"Operation": operation, "Service": service}, Days=(days := pick(life, [0.15, 0.3])))
    return service, days


def holiday(life, book):
    cells = {"SME": pick(life, [None, *SERVICES.values()]), "Hours": pick(life, [None, None, "8-12"])}
    book.add("Holidays", Date=(day := soon(life, 1)), **cells)
    return day, cells


def late_purchase(life, book):
    if row := pick(life, (row for row in book.rows("Purchases") if row["Arrives"].isoformat() > life.now)):
        book.type("Purchases", row, Arrives=(day := working_day(row["Arrives"], 2)))
        return row["Reference"], day
    return None


def lot(life, book):
    """A part delivery, a top-up, pieces that are scrapped, or one part that is made again."""
    row = pick(life, open_orders(life, book))
    if not row or not has_room(life) or book.rows("Orders", Part_of=row["Order"]):
        return None
    own = [run for run in life.plan["steps"] if run["order"] == row["Order"]]
    kinds = [{}, {"Due": soon(life, 2, 5)}]
    if own[0]["step"] == "Cut" and own[0]["state"] == "done" and own[1]["state"] not in ("done", "under way"):
        kinds = [{}, {"Only": "Cut"}, {"Only": "Cut"}] if own[1]["step"] != "Cut" else kinds
        kinds += [{"After_step": "Cut"}] * (row["Product"] == "Shelf")
    elif own[-1]["state"] == "under way" and own[-1]["step"] == "Paint" and row["Product"] == "Shelf":
        kinds += [{"Only": "Paint"}, {"After_step": "Paint"}] * 2
    if life.random.random() < 0.2:  # More are wanted, and the rest goes on as agreed.
        book.type("Orders", {"Order": row["Order"]}, Quantity=row["Quantity"] + 2)
        kinds = [{}]
    book.add("Orders", Order=f"{row['Order']}b", Part_of=row["Order"], Quantity=2, **(cells := pick(life, kinds)))
    return row["Order"], cells


def firm_names_a_start(life, book):
    kept = runs(life, book, "kept")
    if run := pick(life, in_company(life, kept) or kept):
        day = working_day(datetime.fromisoformat(run["start_at"][:10]), 1)
        book.type("Bookings", row_of(run), Start=day)
        return row_of(run), day
    return None


def firm_names_a_price(life, book):
    if run := pick(life, runs(life, book, "kept")):
        book.type("Bookings", row_of(run), Cost=77)
        return row_of(run)
    return None


def firm_names_a_length(life, book):
    if run := pick(life, (run for run in runs(life, book, "kept") if not run["load"])):
        book.type("Bookings", row_of(run), Days=1.5)
        return row_of(run)
    return None


def firm_moves(life, book):
    if life.newcomer.has("places"):
        book.type("SMEs", {"SME": (firm := pick(life, SERVICES.values()))}, Location=(town := pick(life, TOWNS)))
        return firm, town
    return None


def stock_is_counted(life, book):
    """Two more are found."""
    if life.newcomer.has("materials"):
        life.accounts.found.append((life.now, 2))
        there = life.accounts.stock_at(life.now, life.plan, book.rows("Purchases"))
        book.type("Materials", {"Material": "Tube"}, In_stock=there, Counted=datetime.fromisoformat(life.now))
        return f"{there} of Tube"
    return None


def delivered(life, book):
    over = (o["order"] for o in life.plan["orders"] if o["delivery_at"] < life.yesterday.isoformat() and o["promised"])
    if (name := pick(life, over)) and book.rows("Orders", Order=name):
        book.type("Orders", {"Order": name}, Delivered=life.yesterday)
        life.delivered.add(name)
        return name
    return None


def invoice(life, book):
    if run := pick(life, runs(life, book, "done")):
        book.type("Bookings", row_of(run), Invoiced=round(run["cost"] + 1, 2))
        life.accounts.invoiced[tuple(row_of(run).values())] = round(run["cost"] + 1, 2)
        return row_of(run)
    return None


EVENTS = [new_order] * 3 + [breakdown, lot] * 2 + [cancelled_order, changed_order, forecast, finished_early]
EVENTS += [finishes_late, not_started, new_prices, new_speed, holiday, late_purchase, invoice]
EVENTS += [cancelled_order, firm_names_a_start, firm_names_a_price, firm_moves, stock_is_counted, delivered]
EVENTS += [stoppage, rule, firm_names_a_length]
OF_THE_WORK = {cancelled_order, lot, forecast, finished_early, finishes_late, not_started, stock_is_counted}
"""A day has one of these at most, since each goes by the morning's plan, and makes it untrue."""


def drawn(random):
    return list(dict.fromkeys(random.sample(EVENTS, random.choice([0, 3, 4, 5, 6]))))
