"""A result table whose columns know what they hold, so that each medium can show them its own way."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ..wording import Wording, moment_text, number, percent

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["text", "whole", "money", "days", "date", "share", "load", "amount", "score", "change", "value"]
Spec = tuple[str, Kind, Callable[..., Any]]
"""A column's name and kind, and how its value is read from an item."""


class Column(NamedTuple):
    """A title, and the kind of value under it."""

    name: str
    kind: Kind = "text"


@dataclass(frozen=True)
class Listing:
    """Rows of plain values."""

    columns: tuple[Column, ...]
    rows: Sequence[tuple[Any, ...]]
    silent: frozenset[str] = frozenset()
    """The columns that say nothing for this plan. Pages leave them out, and sheets hide them."""

    @classmethod
    def of(cls, items: Iterable[Any], *specs: Spec) -> "Listing":
        rows = [tuple(read(item) for _, _, read in specs) for item in items]
        return cls(tuple(Column(name, kind) for name, kind, _ in specs), rows)

    def only(self, names: Iterable[str]) -> "Listing":
        positions = {column.name: index for index, column in enumerate(self.columns)}
        kept = [positions[name] for name in names if name in positions]
        rows = [tuple(row[i] for i in kept) for row in self.rows]
        return Listing(tuple(self.columns[i] for i in kept), rows, self.silent)

    def silenced(self, usual: Mapping[str, object]) -> "Listing":
        """Mark the columns that are empty, or hold only their usual value or another column's, as silent."""
        values = {column.name: [row[i] for row in self.rows] for i, column in enumerate(self.columns)}
        silent = {name for name, column_values in values.items() if all(value is None for value in column_values)}
        for name, value in usual.items():
            if isinstance(value, str):
                others = values.get(value, [value] * len(self.rows))
            else:
                others = [value] * len(self.rows)
            if name in values and all(map(_same, values[name], others)):
                silent.add(name)
        return replace(self, silent=self.silent | silent)

    def without_empty_columns(self) -> "Listing":
        return self.only(c.name for i, c in enumerate(self.columns) if any(row[i] is not None for row in self.rows))

    def texts(self, words: Wording) -> list[list[str]]:
        kinds = [column.kind for column in self.columns]
        return [[show(value, kind, words) for value, kind in zip(row, kinds, strict=True)] for row in self.rows]

    def aligned(self, words: Wording) -> list[str]:
        """Return the table as lines for the terminal."""
        rows = [[column.name for column in self.columns], *self.texts(words)]
        widths = [max(map(len, texts)) for texts in zip(*rows, strict=True)]
        specs = [f"{'<' if c.kind == 'text' else '>'}{width}" for c, width in zip(self.columns, widths, strict=True)]
        return ["  ".join(map(format, row, specs)).rstrip() for row in rows]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=[column.name for column in self.columns])


def show(value: Any, kind: Kind, words: Wording) -> str:
    """Return a value as text."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, datetime):
        return moment_text(value)
    match kind:
        case "money":
            return words.money(value)
        case "days":
            return f"{value:,.2f}"
        case "share":
            return percent(value)
        case "load":
            return percent(value, 0)
        case "change":
            return f"{100 * value:+.1f}%" if abs(value) >= 5e-4 else "0.0%"
        case "score":
            return f"{value:.3f}"
    return number(value, 6 if kind == "value" else 1)


def _same(one: Any, other: Any) -> bool:
    return one is None or (abs(one - other) < 1e-6 if isinstance(one, float) and other is not None else one == other)
