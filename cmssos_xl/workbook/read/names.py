"""The names that one sheet defines and others refer to."""

from collections.abc import Hashable, Iterable, Iterator

from ...findings import Findings, quoted
from ...text import key
from ...xlsx.formats import shown_name
from ...xlsx.grid import Cell, Shown
from ..cells.records import Record
from ..cells.values import NumberName, bare_key


class Names:
    """Matched in any case and spacing. A number matches as its cell shows it, or else by its bare digits."""

    def __init__(self, home: str, findings: Findings, *, complete: bool = True) -> None:
        """`home` says where they are defined. If some cannot be read, no name is called unknown."""
        self._home = home
        self._findings = findings
        self.complete = complete
        self._by_key: dict[str, str] = {}
        self._by_bare_number: dict[str, str] = {}

    @classmethod
    def defined_by(cls, records: list[Record], column: str, home: str, findings: Findings, readable: bool) -> "Names":
        names = cls(home, findings, complete=readable and not any(column in record.bad for record in records))
        for record in records:
            if record[column] is not None:
                record.values[column] = names.add(record[column])
        return names

    @classmethod
    def of(cls, known: Iterable[str], home: str = "", findings: Findings | None = None) -> "Names":
        names = cls(home, findings or Findings())
        for name in known:
            names.add(name)
        return names

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_key.values())

    def add(self, name: str) -> str:
        if isinstance(name, NumberName):
            self._by_bare_number.setdefault(name.bare, str(name))
        return self._by_key.setdefault(key(name), str(name))

    def find(self, name: object) -> str | None:
        shown = shown_name(name) if isinstance(name, Shown) else name
        bare = bare_key(name)
        return self._by_key.get(key(shown)) or self._by_key.get(bare) or self._by_bare_number.get(bare)

    def report_unknown(self, name: str, cell: Cell) -> None:
        if self.complete:
            advice = self._findings.suggest(name, self) or " Correct it, or add it there."
            self._findings.error(cell, f"{quoted(name)} is not {self._home}.{advice}")

    def resolve(self, record: Record, column: str) -> None:
        """Put the name as defined in place of the name as typed."""
        if (typed := record[column]) is not None:
            record.values[column] = self.find(typed)
            if record[column] is None:
                record.bad.add(column)
                self.report_unknown(typed, record.at(column))


def without_duplicates(records: Iterable[Record], columns: tuple[str, ...], findings: Findings) -> list[Record]:
    """Return the records whose `columns` could be read, less any that repeats an earlier one."""
    first: dict[Hashable, Record] = {}
    for record in records:
        if record.bad.isdisjoint(columns):
            earlier = first.setdefault(tuple(record[column] for column in columns), record)
            if earlier is not record:
                what = ", ".join(f"{c} {quoted(record[c])}" for c in columns if record[c] is not None)
                findings.error(record.at(columns[-1]), f"{what} is already in row {earlier.row}. Remove or rename one.")
    return list(first.values())
