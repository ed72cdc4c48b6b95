import shutil
from pathlib import Path

import pytest

from .support import MACROS


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def book(tmp_path):
    """A copy of the released macro workbook."""
    return Path(shutil.copyfile(MACROS, tmp_path / "book.xlsm"))
