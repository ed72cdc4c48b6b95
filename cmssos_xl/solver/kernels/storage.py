"""How a table is stored: as a NumPy array for Numba, or else as a list, which plain Python reads faster."""

from collections.abc import Mapping
from copy import copy
from dataclasses import fields
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, get_args, get_type_hints

import numpy as np

Tables = TypeVar("Tables")


class Storage(NamedTuple):
    for_numba: bool

    def table(self, rows: list[Any] | np.ndarray, kind: type) -> Any:
        """Return rows of this dataclass, or numbers of this kind, as a table."""
        if not self.for_numba:
            return rows.tolist() if isinstance(rows, np.ndarray) else rows
        if kind in (int, float):
            return np.array(rows, kind)
        columns = [(column.name, np.int64 if column.type is int else np.float64) for column in fields(kind)]
        return np.array(list(map(attrgetter(*dict(columns)), rows)), columns).view(np.recarray)

    def tables(self, kind: type[Tables], rows: Mapping[str, Any]) -> Tables:
        """Return a named tuple of tables, from each one's rows."""
        return kind(*(self.table(rows[name], *get_args(hint)) for name, hint in get_type_hints(kind).items()))


def copy_of(table: Any) -> Any:
    return list(map(copy, table)) if isinstance(table, list) else table.copy()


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
