"""What a search tells the engine."""

import math
from typing import NamedTuple

from .book import Draft


class News(NamedTuple):
    draft: Draft | None = None
    """Unchecked."""
    bound: float = -math.inf
    """Proven, on the goal's value; infinite where no plan exists."""
