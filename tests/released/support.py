"""The released workbooks, and the ways in which a user reaches cmssos."""

import runpy
import sys
from pathlib import Path
from unittest import mock

import openpyxl
from pytest import approx

FORMAT_1 = Path(__file__).parent / "format-1"
TEMPLATE, KEPT, TRADE_OFF = (FORMAT_1 / f"{name}.xlsx" for name in ("template", "furniture-kept", "tradeoff"))
MACROS = FORMAT_1 / "macros.xlsm"
"""One order, O1: Cut on Saw or Laser, then Paint on Booth. It has two scenarios and two sweeps."""

# Cost, time and quality.
MOTORCYCLE = approx((9964.652, 12.713759259, 0.87875))
FURNITURE = approx((30169.190672, 9.902140995, 0.95275))
ON_SAW, ON_LASER = approx((250, 4, 0.85)), approx((450, 3, 0.95))


def cmssos(*arguments):
    """The exit code of `python -m cmssos_xl`, run in this process to save the time of starting one."""
    with mock.patch.object(sys, "argv", ["cmssos", *map(str, arguments)]):
        try:
            runpy.run_module("cmssos_xl", run_name="__main__")
        except SystemExit as stop:
            return 1 if isinstance(stop.code, str) else stop.code or 0
    return 0


def figures(result):
    if isinstance(result, dict):
        return result["cost"], result["time"], result["quality"]
    return result.cost, result.time, result.quality


def rows(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


def shown_figures(path):
    plan = openpyxl.load_workbook(path)["Plan"]
    return tuple(plan[cell].value for cell in ("B9", "B10", "B11"))


def kept(rules):
    return [row for row in rules if any(str(cell).startswith("Kept by cmssos") for cell in row)]


def save_with_too_small_a_budget(path):
    book = openpyxl.load_workbook(MACROS)
    book["Orders"]["I5"] = 1
    book.save(path)
    return path
