"""A table's rows as typed values."""

from dataclasses import dataclass
from datetime import time
from typing import Any

from ...findings import Findings
from ...xlsx.grid import Cell, HiddenClock
from .table import Row, Table
from .times import BadValue, Context, FollowOnError
from .values import ValueReader


@dataclass(eq=False)
class Record:
    """One row's cells and their values."""

    cells: Row
    values: dict[str, Any]
    """None where a cell is blank or bad."""
    bad: set[str]
    """The columns whose errors have been reported."""

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def get(self, column: str, blank: Any) -> Any:
        return blank if self.values[column] is None else self.values[column]

    def is_blank(self, column: str) -> bool:
        return self.cells[column].value is None

    def at(self, column: str) -> Cell:
        """Return where to type the column's value, or where the sheet lacks the column, the row's first cell."""
        cell = self.cells[column]
        if cell.column:
            return cell
        return next((other for other in self.cells.values() if other.column), cell)

    @property
    def row(self) -> int:
        return next(iter(self.cells.values())).row


def read_records(table: Table, context: Context, findings: Findings, *, may_be_blank: str = "") -> list[Record]:
    """Read a table's rows into values. `may_be_blank` names a required column whose cells are not."""
    records = [Record(row, dict.fromkeys(row), set()) for row in table.rows]
    for field in table.schema.columns:
        name = field.name
        reader = ValueReader(
            field, [row[name].value for row in table.rows], context, table.time_units.get(name, "days")
        )
        for record in records:
            cell = record.cells[name]
            if cell.value is not None:
                record.values[name] = read_cell(reader, cell, findings)
            elif field.required and name != may_be_blank:
                findings.error(cell, f"{name} is blank. Fill it in, or clear the row.")
            else:
                continue
            if record.values[name] is None:
                record.bad.add(name)
    return records


def read_cell(reader: ValueReader, cell: Cell, findings: Findings) -> Any:
    """Return a cell's value, or None after an error."""
    try:
        value = reader.read(cell.value)
    except BadValue as error:
        findings.error(cell, str(error))
        return None
    except FollowOnError:
        return None
    if (
        isinstance(cell.value, HiddenClock)
        and reader.field.name in ("Due", "Deadline", "To")
        and cell.value.time() < time(23, 59)
    ):
        message = f"This cell shows a date, but also holds the time {cell.value:%H:%M}, which counts."
        findings.warn(cell, f"{message} If the whole day is meant, type the date again.")
    return value
