"""Whole lives of a workbook. CMSSOS_LIVES=100 plays the first hundred, and CMSSOS_LIVES=40-50 those seeds."""

import os

import pytest

from cmssos_xl.workbook import clock

from .life import Life

DAYS = 7
USUAL = (246, 247, 248)
"""Their proofs are quick, and between them they have most features. Another life may take minutes."""


def seeds():
    if not (asked := os.environ.get("CMSSOS_LIVES")):
        return USUAL
    first, _, last = asked.rpartition("-")
    return range(int(first or 1), int(last) + 1)


@pytest.mark.parametrize("seed", seeds())
def test_a_whole_life(seed, tmp_path, monkeypatch):
    life = Life(seed, tmp_path)
    monkeypatch.setattr(clock, "today", lambda: life.today.date())
    life.live(DAYS)
