"""The shipments and runs that set an order's delivery."""

from .plan import CheckedOrder, Run, Shipment


def last_arrivals(order: CheckedOrder) -> dict[Run, Shipment]:
    """Return the shipment that each run gets last."""
    by_arrival = sorted(order.shipments, key=lambda shipment: shipment.arrive)
    return {shipment.receiver: shipment for shipment in by_arrival if shipment.receiver}


def chains(order: CheckedOrder) -> list[tuple[list[Shipment], float]]:
    """Return the chains of shipments from supplier to customer that set the delivery, with their shares in it."""
    last = last_arrivals(order)
    found = []
    for final, share in order.deciding:
        chain = [final]
        while sender := chain[-1].sender:
            chain.append(last[sender])
        found.append((chain[::-1], share))
    return found
