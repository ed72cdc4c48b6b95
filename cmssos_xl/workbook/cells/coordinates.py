"""Coordinates typed as maps give them."""

import re

from ...text import narrow

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_DEGREES = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[-−+])?(?P<degrees>{_NUMBER}) ?[°º]? ?"
    rf"(?:(?P<minutes>{_NUMBER}) ?['′’] ?)?(?:(?P<seconds>{_NUMBER}) ?(?:\"|″|”|'') ?)?(?P<after>[nsew])?"
)


def read_degrees(text: str, letters: str) -> float | None:
    """Read such as 52.92° N or 53°22'48"N. `letters` are those that it may have: "ns", or "ew".

    An O is not read: it is east in German, and west in French.
    """
    found = _DEGREES.fullmatch(narrow(text[:60]).casefold())
    if not found or (found["before"] and found["after"]):
        return None
    letter = found["before"] or found["after"] or ""
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    if letter not in letters or (letter and found["sign"]) or max(minutes, seconds) >= 60:
        return None
    sign = -1 if letter in ("s", "w") or found["sign"] in ("-", "−") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)


def read_coordinates(text: str) -> tuple[float, float] | None:
    """Read a latitude and a longitude from one text, such as "53.38, -1.47". "53,38" is one number, and no pair."""
    text = narrow(text[:100]).strip("()@")
    if re.search(r"[.°º]|\d,\d.*\d,\d", text):
        for gap in re.finditer(r"; ?|, | |,(?=.*\.)", text):
            latitude = read_degrees(text[: gap.start()], "ns")
            longitude = read_degrees(text[gap.end() :], "ew")
            if latitude is not None and longitude is not None and abs(latitude) <= 90 and abs(longitude) <= 180:
                return latitude, longitude
    return None
