"""The numbers that tune the prices, and what their search is told. The benchmark justifies each number."""

from typing import NamedTuple

from ...core.book import Book, Draft
from ...core.goal import Weights

FEW_MEETINGS = 3000
"""With fewer, the PuLP model's own bound is better."""

SLOTS, SLOTS_OF_A_LARGE_BOOK, LARGE_BOOK_RUNS = 512, 256, 4000
"""How many starts of a run are told apart. More slots lose less to rounding, and allow fewer steps."""
SLACK_COVERED = 1.3
"""The slots reach so many times as far as the orders of a known plan fall behind their quickest delivery."""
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


class Brief(NamedTuple):
    """All that the search for prices needs."""

    book: Book
    weights: Weights
    start: Draft
    ends: float
