import csv

import openpyxl
import pytest
from pytest import approx

from ..support.books import CASES

KNOWN = {
    f"{folder}/{row['file']}": row
    for folder in ("quoted", "under-way", "weeks")
    for row in csv.DictReader((CASES / folder / "expected.csv").read_text().splitlines())
}
POOLED = {
    row["file"]: float(row["total"]) for row in csv.DictReader((CASES / "pooled/expected.csv").read_text().splitlines())
}


def cells_of(name):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(CASES / name)}


@pytest.mark.parametrize("name", POOLED)
def test_a_book_whose_orders_share_gives_its_known_total(name, plan):
    assert plan(cells_of(f"pooled/{name}"))["total"] == approx(POOLED[name], abs=0.02 + 1e-4 * POOLED[name])


@pytest.mark.parametrize("name", KNOWN)
def test_a_book_gives_its_known_answer(name, plan):
    expected = KNOWN[name]
    result = plan(cells_of(name), expected["status"])
    if expected["least lateness"]:
        assert result["lateness"] == approx(float(expected["least lateness"]), abs=0.002)
    if expected.get("fewest changes"):
        assert result["changes"] == int(expected["fewest changes"])
    if expected["total"]:
        assert result["total"] == approx(float(expected["total"]), abs=0.02 + 1e-4 * result["total"])
