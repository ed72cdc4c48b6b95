"""Picks, of each product's bills or routings in a file, the one that holds."""

from collections import defaultdict

from ..findings import listed, quoted
from ..text import key
from . import tables
from .lines import Line, grouped
from .recognise import Layout


def bills_in_force(layout: Layout, lines: list[Line], notes: list[str]) -> dict[str, list[Line]]:
    """Return each product's lines, by its key: those of its active, default bill. Where that is unclear, it asks."""
    found = {}
    passed_over = []
    ticks = {line.values.get(tables.ACTIVE) for line in lines}
    inactive = {"no", None} if ticks == {"yes", None} else {"no"}  # Odoo exports its False as a blank.
    for product, rows in grouped((line for line in lines if line.is_wanted), "Product").items():
        bills = _bills(layout, rows)
        active = {
            name: kept
            for name, bill in bills.items()
            if (kept := [r for r in bill if r.values.get(tables.ACTIVE) not in inactive and r.state != "enquiry"])
        }
        if chosen := _chosen(layout, active):
            found[product] = chosen
        if len(chosen or ()) < len(rows):
            passed_over.append(rows[0].text("Product"))
    if passed_over:
        notes.append(f"Left out what is not the active, default one for {listed(passed_over)}.")
    return found


def _bills(layout: Layout, rows: list[Line]) -> dict[str, list[Line]]:
    """Return a product's rows by the name of their bill. A bill that has none is called by its first row."""
    is_named = _names_whole_bills(layout, rows)
    is_ranked = layout.table == tables.BOM or layout.is_nested("Operation")
    # Where no bill has a second line, only a repeated component shows that these rows are several bills.
    are_apart = layout.is_nested("Component") and len({key(line.text("Component")) for line in rows}) < len(rows)
    firsts: dict[object, int] = {}
    bills = defaultdict(list)
    for line in rows:
        alike = line.place.row if are_apart else firsts.setdefault(is_ranked and _rank(line), line.place.row)
        bills[(is_named and line.text(tables.BILL)) or f"row {line.head or alike}"].append(line)
    return bills


def _rank(line: Line) -> tuple[bool, float]:
    """ERPNext marks its default. Odoo takes the lowest Sequence, and of equal ones the oldest, which no file tells."""
    return line.values.get(tables.DEFAULT) != "yes", line.values.get(tables.BILL_RANK, 0.0)


def _names_whole_bills(layout: Layout, rows: list[Line]) -> bool:
    """In a plain list, an ID or a Reference that differs on every row is that row's own."""
    if tables.BILL not in layout.columns:
        return False
    is_a_rows_own = key(layout.header(tables.BILL).value) in ("id", "reference", "code") and not (
        layout.is_nested("Component") or layout.is_nested("Operation") or tables.DEFAULT in layout.columns
    )
    return not (is_a_rows_own and len({line.text(tables.BILL) for line in rows}) == len(rows))


def _chosen(layout: Layout, bills: dict[str, list[Line]]) -> list[Line] | None:
    ranks = {name: _rank(bill[0]) for name, bill in bills.items()}
    best = [name for name, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) < 2:
        return bills[best[0]] if best else None
    first = bills[best[1]][0]
    subject = f"bill of {first.text('Product')}"
    said = layout.said(subject)
    if key(said) == "all":
        return sorted((line for name in best for line in bills[name]), key=lambda line: line.place.row)
    if chosen := next((name for name in best if key(name) == key(said)), None):
        return bills[chosen]
    text = f"{first.text('Product')} has several that are active: {listed(map(quoted, best))}. Which one holds?"
    text += " If they are parts of one, say all."
    layout.ask(first.at(tables.BILL), subject, text, best[0] or best[1])
    return None
