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


def entry_point(search: Function) -> Function:
    """Return a search as Python calls it, with the board, its own tables and two numbers: compiled, if Numba is there.

    Numba's cache sees changes to one file alone, but also to what a function closes over. So that includes a digest of
    all the files that it may call into.
    """
    if not (numba := load("Numba")):
        return search
    from . import by_reference  # Its intrinsic is another in each process, so closing over that would spoil the cache.

    solver = Path(__file__).parents[1]
    folders = {Path(search.__code__.co_filename).parent, *(solver / name for name in ("kernels", "board", "core"))}
    files = {file for folder in folders for file in folder.glob("*.py")}
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(files)))).hexdigest()

    def compiled(board: Any, tables: Any, first: int, second: int) -> Any:
        assert len(digest) > 0
        return search(by_reference.reference_to(board), by_reference.reference_to(tables), first, second)

    compiled.__qualname__ = search.__name__  # Each search has a cache file of its own.
    for marked in _marked.keys() - _registered:
        numba.extending.register_jitable(forceinline=_marked[marked], no_cfunc_wrapper=True, **OPTIONS)(marked)
        _registered.add(marked)
    return numba.njit(nogil=True, cache=True, **OPTIONS)(compiled)
