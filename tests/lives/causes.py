"""An order that is put down to a cause must come sooner once that cause is taken away."""

import re
import shutil

import cmssos_xl
from cmssos_xl.agreement.waits import NOT_STARTED

from .newcomer import SERVICES
from .renaming import Translator

LATE = re.compile(r"^ *(\w+), [^:\n]* late: (.*)$", re.M)


def no_breakdown(book, _, row):
    book.clear_row("Busy", int(row))


def no_rule(book, _, row):
    book.clear_row("Rules", int(row))


def no_queue(book, _, service):
    book.type("Services", {"Service": service}, Machines=9)


def no_shortage(book, *_):
    book.type("Materials", {"Material": "Tube"}, In_stock=1000)


def no_timetable(book, _, carrier):
    book.type("Carriers", {"Carrier": carrier}, Leaves=None, Shared=None)


def never_closed(book, _, service):
    book.type("SMEs", {"SME": SERVICES[service]}, Hours="24/7")
    for number in book.numbered("Holidays"):
        book.clear_row("Holidays", number)


def no_word_from_the_firm(book, order, step):
    book.type("Bookings", {"Order": order, "Step": step}, Start=None)


REMEDIES = {
    r"\(Busy!\D+(\d+)": no_breakdown,
    r"until row (\d+) of Rules": no_rule,
    r"(\w+) is working for": no_queue,
    r"for (Tube), until": no_shortage,
    r"for (?:the next departure of|a later trip of) (\w+)": no_timetable,
    r"while (\w+) is closed": never_closed,
    r"^(\w+) waits .* for the start that its firm has named": no_word_from_the_firm,
}


def confirm_causes(life):
    """Return the remedies that were tried, and worked."""
    tried = []
    for name, cause in LATE.findall(life.said):
        remedies = [(remedy, what) for words, remedy in REMEDIES.items() for what in re.findall(words, cause)]
        if remedies and NOT_STARTED not in cause and not _began_before_today(life, remedies):
            was = _delivery(life.plan, name)
            # A search that stopped early, or that has put another order first, disproves nothing.
            assert any(_delivery(_without(life, name, remedies, insists), name) < was for insists in (False, True)), (
                f"{name} is as late without this: {cause}"
            )
            tried += [remedy.__name__ for remedy, _ in remedies]
    return tried


def _began_before_today(life, remedies):
    """The days that a breakdown has cost already do not come back when its row is cleared."""
    busy = life.book.numbered("Busy")
    starts = (busy[int(row)]["From"] for remedy, row in remedies if remedy is no_breakdown)
    return any(start.toordinal() < life.today.toordinal() for start in starts)


def _delivery(plan, name):
    return next(order["delivery"] for order in plan["orders"] if order["order"] == name)


def _without(life, name, remedies, insists):
    (folder := life.path.parent / "without").mkdir(exist_ok=True)
    book = Translator(copy := shutil.copyfile(life.path, folder / life.path.name), life.names)
    for remedy, what in remedies:
        remedy(book, name, what)
    book.settings(Cost_of_a_late_day=None, Good_enough=0.5)  # Lateness comes first, and nothing else matters here.
    if insists:
        print(f"* {name} comes first")
        book.type("Orders", {"Order": name}, Priority=1000)
        book.settings(Stop_when_idle=None)
    copy.write_bytes(book.workbook.to_bytes())
    result = cmssos_xl.solve(copy)
    print(f"> solve, with {[(remedy.__name__, what) for remedy, what in remedies]}\n{result!r}")
    plan = life.names.in_json(result.to_dict())
    return plan["nearest"] or plan
