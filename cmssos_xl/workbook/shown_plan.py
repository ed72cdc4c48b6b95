"""Reads back the plan that a workbook shows, for Agree and Keep."""

from typing import Any, NamedTuple

from ..model.history import RunName, ShipmentName
from .cells.grid import Source, as_text
from .write.page import output_sheet
from .write.plan_pages import SHIPMENTS, STEPS


class ShownRun(NamedTuple):
    """A row of Plan steps."""

    order: str
    name: RunName
    service: str
    start: float
    days: float
    cost: float
    state: str

    @property
    def started(self) -> bool:
        return self.state in ("done", "under way")


class ShownShipment(NamedTuple):
    """A row of Plan shipments. Its origin, route and departure are those of its last journey."""

    order: str
    name: ShipmentName
    origin: str
    destination: str
    route: str
    depart: float
    is_forwarded: bool


def shown_runs(source: Source) -> list[ShownRun]:
    """Rows that have been spoilt are left out."""
    rows = _rows(source, STEPS, ("Order", "Step", "Service"), ("Run", "Start day", "End day", "Cost"))
    return [
        ShownRun(
            *(row["Order"], (row["Step"], int(row["Run"])), row["Service"], row["Start day"]),
            days=round(row["End day"] - row["Start day"], 12),
            cost=row["Cost"],
            state=row.get("State", "new"),
        )
        for row in rows
    ]


def shown_shipments(source: Source) -> list[ShownShipment]:
    """The same."""
    found = []
    for row in _rows(source, SHIPMENTS, ("Order", "From step", "To step", "From", "To", "Route"), ("Depart day",)):
        sender, receiver = (
            (row[f"{side} step"], int(run)) if isinstance(run := row.get(f"{side} run"), float) else None
            for side in ("From", "To")
        )
        ends = as_text(row.get("Forwarded from", row["From"])), row["To"]
        found.append(
            ShownShipment(
                row["Order"], (sender, receiver), *ends, row["Route"], row["Depart day"], "Forwarded from" in row
            )
        )
    return found


def _rows(source: Source, sheet: str, texts: tuple[str, ...], numbers: tuple[str, ...]) -> list[dict[str, Any]]:
    name, present = output_sheet(source, sheet)
    rows = list(source.grid(name).rows.values()) if present else []
    header = next((row for row in rows if {*texts, *numbers} <= set(row.values())), {})
    found = []
    for cells in rows if header else ():
        row: dict[str, Any] = {
            str(header[c]): float(v) if isinstance(v, int | float) else v for c, v in cells.items() if c in header
        }
        if all(title in row for title in texts) and all(isinstance(row.get(title), float) for title in numbers):
            found.append(row | {title: as_text(row[title]) for title in texts})
    return found
