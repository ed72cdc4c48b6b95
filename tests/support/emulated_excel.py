"""A back end for the real xlwings API, on pyopenvba's Excel emulator, which coerces values as Excel does.

It behaves as xlwings' source says that Excel does on Windows, or with `mac`, on macOS. Each book counts its `calls`:
the round trips to Excel that xlwings' back end for Windows would make.
"""

import re
from collections import Counter
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import xlwings
from openpyxl.utils.cell import range_boundaries
from pyofficeeditor.excel import Workbook
from pyopenvba.apps.excel import ExcelApplication

from .emulated_cells import ERRORS, Range, Remote
from .excel_objects import Com, ComError, Filter, Reference, collection


class Engine:
    name, type = "excel", "desktop"

    @staticmethod
    def prepare_xl_data_element(value, _):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(rows, _, empty_as, __, err_to_str):
        def clean(value):
            if str(value) in ERRORS:
                return ERRORS[str(value)] if err_to_str else empty_as
            if isinstance(value, bool | str | datetime | Decimal):
                return empty_as if value == "" else value
            return empty_as if value is None else float(value)

        return [[clean(value) for value in row] for row in rows]


class App(Remote):
    def __init__(self, calls, mac):
        super().__init__(calls, screen_updating=True, calculation="automatic", status_bar=False, reply="yes")
        own = Remote(calls)
        vars(self).update(engine=Engine(), alerts=[], pid=1, own=own, api=Reference(lambda: own) if mac else own)

    def alert(self, prompt, *_):
        self.alerts.append(prompt)
        return self.properties["reply"]

    def calculate(self):
        """The emulator calculates as it goes."""


class Book:
    def __init__(self, path, fullname=None, *, mac=False, separator=","):
        self.calls, self.mac, self.separator, self.protected = Counter(), mac, separator, False
        self.excel, self.app = ExcelApplication.open(path, with_vba=False), App(self.calls, mac)
        self.fullname = fullname or str(path)
        self.name = re.split(r"[/\\]", self.fullname)[-1]
        self.active, self.writes = None, []
        self.sheets = Sheets(self)
        self.names = Names(path)
        on_windows = Remote(self.calls, ProtectStructure=lambda: self.protected, Date1904=False)
        if not mac:
            vars(on_windows)["SaveCopyAs"] = self._save_as
        self.api = Reference(lambda: on_windows) if mac else on_windows

    def save(self, path=None, password=None):
        self._save_as(path or self.fullname)

    def _save_as(self, path):
        self.calls["save"] += 1
        self.excel.save(Path(path))

    def as_caller(self):
        xlwings.Book(impl=self).set_mock_caller()
        return self

    def __getitem__(self, name):
        return self.sheets(name)

    def contents(self):
        return {sheet.view.name: [row for row in sheet.rows() if set(row) != {None}] for sheet in self.sheets}


class Names(list):
    def __init__(self, path):
        defined = Workbook.from_bytes(Path(path).read_bytes()).defined_names
        super().__init__(SimpleNamespace(name=each.name, refers_to=f"={each.refers_to}") for each in defined)

    def snapshot(self):
        return [(each.name, each) for each in self]


class Sheets(list):
    def __init__(self, book):
        super().__init__(Sheet(book, view) for view in book.excel.sheets())
        self._book = book

    def __call__(self, name):
        if isinstance(name, str):
            return next(sheet for sheet in list.__iter__(self) if sheet.view.name == name)
        return ByPosition(self, name - 1) if self._book.mac else self[name - 1]

    def add(self, before=None, after=None, name=None):
        if self._book.protected:
            raise ComError("Add method of Sheets class failed")
        self._book.calls["add"] += 8
        self._book.excel.workbook.vba_get("Worksheets", []).vba_call("Add", []).vba_set("Name", name)
        self.insert(self.index(self(after.name)) + 1, Sheet(self._book, self._book.excel.sheet(name)))
        return self(name)


class ByPosition:
    """On a Mac, a sheet that was got by its number is whichever has that number now."""

    def __init__(self, sheets, position):
        vars(self).update(sheets=sheets, position=position)

    def __getattr__(self, name):
        return getattr(self.sheets[self.position], name)

    def __setattr__(self, name, value):
        setattr(self.sheets[self.position], name, value)


class Sheet:
    def __init__(self, book, view):
        self.book, self.view, self.calls = book, view, book.calls
        self.visible, self.filter_buttons = True, None
        self.filter, self.filter_is_a_tables = None, False
        self.protected, self.looks, self.window = False, {}, Remote(book.calls)
        self.takes = lambda rows: True
        """Whether Excel takes these values. Where not, Windows raises, and a Mac says nothing."""
        on_windows = Com(
            lambda: view.sheet,
            self.calls,
            ProtectContents=lambda: self.protected,
            AutoFilter=lambda: None if self.filter_is_a_tables else self.filter,
            ListObjects=lambda: collection([SimpleNamespace(AutoFilter=self.filter)] * self.filter_is_a_tables),
        )
        self.api = Reference(lambda: on_windows) if book.mac else on_windows

    def set_filter(self, field, criterion, *, of_a_table=True, header_row=4):
        self.filter, self.filter_is_a_tables = Filter(self, header_row, field, criterion), of_a_table
        return self.filter

    @property
    def name(self):
        self.calls["name"] += 1
        return self.view.name

    @property
    def tables(self):
        tables = self.view.sheet.vba_get("ListObjects")
        return Tables(Table(self, tables.vba_get("Item", [n])) for n in range(1, tables.vba_get("Count") + 1))

    @property
    def used_range(self):
        self.calls["range"] += 1
        return Range(self, self.view.sheet.used_bounds() or (1, 1, 1, 1))

    def range(self, first, second=None):
        if isinstance(first, str):
            self.calls["range"] += 1
            if self.book.mac and (second or first.count(":") > 1):
                first = ":".join(filter(None, [first.split(":")[0], second]))
            if re.search("[,;]", first.replace(self.book.separator, "")):
                raise ComError("Range method of Worksheet class failed")
            corners = map(range_boundaries, first.split(self.book.separator))
            return Range(self, *((top, left, bottom, right) for left, top, right, bottom in corners))
        self.calls["range"] += 3 if second else 1
        if isinstance(first, tuple) and len(first) == 4:
            row, column, height, width = first
            return Range(self, (row, column, row + height - 1, column + width - 1))
        first, last = (c.areas[0] if isinstance(c, Range) else c for c in (first, second or first))
        return Range(self, (*first[:2], *last[-2:]))

    def clear(self):
        self.calls["clear"] += 2
        if self.allows([]):
            self.view.sheet.vba_get("Cells", []).vba_call("Clear", [])
            self.looks.clear()

    def allows(self, rows):
        allowed = not self.protected and self.takes(rows)
        if not (allowed or self.book.mac):
            raise ComError("Exception occurred.")
        return allowed

    def delete(self):
        self.book.sheets.remove(self)
        self.view.sheet.vba_set("Name", f"Deleted {id(self)}")

    def activate(self):
        self.calls["activate"] += 1
        self.book.active, self.book.app.own.properties["ActiveWindow"] = self.view.name, self.window

    def rows(self):
        return Engine.clean_value_data(self.view.rows(), None, None, None, True)


class Table:
    def __init__(self, sheet, table):
        self.parent, self._table = sheet, table

    name = property(lambda self: self._table.vba_get("Name"))
    show_totals = property(lambda self: self._table.vba_get("ShowTotals"))
    range = property(lambda self: self.parent.range(self._table.vba_get("Range").vba_get("Address")))

    def resize(self, cells):
        self._table.vba_call("Resize", [cells.impl._emulated()])


class Tables(list):
    def __call__(self, name):
        return self[name - 1] if isinstance(name, int) else next(table for table in self if table.name == name)
