"""What a new workbook's tables hold: an example, or nothing."""

import json
import re
from dataclasses import dataclass, field
from datetime import date, datetime, time
from importlib.resources import files
from typing import Any

EXAMPLES = ("motorcycle", "furniture")
Rows = list[dict[str, Any]]


@dataclass
class Content:
    """Rows by sheet, and the distances if they are a matrix."""

    tables: dict[str, Rows] = field(default_factory=dict)
    matrix: list[list[object]] | None = None
    about: str = ""

    @property
    def settings(self) -> list[str]:
        """The names of those that it gives."""
        return [row["Setting"] for row in self.tables.get("Settings", ())]


def blank(today: date) -> Content:
    """Return content with no tables, and settings for a real network: dates, office hours, and `money` scoring."""
    settings = {
        "Plan start": datetime.combine(today, time.min),
        "Working days": "Mon-Fri",
        "Working hours": "08:00-16:00",
        "Book by": "day",
        "Scoring": "money",
        "Cost of a day": 10,
        "Km per day": 480,
        "Buffers": "yes",
        "Ring ahead": 5,
        "Quote holds": 3,
        "Across town": 10,
    }
    return Content({"Settings": [{"Setting": name, "Value": value} for name, value in settings.items()]})


def example(name: str) -> Content:
    """Return the content of one of EXAMPLES."""
    data = json.loads(files("cmssos_xl").joinpath(f"examples/{name}.json").read_text(encoding="utf-8"))
    content = Content(about=data["about"])
    for sheet, (header, *rows) in data["sheets"].items():
        if sheet == "Distances":
            content.matrix = [header, *rows]
        else:
            content.tables[sheet] = [dict(zip(header, map(_with_dates, row), strict=True)) for row in rows]
    return content


def _with_dates(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        return datetime.fromisoformat(value)
    return value
