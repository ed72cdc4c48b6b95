"""A planner's two weeks with the furniture example, through the buttons."""

from datetime import datetime, timedelta
from itertools import takewhile

from openpyxl.utils import get_column_letter

from cmssos_xl.excel import button
from cmssos_xl.excel.click import to_hex

from ..support.books import UNSHARED, cmssos
from ..support.emulated_excel import Book
from ..support.typist import typing

NOTE = "Rang Anna"


class Planner:
    def __init__(self, path):
        self.book = Book(path).as_caller()

    def click(self, name, answer=""):
        """What the button says."""
        self.book.app.alerts.clear()
        button.press(name, to_hex(answer))
        return "\n".join(self.book.app.alerts)

    def click_twice(self, name, answer):
        said, after_one = self.click(name, answer), self.book.contents()
        again = self.click(name, answer)
        assert ("nothing" in again.lower(), self.book.contents()) == (True, after_one), again
        return said

    def solve(self):
        """The words on the sheet that it shows."""
        assert self.click("solve") == ""
        assert self.rows("Plan steps"), self.words("Plan")
        return self.words(self.book.active)

    def words(self, sheet):
        return " ".join(value for row in self.book[sheet].rows() for value in row if isinstance(value, str))

    def rows(self, sheet, **wanted):
        header, *rows = self.book[sheet].rows()[3:]
        found = (dict(zip(header, row, strict=True), number=n) for n, row in enumerate(rows, 5) if any(row))
        return [row for row in found if wanted.items() <= row.items()]

    def type(self, sheet, row, **values):
        """A column that the sheet lacks is added."""
        view = self.book[sheet].view
        for title, value in values.items():
            header = [title for title in self.book[sheet].rows()[3] if title]
            column = get_column_letter(1 + [*header, title].index(title))
            view.set_value(f"{column}4", title)
            view.set_value(f"{column}{row['number']}", value)

    def append(self, sheet, **values):
        self.type(sheet, {"number": self.rows(sheet)[-1]["number"] + 1}, **values)

    def calls(self):
        """Each as its firm, order, step and change."""
        rows = [[value for value in row if value] for row in self.book["Plan changes"].rows()]
        top = next((number for number, row in enumerate(rows) if row[:1] == ["Firm to ring"]), len(rows))
        return [tuple(row[:4]) for row in takewhile(bool, rows[top + 1 :])]

    def agrees(self):
        """After which there is nobody to ring."""
        self.click_twice("agree", "all")
        self.solve()
        assert self.calls() == []

    def booking(self, like):
        (row,) = self.rows("Bookings", **{title: like[title] for title in ("Order", "Step", "Run")})
        return row


def test_a_fortnight(tmp_path, stop_rules):
    cmssos("new", tmp_path / "plan.xlsx", "--from", UNSHARED)
    with typing(tmp_path / "plan.xlsx") as book:
        book.settings(Good_enough=0.5, Stop_when_idle=0.5)  # Any plan will do, and a proof takes minutes.
    planner = Planner(tmp_path / "plan.xlsx")

    # Monday 22 March: the first plan is agreed, and the planner starts a column of notes.
    planner.solve()
    assert "4 orders" in planner.click_twice("agree", "all")
    bookings = planner.rows("Bookings")
    assert len(bookings) == len(planner.rows("Plan steps"))
    planner.type("Bookings", noted := bookings[-3], Remark=NOTE)

    # Wednesday: all went as booked.
    assert "Caught up" in planner.click_twice("catch up", "2027-03-24")
    assert all(bool(row["Started"]) == (row["Start"] < datetime(2027, 3, 24)) for row in planner.rows("Bookings"))
    assert "nothing" in planner.solve().lower()
    assert {row["State"] for row in planner.rows("Plan steps")} <= {"done", "under way", "kept"}

    # Friday: a machine breaks down for a week. The plan that is shown cannot be agreed any more.
    planner.click_twice("catch up", "2027-03-26")
    hit = next(row for row in planner.rows("Bookings", Started=None) if row["Start"] < datetime(2027, 4, 2))
    planner.append("Busy", Service=hit["Service"], From="2027-03-26", To="2027-04-02")
    before = planner.book.contents()
    assert "Solve again" in planner.click("agree", "all")
    assert planner.book.contents() == before
    assert hit["Step"] in planner.solve()
    planner.click_twice("agree", "all")
    now = planner.booking(hit)
    assert now["Service"] != hit["Service"] or now["Start"] > datetime(2027, 4, 2)

    # Wednesday 31 March: a supplier will finish days late.
    planner.click("catch up", "2027-03-31")
    late = [row for row in planner.rows("Bookings") if row["Started"]][-1]
    planner.type("Bookings", late, Finished="2027-04-07 12:00")
    planner.click_twice("catch up", "2027-03-31")
    planner.solve()
    (run,) = planner.rows("Plan steps", Order=late["Order"], Step=late["Step"], Service=late["Service"])
    assert (run["State"], run.get("Ready") or run["End"]) == ("under way", datetime(2027, 4, 7, 12))
    planner.click_twice("agree", "all")

    # Friday 2 April: a rush order is quoted and accepted, and moves nobody.
    planner.click_twice("catch up", "2027-04-02")
    planner.solve()
    planner.click("agree", "all")
    rush = {"Order": "Rush", "Product": "Dining table", "Quantity": 4, "From": "Bolzano", "To": "Verona"}
    planner.append("Orders", **rush, Enquiry="yes", **{"Start weight": 30})
    assert (planner.click("quote"), "Rush" in planner.words(planner.book.active)) == ("", True)
    assert "Type the enquiry too" in planner.click("accept", "1")
    assert planner.click("accept", "rush; 1").startswith("Accepted option 1 for Rush")
    assert "firm order already" in planner.click("accept", "Rush; 1")
    planner.solve()
    assert {row["State"] for row in planner.rows("Plan steps")} <= {"done", "under way", "kept"}
    assert min(row["Start"] for row in planner.rows("Bookings", Order="Rush")) >= datetime(2027, 4, 2)
    assert len(planner.rows("Plan steps", Order="Rush")) == len(planner.rows("Bookings", Order="Rush"))

    # What the planner typed has stayed with its rows.
    assert planner.rows("Bookings", Remark=NOTE) == [planner.booking(noted)]
    assert planner.booking(late)["Finished"] == datetime(2027, 4, 7, 12)

    # Monday 5 April: five of the canteen's tables are scrap, and one row has them made again.
    planner.click("catch up", "2027-04-05")
    begun = [row for row in planner.rows("Bookings", Order="Canteen tables") if row["Started"]]
    planner.append("Orders", Order="Canteen remake", Quantity=5, **{"Part of": "Canteen tables"})
    planner.solve()
    assert ("Canteen remake", "Glue top", "New work") in [call[1:] for call in planner.calls()]
    planner.agrees()
    assert {row["Quantity"] for row in planner.rows("Bookings", Order="Canteen remake")} == {5}
    assert [planner.booking(row) for row in begun] == begun
    assert {row["Quantity"] for row in planner.rows("Bookings", Order="Canteen tables", Started=None)} <= {20}

    # A firm says "not Tuesday but Thursday". It is not rung about its own word, which holds after Agree.
    [asked] = planner.rows("Bookings", Order="Canteen remake", Step="Pack")
    thursday = asked["Start"] + timedelta((2 - asked["Start"].weekday()) % 7 + 1)
    planner.type("Bookings", asked, Start=f"{thursday:%Y-%m-%d}")
    planner.solve()
    assert not [call for call in planner.calls() if call[1:3] == ("Canteen remake", "Pack") and "Retimed" in call[3]]
    planner.agrees()
    now = planner.booking(asked)
    assert now["Service"] != asked["Service"] or now["Start"] >= thursday

    # The showroom cancels. Its row in Orders is deleted, and every firm that has work left for it is rung.
    waiting = planner.rows("Bookings", Order="Showroom tables", Started=None)
    [row] = planner.rows("Orders", Order="Showroom tables")
    planner.type("Orders", row, **{title: "" for title, value in row.items() if value and title != "number"})
    assert "for cancelled orders" in planner.solve()
    assert not planner.rows("Plan steps", Order="Showroom tables")
    cancelled = {call[2] for call in planner.calls() if (call[1], call[3]) == ("Showroom tables", "Cancel")}
    assert cancelled >= {row["Step"] for row in waiting if row["Run"] == 1} != set()
    planner.agrees()
    assert not planner.rows("Bookings", Order="Showroom tables", Started=None)


def test_a_book_without_dates_is_agreed_and_caught_up(tmp_path):
    cmssos("new", tmp_path / "plan.xlsx")
    planner = Planner(tmp_path / "plan.xlsx")
    planner.solve()
    planner.click_twice("agree", "all")
    planner.click_twice("catch up", "5")
    planner.solve()
    assert {"done", "kept"} <= {row["State"] for row in planner.rows("Plan steps")}
