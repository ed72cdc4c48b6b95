"""Seeded random books that are small enough for exhaustive search. Each module adds rules to another's books."""

from itertools import count, islice

from ..exhaustive import Search
from .network import SERVICES, random_book
from .quotes import quoted_book
from .sharing import mixed_book, shop_book
from .under_way import book_under_way, book_with_enquiry, weeks_under_way
from .weeks import book_with_weeks

__all__ = [
    "SERVICES",
    "book_under_way",
    "book_with_enquiry",
    "book_with_weeks",
    "mixed_book",
    "quoted_book",
    "random_book",
    "seeds",
    "shop_book",
    "weeks_under_way",
]


def seeds(make_book, how_many, suits=lambda book: True, first=0):
    """Return the first seeds whose books suit and have a plan."""
    books = ((seed, make_book(seed)) for seed in count(first))
    return list(islice((seed for seed, book in books if suits(book) and any(Search(book).plans())), how_many))
