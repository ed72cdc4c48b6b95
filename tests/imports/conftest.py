import pytest

from ..support.books import save
from .importer import Importer, empty_book


@pytest.fixture
def opened(tmp_path):
    return lambda sheets: Importer(save(sheets, tmp_path / "book.xlsx"))


@pytest.fixture
def book(opened):
    return opened(empty_book())
