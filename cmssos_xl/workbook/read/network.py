"""Reads the network: locations, SMEs, services with their busy periods, and offers."""

from collections import defaultdict
from dataclasses import dataclass

from ...findings import quoted
from ...model.calendar import Dated
from ...model.history import Period
from ...model.offers import Offer
from ...model.problem import Service
from ...model.settings import Settings
from ...xlsx.grid import Cell
from ..cells.records import Record
from ..schema import MOST_DAYS
from .names import Names
from .offers import read_offers
from .places import Places
from .session import Session

LOW_PASS_RATE = 0.1


@dataclass
class Network:
    """What the network's sheets define."""

    places: Places
    sme_names: Names
    service_names: Names
    services: dict[str, Service]
    operation_names: Names
    offers_by_operation: dict[str, list[Record]]
    offers: dict[str, tuple[Offer, ...]]

    def ships(self, settings: Settings) -> bool:
        """Say whether shipments take time and money: Transport is on, and the firms have places."""
        return settings.transport != "none" and any(service.location for service in self.services.values())


def read_network(session: Session) -> Network:
    """Read Locations, SMEs, Services, Busy and Offers."""
    findings = session.findings
    places = Places(session)
    records, service_names = session.definitions("Services", "Service", "a service in Services")
    firms, sme_names = _firms(session, places, records)
    busy = _busy_periods(session, service_names, sme_names)
    services = {record["Service"]: _service(session, record, firms, busy) for record in records}
    offers = session.records("Offers")
    by_operation = defaultdict(list)
    operations = Names.defined_by(offers, "Operation", "in Offers", findings, session.inputs.tables["Offers"].readable)
    for record in offers:
        service_names.resolve(record, "Service")
        by_operation[record["Operation"]].append(record)
    names = (sme_names, service_names, services, operations)
    return Network(places, *names, by_operation, read_offers(session, offers))


def warn_of_unused_operations(session: Session, network: Network, used: set[str]) -> None:
    """A misspelt operation silently takes an offer out of the running."""
    for operation, (record, *_) in network.offers_by_operation.items():
        if operation not in used:
            advice = session.findings.suggest(operation, used)
            message = f"No step needs {quoted(operation)}, so its offers go unused.{advice}"
            session.findings.warn(record.at("Operation"), message)


def _firms(session: Session, places: Places, services: list[Record]) -> tuple[dict[str, Record], Names]:
    """Read SMEs, and give each service its firm. That need not be listed."""
    findings = session.findings
    records, names = session.definitions("SMEs", "SME", "a firm in SMEs")
    for record in records:
        places.resolve(record, "Location")
    for record in services:
        if record.is_blank("SME") or not records:
            record.values["SME"] = names.add(record["SME"] or record["Service"])
        names.resolve(record, "SME")
    firms = {record["SME"]: record for record in records}
    if session.settings.transport != "none" and any(record["Location"] for record in records):
        advice = "Where other firms have one, each needs one."
        for record in (record for record in services if record["SME"]):
            if record["SME"] not in firms:
                findings.error(
                    record.at("SME"), f"{record['SME']} has no Location. Add it to SMEs, or name its firm here."
                )
            elif firms[record["SME"]].is_blank("Location"):
                findings.error(firms[record["SME"]].at("Location"), f"{record['SME']} has no Location. {advice}")
    return firms, names


def _service(
    session: Session, record: Record, firms: dict[str, Record], busy: dict[tuple[str, str], list[tuple[Period, Cell]]]
) -> Service:
    name = record["Service"]
    sme = record["SME"]
    rate = record.get("Pass rate", 1.0)
    if rate < LOW_PASS_RATE:
        session.findings.warn(
            record.at("Pass rate"), f"Only {rate:.1%} of {name}'s work passes. Is that its fail rate?"
        )
    firm = firms.get(sme)
    hours = session.calendars.of_service(record["Hours"] or (firm["Hours"] if firm else None), sme, record.at("Hours"))
    # Runs and busy periods clash only in open time.
    typed = [*busy["Service", name], *busy["SME", sme]]
    periods = [(while_open, cell) for period, cell in typed if (while_open := hours.trimmed(*period))]
    return Service(
        *(name, sme, firm.get("Location", "") if firm else "", rate),
        busy=tuple(sorted(period for period, _ in periods)),
        machines=record.get("Machines", 1),
        overrun=record["Overrun"],
        contact=firm.get("Contact", "") if firm else "",
        hours=hours,
        busy_cells={period: f"{cell.sheet}!{cell.address}" for period, cell in periods if cell.address},
    )


def _busy_periods(session: Session, services: Names, smes: Names) -> dict[tuple[str, str], list[tuple[Period, Cell]]]:
    """Return the busy periods by "Service" or "SME", and its name. A name that is both is the service."""
    periods = defaultdict(list)
    findings = session.findings
    for record in session.records("Busy"):
        sme = None
        if not services.find(record["Service"] or ""):
            sme = smes.find(record["Service"] or "")
        if not sme:
            services.resolve(record, "Service")
        if not record.bad.isdisjoint(("From", "To")):
            continue
        start = float(record["From"])
        end = float(min(record["To"], MOST_DAYS))
        if end < start or _dates_reversed(record["From"], record["To"]):
            findings.error(record.at("To"), "This busy period ends before it starts. Swap From and To.")
        elif end > max(start, 0.0):
            if sme:
                whose = ("SME", sme)
            else:
                whose = ("Service", record["Service"])
            periods[whose].append(((max(start, 0.0), end), record.at("Service")))
        elif end > 0:
            findings.warn(record.at("To"), "This busy period holds no working time, so it blocks nothing.")
    for holiday in session.calendars.of_firms:
        smes.resolve(holiday.record, "SME")
    return periods


def _dates_reversed(start: float, end: float) -> bool:
    """Two dates can be the wrong way round and still map to one working time."""
    if not (isinstance(start, Dated) and isinstance(end, Dated)):
        return False
    if end.has_clock_time:
        return end.moment < start.moment
    return end.moment.date() < start.moment.date()
