"""Workbooks for tests, as {sheet: rows} with the header first."""

import json
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import xlsxwriter
from typer.testing import CliRunner

from cmssos_xl.cli.app import app
from cmssos_xl.model.outcome import Outcome
from cmssos_xl.results.advice import lifted_warnings
from cmssos_xl.results.json_form import solve_json
from cmssos_xl.running.clock import Clock
from cmssos_xl.solver.planning import make_plan
from cmssos_xl.studies.solving import with_promises
from cmssos_xl.workbook.read.problem import read_book
from cmssos_xl.workbook.read.settings import setting_change
from cmssos_xl.xlsx.grid import Grid

ROOT = Path(__file__).parents[2]
TEMPLATE = ROOT / "workbook_template.xlsx"
ENOUGH = 3600
"""Seconds, for a solve that ends by itself. No machine is so slow that this decides a test."""
CASES = ROOT / "tests/cases"
UNSHARED = CASES / "furniture-unshared.xlsx"
"""The furniture example with nothing shared, whose plans are soon proven."""
STRUCTURE = ["Product", "Step", "Type", "Inside", "Operation", "Weight", "Repeats", "Probability"]
ORDERS = ["Order", "Product", "Quantity", "From", "To", "Start weight", "Release", "Deadline", "Budget", "Min quality"]
RULES = ["Order", "Step", "Rule", "Service", "Start", "Run"]
BOOKINGS = ["Order", "Step", "Run", "Service", "Start", "Started", "Finished", "Cost", "Days"]


def small_book(**sheets):
    """Cut, then Paint. A day is 100 km, and shipping costs 1 a km at 10 kg.

    The best plan cuts on Saw (days 0 to 2) and paints on Booth (3 to 4): cost 100 + 100 + 50 = 250.
    """
    return {
        "Settings": [
            ["Setting", "Value"],
            ["Scoring", "money"],
            ["Cost of a day", 10],
            ["Cost per kg km", 0.1],
            ["Km per day", 100],
        ],
        "Orders": [list(ORDERS), ["O1", "Box", 1, "A", "B", 10, 0, None, None, None]],
        "Structure": [list(STRUCTURE), step("Cut"), step("Paint")],
        "Offers": [
            ["Operation", "Service", "Cost", "Days", "Setup cost", "Setup days"],
            ["Cut", "Saw", 100, 2, None, None],
            ["Cut", "Laser", 300, 1, None, None],
            ["Paint", "Booth", 50, 1, None, None],
        ],
        "Services": [["Service", "SME", "Pass rate"], ["Saw", "F1", 0.8], ["Laser", "F1", 1], ["Booth", "F2", 0.9]],
        "SMEs": [["SME", "Location"], ["F1", "A"], ["F2", "B"]],
        "Locations": [["Location", "Latitude", "Longitude", "Hub", "Hub fee"], ["A", *[None] * 4], ["B", *[None] * 4]],
        "Distances": [["From", "To", "Km"], ["A", "B", 100]],
    } | sheets


def step(name, inside=None, operation=None, probability=None):
    return ["Box", name, None, inside, operation, 10, None, probability]


def group(name, kind, inside=None, repeats=None, probability=None):
    return ["Box", name, kind, inside, None, None, repeats, probability]


def example(name="motorcycle"):
    return json.loads(files("cmssos_xl").joinpath(f"examples/{name}.json").read_text(encoding="utf-8"))["sheets"]


def put(book, sheet, column, value, row=1):
    book[sheet][row][book[sheet][0].index(column)] = value
    return book


def with_settings(book, settings):
    kept = [row for row in book["Settings"] if row[0] not in settings]
    return book | {"Settings": kept + [list(pair) for pair in settings.items()]}


def with_tables(book, tables):
    """Return the book with these sheets filled from dicts, and given the columns that they need."""
    book = dict(book)
    for sheet, rows in tables.items():
        header = list(dict.fromkeys([*book[sheet][0], *(title for row in rows for title in row)]))
        book[sheet] = [header, *([row.get(title) for title in header] for row in rows)]
    return book


def with_second_order(book, name="O2"):
    return book | {"Orders": [*book["Orders"], [name, *book["Orders"][1][1:]]]}


def renamed(book, names):
    return {sheet: [[names.get(value, value) for value in row] for row in rows] for sheet, rows in book.items()}


def variants():
    """Each variant of the motorcycle: its name, its book, and what is expected."""
    for variant in json.loads((CASES / "motorcycle-variants.json").read_text()):
        book = with_settings(example(), variant.get("settings", {}))
        for column, value in variant.get("order", {}).items():
            put(book, "Orders", column, value)
        for row in book["Locations"][1:] if "hubs" in variant else ():
            row[3] = row[0] in variant["hubs"]
        yield variant["name"], book, variant["expect"]


class Sheets:
    """A source of cells that needs no file."""

    def __init__(self, book):
        self._book, self.sheet_names = book, list(book)

    def grid(self, name):
        grid = Grid(name)
        for row, values in enumerate(self._book[name], 1):
            for column, value in enumerate(values, 1):
                grid.put(row, column, value)
        return grid

    def is_output(self, name):
        return False

    def is_cited(self, name):
        return False


def read(book, settings=None):
    return read_book(Sheets(book), [setting_change(*pair) for pair in (settings or {}).items()])


def problem_of(book, settings=None):
    reading = read(book, settings)
    assert reading.problem, reading.findings
    return reading.problem


def errors(book):
    return [(f.place, f.message) for f in read(book).findings if f.severity == "error"]


def solve(book, workers, settings=None, seconds=ENOUGH):
    return make_plan(problem_of(book, settings), Clock.lasting(seconds), workers=workers)


def planned(book, workers, settings=None):
    """The JSON of a solve."""
    reading = read(book, settings)
    if reading.problem is None:
        return solve_json(Outcome("invalid"), reading)
    outcome = with_promises(reading.problem, make_plan(reading.problem, Clock.lasting(ENOUGH), workers=workers))
    return solve_json(outcome, replace(reading, findings=(*lifted_warnings(outcome, reading), *reading.findings)))


def save(book, path, decorate=None, **options):
    options |= {"strings_to_formulas": False, "strings_to_urls": False, "default_date_format": "yyyy-mm-dd hh:mm"}
    with xlsxwriter.Workbook(path, options) as workbook:
        for name, rows in book.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if decorate:
            decorate(workbook)
    return path


def cmssos(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def cmssos_json(*arguments):
    return json.loads(cmssos(*arguments, "--json", "-").stdout)
