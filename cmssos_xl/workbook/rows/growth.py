"""How the rows under a table, and the references in their formulas, follow when records are appended."""

from collections.abc import Callable
from typing import NamedTuple

from ...xlsx.formulas import Reference


class Growth(NamedTuple):
    """A table that gains records after its last one."""

    first_record: int
    last_record: int
    appended: int
    inserted: range
    """The rows that are inserted to make room."""
    has_column: Callable[[int], bool]

    def moved(self, row: int) -> int:
        """Return where a row is once the others are inserted."""
        return row + len(self.inserted) if self.inserted and row >= self.inserted[0] else row

    def stretch(self, reference: Reference, is_range: bool) -> Reference:
        """Return a range over all the records with the new ones in it. Any other reference follows its cells."""
        sheet, block = reference
        if sheet is not None:
            return reference
        new_last = self.last_record + self.appended
        covers_all = is_range and block.top <= self.first_record and block.bottom >= self.last_record
        # Excel itself stretches a range that reaches past the inserted rows.
        if covers_all and block.bottom < min(self.inserted, default=new_last):
            return sheet, block._replace(bottom=new_last)
        if self.has_column(block.left):
            return sheet, block._replace(top=self.moved(block.top), bottom=self.moved(block.bottom))
        return reference
