"""A planning problem, in the planner's words. `hours.py` says what its times are."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import Literal, NamedTuple

from .calendar import RoundTheClock, WorkCalendar
from .history import Hold, Period
from .hours import ALWAYS, Hours
from .materials import Material, Supply
from .network import Absence, Location, Party, Service, Tariff
from .offers import Offer
from .orders import Order
from .papers import Agreement, RunName
from .parts import BY_ORDER, Family
from .settings import TOLERANCE, Settings

EARTH_RADIUS_KM = 6371.0088
UNRUNG_CHANGE = 0.1


class ServiceTerms(NamedTuple):
    """What one run costs, the days for which it holds a machine, and its Lead days."""

    price: float
    days: float
    lead_days: float


@dataclass(frozen=True)
class Rule:
    """A row of Rules. A blank order or step is every one."""

    kind: Literal["use", "avoid", "not before"]
    service: str | None
    order: str | None = None
    step: str | None = None
    start: float | None = None
    run: int = 1
    row: int = field(default=0, compare=False)
    """Where the planner wrote it, for messages."""
    kept: bool = field(default=False, compare=False)

    def bars(self, service: str) -> bool:
        return self.kind != "not before" and (self.service == service) != (self.kind == "use")

    def applies_to_run(self, number: int) -> bool:
        """Say whether the rule's Start is for the run with this number."""
        return self.kind == "not before" or self.run == number


class BegunChangeover(NamedTuple):
    """One that the agreed plan has before Today, and its run after. It serves that run, or its load."""

    order: str
    run: RunName
    service: str
    family: Family
    since: float


@dataclass(frozen=True)
class Problem:
    """All that a plan must respect."""

    settings: Settings
    orders: tuple[Order, ...]
    offers: Mapping[str, tuple[Offer, ...]]
    """By operation."""
    services: Mapping[str, Service]
    locations: Mapping[str, Location]
    distances: Mapping[tuple[str, str], float]
    rules: tuple[Rule, ...] = ()
    calendar: WorkCalendar | None = None
    grades: tuple[tuple[str, float], ...] = ()
    """Each grade's lowest share, best grade first."""
    today: float = 0.0
    holds: Mapping[str, tuple[Hold, ...]] = field(default_factory=dict)
    """By service: runs that are under way, and any other work that is not being planned."""
    enquiries: tuple[Order, ...] = ()
    agreement: Agreement = field(default_factory=Agreement, compare=False)
    carriers: Mapping[str, tuple[Tariff, ...]] = field(default_factory=dict)
    parties: Mapping[str, Party] = field(default_factory=dict)
    materials: Mapping[str, Material] = field(default_factory=dict)
    supplies: Mapping[str, Supply] = field(default_factory=dict)
    """By material. One that is always at hand has none."""
    setups: Mapping[tuple[str, int], Family] = field(default_factory=dict)
    """What each service's machines are set for, from the last run that started on them."""
    changeovers_begun: tuple[BegunChangeover, ...] = ()
    clock_date: date | None = field(default=None, compare=False)
    changes_first: bool = False
    """Whether the fewest changes come even before the least lateness, as when firm orders are held still."""

    @property
    def minute(self) -> float:
        """A minute, in working days. With dates, starts hold to the minute."""
        return 1 / (60 * self.calendar.day_hours) if self.calendar else 0.0

    @property
    def calendar_day(self) -> float:
        """The time from one working morning to the next."""
        return 24 / self.calendar.day_hours if isinstance(self.calendar, RoundTheClock) else 1.0

    @property
    def network(self) -> Hours:
        """When shipments travel and Lead days pass. Its `worked_by` turns a plan's time into working days."""
        return self.calendar.network if self.calendar else ALWAYS

    def without_limits(self) -> "Problem":
        """Return the problem with no Deadline, Budget or Min quality."""
        orders = tuple(replace(order, deadline=None, budget=None, min_quality=None) for order in self.orders)
        return replace(self, orders=orders)

    def offer(self, order: Order, step: str, service: str | None) -> Offer | None:
        """Return the service's offer for a step of this order."""
        key = (order.product.name, step, service, order.whole_quantity or order.quantity, order.only)
        if key not in self._known_offers:
            offer = offer_for(self.offers, order, step, service)
            if offer and self.services[offer.service].keeps_setup and self.services[offer.service].shares != "loads":
                offer = offer.with_setup_apart()
            self._known_offers[key] = offer
        return self._known_offers[key]

    def terms(self, order: Order, run: RunName, service: str | None) -> ServiceTerms | None:
        """Return what a run that has not started costs and takes on a service: as agreed, or else as offered."""
        offer = self.offer(order, run[0], service)
        if offer is None:
            return None
        pieces = order.pieces(run[0])
        history = order.history
        price = history.prices.get((run, offer.service), offer.price(pieces))
        return ServiceTerms(price, history.lengths.get((run, offer.service), offer.length(pieces)), offer.lead_days)

    def offers_for(self, order: Order, step: str) -> list[Offer]:
        """Return a step's offer from each service that can take the order."""
        services = dict.fromkeys(row.service for row in self.offers.get(order.product.steps[step].operation, ()))
        return [offer for service in services if (offer := self.offer(order, step, service))]

    def held_by(self, order: Order, step: str, service: str) -> tuple[str, ...]:
        """Return what a step holds on a service: that service, and its offer's With."""
        offer = self.offer(order, step, service)
        return (service, *(offer.needs if offer else ()))

    def family(self, order: Order, step: str, service: str) -> Family:
        """Return what a step has in common with others on a service."""
        part = order.product.steps[step]
        if named := order.family if part.family == BY_ORDER else part.family:
            return Family(named)
        if self.services[service].shares == "loads":
            return Family(part.operation)
        return Family(part.own_name or part.name, part.product or order.product.name)

    def set_up_from(self, order: Order, run: RunName, service: str) -> float:
        """Return the first moment of a run's changeover: Today, unless it has begun as agreed."""
        if not self.changeovers_begun:
            return self.today
        family = self.family(order, run[0], service)
        is_in_a_load = self.services[service].shares == "loads"
        begun = (
            each.since
            for each in self.changeovers_begun
            if (each.service, each.family) == (service, family) and (is_in_a_load or each[:2] == (order.name, run))
        )
        return min(begun, default=self.today)

    def fill(self, order: Order, step: str, service: str) -> float | None:
        """Return how much of a load a run of this step fills, or None if it goes alone."""
        offer = self.offer(order, step, service)
        if not (offer and offer.batch and self.services[service].shares == "loads") or order.is_enquiry:
            return None
        pieces = order.pieces(step)
        return pieces / offer.batch if offer.loads(pieces) == 1 and offer.length(pieces) else None

    def takes(self, order: Order, step: str) -> tuple[tuple[str, float], ...]:
        """Return how much of each material a run of this step takes."""
        return tuple((material, each * order.pieces(step)) for material, each in order.product.steps[step].uses)

    def cost_of(self, takes: Iterable[tuple[str, float]]) -> float:
        """Return what these quantities of materials cost."""
        return math.fsum(self.materials[material].cost * quantity for material, quantity in takes)

    def hub_fee(self, order: Order, hub: str) -> float:
        """Return a hub's fee: as it was when the order's parts passed, or else as it is now."""
        return order.history.hub_fees.get(hub, self.locations[hub].fee)

    def buffer_share(self, service: str) -> float:
        """Return the share of its length that follows a run as a buffer: the overrun that is met with Confidence."""
        if not self.settings.buffers:
            return 0.0
        return self.overrun(service) * (1 - math.sqrt(1 - self.settings.confidence))

    def party(self, name: str | None) -> Party:
        return self.parties.get(name or "", Party())

    def change_weight(self, party: str | None) -> float:
        """Return what one change of this party's work counts."""
        return 1.0 if self.party(party).is_rung else UNRUNG_CHANGE

    def day_of(self, time: float, *, ending: bool) -> Period:
        """Return when the day of this time begins and ends. With `ending`, a day's close belongs to that day."""
        if not self.calendar:
            first = math.ceil(time - TOLERANCE) - 1 if ending else math.floor(time + TOLERANCE)
            return first, first + 1
        midnight = datetime.combine(self.calendar.to_moment(time, ending=ending), datetime.min.time())
        return self.calendar.to_days(midnight), self.calendar.to_days(midnight, ending=True)

    def working_day_ahead(self, count: int) -> Period:
        """Return the working day that comes so many after Today's."""
        day = self.day_of(self.today, ending=False)
        for _ in range(count):
            day = self.day_of(self.network.next_open(day[1] + TOLERANCE), ending=False)
        return day

    @property
    def quotes_hold_until(self) -> float:
        """When the last working day of Quote holds begins."""
        return max(self.today, self.working_day_ahead(math.ceil(self.settings.quote_holds - TOLERANCE))[0])

    def days_worked(self, service: str, start: float, end: float) -> float:
        """Return how long a service is open between two times."""
        return self.services[service].hours.between(start, end)

    def overrun(self, service: str) -> float:
        stated = self.services[service].overrun
        return self.settings.overrun if stated is None else stated

    @cached_property
    def dues(self) -> dict[str, float | None]:
        return {order.name: order.due for order in self.orders}

    @cached_property
    def hubs(self) -> tuple[str, ...]:
        return tuple(name for name, location in self.locations.items() if location.hub)

    @cached_property
    def crews(self) -> set[str]:
        """The services that are counted as a whole: those that a With names, and those that are busy in part."""
        named = {name for offers in self.offers.values() for offer in offers for name in offer.needs}
        return named | {name for name in self.services if self.absences(name)}

    @cached_property
    def has_pass_rates(self) -> bool:
        """Whether plans can differ in quality."""
        return any(service.pass_rate < 1 for service in self.services.values())

    @cached_property
    def has_vans(self) -> bool:
        return any(row.is_shared for rows in self.carriers.values() for row in rows)

    @cached_property
    def shares(self) -> bool:
        """Whether orders can have more in common than machines."""
        services = self.services.values()
        return bool(self.crews or self.supplies or self.has_vans or any(s.shares or s.keeps_setup for s in services))

    def absences(self, service: str) -> tuple[Absence, ...]:
        return self.services[service].absences if self.settings.respect_busy_times else ()

    def rules_for(self, order: Order, step: str) -> list[Rule]:
        scopes = ((order.name, step), (None, step), (order.name, None), (None, None))
        return [rule for scope in scopes for rule in self._rules_by_scope.get(scope, ())]

    def busy(self, service: str) -> tuple[Period, ...]:
        return self.services[service].busy if self.settings.respect_busy_times else ()

    def km(self, origin: str, destination: str) -> float:
        """Return the distance as typed, else its mirror's, else from coordinates; NaN where none is known."""
        if origin == destination:
            return 0.0
        typed = self.distances.get((origin, destination), self.distances.get((destination, origin)))
        if typed is not None:
            return typed
        here = self.locations[origin].coordinates
        there = self.locations[destination].coordinates
        return great_circle(here, there) * self.settings.road_factor if here and there else math.nan

    def grade(self, quality: float) -> str | None:
        return next((name for name, lowest in self.grades if quality >= lowest - 1e-6), None)

    @cached_property
    def _known_offers(self) -> dict[tuple[object, ...], Offer | None]:
        return {}

    @cached_property
    def _rules_by_scope(self) -> dict[tuple[str | None, str | None], list[Rule]]:
        found: dict[tuple[str | None, str | None], list[Rule]] = {}
        for rule in self.rules:
            found.setdefault((rule.order, rule.step), []).append(rule)
        return found


def offer_for(offers: Mapping[str, Sequence[Offer]], order: Order, step: str, service: str | None) -> Offer | None:
    """Return the service's row with the highest From quantity that the order reaches. Its product's rows go first."""
    part = order.product.steps[step]
    rows = [row for row in offers.get(part.operation, ()) if row.service == service]
    # A component with offers of its own is not made by those for the product that it goes into.
    has_its_own = part.product and any(row.product == part.product for row in offers.get(part.operation, ()))
    product = part.product if has_its_own else order.product.name
    product = product if any(row.product == product for row in rows) else None
    pieces = order.product.pieces(step, order.whole_quantity or order.quantity).started
    reached = (row for row in rows if row.product == product and row.from_quantity <= pieces)
    best = max(reached, key=lambda row: row.from_quantity, default=None)
    return best and best.for_step(part)


def great_circle(here: tuple[float, float], there: tuple[float, float]) -> float:
    """Return the distance between two points over the earth's surface, in km."""
    lat1, lon1, lat2, lon2 = map(math.radians, (*here, *there))
    half = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(half)))
