"""Exhaustive search under the rules of format 4, for the books of `shop_book`. It uses nothing of the product.

Loads and trips are added in order of time, each as early as it fits behind the last on its machine or van. No cost
depends on a time, so every plan is matched by one of these that costs the same and delivers nothing later.
"""

import math
from collections import namedtuple
from itertools import combinations, product

from .plain_book import records
from .plain_hours import ALWAYS, DAY_HOURS, EPS, Departures, Shifts, week_of

Run = namedtuple("Run", "order step number chance")
Link = namedtuple("Link", "order sender receiver kg chance")
Load = namedtuple("Load", "members service machine family prepares start free needs")


def least_total(book):
    """Return the least `money` total, which is infinite where there is no plan."""
    search = _Search(book)
    steps = sorted({run[:2] for run in search.runs})
    for services in product(*([name for op, name in search.offers if op == step] for _, step in steps)):
        search.on = {run: services[steps.index(run[:2])] for run in search.runs}
        search.extend((), {}, {}, {}, dict.fromkeys(search.orders, 0.0), -math.inf)
    return search.best


def _subsets(items):
    return (chosen for size in range(len(items), 0, -1) for chosen in combinations(items, size))


def _exclude_each_other(one, other):
    return one.order == other.order and one.chance < 1 and other.chance < 1


class _Search:
    def __init__(self, book):
        self.rows = {sheet: records(book, sheet) for sheet in book}
        self.settings = dict(book["Settings"])
        is_dated = "Plan start" in self.settings
        self.network = Shifts(week_of("08:00-16:00"), {}) if is_dated else ALWAYS
        self.today = self.network.time(0)
        self.orders = {row["Order"]: row for row in self.rows["Orders"]}
        self.offers = {(row["Operation"], row["Service"]): row for row in self.rows["Offers"]}
        self.services = {row["Service"]: row for row in self.rows["Services"]}
        self.hours = {
            name: Shifts(week_of(row["Hours"]), {}) if "Hours" in row else self.network
            for name, row in self.services.items()
        }
        self.places = {row["SME"]: row["Location"] for row in self.rows["SMEs"]}
        self.vans = [(row, Departures(row["Leaves"], {})) for row in self.rows.get("Carriers", ())]
        self.stretch = 1
        if self.settings.get("Buffers") == "yes":
            self.stretch += self.settings["Overrun"] * (1 - math.sqrt(1 - self.settings["Confidence"]))
        self.runs, self.links, self.steps, self.on = [], [], {}, {}
        for order in self.orders.values():
            self._add(order)
        self.best = math.inf

    def _add(self, order):
        name, shape = order["Order"], order["Product"]
        rows = [row for row in self.rows["Structure"] if row["Product"] == shape and "Type" not in row]
        runs = [Run(name, row["Step"], 1, row.get("Probability", 1)) for row in rows]
        self.steps |= {(name, row["Step"]): row for row in rows}
        runs += [runs[0]._replace(number=2)] * (shape == "loop")
        self.runs += runs
        for chain in [[run] for run in runs] if shape in ("parallel", "choice") else [runs]:
            for sender, receiver in zip([None, *chain], [*chain, None], strict=True):
                weight = self.steps[sender[:2]]["Weight"] if sender else order["Start weight"]
                self.links.append(Link(name, sender, receiver, weight * order["Quantity"], chain[0].chance))

    def extend(self, loads, ready, arrived, last_trips, costs, now):
        """`ready` has when each placed run's parts can leave, and `arrived` when each shipment by van arrives."""
        if self._total(ready, arrived, costs, now, is_whole=False) >= self.best - 1e-9:
            return
        if len(ready) == len(self.runs):
            self.best = min(self.best, self._total(ready, arrived, costs, now, is_whole=True))
        waiting = [link for link in self.links if link.sender in (None, *ready) and link.receiver not in ready]
        for members in _subsets([link.receiver for link in waiting if link.receiver]):
            if self._can_share(members):
                inbound = [link for link in waiting if link.receiver in members]
                there = max(self._arrival(link, ready, arrived) for link in inbound)
                for machine in range(self.services[self.on[members[0]]]["Machines"]):
                    load, leaves, prices = self._load(members, machine, there, loads)
                    prices += [(link.order, self._freight(link)) for link in inbound if link not in arrived]
                    if load.start >= now - EPS:
                        self.extend(
                            (*loads, load), ready | leaves, arrived, last_trips, _plus(costs, prices), load.start
                        )
        for number, (van, departures) in enumerate(self.vans):
            for riders in _subsets([link for link in waiting if link not in arrived and self._km(link)]):
                loaded = max(self._leaves(link, ready) for link in riders)
                time = departures.next_open(max(loaded, last_trips.get(number, -math.inf) + 0.01))
                if time >= now - EPS and sum(link.kg for link in riders) <= van.get("Up to kg", math.inf):
                    arrivals = arrived | dict.fromkeys(riders, self.network.after(time, van["Days"]))
                    self.extend(
                        loads, ready, arrivals, last_trips | {number: time}, _plus(costs, _fares(van, riders)), time
                    )

    def _total(self, ready, arrived, costs, now, is_whole):
        """For a part of a plan, this is a lower bound."""
        worked, times, total = self.network.worked, [], 0.0
        for name, order in self.orders.items():
            cost = costs[name] + sum(
                self._pieces_cost(r) * r.chance for r in self.runs if r.order == name and r not in ready
            )
            last = [link for link in self.links if link.order == name and not link.receiver]
            cost += sum(self._freight(link) for link in last if is_whole and link not in arrived)
            days = [
                worked(now if link.sender not in ready else self._arrival(link, ready, arrived))
                if is_whole or link in arrived or link.sender not in ready
                else worked(ready[link.sender])
                for link in last
            ]
            day = (
                sum(link.chance * day for link, day in zip(last, days, strict=True))
                if last[0].chance < 1
                else max(days)
            )
            if cost > order.get("Budget", math.inf) + 1e-6 or day > order.get("Deadline", math.inf) + 1e-6:
                return math.inf
            total += cost + self.settings["Cost of a late day"] * max(0, day - order.get("Due", math.inf))
            times.append((day, day - order["Release"]))
        is_latest = self.settings["Time objective"] == "latest"
        time = len(times) * max(times)[0] if is_latest else sum(lead for _, lead in times)
        return total + self.settings["Cost of a day"] * time

    # Shipments

    def _km(self, link):
        order = self.orders[link.order]
        firms = [run and self.services[self.on[run]]["SME"] for run in (link.sender, link.receiver)]
        here, there = (self.places[f] if f else order.get(end) for f, end in zip(firms, ("From", "To"), strict=True))
        if not (here and there) or firms[0] == firms[1]:
            return 0
        return self.settings["Across town"] if here == there else self.rows["Distances"][0]["Km"]

    def _freight(self, link):
        km = self._km(link)
        return km and link.chance * max(
            self.settings["Minimum freight"], link.kg * km * self.settings["Cost per kg km"]
        )

    def _leaves(self, link, ready):
        return ready[link.sender] if link.sender else self.network.time(self.orders[link.order]["Release"])

    def _arrival(self, link, ready, arrived):
        if link in arrived:
            return arrived[link]
        return self.network.after(self._leaves(link, ready), self._km(link) / self.settings["Km per day"])

    # Runs and loads

    def _offer(self, run):
        return self.offers[run.step, self.on[run]]

    def _pieces(self, run):
        return self.orders[run.order]["Quantity"]

    def _pieces_cost(self, run):
        return self._pieces(run) * self._offer(run)["Cost"]

    def _rate(self, run):
        return self._offer(run).get("Rate", 0) * (24 if self.network is ALWAYS else DAY_HOURS)

    def _loads(self, run):
        return math.ceil(self._pieces(run) / self._offer(run).get("Batch", 1))

    def _fill(self, run):
        return self._pieces(run) / self._offer(run).get("Batch", 1)

    def _family(self, run):
        if run.chance < 1:
            return None
        order, typed = self.orders[run.order], self.steps[run[:2]].get("Family")
        if typed:
            return order["Family"] if typed == "by order" else typed
        return run.step if self.services[self.on[run]].get("Shares") == "loads" else (order["Product"], run.step)

    def _can_share(self, members):
        if len(members) == 1:
            return True
        alike = {(self.on[run], self._family(run)) for run in members}
        (service, family), *others = alike
        may_share = not others and family and self.services[service].get("Shares") == "loads"
        return (
            may_share
            and all("Batch" in self._offer(run) for run in members)
            and sum(map(self._fill, members)) <= 1 + EPS
        )

    def _load(self, members, machine, there, loads):
        """Return the load, when each member's parts can leave, and what each order pays."""
        name, family = self.on[members[0]], self._family(members[0])
        hours, shares = self.hours[name], self.services[name].get("Shares")
        rows = [row for row in self.rows.get("Changeovers", ()) if row["Service"] == name]
        keeps_setup = shares == "setup" or bool(rows)
        is_apart = keeps_setup and shares != "loads"
        earlier = [load for load in loads if (load.service, load.machine) == (name, machine)]
        set_for = earlier[-1].family if earlier else None
        offer = self._offer(members[0])
        setup = {"Days": offer.get("Setup days", 0), "Cost": offer.get("Setup cost", 0)} if is_apart else {}
        fitting = (row for row in rows if row.get("From", set_for) == set_for and row.get("To", family) == family)
        change = {} if family and family == set_for else next(fitting, setup)
        change_days = change.get("Days", 0)

        offers = {run: self._offer(run) for run in members}
        days = max(o.get("Setup days", 0) * (not is_apart) + self._loads(run) * o["Days"] for run, o in offers.items())
        rest = max(
            o.get("Setup cost", 0) * (not is_apart) + o.get("Load cost", 0) * self._loads(run) + self._rate(run) * days
            for run, o in offers.items()
        )
        rest = max(
            rest, max(o.get("Minimum charge", 0) for o in offers.values()) - sum(map(self._pieces_cost, members))
        )
        rest += change.get("Cost", 0) + change_days * max(map(self._rate, members))
        prices = []
        for run in members:
            material = sum(row["Cost"] for row in self.rows.get("Materials", ())) * self._takes(run)
            part = rest * self._fill(run) / sum(map(self._fill, members))
            prices.append((run.order, run.chance * (self._pieces_cost(run) + part + material)))

        needs = {need for o in offers.values() if "With" in o for need in o["With"].split(", ")}
        blocking = (load for load in earlier if keeps_setup or not _exclude_each_other(load.members[0], members[0]))
        first = max(there, hours.after(max([self.today, *(load.free for load in blocking)]), change_days))
        moments = [load.free for load in loads] + [self._period(row)[1] for row in self.rows["Busy"]]
        moments += [hours.after(moment, change_days) for moment in moments] + [at for at, _ in self._supplies()]
        for start in sorted({hours.next_open(max(first, moment)) for moment in (first, *moments)}):
            times = hours.before(start, change_days), start, hours.after(start, days * self.stretch)
            load = Load(members, name, machine, family, *times, needs)
            if self._is_supplied((*loads, load)) and all(self._is_left(crew, load, loads) for crew in (name, *needs)):
                leads = {run: o.get("Lead days", 0) * self.stretch for run, o in offers.items()}
                return load, {run: self.network.after(load.free, lead) for run, lead in leads.items()}, prices
        raise AssertionError("a load fits once all else is over")

    # People and materials

    def _period(self, row):
        return self.network.time(row["From"]), self.network.time(row["To"], ending=True)

    def _is_left(self, name, new, loads):
        """Runs of which only one can happen hold one between them. A service's own runs clash only in open time."""
        clock = self.hours[name].worked if name == new.service else ALWAYS.worked
        size = self.services[name]["Machines"]
        held = [
            (clock(load.prepares if load.service == name else load.start), clock(load.free), load.members[0])
            for load in (new, *loads)
            if name in (load.service, *load.needs)
        ]
        busy = [
            (*map(clock, self._period(r)), r.get("Machines", size)) for r in self.rows["Busy"] if r["Service"] == name
        ]
        start, end, _ = held[0]
        for moment in (period[0] + EPS for period in (*held, *busy) if start <= period[0] + EPS < end - EPS):
            runs = {run.order if run.chance < 1 else run for first, last, run in held if first < moment < last}
            if len(runs) + sum(amount for first, last, amount in busy if first < moment < last) > size:
                return False
        return True

    def _takes(self, run):
        where = self.orders[run.order]["Product"], run.step
        return self._pieces(run) * sum(
            r["Quantity"] for r in self.rows.get("Uses", ()) if (r["Product"], r["Step"]) == where
        )

    def _supplies(self):
        """Return when how much of the one material comes."""
        found = [(self.network.time(row["Arrives"]), row["Quantity"]) for row in self.rows.get("Purchases", ())]
        for row in self.rows.get("Materials", ()):
            found += [
                (self.today, row.get("In stock", 0)),
                (self.network.after(self.today, row["Lead days"]), math.inf),
            ]
        return found

    def _is_supplied(self, loads):
        takers = [(load.start, self._takes(run)) for load in loads for run in load.members if self._takes(run)]
        return all(
            sum(amount for at, amount in takers if at <= moment + EPS)
            <= sum(amount for at, amount in self._supplies() if at <= moment + EPS)
            for moment, _ in takers
        )


def _fares(van, riders):
    """A shipment that may not happen pays by its chance what it would alone."""
    shared = sum(link.kg for link in riders if link.chance == 1)
    parts = {link: link.kg / shared if link.chance == 1 else 1 for link in riders}
    return [
        (link.order, link.chance * (part * van["Price"] + link.kg * van.get("Price per kg", 0)))
        for link, part in parts.items()
    ]


def _plus(costs, prices):
    return {name: cost + sum(price for payer, price in prices if payer == name) for name, cost in costs.items()}
