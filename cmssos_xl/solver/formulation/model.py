"""A PuLP problem whose variables and rows are named after the planner's orders, steps and services."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

import pulp

Term: TypeAlias = pulp.LpAffineExpression
Name = tuple[object, ...]
"""A kind, and then what it is about: ("pick", order, step, service) becomes pick(O1,Cut,Saw)."""
LONGEST_NAME = 90
"""PuLP writes no file with a name of more than 100 characters."""


class Model:
    """Makes variables and rows. Names that would be spelled alike are numbered, so that none collide."""

    def __init__(self, *, divides_costs: bool = False) -> None:
        """With `divides_costs`, each order's own part of what it shares is stated too."""
        self.divides_costs = divides_costs
        self.problem = pulp.LpProblem("cmssos", pulp.LpMinimize)
        self._uses: Counter[str] = Counter()
        # PuLP drops an objective's constant from files and solvers, and takes no row without a variable.
        self.one = self.number(("one",), 1, 1)

    def number(self, name: Name, least: float | None, most: float | None = None) -> Term:
        """Add a continuous variable."""
        return self.problem.add_variable(self._spelled(name), least, most)

    def binary(self, name: Name) -> Term:
        """Add a variable that is 0 or 1."""
        return self.problem.add_variable(self._spelled(name), 0, 1, pulp.LpInteger)

    def require(self, name: Name, rule: pulp.LpConstraint) -> None:
        """Add a row."""
        self.problem.addConstraint(rule, self._spelled(name))

    def total(self, terms: Iterable[tuple[Term, float]]) -> Term:
        """Return the sum of each term times its factor. It is an expression even where it is empty."""
        return pulp.lpSum([factor * term for term, factor in terms if factor] or [0 * self.one])

    def _spelled(self, name: Name) -> str:
        kind, *parts = name
        text = str(kind)
        if parts:
            most = (LONGEST_NAME - len(text) - 1) // len(parts) - 1
            text += f"({','.join(_plain(str(part))[:most] for part in parts)})"
        self._uses[text] += 1
        return text if self._uses[text] == 1 else f"{text}_{self._uses[text]}"


@lru_cache(maxsize=10_000)
def _plain(text: str) -> str:
    """Keep what every solver's reader takes: the letters A to Z, digits and the underscore."""
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9]+", "_", letters)
