"""Plans customer orders across a network of small firms, from an Excel workbook.

The names below are the whole public interface. Everything in the submodules may change.
"""

import logging
from typing import TYPE_CHECKING, Any

from .crash_log import LogFile

if TYPE_CHECKING:
    from .api import (
        Edited,
        Formulation,
        Result,
        Study,
        TradeOff,
        accept,
        agree,
        catch_up,
        check,
        compare,
        formulate,
        import_files,
        quote,
        review,
        send,
        solve,
        sweep,
        tradeoff,
        undo,
    )

__all__ = [
    "Edited",
    "Formulation",
    "Result",
    "Study",
    "TradeOff",
    "accept",
    "agree",
    "catch_up",
    "check",
    "compare",
    "formulate",
    "import_files",
    "quote",
    "review",
    "send",
    "solve",
    "sweep",
    "tradeoff",
    "undo",
]

logging.getLogger(__name__).addHandler(LogFile())


def __getattr__(name: str) -> Any:
    # Loaded late, so that --help and the worker processes do not wait for the whole package.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
