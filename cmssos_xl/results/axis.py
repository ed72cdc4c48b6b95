"""Round steps for the axes of charts."""

import math


def round_step(span: float, most_steps: int) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that covers the span in so many steps."""
    rough = max(span, 1e-9) / most_steps
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
