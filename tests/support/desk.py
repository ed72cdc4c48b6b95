"""A saved workbook that is typed in, solved and agreed, and a book to work out by hand."""

import html
import re

import openpyxl
from icalendar import Calendar

from .books import cmssos, cmssos_json
from .paper import BOOTH, LASER, SAW, Paper, done, saved_rows
from .planner import changed

SPRAY = 4
HEADERS = {"Rules": ["Order", "Step", "Rule", "Service", "Start"], "Busy": ["Service", "From", "To"]}
HEADERS |= {"Holidays": ["Date"]}


def boxes(**settings):
    """Ten boxes of 1 kg go from A to B. A journey takes a day, and costs 10 a box.

    F1 in A cuts on Saw (10 a box, 2 days for ten) or Laser (30, 1 day). F2 in B paints on Booth (5, 1 day), and so
    does F3 in C on Spray (8, 1 day). So Saw cuts on Monday 1 and Tuesday 2 March, and Booth paints on Thursday, for
    100 + 100 + 50.
    """
    book = Paper().with_spray().dated().settings(**{"Format": 3, "Book_by": "day", "Hand-outs": "smes"} | settings)
    book.set("Orders", Quantity=10, Start_weight=1, Release=None).set("Structure", 1, Weight=1)
    for row, cost, days in ((SAW, 10, 0.2), (LASER, 30, 0.1), (BOOTH, 5, 0.1), (SPRAY, 8, 0.1)):
        book.set("Offers", row, Cost=cost, Days=days)
    return book.set("Structure", 2, Weight=1)


class Desk:
    """An underscore in a keyword stands for a space."""

    def __init__(self, path):
        self.path, self.folder = path, path.parent / "reports"

    def run(self, command, *arguments):
        result = cmssos(command, self.path, *arguments)
        assert result.exit_code == 0, result.output
        return " ".join(result.output.split())

    def solve(self, *options):
        result = cmssos_json("solve", self.path, "--output", self.path, *options)
        assert result["status"] == "optimal" or result["stopped_by"] == "agreed", result["problems"]
        return result

    def says(self):
        """Solves, and gives what the planner is told."""
        return self.run("solve", "--output", self.path)

    def settle(self):
        self.solve()
        done("agree", self.path)
        return self

    def until(self, day):
        done("catch-up", self.path, "--until", day)
        return self

    def rows(self, sheet="Bookings", **like):
        return [row for row in saved_rows(self.path, sheet) if like.items() <= row.items()]

    def type(self, sheet, like, **cells):
        """Into every row that has these values."""
        with changed(self.path) as book:
            for number in _matching(book[sheet], like):
                _put(book[sheet], number, cells)
        return self

    def add(self, sheet, **cells):
        with changed(self.path) as book:
            if sheet not in book:
                book.create_sheet(sheet).append(HEADERS[sheet])
            _put(book[sheet], max(row[0].row for row in book[sheet] if any(cell.value for cell in row)) + 1, cells)
        return self

    def delete(self, sheet, **like):
        with changed(self.path) as book:
            for number in _matching(book[sheet], like):
                for cell in book[sheet][number]:
                    cell.value = None
        return self

    def booking_cell(self, column, **like):
        sheet = openpyxl.load_workbook(self.path)["Bookings"]
        [number] = _matching(sheet, like)
        return sheet.cell(number, _header(sheet)[column].column)

    def page(self, name):
        """The words of a hand-out, or nothing if there is none."""
        return _words(self.folder.glob(f"*/{name.lower()}.html"))

    def report(self):
        return _words([self.folder / f"{self.path.stem}.html"])

    def events(self, firm):
        """By step and order."""
        [path] = self.folder.glob(f"*/sme-{firm.lower()}.ics")
        found = Calendar.from_ical(path.read_bytes()).walk("VEVENT")
        return {str(event["summary"]).partition(",")[0]: event for event in found}


def _words(pages):
    text = "".join(path.read_text(encoding="utf-8") for path in pages)
    text = re.sub(r"<(style|script)\b.*?</\1>|<[^>]*>", " ", text, flags=re.S)
    return " ".join(html.unescape(text).split())


def _header(sheet):
    firsts = {"Order", "Setting", "Product", "Operation", "Service", "SME", "Location", "From", "Date"}
    firsts |= {"Material", "Carrier"}
    return {cell.value: cell for cell in next(row for row in sheet if row[0].value in firsts) if cell.value}


def _matching(sheet, like):
    header = _header(sheet)
    below = range(next(iter(header.values())).row + 1, sheet.max_row + 1)
    found = [n for n in below if all(sheet.cell(n, header[title].column).value == v for title, v in like.items())]
    assert found, like
    return found


def _put(sheet, number, cells):
    for keyword, value in cells.items():
        header, title = _header(sheet), keyword.replace("_", " ")
        last = list(header.values())[-1]
        column = header[title].column if title in header else sheet.cell(last.row, last.column + 1, title).column
        sheet.cell(number, column).value = value


def calls(result, role=None):
    """Who is called about what: a firm by its name, and anyone else by role."""
    found = (call for call in result["calls"] if role in (None, call["role"]))
    return {(call["who"] if call["role"] == "sme" else call["role"], call["what"]) for call in found}


def call(result, **like):
    [found] = [call for call in result["calls"] if like.items() <= call.items()]
    return found


def warned(result):
    return " | ".join(problem["message"] for problem in result["problems"] if problem["severity"] == "warning")


def by_order(result, key):
    return {order["order"]: order[key] for order in result["orders"]}
