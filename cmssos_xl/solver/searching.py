"""What the searches share: what they are told, how they cool, and how their chains run side by side in a worker."""

import math
import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from .. import accelerators
from ..running.worker import Channel
from .core.extents import Extent, Scale
from .core.goal import Goal, Weights
from .core.instance import Draft, Instance
from .core.update import Update
from .stage import NOTICEABLE, Stage

MOST_CHAINS = 7
IDLE_SHARE = 0.75
"""A round takes at most this share of Stop when idle, since it finds its best plans at its end."""
LONGEST_ROUND_SECONDS = 600.0
POST_SECONDS, POST_SECONDS_A_RUN = 0.1, 0.0008
"""Between two plans that are handed in, since each must be checked."""


class Brief(NamedTuple):
    """What a search is told."""

    instance: Instance
    goal: Goal
    guide: Weights
    scale: Scale
    extents: list[Extent]
    start: Draft
    """It fits the machines, but may break limits."""
    ends: float = 0.0
    first_plan_ends: float = 0.0
    """It goes on until then while no plan keeps the limits."""
    idle_seconds: float | None = None
    idle_rounds: int | None = None
    spare_cores: int = 1
    """For the techniques that find bounds. The search has a chain for each other core."""

    @classmethod
    def of(cls, stage: Stage, spare_cores: int = 1) -> "Brief":
        """Return the brief for going on from a stage's best plan."""
        rules = stage.stop_rules
        stops = stage.own_clock.ends, stage.first_plan_clock.ends, rules.idle_seconds, rules.idle_rounds
        return cls(
            stage.instance, stage.goal, stage.guide, stage.scale, stage.extents, stage.start, *stops, spare_cores
        )


@dataclass
class Cooling:
    """Rounds from hot to cold, each longer than the last, so that there is a good plan soon and a better one later."""

    moves: float
    """Of this round."""
    growth: float
    speed: float
    """Moves a second."""
    idle_seconds: float | None
    cooled: float = 0.0
    """How much of this round is over."""
    rounds: int = 0
    """That are over."""

    def seconds(self, left: float) -> float:
        """Return this round's length. Where no longer one would fit after it, it takes all the time that is left."""
        seconds = self.moves / self.speed
        if left < (1 + self.growth - self.cooled) * seconds:
            seconds = left / (1 - self.cooled)
        return max(1e-3, min(seconds, IDLE_SHARE * (self.idle_seconds or math.inf)))

    def count(self, moves: int, began: float, seconds: float) -> bool:
        """Count the moves of a slice of a round that takes so many seconds, and say whether that round is over."""
        took = max(1e-4, time.monotonic() - began)
        self.speed += 0.3 * (min(moves / took, 10 * self.speed) - self.speed)
        self.cooled += took / seconds
        if is_over := self.cooled >= 1:
            self.cooled, self.rounds = 0.0, self.rounds + 1
            self.moves = min(self.growth * self.moves, LONGEST_ROUND_SECONDS * self.speed)
        return is_over


class Chain(Protocol):
    """One plan that is searched on."""

    @property
    def record(self) -> tuple[float, float]:
        """The value of its best plan for the goal and for the guide. They are infinite while it has none."""

    @property
    def rounds(self) -> int:
        """How often it has cooled down."""

    def best(self) -> Draft:
        """Return its best plan."""

    def hear_of(self, draft: Draft) -> None:
        """Take note of another technique's draft."""

    def advance(self, ends: float) -> None:
        """Search for one slice of the time until then."""


def run_chains(channel: Channel, brief: Brief, new_chain: Callable[[int], Chain]) -> Update:
    """Search until time is up, and post each better plan."""
    is_compiled = accelerators.load("Numba") is not None
    count = max(1, min(MOST_CHAINS, (os.cpu_count() or 1) - brief.spare_cores)) if is_compiled else 1
    chains = [new_chain(seed) for seed in range(count)]
    channel.post(Update(searching=is_compiled))
    posted, pause = chains[0].record, POST_SECONDS + POST_SECONDS_A_RUN * brief.instance.run_count
    next_post = time.monotonic() + pause if posted[0] < math.inf else 0.0  # The first better plans are soon beaten.
    gained_in_round, gained_to = -1, posted[0]
    with ThreadPoolExecutor(count) as threads:
        while True:
            if draft := channel.latest_note():
                for chain in chains:
                    chain.hear_of(draft)
            leader = min(chains, key=lambda chain: chain.record)
            value, now = leader.record[0], time.monotonic()
            if value == math.inf or value < gained_to - NOTICEABLE * abs(value + brief.goal.constant):
                gained_in_round, gained_to = chains[0].rounds, value
            is_spent = chains[0].rounds > gained_in_round + (brief.idle_rounds or math.inf)
            ends = brief.ends if value < math.inf or now < brief.ends else brief.first_plan_ends
            if is_spent or now >= ends or channel.cancelled.is_set():
                return Update(leader.best() if leader.record < posted else None, is_spent=is_spent)
            if leader.record < posted and now > next_post:
                channel.post(Update(leader.best()))
                posted, next_post = leader.record, now + pause
            list(threads.map(lambda chain, until: chain.advance(until), chains, [ends] * count))
