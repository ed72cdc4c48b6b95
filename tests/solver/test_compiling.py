"""What one process has had compiled, the next finds in Numba's cache. Otherwise a short solve has no search."""

import subprocess
import sys

import pytest

MISSES = """
from cmssos_xl.actions.preparing import compile_the_search
from cmssos_xl.solver.techniques.local_search.working_plan import _anneal, _shorten
from cmssos_xl.solver.techniques.rebuilding.run import work

compile_the_search()
print([(len(search.stats.cache_hits), len(search.stats.cache_misses)) for search in (_anneal, _shorten, work)])
"""


def test_a_second_process_compiles_nothing():
    pytest.importorskip("numba")
    runs = [subprocess.run([sys.executable, "-c", MISSES], capture_output=True, text=True, check=True) for _ in "12"]
    assert runs[1].stdout.splitlines()[-1] == "[(1, 0), (1, 0), (1, 0)]"
