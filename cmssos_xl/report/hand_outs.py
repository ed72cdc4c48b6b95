"""Pages for one SME, supplier, customer or carrier. Their templates are given nothing that the reader may not see."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..agreement.differences import Role
from ..results.solved import Solved
from .carrier_pages import carrier_pages
from .customer_pages import customer_pages
from .purchase_orders import purchase_orders
from .render import Context
from .work_orders import work_orders

READERS: dict[str, tuple[Role, ...]] = {
    "smes": ("sme", "supplier"),
    "customers": ("customer",),
    "carriers": ("carrier",),
    "all": ("sme", "supplier", "customer", "carrier"),
}
"""By the setting Hand-outs."""
PAGE_KINDS: dict[Role, str] = {"sme": "sme", "supplier": "supplier", "customer": "order", "carrier": "carrier"}
"""For each role: the prefix of its pages' file names, which is also the context's key for whom a page is about."""


class HandOut(NamedTuple):
    """A page to render."""

    role: Role
    subject: str
    file_name: str
    context: Context

    @property
    def template(self) -> str:
        return f"{self.role}.html.j2"


def hand_outs(solved: Solved, roles: Iterable[Role]) -> Iterator[HandOut]:
    """Yield the pages for these readers. Without a plan there are none."""
    problem, plan, changes = solved.reading.problem, solved.outcome.plan, solved.changes
    if not (problem and plan and changes):
        return
    pages: dict[Role, Iterator[Context]] = {
        "sme": work_orders(problem, plan, changes, solved.words),
        "supplier": purchase_orders(problem, changes),
        "customer": customer_pages(problem, solved.outcome, changes, solved.words),
        "carrier": carrier_pages(problem, plan, changes),
    }
    for role in roles:
        contexts = {context[PAGE_KINDS[role]]: context for context in pages[role]}
        for subject, file_name in file_names(PAGE_KINDS[role], contexts).items():
            yield HandOut(role, subject, file_name, contexts[subject])


def file_names(prefix: str, names: Iterable[str]) -> dict[str, str]:
    """Return a file name for each name: letters, digits and dashes alone, and distinct even where case is ignored."""
    slugs = {name: re.sub(r"[\W_]+", "-", (name or "not named").casefold())[:50].strip("-") for name in names}
    counts = Counter(slugs.values())
    for name, slug in slugs.items():
        if counts[slug] > 1 or not slug:
            slugs[name] = f"{slug}-{hashlib.sha256(name.encode()).hexdigest()[:8]}".lstrip("-")
    return {name: f"{prefix}-{slug}.html" for name, slug in slugs.items()}
