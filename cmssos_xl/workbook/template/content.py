"""What a new workbook's tables hold: an example, nothing, or another workbook's inputs."""

import json
import re
from dataclasses import dataclass, field
from datetime import datetime
from importlib.resources import files
from typing import Any

from ..cells.grid import Grid, Source, Unsaved, as_text, heading_key
from ..cells.sheets import find_inputs
from ..cells.table import Table
from ..findings import Findings, Refusal, listed
from ..schema import SHEETS, STUDY_SHEETS
from .start_sheet import OWN_SHEETS

EXAMPLES = ("motorcycle", "furniture")
Rows = list[dict[str, Any]]


@dataclass
class Content:
    tables: dict[str, Rows] = field(default_factory=dict)
    """Columns that the schema lacks are the planner's own."""
    matrix: list[list[Any]] | None = None
    about: str = ""
    left_behind: list[str] = field(default_factory=list)


def example(name: str) -> Content:
    data = json.loads(files("cmssos_xl").joinpath(f"examples/{name}.json").read_text(encoding="utf-8"))
    content = Content(about=data["about"])
    for sheet, (header, *rows) in data["sheets"].items():
        if sheet == "Distances":
            content.matrix = [header, *rows]
        else:
            content.tables[sheet] = [dict(zip(header, map(_with_dates, row), strict=True)) for row in rows]
    return content


def carried_over(source: Source) -> Content:
    """The values as they are, wrong ones too. Raises Refusal where a table cannot be found."""
    findings = Findings()
    inputs = find_inputs(source, findings, STUDY_SHEETS)
    if findings.errors:
        raise Refusal(f"Mend this first. {findings.all()[0]}")
    content = Content(matrix=_matrix(inputs.matrix) if inputs.matrix and inputs.matrix.rows else None)
    for name, grid in inputs.grids.items():
        content.tables[name] = _rows(inputs.tables[name], grid)
    known = set(map(heading_key, (*SHEETS, *OWN_SHEETS)))
    content.left_behind = [n for n in source.sheet_names if heading_key(n) not in known and not source.is_output(n)]
    unsaved = [
        g.cell(r, c)
        for g in inputs.grids.values()
        for r, row in g.rows.items()
        for c, v in row.items()
        if isinstance(v, Unsaved)
    ]
    if unsaved:
        cells = listed(f"{cell.sheet}!{cell.address}" for cell in unsaved)
        raise Refusal(f"The formulas in {cells} have no saved result. Open the workbook in Excel and save it first.")
    return content


def _with_dates(value: object) -> object:
    return (
        datetime.fromisoformat(value) if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value) else value
    )


def _rows(table: Table, grid: Grid) -> Rows:
    titles = grid.rows.get(table.header_row, {})
    own = {column: as_text(title) for column, title in titles.items() if column not in table.columns.values()}
    rows = []
    for row in table.rows:
        number = next(iter(row.values())).row
        rows.append({title: grid.cell(number, column).value for column, title in own.items()})
        rows[-1] |= {name: cell.value for name, cell in row.items()}
    return rows


def _matrix(grid: Grid) -> list[list[Any]]:
    """Without the titles above it."""
    columns = sorted({column for cells in grid.rows.values() for column in cells})
    rows = list(grid.rows.values())
    first = next((i for i, cells in enumerate(rows) if len(cells) > 1), 0)
    return [[cells.get(column) for column in columns] for cells in rows[first:]]
