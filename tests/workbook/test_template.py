import openpyxl
import pytest

import cmssos_xl
from cmssos_xl.actions.planning_book import PlanningBook
from cmssos_xl.workbook.schema import SHEETS
from scripts.reference_page import reference_page

from ..support.books import ROOT, TEMPLATE, cmssos, example, problem_of, put, save, small_book, with_settings
from ..support.packages import parts

STALE = "stale: run python -m scripts.refresh"
NEW_SETTINGS = {"Good enough": "0.5%", "Stop when idle": 4}


@pytest.mark.parametrize(
    ("committed", "name"), [(TEMPLATE, "motorcycle"), (ROOT / "examples/furniture.xlsx", "furniture")]
)
def test_the_committed_workbooks_are_current_and_hold_their_examples(tmp_path, committed, name):
    cmssos("new", tmp_path / "new.xlsx", "--example", name)
    assert parts(committed) == parts(tmp_path / "new.xlsx"), STALE
    assert PlanningBook.of_file(committed).read().problem == problem_of(with_settings(example(name), NEW_SETTINGS))
    assert cmssos_xl.check(committed) == []


def test_the_reference_page_is_current():
    assert (ROOT / "docs/workbook.md").read_text(encoding="utf-8") == reference_page(), STALE


def test_tables_have_frozen_headers_and_drop_downs():
    book = openpyxl.load_workbook(TEMPLATE)
    assert all(book[name].freeze_panes.endswith("5") for name in SHEETS)
    lists = {str(rule.sqref): rule.formula1 for rule in book["Offers"].data_validations.dataValidation}
    assert "Services!$A$4" in book.defined_names[lists["B5:B20000"]].value


def test_a_blank_workbook_only_lacks_an_order(tmp_path):
    cmssos("new", tmp_path / "blank.xlsm", "--blank")
    assert [(p["sheet"], p["cell"]) for p in cmssos_xl.check(tmp_path / "blank.xlsm")] == [("Orders", "A5")]


@pytest.mark.parametrize("book", [small_book(), example(), example("furniture")])
def test_inputs_are_carried_over(tmp_path, book):
    book = book | {"SMEs": [[*book["SMEs"][0], "Phone"], *([*row, "001"] for row in book["SMEs"][1:])], "Mine": [[1]]}
    cmssos("new", tmp_path / "new.xlsm", "--from", save(book, tmp_path / "old.xlsx"))
    assert PlanningBook.of_file(tmp_path / "new.xlsm").read().problem == problem_of(book)
    new = openpyxl.load_workbook(tmp_path / "new.xlsm")
    assert (new["SMEs"].cell(2, len(book["SMEs"][0])).value, new["Mine"]["A1"].value) == ("001", 1)


def test_mistakes_are_carried_over_too(tmp_path):
    old = save(put(small_book(), "Offers", "Cost", "=cheap"), tmp_path / "old.xlsx")
    cmssos("new", tmp_path / "new.xlsx", "--from", old)
    assert cmssos_xl.check(tmp_path / "new.xlsx")[0]["message"] == cmssos_xl.check(old)[0]["message"]


def test_new_never_overwrites_unasked(tmp_path):
    (path := tmp_path / "plan.xlsm").write_bytes(b"mine")
    assert (cmssos("new", path).exit_code, path.read_bytes()) == (2, b"mine")
    assert (cmssos("new", path, "--force").exit_code, path.read_bytes()[:2]) == (0, b"PK")
