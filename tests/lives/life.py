"""A planner's days with one workbook, through the commands, and what must hold on each."""

import json
import re
import shutil
from datetime import datetime
from random import Random

from pytest import approx

import cmssos_xl

from ..support.books import cmssos
from ..support.typist import Typist, typing
from . import events
from .accounts import Accounts, run_name
from .newcomer import START, Newcomer, working_day

DELIVERY = re.compile(r'<section class="promise.*?(?:<small>(.*?)</small>.*?)?<b class="date">(.*?)</b>', re.S)
BLAMED = re.compile(r"^ *(\w+), [^:]* late: .*\(Busy!\D+(\d+)", re.M)


class Life:
    def __init__(self, seed, folder):
        self.random = Random(seed)
        self.newcomer = Newcomer(self.random)
        self.accounts = Accounts(self.newcomer)
        self.path = folder / "book.xlsx"
        self.today = self.yesterday = START
        self.plan = self.agreed = None
        self.said, self.purchases, self.is_quiet = "", [], True
        self.is_agreed, self.delivered = False, set()
        self.pages, self.told = {}, {}

    @property
    def now(self):
        return self.today.replace(hour=8).isoformat()

    def live(self, days):
        print(sorted(self.newcomer.features))
        assert cmssos("new", "--blank", self.path).exit_code == 0
        with typing(self.path) as book:
            self.newcomer.fill(book)
        self.settle(None)
        for _ in range(days):
            self.morning()
            morning = self.plan
            happened = self.things_happen()
            if happened and events.cancelled_order not in happened and self.random.random() < 0.25:
                self.replan(morning)  # The planner gets no further today.
                self.is_agreed = False
                continue
            if happened or self.plan["calls"] or not self.is_quiet:
                self.settle(morning)
            else:
                self.accounts.note(self.plan, self.now, bool)
            if self.random.random() < 0.2 and events.has_room(self):
                self.enquiry()
            if self.random.random() < 0.25:
                self.archive()
        if not self.is_agreed:
            self.settle(None)
        self.review()
        self.archive()

    def run(self, command, *arguments, path=None):
        result = cmssos(command, path or self.path, *arguments, "--json", "-")
        self.said = result.stderr
        print(f"> {command} {' '.join(map(str, arguments))}\n{self.said}")
        assert result.exit_code == 0, f"{command} is refused: {self.said}"
        return json.loads(result.stdout)

    def edit(self, command, *arguments):
        """Now and then the planner undoes it, and does it again."""
        before = self.path.read_bytes()
        self.run(command, *arguments)
        if self.random.random() < 0.1 and self.path.read_bytes() != before:
            self.run("undo")
            assert self.path.read_bytes() == before, f"{command} is not undone"
            self.run(command, *arguments)

    def solve(self, *, saves=False):
        if saves:
            self.plan = self.run("solve", "--output", self.path)
        else:
            result = cmssos_xl.solve(self.path)
            print(f"> solve, not saved\n{result!r}")
            self.plan = result.to_dict()
            assert result.status in ("optimal", "feasible"), result
            result.write_report(self.path.parent / "reports/book.html")
        self.accounts.hold(self.plan)
        self.hold_pages()

    def morning(self):
        """Catch up. Unless it asks how something went, the agreed plan stands."""
        self.yesterday, self.today = self.today, working_day(self.today, self.random.choice([1, 1, 2]))
        self.edit("catch-up", *() if self.newcomer.has("clock") else ("--until", f"{self.today:%Y-%m-%d}"))
        self.is_quiet = self.is_agreed and "How did" not in self.said
        if "How did" in self.said:
            self.report_as_planned()
        self.solve()
        if self.is_quiet:
            self.hold_calm("a quiet morning", but="supplier")
        self.accounts.hold_stock(self.plan, self.purchases)

    def report_as_planned(self):
        """The run that a breakdown met was finished all the same."""
        with typing(self.path) as book:
            for run in self.agreed["steps"]:
                if (
                    run["state"] == "under way"
                    and run["ready_at"] < self.now
                    and book.rows("Bookings", **events.row_of(run))
                ):
                    book.type("Bookings", events.row_of(run), Finished=datetime.fromisoformat(run["ready_at"]))
        self.edit("catch-up")

    def things_happen(self):
        happened = []
        if not (drawn := self.random.sample(events.EVENTS, self.random.choice([0, 3, 4, 5, 6]))):
            return happened
        with typing(self.path) as book:
            for event in dict.fromkeys(drawn):
                is_told = event in events.OF_THE_WORK and set(happened) & events.OF_THE_WORK
                if not is_told and (what := event(self, book)):
                    print(f"* {event.__name__}: {what}")
                    happened.append(event)
            self.purchases = book.rows("Purchases")
            names = {row["Order"] for row in book.rows("Orders")}
        self.accounts.note(self.plan, self.now, lambda order: order not in names)
        return happened

    def replan(self, morning):
        self.solve(saves=True)
        self.hold_causes()
        self.accounts.hold_stock(self.plan, self.purchases)
        if morning:
            self.accounts.note_forwarded(morning, self.plan, self.now)
        self.accounts.note(self.plan, self.now, bool)

    def settle(self, morning):
        """Solve, send and agree."""
        self.replan(morning)
        plan = self.plan
        drafted = {draft["who"] for draft in self.run("send")["drafts"]}
        assert {call["who"] for call in self.plan["calls"] if call["who"] and call["soon"]} <= drafted
        assert not self.newcomer.has("own shop") or not {"Ash", "Van"} & {call["who"] for call in self.plan["calls"]}
        if plan["orders"] or self.agreed["orders"]:
            self.edit("agree")
        if "Booked into Purchases" in self.said:
            self.purchases = Typist(self.path).rows("Purchases")
        self.agreed, self.told, self.is_agreed = plan, self.pages, True
        self.solve()
        self.hold_calm("a solve after Agree")
        self.accounts.hold_references(self.plan, self.purchases)
        return plan

    def enquiry(self):
        with typing(self.path) as book:
            name = self.newcomer.order(book, self.today, Enquiry="yes", Price=None)
        [quote] = self.run("quote", "--output", self.path)["quotes"]
        if self.random.random() < 0.5:
            print("* The answer comes on another day")
            self.morning()
            self.settle(None)
        self.edit("accept", name, self.random.randint(1, min(3, len(quote["options"]))))
        assert "no longer fits" not in self.said or not self.is_quiet, "the quote did not hold"
        plan = self.settle(None)
        for run in plan["steps"]:
            if run["order"] == name and not (self.newcomer.has("own shop") and run["service"] in ("Saw", "Bench")):
                assert any(call["order"] == name and call["step"] == run["step"] for call in plan["calls"])

    def archive(self):
        before = self.plan
        self.edit("archive")
        if "No order is delivered" in self.said:
            return
        self.solve()
        self.hold_calm("a solve after Archive")
        self.agreed = self.plan
        assert self.plan["to_buy"] == before["to_buy"], "Archive changed the balance"
        self.accounts.hold_stock(self.plan, self.purchases)
        self.review()

    def review(self):
        self.accounts.hold_statements(self.run("review"), self.purchases)

    def hold_calm(self, when, but=None):
        """No call, no change and the same cost. A purchase may fall due."""
        calls = [call for call in self.plan["calls"] if (call["role"], call["what"]) != (but, "new")]
        assert not calls, f"{when} has calls: {calls}"
        assert not self.plan["changes"], f"{when} has changes"
        costs = {order["order"]: order["cost"] for order in self.agreed["orders"]}
        for order in self.plan["orders"]:
            assert order["cost"] == approx(costs[order["order"]], abs=1e-4), (
                f"{when} has a new cost for {order['order']}: {order['cost']}, {costs}"
            )
        agreed = {run_name(run): run for run in self.agreed["steps"]}
        for run in self.plan["steps"]:
            was = agreed[run_name(run)]
            assert (run["service"], run["start_at"][:10]) == (was["service"], was["start_at"][:10]), (
                f"{when} moves {was}"
            )

    def hold_pages(self):
        """A customer's page changes its date exactly when they are rung."""
        self.pages = {}
        for page in self.path.parent.glob("reports/*/order-*.html"):
            whole = page.stem.removeprefix("order-").upper()
            self.pages |= {name or whole: day for name, day in DELIVERY.findall(page.read_text(encoding="utf-8"))}
        promised = {order["order"] for order in self.plan["orders"] if order["promised"] is not None}
        assert promised <= self.pages.keys(), "a customer has no page"
        moved = {name for name in promised & self.told.keys() - self.delivered if self.pages[name] != self.told[name]}
        rung = {call["order"] for call in self.plan["calls"] if call["role"] == "customer"}
        assert moved == rung & self.told.keys(), f"the pages {self.told} became {self.pages}, and {rung} are rung"

    def hold_causes(self):
        """An order that is put down to a breakdown comes sooner without it."""
        for name, row in BLAMED.findall(self.said):
            (folder := self.path.parent / "without").mkdir(exist_ok=True)
            with typing(copy := shutil.copyfile(self.path, folder / "book.xlsx")) as book:
                for column in range(1, 5):
                    book.workbook.sheet("Busy").cell(int(row), column).value = None
            was, now = (
                next(order["delivery"] for order in plan["orders"] if order["order"] == name)
                for plan in (self.plan, self.run("solve", path=copy))
            )
            assert now < was, f"{name} is as late without the breakdown"
