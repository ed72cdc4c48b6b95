"""Reads Locations, and finds the places that it does not locate among the world's towns."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from ... import size_limits
from ...findings import listed, nearest, quoted
from ...model.network import Location
from ...xlsx.grid import Cell
from .. import towns
from ..cells.coordinates import read_coordinates
from ..cells.records import Record
from .session import Session


class Places:
    """A place need not be listed: naming it is enough."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.records, self.names = session.definitions("Locations", "Location", "a place in Locations")
        self.locations = {record["Location"]: self._location(record) for record in self.records}
        self.cells: dict[str, Cell] = {record["Location"]: record.at("Location") for record in self.records}
        """Where each place is defined, or else first named."""
        self._taken: dict[str, towns.Town] = {}
        hubs = [record for record in self.records if record["Hub"]]
        if len(hubs) > size_limits.HUBS:
            message = f"{len(hubs)} places are hubs; at most {size_limits.HUBS} can be. Set the others to no."
            session.findings.error(hubs[size_limits.HUBS].at("Hub"), message)
        typed = session.settings.country
        self._country = towns.country_code(typed) if typed else None
        if typed and not self._country:
            message = f"{quoted(typed)} is not known as a country. Type its English name or its code, such as IT."
            session.findings.error(session.setting_cell("Country"), message)

    def resolve(self, record: Record, column: str) -> None:
        """Put the place as it is defined in place of the name as typed."""
        typed = record[column]
        if typed is not None and not self.names.find(typed):
            name = self.names.add(typed)
            self.locations[name] = Location(name, read_coordinates(name))
            self.cells[name] = record.at(column)
        self.names.resolve(record, column)

    def remember(self, name: str) -> None:
        """Add a place that is only on record, if it is a town that can be found without asking."""
        if coordinates := read_coordinates(name) or self._coordinates_of(name):
            self.locations[self.names.add(name)] = Location(name, coordinates)

    def locate(self, names: Iterable[str]) -> None:
        """Give these places their towns' coordinates, where that needs no question."""
        for name in (name for name in names if not self.locations[name].coordinates):
            self.locations[name] = replace(self.locations[name], coordinates=self._coordinates_of(name))

    def _coordinates_of(self, name: str) -> tuple[float, float] | None:
        found = towns.towns_called(name, self._country)
        if len(found) != 1:
            return None
        self._taken[name] = found[0]
        return found[0].coordinates

    def look_up(self, needed: Collection[str]) -> set[str]:
        """Locate these places, and say which towns were taken. Returns the places that it asks about."""
        self.locate(needed)
        asked = set()
        for name in (name for name in self.locations if name in needed and not self.locations[name].coordinates):
            found = towns.towns_called(name, self._country)
            if found or name not in {record["Location"] for record in self.records}:
                self._session.findings.error(self.cells[name], self._question(name, found))
                asked.add(name)
        taken = {name: self._taken[name] for name in self.cells if name in self._taken}
        shipments = (terms for paper in self._session.papers for terms in paper.shipments.values())
        agreed = {place for terms in shipments for place in (terms.origin, terms.destination)}
        if news := [name for name in taken if name not in agreed]:
            each = "; ".join(
                str(taken[name]) if taken[name].name == name else f"{name} as {taken[name]}" for name in news
            )
            advice = "If one is wrong, type its country after its name, or give it coordinates in Locations."
            self._session.findings.mention(self.cells[news[0]], f"These towns were taken: {each}. {advice}")
        return asked

    def _question(self, name: str, found: list[towns.Town]) -> str:
        if found:
            answers = listed(map(self._answer, found), "or", 5)
            helps = not self._country and len({town.country for town in found}) > 1
            return f"Which {name} is meant? Type {answers}{', or set Country in Settings' * helps}."
        # A postcode or a county may stand with it.
        bare = towns.towns_called(re.sub(r"\S*\d.*\d\S*|[,(].*", "", name[:100]), self._country)
        near = nearest(name, (other for other in self.locations if other != name))
        if bare and not near:
            return f"No town {quoted(name)} is known. Did you mean {listed(map(self._answer, bare), 'or', 5)}?"
        advice = f"Did you mean {quoted(near)}? Otherwise type" if near else "Type"
        return f"No town {quoted(name)} is known. {advice} the nearest town, or give it coordinates in Locations."

    def _answer(self, town: towns.Town) -> str:
        """Return what to type for this town alone."""
        if [other.coordinates for other in towns.towns_called(town.code, self._country)] == [town.coordinates]:
            return quoted(town.code)
        return f'"{town.coordinates[0]}, {town.coordinates[1]}" for {town.name}'

    def _location(self, record: Record) -> Location:
        if isinstance(record["Latitude"], tuple):
            if not record.is_blank("Longitude"):
                self._session.findings.error(record.at("Latitude"), "This holds both coordinates. Clear the Longitude.")
            record.values["Latitude"], record.values["Longitude"] = record["Latitude"]
        elif record.is_blank("Latitude") != record.is_blank("Longitude"):
            blank = "Latitude" if record.is_blank("Latitude") else "Longitude"
            record.bad.add(blank)
            self._session.findings.error(record.at(blank), f"{blank} is blank. Give both coordinates, or neither.")
        pair = record["Latitude"], record["Longitude"]
        hub = record.get("Hub", False), record.get("Hub fee", 0.0), record.get("Hub days", 0.0)
        return Location(record["Location"], None if None in pair else pair, *hub)
