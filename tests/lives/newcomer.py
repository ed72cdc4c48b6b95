"""A newcomer's first book: a blank workbook, filled with features that are drawn at random."""

from datetime import datetime, timedelta

START = datetime(2027, 3, 22)
"""A Monday, so near the month's end that statements span two."""
TOWNS = ["Leeds", "Barnsley", "Sheffield"]
FEATURES = ["places", "carrier", "van", "hours", "materials", "crew", "machines", "setups", "loads", "own shop"]
FEATURES += ["prices", "overrun", "lead", "groups", "by minute", "clock"]
SERVICES = {"Saw": "Ash", "Laser": "Birch", "Bench": "Ash", "Booth": "Cedar", "Spray": "Birch"}
OFFERS = [("Cut", "Saw"), ("Cut", "Laser"), ("Weld", "Bench"), ("Paint", "Booth"), ("Paint", "Spray")]
USES = {("Stool", "Cut"): 2, ("Shelf", "Cut"): 1}
"""Of Tube, for each piece."""


def working_day(day, ahead):
    while ahead:
        day += timedelta(days=1)
        ahead -= day.weekday() < 5
    return day


class Newcomer:
    def __init__(self, random):
        self.random = random
        self.features = {feature for feature in FEATURES if random.random() < 0.65}
        self.in_stock = random.choice([0, 10, 30])
        self.pack = random.choice([None, 10])
        self._products_ordered = {}

    def has(self, feature, value=True):
        return value if feature in self.features else None

    def fill(self, book):
        book.settings(
            Plan_start=START,
            Today=None if self.has("clock") else START,
            Margin=0.2,
            Our_name="Us",
            **{"Hand-outs": "all"},
        )
        book.settings(Overrun=self.has("overrun", 0.3) or 0, Book_by=self.has("by minute", "minute") or "day")
        for part in (self._firms, self._products, self._offers, self._carriers, self._materials):
            part(book)
        for _ in range(2):
            self.order(book, START)

    def order(self, book, today, **cells):
        random = self.random
        number = len(self._products_ordered) + 1
        name = f"O{number}"
        self._products_ordered[name] = random.choice(["Stool", "Shelf"])
        book.add(
            "Orders",
            Order=name,
            Product=self._products_ordered[name],
            Quantity=random.choice([4, 5, 10]),
            From=self.has("places", random.choice([None, *TOWNS])),
            To=self.has("places", random.choice([None, *TOWNS])),
            Start_weight=2,
            Release=random.choice([None, None, None, working_day(today, 1)]),
            Due=random.choice([None, working_day(today, random.randint(2, 9))]),
            Customer=f"Buyer {number}",
            Contact=f"buyer{number}@example.com",
            Family=random.choice(["red", "red", "blue"]),
            **{"Price": self.has("prices", 60)} | cells,
        )
        return name

    def tube_for(self, run):
        """A lot is named as its order, with a b."""
        return USES.get((self._products_ordered[run["order"].rstrip("b")], run["step"]), 0) * run["quantity"]

    def _firms(self, book):
        random = self.random
        for firm in dict.fromkeys(SERVICES.values()):
            book.add("SMEs", SME=firm, Location=self.has("places", random.choice(TOWNS)), Contact=f"{firm}@example.com")
        if self.has("hours"):
            hours = random.choice(["Mon-Thu 6-18", "Mon-Sat 7-13", "24/7"])
            book.type("SMEs", {"SME": random.choice(["Ash", "Cedar"])}, Hours=hours)
        if self.has("own shop"):
            book.type("SMEs", {"SME": "Ash"}, Ring="no")
        shares = {"Saw": self.has("setups", "setup"), "Booth": self.has("loads", "loads")}
        for service, firm in SERVICES.items():
            machines = self.has("machines", 2) if service in ("Saw", "Bench") else None
            book.add("Services", Service=service, SME=firm, Machines=machines, Shares=shares.get(service))
        if self.has("crew"):
            book.add("Services", Service="Hands", SME="Ash", Machines=random.choice([1, 2]))
        if self.has("setups") and random.random() < 0.5:
            book.add("Changeovers", Service=random.choice(["Saw", "Booth"]), To="blue", Days="2 h", Cost=15)

    def _products(self, book):
        kind = self.has("groups", self.random.choice(["parallel", "loop", "either"]))
        stool = [{"Step": "Cut"}, {"Step": "Weld"}, {"Step": "Paint"}]
        if kind:
            stool = [{"Step": "Frame", "Type": kind}, *({"Inside": "Frame"} | row for row in stool[:2]), stool[2]]
        if kind == "loop":
            stool[0]["Repeats"] = 1
            del stool[2]
        for product, rows in (("Stool", stool), ("Shelf", [{"Step": "Cut"}, {"Step": "Paint"}])):
            for row in rows:
                own = {} if "Type" in row else {"Weight": 2, "Family": "by order"}
                book.add("Structure", Product=product, **row | own)

    def _offers(self, book):
        random = self.random
        for operation, service in OFFERS:
            cells = {"Cost": random.randint(4, 12), "Days": random.choice([0.1, 0.25, "50 min", "70 min"])}
            if service == "Saw":
                cells |= {"Setup_cost": 20, "Setup_days": "1 h", "Rate": random.choice([None, 6])}
            if service in ("Saw", "Bench"):
                cells["With"] = self.has("crew", "Hands")
            if service == "Booth" and self.has("loads"):
                cells |= {"Cost": 1, "Batch": 15, "Load_cost": 50, "Days": random.choice([0.5, 1.5])}
            if operation == "Paint":
                cells["Lead_days"] = self.has("lead", random.choice([0.5, 1]))
            book.add("Offers", Operation=operation, Service=service, **cells)

    def _carriers(self, book):
        if not self.has("places"):
            return
        if self.has("carrier"):
            book.add("Carriers", Carrier="Parcels", Leaves="Mon-Fri 15:00", Days=0.5, Price=4, Price_per_kg=0.1)
        if self.has("van"):
            leaves = self.random.choice(["Mon-Fri 10:00", "Mon, Wed, Fri 9:00"])
            book.add("Carriers", Carrier="Van", Leaves=leaves, Days=0.25, Up_to_kg=40, Price=9, Shared="yes")
            book.add("SMEs", SME="Van", Ring=self.has("own shop", "no"))
        book.settings(Minimum_freight=25)

    def _materials(self, book):
        if self.has("materials"):
            terms = {"In_stock": self.in_stock, "Lead_days": self.random.choice([1, 3]), "Pack": self.pack}
            book.add("Materials", Material="Tube", Cost=3, Supplier="Mill", **terms)
            for (product, step), quantity in USES.items():
                book.add("Uses", Product=product, Step=step, Material="Tube", Quantity=quantity)
