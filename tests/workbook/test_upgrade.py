"""A workbook of format 1 plans as it did, and an upgrade keeps all that is the planner's."""

import io
import posixpath
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from pytest import approx

import cmssos_xl
from cmssos_xl.workbook.read.problem import read_book
from cmssos_xl.workbook.schema import SHEETS
from cmssos_xl.xlsx.saved_book import SavedBook

from ..released.support import KEPT, MACROS, TRADE_OFF
from ..support.books import CASES, cmssos, problem_of, read, save, small_book
from ..support.packages import parts, write_parts
from .typed_books import typed

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
NEW_COLUMNS = [(sheet.name, column.name) for sheet in SHEETS.values() for column in sheet.columns if column.since > 1]


def own_things(workbook):
    offers, mine = workbook.get_worksheet_by_name("Offers"), workbook.add_worksheet("Price list")
    mine.write_row("A1", ["Saw", 80, 1.25])
    mine.write_formula("D1", "=SUM(Offers!C2:C4)", None, 450)
    offers.write_formula("C2", "='Price list'!B1*Markup", None, 100)
    offers.write_column("G1", ["Contact", "Ann", "Bob", "Cy"])
    offers.write("H1", "Doubled")
    offers.write_formula("H2", "=2*C2", None, 200)
    offers.write_comment("A2", "Ask first")
    workbook.define_name("Markup", "='Price list'!$C$1")


def upgrade(old, name="new.xlsx", folder=None):
    """The new workbook, and what was said."""
    new = (folder or old.parent) / name
    result = cmssos("new", new, "--from", old)
    assert result.exit_code == 0, result.output
    assert_is_a_valid_package(new)
    return new, result.output


def reading_of(path):
    return read_book(SavedBook(path))


def cells_of(path, without=()):
    sheets = (sheet for sheet in openpyxl.load_workbook(path) if sheet.title not in without)
    return {(s.title, c.coordinate): c.value for s in sheets for c in s._cells.values() if c.value is not None}


def assert_plans_alike(old, new):
    before, after = reading_of(old).problem, reading_of(new).problem
    assert (before.settings.format, after.settings.format) == (1, 3)
    assert vars(after.settings) == vars(before.settings) | {"format": 3}
    for name in ("orders", "offers", "services", "locations", "distances", "rules", "calendar", "grades"):
        assert getattr(after, name) == getattr(before, name)


def assert_is_a_valid_package(path):
    """Each part parses with its namespaces and has a type, and each reference leads somewhere."""
    content = parts(path)
    trees = {name: ElementTree.fromstring(data) for name, data in content.items() if name.endswith((".xml", ".rels"))}
    types = {entry.get("PartName") or entry.get("Extension") for entry in trees["[Content_Types].xml"]}
    assert all(name[1:] in content for name in types if name.startswith("/"))
    assert all(f"/{name}" in types or name.rpartition(".")[2] in types for name in content)
    for name, root in trees.items():
        folder, file = posixpath.split(name)
        links = {link.get("Id"): link for link in trees.get(posixpath.join(folder, "_rels", f"{file}.rels"), ())}
        for link in (link for link in links.values() if link.get("TargetMode") != "External"):
            assert posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:] in content
        for element in root.iter():
            assert element.tag.startswith("{"), (name, element.tag)
            assert element.get(f"{{{RELATION}}}id") in (None, *links), name
        if name.endswith(".rels") or name == "[Content_Types].xml":
            assert all(child.tag.startswith(root.tag.partition("}")[0]) for child in root)
        if root.tag.endswith(("}worksheet", "}workbook", "}styleSheet")):
            once = [child.tag for child in root if not child.tag.endswith("}conditionalFormatting")]
            assert len(once) == len(set(once)), name
    for sheet in trees["xl/workbook.xml"].iter(f"{{{MAIN}}}sheet"):
        assert sheet.get(f"{{{RELATION}}}id")


def test_an_own_column_called_lead_days_changes_no_plan_until_the_upgrade(tmp_path):
    old = save(typed(small_book(), "Offers", "Lead days", 0.5), tmp_path / "old.xlsx")
    (warning,) = reading_of(old).findings
    assert (warning.severity, warning.place) == ("warning", "Offers!G1")
    assert "--from" in warning.message
    before = cmssos_xl.solve(old)
    assert (before.cost, before.time) == approx((250, 4))
    new, said = upgrade(old)
    assert '"Lead days" (Offers!G1)' in said
    assert cmssos_xl.solve(new).time == approx(4.5)
    assert list(cells_of(new).values()).count("Lead days") == 1


@pytest.mark.parametrize("sheet, column", [pair for pair in NEW_COLUMNS if pair[0] in small_book()])
def test_format_1_reads_no_new_column_and_warns_of_a_filled_one(sheet, column):
    """Text that no plan depends on gets no warning."""
    reading = read(book := typed(small_book(), sheet, column, "ask Ann"))
    assert reading.problem == problem_of(small_book())
    places = [] if column in ("Customer", "Note", "Contact") else [f"{sheet}!{chr(64 + len(book[sheet][0]))}1"]
    assert [finding.place for finding in reading.findings] == places
    assert not read(typed(book, sheet, column, None)).findings


@pytest.mark.parametrize("name", ["new.xlsx", "new.xlsm"])
def test_formulas_own_columns_and_own_sheets_stay(tmp_path, name):
    old = save(small_book(), tmp_path / "old.xlsx", own_things)
    data = old.read_bytes()
    new, _ = upgrade(old, name)
    assert old.read_bytes() == data
    assert cells_of(old).items() <= cells_of(new).items()
    assert_plans_alike(old, new)
    book = openpyxl.load_workbook(new)
    assert book["Offers"]["A2"].comment.text == "Ask first"
    assert book.defined_names["Markup"].value == "'Price list'!$C$1"
    assert all(any(column in row for row in book[sheet].values) for sheet, column in NEW_COLUMNS if sheet in book)
    assert not reading_of(new).findings


def test_an_excel_table_grows_with_its_new_columns(tmp_path):
    def as_a_table(workbook):
        columns = [{"header": title} for title in small_book()["Offers"][0]]
        workbook.get_worksheet_by_name("Offers").add_table("A1:F4", {"name": "Quotes", "columns": columns})

    new, _ = upgrade(save(small_book(), tmp_path / "old.xlsx", as_a_table))
    sheet = openpyxl.load_workbook(new)["Offers"]
    assert sheet.tables["Quotes"].ref == "A1:M4"
    assert tuple(sheet.tables["Quotes"].column_names) == next(sheet.values)


def test_new_columns_and_settings_keep_clear_of_notes_beside_and_below(tmp_path):
    book = small_book()
    book["Offers"][2] += [5, None, "checked"]
    book["Settings"] += [[], ["Note: ask Ann before you change these"]]
    old = save(book, tmp_path / "old.xlsx")
    new, _ = upgrade(old)
    assert cells_of(old).items() <= cells_of(new).items()
    assert_plans_alike(old, new)


def test_an_own_sheet_called_bookings_is_renamed_and_its_formulas_follow(tmp_path):
    def count_guests(workbook):
        workbook.add_worksheet("Mine").write_formula("A1", "=SUM(Bookings!B2:B9)", None, 2)

    old = save(small_book(Bookings=[["Guest", "Nights"], ["Ann", 2]]), tmp_path / "old.xlsx", count_guests)
    new, said = upgrade(old)
    cells = cells_of(new)
    assert "My Bookings" in said
    assert (cells["My Bookings", "A2"], cells["Mine", "A1"]) == ("Ann", "=SUM('My Bookings'!B2:B9)")
    assert_plans_alike(old, new)


def test_a_second_upgrade_changes_nothing(tmp_path):
    once, _ = upgrade(save(small_book(), tmp_path / "old.xlsx", own_things))
    assert parts(upgrade(once, "twice.xlsx")[0]) == parts(once)


@pytest.mark.parametrize(
    "old, suffix",
    [(TRADE_OFF, ".xlsx"), (KEPT, ".xlsm"), (MACROS, ".xlsm"), (MACROS, ".xlsx")],
    ids=lambda value: getattr(value, "name", value),
)
def test_a_released_workbook_is_upgraded_with_or_without_macros(tmp_path, old, suffix):
    new, _ = upgrade(old, f"new{suffix}", tmp_path)
    assert SavedBook(new).suffix == suffix
    assert ("xl/vbaProject.bin" in parts(new)) == (suffix == ".xlsm")
    assert_plans_alike(old, new)
    before, after = (cells_of(path, without=["Start here", "xlwings.conf"]) for path in (old, new))
    assert [(value, after.get(place)) for place, value in before.items() if after.get(place) != value] == [(1, 3)]


def with_prefix(xml, prefix):
    """On every element of the root's namespace."""
    return re.sub(rb"<(/?)(\w+[\s/>])", rb"<\1%s:\2" % prefix, xml).replace(b' xmlns="', b' xmlns:%s="' % prefix, 1)


def as_element_tree_writes(xml):
    buffer = io.BytesIO()
    ElementTree.ElementTree(ElementTree.fromstring(xml)).write(buffer, "UTF-8", xml_declaration=True)
    return buffer.getvalue()


DIALECTS = {
    "every part": lambda name, xml: with_prefix(xml, b"x"),
    "the workbook alone": lambda name, xml: with_prefix(xml, b"ss") if name == "xl/workbook.xml" else xml,
    "numbered prefixes": lambda name, xml: as_element_tree_writes(xml),
    "relations as rel": lambda name, xml: xml.replace(b"xmlns:r=", b"xmlns:rel=").replace(b" r:id=", b" rel:id="),
    "cells as r": lambda name, xml: with_prefix(DIALECTS["relations as rel"](name, xml), b"r"),
    "relations declared where used": lambda name, xml: xml.replace(b' xmlns:r="%s"' % RELATION.encode(), b"").replace(
        b" r:id=", b' xmlns:r="%s" r:id=' % RELATION.encode()
    ),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_solved_or_upgraded_copy_is_valid_whatever_the_prefixes(tmp_path, dialect):
    content = parts(plain := save(small_book(), tmp_path / "plain.xlsx", own_things))
    ours = (
        name for name in content if name.endswith((".xml", ".rels")) and not name.startswith(("docProps", "xl/theme"))
    )
    old = write_parts(tmp_path / "old.xlsx", content | {name: DIALECTS[dialect](name, content[name]) for name in ours})
    assert_is_a_valid_package(old)
    solved = cmssos_xl.solve(old).save(tmp_path / "solved.xlsx")
    assert_is_a_valid_package(solved)
    assert cells_of(plain).items() <= (cells := cells_of(solved)).items()
    assert 250 in [value for (sheet, _), value in cells.items() if sheet == "Plan"]
    assert_plans_alike(plain, upgrade(old, "new.xlsm")[0])


@pytest.mark.parametrize("name", ["prefixed-xml", "part-names"])
def test_the_solved_copy_of_an_odd_package_holds_the_plan(tmp_path, name):
    solved = cmssos_xl.solve(CASES / f"typed/{name}.xlsx").save(tmp_path / "solved.xlsx")
    assert_is_a_valid_package(solved)
    assert 300 in [value for (sheet, _), value in cells_of(solved).items() if sheet == "Plan"]
