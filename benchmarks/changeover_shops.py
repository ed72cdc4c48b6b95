"""Reads the changeovers of public flexible job shops, and makes books of them."""

from pathlib import Path

from .generate import Job, Setups, Sheets, job_shop_book, with_column

NEVER = 1_000_000
"""The files' days between two families that cannot both be on the machine."""


def read_setups(path: Path, jobs: list[Job]) -> Setups:
    """After the jobs, each machine has a square table, whose rows are the operations or else the jobs."""
    lines = [line.split() for line in path.read_text(encoding="utf-8").splitlines() if line.strip()]
    rows = [list(map(int, line)) for line in lines[1 + len(jobs) :]]
    size = len(rows[0])
    owners = [number for number, job in enumerate(jobs) for _ in job]
    families = owners if size == len(jobs) else list(range(size))
    first = min(machine for job in jobs for options in job for machine, _ in options)
    return Setups(families, {first + at // size: rows[at : at + size] for at in range(0, len(rows), size)})


def changeover_shop_book(jobs: list[Job], setups: Setups) -> Sheets:
    """A job shop whose machines keep their setup."""
    book = job_shop_book(jobs)
    book["Structure"] = with_column(book["Structure"], "Family", (f"F{family}" for family in setups.families))
    book["Changeovers"] = [
        ["Service", "From", "To", "Days"],
        *(
            [f"M{machine}", f"F{before}", f"F{after}", days]
            for machine, table in setups.days.items()
            for before, row in enumerate(table)
            for after, days in enumerate(row)
            if before != after and days < NEVER
        ),
    ]
    return book
