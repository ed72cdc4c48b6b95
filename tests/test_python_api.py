import openpyxl
import pandas as pd
from pytest import approx

import cmssos_xl

from .support.books import TEMPLATE, put, small_book


def frames(book):
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in book.items()}


def test_a_path_gives_figures_and_tables():
    result = cmssos_xl.solve(TEMPLATE, settings={"Transport": "direct"})
    assert (result.status, result.cost) == ("optimal", approx(10144.812))
    steps, shipments = ((table["Cost"] * table["Chance"]).sum() for table in (result.steps, result.shipments))
    assert steps + shipments == approx(result.orders["Cost"].sum())


def test_dataframes_give_the_same_plan(tmp_path):
    sheets = frames(small_book()) | {"Distances": pd.DataFrame([[0, 100], [None, 0]], ["A", "B"], ["A", "B"])}
    result = cmssos_xl.solve(sheets)
    assert (result.total, list(result.steps["Service"])) == (290, ["Saw", "Booth"])
    assert openpyxl.load_workbook(result.save(tmp_path / "plan.xlsx"))["Plan"]["B9"].value == 250
    assert "$250.00" in result.write_report(tmp_path / "plan.html").read_text(encoding="utf-8")


def test_bad_input_is_a_status():
    result = cmssos_xl.solve(frames(put(small_book(), "Offers", "Days", "soon")))
    assert (result.status, result.cost, result.steps.empty, result.problems[0]["cell"]) == ("invalid", None, True, "D2")
