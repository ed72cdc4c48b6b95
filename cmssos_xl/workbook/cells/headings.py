"""Matches typed headers and setting names to the declared ones, units and all."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ..fields import Field
from ..findings import Findings, quoted
from .grid import Cell, heading_key, key

_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|(?:,| in|/)? ?([$€£¥%]|\b(?:kg|km|days|usd|eur|gbp)))[ *:]*")
_OTHER_UNITS = {
    "": r"dozens?|thousands?|'?000s?",
    "days": r"h|hrs?|hours?|mins?|minutes?|weeks?|wks?|months?",
    "kg": r"g|grams?|t|tons?|tonnes?|lbs?|pounds?|oz",
    "km": r"m|mi|miles?|met(er|re)s?",
    "money": r"k ?[$€£]|[$€£] ?k|k(usd|eur)|thousands?|millions?|cents?|pence|[$€£]? ?'?000s?",
    "seconds": r"h|hours?|mins?|minutes?",
}
_NUMERIC = ("number", "whole", "start", "end")
_HARMLESS = (
    r"(in )?(\W{0,3}|[a-z]{1,3}\W?|(working |work ?)?days?|date|degrees|units?|pieces|seconds|euros?|dollars?|optional)"
    r" ?((/|per) ?(unit|piece|item|run|order|day)|each)?"
)
_UNIT_NAMES = {"": "single units", "days": "working days", "money": "whole currency units"}


class Heading(NamedTuple):
    field: Field
    unit: str


def match_heading(value: object, fields: Mapping[str, Field]) -> Heading | None:
    """`fields` are by heading_key."""
    if not isinstance(value, str) or len(value) > 100:
        return None
    if field := fields.get(heading_key(value)):
        return Heading(field, "")
    if (split := _WITH_UNIT.fullmatch(key(value))) and (field := fields.get(heading_key(split[1]))):
        return Heading(field, (split[2] or split[3] or "").strip())
    return None


def check_unit(heading: Heading, cell: Cell, findings: Findings) -> None:
    field = heading.field
    unit = re.split(r" ?/ ?| per ", heading.unit.removeprefix("in "))[0]
    wanted = _UNIT_NAMES.get(field.unit, field.unit)
    if field.kind not in _NUMERIC or not heading.unit:
        return
    if re.fullmatch(_OTHER_UNITS[field.unit], unit):
        findings.error(
            cell, f"{quoted(cell.value)} is in {unit}, but {field.name} is read in {wanted}. Convert the values."
        )
    elif not re.fullmatch(_HARMLESS, heading.unit):
        findings.warn(cell, f"{quoted(heading.unit)} is ignored: {field.name} is read in {wanted}. {field.help}")
