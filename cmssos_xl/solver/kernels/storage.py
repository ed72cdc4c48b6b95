"""How a table is stored: as a NumPy array for Numba, or else as a list, which plain Python reads faster."""

from dataclasses import fields
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np


class Storage(NamedTuple):
    for_numba: bool

    def table(self, rows: list[Any], kind: type) -> Any:
        """Return rows of this dataclass as a table."""
        if not self.for_numba:
            return rows
        columns = [(column.name, np.int64 if column.type is int else np.float64) for column in fields(kind)]
        return np.array(list(map(attrgetter(*dict(columns)), rows)), columns).view(np.recarray)

    def numbers(self, values: list[Any] | np.ndarray, kind: type = np.int64) -> Any:
        """Return plain numbers as a table."""
        if self.for_numba:
            return np.array(values, kind)
        return values.tolist() if isinstance(values, np.ndarray) else values


def column_of(table: Any, name: str) -> list[Any]:
    """Return one field of each of a table's rows."""
    return [getattr(row, name) for row in table] if isinstance(table, list) else table[name].tolist()


def set_column(table: Any, name: str, values: list[Any]) -> None:
    """Set one field of each of a table's rows."""
    if isinstance(table, list):
        for row, value in zip(table, values, strict=True):
            setattr(row, name, value)
    else:
        table[name] = values
