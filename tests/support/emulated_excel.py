"""A back end for the real xlwings API, on pyopenvba's Excel emulator, which coerces values as Excel does."""

import re
from datetime import datetime
from decimal import Decimal
from types import SimpleNamespace

import xlwings
from openpyxl.utils.cell import get_column_letter, range_boundaries
from pyopenvba.apps.excel import ExcelApplication
from xlwings import base_classes

ERRORS = {"Error 2007": "#DIV/0!", "Error 2042": "#N/A"}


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


class App:
    def __init__(self):
        self.engine, self.alerts, self.pid = Engine(), [], 1
        self.screen_updating, self.calculation, self.status_bar = True, "automatic", False

    def alert(self, prompt, *_):
        self.alerts.append(prompt)

    def calculate(self):
        """The emulator calculates as it goes."""


class Book:
    def __init__(self, path, fullname=None):
        self.excel, self.app = ExcelApplication.open(path, with_vba=False), App()
        self.fullname = fullname or str(path)
        self.name = re.split(r"[/\\]", self.fullname)[-1]
        self.active, self.reads, self.writes = None, [], []
        self.sheets = Sheets(self)

    def as_caller(self):
        xlwings.Book(impl=self).set_mock_caller()
        return self

    def __getitem__(self, name):
        return self.sheets(name)


class Sheets(list):
    def __init__(self, book):
        super().__init__(Sheet(book, view) for view in book.excel.sheets())
        self._book = book

    def __call__(self, name):
        return self[name - 1] if isinstance(name, int) else next(sheet for sheet in self if sheet.name == name)

    def add(self, before=None, after=None, name=None):
        self._book.excel.workbook.vba_get("Worksheets", []).vba_call("Add", []).vba_set("Name", name)
        self.insert(self.index(after) + 1, Sheet(self._book, self._book.excel.sheet(name)))
        return self(name)


class Sheet:
    def __init__(self, book, view):
        self.book, self.view, self.name = book, view, view.name
        self.visible, self.filtered, self.merged = True, False, []
        self.api = SimpleNamespace(ShowAllData=lambda: setattr(self, "filtered", False))
        self.window = SimpleNamespace()

    @property
    def used_range(self):
        return Range(self, *(self.view.sheet.used_bounds() or (1, 1, 1, 1)))

    def range(self, first, second=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first)
            return Range(self, top, left, bottom, right)
        corners = [(c.row, c.column) if isinstance(c, Range) else c for c in (first, second or first)]
        return Range(self, *corners[0], *corners[1])

    def clear(self):
        self.view.sheet.vba_get("Cells", []).vba_call("Clear", [])

    def activate(self):
        self.book.active, self.book.app.api = self.name, SimpleNamespace(ActiveWindow=self.window)

    def rows(self):
        return Engine.clean_value_data(self.view.rows(), None, None, None, True)


class Range(base_classes.Range):
    sheet = row = column = shape = address = api = None
    number_format = color = column_width = wrap_text = horizontal_alignment = font = None

    def __init__(self, sheet, top, left, bottom, right):
        self.sheet, self.row, self.column, self.shape = sheet, top, left, (bottom - top + 1, right - left + 1)
        self.cells = [[f"{get_column_letter(c)}{r}" for c in range(left, right + 1)] for r in range(top, bottom + 1)]
        self.address, self.api, self.font = f"{self.cells[0][0]}:{self.cells[-1][-1]}", self, SimpleNamespace()

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def raw_value(self):
        self.sheet.book.reads.append(self.sheet.name)
        return [[self.sheet.view.value(cell) for cell in row] for row in self.cells]

    @raw_value.setter
    def raw_value(self, rows):
        assert not self.sheet.filtered, "Excel misplaces what is written across filtered rows"
        self.sheet.book.writes.append(self.sheet.name)
        for cells, values in zip(self.cells, rows if isinstance(rows, list) else [[rows]], strict=True):
            for cell, value in zip(cells, values, strict=True):
                self.sheet.view.set_value(cell, value)

    @property
    def merge_area(self):
        own = {cell for row in self.cells for cell in row}
        areas = map(self.sheet.range, self.sheet.merged)
        return next((area for area in areas if any(cell in own for row in area.cells for cell in row)), self)

    @property
    def merge_cells(self):
        return False if self.merge_area is self else None
