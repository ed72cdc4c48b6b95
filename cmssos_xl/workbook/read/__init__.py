"""From tables of typed values to a problem, with all that is wrong on the way."""
