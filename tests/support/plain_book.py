"""A format 2 book as exhaustive search sees it: runs, shipments and facts. It uses nothing of the product.

Input must be valid and tidy: day numbers and no dates, no units, and no journeys on record.
"""

import math
from collections import Counter, namedtuple
from itertools import pairwise, product

DEFAULTS = {
    "Scoring": "payoff",
    "Cost weight": 0.4,
    "Time weight": 0.4,
    "Quality weight": 0.2,
    "Cost of a day": 0,
    "Cost of a quality point": 0,
    "Time objective": "average",
    "Quality measure": "steps",
    "Deadline applies to": "expected",
    "Transport": "hybrid",
    "Cost per kg km": 0.003,
    "Km per day": 2160,
    "Hub cost factor": 0.6,
    "Respect busy times": "yes",
    "Parallel steps share a service": "yes",
    "Minimum freight": 0,
    "Handling days": 0,
    "Today": 0,
}
Run = namedtuple("Run", "order step number")
Group = namedtuple("Group", "kind members shares")
Fork = namedtuple("Fork", "group member")
Terms = namedtuple("Terms", "service cost length lead")
Span = namedtuple("Span", "start end ready")
Route = namedtuple("Route", "cost days hubs")


def records(book, sheet):
    """Each row as a dict, without its blank cells."""
    header, *rows = book.get(sheet, [[]])
    return [{title: v for title, v in zip(header, row, strict=False) if v is not None} for row in rows if any(row)]


def share(value):
    return value / 100 if value > 1 else value


def is_yes(value):
    return value in (True, "yes")


class Network:
    def __init__(self, book):
        self.settings = DEFAULTS | {row["Setting"]: row["Value"] for row in records(book, "Settings") if "Value" in row}
        self.today = self.settings["Today"]
        self.services = {row["Service"]: row for row in records(book, "Services")}
        self.locations = {row["Location"]: row for row in records(book, "Locations")}
        towns = {row["SME"]: row["Location"] for row in records(book, "SMEs")}
        self.site = {name: towns[row["SME"]] for name, row in self.services.items()}
        self.busy = {name: [] for name in self.services}
        for row in records(book, "Busy") if is_yes(self.settings["Respect busy times"]) else ():
            of_the_firm = [name for name, service in self.services.items() if service["SME"] == row["Service"]]
            for name in [row["Service"]] if row["Service"] in self.services else of_the_firm:
                self.busy[name].append((row["From"], row["To"]))
        header, *rows = book["Distances"]
        if header != ["From", "To", "Km"]:
            rows = [(row[0], to, km) for row in rows for to, km in zip(header[1:], row[1:], strict=True)]
        self._km = {(b, a): km for a, b, km in rows} | {(a, b): km for a, b, km in rows if km is not None}

    def machines(self, service):
        count = self.services[service].get("Machines", 1)
        return math.inf if count == "any" else count

    def km(self, a, b):
        return 0 if a == b else self._km[a, b]

    def routes(self, a, b, kg):
        """Every route. The first is the one that a shipment took if it has left."""
        s, km = self.settings, self.km
        if a == b or s["Transport"] == "none":
            return [Route(0, 0, frozenset())]
        hubs = [name for name, row in self.locations.items() if is_yes(row.get("Hub")) and s["Transport"] != "direct"]
        ways = [
            (km(a, h) + s["Hub cost factor"] * km(h, g) + km(g, b), km(a, h) + km(h, g) + km(g, b), {h, g})
            for h, g in product(hubs, repeat=2)
        ]
        ways.sort(key=lambda way: way[:2])
        if s["Transport"] != "hubs":
            ways.insert(0, (km(a, b), km(a, b), set()))
        return [
            Route(
                max(s["Minimum freight"], kg * s["Cost per kg km"] * charged),
                driven / s["Km per day"] + s["Handling days"] + sum(self.locations[h].get("Hub days", 0) for h in via),
                frozenset(via),
            )
            for charged, driven, via in ways
        ]


class Order:
    def __init__(self, book, row, today):
        self.name, self.row = row["Order"], row
        self.quantity, self.release = row.get("Quantity", 1), row.get("Release", 0)
        self.due, self.is_enquiry = row.get("Due"), is_yes(row.get("Enquiry"))
        self.limits = {limit: row[limit] for limit in ("Deadline", "Budget", "Min quality") if limit in row}
        self._parts = {r["Step"]: r for r in records(book, "Structure") if r["Product"] == row["Product"]}
        self._offers = records(book, "Offers")
        self._rules = [r for r in records(book, "Rules") if r.get("Order", self.name) == self.name]
        loads = [r for r in records(book, "Loads") if r["Product"] == row["Product"]]
        self._loads = {(r.get("From step"), r.get("To step")): r["Weight"] for r in loads}
        rows = [r for r in records(book, "Bookings") if r["Order"] == self.name]
        self.bookings = {Run(self.name, r["Step"], r.get("Run", 1)): r for r in rows}
        self.reported = {run for run, r in self.bookings.items() if "Started" in r or "Finished" in r}

        self.passes = Counter()
        self.top = self._unrolled({"Type": "sequence"})
        self.forks = dict(_forks(self.top))
        self.runs = list(self.forks)
        self.links = [
            *((None, run) for run in _ends(self.top, 0)),
            *_inner_links(self.top),
            *((run, None) for run in _ends(self.top, -1)),
        ]
        self.facts, self.fact_terms = {}, {}
        for run in reversed(self.runs):
            self._note_fact(run, today)

    def _unrolled(self, part):
        """The part with each pass of a loop spelt out, and without the members of choices that did not happen."""
        kind = part.get("Type", "step")
        if kind == "step":
            self.passes[part["Step"]] += 1
            return Run(self.name, part["Step"], self.passes[part["Step"]])
        rows = [row for row in self._parts.values() if row.get("Inside") == part.get("Step")]
        members = tuple(self._unrolled(row) for row in rows * (part.get("Repeats", 0) + 1))
        if kind != "choice":
            return Group(kind, members, None)
        begun = tuple(member for member in members if self.reported & dict(_forks(member)).keys())
        if len(begun) == 1:
            return Group(kind, begun, (1,))
        return Group(kind, members, tuple(share(row["Probability"]) for row in rows))

    def _note_fact(self, run, today):
        followed_at = min((self.facts[b].start for a, b in self.links if a == run and b in self.facts), default=None)
        if run not in self.reported and followed_at is None:
            return
        row = self.bookings[run]
        offer = self.offers(run.step).get(row["Service"], Terms(None, None, None, 0))
        terms = Terms(row["Service"], row.get("Cost", offer.cost), row.get("Days", offer.length), offer.lead)
        whole, latest = terms.length + terms.lead, math.inf if followed_at is None else followed_at
        if "Finished" in row:
            start, ready = row.get("Started", row["Finished"] - whole), row["Finished"]
        elif "Started" in row:
            start, ready = row["Started"], min(max(row["Started"] + whole, today), latest)
        else:
            start = min(row.get("Start", latest - whole), latest)
            ready = min(start + whole, latest)
        self.facts[run], self.fact_terms[run] = Span(start, max(start, ready - terms.lead), ready), terms

    def offers(self, step):
        """The terms of each service that can do the step in this quantity."""
        operation, terms = self._parts[step].get("Operation", step), {}
        for row in sorted(self._offers, key=lambda row: row.get("From quantity", 0)):
            if row["Operation"] == operation and row.get("From quantity", 0) <= self.quantity:
                loads = math.ceil(self.quantity / row["Batch"]) if "Batch" in row else self.quantity
                cost = max(row.get("Minimum charge", 0), row.get("Setup cost", 0) + self.quantity * row["Cost"])
                length = row.get("Setup days", 0) + loads * row["Days"]
                terms[row["Service"]] = Terms(row["Service"], cost, length, row.get("Lead days", 0))
        return terms

    def rules(self, step, kind):
        return [rule for rule in self._rules if rule["Rule"] == kind and rule.get("Step", step) == step]

    def allowed(self, step):
        return [
            terms
            for service, terms in self.offers(step).items()
            if all(rule["Service"] == service for rule in self.rules(step, "use"))
            and all(rule["Service"] != service for rule in self.rules(step, "avoid"))
        ]

    def chance(self, *runs):
        forks = {fork for run in runs if run for fork in self.forks[run] if fork.group.kind == "choice"}
        return math.prod(fork.group.shares[fork.member] for fork in forks)

    def apart(self, one, other, kind):
        """Whether two runs lie in different members of one group of this kind."""
        pairs = product(self.forks[one], self.forks.get(other, ()))
        return any(a.group.kind == kind and a.group is b.group and a.member != b.member for a, b in pairs)

    def kg(self, sender, receiver):
        own = self._parts[sender.step].get("Weight", 0) if sender else self.row.get("Start weight", 0)
        return self.quantity * self._loads.get((sender and sender.step, receiver and receiver.step), own)


def _forks(part, above=()):
    """Each run, with the members of groups that it lies in."""
    if isinstance(part, Run):
        yield part, above
    else:
        for index, member in enumerate(part.members):
            yield from _forks(member, (*above, Fork(part, index)))


def _ends(part, side):
    """The entries (side 0) or the exits (side -1)."""
    if isinstance(part, Run):
        return [part]
    members = part.members if part.kind in ("parallel", "choice") else [part.members[side]]
    return [run for member in members for run in _ends(member, side)]


def _inner_links(part):
    if isinstance(part, Run):
        return
    for member in part.members:
        yield from _inner_links(member)
    for before, after in pairwise(part.members) if part.kind in ("sequence", "loop") else ():
        yield from product(_ends(before, -1), _ends(after, 0))
