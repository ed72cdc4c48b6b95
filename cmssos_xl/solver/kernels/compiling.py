"""Marks the functions that Numba can compile. Called from Python they stay plain Python, and need no Numba."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ...accelerators import load

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS = {"_nrt": False, "error_model": "numpy"}
"""Nothing here allocates, and counting references would take most of the time."""
_marked: dict[Callable[..., Any], bool] = {}
_registered: set[Callable[..., Any]] = set()


def inlined(function: Function) -> Function:
    """Mark a function that is copied into its callers, since it is short."""
    _marked[function] = True
    return function


def called(function: Function) -> Function:
    """Mark a function that is compiled once, since it is long or seldom needed."""
    _marked[function] = False
    return function


def entry_point(make: Callable[[str], Function]) -> Function:
    """Return a function that Python calls: compiled, unless Numba is missing.

    Numba's cache sees changes to one file alone, but also to what a function closes over. So `make` is given a digest
    of all the files that it may call into.
    """
    solver = Path(__file__).parents[1]
    folders = {Path(make.__code__.co_filename).parent, *(solver / name for name in ("kernels", "board", "core"))}
    files = {file for folder in folders for file in folder.glob("*.py")}
    function = make(hashlib.sha256(b"".join(map(Path.read_bytes, sorted(files)))).hexdigest())
    if not (numba := load("Numba")):
        return function
    for marked in _marked.keys() - _registered:
        numba.extending.register_jitable(forceinline=_marked[marked], no_cfunc_wrapper=True, **OPTIONS)(marked)
        _registered.add(marked)
    return numba.njit(nogil=True, cache=True, **OPTIONS)(function)
