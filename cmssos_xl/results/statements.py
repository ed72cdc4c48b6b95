"""What each firm, carrier and supplier is owed by month, beside what it has invoiced."""

import math
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from ..agreement.differences import Role
from .listing import Listing

UNNAMED: dict[Role, str] = {"carrier": "No carrier named", "supplier": "No supplier named"}


class Charge(NamedTuple):
    """A run, a journey or a purchase."""

    role: Role
    who: str
    day: datetime | None
    reference: str
    what: str
    agreed: float
    invoiced: float | None

    @property
    def difference(self) -> float | None:
        return None if self.invoiced is None else round(self.invoiced - self.agreed, 2)


class Statement(NamedTuple):
    """One party's charges of one month."""

    role: Role
    who: str
    month: str | None
    """Such as 2027-03. None in a workbook without dates."""
    charges: list[Charge]

    @property
    def agreed(self) -> float:
        return math.fsum(charge.agreed for charge in self.charges)

    @property
    def invoiced(self) -> float:
        return math.fsum(charge.invoiced or 0.0 for charge in self.charges)

    @property
    def difference(self) -> float | None:
        """Invoiced less agreed, over the lines that are invoiced. None if none is."""
        known = [charge.difference for charge in self.charges if charge.difference is not None]
        return math.fsum(known) if known else None

    @property
    def disputed(self) -> list[Charge]:
        return [charge for charge in self.charges if charge.difference]


def statements_of(charges: Iterable[Charge]) -> list[Statement]:
    """Return the statements, by party and then by month."""
    found = defaultdict(list)
    for charge in sorted(charges, key=lambda charge: (charge.who, charge.role, charge.day or datetime.max)):
        month = f"{charge.day:%Y-%m}" if charge.day else None
        found[charge.role, charge.who or UNNAMED[charge.role], month].append(charge)
    return [Statement(*party, its_charges) for party, its_charges in found.items()]


def charges_table(statements: Iterable[Statement]) -> Listing:
    """Return a row for each charge."""
    return Listing.of(
        ((statement, charge) for statement in statements for charge in statement.charges),
        ("Who", "text", lambda pair: pair[0].who),
        ("Month", "text", lambda pair: pair[0].month),
        ("Reference", "text", lambda pair: pair[1].reference or None),
        ("For", "text", lambda pair: pair[1].what),
        ("Agreed", "money", lambda pair: pair[1].agreed),
        ("Invoiced", "money", lambda pair: pair[1].invoiced),
        ("Difference", "money", lambda pair: pair[1].difference),
    )


def totals_table(statements: Iterable[Statement]) -> Listing:
    """Return a row for each statement."""
    return Listing.of(
        statements,
        ("Who", "text", lambda statement: statement.who),
        ("Month", "text", lambda statement: statement.month),
        ("Agreed", "money", lambda statement: statement.agreed),
        ("Invoiced", "money", lambda statement: None if statement.difference is None else statement.invoiced),
        ("Difference", "money", lambda statement: statement.difference),
    )
