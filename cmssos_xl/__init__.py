"""Plans customer orders across a network of small firms, from an Excel workbook.

The names below are the whole public interface. Everything in the submodules may change.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import (
        Edited,
        Result,
        Study,
        TradeOff,
        accept,
        agree,
        catch_up,
        check,
        compare,
        quote,
        solve,
        sweep,
        tradeoff,
    )

__all__ = [
    "Edited",
    "Result",
    "Study",
    "TradeOff",
    "accept",
    "agree",
    "catch_up",
    "check",
    "compare",
    "quote",
    "solve",
    "sweep",
    "tradeoff",
]


def __getattr__(name: str) -> Any:
    # Loaded late, so that --help and the worker processes do not wait for pandas.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
