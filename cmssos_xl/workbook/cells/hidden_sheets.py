"""Texts that hidden sheets keep, a row each: a label, and then pieces that each stand behind a bar, to stay text."""

import json
from collections import defaultdict
from typing import NamedTuple

from ...text import as_text
from ...xlsx.grid import Grid, Source, find_sheet
from ...xlsx.page import Entry

RECORD = "cmssos record"
IDENTITY, LEDGER = "Workbook", "Ledger"
PIECE = 2000
"""Characters a cell; a live Excel refuses much longer text."""


class StoredRecord(NamedTuple):
    """The workbook's identity, and as JSON each order's paper and the ledger."""

    identity: str = ""
    texts: tuple[str, ...] = ()
    ledger: str = ""


def in_pieces(content: object) -> list[Entry]:
    """Return a text, or anything else as JSON, in cells."""
    text = content if isinstance(content, str) else json.dumps(content, separators=(",", ":"), allow_nan=False)
    text = text.replace(" ", "\\u0020")  # So that no piece can lose a space at its edge.
    return [Entry(f"|{text[at : at + PIECE]}") for at in range(0, len(text), PIECE)]


def texts_by_label(grid: Grid) -> dict[str, list[str]]:
    """Put the pieces of each row together again."""
    found = defaultdict(list)
    for cells in grid.rows.values():
        label, *others = (cells[column] for column in sorted(cells))
        if text := "".join(piece[1:] for piece in map(str, others) if piece.startswith("|")):
            found[as_text(label)].append(text)
    return dict(found)


def find_record(source: Source) -> StoredRecord:
    """Read the record of what was agreed."""
    name = find_sheet(source, RECORD)
    texts = texts_by_label(source.grid(name)) if name else {}
    identity, ledger = (texts.pop(label, [""])[-1] for label in (IDENTITY, LEDGER))
    papers = tuple(text for each in texts.values() for text in each)
    return StoredRecord(identity if identity.isalnum() else "", papers, ledger)
