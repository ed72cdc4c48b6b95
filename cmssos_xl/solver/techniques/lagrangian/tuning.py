"""The numbers that tune the prices and negotiation, and what each is told. The benchmark is what they were tuned on."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...core.goal import Weights
from ...core.instance import Draft, Instance

SLOTS, SLOTS_OF_A_LARGE_INSTANCE, LARGE_INSTANCE_RUNS = 512, 256, 4000
"""How many starts of a run are told apart. More slots lose less to rounding, and allow fewer steps."""
SLOTS_ROUND_THE_CLOCK, MOST_ARRIVALS = 1024, 30_000_000
"""With calendars, most slots are nights, and each arc needs a table of as many arrivals."""
SLACK_COVERED = 1.3
"""The slots reach so many times as far as the orders of a known plan fall behind their quickest delivery."""
FINER, WIDER = 4, 2.3
"""The second grid has so many times the slots, and the reach."""
SECONDS_FOR_TWO_GRIDS = 6.0
"""With less, the core is better left to the search."""
SLOTS_IN_A_HURRY, GAP_IN_A_HURRY = 128, 0.03
"""With only seconds, there is no good plan yet to go by, and the prices stay low. So the slots reach only as far as a
typical order takes, and a step aims at most this share of all that the steps are worth above the bound."""
MOST_CELLS = 5_000_000
"""Services x slots of the whole plan."""
TIDY_SLOTS = (1.0, 1.25, 2.0, 2.5, 10 / 3, 5.0, 10.0)
"""Times a power of ten, in days. Typed durations are often whole numbers of such slots."""

FIRST_STRIDE, LEAST_STRIDE, MOST_STRIDE = 0.1, 1e-4, 1.0
"""A step aims to close this share of the gap."""
STRIDE_GAIN, STRIDE_LOSS, PATIENCE = 1.1, 0.66, 10
"""It grows after a step that raised the bound, and shrinks after so many that did not."""
NEWEST_SHARE = 0.3
"""What the latest collisions weigh in a step's direction, beside all earlier ones."""
SLOT_HASTE = 8.0
"""The price of a run's time moves so much faster than that of a tie."""
FEE_SHIFT = 20.0
"""How quickly a hub's fee moves onto the links that use it."""
POST_SECONDS = 0.25

# Negotiation. Money is counted in what is typically at stake in a pick, and time in typical runs.
SLOTS_OF_A_BID, SPARE_RUNS = (500, 700, 400), 2.0
"""The starts that are told apart, by auction; and how far past a deadline they reach, as a choice's member may."""
ROUND_UP = 0.9
"""Durations are nearly always rounded up. The local search mends what the grid gets wrong."""
ROUNDS_A_DRAFT, FIRST_AUCTION_DRAFTS, AUCTION_GROWTH = 16, 100, 1.5
"""An auction that has found nothing for so long starts anew, with more time."""
UNTROUBLED_SHARE = 0.05
"""In each round every job in trouble has a turn, and this share of the others."""
PRICE_RISE, PRICE_FADE = 0.25, 0.998
"""After each round, the history of an overbooked slot rises by the first, and all history fades by the second."""
HISTORY_SHARE = 0.8
"""Of a slot's history, what is always charged. A taken slot costs 1 and its whole history on top."""
MOST_PASSES = 4
"""Of the dynamic programme, for one bid whose own runs clash."""
LEAST_MONEY, MOST_MONEY, THRIFT, GENEROSITY = 0.03, 130.0, 0.7, 1.15
"""What a job gives to dodge a price: less after a bid over the budget, else more. Quality works the other way."""
WHIM, NOISE = 1.1, 0.12
"""How much each bid varies that money, as a logarithm, and the cost of each option."""
FRESH_SHARE, LEAST_HASTE, MOST_HASTE = 0.35, 1.0, 20.0
"""Of the bids, those that start from a new sketch; and the money that a sketch gives for an earlier delivery."""
WILD_PICK_SHARE = 0.05
"""Of the tied steps, those that are picked at random."""
SHAKEN_SHARE, SHAKE = 0.25, 0.25
"""Of the times that a bid takes from its sketch, those that are shifted at random; and by how much."""
FORGET_HUBS_SHARE, SHARED_FEE_SHARE, SHARED_FEE = 0.3, 0.3, 0.3
"""Of the bids, those that have paid no hub, and those that hope for other links to pay all but this part of a fee."""


class PricingBrief(NamedTuple):
    """All that the search for prices needs."""

    instance: Instance
    weights: Weights
    start: Draft
    quickest: Sequence[float]
    """Each job's earliest delivery."""
    ends: float
    most_gap: float = math.inf
    """How far above the bound a step may aim. It is finite where the search is in a hurry."""
    is_fine: bool = False
