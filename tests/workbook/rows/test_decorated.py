"""A workbook is decorated at random as planners do, and lives for some days. Every mark is then with its record."""

import random

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill
from openpyxl.worksheet.table import Table

from cmssos_xl.workbook.schema import ARCHIVES

from ...support.books import cmssos, save, small_book, with_settings
from ...support.packages import faults
from ...support.planner import changed, records, with_results
from .conftest import pressed

KEYS = {"Orders": ("Order",), "Bookings": ("Order", "Step"), "Journeys": ("Order", "From step", "To step")}
SIDE_LIST = {"X2": "Phones", "X3": "F1", "Y3": "555-1", "X4": "F2", "Y4": "555-2"}
DAYS = [("solve",), ("agree",), ("catch-up", "--until", 7), ("archive",), ("solve",), ("agree",)]
DAYS += [("catch-up", "--until", 11), ("archive",)]


def decorated_book(path, seed):
    """Five orders are agreed and decorated, and a sixth is then added."""
    rng, book = random.Random(seed), with_settings(small_book(), {"Format": 2, "Today": 0})
    header, first = book["Orders"]
    releases = rng.sample([0, 2, 4, 6, 8, 30], 6)
    book["Orders"] = [[*header, "Due"], *([f"O{n}", *first[1:6], releases[n], *first[7:], 99] for n in range(5))]
    cmssos("solve", save(book, path), "--output", path)
    cmssos("agree", path)
    with changed(path) as workbook:
        workbook["Orders"].append(["O5", *first[1:6], releases[5], *first[7:], 99])
        mine = workbook.create_sheet("Mine")
        for name in KEYS:
            decorate(workbook[name], mine, rng)
    return with_results(path)


def decorate(sheet, mine, rng):
    last, width = sheet.max_row, sheet.max_column
    own = width + rng.choice([1, 1, 3])
    sheet.cell(1, own, "Mark"), sheet.cell(1, own + 1, "Echo")
    for row in range(2, last + 1):
        tag = f"{sheet.title} {row}"
        sheet.cell(row, own + 1, f'=A{row}&"!"')
        cell = sheet.cell(row, rng.randint(1, width))
        match rng.randrange(6):
            case 0:
                sheet.cell(row, own, tag)
            case 1:
                cell.comment = Comment(tag, "Planner")
            case 2:
                sheet.cell(row, 1).hyperlink = f"https://example.com/{row}"
            case 3:
                cell.fill = PatternFill("solid", f"FF00{row:02}")
            case 4:
                mine.append([sheet.cell(row, 1).value, f"={sheet.title}!A{row}"])
        if sheet.title == "Orders":
            sheet.cell(row, 11, f"=G{row}+90")
    if own == width + 1 and rng.random() < 0.5:
        sheet.add_table(Table(displayName=f"{sheet.title}_table", ref=f"A1:{sheet.cell(last, own + 1).coordinate}"))
    elif sheet.title == "Orders":
        top = rng.randint(2, last - 2)
        sheet.merge_cells(f"B{top}:B{top + 2}")
    if rng.random() < 0.5:
        sheet.cell(last + 40, own, "Stray")
    for cell, value in SIDE_LIST.items():
        sheet[cell] = value


def marks(path):
    """By record: what the planner has put on it, whether it is still open or archived."""
    book, found = openpyxl.load_workbook(path, data_only=True), set()
    for name, keys in KEYS.items():
        for sheet in (book[own] for own in (name, ARCHIVES[name]) if own in book):
            titles = [cell.value for cell in sheet[1]]
            rows = [row for row in sheet.iter_rows(min_row=2) if row[0].value]
            assert [row[0].row for row in rows] == list(range(2, len(rows) + 2)), f"{sheet.title} has a gap"
            for row in rows:
                record = (name, *(row[titles.index(key)].value for key in keys))
                assert row[titles.index("Echo")].value == f"{record[1]}!"
                for title, cell in zip(titles, row, strict=True):
                    colour = cell.fill.fgColor.rgb[2:] if cell.fill.fill_type else None
                    own = {
                        "value": title == "Mark" and cell.value,
                        "comment": cell.comment and cell.comment.text.strip(),
                        "link": cell.hyperlink and cell.hyperlink.target,
                        "colour": colour,
                    }
                    found |= {(record, title, kind, mark) for kind, mark in own.items() if mark}
    return found


def assert_all_is_with_its_record(path, before):
    now = marks(path)
    marked = {record for record, *_ in before}
    assert before <= now
    # A new record takes the colours of the row above it, and nothing else.
    assert {mark for mark in now - before if mark[0] in marked or mark[2] != "colour"} == set()
    book = openpyxl.load_workbook(path, data_only=True)
    assert all(book[name][cell].value == value for name in KEYS for cell, value in SIDE_LIST.items())
    assert all(name == referred for name, referred in book["Mine"].values)
    orders = records(path, "Orders") + records(path, "Delivered orders")
    assert [row["Due"] - row["Release"] for row in orders] == [90] * 6
    assert 2 <= len(records(path, "Delivered orders")) < 6


@pytest.mark.parametrize("seed", range(4))
def test_every_mark_stays_with_its_record(tmp_path, edit, seed):
    before = marks(path := decorated_book(tmp_path / "book.xlsx", seed))
    for command in DAYS:
        said = edit(path, *command)
        assert "!" not in said and "unexpected" not in said, said
    assert_all_is_with_its_record(path, before)


@pytest.mark.parametrize("seed", range(4, 8))
def test_the_saved_file_is_valid_and_libreoffice_calculates_the_same(tmp_path, calc, seed):
    before, inherited = marks(path := decorated_book(tmp_path / "book.xlsx", seed)), set(faults(path))
    for command, *flags in DAYS:
        assert cmssos(command, path, *flags, "--output", path).exit_code == 0
    assert set(faults(path)) <= inherited
    document = calc.open(path)
    document.recalculate_and_save(str(again := tmp_path / "again.xlsx"))
    document.close()
    assert_all_is_with_its_record(again, before)


def test_the_buttons_in_libreoffice_keep_every_mark(tmp_path, calc):
    before = marks(path := decorated_book(tmp_path / "book.xlsx", 1))
    cmssos("new", tmp_path / "book.xlsm", "--from", path)
    document = calc.open(tmp_path / "book.xlsm")
    for command, *flags in DAYS:
        document.answer(*pressed(command, flags))
    document.recalculate_and_save(str(path))
    document.close()
    assert_all_is_with_its_record(path, before)
