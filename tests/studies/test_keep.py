import shutil
from datetime import datetime

import openpyxl
import pytest

from cmssos_xl.workbook.kept_rows import KEPT

from ..support.books import TEMPLATE, UNSHARED, cmssos, cmssos_json, save, small_book


def solved(path):
    return cmssos_json("solve", path, "--output", path)


def steps_of(result, order):
    return [step for step in result["steps"] if step["order"] == order]


def rules(path):
    return [row for row in openpyxl.load_workbook(path)["Rules"].values if any(row)]


def test_a_kept_order_stays_where_it_was_when_an_urgent_one_arrives(tmp_path):
    before = solved(path := shutil.copy(TEMPLATE, tmp_path))
    cmssos("keep", path)
    book = openpyxl.load_workbook(path)
    assert book["Rules"].tables["Rules_table"].ref == "A4:G17"
    book["Orders"].append(["Urgent", "Motorcycle", 1, "Seattle", "Houston", 40])
    book.save(path)
    after = cmssos_json("solve", path, "--set", "Scoring=money", "--set", "Cost of a day=900")
    assert steps_of(after, "OMP") == [pytest.approx(step) for step in steps_of(before, "OMP")]
    assert len(steps_of(after, "Urgent")) == 13


def test_keeping_twice_and_taking_back_leave_the_planners_rows(tmp_path):
    solved(path := shutil.copy(UNSHARED, tmp_path))
    own = rules(path)
    for _ in range(2):
        cmssos("keep", path, "--order", "hotel chairs", "--order", "Canteen tables")
    assert len(rules(path)) == len(own) + 8 + 7
    cmssos("keep", path, "--take-back", "--order", "Hotel chairs")
    assert {row[0] for row in rules(path)[len(own) :]} == {"Canteen tables"}
    cmssos("keep", path, "--take-back")
    assert rules(path) == own


@pytest.mark.parametrize("sheets", [{}, {"Rules": [["Why", "Rule", "Service"], ["Slow", "avoid", "Laser"]]}])
def test_a_missing_sheet_or_column_is_added(tmp_path, sheets):
    solved(path := save(small_book(**sheets), tmp_path / "book.xlsx"))
    cmssos("keep", path)
    header, *rows = rules(path)
    kept = {"Order": "O1", "Step": "Paint", "Rule": "use", "Service": "Booth", "Start": 3, "Run": 1}
    assert dict(zip(header, rows[-1], strict=True)).items() >= kept.items()


def test_without_a_plan_or_with_an_unknown_order_nothing_changes(tmp_path):
    path = save(small_book(), tmp_path / "book.xlsx")
    assert "Solve it first" in cmssos("keep", path).stdout
    solved(path)
    before, done = path.read_bytes(), cmssos("keep", path, "--order", "O11")
    assert (done.exit_code, 'Did you mean "O1"?' in done.stdout, path.read_bytes()) == (2, True, before)


def test_a_kept_start_is_a_date_that_outlives_a_changed_calendar_and_a_removed_order_gives_one_warning(tmp_path):
    solved(path := shutil.copy(UNSHARED, tmp_path))
    cmssos("keep", path, "--order", "Café chairs", "--order", "Canteen tables")
    assert {type(row[4]) for row in rules(path) if row[-1] == KEPT} == {datetime}
    assert cmssos_json("check", path)["problems"] == []
    book = openpyxl.load_workbook(path)
    book["Holidays"]["A5"] = None
    book["Orders"].delete_rows(next(cell.row for cell in book["Orders"]["A"] if cell.value == "Canteen tables"))
    book.save(path)
    (removed,) = cmssos_json("check", path)["problems"]
    assert "Canteen tables is no longer in Orders" in removed["message"]
