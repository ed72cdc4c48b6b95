"""Merges lines into a sheet by its key. A new row is added, a known one is updated, and none is deleted."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ..findings import Findings, listed, quoted
from ..text import key
from ..workbook.cells.sheets import Inputs
from ..workbook.cells.table import row_number
from ..workbook.cells.times import BadValue, Context, FollowOnError
from ..workbook.cells.values import as_name
from ..workbook.rows.editor import TableEditor
from ..xlsx.grid import Shown
from .lines import Line
from .tables import KEYS
from .values import Converter

Effect = Literal["skipped", "unchanged", "changed", "added"]
EFFECTS: tuple[Effect, ...] = ("skipped", "unchanged", "changed", "added")
"""From the least to the greatest."""
Key = tuple[str, ...]


@dataclass
class Entry:
    """A row of the sheet as it will be."""

    row: int
    values: dict[str, object]
    line: Line | None = None
    """The one that has last been merged into it."""
    written: set[str] = field(default_factory=set)

    def text(self, column: str) -> str:
        """Return a value as a name, blank if there is none."""
        if self.values.get(column) is None:
            return ""
        return str(as_name(self.values[column]))


class SheetMerger:
    """One sheet, with all that an import has merged into it so far."""

    def __init__(self, inputs: Inputs, sheet: str, context: Context, findings: Findings) -> None:
        self.editor = TableEditor.of(inputs, sheet)
        self.name = sheet
        self.changes: list[str] = []
        self._table = inputs.tables[sheet]
        self._fields = {column.name: column for column in self._table.schema.columns}
        self._context = context
        self._findings = findings
        self._converters: dict[str, Converter] = {}
        self._filled = {name for row in self._table.rows for name, cell in row.items() if cell.value is not None}

    @cached_property
    def entries(self) -> dict[Key, Entry]:
        """The sheet's records, by key. A name that is a number is found as its cell shows it."""
        found: dict[Key, Entry] = {}
        for row in self._table.rows:
            entry = Entry(row_number(row), {name: cell.value for name, cell in row.items() if cell.value is not None})
            found.setdefault(self.key_of({name: self._plain(entry, name) for name in KEYS[self.name]}), entry)
        return found

    def names(self, column: str) -> set[str]:
        """Return the keys of the names in a column."""
        return {key(entry.text(column)) for entry in self.entries.values()} - {""}

    def key_of(self, values: dict[str, object]) -> Key:
        """Return a row's key. A blank Run is the first, and a blank From quantity is 0."""
        usual = {"Run": "1", "From quantity": "0"}
        return tuple(usual.get(name, "") if values.get(name) is None else key(values[name]) for name in KEYS[self.name])

    def merge(self, line: Line) -> Effect:
        """Add the line, or change the cells that it fills."""
        values = {name: value for name, value in line.values.items() if name in self._fields}
        entry = self.entries.get(self.key_of(values))
        if entry is None:
            return self._add(line, {n: v for n, v in line.defaults.items() if n in self._fields} | values)
        changed = {name: value for name, value in values.items() if not self._holds(entry, name, value)}
        earlier = entry.line
        is_twin = earlier is not None and earlier.place.sheet == line.place.sheet and earlier.place != line.place
        if earlier and is_twin and (clashes := [name for name in changed if name in earlier.values]):
            what = listed(quoted(values[name]) for name in KEYS[self.name] if name in values)
            message = f"Row {earlier.place.row} is also for {what}, with another {listed(clashes)}. Leave one of them."
            self._findings.error(line.at(clashes[0]), message)
            return "skipped"
        entry.line = line
        for name, value in changed.items():
            was = "blank"
            if entry.values.get(name) is not None:
                was = entry.text(name)
            self.changes.append(f"{self._label(entry)}: {name} {was} → {as_name(value)}")
        self._write(entry, changed)
        return "changed" if changed else "unchanged"

    def _add(self, line: Line, values: dict[str, object]) -> Effect:
        required = (name for name, column in self._fields.items() if column.required and name not in values)
        if lacks := [
            name for name in required if (self.name, name) not in (("Rules", "Service"), ("Settings", "Value"))
        ]:
            if all(line.at(name).value is None or name not in line.cells for name in lacks):
                self._findings.error(line.at(lacks[0]), f"A new row of {self.name} needs {listed(lacks)}.")
            return "skipped"
        entry = self.entries[self.key_of(values)] = Entry(self.editor.append({}), {}, line)
        self._write(entry, values)
        return "added"

    def _write(self, entry: Entry, values: dict[str, object]) -> None:
        self.editor.set(entry.row, values)
        entry.values |= values
        entry.written.update(values)
        for name in values.keys() - self._filled:
            self._filled.add(name)
            if self._fields[name].rare or self._table.schema.rare:
                self.editor.reveal(name)

    def _holds(self, entry: Entry, name: str, value: object) -> bool:
        if name in KEYS[self.name]:
            return True
        if name in entry.written or name not in entry.values:
            return name in entry.values and key(entry.values[name]) == key(value)
        return self._converter(name).means(entry.values[name], value)

    def _plain(self, entry: Entry, name: str) -> object:
        value = entry.values.get(name)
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

    def _label(self, entry: Entry) -> str:
        return ", ".join(filter(None, map(entry.text, KEYS[self.name])))


class Merger(dict[str, SheetMerger]):
    """The sheets of one workbook by name, each made when it is first asked for."""

    def __init__(self, inputs: Inputs, context: Context, findings: Findings) -> None:
        self.inputs = inputs
        self.context = context
        self.findings = findings
        self.effects: dict[tuple[str | None, int], Effect] = {}
        """By file and row."""

    def __missing__(self, sheet: str) -> SheetMerger:
        self[sheet] = SheetMerger(self.inputs, sheet, self.context, self.findings)
        return self[sheet]

    def merge(self, sheet: str, line: Line) -> None:
        """Merge one line into a sheet. A file's row that fills several sheets counts once, with its greatest effect."""
        self.count(line, self[sheet].merge(line))

    def count(self, line: Line, effect: Effect) -> None:
        """Note what a line has done."""
        place = line.place.sheet, line.place.row
        self.effects[place] = max(effect, self.effects.get(place, "skipped"), key=EFFECTS.index)
