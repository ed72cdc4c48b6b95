"""A result table whose columns know what they hold, so that each medium can show them its own way."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from .wording import Wording, moment_text, number, percent

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["text", "whole", "money", "days", "date", "share", "amount", "score", "change", "value"]


class Column(NamedTuple):
    name: str
    kind: Kind = "text"


@dataclass(frozen=True)
class Listing:
    columns: tuple[Column, ...]
    rows: Sequence[tuple[Any, ...]]

    @classmethod
    def of(cls, items: Iterable[Any], *specs: tuple[str, Kind, Callable[[Any], Any]]) -> "Listing":
        rows = [tuple(read(item) for _, _, read in specs) for item in items]
        return cls(tuple(Column(name, kind) for name, kind, _ in specs), rows)

    def only(self, names: Iterable[str]) -> "Listing":
        positions = {column.name: index for index, column in enumerate(self.columns)}
        kept = [positions[name] for name in names if name in positions]
        return Listing(tuple(self.columns[i] for i in kept), [tuple(row[i] for i in kept) for row in self.rows])

    def without_empty_columns(self) -> "Listing":
        return self.only(c.name for i, c in enumerate(self.columns) if any(row[i] is not None for row in self.rows))

    def texts(self, words: Wording) -> list[list[str]]:
        kinds = [column.kind for column in self.columns]
        return [[show(value, kind, words) for value, kind in zip(row, kinds, strict=True)] for row in self.rows]

    def aligned(self, words: Wording) -> list[str]:
        """As lines for the terminal."""
        rows = [[column.name for column in self.columns], *self.texts(words)]
        widths = [max(map(len, texts)) for texts in zip(*rows, strict=True)]
        specs = [f"{'<' if c.kind == 'text' else '>'}{width}" for c, width in zip(self.columns, widths, strict=True)]
        return ["  ".join(map(format, row, specs)).rstrip() for row in rows]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=[column.name for column in self.columns])


def show(value: Any, kind: Kind, words: Wording) -> str:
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
        case "change":
            return f"{100 * value:+.1f}%" if abs(value) >= 5e-4 else "0.0%"
        case "score":
            return f"{value:.3f}"
    return number(value, 6 if kind == "value" else 1)
