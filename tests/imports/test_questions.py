"""What a file does not tell is asked, and the answer is remembered."""

import pytest

from .importer import said
from .questions import QUESTIONS, book_of_legs


@pytest.mark.parametrize("asked", QUESTIONS, ids=lambda asked: asked.subject)
def test_a_question_is_answered_once_on_the_command_line(opened, asked):
    book = opened(book_of_legs())
    assert "Say it as in: --" in said(book.run(asked.file))
    book.take(asked.file, "--answer", f"{asked.subject}={asked.answer}")
    assert book.cells(asked.sheet, asked.column)[-1] == asked.last_value
    before = book.path.read_bytes()
    assert "Say it" not in said(book.take(asked.file))
    assert book.path.read_bytes() == before
