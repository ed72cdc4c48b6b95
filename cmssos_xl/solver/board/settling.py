"""Makes any draft fit all rules without needless waiting. It keeps the draft's sequences, loads and trips.

Runs and trips are placed in the order of their times, each as early as it fits. What is placed is never later than it
was, so in a sound draft all that follows still fits where it was, or sooner.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..core.goal import SLACK
from ..core.instance import ANY_MACHINE, Draft, Instance
from ..core.timetable import BRIEF
from .crews import crews_full_until
from .drafts import clear, draft_of
from .placing import allowed_from, fit, put_run, take_run
from .shipping import arrival, changes_of, departure, put_link, ready_time
from .tables import NEVER, NONE, SNUG, Board
from .vans import departure_time, next_with_room

MISSED = 1e-4
"""Days. An agreed start that has been through a cell may be a little off."""


def settled(b: Board, instance: Instance, draft: Draft) -> Draft | None:
    """Return the draft as it is then on the board, or None if its runs need more material than there can be."""
    clear(b)
    return _on_own_machines(b, draft_of(b, instance, "")) if _Settling(b, instance, draft).run() else None


def _on_own_machines(b: Board, draft: Draft) -> Draft:
    """Where a service has machines enough, the board does not tell them apart. Each run takes the first free one."""
    machines = [machine for each in draft for machine in each.machines]
    ends: dict[int, list[float]] = defaultdict(list)
    for start, end, number in sorted((run.start, b.slots[run.slot].end, at) for at, run in enumerate(b.runs)):
        mode = b.modes[b.runs[number].mode]
        if not (b.services[mode.service].has_lines or mode.is_left_out):
            taken = ends[mode.service]
            machine = next((machine for machine, free in enumerate(taken) if free <= start + SNUG), len(taken))
            taken[machine : machine + 1] = [end]
            machines[number] = machine
    return [
        each._replace(machines=tuple(machines[job.run0 : job.run1])) for job, each in zip(b.jobs, draft, strict=True)
    ]


class _Settling:
    def __init__(self, b: Board, instance: Instance, draft: Draft) -> None:
        self.b = b
        pairs = list(zip(instance.jobs, draft, strict=True))
        picks = (each.picks[run.step] for job, each in pairs for run in job.flow.runs)
        self.modes = [run.mode0 + pick for run, pick in zip(b.runs, picks, strict=True)]
        self.starts = [start for each in draft for start in each.starts]
        self.machines = [machine for each in draft for machine in each.machines]
        self.routes = [route for each in draft for route in each.routes]
        self.waits = [wait for each in draft for wait in each.waits or [None] * len(each.routes)]
        self.loads = defaultdict(list)
        for number, mode in enumerate(self.modes):
            if b.modes[mode].fill:
                self.loads[self._load_key(number)].append(number)
        self.trips = defaultdict(list)
        for number, (route, wait) in enumerate(zip(self.routes, self.waits, strict=True)):
            if b.routes[route].van != NONE and wait is not None and wait > -math.inf:
                self.trips[round(wait, 4), b.routes[route].van].append(number)

    def run(self) -> bool:
        b = self.b
        turns = self._turns()
        events = [(turn, 0, [number]) for number, turn in enumerate(turns)]
        for (leaves, _), riders in self.trips.items():
            senders = (turns[sender] for link in riders if (sender := b.links[link].sender) != NONE)
            events.append((max([leaves, *senders]), 1, riders))
        for _, is_trip, numbers in sorted(events):
            if is_trip:
                self._send([link for link in numbers if b.links[link].route == NONE and self._can_leave(link)])
            elif b.runs[numbers[0]].slot == NONE and not self._place(self._with_company(numbers[0])):
                return False
        self._send_each(range(len(b.links)))
        has_spare_machines = any(service.machine1 - service.machine0 > 1 for service in b.services)
        while has_spare_machines and sum(map(self._advance, sorted(range(len(turns)), key=turns.__getitem__))):
            pass
        return True

    def _turns(self) -> list[float]:
        """Return each run's turn: its start, but after the runs that ship to it, and the lots that it waits for."""
        b = self.b
        turns = [-math.inf] * len(b.runs)
        waiting = {b.runs[b.pairs[feed].other].job for job in b.jobs for feed in range(job.feed0, job.feed1)}
        for job in (b.jobs[number] for number in sorted(range(len(b.jobs)), key=waiting.__contains__)):
            for number in range(job.run0, job.run1):
                mode = b.modes[self.modes[number]]
                turn = -math.inf if mode.is_left_out else round(self.starts[number], 7) + min(mode.days, BRIEF) / 2
                earlier = [turns[sender] for sender in self._senders(number)]
                turns[number] = max([turn, *(math.nextafter(before, NEVER) for before in earlier)])
        return turns

    def _senders(self, number: int) -> Iterator[int]:
        b = self.b
        for link in self._awaited(number):
            if b.links[link].sender != NONE:
                yield b.links[link].sender

    def _awaited(self, number: int) -> Iterator[int]:
        b = self.b
        run = b.runs[number]
        yield from range(run.in0, run.in1)
        for feed in b.pairs[b.jobs[run.job].feed0 : b.jobs[run.job].feed1]:
            if feed.other == number:
                yield from range(b.jobs[feed.one].outbound, b.jobs[feed.one].link1)

    def _load_key(self, number: int) -> tuple[int, int, int, float]:
        mode = self.b.modes[self.modes[number]]
        return mode.service, mode.family, self.machines[number], round(self.starts[number] + SNUG / 3, 5)

    def _with_company(self, number: int) -> list[int]:
        """Return the runs of its load whose parts are on their way, as far as they fit in. The longest is first."""
        b = self.b
        members = [number]
        fill = b.modes[self.modes[number]].fill
        for other in self.loads[self._load_key(number)] if fill else ():
            is_due = b.runs[other].slot == NONE and all(b.runs[sender].slot != NONE for sender in self._senders(other))
            if other != number and is_due and fill + b.modes[self.modes[other]].fill <= 1 + SNUG:
                fill += b.modes[self.modes[other]].fill
                members.append(other)
        return sorted(members, key=lambda member: -b.modes[self.modes[member]].days)

    def _place(self, members: list[int]) -> bool:
        b = self.b
        first = members[0]
        for member in members:
            self._send_each(self._awaited(member))
        late = [member for member in members if members[1:] and self._ready(member) > self.starts[member] + MISSED]
        if 0 < len(late) < len(members):  # The others do not wait for those that have missed their load.
            return self._place([member for member in members if member not in late]) and self._place(late)
        ready = max(map(self._ready, members))
        if ready == NEVER:
            return False
        service = b.services[b.modes[self.modes[first]].service]
        machines = range(service.machine0, service.machine1)
        if self.machines[first] != ANY_MACHINE and self.machines[first] < len(machines):
            machines = machines[self.machines[first] :][:1]
        start, machine = self._earliest(members, machines, ready)
        while (later := self._put_all(members, machine, start)) > start:
            if later == NEVER:
                return False
            start, machine = self._earliest(members, machines, later)
        return True

    def _earliest(self, members: list[int], machines: range, ready: float) -> tuple[float, int]:
        """A run that the draft keeps as agreed waits for that, unless it can no longer be kept."""
        b = self.b
        wished = [(b.runs[m], self.starts[m]) for m in members if self.modes[m] == b.runs[m].wish_mode]
        wished = [(run, start) for run, start in wished if run.wish_first - SLACK <= start <= run.wish_last + SLACK]
        waits = max([ready, *(max(run.wish_first, min(start, run.agreed)) for run, start in wished)])
        found = self._first_fit(members[0], machines, waits)
        if waits > ready and all(found[0] > run.wish_last + SLACK for run, _ in wished):
            return self._first_fit(members[0], machines, ready)
        return found

    def _first_fit(self, number: int, machines: range, ready: float) -> tuple[float, int]:
        b = self.b
        best = NEVER, NONE
        for machine in machines:
            line = b.lines[machine]
            start = ready
            if b.services[line.service].families and line.length:
                start = max(ready, b.slots[b.queue[line.queue0 + line.length - 1]].end)
            if (start := fit(b, number, self.modes[number], machine, start)) < best[0] - SNUG:
                best = start, machine
            if start == ready or (line.is_like_the_next and not line.length):
                break
        return best

    def _put_all(self, members: list[int], machine: int, start: float) -> float:
        """Put a load on the board and return its start, or else return a later start to try."""
        b = self.b
        for count, member in enumerate(members):
            later = allowed_from(b, member, self.modes[member]) if count else start
            if count and later <= start + SNUG:
                load = b.runs[members[0]].slot
                later = crews_full_until(b, b.modes[self.modes[member]], member, load, start, b.slots[load].end)
            if later > start + SNUG:
                for placed in members[:count]:
                    take_run(b, placed)
                return later
            put_run(b, member, self.modes[member], machine, start)
        return start

    def _ready(self, number: int) -> float:
        b = self.b
        ready = allowed_from(b, number, self.modes[number])
        for link in b.links[b.runs[number].in0 : b.runs[number].in1]:
            route = b.routes[link.route]
            ready = max(ready, arrival(b, route, departure(b, route, max(link.wait, ready_time(b, link)))))
        return ready

    def _can_leave(self, link: int) -> bool:
        sender = self.b.links[link].sender
        return sender == NONE or self.b.runs[sender].slot != NONE

    def _send_each(self, links: Iterable[int]) -> None:
        for link in links:
            if self.b.links[link].route == NONE:
                self._send([link])

    def _send(self, riders: list[int]) -> None:
        """Send a link, or those of one trip, as soon as all are ready."""
        b = self.b
        if not riders:
            return
        number = self.routes[riders[0]]
        route = b.routes[number]
        ready = max(ready_time(b, b.links[link]) for link in riders)
        wait = max(map(self._agreed_wait, riders))
        if route.van != NONE:
            kg = math.fsum(b.links[link].kg for link in riders)
            if riders[1:] and kg > b.vans[route.van].up_to_kg + 9 * SNUG:
                return
            wait = departure_time(b, route, next_with_room(b, number, kg, max(ready, wait)))
        elif wait <= ready + 10 * SNUG:
            wait = -math.inf
        for link in riders:
            put_link(b, link, self.routes[link], wait)

    def _agreed_wait(self, number: int) -> float:
        """A link waits for its agreed day if the draft has it leave then, or is silent and loses nothing by that."""
        b = self.b
        link = b.links[number]
        route = b.routes[self.routes[number]]
        stated = self.waits[number]
        if not (link.wish_changes and route.is_agreed) or stated == -math.inf:
            return -math.inf
        if stated is None:
            arrives = arrival(b, route, departure(b, route, link.planned))
            return link.planned if link.receiver == NONE or arrives <= self.starts[link.receiver] + SLACK else -math.inf
        return -math.inf if changes_of(b, link, route, departure(b, route, stated)) else min(stated, link.planned)

    def _advance(self, number: int) -> bool:
        """Move a run to whichever machine lets it start soonest, and say whether that is sooner."""
        b = self.b
        run = b.runs[number]
        mode = b.modes[run.mode]
        service = b.services[mode.service]
        if service.families or run.next_member != NONE or b.slots[run.slot].first != number:
            return False
        was = run.start, run.machine
        take_run(b, number)
        self.starts[number] = was[0]
        found = self._earliest([number], range(service.machine0, service.machine1), self._ready(number))
        is_sooner = found[0] < was[0] - 5 * SNUG
        start, machine = found if is_sooner else was
        put_run(b, number, run.mode, machine, start)
        for link in b.lists[run.out0 : run.out1] if is_sooner else ():
            if b.routes[b.links[link].route].van == NONE:
                self._send([link])
        return is_sooner
