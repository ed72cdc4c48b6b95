"""Finds the text of the record, on the hidden sheet where Agree keeps it."""

from typing import NamedTuple

from ...xlsx.grid import Source, find_sheet

RECORD = "cmssos record"
IDENTITY, LEDGER = "Workbook", "Ledger"


class StoredRecord(NamedTuple):
    """The workbook's identity, and as JSON each order's paper and the ledger."""

    identity: str = ""
    texts: tuple[str, ...] = ()
    ledger: str = ""


def find_record(source: Source) -> StoredRecord:
    """Read the record of what was agreed. A paper takes a row, in pieces that each begin with a bar."""
    name = find_sheet(source, RECORD)
    identity = ledger = ""
    texts = []
    if name:
        for cells in source.grid(name).rows.values():
            first, *others = (str(cells[column]) for column in sorted(cells))
            text = "".join(piece[1:] for piece in others if piece.startswith("|"))
            if first == IDENTITY and text.isalnum():
                identity = text
            elif first == LEDGER:
                ledger = text
            elif text:
                texts.append(text)
    return StoredRecord(identity, tuple(texts), ledger)
