"""Reads the network: locations, SMEs, services with their busy periods, and offers."""

from collections import defaultdict
from dataclasses import dataclass

from ...findings import quoted
from ...model.network import Party, Service
from ...model.offers import Offer
from ...model.settings import Settings
from ..cells.records import Record
from .busy import read_busy, with_busy
from .changeovers import with_changeovers
from .names import Names
from .offers import read_offers, resolve_with
from .places import Places
from .session import Session

LOW_PASS_RATE = 0.1


@dataclass
class NetworkSheets:
    """What the network's sheets define."""

    places: Places
    sme_names: Names
    service_names: Names
    services: dict[str, Service]
    operation_names: Names
    offers_by_operation: dict[str, list[Record]]
    offers: dict[str, tuple[Offer, ...]]
    parties: dict[str, Party]

    def ships(self, settings: Settings) -> bool:
        """Say whether shipments take time and money: Transport is on, and the firms have places."""
        return settings.transport != "none" and any(service.location for service in self.services.values())


def read_network(session: Session) -> NetworkSheets:
    """Read Locations, SMEs, Services, Busy, Offers and Changeovers."""
    findings = session.findings
    places = Places(session)
    records, service_names = session.definitions("Services", "Service", "a service in Services")
    offers = session.records("Offers")
    by_operation = defaultdict(list)
    operations = Names.defined_by(offers, "Operation", "in Offers", findings, session.inputs.tables["Offers"].readable)
    for record in offers:
        service_names.resolve(record, "Service")
        resolve_with(record, service_names, findings)
        by_operation[record["Operation"]].append(record)
    crews = {name for record in offers for name in record["With"]}
    working = {record["Service"] for record in offers}
    firms, sme_names = _firms(session, places, records, placeless=crews - working)
    busy = read_busy(session, service_names, sme_names)
    for holiday in session.calendars.of_firms:
        sme_names.resolve(holiday.record, "SME")
    services = {}
    for record in records:
        name = record["Service"]
        if name in crews and record["Hours"]:
            message = f"{name} is named under With, so it works whenever the run's own service does. Clear these Hours."
            findings.error(record.at("Hours"), message)
        rows = [*busy["Service", name], *busy["SME", record["SME"]]]
        services[name] = with_busy(_service(session, record, firms.get(record["SME"])), rows, is_a_crew=name in crews)
    parties = {
        name: Party(firm.get("Contact", ""), firm.get("Address", ""), firm.get("Ring", True))
        for name, firm in firms.items()
    }
    services = with_changeovers(session, services, service_names, records)
    names = (sme_names, service_names, services, operations)
    return NetworkSheets(places, *names, by_operation, read_offers(session, offers), parties)


def warn_of_unused_operations(session: Session, network: NetworkSheets, used: set[str]) -> None:
    """A misspelt operation silently takes an offer out of the running."""
    for operation, (record, *_) in network.offers_by_operation.items():
        if operation not in used:
            advice = session.findings.suggest(operation, used)
            message = f"No step needs {quoted(operation)}, so its offers go unused.{advice}"
            session.findings.mention(record.at("Operation"), message)


def _firms(
    session: Session, places: Places, services: list[Record], placeless: set[str]
) -> tuple[dict[str, Record], Names]:
    """Read SMEs, and give each service its firm, which need not be listed. `placeless` services need no Location."""
    findings = session.findings
    records, names = session.definitions("SMEs", "SME", "a firm in SMEs")
    for record in records:
        places.resolve(record, "Location")
    for record in services:
        if record.is_blank("SME") or not records:
            record.values["SME"] = names.add(record["SME"] or record["Service"])
        names.resolve(record, "SME")
    firms = {record["SME"]: record for record in records}
    if session.settings.transport != "none" and any(firms[r["SME"]]["Location"] for r in services if r["SME"] in firms):
        advice = "Where other firms have one, each needs one."
        for record in (record for record in services if record["SME"] and record["Service"] not in placeless):
            if record["SME"] not in firms:
                findings.error(
                    record.at("SME"), f"{record['SME']} has no Location. Add it to SMEs, or name its firm here."
                )
            elif firms[record["SME"]].is_blank("Location"):
                findings.error(firms[record["SME"]].at("Location"), f"{record['SME']} has no Location. {advice}")
    return firms, names


def _service(session: Session, record: Record, firm: Record | None) -> Service:
    name = record["Service"]
    sme = record["SME"]
    rate = record.get("Pass rate", 1.0)
    if rate < LOW_PASS_RATE:
        message = f"Only {rate:.1%} of {name}'s work passes. Is that its fail rate?"
        session.findings.warn(record.at("Pass rate"), message)
    week = record["Hours"] or (firm["Hours"] if firm else None)
    return Service(
        *(name, sme, firm.get("Location", "") if firm else "", rate),
        machines=record.get("Machines", 1),
        overrun=record["Overrun"],
        hours=session.calendars.of_service(week, sme, record.at("Hours")),
        shares=record.get("Shares", ""),
    )
