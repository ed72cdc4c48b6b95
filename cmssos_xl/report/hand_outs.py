"""Pages for one SME, customer or carrier. Their templates are given nothing that the reader may not see."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..model.outcome import Outcome
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..results.changes import Changes
from ..wording import Wording
from .carrier_pages import carrier_pages
from .customer_pages import customer_pages
from .render import Context
from .work_orders import work_orders


class HandOut(NamedTuple):
    """A page to render."""

    file_name: str
    template: str
    context: Context


def sme_hand_outs(problem: Problem, plan: CheckedPlan, changes: Changes, words: Wording) -> Iterator[HandOut]:
    """Yield a work order for each SME."""
    contexts = {context["sme"]: context for context in work_orders(problem, plan, changes, words)}
    for sme, file_name in file_names("sme", contexts).items():
        yield HandOut(file_name, "sme.html.j2", contexts[sme])


def customer_hand_outs(problem: Problem, outcome: Outcome, words: Wording) -> Iterator[HandOut]:
    """Yield a page for each order of the outcome's plan, with its lots."""
    contexts = {context["order"]: context for context in customer_pages(problem, outcome, words)}
    for order, file_name in file_names("order", contexts).items():
        yield HandOut(file_name, "customer.html.j2", contexts[order])


def carrier_hand_outs(problem: Problem, plan: CheckedPlan, changes: Changes) -> Iterator[HandOut]:
    """Yield a list of collections for each carrier."""
    contexts = {context["carrier"]: context for context in carrier_pages(problem, plan, changes)}
    for carrier, file_name in file_names("carrier", contexts).items():
        yield HandOut(file_name, "carrier.html.j2", contexts[carrier])


def file_names(prefix: str, names: Iterable[str]) -> dict[str, str]:
    """Return a file name for each name: letters, digits and dashes alone, and distinct even where case is ignored."""
    slugs = {name: re.sub(r"[\W_]+", "-", name.casefold())[:50].strip("-") for name in names}
    counts = Counter(slugs.values())
    for name, slug in slugs.items():
        if counts[slug] > 1 or not slug:
            slugs[name] = f"{slug}-{hashlib.sha256(name.encode()).hexdigest()[:8]}".lstrip("-")
    return {name: f"{prefix}-{slug}.html" for name, slug in slugs.items()}
