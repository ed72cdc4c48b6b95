"""Reads distances, as a list or a matrix, and finds those that the orders need but lack."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice, pairwise, permutations

from ...findings import listed, nearest, quoted
from ...model.problem import Problem
from ...model.shape import shipping_pairs
from ...text import as_text, key
from ...xlsx.formats import shown_name
from ...xlsx.grid import Cell, Grid, Shown
from ..cells.header import HEADER_ROWS
from ..cells.headings import Heading, check_unit
from ..cells.records import read_cell
from ..cells.table import report_looks
from ..cells.values import ValueReader
from ..schema import SHEETS
from .names import without_duplicates
from .network import NetworkSheets
from .session import Session

KM = SHEETS["Distances"].column("Km")
Pair = tuple[str, str]


class DistancesReader:
    """The Distances sheet."""

    def __init__(self, session: Session, network: NetworkSheets) -> None:
        self._session = session
        self._findings = session.findings
        self._network = network
        self._names = network.places.names
        self.distances: dict[Pair, float] = {}
        self._rows: dict[str, int] = {}
        self._columns: dict[str, int] = {}
        errors = self._findings.errors
        if session.inputs.matrix is None:
            self._read_list()
        elif self._names.complete:
            self._read_matrix(session.inputs.matrix)
        self._sound = errors == self._findings.errors and session.inputs.tables["Distances"].readable

    def _read_list(self) -> None:
        records = self._session.records("Distances", may_be_blank="Km")
        for record in records:
            for column in ("From", "To"):
                # Without Locations, a list of distances may have places that nobody is in today.
                (self._names if self._network.places.records else self._network.places).resolve(record, column)
        # The same distance twice does no harm.
        distinct = {(r["From"], r["To"], r["Km"]): r for r in reversed(records) if r["Km"] is not None}
        for record in without_duplicates(
            sorted(distinct.values(), key=lambda r: r.row), ("From", "To"), self._findings
        ):
            self._add((record["From"], record["To"]), record["Km"], record.at("Km"))

    def _read_matrix(self, grid: Grid) -> None:
        counts = {n: sum(map(self._is_place, cells.values())) for n, cells in islice(grid.rows.items(), HEADER_ROWS)}
        most = max(counts.values(), default=0)
        header = next((number for number, count in counts.items() if count and 2 * count >= most), None)
        below = {number: cells for number, cells in grid.rows.items() if header and number > header}
        labelled = Counter(column for cells in below.values() for column, v in cells.items() if self._is_place(v))
        if header is None or not labelled:
            if any(isinstance(value, int | float) for cells in grid.rows.values() for value in cells.values()):
                advice = "Use the columns From, To and Km, or a matrix with the places along its top and left side."
                self._findings.error(grid.cell(min(grid.rows), 1), f"No distances were found here. {advice}")
            return
        side = min(column for column, count in labelled.items() if 2 * count >= max(labelled.values()))
        corner = grid.cell(header, side)
        if unit := re.search(r"\b(mi|miles)\b", key(corner.value)):
            check_unit(Heading(KM, unit[1]), corner, self._findings)
        senders = {key(cells[side]) for cells in below.values() if side in cells}
        for column in (column for column in grid.rows[header] if column > side):
            self._label(grid.cell(header, column), self._columns, column, senders)
        for number, cells in below.items():
            if self._is_place(cells.get(side)) or not cells.keys().isdisjoint(self._columns.values()):
                self._label(grid.cell(number, side), self._rows, number, None)
        self._read_cells(grid)
        for row in self._rows.values():
            report_looks(grid, row, self._columns.values(), self._findings)

    def _read_cells(self, grid: Grid) -> None:
        cells = {(a, b): grid.cell(row, column) for a, row in self._rows.items() for b, column in self._columns.items()}
        reader = ValueReader(KM, [cell.value for cell in cells.values()], self._session.context)
        for (a, b), cell in cells.items():
            # People put dashes and crosses on the diagonal.
            skipped = cell.value is None or (a == b and isinstance(cell.value, str))
            if not skipped and (km := read_cell(reader, cell, self._findings)) is not None:
                self._add((a, b), km, cell)

    def _is_place(self, value: object) -> bool:
        return value is not None and self._names.find(value) is not None

    def _label(self, cell: Cell, found: dict[str, int], position: int, senders: set[str] | None) -> None:
        name = shown_name(cell.value) if isinstance(cell.value, Shown) else as_text(cell.value)
        if cell.value is None:
            self._findings.error(cell, "This row of distances has no place. Name it.")
        elif (place := self._names.find(cell.value)) in found:
            self._findings.error(cell, f"{quoted(name)} is in the matrix twice. Remove or rename one.")
        elif place:
            found[place] = position
        elif senders is None or key(name) in senders or nearest(name, self._names):
            self._names.report_unknown(name, cell)
        else:
            self._findings.warn(cell, f"{quoted(name)} is not a place in Locations, so this column is not read.")

    def _add(self, pair: Pair, km: float, cell: Cell) -> None:
        if pair[0] != pair[1]:
            self.distances[pair] = km
        if (pair[0] == pair[1]) != (km == 0):
            effect = "makes shipping between them free and instant"
            if km:
                effect = "is ignored: shipping within a place is free"
            self._findings.warn(cell, f"{km:g} km from {pair[0]} to {pair[1]} {effect}.")

    def locate_what_is_booked(self, problem: Problem) -> None:
        """Find the towns between which parts may have left already, since the past is worked out from distances."""
        if problem.settings.transport == "none":
            return
        legs = set[Pair]()
        for order in (order for order in problem.orders if order.history.bookings or order.history.journeys):
            history = order.history
            sites = {problem.services[booking.service].location for booking in history.bookings.values()}
            sites.update(place for way in history.journeys.values() for journey in way for place in journey[:2])
            legs.update(permutations({order.origin, order.destination, *sites, *problem.hubs} - {""}, 2))
        self._network.places.locate({place for pair in _unknown(problem, legs) for place in pair})

    def check_coverage(self, problem: Problem) -> None:
        """Every way that some choice of offers could call for must have a length."""
        places = self._network.places
        unreadable = any(record.bad for record in places.records) or "Transport" in self._session.read.bad
        if problem.settings.transport == "none" or unreadable or not self._sound or not self._names.complete:
            return
        ways = _ways(problem)
        if ways and problem.settings.transport == "hubs" and not problem.hubs:
            message = "Transport is hubs, but no place is a hub. Set Hub to yes in Locations, or change Transport."
            self._findings.error(self._session.setting_cell("Transport"), message)
        missing = _unknown(problem, _legs(problem, ways) | _legs_without_a_length(problem))
        asked = places.look_up({place for pair in missing for place in pair})
        missing = [pair for pair in _unknown(problem, missing) if asked.isdisjoint(pair)]
        counts = Counter(place for pair in missing for place in pair)
        by_place: dict[str, list[str]] = {}
        for pair in missing:
            if cell := self._matrix_cell(*pair) or self._matrix_cell(*pair[::-1]):
                self._findings.error(
                    cell, f"The distance between {listed(pair)} is missing. Type it, or give both coordinates."
                )
            else:
                place = max(pair, key=lambda name: (not problem.locations[name].coordinates, counts[name]))
                by_place.setdefault(place, []).append(pair[pair[0] == place])
        for place, others in by_place.items():
            advice = "Add it in Distances, or give the places a Latitude and Longitude."
            self._findings.error(
                places.cells.get(place, Cell("Journeys")),
                f"The distance from {place} to {listed(others)} is missing. {advice}",
            )

    def _matrix_cell(self, origin: str, destination: str) -> Cell | None:
        matrix = self._session.inputs.matrix
        if matrix and origin in self._rows and destination in self._columns:
            return matrix.cell(self._rows[origin], self._columns[destination])
        return None


def _unknown(problem: Problem, legs: Iterable[Pair]) -> list[Pair]:
    return sorted({(min(leg), max(leg)) for leg in legs if math.isnan(problem.km(*leg))})


def _legs_without_a_length(problem: Problem) -> set[Pair]:
    """Return the legs of the journeys that have left, and whose figures are not known."""
    trips = (trip for order in problem.orders for trips in order.history.left.values() for trip in trips)
    return {
        leg for trip in trips if math.isnan(trip.km) for leg in pairwise((trip.origin, *trip.via, trip.destination))
    }


def _ways(problem: Problem) -> set[Pair]:
    sites = {
        name: {problem.services[o.service].location for o in offers if o.service}
        for name, offers in problem.offers.items()
    }
    ways = set[Pair]()
    pairs = {}
    for order in problem.orders:
        # Work that is booked or under way may be at a site that has no offer now, and parts may be forwarded.
        steps = order.product.steps
        history = order.history
        for (step, _), booking in history.bookings.items():
            sites.setdefault(steps[step].operation, set()).add(problem.services[booking.service].location)
        for (_, receiver), trips in history.left.items():
            if receiver is None and order.destination:
                ways.add((trips[-1].destination, order.destination))
            elif receiver and receiver not in history.facts:
                ways |= {(trips[-1].destination, site) for site in sites.get(steps[receiver[0]].operation, ())}
    ways = {(a, b) for a, b in ways if a and b and a != b}
    for order in (*problem.orders, *problem.enquiries):
        product = order.product
        is_new = id(order.product) not in pairs
        if is_new:
            pairs[id(product)] = shipping_pairs(product.top)
        for pair in pairs[id(product)]:
            if is_new or None in pair:
                origins, destinations = (
                    sites.get(product.steps[step].operation, ()) if step else (end,)
                    for step, end in zip(pair, (order.origin, order.destination), strict=True)
                )
                ways |= {(a, b) for a in origins for b in destinations if a and b and a != b}
    return ways


def _legs(problem: Problem, ways: set[Pair]) -> set[Pair]:
    transport = problem.settings.transport
    if transport in ("hubs", "carriers"):
        timed_by_km = [row for rows in problem.carriers.values() for row in rows if row.days is None]
        legs = {way for way in ways for row in timed_by_km if {row.origin, row.destination} <= {None, *way}}
    else:
        legs = set(ways)
    if ways and transport in ("hybrid", "hubs"):
        legs |= {(place, hub) for place in {place for way in ways for place in way} for hub in problem.hubs}
        legs |= set(permutations(problem.hubs, 2))
    return legs
