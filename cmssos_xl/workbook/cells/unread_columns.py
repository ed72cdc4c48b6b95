"""Reports the columns that a table lacks, and those that it has but that are not read."""

import re
from datetime import date

from ...findings import Findings, listed, nearest, quoted
from ...text import as_text, key
from ...xlsx.grid import Cell, Grid
from ..fields import Field, Sheet
from ..other_headers import COULD_MATTER, LOOKALIKES, OWN_PREFIX, PROGRESS, RECORD_DATES
from .dates import read_date
from .header import Header


def report_columns(grid: Grid, schema: Sheet, header: Header, findings: Findings) -> bool:
    """Report a sheet's missing and unread columns, and say whether every required one is there."""
    found = {heading.field for heading in header.headings.values()}
    absent = [column for column in schema.columns if column not in found]
    if not found:
        names = listed(column.name for column in absent if column.required)
        findings.error(Cell(grid.name, header.row or 1, 1), f"No header row was found. Add one with {names}.")
        return False
    filled = filled_columns(grid, header.row)
    titles = {c: v for c, v in grid.rows.get(header.row, {}).items() if c not in header.headings and isinstance(v, str)}
    spare = {as_text(title): column for column, title in titles.items() if not title.startswith(OWN_PREFIX)}
    for title in [
        title for title in spare if schema.name in ("Orders", "Bookings") and re.search(PROGRESS, key(title))
    ]:
        if (column := spare.pop(title)) in filled:
            advice = "For scrap or a part delivery, add a lot to Orders: a row with its Quantity and Part of."
            findings.warn(grid.cell(header.row, column), f"The column {quoted(title)} is not read. {advice}")
    for field in absent:
        near = _near(field, {title: c for title, c in spare.items() if field.required or c in filled})
        cell = grid.cell(header.row, spare.pop(near) if near else max([*header.headings, *titles]) + 1)
        if field.required:
            advice = f"Did you mean it by {quoted(near)}? Then rename that header." if near else "Add it."
            findings.error(cell, f"The column {quoted(field.name)} is missing. {advice}")
        elif near and _is_surely_meant(field, near):
            advice = f"Call it {quoted(field.name)} if it should count, and else {quoted(OWN_PREFIX + near)}."
            findings.error(cell, f"The column {quoted(near)} is not read. {advice}")
        elif near and field.name != "Note" and field.kind != "text":
            findings.warn(cell, f"The column {quoted(near)} is not read. Did you mean {quoted(field.name)}?")
    for title, column in spare.items():
        if column in filled and _could_matter(schema, title, filled[column], absent):
            advice = "If it should change the plan, say the same in the columns that are read."
            findings.warn(grid.cell(header.row, column), f"The column {quoted(title)} is not read. {advice}")
    inside = range(min(header.headings), max(header.headings) + 2)
    for column in (column for column in inside if column not in header.headings and column not in titles):
        if any(isinstance(value, date | int | float) for value in filled.get(column, ())):
            findings.warn(grid.cell(header.row, column), "This column has no header, so it is not read. Name it.")
    return not any(column.required for column in absent)


def filled_columns(grid: Grid, header_row: int) -> dict[int, list[object]]:
    """Return the values under the header, by column."""
    found: dict[int, list[object]] = {}
    for cells in (cells for number, cells in grid.rows.items() if number > header_row):
        for column, value in cells.items():
            found.setdefault(column, []).append(value)
    return found


def _is_surely_meant(field: Field, title: str) -> bool:
    """Say whether a header is a slip of the pen for a column that changes the plan, or its usual short form."""
    is_misspelt = (field.name in LOOKALIKES or field.usual) and nearest(field.name, [title], 0.85) is not None
    return is_misspelt or (
        field.name == "Quantity" and re.fullmatch(r"(order )?(qty|quantity)\.?", key(title)) is not None
    )


def _near(field: Field, titles: dict[str, int]) -> str | None:
    near = nearest(field.name, titles, 0.6 if field.required else 0.8)
    if near or field.name not in LOOKALIKES:
        return near
    return next((title for title in titles if re.search(rf"\b({LOOKALIKES[field.name]})", key(title))), None)


def _could_matter(schema: Sheet, title: str, values: list[object], absent: list[Field]) -> bool:
    patterns = [COULD_MATTER.get(schema.name), *(LOOKALIKES.get(field.name) for field in absent)]
    holds_dates = any(isinstance(value, date) or (isinstance(value, str) and read_date(value)) for value in values[:20])
    is_a_record = re.search(rf"\b({RECORD_DATES})", key(title))
    return (holds_dates and not is_a_record) or any(
        re.search(rf"\b({pattern})", key(title)) for pattern in patterns if pattern
    )
