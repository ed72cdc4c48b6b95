"""Finds the workbook's currency, and any amount that is in another. Nothing is ever converted."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ...model.settings import Settings
from ...xlsx.formats import look_of
from ...xlsx.grid import Cell, Shown
from ..cells.numbers import currency_in, may_be_one_currency
from ..settings_schema import SETTINGS
from .session import Session

Amount = tuple[Cell, str | None]
"""The cell that says which currency it is in, and that currency, if one does."""


def settle_currency(session: Session) -> None:
    """Take the amounts' own currency where Settings has only the default. Any other amount is an error."""
    columns = [column for column in _columns(session) if any(currency for _, currency in column)]
    named = {cell: currency for column in columns for cell, currency in column if currency}
    if not named:
        return
    setting = session.setting_cell("Currency")
    usual = Counter(named.values()).most_common(1)[0][0]
    ours = currency_in(session.settings.currency) or currency_in(session.settings.currency.upper()) or usual
    is_unanimous = all(currency == usual for column in columns for _, currency in column)
    is_default = setting.value is None or (setting.value == Settings().currency and is_unanimous)
    if is_default and not may_be_one_currency(usual, ours):
        ours = usual
        session.read.settings = replace(session.settings, currency=usual)
    for cell, currency in named.items():
        if not may_be_one_currency(currency, ours):
            advice = f"Type it in {ours}. Or if all amounts are in {currency}, set Currency to that in Settings."
            session.findings.error(cell, f"This is in {currency}, but the plan is in {ours}. {advice}")


def currency_of(cell: Cell) -> str | None:
    """Return the currency that a cell's text or format names."""
    text = look_of(cell.value.code).words if isinstance(cell.value, Shown) else cell.value
    return currency_in(text) if isinstance(text, str) else None


def _columns(session: Session) -> Iterator[list[Amount]]:
    for cell in (session.setting_cell(setting.name) for setting in SETTINGS if setting.unit == "money"):
        yield [(cell, currency_of(cell))]
    for name, table in session.inputs.tables.items():
        for field in (field for field in table.schema.columns if field.unit == "money" and field.name in table.columns):
            header = session.inputs.grids[name].cell(table.header_row, table.columns[field.name])
            cells = (row[field.name] for row in table.rows if row[field.name].value is not None)
            yield [(cell, own) if (own := currency_of(cell)) else (header, currency_of(header)) for cell in cells]
