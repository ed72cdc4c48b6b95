"""Reads and rewrites the references in a formula, with pyOfficeEditor's tokenizer."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from openpyxl.xml.constants import MAX_COLUMN, MAX_ROW
from pyofficeeditor.excel import CellRef
from pyofficeeditor.excel._formulas import quote_sheet_name, translate_formula
from pyofficeeditor.excel._reference import AxisRef
from pyofficeeditor.excel._tokens import Token, TokenKind, tokenize

from .grid import Block

Reference = tuple[str | None, Block]
"""The sheet is None where the formula names none."""
BROKEN = "#REF!"


@lru_cache(maxsize=2**14)
def references(formula: str) -> list[Reference]:
    """Return each cell and range that the formula spells out."""
    return [reference for _, reference in _pieces(formula) if reference]


def words(formula: str) -> str:
    """Return the formula without its references and quoted text, which leaves functions, names and tables."""
    return " ".join(
        tokens[0].raw for tokens, reference in _pieces(formula) if not reference and tokens[0].kind is TokenKind.TEXT
    )


def rewritten(formula: str, change: Callable[[Reference, bool], Reference | None]) -> str:
    """Return the formula with each reference changed. `change` is told whether it is a range, and None breaks it."""
    texts = []
    for tokens, reference in _pieces(formula):
        ends = [token.value for token in tokens if isinstance(token.value, CellRef)]
        new = change(reference, len(ends) > 1) if reference and ends else reference
        if new == reference:
            texts += [token.raw for token in tokens]
        elif new is None:
            texts.append(BROKEN)
        else:
            texts.append(_spelt(new, ends))
    return "".join(texts)


def filled_down(formula: str, rows: int) -> str:
    """Return the formula as it reads so many rows further down."""
    return translate_formula(formula, rows, 0)


def _spelt(reference: Reference, ends: list[CellRef]) -> str:
    sheet, block = reference
    corners = zip(((block.top, block.left), (block.bottom, block.right)), ends, strict=False)
    cells = (CellRef(row, column, end.absolute_row, end.absolute_column).a1 for (row, column), end in corners)
    return (f"{quote_sheet_name(sheet)}!" if sheet else "") + ":".join(cells)


def _pieces(formula: str) -> Iterator[tuple[list[Token], Reference | None]]:
    """Yield the tokens, with those of one reference together."""
    tokens = tokenize(formula)
    position = 0
    while position < len(tokens):
        first = position + (tokens[position].kind is TokenKind.SHEET and position + 1 < len(tokens))
        value = tokens[first].value
        last = first
        block = None
        if isinstance(value, AxisRef) and value.is_row:
            block = Block(value.low, 1, value.high, MAX_COLUMN)
        elif isinstance(value, AxisRef):
            block = Block(1, value.low, MAX_ROW, value.high)
        elif isinstance(value, CellRef):
            far = None
            if first + 2 < len(tokens) and tokens[first + 1].raw.strip() == ":":
                far = tokens[first + 2].value
            if isinstance(far, CellRef):
                last = first + 2
            else:
                far = value
            rows = sorted((value.row, far.row))
            columns = sorted((value.column, far.column))
            block = Block(rows[0], columns[0], rows[1], columns[1])
        # After a number in brackets, the sheet is in another workbook.
        if block is None or (first > position > 0 and tokens[position - 1].raw.endswith("]")):
            last = last if block else position
            yield tokens[position : last + 1], None
        else:
            yield tokens[position : last + 1], (tokens[first].sheet, block)
        position = last + 1


def reads_one_record(formula: str, row: int, header_row: int) -> bool:
    """Say whether a formula reads its own row, and no other record of its table."""
    blocks = [block for sheet, block in references(formula) if sheet is None and block.bottom > header_row]
    return bool(blocks) and all(block.top == block.bottom == row for block in blocks)


def reads_its_row(formula: str, row: int) -> bool:
    """Say whether a formula reads a cell of its own row."""
    by_address = any(sheet is None and block.top == block.bottom == row for sheet, block in references(formula))
    return by_address or "[@" in formula or "[#This Row]" in formula


def with_column_renamed(formula: str, table: str, old: str, new: str) -> str:
    """Return a formula that calls a column of an Excel table by its new header."""
    of_the_table = rf"(?<![\w.]){re.escape(table)}\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
    return re.sub(of_the_table, lambda found: found[0].replace(f"[{old}]", f"[{new}]"), formula, flags=re.IGNORECASE)
