"""One technique at a time."""

import math
import threading
import time

from cmssos_xl.running.clock import Clock
from cmssos_xl.running.worker import Channel
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.update import Update
from cmssos_xl.solver.engine import Engine
from cmssos_xl.solver.portfolio import Portfolio, Turn
from cmssos_xl.solver.searching import Brief
from cmssos_xl.solver.stage import StopRules
from cmssos_xl.solver.techniques.local_search.run import compile_kernels, run_annealing

from .books import ENOUGH


def stage_of(problem, goal, workers, seconds=ENOUGH):
    clock = Clock.lasting(seconds)
    return Engine.of(problem, workers).stage(goal, clock, "", clock, StopRules())


def searched_locally(stage, seconds=ENOUGH, until=math.inf):
    """Offers the stage's pool the local search's last plan. It stops at a plan with a value of `until` or less."""
    start = pushed_back(stage.instance, stage.order_guide)
    brief, drafts = Brief(stage.instance, stage.goal, stage.guide, stage.scale, stage.extents, start), [start]
    compile_kernels(brief)

    def post(update):
        if update.draft:
            drafts.append(update.draft)
            entry = stage.pool.check(update.draft)
            assert entry, "the search takes a plan for sound that the checker refuses"
            if stage.goal.weights.of((*entry.plan.figures, entry.plan.lateness, entry.plan.changes)) <= until + 1e-6:
                channel.cancelled.set()

    channel = Channel(post, threading.Event(), [])
    if stage.pool.check(start):
        post(Update(start))
    post(run_annealing(channel, brief._replace(ends=time.monotonic() + seconds)))
    stage.pool.offer(drafts[-1], stage.goal)


def only(monkeypatch, turns):
    """Replace the portfolio: `turns` gives each technique's name and start, from the portfolio."""
    monkeypatch.setattr(Portfolio, "turns", lambda portfolio, _: iter([Turn(*turn) for turn in turns(portfolio)]))
