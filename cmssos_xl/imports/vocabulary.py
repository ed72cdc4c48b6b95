"""What the words in a file's Status and Unit columns mean. A word that is not known is asked about, once."""

import re
from typing import Literal

from ..findings import quoted
from ..workbook.cells.numbers import read_number
from ..xlsx.grid import Cell
from .recognise import Layout
from .synonyms import spelling

LineState = Literal["open", "enquiry", "delivered", "cancelled"]

# fmt: off
_WORDS: dict[LineState, str] = {
    "open": "open,confirmed,released,accepted,approved,firm,active,submitted,1,ordered,in progress,in production,"
            "started,planned,scheduled,backorder,won,sale,sales order,locked,to deliver,to deliver and bill,overdue,"
            "offen,not delivered,partly delivered,partially delivered,partial,purchase,purchase order,to receive,"
            "to receive and bill",
    "enquiry": "draft,0,quotation,quotation sent,quote,quoted,sent,inquiry,enquiry,estimate,on hold,hold,angebot,rfq,"
               "rfq sent,to approve",
    "delivered": "closed,completed,complete,finished,delivered,fully delivered,full,shipped,to bill,done,received,"
                 "fully received,erledigt,geliefert",
    "cancelled": "cancel,cancelled,canceled,2,lost,rejected,declined,expired,void,deleted,obsolete,inactive,storniert",
}
"""ERPNext's To Bill is delivered, and its docstatus counts from 0 for a draft. Odoo's Locked is still to deliver."""
_SIZES = {
    1: "unit,units,unit s,piece,pieces,pc,pcs,pce,ea,each,no,nos,number,stk,st,stück,pz,pezzi",
    2: "pair,pairs,pr", 12: "dozen,dozens,dozen s,doz,dz", 100: "hundred,hundreds", 144: "gross",
    1000: "thousand,thousands",
}
_PACKAGES = {"box", "pack", "package", "packet", "carton", "case", "crate", "pallet", "set", "bag", "roll", "bundle"}
"""How many pieces one of these holds differs from product to product."""
_RUNS = {"run", "batch", "lot", "order", "job", "fixed", "fixed time", "once"}
# fmt: on
STATES = {word: state for state, words in _WORDS.items() for word in words.split(",")}
SIZES = {word: float(size) for size, words in _SIZES.items() for word in words.split(",")}


def state_of(layout: Layout, cell: Cell) -> LineState | None:
    """Return what a Status means, or None while that is an open question."""
    word = "" if cell.value is None else spelling(cell.value)
    subject = f"status {word or 'blank'}"
    is_a_code = word.isdigit() and spelling(layout.titles[cell.column]) != "docstatus"
    state = STATES.get(spelling(layout.choices.answers.get(subject, "" if is_a_code else word)))
    if state is None:
        what = f"Status {quoted(cell.value)}" if word else "A blank Status"
        layout.ask(cell, subject, f"{what} is not known. Is that open, an enquiry, delivered or cancelled?", "open")
    return state


def size_of(layout: Layout, cell: Cell, product: str) -> float:
    """Return how many pieces one of the cell's unit is. While that is an open question, it is 1."""
    word = "unit" if cell.value is None else spelling(cell.value)
    whose = f" of {product}" if {word, word.removesuffix("s"), word.removesuffix("es")} & _PACKAGES else ""
    subject = f"unit {word}{whose}"
    answer = read_number(layout.said(subject))
    if answer and min(answer.by_mark.values()) > 0:
        return next(iter(answer.by_mark.values()))
    if pack := re.fullmatch(r"[a-z]+ of ([1-9]\d*)", word):
        return float(pack[1])
    if word not in SIZES:
        text = f"How many pieces is one {quoted(cell.value)}{whose}? Say 1 if your times and prices are for that unit."
        layout.ask(cell, subject, text, "1")
    return SIZES.get(word, 1.0)


def timed_for(layout: Layout, cell: Cell) -> float | None:
    """Return for how many pieces a time is, such as "per 100", or None if it is for a whole run."""
    subject = f"time basis {spelling(cell.value)}"
    word = spelling(layout.said(subject) or cell.value).removeprefix("per ")
    if word in _RUNS:
        return None
    if word.isdecimal() and int(word):
        return float(word)
    if word not in SIZES:
        layout.ask(cell, subject, f"Is a time that is {quoted(cell.value)} for a piece, a run, or so many?", "piece")
    return SIZES.get(word, 1.0)
