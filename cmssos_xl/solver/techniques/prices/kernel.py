"""Plans every job alone against the prices, by dynamic programming from the leaves of its trees to their roots."""

import math
from typing import Any, NamedTuple

import numba
import numpy as np

compiled = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"nnan", "nsz"})


class Trees(NamedTuple):
    """The forest as arrays."""

    nodes: Any
    modes: Any
    windows: Any
    arcs: Any
    arc_ends: Any
    """By link, after a 0."""
    leaves_first: Any
    job_ends: Any


class Charges(NamedTuple):
    """What the jobs pay on top of their own figures."""

    until: Any
    """By service and slot: the sum of the prices of all earlier slots."""
    modes: Any
    rates: Any
    """By node, for each slot of delay."""
    fees: Any
    """By link and hub."""


class Choices(NamedTuple):
    """The best plans."""

    modes: Any
    slots: Any
    """By node, like the modes."""
    arcs: Any
    """By link."""


@compiled
def own_values(trees: Trees, charges: Charges, index: int, mode_index: int, values: Any) -> None:
    """What the node adds in this mode, for each slot in which it may start."""
    node, mode = trees.nodes[index], trees.modes[mode_index]
    # Loops are quick only where they read no record, and count from 0.
    first, due, late_rate, share = node.first_slot, node.due, node.late_rate, mode.share
    base, rate = mode.value + charges.modes[mode_index] + node.rate * first, node.rate + charges.rates[index]
    for slot in range(len(values)):
        values[slot] = math.inf
    for window in range(mode.window0, mode.window1):
        low = trees.windows[window, 0]
        into = values[low : trees.windows[window, 1] + 1]
        for slot in range(len(into)):
            into[slot] = base + rate * (low + slot) + late_rate * max(0.0, first + low + slot - due)
        if mode.service >= 0:
            starts = charges.until[mode.service, first + low :]
            ends = starts[mode.slots :]
            for slot in range(min(len(into), len(values) - 1 - low)):
                into[slot] += share * (ends[slot] - starts[slot])


@compiled
def arc_value(arc: Any, fees: Any) -> float:
    """With its link's part of the hubs' fees."""
    value = arc.value
    for hub in range(len(fees)):
        value += fees[hub] * (arc.tolls >> hub & 1)
    return value


@compiled
def lower(target: Any, source: Any, shift: int, value: float, first: int) -> None:
    """From `first` on, target[i] falls to value + source[i + shift], where the source's two ends go on for ever."""
    width = len(target)
    low = min(width, max(first, -shift))
    high = max(low, min(width, width - shift))
    head, earliest = target[first:low], value + source[0]
    for slot in range(len(head)):
        head[slot] = min(head[slot], earliest)
    into, middle = target[low:high], source[low + shift : high + shift]
    for slot in range(high - low):
        into[slot] = min(into[slot], value + middle[slot])
    tail, last = target[high:], value + source[width - 1]
    for slot in range(width - high):
        tail[slot] = min(tail[slot], last)


@compiled
def running_least(into: Any, row: Any) -> None:
    """Of the row up to each slot."""
    least = math.inf
    for slot in range(len(row)):
        into[slot] = least = min(least, row[slot])


@compiled
def pass_up(trees: Trees, charges: Charges, index: int, values: Any, mode0: int, best: Any, message: Any) -> None:
    """Add to the parent's values the least that this node and all below it then cost."""
    node, width = trees.nodes[index], values.shape[1]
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
    for arc in trees.arcs[trees.arc_ends[node.link] : trees.arc_ends[node.link + 1]]:
        value, apart = arc_value(arc, charges.fees[node.link]), parent.first_slot - node.first_slot
        if (best[arc.here, -1] if node.sends else best[arc.there, 0]) == math.inf:
            continue
        if node.sends:
            lower(message[arc.there], best[arc.here], apart - arc.slots, value, max(0, arc.slots - apart))
            message[arc.there, -1] = min(message[arc.there, -1], value + best[arc.here, -1])
        else:
            lower(message[arc.here], best[arc.there], apart + arc.slots, value, 0)
    for mode in range(parent.mode1 - parent.mode0):
        into, row = values[parent.mode0 - mode0 + mode], message[mode]
        for slot in range(width):
            into[slot] += row[slot]


@compiled
def choose(trees: Trees, charges: Charges, index: int, values: Any, mode0: int, choices: Choices) -> None:
    """The node's best mode, slot and route, now that its parent's are chosen."""
    node, last, least = trees.nodes[index], values.shape[1] - 1, math.inf
    parent, parent_slot = trees.nodes[node.parent], choices.slots[node.parent]
    for number in range(trees.arc_ends[node.link], trees.arc_ends[node.link + 1]):
        arc = trees.arcs[number]
        own, other = (arc.here, arc.there) if node.sends else (arc.there, arc.here)
        if parent.mode0 + other != choices.modes[node.parent]:
            continue
        edge = parent_slot + parent.first_slot - node.first_slot + (-arc.slots if node.sends else arc.slots)
        low = 0 if node.sends else min(max(edge, 0), last)
        high = min(edge, last) if node.sends and parent_slot < last else last
        value, row = arc_value(arc, charges.fees[node.link]), values[node.mode0 - mode0 + own]
        for slot in range(low, high + 1):
            if value + row[slot] < least:
                least, choices.arcs[node.link] = value + row[slot], number
                choices.modes[index], choices.slots[index] = node.mode0 + own, slot


@compiled
def fill_values(trees: Trees, charges: Charges, job: int, values: Any) -> None:
    """A row for each of the job's modes, and a column for each slot."""
    mode0 = trees.nodes[trees.job_ends[job]].mode0
    for index in range(trees.job_ends[job], trees.job_ends[job + 1]):
        for mode in range(trees.nodes[index].mode0, trees.nodes[index].mode1):
            own_values(trees, charges, index, mode, values[mode - mode0])


@compiled
def plan_job(trees: Trees, charges: Charges, job: int, choices: Choices, scratch: Any) -> float:
    """The job's least value. `scratch` is three tables, and the first comes from `fill_values`."""
    node0, node1, total = trees.job_ends[job], trees.job_ends[job + 1], 0.0
    mode0, values = trees.nodes[node0].mode0, scratch[0]
    for index in trees.leaves_first[node0:node1]:
        if trees.nodes[index].parent >= 0:
            pass_up(trees, charges, index, values, mode0, scratch[1], scratch[2])
    for index in trees.leaves_first[node0:node1][::-1]:
        node = trees.nodes[index]
        if node.parent >= 0:
            choose(trees, charges, index, values, mode0, choices)
        else:
            row, slot = divmod(np.argmin(values[node.mode0 - mode0 : node.mode1 - mode0]), values.shape[1])
            choices.modes[index], choices.slots[index] = node.mode0 + row, slot
            total += values[node.mode0 - mode0 + row, slot]
    return total


@compiled
def plan_alone(trees: Trees, charges: Charges, choices: Choices, scratch: Any) -> float:
    """The sum of all jobs' least values."""
    total = 0.0
    for job in range(len(trees.job_ends) - 1):
        fill_values(trees, charges, job, scratch[0])
        total += plan_job(trees, charges, job, choices, scratch)
    return total
