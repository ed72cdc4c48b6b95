"""The public holidays of a country or region, from the holidays package."""

import re
from collections import Counter
from datetime import date

from .towns import country_code, spelling

MOST_REGIONS = 2 / 3


def public_holidays(typed: str, years: range) -> set[date] | None:
    """Return the days of a place such as DE-BY, Germany, or England. None where there is no such place."""
    if typed in ("no", "No") or typed.casefold() == "none":  # Norway is NO.
        return set()
    import holidays  # It takes a moment to load.

    known = holidays.list_supported_countries(include_aliases=False)
    country, _, region = (part.strip() for part in re.sub(r"[-,/(]", "|", typed, count=1).rstrip(")").partition("|"))
    code = country_code(country)
    candidates = [(code, region)] if code in known and region else []
    if not candidates:
        # A region may stand alone, as England and Baden-Württemberg do.
        usual = [code] if code in known else ["GB", "DE", "US", "CH", "AT", "ES", "CA", "AU"]
        candidates = [(other, typed) for other in usual if len(typed) > 3]
    for candidate, name in candidates:
        aliases = holidays.country_holidays(candidate).subdivisions_aliases
        regions = {spelling(text): text for text in (*known[candidate], *aliases)}
        if spelling(name) in regions:
            return set(holidays.country_holidays(candidate, subdiv=regions[spelling(name)], years=years))
    code = country_code(typed)
    if code not in known:
        return None
    # The library gives a country only the days that hold in every region, and so no Easter Monday to the UK.
    kept = Counter(day for name in known[code] for day in holidays.country_holidays(code, subdiv=name, years=years))
    widespread = {day for day, count in kept.items() if count >= MOST_REGIONS * len(known[code])}
    return widespread | set(holidays.country_holidays(code, years=years))
