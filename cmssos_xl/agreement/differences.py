"""The one comparison of each order's paper on record with its paper now.

Whom to ring, the marks on work orders, the calendar files and the JSON all come from it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..findings import listed
from ..model import freight
from ..model.calendar import is_date_alone, same_time
from ..model.history import Booking
from ..model.papers import SAME_AMOUNT, Paper, RunName, RunTerms, ShipmentName, ShipmentTerms
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..wording import Wording, number
from .agreeing import had_left, still_assumed
from .machines import cancelled_fact
from .promised import Promised

Role = Literal["sme", "carrier", "supplier", "customer"]
NOTHING = "nothing"


class Difference(NamedTuple):
    """One thing that differs for one party."""

    role: Role
    who: str | None
    what: str
    order: str
    run: RunName | None
    was: str
    now: str
    when: float
    """The time by which the party must know."""
    is_call: bool = True
    """Otherwise it is only marked on the firm's work order."""
    shipment: ShipmentName | None = None


@dataclass
class Comparison:
    """One order then and now. `checked` is None for a cancelled order."""

    problem: Problem
    words: Wording
    old: Paper
    new: Paper
    checked: CheckedOrder | None
    promised: Promised | None = None

    def __post_init__(self) -> None:
        self.bookings: Mapping[RunName, Booking] = self.checked.order.history.bookings if self.checked else {}
        if self.checked:
            self.done = {run: fact.done for run, fact in self.checked.order.history.facts.items()}
            self.left = {shipment.name for shipment in self.checked.shipments if shipment.left}
        else:
            facts = {run: cancelled_fact(self.problem, self.old, run) for run in self.old.runs}
            self.done = {run: fact.done for run, fact in facts.items() if fact}
            self.left = set()
        self.left |= {
            name
            for name in self.old.shipments.keys() - self.new.shipments.keys()
            if had_left(self.problem, self.old, name, self.done)
        }

    def differences(self) -> Iterator[Difference]:
        """Yield what differs, for every party. For one that is not rung, it is only marked on its paper."""
        for difference in self._differences():
            is_rung = difference.role == "customer" or self.problem.party(difference.who).is_rung
            yield difference if is_rung else difference._replace(is_call=False)

    def _differences(self) -> Iterator[Difference]:
        for run in {**self.old.runs, **self.new.runs}:
            yield from self._of_run(run)
        for name in {**self.old.shipments, **self.new.shipments}:
            if name not in self.left:
                yield from self._of_holder(name)
                yield from self._of_carrier(name)
        yield from self._of_supplier()
        yield from self._of_customer()

    def _of_run(self, run: RunName) -> Iterator[Difference]:
        old = self.old.runs.get(run)
        new = self.new.runs.get(run)
        if old and new and old.sme == new.sme:
            yield from self._of_kept_run(run, old, new)
            return
        if old and (new or not self.done.get(run)):
            yield self._to_firm(old, "cancelled", run, self._slot(old, run), NOTHING)
        if new and (run not in self.done or self._is_untold_and_only_assumed(run)):
            yield self._to_firm(new, "new", run, NOTHING, f"{self._slot(new)}: {self._amount(new)}")

    def _is_untold_and_only_assumed(self, run: RunName) -> bool:
        """Catch up fills in what Accept has booked, but its firm has still to be told."""
        paper = self.checked.order.history.paper if self.checked else None
        return bool(self.checked and paper and paper.is_untold and "Started" in still_assumed(self.checked.order, run))

    def _of_kept_run(self, run: RunName, old: RunTerms, new: RunTerms) -> Iterator[Difference]:
        was = self._destinations(self.old, run)
        now = self._destinations(self.new, run)
        if was and now and was != now:
            yield self._to_firm(new, "destination", run, listed(was), listed(now))._replace(when=new.ready or 0.0)
        if self.done.get(run):
            return
        yield from self._marks(run, old, new)
        if run in self.done:
            return
        has_moved = old.service != new.service
        is_resized = old.quantity is not None and abs(old.quantity - (new.quantity or 0.0)) > TOLERANCE
        if has_moved:
            yield self._to_firm(new, "moved", run, self._slot(old, run), self._slot(new), old)
        else:
            yield from self._of_times(run, old, new, is_resized)
        if is_resized:
            yield self._to_firm(new, "quantity", run, self._amount(old), self._amount(new), old)
        elif old.price is not None and abs(old.price - (new.price or 0.0)) >= SAME_AMOUNT:
            typed = self.bookings[run].cost if run in self.bookings else None
            is_said = typed is not None and abs(typed - (new.price or 0.0)) < SAME_AMOUNT
            prices = self.words.money(old.price), self.words.money(new.price or 0.0)
            # A run's part of a load's price changes with the other members, which is no news to the firm.
            yield self._to_firm(new, "price", run, *prices)._replace(is_call=not (is_said or new.load_size))

    def _of_times(self, run: RunName, old: RunTerms, new: RunTerms, is_resized: bool) -> Iterator[Difference]:
        assert new.start is not None
        words = self.words
        booking = self.bookings.get(run, Booking(new.service))
        typed = booking.typed_start
        by_day = is_date_alone(typed) or (typed is None and self.problem.settings.book_by == "day")
        is_said = typed is not None and not same_time(typed, self.old.notes_of(run).booked)
        if typed is None:
            is_retimed = self._differs(old.start, new.start, by_day=by_day)
        else:
            is_kept = booking.is_kept_at(new.start, TOLERANCE)
            is_retimed = not is_kept and (by_day or booking.is_closed or self._differs(typed, new.start))
        if is_retimed:
            was = self._start_text(old.start if typed is None else typed)
            difference = self._to_firm(new, "retimed", run, was, words.brief(new.start), old)
            if typed is not None:
                yield difference._replace(when=min(new.start, typed))
            else:
                yield difference
            return
        is_said |= booking.days is not None and old.days is not None and abs(booking.days - old.days) > TOLERANCE
        is_call = not (is_said or is_resized) and self._differs(old.ready, new.ready, ending=True, by_day=True)
        if self._differs(old.ready, new.ready, ending=True):
            was, now = (f"due out {words.brief(terms.ready or 0.0, ending=True)}" for terms in (old, new))
            yield self._to_firm(new, "retimed" if is_call else "finish", run, was, now, old)._replace(is_call=is_call)
        if not is_date_alone(old.start) and self._differs(old.start, new.start):
            yield self._mark(new, "start", run, self._start_text(old.start), words.brief(new.start))

    def _marks(self, run: RunName, old: RunTerms, new: RunTerms) -> Iterator[Difference]:
        if self.old.product is not None:
            for what in ("product", "note"):
                if (was := getattr(self.old, what)) != (now := getattr(self.new, what)):
                    yield self._mark(new, what, run, was or "none", now or "none")
        if abs(old.chance - new.chance) > TOLERANCE and run not in self.done:
            yield self._mark(new, "chance", run, f"{old.chance:.0%}", f"{new.chance:.0%}")
        for what, side in (("arrival", 1), ("dispatch", 0)):
            was_legs, now_legs = (
                [terms for name, terms in paper.shipments.items() if name[side] == run]
                for paper in (self.old, self.new)
            )
            if was_legs and (side == 0 or run not in self.done) and self._legs_differ(was_legs, now_legs, side):
                yield self._mark(new, what, run, self._legs_text(was_legs, side), self._legs_text(now_legs, side))

    def _legs_differ(self, old: list[ShipmentTerms], new: list[ShipmentTerms], side: int) -> bool:
        def is_like(was: ShipmentTerms, now: ShipmentTerms) -> bool:
            if was.via is not None and (was.via, was.carrier) != (now.via, now.carrier):
                return False
            if was.kg is not None and now.kg is not None and abs(was.kg - now.kg) > SAME_AMOUNT:
                return False
            return side == 0 or (was.origin == now.origin and not self._differs(was.arrive, now.arrive, ending=True))

        if not side:
            new = [terms for terms in new if not terms.is_forwarded]
        return not all(any(is_like(was, now) for was in old) for now in new) or (side == 1 and len(old) > len(new))

    def _legs_text(self, legs: list[ShipmentTerms], side: int) -> str:
        texts = []
        for terms in legs:
            parts = [f"from {terms.origin}" if side else f"to {terms.destination}", way_text(terms)]
            if side and terms.arrive is not None:
                parts.append(self.words.brief(terms.arrive))
            if terms.kg:
                parts.append(f"{number(terms.kg)} kg")
            texts.append(", ".join(filter(None, parts)))
        return "; ".join(dict.fromkeys(texts))

    def _of_holder(self, name: ShipmentName) -> Iterator[Difference]:
        """Yield a new destination for the firm that holds parts which are forwarded, or which a lot takes over."""
        old = self.old.shipments.get(name)
        new = self.new.shipments.get(name)
        if new and new.holder and not (old and (old.holder, old.destination) == (new.holder, new.destination)):
            was = old.destination if old and old.holder else "with you"
            if new.is_forwarded or not self.checked:
                run = name[1]
            else:
                run = (self.checked.order.after_step or "", 1)
            now = new.destination
            yield Difference(
                "sme", new.holder, "destination", self.old.order, run, was, now, new.depart or 0.0, shipment=name
            )

    def _of_carrier(self, name: ShipmentName) -> Iterator[Difference]:
        old, new = (self._carried(paper.shipments.get(name)) for paper in (self.old, self.new))
        is_waiting = old and old.is_forwarded and self.checked and self.checked.order.history.agreed_journey(name)
        if old and new and new.is_forwarded and old.destination == new.origin and not is_waiting:
            old = None  # That journey is over, and this is another.
        departures = [terms.depart for terms in (old, new) if terms and terms.depart is not None]

        def call(what: str, terms: ShipmentTerms, was: str, now: str) -> Difference:
            when = min(departures, default=self.problem.today)
            return Difference(
                "carrier", terms.carrier, what, self.old.order, name[1] or name[0], was, now, when, shipment=name
            )

        if old and new:
            is_rerouted = old.via is not None and (old.via, old.carrier) != (new.via, new.carrier)
            if old.via is not None and old.carrier != new.carrier:
                yield call("cancelled", old, self._journey_text(old), NOTHING)
                yield call("new", new, NOTHING, self._journey_text(new))
            elif is_rerouted or (old.origin, old.destination) != (new.origin, new.destination):
                yield call("rerouted", new, self._journey_text(old), self._journey_text(new))
            elif self._differs(self._leaves(old), self._leaves(new), by_day=True):
                yield call("retimed", new, self._journey_text(old), self._journey_text(new))
        elif old:
            yield call("cancelled", old, self._journey_text(old), NOTHING)
        elif new:
            yield call("new", new, NOTHING, self._journey_text(new))

    def _of_supplier(self) -> Iterator[Difference]:
        old, new = (
            {
                name: terms
                for name, terms in paper.shipments.items()
                if name[0] is None and name not in self.left and not terms.holder and not terms.is_forwarded
            }
            for paper in (self.old, self.new)
        )
        old = {name: terms for name, terms in old.items() if not (name in self.new.shipments and name not in new)}
        if self.checked:
            is_at_hand = not self.checked.order.origin
        else:
            is_at_hand = all(t.origin == t.destination for t in old.values())
        if not old or is_at_hand:
            return
        was, now = (sorted({terms.destination for terms in legs.values()}) for legs in (old, new))
        if {terms.origin for terms in old.values()} != {terms.origin for terms in new.values()}:
            now = []
        if was != now:
            when = min(terms.depart or 0.0 for terms in old.values())
            what = "destination" if now else "cancelled"
            run = next(iter(new or old))[1]
            yield Difference(
                "supplier",
                (self.checked and self.checked.order.supplier) or None,
                what,
                self.old.order,
                run,
                f"to {listed(was)}",
                f"to {listed(now)}" if now else NOTHING,
                when,
            )

    def _of_customer(self) -> Iterator[Difference]:
        if self.checked and self.promised and self.promised.moved_from is not None:
            days = self.promised.moved_from, self.promised.day
            who = self.checked.order.customer or None
            was, now = map(self.words.day, days)
            yield Difference("customer", who, "delivery", self.checked.name, None, was, now, min(days))

    def _carried(self, terms: ShipmentTerms | None) -> ShipmentTerms | None:
        return None if terms is None or freight.is_free(self.problem, terms) else terms

    def _leaves(self, terms: ShipmentTerms) -> float | None:
        return None if terms.depart is None else freight.sets_off(self.problem, terms)

    def _destinations(self, paper: Paper, run: RunName) -> list[str]:
        """Return where the run's firm has yet to send its parts."""
        forwarded = {name for name, terms in self.new.shipments.items() if terms.is_forwarded}
        waiting = (name for name in paper.shipments if name[0] == run and name not in self.left | forwarded)
        return sorted({paper.shipments[name].destination for name in waiting})

    def _differs(self, was: float | None, now: float | None, *, ending: bool = False, by_day: bool = False) -> bool:
        """A time that is not on record does not differ, and neither does one that has shifted by under a minute."""
        if was is None or now is None:
            return False
        minutes = abs(was - now) / (self.problem.minute or 1 / 1440) + 1e-6
        return minutes >= 1 and (not by_day or self.words.day(was, ending=ending) != self.words.day(now, ending=ending))

    def _to_firm(
        self, terms: RunTerms, what: str, run: RunName, was: str, now: str, old: RunTerms | None = None
    ) -> Difference:
        starts = [known.start for known in (terms, old) if known and known.start is not None]
        return Difference(
            "sme", terms.sme, what, self.old.order, run, was, now, min(starts, default=self.problem.today)
        )

    def _mark(self, terms: RunTerms, what: str, run: RunName, was: str, now: str) -> Difference:
        return self._to_firm(terms, what, run, was, now)._replace(is_call=False)

    def _start_text(self, start: float | None) -> str:
        if start is None:
            return "any time"
        if is_date_alone(start):
            return self.words.brief(start).partition(",")[0]
        return self.words.brief(start)

    def _slot(self, terms: RunTerms, agreed_run: RunName | None = None) -> str:
        booked = self.old.notes_of(agreed_run).booked if agreed_run else None
        return f"{terms.service}, {self._start_text(terms.start if booked is None else booked)}"

    def _amount(self, terms: RunTerms) -> str:
        amount = f"{number(terms.quantity or 0.0)} for {self.words.money(terms.price or 0.0)}"
        return amount + f", and {self.words.money(terms.changeover_cost)} to change over" * bool(terms.changeover_cost)

    def _journey_text(self, terms: ShipmentTerms) -> str:
        leaves = "" if terms.depart is None else self.words.brief(terms.depart)
        return ", ".join(filter(None, [f"{terms.origin} to {terms.destination}", way_text(terms), leaves]))


def way_text(terms: ShipmentTerms) -> str:
    """Return the hubs or the carrier of a shipment, or nothing if it goes direct."""
    if terms.carrier:
        return f"by {terms.carrier}"
    if not terms.via:
        return ""
    return f"via {' and '.join(terms.via)}"
