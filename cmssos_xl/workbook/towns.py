"""Finds a town by its name, offline. The data is from GeoNames (CC BY 4.0): all places of over 5,000 people."""

import lzma
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).with_name("towns.xz")
MUCH_LARGER = 8
"""A town so many times as large as the next of its name is the one that is meant."""
OTHER_NAME_WEIGHT = 0.2
"""A town's population is multiplied by this where it is found under another name than its usual one."""
_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "ð": "d"})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class Town(NamedTuple):
    """A town of the list."""

    name: str
    country: str
    """Its two-letter code."""
    region: str
    coordinates: tuple[float, float]
    weight: float
    """How likely it is to be meant: about its people, in thousands."""

    @property
    def code(self) -> str:
        """The town's name as it can be typed, to tell it from others of that name."""
        return ", ".join(filter(None, [self.name, self.region if self.country == "US" else "", self.country]))

    def __str__(self) -> str:
        country = next(name for name, code, *_ in _data()[0] if code == self.country)
        return ", ".join(filter(None, [self.name, self.region if self.country == "US" else "", country]))


def spelling(name: str) -> str:
    """Return what the spellings of one name have in common: no case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_LETTERS))
    words = re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    return " ".join({"st": "saint", "sankt": "saint"}.get(word, word) for word in words)


def country_code(name: str) -> str | None:
    """Return the two-letter code of a country's name or code."""
    return next((code for _, code, *names in _data()[0] if spelling(name) in names), None)


def towns_called(typed: str, country: str | None) -> list[Town]:
    """Return the one town that is meant, or all that could be, the largest first. Those of `country` go first.

    A country or a state may follow the name, as in "Verona, Italy" or "Springfield (IL)".
    """
    name, *areas = [part.strip() for part in re.split(r"[,()]", typed[:100]) if part.strip()] or [""]
    found = _named(name)
    if areas and (longer := _named(f"{name} {areas[0]}")) and any("(" in town.name for town in longer):
        found, areas = longer, areas[1:]  # As in Frankfurt (Oder).
    for area in areas:
        found = [town for town in found if town.country == country_code(area) or town.region == area.upper()]
    found = [town for town in found if town.country == country] or found
    found.sort(key=lambda town: -town.weight)
    return [town for town in found if town is found[0] or town.weight * MUCH_LARGER > found[0].weight]


def _named(name: str) -> list[Town]:
    text = _data()[1]
    found = {}
    for key in filter(None, {spelling(name), spelling(name.casefold().translate(_UMLAUTS))}):
        at = text.find(f"|{key}|")
        while at >= 0:
            line = text[text.rfind("\n", 0, at) + 1 : text.index("\n", at)]
            own_name, country, region, latitude, longitude, people, names = line.split("\t")
            weight = max(1, int(people)) * (1 if names.startswith(f"|{key}|") else OTHER_NAME_WEIGHT)
            found[line] = Town(own_name, country, region, (float(latitude), float(longitude)), weight)
            at = text.find(f"|{key}|", text.index("\n", at))
    return list(found.values())


@cache
def _data() -> tuple[list[list[str]], str]:
    """The towns stay one text, since searching that is quicker than indexing it."""
    countries, towns = lzma.decompress(DATA.read_bytes()).decode().split("\n\n")
    return [line.split("\t") for line in countries.splitlines()], towns
