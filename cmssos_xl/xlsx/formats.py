"""What a cell's number format adds to its number: a date, a unit, a currency, or leading zeros."""

import re
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils.datetime import from_excel

from ..text import as_text, tidy
from .grid import HiddenClock, Shown

OUT_OF_RANGE = "########"
"""What Excel shows for a number that is formatted as a date, but is none."""
LONGEST = 255
_TOKEN = re.compile(r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[(?P<bracketed>[^\]]*)\]|[_*].|General|.', re.I | re.S)
_DIGITS = "0#?"


class Look(NamedTuple):
    """A number format, as it shows a positive number."""

    before: str = ""
    digits: str = ""
    """The places for digits, and all that stands between them."""
    after: str = ""
    is_date: bool = False
    is_elapsed: bool = False
    is_percent: bool = False
    is_scaled: bool = False
    """Whether it shows thousands or millions."""
    has_clock: bool = False

    @property
    def words(self) -> str:
        return tidy(f"{self.before} {self.after}")


@lru_cache(maxsize=4096)
def look_of(code: str) -> Look:
    """Return what a number format shows. Any text has some look."""
    pieces: list[tuple[str, bool]] = []
    is_date = is_elapsed = is_percent = has_clock = False
    for token in _TOKEN.finditer(code[:LONGEST]):
        text = token[0]
        bracketed = token["bracketed"]
        if text == ";":
            break
        if bracketed is not None:
            is_elapsed = is_elapsed or bool(re.fullmatch("h+|m+|s+", bracketed, re.I))
            pieces.append((bracketed[1:].partition("-")[0] if bracketed.startswith("$") else "", False))
        elif token.lastgroup:
            pieces.append((token[token.lastgroup], False))
        elif text.casefold() == "general" or text in _DIGITS + ".,":
            pieces.append(("#" if len(text) > 1 else text, True))
        elif len(text) == 1:
            is_date = is_date or text in "dmyhsDMYHS"
            has_clock = has_clock or text in "hH:"
            is_percent = is_percent or text == "%"
            pieces.append(("" if text in "%@" else text, False))
    places = [index for index, (text, is_place) in enumerate(pieces) if is_place and text in _DIGITS]
    if is_date or is_elapsed or not places:
        return Look(is_date=is_date or is_elapsed, is_elapsed=is_elapsed, has_clock=has_clock)
    first = places[0]
    last = places[-1] + 1
    before, after = (
        "".join(text for text, is_place in side if not is_place) for side in (pieces[:first], pieces[last:])
    )
    digits = "".join(text for text, _ in pieces[first:last])
    return Look(before, digits, after, is_percent=is_percent, is_scaled=pieces[last : last + 1] == [(",", True)])


def cell_value(number: float, code: str, epoch: datetime) -> object:
    """Return a number as its format makes it: a date, a time, a number with a look, or just the number."""
    look = look_of(code)
    if look.is_date:
        try:
            moment = from_excel(number, epoch, timedelta=look.is_elapsed)
        except (OverflowError, ValueError):
            return OUT_OF_RANGE
        if isinstance(moment, datetime) and number % 1 and not look.has_clock:
            return HiddenClock.combine(moment, moment.time())
        return moment
    says_more = look.words or look.is_percent or re.match("0.*0", look.digits.partition(".")[0])
    return Shown.of(number, code) if says_more and abs(number) < 1e300 else number


def shown_name(number: Shown) -> str:
    """Return a number as the cell shows it, such as 000417 or SO-0012."""
    look = look_of(number.code)
    if not number.is_integer() or number < 0 or look.is_percent or re.search("[.,]", look.digits):
        return as_text(number)
    digits = list(str(int(number)))
    shown = []
    for place in reversed(look.digits):
        if place not in _DIGITS:
            shown.append(place)
        elif digits or place == "0":
            shown.append(digits.pop() if digits else "0")
    return tidy("".join([look.before, *digits, *reversed(shown), look.after]))
