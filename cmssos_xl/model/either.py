"""`either` groups: decisions of which a plan takes exactly one member."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from .orders import Order
from .parts import Part
from .problem import Problem


def with_members(order: Order, choose: Callable[[Part], Part | None]) -> Order:
    """Return the order with the chosen member in place of each group. Where `choose` gives None, the group stays."""
    if not order.product.has_either:
        return order
    decided = dict(order.product.decided)

    def resolved(part: Part) -> Part:
        member = choose(part) if part.kind == "either" else None
        if member is None:
            return replace(part, members=tuple(map(resolved, part.members))) if part.members else part
        decided[part.name] = member.name
        # It keeps the group's name, by which a choice around it knows it.
        return Part(part.name, "sequence", (resolved(member),), probability=part.probability)

    top = resolved(order.product.top)
    return replace(order, product=replace(order.product, top=top, decided=decided))


def with_steps(order: Order, steps: Collection[str]) -> Order:
    """Return the order with each group decided for the member that has the most of these steps, if one has any."""

    def choose(group: Part) -> Part | None:
        counts = [sum(step.name in steps for step in member.steps()) for member in group.members]
        return group.members[counts.index(max(counts))] if any(counts) else None

    return with_members(order, choose)


def as_booked(order: Order) -> Order:
    """Return the order with the members that it is booked with."""
    return with_steps(order, {step for step, _ in order.history.bookings})


def ruled_steps(problem: Problem, order: Order) -> set[str]:
    """Return the steps that a `use` rule names, and that the plan must therefore have."""
    steps = order.product.steps
    return {step for step in steps for rule in problem.rules_for(order, step) if rule.kind == "use" and rule.step}


def steps_left_out(top: Part, is_possible: Mapping[str, bool], needed: Collection[str]) -> set[str]:
    """Return the steps of members that cannot be made, and of those beside a member that has a needed step."""
    found: set[str] = set()
    for group in (part for part in top.parts() if part.kind == "either"):
        names = [{step.name for step in member.steps()} for member in group.members]
        wanted = [steps for steps in names if steps & set(needed)]
        for member, steps in zip(group.members, names, strict=True):
            if not can_be_made(member, is_possible) or any(other is not steps for other in wanted):
                found |= steps
    return found


def can_be_made(part: Part, is_possible: Mapping[str, bool]) -> bool:
    """Say whether a part can be made, if only these steps can."""
    if part.kind == "step":
        return is_possible[part.name]
    return (any if part.kind == "either" else all)(can_be_made(member, is_possible) for member in part.members)
