"""Finds a table's header, which may take two rows."""

from itertools import islice
from typing import NamedTuple

from ...text import as_text, heading_key
from ...xlsx.grid import Grid
from ..fields import Field, Sheet
from ..other_headers import OTHER_HEADERS
from .headings import Heading, is_unit, match_heading

HEADER_ROWS = 200
"""How many filled rows may lie above the header."""


class Header(NamedTuple):
    """The row under which a table's records begin, and what each column is."""

    row: int
    headings: dict[int, Heading]

    @property
    def named(self) -> int:
        return len({heading.field for heading in self.headings.values()})


def find_header(grid: Grid, schema: Sheet, columns: tuple[Field, ...]) -> Header:
    """Return the row, or pair of rows, that names the most of these columns."""
    fields = {heading_key(column.name): column for column in columns}
    best = Header(next(iter(grid.rows), 0), {})
    for number, cells in islice(grid.rows.items(), HEADER_ROWS):
        typed = set(map(heading_key, cells.values()))
        known = dict(fields)
        for column in (column for column in columns if heading_key(column.name) not in typed):
            known |= dict.fromkeys(map(heading_key, OTHER_HEADERS.get((schema.name, column.name), ())), column)
        header = Header(number, {c: heading for c, value in cells.items() if (heading := match_heading(value, known))})
        if header.named > best.named:
            best = header
        if best.named == len(columns):
            break
    for upper in (best.row - 1, best.row):
        pair = _two_rows(grid, upper, fields)
        if pair and (pair.named > best.named or (upper == best.row and pair.named == best.named)):
            return pair
    return best


def _two_rows(grid: Grid, upper: int, fields: dict[str, Field]) -> Header | None:
    """A name may stand in either row or across both, with its unit below it."""
    above = grid.rows.get(upper, {})
    below = grid.rows.get(upper + 1, {})
    if not above or not below or not all(isinstance(value, str) for value in below.values()):
        return None
    headings = {}
    group = ""
    adds_something = False
    named_below = {heading.field for value in below.values() if (heading := match_heading(value, fields))}
    for column in sorted({*above, *below}):
        top = above.get(column)
        bottom = below.get(column)
        if top is not None:
            group = as_text(top)
        heading = match_heading(top, fields)
        if bottom is not None:
            joined = fields.get(heading_key(f"{group} {bottom}"))
            takes_units = heading and (heading.field.kind not in ("name", "text") or as_text(bottom)[0] in "([")
            is_remark = heading and len(named_below) > 1 and heading.field not in named_below
            if joined:
                heading = Heading(joined, "")
            elif heading and takes_units and (is_unit(bottom) or (is_remark and not match_heading(bottom, fields))):
                heading = heading._replace(unit=as_text(bottom).casefold().strip("()[] "))
            else:
                heading = match_heading(bottom, fields)
            adds_something = adds_something or heading is not None
        if heading:
            headings[column] = heading
    return Header(upper + 1, headings) if adds_something else None
