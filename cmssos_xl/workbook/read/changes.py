"""Applies what-if changes to a workbook's cells, and reads them again as if the planner had typed them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Literal, NamedTuple

from ...findings import Findings, quoted
from ...model.calendar import ALL_HOURS, RoundTheClock, time_value
from ...results.studies import Case, OfferChange, Variation
from ...text import as_text, key
from ...xlsx.grid import Cell
from .. import schema
from ..cells.records import read_cell
from ..cells.table import Row, Table, row_number
from ..cells.times import Context
from ..cells.values import NO, ValueReader
from ..fields import Field
from ..schema import CHOSEN, HUBS, OUT_OF_ACTION, SCALE_COSTS, SCALE_DAYS
from .names import Names
from .problem import BookReading, read_inputs

FACTOR = Field("The factor", "number", "", most=100)
WEIGHTS, PRICES = ("Cost weight", "Time weight", "Quality weight"), ("Cost of a day", "Cost of a quality point")
USUAL_FACTORS = (0.4, 4.0)


class Change(NamedTuple):
    """One row of Scenarios, or one value of a row of Sweeps."""

    what: str
    target: Cell
    value: Cell

    @property
    def subject(self) -> str:
        return self.what if self.target.value is None else f"{self.what} for {as_text(self.target.value)}"

    def __str__(self) -> str:
        if self.what == OUT_OF_ACTION:
            return f"{self.what}: {as_text(self.target.value or self.value.value or 'none')}"
        return f"{self.subject}: {'none' if self.value.value is None else as_text(self.value.value)}"

    def variation(self) -> Variation:
        value = self.value.value
        return Variation(self.what, self.subject, value, "none" if value is None else as_text(value), str(self))


class CaseMaker:
    """Makes cases of one workbook."""

    def __init__(self, base: BookReading, findings: Findings) -> None:
        assert base.problem
        self._base = base
        self._problem = base.problem
        self._findings = findings

    def make(self, name: str, changes: Sequence[Change]) -> Case:
        tables = dict(self._base.inputs.tables)
        settings = list(self._base.changes)
        case = Case(name, [change.variation() for change in changes], self._base)
        earlier = set()
        for change in changes:
            if key(change.subject) in earlier and change.what not in (
                OUT_OF_ACTION,
                schema.BUSY,
                schema.HOLIDAY,
                schema.OVERTIME,
            ):
                self._findings.error(change.value, f"{quoted(name)} changes {change.subject} twice. Remove one row.")
            earlier.add(key(change.subject))
            if self._is_for_an_archived_order(change):
                message = f"{as_text(change.target.value)} is delivered or cancelled, so this row changes nothing."
                self._findings.warn(change.target, message)
            elif change.what in (OUT_OF_ACTION, SCALE_COSTS, SCALE_DAYS):
                case.offer_changes += self._offers(change)
            elif change.what == schema.MATERIAL_LATE:
                tables |= self._with_late_material(tables, change)
            elif table := self._changed_table(tables, change):
                tables[table.schema.name] = table
            elif change.target.value is not None:
                self._findings.error(change.target, f"{change.what} holds for the whole book. Leave For blank.")
            else:
                settings.append({"Setting": change.value._replace(value=change.what), "Value": change.value})
        if len(case.offer_changes) < len(changes):
            case.reading = read_inputs(replace(self._base.inputs, tables=tables), settings, Findings())
            self._report(case, changes)
        return case

    def _is_for_an_archived_order(self, change: Change) -> bool:
        if change.what not in (*schema.ORDER_CHANGES, schema.NOT_BEFORE) or change.target.value is None:
            return False
        name = key(change.target.value)
        inputs = self._base.inputs
        open_orders = (row["Order"].value for row in inputs.tables["Orders"].rows)
        gone = [*(inputs.archived or ()), *(paper.order for paper in self._problem.agreement.cancelled)]
        return name in map(key, gone) and name not in map(key, open_orders)

    def _changed_table(self, tables: dict[str, Table], change: Change) -> Table | None:
        """Return the table as the change leaves it, or None for a change of a setting."""
        what, target, value = change
        if what in schema.ORDER_CHANGES:
            return _with_value(tables["Orders"], "Order", self._targets(target, "order"), change)
        is_for_a_material = what == "Lead days" and key(target.value) in map(key, self._problem.materials)
        if what == schema.IN_STOCK or is_for_a_material:
            return _with_value(tables["Materials"], "Material", self._targets(target, "material"), change)
        if what in schema.OFFER_CHANGES:
            return _with_value(tables["Offers"], "Service", self._services(target), change)
        if what == "Machines" or (what == "Overrun" and target.value is not None):
            return _with_value(tables["Services"], "Service", self._services(target), change)
        if what == schema.HUB_DAYS:
            places = self._targets(target, "place")
            return _with_value(_with_places(tables["Locations"], places, change), "Location", places, change)
        if what == schema.NOT_BEFORE:
            self._targets(target, "order")
            rules = [{"Order": target, "Rule": value._replace(value="not before"), "Start": value}]
            return _with_rows(tables["Rules"], rules if value.value is not None else [])
        if what == schema.BUSY:
            ends = []
            if isinstance(value.value, str):
                ends = re.split(" to ", value.value.removeprefix("from "), maxsplit=1)
            if len(ends) == 2:
                start, end = ends
            else:
                start = self._now
                end = value.value
            if len(ends) != 2 and self._is_past(value):
                self._findings.warn(value, "This is before Today, so this row changes nothing.")
                return tables["Busy"]
            cells = ({"Service": name, "From": start, "To": end} for name in sorted(self._services(target)))
            rows = [{column: value._replace(value=typed) for column, typed in row.items()} for row in cells]
            return _with_rows(tables["Busy"], rows if end is not None else [])
        if what == schema.HOURS:
            # People and tools have no hours of their own. Where only they are named, the reader says so.
            services = self._services(target)
            held = {name for offers in self._problem.offers.values() for offer in offers for name in offer.needs}
            return _with_value(tables["Services"], "Service", services - held or services, change)
        if what == schema.LEAVES:
            return _with_value(tables["Carriers"], "Carrier", self._targets(target, "carrier"), change)
        if what in (schema.HOLIDAY, schema.OVERTIME):
            return _with_rows(tables["Holidays"], self._holiday(change))
        if what == HUBS and target.value is None:
            return self._with_hubs(tables["Locations"], change)
        return None

    def _with_late_material(self, tables: dict[str, Table], change: Change) -> dict[str, Table]:
        """What is on order comes so much later, and so does what is still to be bought."""
        problem = self._problem
        reader = ValueReader(
            schema.SHEETS["Materials"].column("Lead days"),
            (),
            Context(problem.calendar, week=problem.calendar.week if problem.calendar else ALL_HOURS),
        )
        days = read_cell(reader, change.value, self._findings) if change.value.value is not None else 0.0
        late = [problem.materials[name] for name in self._targets(change.target, "material") if name and days]
        leads = {
            m.row: f"{(m.lead_days or 0.0) + days:.6f} days"
            for m in late
            if m.lead_days is not None or m.is_always_at_hand
        }
        coming = (purchase for material in late for purchase in material.purchases if purchase.arrives > problem.today)
        arrivals = {p.row: time_value(problem.network.after(p.arrives, days), problem.calendar) for p in coming}

        def with_cells(table: Table, column: str, values: Mapping[int, object]) -> Table:
            cells = (
                {column: change.value._replace(value=values[n])} if n in values else {}
                for n in map(row_number, table.rows)
            )
            return replace(table, rows=[row | cell for row, cell in zip(table.rows, cells, strict=True)])

        return {
            "Materials": with_cells(tables["Materials"], "Lead days", leads),
            "Purchases": with_cells(tables["Purchases"], "Arrives", arrivals),
        }

    @property
    def _now(self) -> float | datetime:
        """Today, for a cell. A number of days would miss the hours that only some firms work."""
        problem = self._problem
        calendar = problem.calendar
        if isinstance(calendar, RoundTheClock):
            return calendar.to_exact_moment(problem.today)
        return problem.today

    def _is_past(self, cell: Cell) -> bool:
        reader = ValueReader(schema.SHEETS["Busy"].column("To"), (), Context(self._problem.calendar))
        end = None if cell.value is None else read_cell(reader, cell, Findings())
        return end is not None and end <= self._problem.today

    def _holiday(self, change: Change) -> list[Row]:
        """Overtime is a date and its hours, such as 2027-03-06 8-12."""
        what, target, value = change
        if value.value is None:
            return []
        if what == schema.HOLIDAY:
            return [{"Date": value, "SME": target}]
        found = re.fullmatch(r"(.+?\d{4}\S*|\S+),? (\d.*)", as_text(value.value))
        if not found or not isinstance(value.value, str):
            self._findings.error(value, "Overtime needs a date and then its hours, such as 2027-03-06 8-12.")
            return []
        return [
            {"Date": value._replace(value=found[1].rstrip(",")), "Hours": value._replace(value=found[2]), "SME": target}
        ]

    def _report(self, case: Case, changes: Sequence[Change]) -> None:
        """Report a case's errors at its own rows: the base has none, so the changes have caused them."""
        first_value = changes[0].value
        by_money = case.reading.settings.scoring == "money"
        for change in (change for change in changes if change.what in (WEIGHTS if by_money else PRICES)):
            self._findings.warn(
                change.value, f"{change.what} has no effect under {case.reading.settings.scoring} scoring."
            )
        for finding in (finding for finding in case.reading.findings if finding.severity == "error"):
            if finding.sheet == first_value.sheet:
                self._findings.add(finding)
            else:
                self._findings.error(first_value, f"{quoted(case.name)} leads to a problem at {finding}")

    def _names(self, home: str, names: Sequence[str]) -> Names:
        return Names.of(names, home, self._findings)

    def _targets(self, cell: Cell, kind: str) -> list[str]:
        """Return the order or place that the cell names, or all of them."""
        orders = [order.name for order in (*self._problem.orders, *self._problem.enquiries)]
        home, every = {
            "order": ("an order in Orders", orders),
            "place": ("a place in Locations", list(self._problem.locations)),
            "material": ("a material in Materials", list(self._problem.materials)),
            "carrier": ("a carrier in Carriers", list(self._problem.carriers)),
        }[kind]
        names = self._names(home, every)
        if cell.value is not None and not names.find(cell.value):
            names.report_unknown(as_text(cell.value), cell)
        return every if cell.value is None else [names.find(cell.value) or ""]

    def _with_hubs(self, table: Table, change: Change) -> Table:
        places = self._names("a place in Locations", list(self._problem.locations))
        pieces = re.split("[,;]", as_text(change.value.value or ""))
        hubs = []
        while pieces:
            # A place's own name may hold a comma.
            size = next((n for n in range(min(4, len(pieces)), 1, -1) if places.find(",".join(pieces[:n]))), 1)
            name = ",".join(pieces[:size]).strip()
            pieces = pieces[size:]
            if place := places.find(name):
                hubs.append(place)
            elif key(name) not in ("", "none"):
                places.report_unknown(name, change.value)
        no, yes = (Change("Hub", change.target, change.value._replace(value=answer)) for answer in (False, True))
        table = _with_value(_with_places(table, hubs, change), "Location", places, no)
        return _with_value(table, "Location", hubs, yes)

    def _offers(self, change: Change) -> list[OfferChange]:
        if change.what == OUT_OF_ACTION:
            # A sweep names one after another under Values.
            target = change.value if change.target.value is None else change.target
            if target.value is None or key(target.value) == CHOSEN:
                self._findings.error(change.target, "Name the service or SME that is out of action.")
                return []
            in_action = target is change.target and change.value.value is not None and key(change.value.value) in NO
            return [] if in_action else [OfferChange("remove", self._services(target))]
        if change.value.value is None:
            self._findings.error(change.value, f"{change.what} needs a factor, such as 1.1 for 10% more.")
            return []
        signed = re.fullmatch(r"([+-]\d{1,2}(?:\.\d+)?) ?%", as_text(change.value.value), re.ASCII)
        typed = change.value._replace(value=1 + float(signed[1]) / 100) if signed else change.value
        factor = read_cell(ValueReader(FACTOR, (), Context()), typed, self._findings)
        if factor is not None and not USUAL_FACTORS[0] <= factor <= USUAL_FACTORS[1]:
            self._findings.warn(change.value, f"This multiplies by {factor:g}. For 10% more, type 1.1.")
        chosen = key(change.target.value) in (CHOSEN, "chosen")
        services = None if chosen else self._services(change.target)
        what: Literal["scale costs", "scale days"] = "scale costs" if change.what == SCALE_COSTS else "scale days"
        return [OfferChange(what, services, 1.0 if factor is None else factor)]

    def _services(self, cell: Cell) -> frozenset[str]:
        services = self._problem.services.values()
        if cell.value is None:
            return frozenset(self._problem.services)
        named = {service.name for service in services if key(service.name) == key(cell.value)}
        owned = {service.name for service in services if key(service.sme) == key(cell.value)}
        if named and owned and named != owned:
            self._findings.error(cell, f"{quoted(cell.value)} is both a service and an SME. Rename one of them.")
        elif not named and not owned:
            known = self._names("a service, or an SME that has one", [n for s in services for n in (s.name, s.sme)])
            known.report_unknown(as_text(cell.value), cell)
        return frozenset(named or owned)


def _with_value(table: Table, column: str, names: Iterable[str], change: Change) -> Table:
    """Return the table with the new value in the rows of these names. A bare duration is in working days."""
    wanted = set(map(key, names))
    unit = table.time_units.get(change.what, "days")
    cell = change.value
    if unit != "days" and isinstance(cell.value, int | float):
        cell = cell._replace(value=f"{cell.value:.9f} days")
    return replace(
        table, rows=[row | {change.what: cell} if key(row[column].value) in wanted else row for row in table.rows]
    )


def _with_places(locations: Table, places: Iterable[str], change: Change) -> Table:
    """Return Locations with a row for each of these places. A town that is looked up by name may have none."""
    listed = {key(row["Location"].value) for row in locations.rows}
    missing = (place for place in dict.fromkeys(places) if place and key(place) not in listed)
    return _with_rows(locations, [{"Location": change.value._replace(value=place)} for place in missing])


def _with_rows(table: Table, rows: list[Row]) -> Table:
    blank = {column.name: Cell(table.name) for column in table.schema.columns}
    return replace(table, rows=[*table.rows, *(blank | row for row in rows)])
