"""A random network as its source system knows it, how it changes, and the sheets that a planner would type for it."""

from dataclasses import dataclass, field
from itertools import count

from ..support.paper import march

IN_HOUSE = ("Cut", "Turn", "Mill", "Drill", "Sand", "Pack")
BOUGHT = ("Plate", "Harden", "Paint")
PRODUCTS = ("Cart", "Desk", "Frame", "Wheel", "Hub")
"""Each may be made of those that follow it."""
UNITS = {"piece": 1, "pair": 2, "dozen": 12}


@dataclass
class Step:
    operation: str
    service: str
    minutes: float
    """For a piece, or if it is fixed, for a run."""
    is_fixed: bool
    rate: float | None
    """Work that is bought has its prices in the price list."""
    position: int


@dataclass
class Product:
    steps: list[Step]
    components: dict[str, int]
    makes: int
    """How many pieces its bill is written for."""
    has_an_old_bill: bool
    gone_steps: dict[str, Step] = field(default_factory=dict)
    gone_components: dict[str, int] = field(default_factory=dict)


@dataclass
class Line:
    number: int
    product: str
    quantity: int
    unit: str
    delivered: int
    name: str = ""
    is_exported: bool = True


@dataclass
class Order:
    state: str
    due: object
    lines: list[Line]


class Network:
    def __init__(self, chance):
        self.chance = chance
        self._numbers = count(10, 10)
        self.prices = {
            (operation, f"{operation} {firm}"): self._terms()
            for operation in BOUGHT
            for firm in ("North", "South")[: chance.randint(1, 2)]
        }
        self.products = {name: self._product(name) for name in PRODUCTS}
        states = ["open", "open", *chance.choices(["open", "quoted", "closed", "cancelled"], k=3)]
        self.orders = {f"SO-{number}": self._order(state) for number, state in enumerate(states, 1)}
        self.orders["SO-1"].lines[0].delivered = 0

    def change(self):
        chance = self.chance
        for name, product in self.products.items():
            if product.steps[1:] and chance.random() < 0.6:
                step = product.steps.pop(chance.randrange(len(product.steps)))
                product.gone_steps[step.operation] = step
            if chance.random() < 0.5:
                taken = {step.operation for step in product.steps} | product.gone_steps.keys()
                product.steps.append(self._step(chance.choice([o for o in IN_HOUSE + BOUGHT if o not in taken])))
            if (step := chance.choice(product.steps)).rate:
                step.rate, step.minutes = chance.randint(30, 90), chance.randint(2, 40) / 2
            if product.components and chance.random() < 0.5:
                component = chance.choice(list(product.components))
                product.gone_components[component] = product.components.pop(component)
            others = [p for p in _after(name) if p not in product.components | product.gone_components]
            if others and chance.random() < 0.3:
                product.components[chance.choice(others)] = chance.randint(1, 3)
        self.prices[chance.choice(list(self.prices))] = self._terms()
        for order in self.orders.values():
            if order.state == "quoted":
                order.state = chance.choice(["quoted", "open"])
            elif order.lines[1:] and chance.random() < 0.5:
                order.lines[0].is_exported = False
            if chance.random() < 0.5:
                others = [name for name in PRODUCTS if all(line.product != name for line in order.lines)]
                order.lines.append(self._line(chance.choice(others)))
        self.orders["SO-9"] = self._order("open")

    def name_lines(self, *, by_number):
        """A line is named when it is first seen."""
        for name, order in self.orders.items():
            for line in (line for line in order.lines if not line.name):
                line.name = f"{name} / {line.number if by_number else line.product}" if order.lines[1:] else name

    def typed(self, started=()):
        """`started` has the reported steps, as Bookings names them. What is dropped stays for those."""
        offers = [{"Operation": o, "Service": s} | terms for (o, s), terms in self.prices.items()]
        structure = []
        for name, product in self.products.items():
            kept = {c: pieces for c, pieces in product.gone_components.items() if _is_among(c, started)}
            if components := product.components | kept:
                structure.append({"Product": name, "Step": "Components", "Type": "parallel"})
            for component, pieces in components.items():
                row = {"Product": name, "Step": component, "Inside": "Components", "Pieces": pieces}
                structure.append(row | {"Type": "dropped" if component in kept else None})
            gone = [step for step in product.gone_steps.values() if _is_among(step.operation, started)]
            for step in sorted([*gone, *product.steps], key=lambda step: step.position):
                minutes = {"Days": 0, "Setup days" if step.is_fixed else "Days": f"{step.minutes} min"}
                row = {"Product": name, "Step": step.operation, "Type": "dropped" if step in gone else None}
                structure.append(row | minutes)
                if step.rate:
                    row = {"Operation": step.operation, "Service": step.service, "Product": name}
                    offers.append(row | minutes | {"Rate": step.rate})
        orders = [
            {"Order": line.name, "Product": line.product, "Due": order.due}
            | {"Quantity": left, "Enquiry": "yes" if order.state == "quoted" else None}
            for order in self.orders.values()
            for line in order.lines
            if order.state in ("open", "quoted") and (left := (line.quantity - line.delivered) * UNITS[line.unit])
        ]
        services = [{"Service": f"{operation} {number}"} for operation in IN_HOUSE for number in (1, 2)]
        services += [{"Service": service} for _, service in self.prices]
        return {"Orders": orders, "Structure": structure, "Offers": offers, "Services": services}

    def _terms(self):
        chance = self.chance
        terms = {"Cost": chance.randint(100, 999) / 100, "Minimum charge": chance.randint(2000, 9000) / 100}
        return terms | {"Lead days": chance.randint(0, 2)}

    def _step(self, operation):
        chance = self.chance
        is_bought = operation in BOUGHT
        service = f"{operation} North" if is_bought else f"{operation} {chance.randint(1, 2)}"
        rate = None if is_bought else chance.randint(30, 90)
        return Step(operation, service, chance.randint(2, 40) / 2, chance.random() < 0.25, rate, next(self._numbers))

    def _product(self, name):
        chance = self.chance
        steps = list(map(self._step, chance.sample(IN_HOUSE + BOUGHT, chance.randint(1, 3))))
        components = {other: chance.randint(1, 3) for other in _after(name) if chance.random() < 0.35}
        return Product(steps, components, chance.choice([1, 1, 10]), chance.random() < 0.4)

    def _line(self, product):
        chance = self.chance
        quantity = chance.randint(2, 4)
        delivered = chance.choice([0, 0, 0, 1, quantity])
        return Line(next(self._numbers), product, quantity, chance.choice(["piece", *UNITS]), delivered)

    def _order(self, state):
        products = self.chance.sample(PRODUCTS, self.chance.randint(1, 2))
        return Order(state, march(self.chance.randint(15, 31)), list(map(self._line, products)))


def _after(product):
    return PRODUCTS[PRODUCTS.index(product) + 1 :]


def _is_among(name, steps):
    return any(name in step.split(" / ") for step in steps)
