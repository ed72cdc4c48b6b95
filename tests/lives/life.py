"""A planner's days with one workbook, through the commands or the buttons, and what must hold on each."""

import re
from collections import Counter
from contextlib import contextmanager
from random import Random

from pytest import approx

import cmssos_xl

from ..support.books import cmssos
from ..support.hands import give
from ..support.packages import faults
from . import events
from .accounts import Accounts, run_name
from .answers import report_alternatives, report_as_planned
from .causes import confirm_causes
from .errands import ERRANDS
from .limits import NO_PLAN, give_way, hold_limits
from .marks import MARKED, Marks
from .newcomer import START, Newcomer, working_day
from .renaming import Names, Translator

DELIVERY = re.compile(r'<section class="promise.*?(?:<small>(.*?)</small>.*?)?<b class="date">(.*?)</b>', re.S)
WELL = ("optimal", "feasible", "done", "valid")


class Life:
    def __init__(self, seed, folder):
        self.random = Random(seed)
        self.newcomer = Newcomer(self.random)
        self.accounts, self.names, self.marks = Accounts(self.newcomer), Names(), Marks()
        self.way = self.random.choice(["command line"] * 4 + ["Windows", "Mac"])
        self.path = folder / f"book{'.xlsm' if self.way != 'command line' or self.random.random() < 0.3 else '.xlsx'}"
        self.today = self.yesterday = START
        self.plan = self.agreed = self.book = None
        self.said, self.purchases, self.is_quiet = "", [], True
        self.is_agreed, self.delivered = False, set()
        self.pages, self.told = {}, {}
        self.confirmed = Counter()
        """The causes of lateness that were taken away."""

    @property
    def now(self):
        return self.today.replace(hour=8).isoformat()

    def live(self, days):
        print(self.way, self.path.name, sorted(self.newcomer.features))
        assert cmssos("new", "--blank", self.path).exit_code == 0
        with self.typing() as book:
            self.newcomer.fill(book)
            self.marks.add_sheet(book)
        self.settle(None)
        for number in range(days):
            self.day(begins_badly=number == 0 and self.newcomer.has("stoppage"))
        self.morning(days_on=15)
        self.settle(None)
        self.review()
        self.archive()
        assert faults(self.path) == []

    def day(self, begins_badly):
        self.morning()
        morning = self.plan
        happened = self.things_happen([events.rush_into_a_stoppage] if begins_badly else events.drawn(self.random))
        if happened and events.cancelled_order not in happened and self.random.random() < 0.25:
            self.replan(morning)  # The planner gets no further today.
            self.is_agreed = False
            return
        if happened or self.plan["calls"] or not self.is_quiet:
            self.settle(morning)
        else:
            self.accounts.note(self.plan, self.now, bool)
        for errand in [errand for errand, chance in ERRANDS.items() if self.random.random() < chance]:
            errand(self)
        if self.random.random() < 0.25:
            self.archive()

    @contextmanager
    def typing(self):
        yield (book := Translator(self.path, self.names))
        self.marks.forget_deleted_orders(book)
        self.path.write_bytes(book.workbook.to_bytes())
        self.book = book

    def run(self, command, *arguments, may_end=()):
        before = self.path.read_bytes()
        result, said = give("command line" if command == "undo" else self.way, self.path, command, *arguments)
        print(f"> {command} {' '.join(map(str, arguments))}\n{said}")
        self.said = self.names.in_text(said)
        assert result["status"] in (*WELL, *may_end), f"{command} is refused: {said}"
        if self.path.read_bytes() != before:
            self.hold_the_file(command)
        return self.names.in_json(result)

    def hold_the_file(self, after):
        """The validator is slow, so it sees only some of the files before the last."""
        self.book = Translator(self.path, self.names, only=(*MARKED, "Purchases", "Rules", "Busy", "Uses", "Structure"))
        self.marks.hold(self.book, after)
        assert self.random.random() > 0.03 or faults(self.path) == []

    def edit(self, command, *arguments, may_end=()):
        """Now and then the planner undoes it, and does it again. Says whether it was done."""
        before, bookings = self.path.read_bytes(), self.book.rows("Bookings")
        if self.run(command, *arguments, may_end=may_end)["status"] in may_end:
            return False
        if self.random.random() < 0.1 and self.book.rows("Bookings") != bookings:
            self.run("undo")
            # Excel makes a button's copy, and writes other bytes than it has read.
            assert self.path.read_bytes() == before or self.way != "command line", f"{command} is not undone"
            assert self.book.rows("Bookings") == bookings, f"{command} is not undone"
            self.run(command, *arguments)
        return True

    def solve(self, *options, saves=False):
        """Where limits or rules leave no plan, the planner gives way. Says whether they had to."""
        tries = 0
        while (plan := self._solved(options, saves))["status"] in NO_PLAN:
            tries += 1
            assert tries < 8, "giving up what is in conflict gives no plan"
            with self.typing() as book:
                give_way(book, plan, to_the_nearest=tries == 1 and self.random.random() < 0.5)
        self.plan = plan
        hold_limits(plan, self.book.rows("Orders"))
        self.accounts.hold(plan)
        self.hold_pages()
        return tries > 0

    def _solved(self, options, saves):
        if saves:
            return self.run("solve", *options, may_end=NO_PLAN)
        result = cmssos_xl.solve(self.path)
        print(f"> solve, not saved\n{result!r}")
        assert result.status in (*WELL, *NO_PLAN), result
        result.write_report(self.path.parent / "reports/book.html")
        return self.names.in_json(result.to_dict())

    def morning(self, days_on=None):
        """Catch up. Unless it asks something, the agreed plan stands."""
        days_on = days_on or self.random.choice([1, 1, 2])
        self.yesterday, self.today = self.today, working_day(self.today, days_on)
        self.edit("catch-up", *() if self.newcomer.has("clock") else ("--until", f"{self.today:%Y-%m-%d}"))
        asked = self.said
        has_missed_a_purchase = days_on > 2 and self.plan["to_buy"]
        self.is_quiet = self.is_agreed and not (has_missed_a_purchase or re.search("How did|Which alternative", asked))
        if "How did" in asked:
            report_as_planned(self)
        if "Which alternative" in asked and self.random.random() < 0.8:
            report_alternatives(self)
        had_to_give_way = self.solve()
        self.accounts.note_forwarded(self.agreed, self.plan, self.now)
        if self.is_quiet:
            assert not had_to_give_way, "a quiet morning has no plan"
            self.hold_calm("a quiet morning", but="supplier")
        self.accounts.hold_stock(self.plan, self.purchases)

    def things_happen(self, drawn):
        happened = []
        if not drawn:
            return happened
        with self.typing() as book:
            for event in drawn:
                is_told = event in events.OF_THE_WORK and set(happened) & events.OF_THE_WORK
                if not is_told and (what := event(self, book)):
                    print(f"* {event.__name__}: {what}")
                    happened.append(event)
            self.purchases = book.rows("Purchases")
            names = {row["Order"] for row in book.rows("Orders")}
        self.accounts.note(self.plan, self.now, lambda order: order not in names)
        return happened

    def replan(self, morning, *options):
        self.solve(*options, saves=True)
        self.confirmed.update(confirm_causes(self))
        self.accounts.hold_stock(self.plan, self.purchases)
        for earlier in filter(None, (self.agreed, morning)):
            self.accounts.note_forwarded(earlier, self.plan, self.now)
        self.accounts.note(self.plan, self.now, bool)

    def settle(self, morning, *options):
        """Solve, send and agree. Then the planner jots something down."""
        self.replan(morning, *options)
        plan = self.plan
        drafted = {draft["who"] for draft in self.run("send")["drafts"]}
        assert {call["who"] for call in self.plan["calls"] if call["who"] and call["soon"]} <= drafted
        assert not self.newcomer.has("own shop") or not {"Ash", "Van"} & {call["who"] for call in self.plan["calls"]}
        if plan["orders"] or self.agreed["orders"]:
            self.edit("agree")
        self.purchases = self.book.rows("Purchases")
        if self.agreed is None or self.random.random() < 0.3:
            with self.typing() as book:
                self.marks.add_some(book, self.random)
        self.agreed, self.told, self.is_agreed = plan, self.pages, True
        assert not self.solve(), "there is no plan after Agree"
        self.hold_calm("a solve after Agree")
        self.accounts.hold_references(self.plan, self.purchases)
        return plan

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
        self.accounts.hold_statements(review := self.run("review"), self.purchases)
        if self.way != "command line":
            assert review == self.names.in_json(cmssos_xl.review(self.path).to_dict()), "the button reviews otherwise"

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
            whole = page.stem.removeprefix("order-").capitalize()
            for name, day in DELIVERY.findall(page.read_text(encoding="utf-8")):
                self.pages[self.names.in_text(name or whole)] = day
        promised = {order["order"] for order in self.plan["orders"] if order["promised"] is not None}
        assert promised <= self.pages.keys(), "a customer has no page"
        moved = {name for name in promised & self.told.keys() - self.delivered if self.pages[name] != self.told[name]}
        rung = {call["order"] for call in self.plan["calls"] if call["role"] == "customer"}
        assert moved == rung & self.told.keys(), f"the pages {self.told} became {self.pages}, and {rung} are rung"
