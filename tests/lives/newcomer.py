"""A newcomer's first book: a blank workbook, filled with features that are drawn at random."""

from datetime import datetime, timedelta

from .limits import GRADES

START = datetime(2027, 3, 22)
"""A Monday, so near the month's end that statements span two."""
TOWNS = ["Leeds", "Barnsley", "Sheffield"]
FEATURES = ["places", "carrier", "van", "hours", "materials", "crew", "machines", "setups", "loads", "own shop"]
FEATURES += ["prices", "overrun", "lead", "groups", "by minute", "clock"]
RARE_FEATURES = ["limits", "hubs", "distances", "coordinates", "pieces", "scrap", "component", "price breaks", "speed"]
RARE_FEATURES += ["any machines", "own weights", "stoppage"]
SETTINGS = {
    "Scoring": ["payoff", "limits"],
    "Cost of a late day": [0, 40],
    "Cost of a change": [0, 5, "first"],
    "Cost of a quality point": [2],
    "Time objective": ["latest"],
    "Quality measure": ["groups"],
    "Deadline applies to": ["worst case"],
    "Parallel steps share a service": ["no"],
    "Public holidays": ["England"],
    "Working hours": ["8-12, 13-17", "Mon-Thu 8-16, Fri 8-12"],
    "Handling days": ["1 h"],
    "Confidence": [0.75],
    "Buffers": ["no"],
    "Ring ahead": [None, 1],
    "Across town": [0],
    "Transport": ["direct", "none"],
}
"""Most lives leave each as the new workbook has it."""
SERVICES = {"Saw": "Ash", "Laser": "Birch", "Bench": "Ash", "Booth": "Cedar", "Spray": "Birch"}
PASS_RATES = {"Saw": 0.85, "Laser": 0.99, "Bench": 0.96, "Booth": 0.97, "Spray": 0.9}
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
        self.features |= {feature for feature in RARE_FEATURES if random.random() < 0.35}
        self.settings = {name: random.choice(values) for name, values in SETTINGS.items() if random.random() < 0.1}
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
        book.settings(**self.settings)
        for part in (self._firms, self._products, self._offers, self._places, self._carriers, self._materials):
            part(book)
        for _ in range(2):
            self.order(book, START)

    def order(self, book, today, **cells):
        book.add("Orders", **(row := self.new_order(today, **cells)))
        return row["Order"]

    def new_order(self, today, **cells):
        random = self.random
        number = len(self._products_ordered) + 1
        row = {
            "Order": f"O{number}",
            "Product": random.choice(["Stool", "Shelf"]),
            "Quantity": random.choice([4, 5, 10]),
            "From": self.has("places", random.choice([None, *TOWNS])),
            "To": self.has("places", random.choice([None, *TOWNS])),
            "Start_weight": 2,
            "Release": random.choice([None, None, None, working_day(today, 1)]),
            "Due": random.choice([None, working_day(today, random.randint(2, 9))]),
            "Customer": f"Buyer {number}",
            "Contact": f"buyer{number}@example.com",
            "Family": random.choice(["red", "red", "blue"]),
            "Price": self.has("prices", 60),
        }
        row |= (self.has("limits", self.limit(today)) or {}) | cells
        self._products_ordered[row["Order"]] = row["Product"]
        return row

    def limit(self, today):
        """Some are loose, some bind, and some cannot be kept."""
        random = self.random
        deadline, budget = working_day(today, random.randint(3, 10)), random.choice([200, 300, 500])
        quality = random.choice([0.9, *GRADES])
        return random.choice([{"Deadline": deadline}, {"Budget": budget}, {"Min_quality": quality}])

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
            cells = {"Machines": self.has("any machines", "any") if service == "Spray" else machines}
            cells["Pass_rate"] = self.has("limits", PASS_RATES[service])
            book.add("Services", Service=service, SME=firm, Shares=shares.get(service), **cells)
        for grade, least in self.has("limits", GRADES.items()) or ():
            book.add("Grades", Grade=grade, Min_quality=least)
        if self.has("crew"):
            book.add("Services", Service="Hands", SME="Ash", Machines=random.choice([1, 2]))
        if self.has("setups") and random.random() < 0.5:
            book.add("Changeovers", Service=random.choice(["Saw", "Booth"]), To="blue", Days="2 h", Cost=15)

    def _products(self, book):
        kind = self.has("groups", self.random.choice(["parallel", "loop", "either", "choice", "inspection"]))
        cut, weld, paint = {"Step": "Cut"}, {"Step": "Weld"}, {"Step": "Paint"}
        frame, inside = {"Step": "Frame", "Type": kind}, {"Inside": "Frame"}
        likely, unlikely = inside | {"Probability": 0.7}, inside | {"Probability": 0.3}
        stool = {
            None: [cut | {"Pieces": self.has("pieces", 2)}, weld | {"Scrap": self.has("scrap", 0.1)}, paint],
            "loop": [frame | {"Repeats": 1}, inside | cut, paint],
            "choice": [frame, likely | cut, unlikely | weld, paint],
            "inspection": [cut, frame | {"Type": "choice"}, unlikely | weld, likely | paint],
        }.get(kind, [frame, inside | cut | {"Pieces": self.has("pieces", 2)}, inside | weld, paint])
        products = {"Stool": stool, "Shelf": [cut, paint | {"Scrap": self.has("scrap", 0.2)}]}
        if self.has("component") and kind is None:
            stool[1], products["Joint"] = {"Step": "Joint"}, [stool[1]]
        for product, rows in products.items():
            for row in rows:
                own = {} if "Type" in row or row["Step"] in products else {"Weight": 2, "Family": "by order"}
                book.add("Structure", Product=product, **row | own)
        if self.has("speed"):
            book.type("Structure", {"Step": "Paint"}, Days="1 h")
        if self.has("own weights"):
            book.add("Loads", Product="Shelf", From_step="Cut", To_step="Paint", Weight=3)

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
            if service == "Spray" and self.has("speed"):
                cells |= {"Days": None, "Speed": 2}
            if service == "Laser" and self.has("price breaks"):
                cells["Minimum_charge"] = 30
                book.add("Offers", Operation=operation, Service=service, From_quantity=6, **cells | {"Cost": 3})
            book.add("Offers", Operation=operation, Service=service, **cells)

    def _places(self, book):
        if not self.has("places"):
            return
        if self.has("hubs"):
            for town in self.random.sample(["Huddersfield", "Rotherham", "Leeds"], 2):
                book.add("Locations", Location=town, Hub="yes", Hub_fee=self.random.choice([0, 1]), Hub_days="30 min")
            book.settings(Cost_per_kg_km=0.06, Hub_cost_factor=0.2, Transport=self.random.choice(["hubs", "hybrid"]))
        if self.has("coordinates"):
            book.add("Locations", Location="Barnsley", Latitude=53.55, Longitude=-1.48)
        if self.has("distances"):
            for town in ("Leeds", "Sheffield"):
                if not book.rows("Locations", Location=town):
                    book.add("Locations", Location=town)
            book.add("Distances", From="Leeds", To="Sheffield", Km=70)

    def _carriers(self, book):
        if not self.has("places"):
            return
        if self.has("carrier"):
            book.add("Carriers", Carrier="Parcels", Leaves="Mon-Fri 15:00", Days=0.5, Price=4, Price_per_kg=0.1)
        if self.has("van"):
            leaves = self.random.choice(["Mon-Fri 10:00", "Mon, Wed, Fri 9:00"])
            book.add("Carriers", Carrier="Van", Leaves=leaves, Days=0.25, Up_to_kg=40, Price=9, Shared="yes")
            book.add("SMEs", SME="Van", Ring=self.has("own shop", "no"))
        if self.has("carrier") and not self.has("hubs") and self.random.random() < 0.2:
            book.settings(Transport="carriers")
        book.settings(Minimum_freight=25)

    def _materials(self, book):
        if self.has("materials"):
            terms = {"In_stock": self.in_stock, "Lead_days": self.random.choice([1, 3]), "Pack": self.pack}
            book.add("Materials", Material="Tube", Cost=3, Supplier="Mill", **terms)
            for (product, step), quantity in USES.items():
                book.add("Uses", Product=product, Step=step, Material="Tube", Quantity=quantity)
