"""Makes moves, and keeps each that is not much worse than the temperature allows."""

import math

from ...board.aims import FIRST_CAP, GOAL, GUIDE, beats, weighted
from ...board.drafts import restore_best, save_best
from ...board.figures import refresh
from ...board.tables import NEVER, NONE, Board
from ...core.goal import SLACK
from ...kernels.compiling import called, inlined
from .paths import rebuild
from .ruin import choose, put_back, take_off
from .tables import Workbench, chance

RESTORE, MOVE, REBUILD_ONE, TAKE_OFF_ONE, JUDGE = range(5)
"""What `work` can be asked to do."""
HASTE, LATE, FULL_PRICE, NOISE = 10.0, 0.3, 0.4, 0.05
"""How a path is biased: to early times, or at times to late ones; to a new load, setup or trip; and at random."""
BY_THE_MEAN = 0.1
"""Where the latest delivery counts, the search leans this much towards an early mean too."""


@called
def work(b: Board, w: Workbench, task: int, count: int) -> bool:
    """Make so many moves, or take off or put back the job with this number. False if that does not fit."""
    search = w.search[0]
    if task == RESTORE:
        restore_best(b, len(b.runs), len(b.links))
    if task in (REBUILD_ONE, TAKE_OFF_ONE):
        stretch = w.stretches[0]
        stretch.job, stretch.run0, stretch.run1 = count, b.jobs[count].run0, b.jobs[count].run1
        take_off(b, w, 1, False)
        _set_weights(b, w, count, False)
        return task == TAKE_OFF_ONE or rebuild(b, w, 0)
    search.energy = _judge(b, w)
    for _ in range(count if task == MOVE else 0):
        _move(b, w)
    return search.energy < NEVER


@inlined
def _move(b: Board, w: Workbench) -> None:
    search = w.search[0]
    breach, latest = search.breach, search.latest
    count = choose(b, w)
    take_off(b, w, count, True)
    fits = True
    for at in range(count):
        _set_weights(b, w, w.stretches[at].job, True)
        fits = fits and rebuild(b, w, at)
    search.idle_moves += 1
    energy = _judge(b, w) if fits else NEVER
    if energy < NEVER and energy <= search.energy - search.temperature * math.log(chance(search)):
        search.energy = energy
    else:
        take_off(b, w, count, False)
        put_back(b, w, count)
        search.breach, search.latest = breach, latest
    search.sound_moves += not search.breach


@called
def _set_weights(b: Board, w: Workbench, number: int, at_random: bool) -> None:
    """Weigh one job's figures: by the guide, and by the caps and limits that may bind."""
    search, job, guide = w.search[0], b.jobs[number], w.aims[GUIDE]
    share = 1.0 if search.focus in (NONE, number) else 1e-3
    search.cost, search.time, search.quality = share * guide.cost, share * guide.time, share * guide.quality
    search.lateness, search.changes = share * guide.lateness, share * guide.changes
    for at in range(FIRST_CAP, len(w.aims)):
        cap = w.aims[at]
        push = search.penalty / cap.unit * (chance(search) ** 6 if at_random and chance(search) < 0.5 else 1.0)
        search.cost += push * cap.cost
        search.time += push * cap.time
        search.quality += push * cap.quality
        search.lateness += push * cap.lateness
        search.changes += push * cap.changes
    if search.focus == NONE:
        search.quality /= len(b.jobs)
        search.time /= 1 if search.by_latest else len(b.jobs)
    state = b.state[0]
    if job.budget < NEVER and (job.breach or chance(search) < 0.3):
        search.cost += search.penalty / state.step_cost * chance(search) ** 4
    if job.min_quality and (job.breach or chance(search) < 0.5):
        search.quality += search.penalty / state.step_quality * chance(search) ** 4
    search.cost += 1e-6 * search.worth / state.step_cost
    search.haste, search.noise = 1e-3 * search.worth / state.step_days, 0.0
    search.packs_late = at_random and chance(search) < LATE
    if at_random:
        search.haste *= HASTE * (chance(search) - LATE) * chance(search)
        search.discount = 1.0 if chance(search) < FULL_PRICE else chance(search)
        search.noise = search.worth * NOISE * chance(search) ** 3


@called
def _judge(b: Board, w: Workbench) -> float:
    """Return the plan's energy: the guide, plus the penalty for what it breaks. A record is saved."""
    search = w.search[0]
    refresh(b)
    cost = time = quality = lateness = changes = breach = 0.0
    latest = -math.inf
    for number in range(len(b.jobs)):
        job = b.jobs[number]
        cost += job.cost
        time += job.time - job.release
        quality += job.quality
        lateness += job.lateness
        changes += job.changes
        breach += job.breach
        latest = max(latest, job.time)
    mean = time / len(b.jobs)
    figures = cost, latest if search.by_latest else mean, quality / len(b.jobs), lateness, changes
    if search.focus != NONE:
        job = b.jobs[search.focus]
        figures = job.cost, job.held, job.quality, job.lateness, job.changes
    for at in range(FIRST_CAP, len(w.aims)):
        excess = weighted(w.aims[at], figures) - w.aims[at].most - SLACK
        breach += excess / w.aims[at].unit + 0.1 if excess > 0 else 0.0
    search.breach, search.latest = breach, latest
    value, guided = weighted(w.aims[GOAL], figures), weighted(w.aims[GUIDE], figures)
    if not breach and beats(value, guided, search.record, search.record_guide):
        search.record, search.record_guide, search.idle_moves = value, guided, 0
        save_best(b)
    return guided + search.penalty * breach + search.by_latest * BY_THE_MEAN * w.aims[GUIDE].time * mean
