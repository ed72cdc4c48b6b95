"""Seeded random books in format 2, small enough for exhaustive search: fresh, under way, and with an enquiry."""

import random
from itertools import count, islice

from .books import with_settings
from .exhaustive import Search
from .plain_book import records
from .random_books import SERVICES, random_book

BOOKINGS = ["Order", "Step", "Run", "Service", "Start", "Started", "Finished", "Cost", "Days"]
LIMITS = ("Deadline", "Budget", "Min quality")
MOST_SHIPMENTS_WITH_TWO_HUBS = 7


def quoted_book(seed):
    """A nested book with price breaks, batches, Lead days, machines, freight terms and `not before`."""
    dice, book = random.Random(f"quoted {seed}"), random_book(1000 + seed)
    tables = {sheet: records(book, sheet) for sheet in book if sheet != "Settings"}
    for row in list(tables["Offers"]):
        row["Minimum charge"] = dice.choice([None, None, 250, 500])
        row["Batch"] = dice.choice([None, None, 2, 3])
        row["Lead days"] = dice.choice([None, None, 0.5, 2])
        if dice.random() < 0.35:
            cheaper = {"From quantity": dice.choice([2, 3]), "Cost": row["Cost"] * 0.7, "Lead days": dice.randrange(2)}
            tables["Offers"].append(row | cheaper)
    operation = tables["Offers"][0]["Operation"]
    offering = {row["Service"] for row in tables["Offers"] if row["Operation"] == operation}
    bulk_only = next(service for service in SERVICES if service not in offering)
    tables["Offers"].append({"Operation": operation, "Service": bulk_only, "Cost": 60, "Days": 1, "From quantity": 3})
    for row in tables["Orders"]:
        row["Quantity"] = dice.choice([1, 2, 3])
        row["Deadline"] = row.get("Deadline") and row["Deadline"] + 6 * row["Quantity"]
        row["Budget"] = row.get("Budget") and row["Budget"] * row["Quantity"]
    for row in tables["Services"]:
        row["Machines"] = dice.choice([None, None, 1, 2, 2, "any"])
    for row in tables["Locations"]:
        row["Hub days"] = dice.choice([None, 0.25, 1]) if row["Hub"] else None
    for row in tables["Distances"]:
        row["Km"] += dice.randrange(40)  # So that no two routes tie for the lowest freight.
    tables["Busy"][0]["Service"] = dice.choice(tables["Services"])["SME"]
    if dice.random() < 0.4:
        step, order = dice.choice([None, operation]), dice.choice([None, "O1"])
        tables["Rules"].append({"Order": order, "Step": step, "Rule": "not before", "Start": dice.choice([2, 3.5])})
    settings = {"Format": 2, "Minimum freight": dice.choice([0, 60, 150]), "Handling days": dice.choice([0, 0.5])}
    book = with_settings(_with_tables(book, tables), settings)
    if sum(len(order.links) for order in Search(book).orders) > MOST_SHIPMENTS_WITH_TWO_HUBS:
        tables["Locations"][0] |= {"Hub": False, "Hub days": None}
    return _with_tables(book, tables)


def book_under_way(seed):
    """A random plan was agreed, some of it has been reported, and then something went wrong."""
    dice, book = random.Random(f"under way {seed}"), _without_limits(quoted_book(500 + seed))
    search = Search(book)
    options, slots = _any_plan(search, dice)
    today = round(dice.uniform(0.1, 0.8) * max(slot.span.ready for slot in slots.values()), 1) + 0.03
    tables = {sheet: records(book, sheet) for sheet in ("Orders", "Busy", "Rules")}
    tables["Bookings"] = [row for option in options for row in _bookings(option, slots, today, dice)]
    settings = {"Today": today}
    for price, values in (("Cost of a late day", [0, 40, 400]), ("Cost of a change", [0, 15, 120])):
        if dice.random() < 0.5:
            settings[price] = dice.choice(values)
    if search.settings["Transport"] == "hubs":
        settings["Minimum freight"] = 0  # It would make routes tie for the lowest freight.
    for row, option in zip(tables["Orders"], options, strict=True):
        delivery = search.delivery(option, slots)
        row["Due"] = dice.choice([None, *(round(delivery + slack, 1) for slack in (-2, 0.1, 2))])
        row["Priority"] = dice.choice([None, 2, 5])
        row["Deadline"] = dice.choice([None, None, None, round(delivery - 2, 1), round(delivery + 5, 1)])
        row["Min quality"] = dice.choice([None, None, None, round(option.quality - 0.02, 2), 0.995])
        # Under `limits`, a penalty could take the cheapest plan beyond the sum of the budgets.
        if option is not options[-1] or not {"Cost of a late day", "Cost of a change"} & settings.keys():
            row["Budget"] = dice.choice([None, None, round(option.cost * 0.7), round(option.cost * 1.2)])
    for row in [row for row in tables["Bookings"] if not row.keys() & {"Started", "Finished"}][:2]:
        trouble = dice.choice(["none", "busy", "busy", "avoid"])
        order = next(order for order in search.orders if order.name == row["Order"])
        if trouble == "busy":
            tables["Busy"].append({"Service": row["Service"], "From": today, "To": today + dice.choice([2, 5, 12])})
        elif trouble == "avoid" and len(order.allowed(row["Step"])) > 1 and not tables["Rules"]:
            tables["Rules"].append({key: row[key] for key in ("Order", "Step", "Service")} | {"Rule": "avoid"})
    return with_settings(_with_tables(book | {"Bookings": [BOOKINGS]}, tables), settings)


def book_with_enquiry(seed):
    """Every firm run is booked, and the order called New is an enquiry."""
    dice, book = random.Random(f"enquiry {seed}"), _without_limits(quoted_book(800 + seed))
    # Which machine a booking is on is not agreed, so with several the free time would be open to argument.
    services = [row | {"Machines": 1} if row.get("Machines") == 2 else row for row in records(book, "Services")]
    book = _with_tables(book, {"Services": services})
    search = Search(book)
    options, slots = _any_plan(search, dice)
    orders = records(book, "Orders")
    deadline = dice.choice([None, None, round(search.delivery(options[0], slots) * 1.7)])
    quality = dice.choice([None, None, round(options[0].quality - 0.02, 2)])
    orders.append(orders[0] | {"Order": "New", "Enquiry": "yes", "Deadline": deadline, "Min quality": quality})
    bookings = [_booking(run, slot) for run, slot in slots.items()]
    return _with_tables(book | {"Bookings": [BOOKINGS]}, {"Orders": orders, "Bookings": bookings})


def seeds(make_book, how_many, suits=lambda book: True, first=0):
    """The first whose books suit and have a plan."""
    books = ((seed, make_book(seed)) for seed in count(first))
    return list(islice((seed for seed, book in books if suits(book) and any(Search(book).plans())), how_many))


def _with_tables(book, tables):
    """The book with these sheets filled from dicts, and given the columns that they need."""
    book = dict(book)
    for sheet, rows in tables.items():
        header = list(dict.fromkeys([*book[sheet][0], *(title for row in rows for title in row)]))
        book[sheet] = [header, *([row.get(title) for title in header] for row in rows)]
    return book


def _without_limits(book):
    """So that any services in any sequence make a plan."""
    orders = [row | dict.fromkeys(LIMITS) for row in records(book, "Orders")]
    rules = [row for row in records(book, "Rules") if row["Rule"] == "not before"]
    book = _with_tables(book, {"Orders": orders, "Rules": rules})
    return with_settings(book, {"Parallel steps share a service": "yes"})


def _any_plan(search, dice):
    options, slots = [dice.choice(list(search.options(order))) for order in search.orders], {}
    waiting = [(option, run) for option in options for run in option.order.runs]
    while free := [(run, s) for o, run in waiting if run not in slots for s in search.slots_for(o, run, slots)]:
        slots.update([dice.choice(free)])
    return options, slots


def _booking(run, slot):
    return {"Order": run.order, "Step": run.step, "Run": run.number, "Service": slot.service, "Start": slot.span.start}


def _bookings(option, slots, today, dice):
    order, drawn = option.order, {}

    def happens(run):
        forks = [fork for fork in order.forks[run] if fork.group.kind == "choice"]
        return all(drawn.setdefault(fork.group, dice.randrange(2)) == fork.member for fork in forks)

    for run in order.runs:
        row, (start, _, ready) = _booking(run, slots[run]), slots[run].span
        is_followed = any(a == run and b and slots[b].span.start < today for a, b in order.links)
        done, late = {"Started": start, "Finished": ready}, {"Started": start, "Finished": ready + dice.choice([1, 3])}
        if start >= today:
            row = dice.choice([row, row, row, row, row | {"Start": start + 1}, row | {"Start": None}, None])
        elif happens(run) and is_followed:
            row |= dice.choice([done, done, done | {"Cost": 77}, {"Finished": ready}, {}])
        elif happens(run):
            row |= dice.choice([done, late, late, {"Started": start}, {"Started": start, "Cost": 500, "Days": 4}, {}])
        if row:
            yield row
