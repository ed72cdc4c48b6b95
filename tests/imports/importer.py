"""A saved workbook into which files are imported."""

from cmssos_xl.workbook.schema import SHEETS
from cmssos_xl.xlsx.saved_book import SavedBook

from ..support.books import cmssos_json, save, with_settings
from ..support.paper import OFFICE_WEEK


def empty_book(**rows):
    """Headers alone, but for the rows that are given, as dicts by sheet. It is quicker to edit than a new workbook."""
    book = {}
    for name in dict.fromkeys(["Settings", "Orders", "Structure", "Offers", "Services", *rows]):
        header = [column.name for column in SHEETS[name].columns]
        book[name] = [header, *([row.get(title) for title in header] for row in rows.get(name, ()))]
    return with_settings(book, {"Format": 4, "Scoring": "money"} | OFFICE_WEEK)


class Importer:
    def __init__(self, path):
        self.path = path

    def file(self, content, name="list"):
        """Text and bytes become a CSV file, and sheets an Excel file."""
        if isinstance(content, dict):
            return save(content, self.path.with_name(f"{name}.xlsx"))
        path = self.path.with_name(f"{name}.csv")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run(self, content, *options):
        file = self.file(content) if isinstance(content, str | bytes | dict) else content
        return cmssos_json("import", self.path, file, *options)

    def take(self, content, *options):
        result = self.run(content, *options)
        assert result["status"] == "done", result["problems"]
        return result

    def refusal(self, content, *options):
        """The first error's cell and message. The workbook is as it was."""
        before = self.path.read_bytes()
        result = self.run(content, *options)
        assert (result["status"], self.path.read_bytes() == before) == ("invalid", True)
        return f"{result['problems'][0]['cell']}: {result['problems'][0]['message']}"

    def plan(self):
        result = cmssos_json("solve", self.path)
        assert result["status"] == "optimal", result["problems"]
        return result

    def work_until(self, day):
        """Agree the best plan, and report that it went as booked."""
        cmssos_json("solve", self.path, "--output", self.path)
        for command in (["agree"], ["catch-up", "--until", day]):
            result = cmssos_json(*command, self.path)
            assert result["status"] == "done", result["problems"]

    def cells(self, sheet, *columns):
        """Of each row under the header."""
        rows = list(SavedBook(self.path).grid(sheet).rows.values())
        top = next(number for number, row in enumerate(rows) if row.get(1) == SHEETS[sheet].columns[0].name)
        places = {title: column for column, title in rows[top].items()}
        found = [tuple(row.get(places[column]) for column in columns) for row in rows[top + 1 :]]
        return found if columns[1:] else [value for (value,) in found]


def counts(result):
    return {name: result[name] for name in ("added", "changed", "unchanged", "missing", "skipped") if result[name]}


def said(result):
    return " ".join([*result["lines"], *(problem["message"] for problem in result["problems"])])
