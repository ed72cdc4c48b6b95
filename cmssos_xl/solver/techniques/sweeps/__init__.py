"""Solves one order exactly, by carrying labels of (money, time) along its structure.

Arriving earlier never hurts, so of two part-plans with the same open choices, one that is no dearer
and no later makes the other needless.
"""

from .alone import Narrowing, OrdersAlone
from .contests import Contests
from .insertion import Insertion
from .one_order import LongOrder, ShortOrder
from .replanning import Replanning

__all__ = ["Contests", "Insertion", "LongOrder", "Narrowing", "OrdersAlone", "Replanning", "ShortOrder"]
