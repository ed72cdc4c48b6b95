"""The lanes of Gantt charts: by order, and by machine."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ...agreement.causes import where_it_was
from ...agreement.waits import Surroundings
from ...model.chains import chains, last_arrivals
from ...model.plan import CheckedOrder, Run, run_names
from ...model.problem import Problem
from ...results.plan_tables import journey_text
from ...wording import short_percent
from .time_axis import Bar, TimeAxis

LONGEST_LABEL = 24
PIXELS_BETWEEN_LABELS = 90


@dataclass
class Lane:
    """One row of a chart."""

    label: str
    note: str
    bars: list[Bar]
    service: str | None = None
    orders: list[str] = field(default_factory=list)
    decides: bool = False
    """Whether its run is on the chain that sets the delivery."""
    firm: str = ""
    closure: int | None = None

    @property
    def depth(self) -> int:
        return 1 + max((bar.lane for bar in self.bars), default=0)


def order_lanes(around: Surroundings, order: CheckedOrder, axis: TimeAxis) -> list[Lane]:
    """Return a lane for each of an order's runs.

    A run's lane shows the shipment that it gets last. One that comes sooner is on its sender's lane.
    """
    problem = around.problem
    lanes = []
    last = last_arrivals(order)
    finals = []
    deciding = {shipment.receiver for chain, _ in chains(order) for shipment in chain}
    shipments: dict[Run | None, list[Bar]] = defaultdict(list)
    for shipment in order.shipments:
        way = journey_text(shipment)
        bars = [axis.bar("hub" if trip.via else "ship", trip.depart, trip.arrive, way) for trip in shipment.trips]
        bars.append(axis.bar("wait", shipment.ready, shipment.depart, f"Waiting {around.wait_to_leave(shipment)[1]}"))
        if run := shipment.receiver:
            wait = axis.bar("wait", shipment.arrive, run.start, f"Waiting for {run.step} to start")
            shipments[run if last[run] is shipment else shipment.sender] += [wait, *bars]
        else:
            finals += bars
    for run, name in run_names(order).items():
        bars = _busy_bars(problem, run.service, axis, order.order.release, order.worst_delivery) + shipments[run]
        bars += _around_the_run(run, axis)
        if was := where_it_was(problem, order, run):
            bars.append(axis.bar("was", *was, f"Was booked on {order.order.history.bookings[run.name].service}"))
        bars = [*(bar for bar in bars if bar.width > 0), run_bar(run, axis, f"{name} on {run.service}")]
        chance = f" · {short_percent(run.chance)} chance" if run.chance < 1 else ""
        closure = axis.closure(problem.services[run.service].hours)
        lanes.append(Lane(name, run.service + chance, bars, run.service, decides=run in deciding, closure=closure))
    delivery = Bar("delivery", axis.at(order.delivery), 0)
    return [*lanes, Lane("To the customer", order.order.destination, [*stacked(finals), delivery])]


def service_lanes(problem: Problem, runs: Iterable[Run], axis: TimeAxis, name: Callable[[Run], str]) -> list[Lane]:
    """Return a lane for each machine, with those of one firm together."""
    by_machine: dict[str, dict[int, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in sorted(runs, key=lambda run: run.start):
        by_machine[run.service][run.machine].append(run)
    firms = list(dict.fromkeys(service.sme for service in problem.services.values()))
    services = (service for service in problem.services.values() if service.name in by_machine)
    lanes = []
    for service in sorted(services, key=lambda service: firms.index(service.sme)):
        busy = _busy_bars(problem, service.name, axis, axis.first, axis.last)
        closure = axis.closure(service.hours)
        for machine, booked in sorted(by_machine[service.name].items()):
            shown = [run for run in booked if run.end >= axis.first]
            loads = defaultdict(list)
            for run in shown:
                loads[run.load or run].append(run)
            bars = [_load_bar(members, axis, name) for members in loads.values()]
            leads = [bar for first, *_ in loads.values() for bar in _around_the_run(first, axis)]
            note = "" if service.machines == 1 else f"machine {machine}"
            bars = [*busy, *(bar for bar in leads if bar.width > 0), *stacked(bars)]
            orders = [run.order for run in booked]
            lanes.append(Lane(service.name, note, bars, service.name, orders, firm=service.sme, closure=closure))
    return lanes


def run_bar(run: Run, axis: TimeAxis, what: str) -> Bar:
    """Return a run's bar, whose title says if it has started or changed."""
    state = "" if run.state in ("new", "kept") else f" ({run.state})"
    return axis.bar("run" if run.chance == 1 else "maybe", run.start, run.end, what + state, run)


def stacked(bars: list[Bar]) -> list[Bar]:
    """Draw bars under each other where they share a slot, or where one's label needs the room."""
    ends: list[float] = []
    found = []
    for bar in sorted(bars, key=lambda bar: bar.left):
        lane = next((i for i, end in enumerate(ends) if end <= bar.left + 0.01), len(ends))
        ends[lane : lane + 1] = [bar.left + bar.width + bar.label_width]
        found.append(bar._replace(lane=lane))
    return found


def kinds_in(lanes: Iterable[Lane]) -> set[str]:
    """Return the kinds of bar that a legend needs to explain."""
    kinds = set()
    for lane in lanes:
        kinds |= {bar.kind for bar in lane.bars if bar.width or bar.kind not in ("ship", "hub", "wait")}
        kinds |= {bar.run.state.replace(" ", "-") for bar in lane.bars if bar.run}
        if lane.closure is not None:
            kinds.add("closed")
    return kinds


def _around_the_run(run: Run, axis: TimeAxis) -> list[Bar]:
    """Return the bars of its changeover, its buffer and its Lead days, whose own buffer is drawn with them."""
    lead_ends = run.leaves if run.ready > run.end else run.free
    spans = (
        ("changeover", run.prepares, run.start, "Changeover for"),
        ("buffer", run.end, run.free, "Buffer after"),
        ("lead", run.free, lead_ends, "Lead days of"),
    )
    return [axis.bar(kind, start, end, f"{what} {run.step}", run) for kind, start, end, what in spans if end > start]


def _load_bar(members: list[Run], axis: TimeAxis, name: Callable[[Run], str]) -> Bar:
    what = " and ".join(f"{run.order}, {run.step}" for run in members)
    bar = run_bar(members[0], axis, f"One load: {what}" if members[1:] else what)
    label = " + ".join(dict.fromkeys(map(name, members)))
    return _labelled(bar._replace(orders=tuple(run.order for run in members)), label, axis)


def _labelled(bar: Bar, name: str, axis: TimeAxis) -> Bar:
    half = LONGEST_LABEL // 2
    label = name if len(name) <= LONGEST_LABEL else f"{name[:half]}…{name[-half:]}"
    width = axis.width_of(label)
    copies = max(1, int(bar.width / (width + 100 * PIXELS_BETWEEN_LABELS / axis.pixels)))
    return bar._replace(label=label, label_width=0.0 if width <= bar.width else width, label_copies=copies)


def _busy_bars(problem: Problem, service: str, axis: TimeAxis, first: float, last: float) -> list[Bar]:
    return [
        axis.bar("busy", start, end, "Busy") for start, end in problem.busy(service) if end > first and start < last
    ]
