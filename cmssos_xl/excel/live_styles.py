"""Formats the cells of an open workbook in few calls, since each is a round trip between processes."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Any

from ..xlsx.grid import Block
from ..xlsx.page import PLAIN, Style
from .desktop import Language, set_number_format, several_areas

if TYPE_CHECKING:
    import xlwings

LONGEST_ADDRESS = 250
"""Excel takes several areas in one address, up to 255 characters."""
PROPERTIES = ("number_format", "fill", "bold", "size", "color", "wrap", "align")

StyledCell = tuple[int, int, Style]


def apply_styles(
    sheet: "xlwings.Sheet", cells: Iterable[StyledCell], language: Language, most_calls: float = float("inf")
) -> None:
    """Style cells property by property, with one call for all that share a value. Past `most_calls`, none is made."""
    places: dict[tuple[str, Any], list[tuple[int, int]]] = defaultdict(list)
    for row, column, style in cells:
        for name in PROPERTIES:
            if (value := getattr(style, name)) != getattr(PLAIN, name):
                places[name, value].append((row, column))
    calls = [(change, areas) for change, changed in places.items() for areas in batches(blocks(changed))]
    if len(calls) <= most_calls:
        for change, areas in calls:
            for area_range in ranges(sheet, areas, language, one_by_one=most_calls == float("inf")):
                # The figures are in. If Excel refuses a format, that must not cost the planner the plan.
                with contextlib.suppress(Exception):
                    _set(area_range, *change, language)


def blocks(places: Iterable[tuple[int, int]]) -> list[Block]:
    """Return rectangles that cover exactly these cells."""
    growing: dict[tuple[int, int], Block] = {}
    found = []
    for row, in_row in groupby(sorted(places), lambda place: place[0]):
        for _, stretch in groupby(enumerate(in_row), lambda item: item[1][1] - item[0]):
            columns = [place[1] for _, place in stretch]
            above = growing.get((columns[0], columns[-1]))
            if above and above.bottom < row - 1:
                found.append(above)
            top = above.top if above and above.bottom == row - 1 else row
            growing[columns[0], columns[-1]] = Block(top, columns[0], row, columns[-1])
    return [*found, *growing.values()]


def batches(areas: list[Block]) -> Iterator[list[Block]]:
    """Yield as many areas as one address holds."""
    batch: list[Block] = []
    for area in areas:
        if sum(len(member.address) + 1 for member in (*batch, area)) > LONGEST_ADDRESS:
            yield batch
            batch = []
        batch.append(area)
    if batch:
        yield batch


def ranges(
    sheet: "xlwings.Sheet", areas: list[Block], language: Language, *, one_by_one: bool = True
) -> list["xlwings.Range"]:
    """Return one range of all the areas, or where Excel refuses that, one for each."""
    if len(areas) > 1:
        with contextlib.suppress(Exception):
            return [several_areas(sheet, language.list_separator.join(area.address for area in areas))]
    if one_by_one or len(areas) == 1:
        return [sheet.range(area.address) for area in areas]
    return []


def _set(cells: "xlwings.Range", name: str, value: Any, language: Language) -> None:
    match name:
        case "number_format":
            set_number_format(cells, value, language)
        case "fill":
            cells.color = f"#{value}"
        case "color":
            cells.font.color = f"#{value}"
        case "wrap":
            cells.wrap_text = True
        case "align":
            cells.horizontal_alignment = value
        case _:
            setattr(cells.font, name, value)
