"""Workbooks that the release saved open, and give the same figures."""

import shutil

import pytest
from pytest import approx

import cmssos_xl

from .support import (
    FURNITURE,
    KEPT,
    MACROS,
    MOTORCYCLE,
    TEMPLATE,
    TRADE_OFF,
    cmssos,
    figures,
    kept,
    rows,
    shown_figures,
)


@pytest.mark.parametrize("path", [TEMPLATE, KEPT, TRADE_OFF, MACROS], ids=lambda path: path.name)
def test_a_released_workbook_has_no_errors(path):
    assert [problem for problem in cmssos_xl.check(path) if problem["severity"] == "error"] == []


def test_the_template_gives_the_same_plan_and_score():
    result = cmssos_xl.solve(TEMPLATE)
    assert (result.status, figures(result)) == ("optimal", MOTORCYCLE)
    assert (result.score, result.total) == (approx(0.74832669), None)
    assert result.ranges["cost"] == approx([9822.528, 12000])
    assert result.ranges["time"] == approx([11.663694444, 14])
    assert result.ranges["quality"] == approx([0.78275, 0.90725])
    assert result.to_dict()["ranges_proven"] is True


def test_kept_orders_stay_on_their_services_and_days():
    result = cmssos_xl.solve(KEPT)
    assert (result.status, figures(result), result.total) == ("optimal", FURNITURE, approx(35678.218349))
    planned = {(s["order"], s["step"], s["run"]): (s["service"], s["start"]) for s in result.to_dict()["steps"]}
    agreed = {(row[0], row[1], row[5]): (row[3], approx(row[4], abs=1e-6)) for row in kept(rows(KEPT, "Rules"))}
    assert (len(agreed), planned) == (30, agreed)


def test_the_released_result_sheets_are_rewritten_in_place():
    assert cmssos("solve", shutil.copyfile(KEPT, "kept.xlsx"), "--set", "Cost per kg km=0") == 0
    assert shown_figures("kept-solved.xlsx")[0] < shown_figures(KEPT)[0]


def test_take_back_clears_the_kept_rows_alone():
    book = shutil.copyfile(KEPT, "kept.xlsx")
    assert cmssos("keep", book, "--take-back", "--order", "Hotel chairs", "--order", "Café chairs") == 0
    assert {row[0] for row in kept(rows(book, "Rules"))} == {"Canteen tables", "Showroom tables"}
    assert cmssos("keep", book, "--take-back") == 0
    rules = rows(book, "Rules")
    assert kept(rules) == []
    assert [row[:4] for row in rules if row[2] == "use"] == [
        ("Hotel chairs", "Upholster seat", "use", "Upholstery team")
    ]


def test_the_plan_on_the_released_sheets_can_be_kept():
    assert cmssos("keep", KEPT, "--take-back", "--output", "free.xlsx") == 0
    assert cmssos("keep", "free.xlsx") == 0
    assert figures(cmssos_xl.solve("free.xlsx")) == FURNITURE
    assert len(kept(rows("free.xlsx", "Rules"))) == 30


def test_a_stored_plan_of_the_trade_off_keeps_its_number():
    assert cmssos("adopt", shutil.copyfile(TRADE_OFF, "front.xlsx"), 47) == 0
    assert shown_figures("front-adopted.xlsx") == approx((10846.732, 12.025268519, 0.77475))
