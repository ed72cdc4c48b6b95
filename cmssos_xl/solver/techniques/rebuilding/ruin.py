"""Chooses what a move takes off the board, takes it off, and puts it back if the move is undone."""

from ...board.lines import position_of
from ...board.placing import put_run, take_run
from ...board.shipping import put_link, take_link
from ...board.tables import NONE, Board, Link
from ...kernels.compiling import called, inlined
from .tables import Stretch, Workbench, any_of, chance

LONGEST_STRETCH = 6
WHOLE, TO_THE_END, OTHER_MEMBER = 0.45, 0.5, 0.35
"""The chances that a short job is taken off whole, that a stretch goes on to its end, and that it is made otherwise."""
NEIGHBOURS, BY_DUE = 0.4, 0.3
"""The chances of taking neighbours on a machine, and of the urgent going first."""
BY_TRIP, BY_CREW, BY_OTHER_MODE = 0.2, 0.25, 0.7
"""The chances of the ways to find a related run."""


@called
def choose(b: Board, w: Workbench) -> int:
    """Choose stretches of a few related jobs, in the order in which they are to go back, and return how many."""
    search = w.search[0]
    job = any_of(search, 0, len(b.jobs))
    for _ in range(8 if chance(search) < search.in_trouble else 0):
        other = b.jobs[job]
        if not (other.breach or other.lateness or other.changes or (search.by_latest and other.time >= search.latest)):
            job = any_of(search, 0, len(b.jobs))
    first = any_of(search, b.jobs[job].run0, b.jobs[job].run1)
    _add_stretch(b, w, 0, job, first)
    if first == b.jobs[job].run1:  # It has only shipments left.
        return 1
    count = _add_neighbours(b, w, first) if chance(search) < NEIGHBOURS else 1
    for _ in range(int(1.5 * search.stretches * chance(search) ** 1.3) if count == 1 else any_of(search, 0, 3)):
        known = w.stretches[any_of(search, 0, count)]
        count = _add_around(b, w, count, _related(b, w, any_of(search, known.run0, known.run1)))
    by_due = chance(search) < BY_DUE
    for at in range(1, count):
        _swap(w.stretches[at], w.stretches[any_of(search, 0, at + 1)])
    for at in range(1, count if by_due else 0):
        while at and b.jobs[w.stretches[at].job].due < b.jobs[w.stretches[at - 1].job].due:
            _swap(w.stretches[at], w.stretches[at - 1])
            at -= 1
    return count


@inlined
def _swap(one: Stretch, other: Stretch) -> None:
    one.job, other.job = other.job, one.job
    one.run0, other.run0 = other.run0, one.run0
    one.run1, other.run1 = other.run1, one.run1


@called
def _add_around(b: Board, w: Workbench, count: int, run: int) -> int:
    """Add a stretch around a run unless its job has one, and return how many there then are."""
    if run == NONE or count == w.search[0].stretches:
        return count
    for at in range(count):
        if w.stretches[at].job == b.runs[run].job:
            return count
    _add_stretch(b, w, count, b.runs[run].job, run)
    return count + 1


@inlined
def _add_neighbours(b: Board, w: Workbench, run: int) -> int:
    """Add whole loads that follow each other on a run's machine."""
    search, line = w.search[0], b.lines[b.runs[run].machine]
    position = position_of(b, line, b.runs[run].start) - any_of(search, 0, 2)
    count, most = 1, any_of(search, 1, search.stretches) + 1
    while 0 <= position < line.length and count < min(most, search.stretches):
        member = b.slots[b.queue[line.queue0 + position]].first
        while member != NONE:
            count = _add_around(b, w, count, member)
            member = b.runs[member].next_member
        position += 1
    return count


@inlined
def _related(b: Board, w: Workbench, number: int) -> int:
    """Return a run that shares a trip with this one, or is near it on a machine or crew that it could use."""
    search, run = w.search[0], b.runs[number]
    draw = chance(search)
    link = b.links[any_of(search, run.in0, run.in1)]
    if draw < BY_TRIP and b.routes[link.route].van != NONE:
        van = b.vans[b.routes[link.route].van]
        rider = b.trips[van.trip0 + (link.trip - van.trip0 + any_of(search, -1, 2)) % van.trips].first
        while rider != NONE and b.links[rider].next_rider != NONE and chance(search) < 0.7:
            rider = b.links[rider].next_rider
        return NONE if rider == NONE else max(b.links[rider].sender, b.links[rider].receiver)
    mode = b.modes[any_of(search, run.mode0, run.mode1) if draw > 1 - BY_OTHER_MODE else run.mode]
    service = b.services[mode.service]
    line = b.lines[any_of(search, service.machine0, service.machine1)]
    if mode.need1 > mode.need0 and chance(search) < BY_CREW:
        line = b.lines[b.lists[any_of(search, mode.need0, mode.need1)]]
    if not line.length or chance(search) < 0.05:
        return any_of(search, 0, len(b.runs))
    position = position_of(b, line, run.start) + int(7 * (chance(search) - chance(search)) * chance(search))
    member = b.slots[b.queue[line.queue0 + max(0, min(line.length - 1, position))]].first
    while b.runs[member].next_member != NONE and chance(search) < 0.6:
        member = b.runs[member].next_member
    return member


@called
def _add_stretch(b: Board, w: Workbench, at: int, number: int, run: int) -> None:
    """Choose a stretch around a run. It may take another member of an either group, and then covers all the group."""
    search, stretch, job = w.search[0], w.stretches[at], b.jobs[number]
    stretch.job, stretch.run0, stretch.run1 = number, job.run0, job.run1
    runs = job.run1 - job.run0
    if runs > 1 and chance(search) > WHOLE * min(1.0, LONGEST_STRETCH / runs):
        length = any_of(search, 1, min(runs, LONGEST_STRETCH + 1))
        stretch.run0 = max(job.run0, min(job.run1 - length, run - any_of(search, 0, length)))
        if chance(search) > TO_THE_END * min(1.0, 2 * LONGEST_STRETCH / (job.run1 - stretch.run0)):
            stretch.run1 = stretch.run0 + length
    if job.group1 > job.group0 and chance(search) < OTHER_MEMBER:
        group = b.groups[any_of(search, job.group0, job.group1)]
        group.taken = any_of(search, 0, group.members)
        stretch.run0, stretch.run1 = min(stretch.run0, group.run0), max(stretch.run1, group.run1)


@inlined
def _touches(link: Link, stretch: Stretch) -> bool:
    """A link between two outside ends goes with any stretch of its job."""
    is_outside = link.sender == NONE and link.receiver == NONE
    return is_outside or stretch.run0 <= link.sender < stretch.run1 or stretch.run0 <= link.receiver < stretch.run1


@called
def take_off(b: Board, w: Workbench, count: int, remembers: bool) -> None:
    for at in range(count):
        stretch = w.stretches[at]
        for number in range(b.jobs[stretch.job].link0, b.jobs[stretch.job].link1):
            link = b.links[number]
            if _touches(link, stretch):
                if remembers:
                    link.kept_route, link.kept_wait = link.route, link.wait
                take_link(b, number)
        for number in range(stretch.run0, stretch.run1):
            run = b.runs[number]
            if remembers:
                run.kept_mode, run.kept_machine, run.kept_start = run.mode, run.machine, run.start
            if run.slot != NONE:
                take_run(b, number)


@called
def put_back(b: Board, w: Workbench, count: int) -> None:
    for at in range(count):
        stretch = w.stretches[at]
        for number in range(stretch.run0, stretch.run1):
            run = b.runs[number]
            put_run(b, number, run.kept_mode, run.kept_machine, run.kept_start)
        for number in range(b.jobs[stretch.job].link0, b.jobs[stretch.job].link1):
            link = b.links[number]
            if _touches(link, stretch):
                put_link(b, number, link.kept_route, link.kept_wait)
