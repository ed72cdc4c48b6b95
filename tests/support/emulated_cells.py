"""Ranges of cells for `emulated_excel`, and the counting of calls to them."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter
from openpyxl.utils.datetime import to_excel
from xlwings import base_classes

from .excel_objects import Com, ComError, Reference

ERRORS = {"Error 2007": "#DIV/0!", "Error 2023": "#REF!", "Error 2042": "#N/A"}
GERMAN_ERRORS = ERRORS | {"Error 2042": "#NV"}
FIRST_ERROR_CODE = -2146828288


class Remote:
    """An object in Excel. Each use of one of its properties is a call. One that is a function is worked out anew."""

    def __init__(self, calls, **properties):
        vars(self).update(calls=calls, properties=properties)

    def __getattr__(self, name):
        if name not in self.properties:
            raise AttributeError(name)
        self.calls[name] += 1
        return value() if callable(value := self.properties[name]) else value

    def __setattr__(self, name, value):
        self.calls[name] += 1
        self.properties[name] = value


def look(name, calls=1):
    """A format that is only noted, in the sheet's `looks`."""

    def note(holder, value):
        cells = getattr(holder, "parent", holder)
        cells.calls[name] += calls
        cells.sheet.looks |= {(cell, name): value for area in cells.areas for row in addresses(area) for cell in row}

    return property(None, note)


def addresses(area):
    top, left, bottom, right = area
    return [[f"{get_column_letter(c)}{r}" for c in range(left, right + 1)] for r in range(top, bottom + 1)]


class Font:
    bold, italic, size, color = look("bold", 2), look("italic", 2), look("size", 2), look("font color", 2)

    def __init__(self, parent):
        self.parent = parent


class Range(base_classes.Range):
    sheet = None
    color, column_width, wrap_text = look("color", 2), look("column_width"), look("wrap_text")
    horizontal_alignment, font = look("horizontal_alignment"), property(Font)
    row, column = property(lambda self: self._coords()[0]), property(lambda self: self._coords()[1])

    def __init__(self, sheet, *areas):
        self.sheet, self.areas, self.calls, self._located = sheet, areas, sheet.calls, False

    def __len__(self):
        self.calls["count"] += 1
        return sum(map(len, addresses(self.areas[0])))

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def shape(self):
        top, left, bottom, right = self._coords()
        return bottom - top + 1, right - left + 1

    @property
    def address(self):
        self.calls["address"] += 1
        return self._address()

    @property
    def api(self):
        on_a_mac = {"StringValue": lambda: self._each(self._text), "Address": self._address}
        api = Com(
            self._emulated,
            self.calls,
            Value2=lambda: self._each(self._value2),
            Font=lambda: Remote(self.calls, Strikethrough=self._is_struck),
            AutoFilter=lambda: self._add_filter_buttons,
            **(on_a_mac if self.sheet.book.mac else {}),
        )
        return Reference(lambda: api) if self.sheet.book.mac else api

    @property
    def raw_value(self):
        """One date that is out of range fails the whole read."""
        self.calls["value"] += 1
        try:
            return self._each(self.sheet.view.value)
        except Exception as error:
            raise OverflowError("date value out of range") from error

    @raw_value.setter
    def raw_value(self, rows):
        """Filtered rows are skipped, and each stretch of visible ones gets the values from the top again."""
        self.calls["value"] += 1
        rows = rows if isinstance(rows, list) else [[rows]]
        if not self.sheet.allows(rows):
            return
        self.sheet.book.writes.append(self.sheet.view.name)
        hidden, position = self.sheet.filter.hidden if self.sheet.filter else (), 0
        assert len(rows) == len(addresses(self.areas[0]))
        for number, cells in enumerate(addresses(self.areas[0]), self.areas[0][0]):
            position = 0 if number in hidden else position + 1
            for cell, value in zip(cells, rows[position - 1], strict=True) if position else ():
                if value != "" or self._stored(cell):
                    self.sheet.view.set_value(cell, self._understood(value))

    @property
    def formula(self):
        self.calls["formula"] += 1
        return self._each(lambda cell: self.sheet.view.formula(cell) if self._has_formula(cell) else self._text(cell))

    @property
    def number_format(self):
        self.calls["number_format"] += 1
        return code if isinstance(code := self._emulated().vba_get("NumberFormat"), str) else None

    @number_format.setter
    def number_format(self, code):
        self.calls["number_format"] += 1
        self._emulated().vba_set("NumberFormat", code)

    @property
    def merge_area(self):
        self.calls["merged"] += 1
        return self._merged() or self

    @property
    def merge_cells(self):
        self.calls["merged"] += 1
        if not (merged := self._merged()):
            return False
        inside = {cell for row in addresses(merged.areas[0]) for cell in row}
        if all(cell in inside for row in addresses(self.areas[0]) for cell in row):
            return True
        return False if self.sheet.book.mac else None

    def _is_struck(self):
        struck = self._emulated().vba_get("Font").vba_get("Strikethrough")
        return struck if isinstance(struck, bool) else None

    def _merged(self):
        if not self.sheet.view.sheet.merged_areas:
            return None
        own = {cell for row in addresses(self.areas[0]) for cell in row}
        blocks = [(area.left, area.top, area.right, area.bottom) for area in self.sheet.view.sheet.merged_areas]
        merged = (Range(self.sheet, (t, left, b, r)) for left, t, r, b in blocks)
        return next((m for m in merged if any(cell in own for row in addresses(m.areas[0]) for cell in row)), None)

    def _coords(self):
        self.calls["coords"] += 0 if self._located else 7
        self._located = True
        return self.areas[0]

    def _address(self):
        ends = ((f"${get_column_letter(a[1])}${a[0]}", f"${get_column_letter(a[3])}${a[2]}") for a in self.areas)
        return ",".join(":".join(dict.fromkeys(own)) for own in ends)

    def _emulated(self):
        return self.sheet.view.sheet.vba_get("Range", [self._address()])

    def _each(self, read):
        """One cell comes as a bare value, and on a Mac one row as a bare list."""
        rows = [[read(cell) for cell in row] for row in addresses(self.areas[0])]
        if len(rows) == 1 and (self.sheet.book.mac or len(rows[0]) == 1):
            return rows[0][0] if len(rows[0]) == 1 else rows[0]
        return rows

    def _stored(self, cell):
        """The emulator's own record, which is much quicker to get than a range."""
        return self.sheet.view.sheet.cell(*coordinate_to_tuple(cell))

    def _has_formula(self, cell):
        return bool((stored := self._stored(cell)) and stored.formula)

    def _raw(self, cell):
        if not self._has_formula(cell):
            return getattr(self._stored(cell), "value", None)
        return self.sheet.view.sheet.vba_get("Range", [cell]).vba_get("Value2")

    def _value2(self, cell):
        value = self._raw(cell)
        if str(value) in ERRORS:
            return None if self.sheet.book.mac else FIRST_ERROR_CODE + int(str(value)[6:])
        return value if isinstance(value, bool | str) else float(value) if isinstance(value, int | float) else None

    def _text(self, cell):
        return GERMAN_ERRORS.get(str(self._raw(cell))) or str(self._value2(cell) or "")

    def _understood(self, value):
        """A formula must use the list separator, or Windows raises, and a Mac keeps it as text."""
        if isinstance(value, datetime):
            return to_excel(value)
        if not str(value).startswith("=HYPERLINK"):
            return value
        if f'"{self.sheet.book.separator}"' in value:
            return value.replace('";"', '","')
        if self.sheet.book.mac:
            return f"'{value}"
        raise ComError("Exception occurred.")

    def _add_filter_buttons(self, *_):
        self.sheet.filter_buttons = self._address().replace("$", "")

    def insert(self, shift, copy_origin):
        self._shift("Insert", {"down": -4121}[shift], 1)

    def delete(self, shift):
        self._shift("Delete", {"up": -4162}[shift], -1)

    def move(self, destination):
        self._command("Cut", destination.impl._emulated())

    def autofill(self, destination, type_):
        with self._plain_sheet():
            self._command("AutoFill", destination.impl._emulated(), {"fill_copy": 1, "fill_formats": 3}[type_])

    def merge(self, across):
        self._command("Merge")

    def unmerge(self):
        self._command("UnMerge")

    @contextmanager
    def _plain_sheet(self):
        """The emulator shifts no cells on a sheet with tables, merges, shapes or formats of whole columns."""
        sheet = self.sheet.view.sheet
        holders = [
            (sheet, "tables"),
            (sheet, "merged_areas"),
            (sheet, "shapes_"),
            (sheet.dims, "columns"),
            (sheet.dims, "rows"),
        ]
        kept = [getattr(holder, name) for holder, name in holders]
        for (holder, name), value in zip(holders, kept, strict=True):
            setattr(holder, name, type(value)())
        try:
            yield
        finally:
            for (holder, name), value in zip(holders, kept, strict=True):
                setattr(holder, name, value)

    def _shift(self, command, direction, sign):
        (top, left, bottom, right), sheet = self.areas[0], self.sheet.view.sheet

        def shifted(area):
            if area.bottom < top or area.right < left or area.left > right:
                return area
            if area.left < left or area.right > right:
                raise ComError("This would move cells in a table or change part of a merged cell")
            by = sign * (bottom - top + 1)
            return replace(area, top=area.top + by * (area.top >= top), bottom=area.bottom + by)

        areas, merged = [shifted(table.area) for table in sheet.tables], list(map(shifted, sheet.merged_areas))
        with self._plain_sheet():
            self._command(command, direction)
        sheet.merged_areas, sheet.merges_dirty = merged, True
        for table, area in zip(sheet.tables, areas, strict=True):
            table.area, table.changed = area, True

    def _command(self, name, *arguments):
        assert not (self.sheet.filter and self.sheet.filter.criteria), (
            "Excel would change whole rows, or the wrong ones"
        )
        self.calls[name] += 1
        if self.sheet.allows([]):
            self.sheet.book.writes.append(self.sheet.view.name)
            self._emulated().vba_call(name, list(arguments))
