"""Places labels beside points so that they overlap neither each other nor any point."""

import math
from collections.abc import Sequence
from typing import NamedTuple

HEIGHT, MARKER = 15, 8
LONGEST = 28
_DIRECTIONS = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))

Box = tuple[float, float, float, float]


class PlacedLabel(NamedTuple):
    text: str
    x: float
    y: float
    """The middle of the text's baseline."""
    leader: tuple[float, float, float, float] | None
    """A line from the point to a label that had to stand off."""


def place_labels(points: Sequence[tuple[float, float, str]], width: float, height: float) -> list[PlacedLabel]:
    """Find a free place for each point's label. Earlier points choose first. A label with no room is left out."""
    taken: list[Box] = [(x - MARKER, y - MARKER, x + MARKER, y + MARKER) for x, y, _ in points]
    labels = []
    for x, y, name in points:
        text = name if len(name) <= LONGEST else f"{name[: LONGEST - 1]}…"
        half = (text_width(text) / 2, HEIGHT / 2)
        for reach, (dx, dy) in ((reach, way) for reach in (9, 22, 38) for way in _DIRECTIONS):
            cx = x + dx * (reach + half[0])
            cy = y + dy * (reach + half[1])
            box = (cx - half[0], cy - half[1], cx + half[0], cy + half[1])
            inside = box[0] > 2 and box[1] > 2 and box[2] < width - 2 and box[3] < height - 2
            if text and inside and not any(_overlap(box, other) for other in taken):
                taken.append(box)
                leader = (x, y, x + dx * reach, y + dy * reach) if reach > 9 else None
                labels.append(PlacedLabel(text, round(cx, 1), round(cy + 4, 1), leader))
                break
    return labels


def text_width(text: str) -> float:
    """Estimate a text's width at 12 px, erring on the wide side."""
    widths = (
        12.5 if ord(c) > 0x2000 or c in "MWmw@" else 9.0 if c.isupper() else 4.5 if c in "iljt.,' ()" else 7.4
        for c in text
    )
    return math.fsum(widths) + 4


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
