"""What a planner does to a saved workbook between commands, and sees in it."""

import re
from contextlib import contextmanager

import openpyxl
from pyofficeeditor.excel import Workbook

from cmssos_xl.xlsx.saved_copy import RELATION

from .packages import parts, write_parts


@contextmanager
def changed(path):
    """Saving with openpyxl loses the results of formulas: see with_results."""
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)
    as_excel_saves(path)


def as_excel_saves(path):
    """Excel declares the namespace of relationships at the top of a part, and the emulator needs that."""

    def declared(root):
        return root[0] if b"xmlns:r=" in root[0] else b'<%s xmlns:r="%s"%s' % (root[1], RELATION.encode(), root[2])

    write_parts(
        path, {name: re.sub(rb"<(workbook|worksheet)( [^>]*)", declared, xml) for name, xml in parts(path).items()}
    )


def with_results(path):
    """Calculates the formulas, as saving in Excel would."""
    book = Workbook.from_bytes(path.read_bytes())
    book.calculate()
    path.write_bytes(book.to_bytes())
    return path


def records(path, sheet, *, formulas=False):
    """The rows under the header that begin with something, by title."""
    rows = list(openpyxl.load_workbook(path, data_only=not formulas)[sheet].values)
    top = next(number for number, row in enumerate(rows) if {"Order", "Service", "Setting"} & set(row))
    return [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 :] if row[0] is not None]
