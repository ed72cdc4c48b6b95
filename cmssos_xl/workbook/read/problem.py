"""Reads all input sheets into a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...findings import Finding, Findings
from ...model.problem import Problem
from ...results.reading import Reading
from ...xlsx.grid import Source
from .. import clock
from ..cells.sheets import Inputs, find_inputs
from ..cells.table import Row
from ..settings_schema import SETTINGS, setting_text
from .bookings import BookingsReader
from .carriers import check_carriage, read_carriers
from .changeovers import check_families
from .currency import settle_currency
from .distances import DistancesReader
from .doubts import warn_of_doubts
from .loads import with_loads
from .materials import MaterialsReader
from .network import read_network, warn_of_unused_operations
from .orders import read_orders
from .rules import RulesReader
from .session import Session
from .structure import StructureReader


@dataclass(frozen=True)
class BookReading(Reading):
    """A reading with the cells that it came from."""

    inputs: Inputs = field(default_factory=Inputs)
    changes: Sequence[Row] = ()
    about_the_past: Sequence[Finding] = ()
    """The warnings that end once Agree or Catch up has seen the reports."""


def read_book(source: Source, changes: Sequence[Row] = (), studies: tuple[str, ...] = ()) -> BookReading:
    """Read a workbook into a problem.

    `changes` are settings that replace the workbook's. Of the study sheets, only `studies` are looked at.
    """
    findings = Findings()
    return read_inputs(find_inputs(source, findings, studies, changes), changes, findings)


def read_inputs(inputs: Inputs, changes: Sequence[Row], findings: Findings) -> BookReading:
    """Read tables that have been found into a problem."""
    if inputs.is_too_new:
        return BookReading(None, findings.all())
    session = Session.begin(inputs, changes, findings)
    settle_currency(session)
    network = read_network(session)
    settings = session.settings
    materials = MaterialsReader(session, network.sme_names)
    structure = StructureReader(session, network, materials.names)
    products = with_loads(session, structure)
    orders = read_orders(session, network, structure, products)
    rules = RulesReader(session, network, structure, orders)
    distances = DistancesReader(session, network)
    problem = Problem(
        settings=settings,
        orders=tuple(order for name, order in orders.orders.items() if not orders.is_enquiry(name)),
        enquiries=tuple(order for name, order in orders.orders.items() if orders.is_enquiry(name)),
        offers=network.offers,
        services=network.services,
        locations=network.places.locations,
        carriers=read_carriers(session, network.places, network.sme_names),
        parties=network.parties,
        materials=materials.materials,
        distances=distances.distances,
        rules=rules.rules,
        calendar=session.context.calendar,
        grades=session.grades,
        clock_date=clock.today(),
    )
    bookings = BookingsReader(session, network, structure, orders)
    if not orders.too_large:
        problem = rules.without_past_starts(bookings.with_history(problem, distances))
        problem = materials.with_supplies(problem)
        distances.check_coverage(problem)
        check_families(session, problem)
        check_carriage(session, problem)
    warn_of_doubts(session, network, problem)
    if not findings.errors:
        used = {step.operation for product in products.values() for step in product.steps.values()}
        warn_of_unused_operations(session, network, used)
    shown = (s for s in SETTINGS if s.name != "Report templates")
    typed = tuple((setting.name, setting_text(setting, settings)) for setting in shown)
    return BookReading(
        None if findings.errors else problem, findings.all(), settings, typed, inputs, changes, bookings.about_the_past
    )
