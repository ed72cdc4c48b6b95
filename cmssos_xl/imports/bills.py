"""Picks, of each product's bills or routings in a file, the one that holds."""

from collections import defaultdict

from ..findings import listed, quoted
from ..text import key
from . import tables
from .lines import Line, grouped
from .recognise import Layout
from .synonyms import spelling


def bills_in_force(layout: Layout, lines: list[Line], notes: list[str]) -> dict[str, list[Line]]:
    """Return each product's lines, by its key: those of its active, default bill. Where that is unclear, it asks."""
    found = {}
    passed_over = []
    for product, rows in grouped((line for line in lines if line.is_wanted), "Product").items():
        bills: dict[str, list[Line]] = defaultdict(list)
        is_named = _names_whole_bills(layout, rows)
        for line in rows:
            bills[(line.text(tables.BILL) if is_named else "") or (f"row {line.head}" if line.head else "")].append(
                line
            )
        active = {name: kept for name, bill in bills.items() if (kept := [line for line in bill if _is_active(line)])}
        if chosen := _chosen(layout, active):
            found[product] = chosen
        if len(bills) > 1 or not active:
            passed_over.append(rows[0].text("Product"))
    if passed_over:
        notes.append(f"Left out what is not the active, default one for {listed(passed_over)}.")
    return found


def _names_whole_bills(layout: Layout, rows: list[Line]) -> bool:
    """In a plain list, an ID or a Reference that differs on every row is that row's own."""
    if tables.BILL not in layout.columns:
        return False
    is_a_rows_own = key(layout.header(tables.BILL).value) in ("id", "reference", "code") and not (
        layout.is_nested("Component") or layout.is_nested("Operation") or tables.DEFAULT in layout.columns
    )
    return not (is_a_rows_own and len({line.text(tables.BILL) for line in rows}) == len(rows))


def _is_active(line: Line) -> bool:
    is_unticked = tables.ACTIVE in line.cells and line.values.get(tables.ACTIVE) == "no"
    return not is_unticked and line.state != "enquiry"


def _chosen(layout: Layout, bills: dict[str, list[Line]]) -> list[Line] | None:
    """ERPNext marks its default. Odoo takes the lowest Sequence, and of equal ones the oldest, which no file tells."""
    ranks = {
        name: (bill[0].values.get(tables.DEFAULT) != "yes", bill[0].values.get(tables.BILL_RANK, 0.0))
        for name, bill in bills.items()
    }
    best = [name for name, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) < 2:
        return bills[best[0]] if best else None
    first = bills[best[1]][0]
    subject = f"bill of {first.text('Product')}"
    said = layout.choices.answers.get(spelling(subject), "")
    if chosen := next((name for name in best if key(name) == key(said)), None):
        return bills[chosen]
    text = f"{first.text('Product')} has several that are active: {listed(map(quoted, best))}. Which one holds?"
    layout.ask(first.at(tables.BILL), subject, text, best[0] or best[1])
    return None
