"""One file for each question that Import can ask, the answer, and what a sheet must then hold."""

from typing import NamedTuple

from .importer import empty_book

ROUTING = "Part,Seq,Operation,Machine,"


class Asked(NamedTuple):
    file: str
    subject: str
    answer: str
    sheet: str
    column: str
    last_value: object


# fmt: off
QUESTIONS = [
    Asked("Part,Operation,Machine,Minutes\nBox,Fold,Press,3\n", "table", "Routings", "Structure", "Step", "Fold"),
    Asked("Ticket,Item,Qty,Due\nA,Leg,1,\n", "column for Order", "Ticket", "Orders", "Order", "A"),
    Asked("Order,Product,Qty,Menge\nA,Leg,1,2\n", "column for Quantity", "Menge", "Orders", "Quantity", 2),
    Asked("Order,Item,Comments\nA,Leg,Oak\n", "column for Note", "Comments", "Orders", "Note", "Oak"),
    Asked("Order,Product,Status\nA,Leg,Parked\n", "status Parked", "enquiry", "Orders", "Enquiry", "yes"),
    Asked("Order,Product,Qty,Unit\nA,Leg,2,Crate\n", "unit Crate of Leg", "24", "Orders", "Quantity", 48),
    Asked(f"{ROUTING}Time\nBox,1,Fold,Press,3\n", "unit of Time", "hours", "Structure", "Days", "3 h"),
    Asked(f"{ROUTING}Minutes,Basis\nBox,1,Fold,Press,3,F\n", "time basis F", "run", "Offers", "Setup days", "3 min"),
    Asked(f"{ROUTING}Minutes\nBox,1,Turn,Mill,3\n", "price of Turn on Mill", "1.5", "Offers", "Cost", 1.5),
    Asked("Parent,Rev,Component,Qty\nStool,A,Leg,3\nStool,B,Leg,4\n", "bill of Stool", "B", "Structure", "Pieces", 4),
    Asked("Parent,Component,Rev\nBench,Leg,A\nBench,Leg,B\n", "bill of Bench", "all", "Structure", "Pieces", 2),
    Asked("Level,Item,Qty\n1,Leg,4\n", "product of Leg", "Stool", "Structure", "Product", "Stool"),
]
# fmt: on


def book_of_legs():
    return empty_book(
        Structure=[{"Product": "Leg", "Step": "Turn"}],
        Offers=[{"Operation": "Turn", "Service": "Lathe", "Cost": 2, "Days": 1}],
        Services=[{"Service": "Lathe"}],
    )
