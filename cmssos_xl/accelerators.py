"""Numba and OR-Tools: used whenever they import, and never needed."""

import os
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

MODULES = {"Numba": "numba", "OR-Tools": "ortools.sat.python.cp_model"}
SWITCH = "CMSSOS_ACCELERATORS"
"""Set to off, cmssos works as if neither were installed."""


def is_installed(name: str) -> bool:
    """Say whether a library is installed, without importing it. It may still fail to load."""
    return os.environ.get(SWITCH) != "off" and find_spec(MODULES[name].partition(".")[0]) is not None


def load(name: str) -> ModuleType | None:
    """Import an accelerator. Return None where it is missing, or lacks a system library."""
    try:
        return import_module(MODULES[name]) if is_installed(name) else None
    except (ImportError, OSError):
        return None


def warm_up_numba() -> None:
    """Let Numba set itself up, which takes longer than loading a kernel from its cache."""
    if numba := load("Numba"):
        numba.njit(lambda: 0)()
