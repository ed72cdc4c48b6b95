"""The calls by party: each is one phone call, which one sentence sums up."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from ..findings import listed
from ..wording import capitalised, counted
from .calls import Call
from .differences import Role

THINGS: dict[Role, str] = {"sme": "job", "carrier": "shipment", "supplier": "consignment", "customer": "order"}
WORDS = {"retimed": "retimed", "cancelled": "cancelled", "new": "new", "moved": "moved", "rerouted": "rerouted"}


class PartyCall(NamedTuple):
    """All that one party is to be told, soonest first."""

    name: str
    role: Role
    contact: str
    calls: list[Call]

    @property
    def is_soon(self) -> bool:
        return any(call.is_soon for call in self.calls)

    @property
    def addressee(self) -> str:
        """Its name inside a sentence. A party with none is described, and that takes no capital."""
        return self.name if self.calls[0].difference.who else self.name[0].lower() + self.name[1:]

    @property
    def sentence(self) -> str:
        first = next((call for call in self.calls if call.is_soon), self.calls[0])
        if len(self.calls) == 1:
            return f"{capitalised(told(first))}."
        counts = Counter(WORDS.get(call.difference.what, "changed") for call in self.calls)
        noun = "purchase" if first.what == "New purchase" else THINGS[self.role]
        (word, count), *others = counts.most_common()
        summary = listed([f"{counted(count, noun)} {word}", *(f"{number} {word}" for word, number in others)])
        return f"{summary}; first, {told(first)}."


def by_party(calls: Iterable[Call]) -> list[PartyCall]:
    """Return the parties in the order of their first calls, those that can wait last."""
    found: dict[tuple[Role, str], list[Call]] = {}
    for call in calls:
        found.setdefault((call.difference.role, call.firm), []).append(call)
    parties = (PartyCall(name, role, _contact(its_calls), its_calls) for (role, name), its_calls in found.items())
    return sorted(parties, key=lambda party: not party.is_soon)


def told(call: Call) -> str:
    """Return one call as a clause that can be said to its party."""
    difference = call.difference
    if difference.role == "customer":
        return f"order {call.order} is now promised for {call.now}, not {call.was}"
    if call.what == "New purchase":
        return f"we order {call.now}"
    if difference.role == "carrier":
        subject = f"the shipment for {call.order}"
    elif difference.role == "supplier":
        subject = f"the material for {call.order}"
    else:
        subject = f"{call.step} of {call.order}"
    match difference.what:
        case "new":
            return f"{subject} is new: {call.now}"
        case "cancelled":
            return f"{subject} is cancelled ({call.was})"
        case "destination":
            return f"{subject} now goes to {call.now.removeprefix('to ')}"
        case "retimed" if difference.role == "carrier":
            pairs = zip(call.was.split(", "), call.now.split(", "), strict=False)
            way = ", ".join(part for part, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
            was, now = (text.removeprefix(f"{way}, ") for text in (call.was, call.now))
            return f"{subject} ({way}) now leaves on {now}, not {was}"
        case "retimed" if difference.role == "sme" and not call.now.startswith("due out"):
            return f"{subject} now starts on {call.now}, not {call.was}"
    return f"{subject} is now {call.now}, not {call.was}"


def _contact(calls: Sequence[Call]) -> str:
    return next((call.contact for call in calls if call.contact), "")
