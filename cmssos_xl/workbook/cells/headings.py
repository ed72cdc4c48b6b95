"""Matches typed headers and setting names to the declared ones, units and all."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...findings import Findings, quoted
from ...text import heading_key, key
from ...xlsx.grid import Cell
from ..fields import Field
from .units import AN_HOUR, ANOTHER_BASIS, ANOTHER_TIME, OTHER_UNITS, UNIT_NAMES, is_other_unit, time_unit

_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|(?:,| in|/)? ?([$€£¥%]|\b(?:kg|km|days|usd|eur|gbp)))[ *:]*")
_DURATION = re.compile(r"(setup|set.up|lead|hub|handling|cycle|run|)[ _]?(time|duration|days)?(?:[ _,/]|in\b)*(.+)")
_NUMERIC = ("number", "price or first", "whole", "duration", "start", "end")
_HARMLESS = (
    r"(in )?(\W{0,3}|[a-z]{1,3}\W?|(working |work ?)?days?|date|degrees|units?|pieces|seconds|euros?|dollars?|optional)"
    r" ?((/|per) ?(unit|piece|item|run|order|day)|each)?"
)
_PLAIN_UNITS = r"[$€£¥%]|kg|km|usd|eur|gbp|date|pcs|units|pieces|yes/no|degrees|[$€£] ?/ ?\w+|per \w+"


class Heading(NamedTuple):
    """A column or setting, and the unit that its header names."""

    field: Field
    unit: str

    @property
    def time_unit(self) -> str:
        """The unit of a duration's bare numbers."""
        return (time_unit(self.unit) if self.field.kind == "duration" else None) or "days"


def match_heading(value: object, fields: Mapping[str, Field]) -> Heading | None:
    """Return the column that a header cell names, if any. `fields` are by heading_key."""
    if not isinstance(value, str) or len(value) > 100:
        return None
    if field := fields.get(heading_key(value)):
        return Heading(field, "")
    if (split := _WITH_UNIT.fullmatch(key(value))) and (field := fields.get(heading_key(split[1]))):
        # "Hub days" is not Hub, in days.
        is_another = field.kind == "yes/no" and split[3] == "days"
        return None if is_another else Heading(field, (split[2] or split[3] or "").strip())
    # Such as "Minutes", "Setup hours" and "Lead time (weeks)".
    if (split := _DURATION.fullmatch(key(value))) and time_unit(split[3]) and len(value) > 2:
        field = fields.get(heading_key(f"{'' if split[1] in ('cycle', 'run') else split[1]} days"))
        return Heading(field, split[3].strip("()[] ")) if field and field.kind == "duration" else None
    return None


def is_unit(value: object) -> bool:
    """Say whether a cell under a header could be its unit."""
    text = key(value) if isinstance(value, str) else ""
    known = time_unit(text) or re.fullmatch(_PLAIN_UNITS, text) or any(is_other_unit(text, u) for u in OTHER_UNITS)
    return bool(known or re.fullmatch(r"[(\[].*[)\]]", text))


def check_unit(heading: Heading, cell: Cell, findings: Findings) -> None:
    """Report a unit that is neither the field's own nor converted."""
    field, unit = heading
    wanted = UNIT_NAMES.get(field.unit, field.unit)
    if field.kind not in _NUMERIC or not unit or (field.kind == "duration" and time_unit(unit)):
        return
    if field.name == "Rate" and re.search(AN_HOUR, unit):
        return
    if field.name in ("Rate", "Cost") and re.search(ANOTHER_TIME if field.name == "Rate" else AN_HOUR, unit):
        findings.error(cell, f"{quoted(cell.value)} cannot be read: Cost is for a piece, and Rate for an hour.")
    elif is_other_unit(unit, field.unit) or (field.unit == "days" and time_unit(unit) not in (None, "days")):
        name = re.split(r" ?/ ?| per ", unit.removeprefix("in "))[0]
        findings.error(
            cell, f"{quoted(cell.value)} is in {name}, but {field.name} is read in {wanted}. Convert the values."
        )
    elif field.unit == "money" and field.name != "Rate" and "per" not in field.name and re.search(ANOTHER_BASIS, unit):
        findings.error(cell, f"{quoted(cell.value)} cannot be read. {field.help} Convert the values.")
    elif not re.fullmatch(_HARMLESS, unit):
        findings.warn(cell, f"{quoted(unit)} is ignored: {field.name} is read in {wanted}. {field.help}")
