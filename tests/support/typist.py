"""Types into a saved workbook as a planner does. Unlike openpyxl, it keeps the buttons."""

import re
from contextlib import contextmanager
from io import BytesIO
from xml.etree.ElementTree import fromstring

from pyofficeeditor.excel import Workbook

from .packages import parts, write_parts

FIRST_TITLES = {"Order", "Setting", "Product", "Operation", "Service", "SME", "Location", "From", "Date", "Carrier"}
FIRST_TITLES |= {"Material", "Scenario", "Sweep", "Grade"}
EMPTY_SHEET = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData/></worksheet>'


@contextmanager
def typing(path):
    book = Typist(path)
    yield book
    path.write_bytes(book.workbook.to_bytes())


class Typist:
    """An underscore in a keyword stands for a space."""

    def __init__(self, path, only=None):
        """With `only`, the other sheets read as empty. That is much quicker, but must not be saved."""
        self.workbook = Workbook.from_bytes(_with_only(path, only) if only else path.read_bytes())

    def rows(self, sheet, **like):
        """The filled rows that have these values, without their blank cells."""
        return list(self._records(sheet, like).values())

    def numbered(self, sheet):
        return self._records(sheet, {})

    def notes(self, sheet):
        """By the number of their row."""
        found = self.workbook.sheet(sheet).comments if sheet in self.workbook.sheet_names else ()
        return {int(re.sub(r"\D", "", note.ref)): note.text.strip() for note in found if note.author == "Planner"}

    def note(self, sheet, like, text):
        self.workbook.sheet(sheet).set_comment(f"A{min(self._matching(sheet, like))}", text, author="Planner")

    def add(self, sheet, **cells):
        self._put(sheet, max(self._records(sheet, {}), default=self._header(sheet)[0]) + 1, cells)

    def type(self, sheet, like, **cells):
        """Into every row that has these values."""
        for number in self._matching(sheet, like):
            self._put(sheet, number, cells)

    def clear(self, sheet, **like):
        for number in self._matching(sheet, like):
            self.clear_row(sheet, number)

    def clear_row(self, sheet, number):
        self._put(sheet, number, dict.fromkeys(self._header(sheet)[1]))

    def settings(self, **values):
        for name, value in _spaced(values).items():
            self.type("Settings", {"Setting": name}, Value=value)

    def _matching(self, sheet, like):
        found = self._records(sheet, like)
        assert found, (sheet, like)
        return found

    def _header(self, sheet):
        for cells in self.workbook.sheet(sheet).rows():
            if len(cells) > 1 and cells[0].value in FIRST_TITLES:
                return cells[0].row, {cell.value: cell.column for cell in cells if cell.value}
        raise AssertionError(f"{sheet} has no header")

    def _records(self, sheet, like):
        if sheet not in self.workbook.sheet_names:
            return {}
        top, columns = self._header(sheet)
        titles = {column: title for title, column in columns.items()}
        found = {}
        for cells in self.workbook.sheet(sheet).rows():
            values = {titles[c.column]: v for c in cells if c.column in titles and (v := c.value) not in (None, "")}
            if values and cells[0].row > top and _spaced(like).items() <= values.items():
                found[cells[0].row] = values
        return found

    def _put(self, sheet, number, cells):
        top, columns = self._header(sheet)
        worksheet = self.workbook.sheet(sheet)
        for title, value in _spaced(cells).items():
            if title not in columns:
                columns[title] = max(columns.values()) + 1
                worksheet.cell(top, columns[title]).value = title
            worksheet.cell(number, columns[title]).value = value


def _with_only(path, sheets):
    content = parts(path)
    targets = {link.get("Id"): link.get("Target") for link in fromstring(content["xl/_rels/workbook.xml.rels"])}
    for sheet in fromstring(content["xl/workbook.xml"]).iterfind("{*}sheets/{*}sheet"):
        if sheet.get("name") not in sheets:
            [target] = (targets[value] for name, value in sheet.items() if name.endswith("}id"))
            content[f"xl/{target.removeprefix('/xl/')}"] = EMPTY_SHEET
    return write_parts(BytesIO(), content).getvalue()


def _spaced(keywords):
    return {keyword.replace("_", " "): value for keyword, value in keywords.items()}
