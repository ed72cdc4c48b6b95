"""Python's garbage collector, in the processes that are our own."""

import atexit
import gc


def collect_seldom() -> None:
    """Collecting as often as usual, and at exit, takes a tenth of a small book's time and more of a large one's."""
    gc.set_threshold(250_000)
    atexit.register(gc.freeze)
