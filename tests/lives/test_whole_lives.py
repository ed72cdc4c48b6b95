"""Whole lives of a workbook. CMSSOS_LIVES=100 plays the first hundred, and CMSSOS_LIVES=40-50 those seeds."""

import os

import pytest

from cmssos_xl.workbook import clock

from .life import Life

DAYS = 5
USUAL = (20, 34, 46)
"""Their searches are short, and between them they have most features. Each begins with a stoppage that makes an order
late whatever the plan, so that a cause is always taken away. A change to the draws calls for new ones."""


def seeds():
    if not (asked := os.environ.get("CMSSOS_LIVES")):
        return USUAL
    first, _, last = asked.rpartition("-")
    return range(int(first or 1), int(last) + 1)


@pytest.mark.parametrize("seed", seeds())
def test_a_whole_life(seed, tmp_path, monkeypatch, real_haste):
    life = Life(seed, tmp_path)
    monkeypatch.setattr(clock, "today", lambda: life.today.date())
    life.live(DAYS)
    print(f"Causes that were taken away: {dict(life.confirmed)}")
    assert life.confirmed or seed not in USUAL, "no cause was stated for the order that a stoppage holds"
