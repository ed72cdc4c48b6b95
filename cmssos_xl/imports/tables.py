"""The tables that can be imported, their columns, and what tells one row from another."""

from ..workbook.fields import Field, Kind, Sheet
from ..workbook.schema import SHEETS

ROUTINGS, BOM = "Routings", "BOM"

# Columns that say what a row means, and go to no sheet.
LINE, STATUS, DELIVERY_STATUS, DELIVERED_QUANTITY = "Line", "Status", "Delivery status", "Delivered quantity"
UNIT, UNIT_SIZE, CURRENCY = "Unit", "Unit size", "Currency"
BILL, ACTIVE, DEFAULT, BILL_RANK, LEVEL = "Bill", "Active", "Default", "Bill rank", "Level"
MAKES, MAKES_UNIT, PRICED_FOR, TIME_UNIT = "Makes", "Makes unit", "Priced for", "Time unit"
FIXED, CLEANUP, TIMED_FOR, EFFICIENCY, YIELD = "Fixed time", "Cleanup days", "Timed for", "Efficiency", "Yield"
LOSS, OUTPUT, TIME_BASIS, VALID_FROM, VALID_TO = (
    "Process loss",
    "Pieces per hour",
    "Time basis",
    "Valid from",
    "Valid to",
)
LINE_STATUS, KIND, OPEN_QUANTITY, DELIVERED_SHARE = "Line status", "Order type", "Open quantity", "Delivered share"
IS_CANCELLED, IS_CLOSED, IS_ON_HOLD = "Cancelled", "Closed", "On hold"
DISCOUNT, UNIT_PRICE, RECEIVED = "Discount", "Unit price", "Received quantity"


def _fields(kind: Kind, *names: str) -> tuple[Field, ...]:
    return tuple(Field(name, kind, "") for name in names)


def _sizes(*names: str) -> tuple[Field, ...]:
    return tuple(Field(name, "number", "", above_least=True) for name in names)


_STRUCTURE, _OFFERS = SHEETS["Structure"], SHEETS["Offers"]
PRICE_TERMS = ("Cost", "Setup cost", "Rate", "Minimum charge", "Load cost")
_OFFER_KEY = ("Operation", "Service", "Product", "From quantity")
TERMS = tuple(column.name for column in _OFFERS.columns if column.name not in _OFFER_KEY)
"""The columns of Offers that say what an operation costs and takes."""
_VALIDITY = _fields("date", VALID_FROM, VALID_TO)
_OF_A_BILL = (
    *_VALIDITY,
    *_fields("name", BILL),
    *_fields("text", STATUS, MAKES_UNIT),
    *_fields("yes/no", ACTIVE, DEFAULT),
    Field(BILL_RANK, "number", "", least=-1e9),
    *_sizes(MAKES),
)
_MORE_COLUMNS = {
    "Orders": (
        *_fields("name", LINE),
        *_fields("text", STATUS, LINE_STATUS, KIND, DELIVERY_STATUS, IS_CANCELLED, IS_CLOSED, IS_ON_HOLD),
        *_fields("text", UNIT, CURRENCY),
        *_fields("number", DELIVERED_QUANTITY, OPEN_QUANTITY),
        *_fields("share", DELIVERED_SHARE, DISCOUNT),
        *_sizes(UNIT_SIZE),
    ),
    "Materials": (*_fields("text", CURRENCY), *_fields("yes/no", ACTIVE)),
    "Purchases": (
        *_fields("name", LINE),
        *_fields("text", STATUS, UNIT, CURRENCY),
        *_fields("number", RECEIVED, OPEN_QUANTITY),
        Field(UNIT_PRICE, "number", "", unit="money"),
        *_fields("share", DISCOUNT),
        *_sizes(UNIT_SIZE, PRICED_FOR),
    ),
    "Offers": (*_fields("text", CURRENCY, TIME_UNIT), *_fields("yes/no", ACTIVE), *_sizes(PRICED_FOR), *_VALIDITY),
    "Services": _fields("yes/no", ACTIVE),
    ROUTINGS: (
        *map(_STRUCTURE.column, ("Product", "Sequence", "Weight", "Scrap")),
        _OFFERS.column("Operation"),
        *_fields("name", "Service", "SME"),
        *map(_OFFERS.column, (*TERMS, "From quantity")),
        *_OF_A_BILL,
        *_fields("text", CURRENCY, TIME_UNIT, TIME_BASIS),
        *_fields("yes/no", FIXED),
        *_fields("share", YIELD, LOSS),
        Field(CLEANUP, "duration", "", unit="days"),
        Field(EFFICIENCY, "ratio", "", above_least=True),
        *_fields("number", TIMED_FOR),
        *_sizes(PRICED_FOR, OUTPUT),
    ),
    BOM: (
        _STRUCTURE.column("Product"),
        Field("Component", "name", "", True),
        *_fields("number", "Pieces"),
        _STRUCTURE.column("Scrap"),
        *_OF_A_BILL,
        *_fields("text", LEVEL, UNIT, CURRENCY),
        SHEETS["Materials"].column("Cost"),
        *_sizes(UNIT_SIZE),
    ),
}

# fmt: off
KEYS = {
    "Settings": ("Setting",), "Grades": ("Grade",), "Locations": ("Location",), "SMEs": ("SME",),
    "Services": ("Service",), "Holidays": ("Date", "SME"), "Busy": ("Service", "From", "To"),
    "Carriers": ("Carrier", "From", "To", "Up to kg"), "Distances": ("From", "To"),
    "Offers": _OFFER_KEY, "Structure": ("Product", "Step"),
    ROUTINGS: ("Product", "Operation"), "Changeovers": ("Service", "From", "To"), "Materials": ("Material",),
    BOM: ("Product", "Component"), "Uses": ("Product", "Step", "Material"), "Purchases": ("Material", "Reference"),
    "Loads": ("Product", "From step", "To step"), "Orders": ("Order",),
    "Rules": ("Order", "Step", "Rule", "Service", "Run"), "Bookings": ("Order", "Step", "Run"),
    "Scenarios": ("Scenario", "Change", "For"), "Sweeps": ("Sweep", "Change", "For"),
}
"""What tells one row from another. The tables stand in the order in which they depend on each other."""
# fmt: on
TABLES = {
    name: Sheet(name, "", (*(SHEETS[name].columns if name in SHEETS else ()), *_MORE_COLUMNS.get(name, ())))
    for name in KEYS
}
