"""What a technique hands in."""

import math
from typing import NamedTuple

from .instance import Draft


class Update(NamedTuple):
    """A draft, a bound, or both."""

    draft: Draft | None = None
    bound: float = -math.inf
    """Proven, on the goal's value; infinite where no plan exists."""
    searching: bool = False
    """Says that a search has got up to full speed."""
    is_spent: bool = False
    """Says that a search has ended, since it had stopped finding better plans."""
