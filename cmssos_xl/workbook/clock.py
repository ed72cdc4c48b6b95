"""The clock's date, which a blank Today follows. It is read here alone, so that a test can set it."""

from datetime import date


def today() -> date:
    return date.today()
