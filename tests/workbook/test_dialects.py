"""A workbook that another program has spelt otherwise is solved and upgraded like any other."""

import io
import re
from xml.etree import ElementTree

import pytest

import cmssos_xl

from ..support.books import CASES, save
from ..support.packages import parts, write_parts
from .old_books import (
    RELATION,
    assert_is_a_valid_package,
    assert_plans_alike,
    cells_of,
    old_book,
    own_things,
    upgrade,
)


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
    content = parts(plain := save(old_book(), tmp_path / "plain.xlsx", own_things))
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
