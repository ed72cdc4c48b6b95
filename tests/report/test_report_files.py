import re

import pytest

import cmssos_xl
from cmssos_xl.report.hand_outs import file_names

from ..support.books import RULES, cmssos, put, save, small_book, with_second_order, with_settings
from ..support.paper import march, office


@pytest.fixture
def folder(tmp_path):
    book = put(
        put(with_second_order(small_book(), "Secret order"), "Offers", "Cost", 137.91), "Offers", "Cost", 53.27, 3
    )
    cmssos("solve", save(with_settings(book, {"Hand-outs": "all"}), tmp_path / "book.xlsx"))
    return tmp_path / "reports/book-hand-outs"


def text_of(path):
    return path.read_text(encoding="utf-8")


def report_of(book, tmp_path, *flags):
    said = cmssos("solve", save(book, tmp_path / "book.xlsx"), *flags).stdout
    return text_of(tmp_path / "reports/book.html"), said


def test_an_sme_sees_its_own_prices_alone(folder):
    assert set(re.findall(r"\$[\d,.]+", text_of(folder / "sme-f2.html"))) == {"$53.27", "$106.54"}
    assert "137.91" not in text_of(folder / "sme-f2.html")
    assert "137.91" in text_of(folder / "sme-f1.html")


def test_a_customer_sees_no_cost_no_firm_and_no_other_order(folder):
    page = text_of(folder / "order-o1.html")
    assert "Paint" in page
    assert not any(secret in page for secret in ("$", "137.91", "53.27", "Secret", "Booth"))


def test_a_failed_solve_replaces_the_report_and_leaves_the_hand_outs(folder, tmp_path):
    (folder / "sme-mine.html").write_text("mine")
    sent = {path.name: path.read_bytes() for path in folder.iterdir()}
    page, _ = report_of(put(small_book(), "Orders", "Budget", 10), tmp_path)
    assert "it needs $250.00" in page
    assert "sme-f1.html" in sent
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == sent


def test_a_new_plan_withdraws_the_hand_out_of_an_order_that_is_gone_and_no_file_of_the_planners(folder, tmp_path):
    (folder / "order-mine.html").write_text("mine")
    report_of(small_book(), tmp_path, "--hand-outs", "all")
    assert {path.name for path in folder.glob("order-*")} == {"order-o1.html", "order-mine.html"}


def test_file_names_are_safe_and_distinct():
    names = file_names("sme", ["../x", "X", "CON", "a/b", "a\\b", "???", "Müller", "x" * 300])
    assert len(set(names.values())) == len(names)
    assert all(re.fullmatch(r"sme-[\w-]{1,60}\.html", name) for name in names.values())


def test_each_wait_has_its_reason(tmp_path):
    book = with_second_order(small_book(Busy=[["Service", "From", "To"], ["Booth", 0, 3.5]]))
    page, _ = report_of(book | {"Rules": [RULES, ["O1", "Cut", "use", "Saw", 0.25]]}, tmp_path)
    assert "Cut waits 0.25 days for the start that Rules fixes" in page
    assert "Paint waits 0.25 days while Booth is busy until day 3.5" in page
    assert "Cut waits 2.25 days while Saw is working for O1" in page


def test_a_firm_can_add_a_logo_and_change_the_words(tmp_path):
    (own := tmp_path / "ours").mkdir()
    (own / "logo.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    (own / "footer.html.j2").write_text("Planned with care")
    (own / "plan.html.j2").write_text('{% extends "cmssos/plan.html.j2" %}{% block title %}Unser Plan{% endblock %}')
    page, _ = report_of(with_settings(small_book(), {"Report templates": "ours"}), tmp_path)
    assert all(words in page for words in ("data:image/svg+xml;base64,", "Planned with care", "<h1>Unser Plan</h1>"))


@pytest.mark.parametrize("template", ["{% broken", "{{ words.__class__.__init__.__globals__ }}"])
def test_a_template_that_fails_or_reaches_for_python_still_leaves_a_report(tmp_path, template):
    (tmp_path / "footer.html.j2").write_text(template)
    page, said = report_of(small_book(), tmp_path, "--templates", tmp_path)
    assert "Made with cmssos" in page
    assert "Your report templates failed" in said


def test_another_carrier_is_compared_from_when_the_parts_could_really_leave(tmp_path):
    """The van and a truck both take a day, and both must wait for the buffer."""
    book = office(Format=4, Today=march(1), Transport="hybrid", Buffers="yes", Overrun=0.5).saw_only()
    result = cmssos_xl.solve(save(book.add("Carriers", Carrier="Van", Price=20, Days=1), tmp_path / "book.xlsx"))
    page = result.write_report(tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "a direct truck would cost $80.00 more and arrive as soon" in page
