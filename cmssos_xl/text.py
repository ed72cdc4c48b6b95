"""Text as people type it, and what two spellings of one name have in common."""

import re
import unicodedata
from datetime import date, datetime, time
from functools import lru_cache

_INVISIBLE = dict.fromkeys(
    map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\u061c\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")
)
_WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0xFFE5: "¥", 0xFFE1: "£", 0x301C: "-", 0xFF5E: "-"}
_NO_PART_OF_A_HEADING = dict.fromkeys(map(ord, " _-*:"))
_CONTROL = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


@lru_cache(maxsize=2**16)
def tidy(text: str) -> str:
    """Return a text without outer, doubled, no-break or invisible spaces."""
    return " ".join(_CONTROL.sub(" ", unicodedata.normalize("NFC", text).translate(_INVISIBLE)).split())


def narrow(text: str) -> str:
    """Return a tidy text, with East Asian keyboards' wide digits and signs, and other scripts' digits, made plain."""
    text = tidy(text).translate(_WIDE)
    if text.isascii():
        return text
    return "".join(str(unicodedata.decimal(c)) if c.isdecimal() else c for c in text)


def as_text(value: object) -> str:
    """Return a cell as a name: 7 and 7.0 are one, and "007" is another."""
    if type(value) is str:
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime) and value.time() == time.min:
        return value.date().isoformat()
    if isinstance(value, date):
        return str(value)
    return tidy(str(value))


def key(value: object) -> str:
    """Return what two spellings of one name have in common."""
    return as_text(value).casefold()


def heading_key(value: object) -> str:
    """Return the key of a sheet, header or setting, where "Pass_rate" and "Pass rate:" can only mean one thing."""
    return key(value).translate(_NO_PART_OF_A_HEADING)
