"""A time in all replays at once. One that is the same in all of them stays a number."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..solver.core.time import Times

TRACED = 1024
"""In so many of the replays, each delay is traced to the run that added most to it."""
SHUFFLES, SEED = 16, 2018


class ReplayMoment(NamedTuple):
    """When something happens, and what delayed it most."""

    time: Times
    culprit: Times = -1
    delay: Times = 0.0

    def or_later(self, other: "ReplayMoment") -> "ReplayMoment":
        if np.ndim(other.time) == 0 and np.ndim(self.time) == 0:
            return other if other.time > self.time else self
        if np.ndim(self.time) == 0 and other.time.max() <= self.time:
            return self
        later = traced(other.time) > traced(self.time)
        blame = np.where(later, other.culprit, self.culprit), np.where(later, other.delay, self.delay)
        return ReplayMoment(np.maximum(self.time, other.time), *blame)

    def only_if(self, happens: Times) -> "ReplayMoment":
        if np.all(happens):
            return self
        return self._replace(time=np.where(happens, self.time, -math.inf)[()])


def nth_latest(moments: Sequence[ReplayMoment], rank: int, count: int) -> ReplayMoment:
    """Return the latest of these moments in each of so many replays, or for rank 2 the one before it, and so on."""
    if len(moments) < rank:
        return ReplayMoment(-math.inf)
    if rank == 1:
        latest = moments[0]
        for moment in moments[1:]:
            latest = latest.or_later(moment)
        return latest
    times = np.array([np.broadcast_to(moment.time, count) for moment in moments])
    taken = np.argpartition(times[:, :TRACED], -rank, axis=0)[-rank], np.arange(TRACED)
    culprit, delay = (np.array([np.broadcast_to(moment[i], TRACED) for moment in moments])[taken] for i in (1, 2))
    return ReplayMoment(np.partition(times, -rank, axis=0)[-rank], culprit, delay)


def traced(times: Times) -> Times:
    return times[:TRACED] if np.ndim(times) else times


def draws(count: int, *key: int) -> np.ndarray:
    """Return `count` evenly spread shares of 1, in a random order that the key fixes.

    They are a rotation of one of a few shuffles that are made once, which is much quicker than shuffling anew.
    """
    deck, cut = np.random.default_rng([SEED, *key]).integers((SHUFFLES, count))
    return _decks(count)[deck, cut : cut + count]


@cache
def _decks(count: int) -> np.ndarray:
    decks = np.tile((np.arange(count) + 0.5) / count, (SHUFFLES, 1))
    return np.tile(np.random.default_rng(SEED).permuted(decks, axis=1), 2)
