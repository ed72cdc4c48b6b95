"""Prepare: Numba compiles the local search once, and keeps it in its cache."""

from ..model.network import Location, Service
from ..model.offers import Offer
from ..model.orders import Order, Product
from ..model.parts import Part
from ..model.problem import Problem
from ..model.settings import Settings
from ..solver import compile_searches


def compile_the_search() -> None:
    """Make Numba compile the searches, on the smallest book that there is."""
    product = Product("Part", Part("", "sequence", (Part("Make", operation="Make"),)))
    problem = Problem(
        settings=Settings(),
        orders=(Order("Order", product, "Here", "Here"),),
        offers={"Make": (Offer("Machine", 1.0, 1.0),)},
        services={"Machine": Service("Machine", "Firm", "Here", 1.0)},
        locations={"Here": Location("Here")},
        distances={},
    )
    compile_searches(problem)
