"""Our order numbers for runs and purchases."""

import re

from .cells.sheets import Inputs

PREFIX = "PO-"


class References:
    """Hands out numbers above all that the record and the sheets know, so that none is used twice."""

    def __init__(self, inputs: Inputs, last_on_record: int) -> None:
        typed = (
            str(row["Reference"].value) for sheet in ("Bookings", "Purchases") for row in inputs.tables[sheet].rows
        )
        numbers = (
            int(found[1]) for text in typed if (found := re.fullmatch(rf"{PREFIX}(\d{{1,9}})", text.strip(), re.I))
        )
        self.last = max([last_on_record, *numbers])

    def new(self) -> str:
        self.last += 1
        return f"{PREFIX}{self.last:04}"
