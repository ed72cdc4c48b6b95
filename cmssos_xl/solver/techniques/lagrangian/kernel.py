"""Plans every job alone against the prices, by dynamic programming from the leaves of its trees to their roots.

A mode is one option of a node. For node n in mode m, starting in slot t:

    value(n, m, t) = own cost + prices of the slots that it takes + sum over its children c of
                     min (freight + value(c, m', t')), over c's modes m', routes, and slots t' that the link allows

A child that ships to n must arrive by t, and one that n ships to starts after the arrival. So the least over t' is a
running minimum, and a link costs one sweep of the slots for each route. In a tree the children share nothing, which is
why their minima can be taken apart.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

compiled = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})


class Trees(NamedTuple):
    """The forest as arrays."""

    nodes: np.recarray
    modes: np.recarray
    windows: np.ndarray
    arcs: np.recarray
    arc_ends: np.ndarray
    """By link, after a 0."""
    leaves_first: np.ndarray
    job_ends: np.ndarray
    arrivals: np.ndarray
    """With calendars, by arc and the sender's slot: the receiver's first slot. Otherwise it has no rows."""
    ends: np.ndarray
    """With calendars, by mode and slot: where the run ends on the whole grid."""
    working: np.ndarray
    """By slot of the whole grid: its start in the network's working time, counted in slots."""


class Charges(NamedTuple):
    """What the jobs pay on top of their own figures."""

    until: np.ndarray
    """By service and slot: the sum of the prices of all earlier slots."""
    modes: np.ndarray
    rates: np.ndarray
    """By node, for each slot of delay."""
    fees: np.ndarray
    """By link and hub."""


class Choices(NamedTuple):
    """The best plans."""

    modes: np.ndarray
    slots: np.ndarray
    """By node, like the modes."""
    arcs: np.ndarray
    """By link."""


@compiled
def own_values(trees: Trees, charges: Charges, index: int, mode_index: int, values: np.ndarray) -> None:
    """Fill in what the node adds in this mode, for each slot in which it may start."""
    node = trees.nodes[index]
    mode = trees.modes[mode_index]
    # Loops are quick only where they read no record, and count from 0.
    first = node.first_slot
    due = node.due
    late_rate = node.late_rate
    share = mode.share
    base = mode.value + charges.modes[mode_index]
    rate = node.rate
    delay_rate = charges.rates[index]
    for slot in range(len(values)):
        values[slot] = math.inf
    for window in range(mode.window0, mode.window1):
        low = trees.windows[window, 0]
        into = values[low : trees.windows[window, 1] + 1]
        days = trees.working[first + low :]
        for slot in range(len(into)):
            into[slot] = base + rate * days[slot] + delay_rate * (low + slot) + late_rate * max(0.0, days[slot] - due)
        if mode.service >= 0 and len(trees.ends):
            until = charges.until[mode.service]
            last_slots = trees.ends[mode_index, low:]
            for slot in range(min(len(into), len(values) - 1 - low)):
                into[slot] += share * (until[last_slots[slot]] - until[first + low + slot])
        elif mode.service >= 0:
            starts = charges.until[mode.service, first + low :]
            ends = starts[mode.slots :]
            for slot in range(min(len(into), len(values) - 1 - low)):
                into[slot] += share * (ends[slot] - starts[slot])


@compiled
def arc_value(arc: np.record, fees: np.ndarray) -> float:
    """Return an arc's value, with its link's part of the hubs' fees."""
    value = arc.value
    for hub in range(len(fees)):
        value += fees[hub] * (arc.tolls >> hub & 1)
    return value


@compiled
def lower(target: np.ndarray, source: np.ndarray, shift: int, value: float, first: int) -> None:
    """From `first` on, target[i] falls to value + source[i + shift], where the source's two ends go on for ever."""
    width = len(target)
    low = min(width, max(first, -shift))
    high = max(low, min(width, width - shift))
    head = target[first:low]
    earliest = value + source[0]
    for slot in range(len(head)):
        head[slot] = min(head[slot], earliest)
    into = target[low:high]
    middle = source[low + shift : high + shift]
    for slot in range(high - low):
        into[slot] = min(into[slot], value + middle[slot])
    tail = target[high:]
    last = value + source[width - 1]
    for slot in range(width - high):
        tail[slot] = min(tail[slot], last)


@compiled
def running_least(into: np.ndarray, row: np.ndarray) -> None:
    """Fill `into` with the least of the row up to each slot."""
    least = math.inf
    for slot in range(len(row)):
        into[slot] = least = min(least, row[slot])


@compiled
def pass_up(
    trees: Trees, charges: Charges, index: int, values: np.ndarray, mode0: int, best: np.ndarray, message: np.ndarray
) -> None:
    """Add to the parent's values the least that this node and all below it then cost."""
    node = trees.nodes[index]
    width = values.shape[1]
    parent = trees.nodes[node.parent]
    for mode in range(node.mode1 - node.mode0):
        row = values[node.mode0 - mode0 + mode]
        if node.sends:
            running_least(best[mode], row)
        else:
            running_least(best[mode, ::-1], row[::-1])
    for mode in range(parent.mode1 - parent.mode0):
        row = message[mode]
        for slot in range(width):
            row[slot] = math.inf
    for number in range(trees.arc_ends[node.link], trees.arc_ends[node.link + 1]):
        arc = trees.arcs[number]
        value = arc_value(arc, charges.fees[node.link])
        apart = parent.first_slot - node.first_slot
        if (best[arc.here, -1] if node.sends else best[arc.there, 0]) == math.inf:
            continue
        if len(trees.arrivals) and node.sends:
            into = message[arc.there]
            row = best[arc.here]
            arrives = trees.arrivals[number]
            for slot in range(width):
                into[arrives[slot]] = min(into[arrives[slot]], value + row[slot])
        elif len(trees.arrivals):
            into = message[arc.here]
            row = best[arc.there]
            arrives = trees.arrivals[number]
            for slot in range(width):
                into[slot] = min(into[slot], value + row[arrives[slot]])
        elif node.sends:
            lower(message[arc.there], best[arc.here], apart - arc.slots, value, max(0, arc.slots - apart))
            message[arc.there, -1] = min(message[arc.there, -1], value + best[arc.here, -1])
        else:
            lower(message[arc.here], best[arc.there], apart + arc.slots, value, 0)
    for mode in range(parent.mode1 - parent.mode0):
        into = values[parent.mode0 - mode0 + mode]
        row = message[mode]
        if len(trees.arrivals) and node.sends:
            running_least(row, row)
        for slot in range(width):
            into[slot] += row[slot]


@compiled
def choose(trees: Trees, charges: Charges, index: int, values: np.ndarray, mode0: int, choices: Choices) -> None:
    """Choose the node's best mode, slot and route, now that its parent's are chosen."""
    node = trees.nodes[index]
    last = values.shape[1] - 1
    least = math.inf
    parent = trees.nodes[node.parent]
    parent_slot = choices.slots[node.parent]
    for number in range(trees.arc_ends[node.link], trees.arc_ends[node.link + 1]):
        arc = trees.arcs[number]
        if node.sends:
            node_end = arc.here
            parent_end = arc.there
        else:
            node_end = arc.there
            parent_end = arc.here
        if parent.mode0 + parent_end != choices.modes[node.parent]:
            continue
        edge = parent_slot + parent.first_slot - node.first_slot + (-arc.slots if node.sends else arc.slots)
        low = 0 if node.sends else min(max(edge, 0), last)
        high = min(edge, last) if node.sends and parent_slot < last else last
        if len(trees.arrivals) and node.sends:
            high = np.searchsorted(trees.arrivals[number], parent_slot + 1) - 1
        elif len(trees.arrivals):
            low = trees.arrivals[number, parent_slot]
        value = arc_value(arc, charges.fees[node.link])
        row = values[node.mode0 - mode0 + node_end]
        for slot in range(low, high + 1):
            if value + row[slot] < least:
                least = value + row[slot]
                choices.arcs[node.link] = number
                choices.modes[index] = node.mode0 + node_end
                choices.slots[index] = slot


@compiled
def fill_values(trees: Trees, charges: Charges, job: int, values: np.ndarray) -> None:
    """Fill in what a job's nodes add, with a row for each mode and a column for each slot."""
    mode0 = trees.nodes[trees.job_ends[job]].mode0
    for index in range(trees.job_ends[job], trees.job_ends[job + 1]):
        for mode in range(trees.nodes[index].mode0, trees.nodes[index].mode1):
            own_values(trees, charges, index, mode, values[mode - mode0])


@compiled
def plan_job(trees: Trees, charges: Charges, job: int, choices: Choices, scratch: np.ndarray) -> float:
    """Return the job's least value. `scratch` is three tables, and the first comes from `fill_values`."""
    node0 = trees.job_ends[job]
    node1 = trees.job_ends[job + 1]
    total = 0.0
    mode0 = trees.nodes[node0].mode0
    values = scratch[0]
    for index in trees.leaves_first[node0:node1]:
        if trees.nodes[index].parent >= 0:
            pass_up(trees, charges, index, values, mode0, scratch[1], scratch[2])
    for index in trees.leaves_first[node0:node1][::-1]:
        node = trees.nodes[index]
        if node.parent >= 0:
            choose(trees, charges, index, values, mode0, choices)
        else:
            row, slot = divmod(np.argmin(values[node.mode0 - mode0 : node.mode1 - mode0]), values.shape[1])
            choices.modes[index] = node.mode0 + row
            choices.slots[index] = slot
            total += values[node.mode0 - mode0 + row, slot]
    return total


@compiled
def plan_alone(trees: Trees, charges: Charges, choices: Choices, scratch: np.ndarray) -> np.ndarray:
    """Return each job's least value."""
    values = np.empty(len(trees.job_ends) - 1)
    for job in range(len(values)):
        fill_values(trees, charges, job, scratch[0])
        values[job] = plan_job(trees, charges, job, choices, scratch)
    return values
