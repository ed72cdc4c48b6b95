"""Books that can be worked out on paper, and ways to look at their results."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import openpyxl
from openpyxl.utils import get_column_letter
from pytest import approx

import cmssos_xl

from .books import BOOKINGS, RULES, STRUCTURE, cmssos, cmssos_json, group, save, small_book, step, with_settings

HEADERS = {"Bookings": BOOKINGS, "Rules": RULES, "Busy": ["Service", "From", "To"], "Holidays": ["Date"]}
HEADERS |= {"Carriers": ["Carrier"], "Loads": ["Product"], "Scenarios": ["Scenario"], "Sweeps": ["Sweep"]}
HEADERS |= {"Materials": ["Material"], "Uses": ["Product"], "Purchases": ["Material"], "Changeovers": ["Service"]}
SAW, LASER, BOOTH = 1, 2, 3
"""Their rows in Offers and in Services."""


def march(day, hour=0, minute=0):
    """Monday the 1st is day 0 of an office week, and Monday the 8th is day 5."""
    return datetime(2027, 3, day, hour, minute)


OFFICE_WEEK = {"Plan start": march(1), "Working days": "Mon-Fri", "Working hours": "08:00-16:00"}


class Paper(dict):
    """The small book, to be changed in a chain of calls. An underscore in a keyword stands for a space.

    Cut is on Saw (100, 2 days) or Laser (300, 1 day) in A, and Paint on Booth (50, 1 day) in B. A journey costs 100
    and takes a day, and a day costs 10. So Saw cuts from 0 to 2 and Booth paints from 3 to 4, for 250.
    """

    def __init__(self):
        super().__init__(with_settings(small_book(), {"Format": 2}))

    def set(self, sheet, row=1, **cells):
        header = self[sheet][0]
        header += [title for title in _spaced(cells) if title not in header]
        for values in self[sheet]:
            values += [None] * (len(header) - len(values))
        for title, value in _spaced(cells).items():
            self[sheet][row][header.index(title)] = value
        return self

    def add(self, sheet, **cells):
        if sheet not in self:
            self[sheet] = [list(HEADERS[sheet])]
        self[sheet].append([])
        return self.set(sheet, -1, **cells)

    def settings(self, **settings):
        self.update(with_settings(self, _spaced(settings)))
        return self

    def dated(self):
        return self.settings(**OFFICE_WEEK)

    def structure(self, *rows):
        self["Structure"] = [list(STRUCTURE), *rows]
        return self

    def saw_only(self):
        self["Offers"] = [row for row in self["Offers"] if row[1] != "Laser"]
        return self

    def with_spray(self):
        """Spray paints for 80 in a day, in C, which is a journey from both A and B."""
        self.add("Locations", Location="C").add("SMEs", SME="F3", Location="C")
        self.add("Distances", From="A", To="C", Km=100).add("Distances", From="B", To="C", Km=100)
        self.add("Services", Service="Spray", SME="F3", Pass_rate=0.9)
        return self.add("Offers", Operation="Paint", Service="Spray", Cost=80, Days=1)

    def with_hubs(self):
        """A journey between A and B through both costs 60."""
        return self.set("Locations", 1, Hub="yes").set("Locations", 2, Hub="yes")

    def order(self, name, **cells):
        """One more order like the first."""
        self["Orders"].append(list(self["Orders"][1]))
        return self.set("Orders", -1, Order=name, **cells)

    def busy(self, service, start, end):
        return self.add("Busy", Service=service, From=start, To=end)

    def booked(self, step, service, start=None, order="O1", **cells):
        return self.add("Bookings", Order=order, Step=step, Service=service, Start=start, **cells)

    def cell(self, sheet, column, row=1):
        return sheet, f"{get_column_letter(self[sheet][0].index(column) + 1)}{row % len(self[sheet]) + 1}"

    def setting_cell(self, name):
        return self.cell("Settings", "Value", [row[0] for row in self["Settings"]].index(name))


def on(today):
    return Paper().settings(Today=today)


def office(**settings):
    """Format 3, from Monday 1 March. Saw cuts until Tuesday 16:00, and Booth paints on Thursday from 8:00 to 16:00."""
    return Paper().dated().settings(**{"Format": 3} | settings)


def cut_is_done(today=2):
    return on(today).booked("Cut", "Saw", 0, Started=0, Finished=2)


def choosing(today, *after):
    """Cut on Saw (70%), or Melt on Laser (30%, 300, 1 day); then Paint."""
    choice = group("Or", "choice"), step("Cut", "Or", probability=0.7), step("Melt", "Or", probability=0.3)
    return on(today).set("Offers", 2, Operation="Melt").structure(*choice, *after, step("Paint"))


def _spaced(keywords):
    return {keyword.replace("_", " "): value for keyword, value in keywords.items()}


def run(result, step, order="O1", number=1):
    [found] = [s for s in result["steps"] if (s["order"], s["step"], s["run"]) == (order, step, number)]
    return found


def slot(result, *which, **named):
    found = run(result, *which, **named)
    return found["service"], approx(found["start"], abs=1e-5), approx(found["end"], abs=1e-5)


def when(record, *keys):
    """Such as "Mon 1 08:00", for the keys that end in _at."""
    found = tuple("{0:%a} {0.day} {0:%H:%M}".format(datetime.fromisoformat(record[f"{key}_at"])) for key in keys)
    return found if len(keys) > 1 else found[0]


def clock_times(result, *which, **named):
    return when(run(result, *which, **named), "start", "end")


def starts(result, step):
    return approx(sorted(s["start"] for s in result["steps"] if s["step"] == step), abs=1e-5)


def shipment(result, sender, receiver):
    [found] = [s for s in result["shipments"] if (s["from_step"], s["to_step"]) == (sender, receiver)]
    return found


def pick(record, *keys):
    return approx(tuple(record[key] for key in keys), abs=1e-5)


def errors(result):
    assert result["status"] == "invalid"
    return [(p["sheet"], p["cell"]) for p in result["problems"] if p["severity"] == "error"]


def warnings(result, sheet):
    return [p["cell"] for p in result["problems"] if (p["severity"], p["sheet"]) == ("warning", sheet)]


def warned_rows(result, sheet):
    """Counted as in a book, where the header is row 0."""
    return [int("".join(filter(str.isdigit, cell.split(":")[0]))) - 1 for cell in warnings(result, sheet) if cell]


def done(*arguments):
    result = cmssos(*arguments)
    assert result.exit_code == 0, result.output


def compared(book, path, *changes):
    """A scenario for each (Change, For, Value). They share one thread, to save starting processes."""
    for number, (change, target, value) in enumerate(changes):
        book.add("Scenarios", Scenario=f"S{number}", Change=change, For=target, Value=value)
    with ThreadPoolExecutor(1) as executor:
        return cmssos_xl.compare(save(book, path), executor=executor).to_dict()


def solved_in_place(path):
    result = cmssos_json("solve", path, "--output", path)
    assert result["status"] == "optimal" or result["stopped_by"] == "agreed", result["problems"]
    return result


def agreed(path, *options):
    result = solved_in_place(path)
    done("agree", path, *options)
    return result


def saved_rows(path, sheet):
    """The filled rows of a saved sheet that has an Order column, without their blank cells."""
    rows = openpyxl.load_workbook(path)[sheet].values
    header = next(row for row in rows if "Order" in row)
    found = [{title: v for title, v in zip(header, row, strict=True) if v not in (None, "")} for row in rows]
    return [row for row in found if "Order" in row]


def type_row(path, sheet, *values):
    """Type one more row into a saved book."""
    workbook = openpyxl.load_workbook(path)
    workbook[sheet].append(values)
    workbook.save(path)
