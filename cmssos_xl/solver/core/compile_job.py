"""Compiles one order into a job."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

from ...model import either
from ...model.freight import holder_of
from ...model.history import Booking, History, RunName
from ...model.offers import Offer
from ...model.orders import Order
from ...model.problem import Problem, ServiceTerms
from .compile_sharing import SharingCompiler
from .goal import SLACK
from .instance import DayWish, Job, Limits, Link, Option, Timing, Wish
from .mean_quality import with_mean_quality
from .network import Circumstances, Network, site_of
from .sharing import Sharing
from .time import calendar_of, last_moment, worked_by
from .unroll import OUTSIDE, Flow, FlowLink, FlowRun, side_by_side

CHANGES_OF_A_MOVE = 3
JUST_AFTER = 1e-5
NOWHERE = "\0"
"""Begins the name of the service on which a step is left out. No planner can type it."""


@dataclass
class JobCompiler:
    """One order's rules, each in a method of its own."""

    problem: Problem
    order: Order
    flow: Flow
    network: Network
    sharing: SharingCompiler
    joined: Mapping[tuple[str | None, str], str]
    """By order and step: the place to which a part that is made again is sent."""

    @property
    def history(self) -> History:
        return self.order.history

    def job(self) -> Job:
        order = self.order
        flow = self.flow
        facts = self.history.facts
        runs_by_step = defaultdict(list)
        for run in flow.runs:
            runs_by_step[run.step].append(run)
        options = tuple(self._options(runs) for runs in runs_by_step.values())
        if flow.groups:
            options = self._with_ways_to_leave_out(options)
        paid = 0
        for hub in self.history.hubs_passed:
            paid |= self.network.tolls((hub,))
        rates = (self.problem.services[facts[run.name].service].pass_rate for run in flow.past_runs)
        agreed = self.history.no_gain_before
        told = self.history.paper.runs if self.history.paper else {}
        job = Job(
            name=order.name,
            flow=flow,
            options=options,
            run_options=tuple(tuple(self._for_run(o, run) for o in options[run.step]) for run in flow.runs),
            allowed=tuple(tuple(range(len(option))) for option in options),
            timings=tuple(self._timing(run, options[run.step]) for run in flow.runs),
            links=tuple(self._link(link, options, paid) for link in flow.links),
            rivals=self._rivals(options),
            limits=self._limits(),
            release=self.problem.network.worked_by(order.release),
            past_cost=self._past_cost(),
            past_quality=math.fsum(run.quality_share * rate for run, rate in zip(flow.past_runs, rates, strict=True))
            if order.product.top.members
            else 1.0,
            takes={number: takes for number, run in enumerate(flow.runs) if (takes := self._scarce_takes(run.name[0]))},
            no_gain_before=-math.inf if agreed is None else self.problem.network.worked_by(agreed),
            agreed_machines={n: told[run.name].machine - 1 for n, run in enumerate(flow.runs) if run.name in told},
        )
        if flow.groups and self.problem.settings.quality_measure != "groups":
            return with_mean_quality(job)
        return job

    def _with_ways_to_leave_out(self, options: tuple[tuple[Option, ...], ...]) -> tuple[tuple[Option, ...], ...]:
        """A step in an either group gets one more option, its last. In a member that is out, it has no other."""
        flow = self.flow
        order = self.order
        is_possible = dict.fromkeys(order.product.steps, True) | dict(zip(flow.steps, map(bool, options), strict=True))
        out = either.steps_left_out(order.product.top, is_possible, either.ruled_steps(self.problem, order))
        found = []
        for step, name in enumerate(flow.steps):
            if not flow.members[step]:
                found.append(options[step])
                continue
            bookings = (self.history.bookings.get(run.name) for run in flow.runs if run.step == step)
            booked = sum(self._change_weight(booking.service) for booking in bookings if booking)
            left_out = Option(f"{NOWHERE}{step}", "", 0.0, 0.0, 0.0, 0.0, CHANGES_OF_A_MOVE * booked, is_left_out=True)
            links = (link for link in flow.links if link.name[1] and link.name[1][0] == name)
            unpaid = (link for link in links if link.name not in self.history.paid)
            sent = sum(link.chance * trip.cost for link in unpaid for trip in self.history.left.get(link.name, ()))
            made = [] if name in out else [option._replace(cost=option.cost + sent) for option in options[step]]
            found.append((*made, left_out))
        return tuple(found)

    def _limits(self) -> Limits:
        order = self.order
        deadline, budget, due = (math.inf if v is None else float(v) for v in (order.deadline, order.budget, order.due))
        day = self.problem.network.worked_by
        return Limits(day(deadline), budget, order.min_quality or 0.0, day(due), order.priority)

    def _options(self, runs: list[FlowRun]) -> tuple[Option, ...]:
        """All remaining runs of a step share one service, of those that its rules leave."""
        step = runs[0].name[0]
        rules = self.problem.rules_for(self.order, step)
        if self._supplied_from(step) == math.inf:
            return ()
        taken = self._taken_by_started_rivals(runs[0])
        if place := self.joined.get((self.order.name, step)):
            taken |= {name for name, service in self.problem.services.items() if service.location != place}
        return tuple(
            self._option(offer, runs)
            for offer in self.problem.offers_for(self.order, step)
            if offer.service not in taken and not any(rule.bars(offer.service) for rule in rules)
        )

    def _option(self, offer: Offer, runs: list[FlowRun]) -> Option:
        problem = self.problem
        service = problem.services[offer.service]
        stretch = 1 + problem.buffer_share(service.name)
        material = problem.cost_of(problem.takes(self.order, runs[0].name[0]))
        cost = quality = changes = setup_share = 0.0
        days = math.inf
        for run in runs:
            terms = self._terms(run, service.name)
            sharing = self._sharing(run, service.name)
            own = sharing.pieces_cost if sharing and sharing.fill else terms.price
            cost += run.chance * (own + material) + (sharing.least if sharing else 0.0)
            setup_share += self.sharing.setup_share(service.name, sharing.family) if sharing else 0.0
            days = min(days, terms.days)
            quality += run.quality_share * service.pass_rate
            if booking := self.history.bookings.get(run.name):
                weight = max(map(self._change_weight, (booking.service, service.name)))
                if booking.service != service.name:
                    changes += CHANGES_OF_A_MOVE * weight
                elif booking.start and not self._window(run, booking):
                    changes += weight
        return Option(
            *(service.name, site_of(problem, service.location, service.sme)),
            *(cost, days * stretch, offer.lead_days * stretch, quality, changes),
            calendar=calendar_of(service.hours) if days else None,
            network=calendar_of(problem.network),
            crews=tuple(name for name in (service.name, *offer.needs) if name in problem.crews),
            setup_share=setup_share,
        )

    def _sharing(self, run: FlowRun, service: str) -> Sharing | None:
        sharing = self.sharing.sharing(self.order, run.name, service)
        return sharing and sharing._replace(least=run.chance * sharing.least, chance=run.chance)

    def _change_weight(self, service: str) -> float:
        return self.problem.change_weight(self.problem.services[service].sme)

    def _scarce_takes(self, step: str) -> tuple[tuple[str, float], ...]:
        return tuple(take for take in self.problem.takes(self.order, step) if take[0] in self.problem.supplies)

    def _supplied_from(self, step: str) -> float:
        """Return when there is enough for one run of the step, even if no other takes any."""
        supplies = self.problem.supplies
        short = (
            at for name, need in self._scarce_takes(step) for at, most in supplies[name].limits if most < need - SLACK
        )
        return max(short, default=-math.inf)

    def _for_run(self, option: Option, run: FlowRun) -> Option:
        """A booked run may have its own agreed length, and a start that its firm has named."""
        if option.is_left_out:
            return option
        earliest = self._supplied_from(run.name[0]) if self.problem.supplies else -math.inf
        if self.flow.members[run.step]:
            earliest = max(earliest, self._first_allowed(run))
        sharing = self._sharing(run, option.service)
        if not (self.history.bookings or sharing or earliest > -math.inf):
            return option
        booking = self.history.bookings.get(run.name)
        if booking and booking.word and booking.word.service == option.service:
            earliest = max(earliest, float(booking.word.start))
        days = self._terms(run, option.service).days * (1 + self.problem.buffer_share(option.service))
        calendar = calendar_of(self.problem.services[option.service].hours) if days else None
        return option._replace(days=days, earliest=earliest, calendar=calendar, sharing=sharing)

    def _first_allowed(self, run: FlowRun) -> float:
        """No run starts before Today or a Start in Rules."""
        rules = self.problem.rules_for(self.order, run.name[0])
        starts = (rule.start for rule in rules if rule.start is not None and rule.applies_to_run(run.name[1]))
        return float(max([self.problem.today, *starts]))

    def _terms(self, run: FlowRun, service: str) -> ServiceTerms:
        terms = self.problem.terms(self.order, run.name, service)
        assert terms
        return terms

    def _timing(self, run: FlowRun, options: tuple[Option, ...]) -> Timing:
        """A `use` rule fixes a run's start, and a booking wishes one. A step that is left out waits for nothing."""
        earliest = self.problem.today if self.flow.members[run.step] else self._first_allowed(run)
        latest = math.inf
        wish = None
        agreed = -math.inf
        for rule in self.problem.rules_for(self.order, run.name[0]):
            if rule.kind == "use" and rule.start is not None and rule.applies_to_run(run.name[1]) and options:
                latest = min(latest, options[0].first_start(rule.start) + self.problem.minute)
        services = [option.service for option in options]
        if (booking := self.history.bookings.get(run.name)) and booking.start and booking.service in services:
            agreed = float(booking.agreed_start)
            if window := self._window(run, booking):
                wish = Wish(services.index(booking.service), *window, self._change_weight(booking.service))
        return Timing(earliest, latest, wish, agreed)

    def _window(self, run: FlowRun, booking: Booking) -> tuple[float, float] | None:
        """Return the starts at which a booked run is kept: it then also finishes on its agreed day."""
        if booking.is_closed or not booking.start:
            return None
        first, last = booking.start
        _, days, lead = self._terms(run, booking.service)
        hours = self.problem.services[booking.service].hours
        calendar = calendar_of(hours) if days else None
        if calendar and last_moment(calendar, worked_by(calendar, last)) > last + 1e-9:
            last = float(calendar.moment(calendar.worked_by(last), ending=True)) - 1e-5
        last = max(first, last)
        if not booking.finish:
            return first, last
        if self.problem.fill(self.order, run.name[0], booking.service):
            return first, last  # It ends with its load, whatever its own length is.
        too_soon, in_time = (
            hours.before(self.problem.network.before(edge, lead) if lead else edge, days) for edge in booking.finish
        )
        first, last = max(first, too_soon + JUST_AFTER), min(last, in_time + SLACK / 2)
        return (first, last) if first <= last else None

    def _link(self, link: FlowLink, options: tuple[tuple[Option, ...], ...], paid: int) -> Link:
        problem = self.problem
        order = self.order
        sender, receiver = link.name
        origins, destinations = (
            () if end == OUTSIDE else tuple(option.site for option in options[self.flow.runs[end].step])
            for end in (link.sender, link.receiver)
        )
        customer = site_of(problem, order.destination, order.end_firms[1] or order.customer or "the customer")
        departs = 0.0
        if trips := self.history.left.get(link.name):
            # From where the parts arrive, they stay or are forwarded.
            place, departs = trips[-1].destination, trips[-1].arrive
            if not receiver and (order.destination in ("", place) or order.delivered is not None):
                origins = (customer,)
            else:
                holder = holder_of(problem, order, link.name)
                origins, departs = (site_of(problem, place, holder),), max(problem.today, departs)
        elif sender is None:
            origins = (site_of(problem, order.origin, order.end_firms[0] or order.supplier or "the supplier"),)
            departs = max(problem.today, order.release)
        elif fact := self.history.facts.get(sender):
            service = problem.services[fact.service]
            origins, departs = (site_of(problem, service.location, service.sme),), max(problem.today, fact.leaves)
        agreed = self.history.agreed_journey(link.name)
        kg = self._kg(sender, receiver)
        pays_alone = problem.has_vans and (link.chance < 1 or order.is_enquiry)
        way = agreed and agreed._replace(depart=0.0, cost=agreed.cost if link.name in self.history.quoted else None)
        past = Circumstances(paid, way, kg if problem.carriers else 0.0, pays_alone)
        table = self.network.table(origins, destinations if receiver else (customer,), past)
        wish = None
        if agreed and (departure := self.history.departures.get(link.name)):
            wish = DayWish(departure.planned, *departure.day, problem.change_weight(agreed.carrier))
        return Link(link.sender, link.receiver, float(departs), kg, link.chance, table, wish, pays_alone)

    def _kg(self, sender: RunName | None, receiver: RunName | None) -> float:
        order = self.order
        product = self.order.product
        weight = product.steps[sender[0]].weight if sender else order.start_weight
        steps = (sender[0] if sender else None, receiver[0] if receiver else None)
        return product.pieces(steps[0] or order.after_step, order.quantity).handed_on * product.loads.get(steps, weight)

    def _past_cost(self) -> float:
        """Return the cost of the runs that have started, and the journeys that have left with their hubs' fees."""
        flow = self.flow
        history = self.history
        facts = ((run.chance, history.facts[run.name]) for run in flow.past_runs)
        costs = [chance * (fact.cost + fact.changeover_cost + fact.material_cost) for chance, fact in facts]
        links = [
            link for link in flow.links if link.receiver == OUTSIDE or not flow.members[flow.runs[link.receiver].step]
        ]
        certain = {link.name: link.chance for link in (*flow.past_links, *links)}
        costs += [chance * trip.cost for name, chance in certain.items() for trip in history.left.get(name, ())]
        costs += [self.problem.hub_fee(self.order, hub) for hub in history.hubs_passed]
        return math.fsum(costs) + history.spent_in_vain(certain)

    def _rivals(self, options: tuple[tuple[Option, ...], ...]) -> tuple[tuple[int, int], ...]:
        """Where the settings say so, steps in different parallel branches use different services."""
        if self.problem.settings.parallel_steps_share_a_service:
            return ()
        takers = defaultdict(list)
        for step, step_options in enumerate(options):
            for option in step_options:
                takers[option.service].append(step)
        pairs = {pair for steps in takers.values() for pair in combinations(steps, 2)}
        first = [self.flow.runs[run] for run in self.flow.first_runs]
        return tuple(sorted((a, b) for a, b in pairs if side_by_side(first[a], first[b])))

    def _taken_by_started_rivals(self, run: FlowRun) -> set[str]:
        if self.problem.settings.parallel_steps_share_a_service:
            return set()
        return {self.history.facts[past.name].service for past in self.flow.past_runs if side_by_side(past, run)}
