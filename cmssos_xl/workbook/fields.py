"""How a column or a setting is declared."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "name", "text", "number", "whole", "machines", "share", "quality", "ratio", "gap", "yes/no", "choice",
    "duration", "start", "end", "today", "date", "dates", "weekdays", "hours", "own hours", "departures", "any",
    "price or first",
]  # fmt: skip
"""A "start" or an "end" is a time: a bare date there means the start or the end of that day.

A "ratio" may be over 100%. In a "gap", a bare 1 is 1%.
"""

Unit = Literal["", "money", "days", "kg", "km", "seconds"]


@dataclass(frozen=True)
class Field:
    """A column, or a setting."""

    name: str
    kind: Kind
    help: str
    required: bool = False
    unit: Unit = ""
    least: float = 0.0
    most: float = 1e12
    above_least: bool = False
    choices: tuple[str, ...] = ()
    names_from: str = ""
    """The sheet and column that define the names, as "Sheet.Column"."""
    width: int = 14
    rare: bool = False
    """A new workbook folds it away until it is needed."""
    usual: bool = False
    """Nearly every record fills it, so a row without it may be a total."""

    @property
    def attribute(self) -> str:
        return self.name.lower().replace(" ", "_").replace("-", "_")


@dataclass(frozen=True)
class Sheet:
    """An input sheet."""

    name: str
    help: str
    columns: tuple[Field, ...]
    required: bool = True
    rare: bool = False
    """A new workbook hides it until it is wanted."""

    def column(self, name: str) -> Field:
        return next(column for column in self.columns if column.name == name)
