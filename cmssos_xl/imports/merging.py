"""Merges lines into a sheet by its key. A new row is added, and a known one is updated."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from ..findings import Findings, listed, quoted
from ..text import key
from ..workbook.cells.sheets import Inputs
from ..workbook.cells.table import row_number
from ..workbook.cells.times import BadValue, Context, FollowOnError
from ..workbook.cells.values import as_name
from ..workbook.rows.editor import TableEditor
from ..xlsx.grid import Shown
from .lines import Line
from .memory import Memory
from .tables import KEYS
from .values import Converter

Effect = Literal["skipped", "unchanged", "changed", "added"]
EFFECTS: tuple[Effect, ...] = ("skipped", "unchanged", "changed", "added")
"""From the least to the greatest."""
Key = tuple[str, ...]


@dataclass
class SheetRow:
    """A row of the sheet as it will be."""

    number: int
    values: dict[str, Any]
    line: Line | None = None
    """The one that has last been merged into it."""
    written: set[str] = field(default_factory=set)

    def text(self, column: str) -> str:
        """Return a value as a name, blank if there is none."""
        return "" if self.values.get(column) is None else str(as_name(self.values[column]))


class SheetMerger:
    """One sheet, with all that an import has merged into it so far."""

    def __init__(self, inputs: Inputs, sheet: str, context: Context, findings: Findings) -> None:
        self.editor = TableEditor.of(inputs, sheet)
        self.name = sheet
        self.changes: list[str] = []
        self.removed: list[int] = []
        self._table = inputs.tables[sheet]
        self._fields = {column.name: column for column in self._table.schema.columns}
        self._context = context
        self._findings = findings
        self._converters: dict[str, Converter] = {}
        self._filled = {name for row in self._table.rows for name, cell in row.items() if cell.value is not None}

    @cached_property
    def rows(self) -> dict[Key, SheetRow]:
        """The sheet's records, by key. A name that is a number is found as its cell shows it."""
        found: dict[Key, SheetRow] = {}
        for cells in self._table.rows:
            row = SheetRow(
                row_number(cells), {name: cell.value for name, cell in cells.items() if cell.value is not None}
            )
            found.setdefault(self.key_of({name: self._plain(row, name) for name in KEYS[self.name]}), row)
        return found

    def names(self, column: str) -> set[str]:
        """Return the keys of the names in a column."""
        return {key(row.text(column)) for row in self.rows.values()} - {""}

    def key_of(self, values: dict[str, object]) -> Key:
        """Return a row's key. A blank Run is the first, and a blank From quantity is 0."""
        usual = {"Run": "1", "From quantity": "0"}
        return tuple(usual.get(name, "") if values.get(name) is None else key(values[name]) for name in KEYS[self.name])

    def merge(self, line: Line) -> Effect:
        """Add the line, or change the cells that it fills. A value of None clears its cell."""
        values = {name: value for name, value in line.values.items() if name in self._fields}
        row = self.rows.get(self.key_of(values))
        if row is None:
            return self._add(line, {n: v for n, v in line.defaults.items() if n in self._fields} | values)
        changed = {name: value for name, value in values.items() if not self._holds(row, name, value)}
        earlier = row.line
        is_twin = earlier is not None and earlier.place.sheet == line.place.sheet and earlier.place != line.place
        if earlier and is_twin and (clashes := [name for name in changed if name in earlier.values]):
            what = listed(quoted(values[name]) for name in KEYS[self.name] if name in values)
            message = f"Row {earlier.place.row} is also for {what}, with another {listed(clashes)}. Leave one of them."
            self._findings.error(line.at(clashes[0]), message)
            return "skipped"
        row.line = line
        for name, value in changed.items():
            was = "blank" if row.values.get(name) is None else row.text(name)
            self.changes.append(f"{self._label(row)}: {name} {was} → {'blank' if value is None else as_name(value)}")
        self._write(row, changed)
        return "changed" if changed else "unchanged"

    def find(self, **values: object) -> SheetRow | None:
        """Return the row with this key."""
        return self.rows.get(self.key_of(values))

    def grouped(self, column: str) -> dict[str, list[SheetRow]]:
        """Return the rows by the key of their name in a column."""
        found = defaultdict(list)
        for row in self.rows.values():
            found[key(row.text(column))].append(row)
        return found

    def value(self, row: SheetRow, column: str) -> Any:
        """Return a cell as a file's would be converted, so that it can be compared or copied."""
        return row.values.get(column) if column in row.written else self._plain(row, column)

    def remove(self, row: SheetRow) -> None:
        """Take out a row that was there before this import."""
        del self.rows[self.key_of({name: self.value(row, name) for name in KEYS[self.name]})]
        self.removed.append(row.number)

    def rekey(self, row: SheetRow, values: dict[str, object]) -> None:
        """Change cells of a row's key."""
        del self.rows[self.key_of({name: self.value(row, name) for name in KEYS[self.name]})]
        self._write(row, values)
        self.rows[self.key_of({name: self.value(row, name) for name in KEYS[self.name]})] = row

    def _add(self, line: Line, values: dict[str, object]) -> Effect:
        required = (name for name, column in self._fields.items() if column.required and name not in values)
        if lacks := [
            name for name in required if (self.name, name) not in (("Rules", "Service"), ("Settings", "Value"))
        ]:
            if all(line.at(name).value is None or name not in line.cells for name in lacks):
                self._findings.error(line.at(lacks[0]), f"A new row of {self.name} needs {listed(lacks)}.")
            return "skipped"
        row = self.rows[self.key_of(values)] = SheetRow(self.editor.append({}), {}, line)
        self._write(row, {name: value for name, value in values.items() if value is not None})
        return "added"

    def _write(self, row: SheetRow, values: dict[str, object]) -> None:
        self.editor.set(row.number, values)
        row.values |= values
        row.written.update(values)
        for name in values.keys() - self._filled:
            self._filled.add(name)
            if self._fields[name].rare or self._table.schema.rare:
                self.editor.reveal(name)

    def _holds(self, row: SheetRow, name: str, value: object) -> bool:
        if name in KEYS[self.name]:
            return True
        if value is None:
            return row.values.get(name) is None
        if name in row.written or name not in row.values:
            return name in row.values and key(row.values[name]) == key(value)
        return self._converter(name).means(row.values[name], value)

    def _plain(self, row: SheetRow, name: str) -> object:
        value = row.values.get(name)
        if value is None or (isinstance(value, str | Shown) and self._fields[name].kind == "name"):
            return value and as_name(value)
        try:
            return self._converter(name).convert(value)
        except (BadValue, FollowOnError):
            return value

    def _converter(self, name: str) -> Converter:
        if name not in self._converters:
            column = [row[name].value for row in self._table.rows]
            unit = self._table.time_units.get(name, "days")
            self._converters[name] = Converter(self._fields[name], column, self._context, unit)
        return self._converters[name]

    def _label(self, row: SheetRow) -> str:
        return ", ".join(filter(None, map(row.text, KEYS[self.name])))


class Merger(dict[str, SheetMerger]):
    """The sheets of one workbook by name, each made when it is first asked for."""

    def __init__(self, inputs: Inputs, context: Context, findings: Findings, memory: Memory, today: float) -> None:
        self.today = today
        """In working days."""
        self.memory = memory
        self.inputs = inputs
        self.context = context
        self.findings = findings
        self.effects: dict[tuple[str | None, int], Effect] = {}
        """By file and row."""

    def __missing__(self, sheet: str) -> SheetMerger:
        self[sheet] = SheetMerger(self.inputs, sheet, self.context, self.findings)
        return self[sheet]

    @cached_property
    def started_steps(self) -> dict[str, set[str]]:
        """The keys of the steps that Bookings reports, by the key of their order. Every booked order is among them."""
        found: dict[str, set[str]] = {}
        for row in self.inputs.tables["Bookings"].rows:
            steps = found.setdefault(key(row["Order"].value), set())
            if row["Started"].value is not None or row["Finished"].value is not None:
                steps.add(key(row["Step"].value))
        return found

    def merge(self, sheet: str, line: Line) -> None:
        """Merge one line into a sheet. A file's row that fills several sheets counts once, with its greatest effect."""
        self.count(line, self[sheet].merge(line))

    def count(self, line: Line, effect: Effect) -> None:
        """Note what a line has done."""
        place = line.place.sheet, line.place.row
        self.effects[place] = max(effect, self.effects.get(place, "skipped"), key=EFFECTS.index)
