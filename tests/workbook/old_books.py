"""Workbooks of an older format, their upgrade, and ways to compare the two."""

import posixpath
from xml.etree import ElementTree

import openpyxl

from cmssos_xl.model.settings import FORMAT
from cmssos_xl.workbook.read.problem import read_book
from cmssos_xl.xlsx.saved_book import SavedBook

from ..support.books import cmssos, small_book, with_settings
from ..support.packages import parts
from ..support.typist import Typist

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def old_book(version=1, settings=None, **sheets):
    return with_settings(small_book(**sheets), {"Format": version} | (settings or {}))


def settings_of(path):
    return {row["Setting"]: row.get("Value") for row in Typist(path).rows("Settings")}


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


def changed_cells(old, new, without=()):
    before, after = cells_of(old, without), cells_of(new, without)
    return [(value, after.get(place)) for place, value in before.items() if after.get(place) != value]


def assert_plans_alike(old, new):
    before, after = reading_of(old).problem, reading_of(new).problem
    assert (before.settings.format, after.settings.format) == (1, FORMAT)
    assert vars(after.settings) == vars(before.settings) | {"format": FORMAT}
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
