"""Reads the network: locations, SMEs, services with their busy periods, and offers."""

from collections import defaultdict

from ...model.problem import Location, Offer, Period, Service
from .. import size_limits
from ..cells.records import Record
from ..findings import quoted
from .names import Names, without_duplicates
from .session import Session

LOW_PASS_RATE = 0.1


class NetworkReader:
    def __init__(self, session: Session) -> None:
        self._session, self._findings = session, session.findings
        self.place_records, self.place_names = session.definitions("Locations", "Location", "a place in Locations")
        self.locations = {record["Location"]: self._location(record) for record in self.place_records}
        self._check_hubs()
        firms, self.sme_names = session.definitions("SMEs", "SME", "a firm in SMEs")
        for record in firms:
            self.place_names.resolve(record, "Location")
        records, self.service_names = session.definitions("Services", "Service", "a service in Services")
        sites, busy = {firm["SME"]: firm["Location"] for firm in firms}, self._busy_periods()
        self.services = {record["Service"]: self._service(record, sites, busy) for record in records}
        self.offer_records = session.records("Offers")
        readable = session.inputs.tables["Offers"].readable
        self.operation_names = Names.defined_by(self.offer_records, "Operation", "in Offers", self._findings, readable)
        self.offers_by_operation: dict[str, list[Record]] = defaultdict(list)
        self.offers = self._offers()

    def _location(self, record: Record) -> Location:
        latitude, longitude = record["Latitude"], record["Longitude"]
        if record.is_blank("Latitude") != record.is_blank("Longitude"):
            blank = "Latitude" if record.is_blank("Latitude") else "Longitude"
            record.bad.add(blank)
            self._findings.error(record.at(blank), f"{blank} is blank. Give both coordinates, or neither.")
        coordinates = None if latitude is None or longitude is None else (latitude, longitude)
        return Location(record["Location"], coordinates, record.get("Hub", False), record.get("Hub fee", 0.0))

    def _check_hubs(self) -> None:
        hubs = [record for record in self.place_records if record["Hub"]]
        if len(hubs) > size_limits.HUBS:
            message = f"{len(hubs)} places are hubs; at most {size_limits.HUBS} can be. Set the others to no."
            self._findings.error(hubs[size_limits.HUBS].at("Hub"), message)

    def _service(self, record: Record, sites: dict[str, str], busy: dict[str, list[Period]]) -> Service:
        self.sme_names.resolve(record, "SME")
        name, rate = record["Service"], record.get("Pass rate", 1.0)
        if rate < LOW_PASS_RATE:
            self._findings.warn(
                record.at("Pass rate"), f"Only {rate:.1%} of {name}'s work passes. Is that its fail rate?"
            )
        return Service(name, record["SME"], sites.get(record["SME"]) or "", rate, tuple(sorted(busy[name])))

    def _busy_periods(self) -> dict[str, list[Period]]:
        periods = defaultdict(list)
        for record in self._session.records("Busy"):
            self.service_names.resolve(record, "Service")
            if not record.bad.isdisjoint(("From", "To")):
                continue
            start, end = record["From"], record["To"]
            if end < start or self._session.dates_reversed(record, "From", "To"):
                self._findings.error(record.at("To"), "This busy period ends before it starts. Swap From and To.")
            elif end > max(start, 0.0):
                periods[record["Service"]].append((max(start, 0.0), end))
            elif end > 0:
                self._findings.warn(record.at("To"), "This busy period holds no working time, so it blocks nothing.")
        return periods

    def _offers(self) -> dict[str, tuple[Offer, ...]]:
        for record in self.offer_records:
            self.service_names.resolve(record, "Service")
            self.offers_by_operation[record["Operation"]].append(record)
        offers = defaultdict(list)
        for record in without_duplicates(self.offer_records, ("Operation", "Service"), self._findings):
            amounts = (record.get(column, 0.0) for column in ("Cost", "Days", "Setup cost", "Setup days"))
            offers[record["Operation"]].append(Offer(record["Service"], *amounts))
        return {operation: tuple(own) for operation, own in offers.items()}

    def warn_of_unused_operations(self, used: set[str]) -> None:
        """A misspelt operation silently takes an offer out of the running."""
        for operation, (record, *_) in self.offers_by_operation.items():
            if operation not in used:
                advice = self._findings.suggest(operation, used)
                self._findings.warn(
                    record.at("Operation"), f"No step needs {quoted(operation)}, so its offers go unused.{advice}"
                )
