"""How a column or a setting is declared."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "name", "text", "number", "whole", "share", "quality", "yes/no", "choice",
    "start", "end", "date", "weekdays", "hours", "any",
]  # fmt: skip
"""A "start" or an "end" is a time: a bare date there means the start or the end of that day."""
Unit = Literal["", "money", "days", "kg", "km", "seconds"]


@dataclass(frozen=True)
class Field:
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

    @property
    def attribute(self) -> str:
        return self.name.lower().replace(" ", "_").replace("-", "_")


@dataclass(frozen=True)
class Sheet:
    name: str
    help: str
    columns: tuple[Field, ...]
    required: bool = True

    def column(self, name: str) -> Field:
        return next(column for column in self.columns if column.name == name)
