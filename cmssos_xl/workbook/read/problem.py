"""Reads all input sheets into a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...model.problem import Problem
from ...model.settings import Settings
from ..cells.grid import Source
from ..cells.sheets import Inputs, find_inputs
from ..cells.table import Row
from ..findings import Finding, Findings, Refusal
from .distances import DistancesReader
from .loads import with_loads
from .network import NetworkReader
from .orders import OrdersReader
from .rules import RulesReader
from .session import Session
from .structure import StructureReader


@dataclass(frozen=True)
class Reading:
    problem: Problem | None
    """None if there is any error."""
    findings: tuple[Finding, ...]
    settings: Settings = field(default_factory=Settings)
    inputs: Inputs = field(default_factory=Inputs)
    changes: Sequence[Row] = ()


def read_book(source: Source, changes: Sequence[Row] = (), studies: tuple[str, ...] = ()) -> Reading:
    findings = Findings()
    return read_inputs(find_inputs(source, findings, studies), changes, findings)


def read_inputs(inputs: Inputs, changes: Sequence[Row], findings: Findings) -> Reading:
    """`changes` are settings that replace the workbook's."""
    try:
        session = Session(inputs, changes, findings)
    except Refusal as refusal:
        return Reading(None, (refusal.finding,))
    network = NetworkReader(session)
    structure = StructureReader(session, network)
    products = with_loads(session, structure)
    orders = OrdersReader(session, network, structure, products)
    rules = RulesReader(session, network, structure, orders)
    distances = DistancesReader(session, network)
    problem = Problem(
        settings=session.settings,
        orders=orders.orders,
        offers=network.offers,
        services=network.services,
        locations=network.locations,
        distances=distances.distances,
        rules=rules.rules,
        calendar=session.context.calendar,
        grades=session.grades,
    )
    if not orders.too_large:
        distances.check_coverage(problem)
    if not findings.errors:
        network.warn_of_unused_operations(
            {s.operation for product in products.values() for s in product.steps.values()}
        )
    return Reading(None if findings.errors else problem, findings.all(), session.settings, inputs, changes)
