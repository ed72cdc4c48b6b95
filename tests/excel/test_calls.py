"""Each call to Excel is a round trip between processes, so a solve must make few."""

import pytest

from benchmarks.generate import network_book
from cmssos_xl.excel import button

from ..support.books import TEMPLATE, save, with_settings
from ..support.emulated_excel import Book


@pytest.mark.parametrize(("orders", "most"), [(None, 850), (100, 650)])
def test_a_solve_makes_few_calls(tmp_path, orders, most):
    path = tmp_path / "book.xlsx"
    if orders:
        save(with_settings(network_book(orders), {"Time limit": 0.001}), path)
    else:
        path.write_bytes(TEMPLATE.read_bytes())
    book = Book(path).as_caller()
    button.press("solve")
    assert len({row[0] for row in book["Plan steps"].rows()[4:]}) == (orders or 1)
    assert book.calls.total() <= most, book.calls
