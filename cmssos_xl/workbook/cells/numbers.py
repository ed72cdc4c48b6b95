"""Numbers typed as text, in any of the usual spellings."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...text import narrow

_MONEY = r"(?:[A-Z]{0,2}[$€£¥₹₩₺]|[A-Z]{3}|kr\.?|zł|Kč|Fr\.)"
_UNITS = {"money": _MONEY, "days": r"(?:days?|d)", "kg": "kg", "km": "km", "seconds": r"(?:s|sec|seconds)", "": "°"}
_CODES_OF_A_SIGN = {
    "€": "EUR", "£": "GBP", "$": "USD CAD AUD NZD MXN SGD HKD ARS CLP COP TWD", "US$": "USD", "C$": "CAD", "CA$": "CAD",
    "A$": "AUD", "AU$": "AUD", "NZ$": "NZD", "HK$": "HKD", "R$": "BRL", "¥": "JPY CNY RMB", "₹": "INR", "₩": "KRW",
    "₺": "TRY", "zł": "PLN", "Kč": "CZK", "Fr.": "CHF", "kr": "SEK NOK DKK ISK", "kr.": "SEK NOK DKK ISK",
}  # fmt: skip
_CODES = {*" ".join(_CODES_OF_A_SIGN.values()).split(), "HUF", "RON", "BGN", "RSD", "UAH", "RUB", "ILS", "AED", "SAR"}
_CODES |= {"ZAR", "EGP", "NGN", "KES", "MAD", "THB", "VND", "IDR", "MYR", "PHP", "PKR", "BDT", "IRR"}
_SIGNS = str.maketrans("−–’", "--'")


class TypedNumber(NamedTuple):
    """What a text can mean as a number."""

    by_mark: dict[str, float]
    """The value if the decimal mark is a point, and if it is a comma, as far as each is possible."""
    percent: bool


def read_number(text: str, unit: str = "") -> TypedNumber | None:
    """Read a text as a number, or return None if it is none. `unit` is the field's, which may stand beside it."""
    text = narrow(text).translate(_SIGNS).removeprefix("'")
    around = _UNITS[unit]
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    found = re.fullmatch(
        rf"([-+]?) ?({around})? ?([-+]?)([0-9.,' ]*[0-9.])([eE][-+]?[0-9]{{1,3}})? ?(%|{around})?", text
    )
    if not found or (found[1] and found[3]):
        return None
    by_mark = {}
    for decimal, grouping in (".,", ",."):
        groups = rf"[1-9]\d{{0,2}}([{grouping}' ])(?:\d{{2,3}}\1)*\d{{3}}"
        if re.fullmatch(rf"(?:\d*|{groups})(?:[{decimal}]\d*)?", found[4]) and re.search(r"\d", found[4]):
            digits = re.sub(f"[{grouping}' ]", "", found[4]).replace(",", ".")
            by_mark[decimal] = float(f"{found[1] or found[3]}{digits}{found[5] or ''}")
    # Where a dollar or pound sign leads, a comma groups thousands.
    if found[2] in ("$", "£") and len(by_mark) == 2 and "," in found[4]:
        del by_mark[","]
    return TypedNumber(by_mark, found[6] == "%") if by_mark else None


def currency_in(text: str) -> str | None:
    """Return the sign or code of the currency that a cell's text or number format names."""
    found = re.findall(rf"(?<![A-Za-z]){_MONEY}(?![A-Za-z])", narrow(text[:100]))
    return next((name for name in found if name in _CODES or not name.isalpha() or name in _CODES_OF_A_SIGN), None)


def may_be_one_currency(one: str, other: str) -> bool:
    """Say whether two signs or codes can stand for the same money, as $ and CAD do."""
    return not set(_CODES_OF_A_SIGN.get(one, one).split()).isdisjoint(_CODES_OF_A_SIGN.get(other, other).split())


def decimal_mark(values: Iterable[object], unit: str = "") -> str | None:
    """Return the mark that the column's own text proves, if it proves just one."""
    readings = (read_number(value, unit) for value in values if isinstance(value, str))
    marks = {mark for reading in readings if reading and len(reading.by_mark) == 1 for mark in reading.by_mark}
    return marks.pop() if len(marks) == 1 else None
