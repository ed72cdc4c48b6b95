"""A network as plain lists, and as Odoo and ERPNext would export it. Each gives its rows, as dicts, by file name."""

from itertools import zip_longest

from .network import UNITS, Step

OLD_STEPS, OLD_COMPONENTS = [Step("File", "Vice", 99, False, 99, 10)], {"Rivet": 9}


def plain(network):
    """Every row says it all. The routings' rows stand in any order."""
    states = {"open": "Confirmed", "quoted": "Quoted", "closed": "Closed", "cancelled": "Lost"}
    units = {"piece": "pcs", "pair": "pair", "dozen": "doz"}
    routings, bills = [], []
    for name, product, steps, components, is_current in _bills(network):
        head = {"Revision": "B" if is_current else "A", "Active": "yes" if is_current else "no"}
        routings += [
            {"Part": name, "Op no": 10 * number, "Operation": step.operation, "Work centre": step.service}
            | {"Setup (min)": step.minutes * step.is_fixed, "Run time (min)": step.minutes * (not step.is_fixed)}
            | {"Hourly rate": step.rate, **head}
            for number, step in enumerate(steps, 1)
        ]
        bills += [
            {"Parent": name, "Base qty": product.makes, "Component": component, "Qty": pieces * product.makes} | head
            for component, pieces in components.items()
        ]
    network.chance.shuffle(routings)
    orders = [
        {"Order no": name, "Line": line.number, "Item": line.product, "Qty": line.quantity, "UoM": units[line.unit]}
        | {"Shipped qty": line.delivered, "Due date": f"{order.due:%d.%m.%Y}", "Status": states[order.state]}
        for name, order in network.orders.items()
        for line in _lines(order)
    ]
    return {"prices": _prices(network), "routings": routings, "parts": bills, "orders": orders}


def odoo(network):
    """Times are for a piece, whatever the bill makes. A fixed time is the work centre's Setup Time."""
    states = {"open": "Sales Order", "quoted": "Quotation Sent", "closed": "Sales Order", "cancelled": "Cancelled"}
    units = {"piece": "Units", "pair": "Pairs", "dozen": "Dozens"}
    bills, orders = [], []
    for name, product, steps, components, is_current in _bills(network):
        head = {"Product": name, "Sequence": 1 if is_current else 2, "Quantity": product.makes}
        lines = [
            {"BoM Lines/Component": component, "BoM Lines/Quantity": pieces * product.makes}
            | {"BoM Lines/Product Unit of Measure": "Units"}
            for component, pieces in components.items()
        ]
        operations = [
            {"Operations/Sequence": 100, "Operations/Operation": step.operation, "Operations/Work Center": step.service}
            | {"Operations/Manual Duration": 0.8 * step.minutes * (not step.is_fixed)}
            | {"Operations/Work Center/Time Efficiency": 80.0, "Operations/Work Center/Cost per hour": step.rate}
            | {"Operations/Work Center/Setup Time": step.minutes * step.is_fixed}
            for step in steps
        ]
        bills += _record(head | {"Unit of Measure": "Units"}, lines, operations)
    for name, order in network.orders.items():
        lines = [
            {"Order Lines/Product": line.product, "Order Lines/Quantity": float(line.quantity)}
            | {"Order Lines/Unit of Measure": units[line.unit]}
            | {"Order Lines/Delivery Quantity": line.quantity if order.state == "closed" else line.delivered}
            for line in _lines(order)
        ]
        orders += _record({"Order Reference": name, "Delivery Date": order.due, "Status": states[order.state]}, lines)
    return {"prices": _prices(network), "mrp.bom": bills, "sale.order": orders}


def erpnext(network):
    """Times are for all that the bill makes, and for a Batch Size, unless they are fixed."""
    states = {"open": "To Deliver and Bill", "quoted": "Draft", "closed": "Completed", "cancelled": "Cancelled"}
    units = {"piece": "Nos", "pair": "Pair", "dozen": "Box"}
    bills, orders = [], []
    for name, product, steps, components, is_current in _bills(network):
        head = {"ID": f"BOM-{name}-00{1 + is_current}", "Item": name, "Quantity": product.makes}
        lines = [
            {"Item Code (Items)": component, "Qty (Items)": pieces * product.makes, "UOM (Items)": "Nos"}
            for component, pieces in components.items()
        ]
        operations = [
            {"Operation (Operations)": step.operation, "Workstation (Operations)": step.service}
            | {"Operation Time (Operations)": step.minutes * (1 if step.is_fixed else 2 * product.makes)}
            | {"Batch Size (Operations)": 2, "Fixed Time (Operations)": int(step.is_fixed)}
            | {"Hour Rate (Operations)": step.rate}
            for step in steps
        ]
        bills += _record(head | {"Is Active": 1, "Is Default": int(is_current)}, lines, operations)
    for name, order in network.orders.items():
        head = {"ID": name, "Status": states[order.state], "Delivery Date": "30-04-2027"}
        orders += [
            head
            | {"Item Code (Sales Order Item)": line.product, "Quantity (Sales Order Item)": line.quantity}
            | {"UOM (Sales Order Item)": units[line.unit], "UOM Conversion Factor (Sales Order Item)": UNITS[line.unit]}
            | {"Delivered Qty (Sales Order Item)": line.delivered}
            | {"Delivery Date (Sales Order Item)": f"{order.due:%d-%m-%Y}"}
            for line in _lines(order)
        ]
    return {"prices": _prices(network), "BOM": bills, "Sales Order": orders}


def _bills(network):
    """Each bill also has a part that is in stock."""
    for name, product in network.products.items():
        if product.has_an_old_bill:
            yield name, product, OLD_STEPS, OLD_COMPONENTS, False
        yield name, product, product.steps, product.components | {"Screw": 4}, True


def _lines(order):
    return [line for line in order.lines if line.is_exported]


def _record(head, *tables):
    """A record's own cells stand in its first row alone, and its tables side by side."""
    return [{k: v for part in parts for k, v in part.items()} for parts in zip_longest([head], *tables, fillvalue={})]


def _prices(network):
    return [
        {"Operation": operation, "Service": service, "Price": terms["Cost"], "Min charge": terms["Minimum charge"]}
        | {"Lead time (days)": terms["Lead days"]}
        for (operation, service), terms in network.prices.items()
    ]
