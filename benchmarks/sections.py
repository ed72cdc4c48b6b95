"""The sections that can be asked for, and about how long each takes with five seeds and the named books."""

from typing import NamedTuple, Protocol

from . import (
    books,
    buffers,
    day,
    due_dates,
    hubs,
    imports,
    job_shops,
    morning,
    overrun,
    reports,
    techniques,
    template,
    tight,
)
from .bench import Bench
from .tables import Rows


class Work(Protocol):
    def run(self, bench: Bench) -> None:
        """Makes the runs, and records them."""

    def rows(self, bench: Bench) -> Rows:
        """The table, from the records alone."""


class Section(NamedTuple):
    work: Work
    about: str
    minutes: float
    baseline_minutes: float = 0


SECTIONS = {
    "template": Section(template, "the commands on a new workbook; --release adds 1 minute", 0.7, 0.3),
    "one": Section(books.ONE, "one order of 110 steps, in 5 and 20 s", 3.5, 0.4),
    "book-5": Section(books.BOOK_5, "5 orders, in 15 s", 1.5, 0.3),
    "book-20": Section(books.BOOK_20, "20 orders, in 5 and 30 s", 3.5, 0.5),
    "book-100": Section(books.BOOK_100, "100 orders, in 5 and 60 s", 6.5, 1),
    "large": Section(books.LARGE, "1,000 orders, in 60 and 120 s: 3 minutes a seed", 15),
    "season-12": Section(books.SEASON_12, "12 orders with Due dates, in 5 and 10 s", 1.5, 0.2),
    "season-40": Section(books.SEASON_40, "40 orders with Due dates, in 5 and 15 s", 2, 0.3),
    "regional": Section(books.REGIONAL, "40 orders with own hours and carriers, in 5 and 60 s", 6.5, 1),
    "either": Section(books.EITHER, "10 orders of a product with eight either groups, in 10 and 30 s", 3.5),
    "workshops": Section(books.WORKSHOPS_40, "40 orders that share setups, ovens and a van, in 5 and 30 s", 3.5),
    "workshops-200": Section(books.WORKSHOPS_200, "200 such orders, in 20 and 300 s", 27),
    "changeovers": Section(job_shops.CHANGEOVERS, "shops with changeovers, in 20 s; name their folder", 2, 2),
    "buffers": Section(buffers, "calls and kept promises in three weeks of overruns, with Buffers and without", 15),
    "hubs": Section(hubs, "the motorcycle with 25 hubs, in 15 s, also on a busy machine", 0.4),
    "techniques": Section(techniques, "with each technique switched off, on the first seed alone", 4),
    "tight": Section(tight, "20 orders with limits 2% above the best plan; run book-20 first", 3),
    "shops": Section(job_shops.TOGETHER, "mk01-10, in 30 s", 2.5, 7.5),
    "shops-apart": Section(job_shops.APART, "mk01-10 with machines 0.001 day apart, in 15 s", 2.5),
    "shops-small": Section(job_shops.SMALL, "sfjs01-10 and mfjs01-03", 0.5, 0.7),
    "shops-large": Section(job_shops.LARGE, "Taillard's, Behnke's and Dauzere's shops, in 20 s", 2.7, 2.7),
    "large-apart": Section(job_shops.LARGE_APART, "Dauzere's with machines 0.001 day apart, in 15 s", 0.5),
    "shops-20x20": Section(job_shops.SQUARE, "random shops of 20 jobs and 20 machines, in 20 s", 1.7, 1.7),
    "shops-50x15": Section(job_shops.TALL, "the same with 50 jobs and 15 machines", 1, 1.7),
    "due-dates": Section(due_dates, "10 x 10 job shops with Due dates, in 20 s", 1.7, 5),
    "morning": Section(morning, "season-40 agreed: a quote, a week on, a breakdown", 3),
    "day": Section(day, "each command at 5, 40 and 400 orders, by the command line, a click and Python", 17),
    "imports": Section(imports, "orders and routings, 5,000 and 50,000 rows, on the first seed alone", 4),
    "overrun": Section(overrun, "what replays add at 40 and 1,000 orders", 1.5),
    "reports": Section(reports, "the report's size, and its time in Chromium", 0.3),
}
