"""All that format 2 brought: its workbooks, commands, functions, JSON keys, template variables and macros."""

import json
import shutil
from datetime import datetime
from pathlib import Path

import pytest
import xlwings
from pytest import approx

import cmssos_xl

from ..support.emulated_excel import Book
from .support import ON_SAW, cmssos, figures, rows
from .test_macros import live_figures, press

FORMAT_2 = Path(__file__).parent / "format-2"
WEEK, QUOTED, ARCHIVED = (FORMAT_2 / f"{name}.xlsx" for name in ("week", "quoted", "archived"))
MACROS = FORMAT_2 / "macros.xlsm"
REPLANNED, WITHOUT_CANTEEN = (
    approx((29750.039665, 12.675534322, 0.952875)),
    approx((20514.292223, 13.220070174, 0.947166667)),
)
ENQUIRY = "Library chairs"


def copy(path):
    return shutil.copyfile(path, path.name)


def records(path, sheet, header_row=4):
    header, *others = rows(path, sheet)[header_row - 1 :]
    return [dict(zip(header, row, strict=True)) for row in others if any(row)]


def json_of(*arguments):
    assert cmssos(*arguments, "--json", "out.json") == 0
    return json.loads(Path("out.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("path", "expected", "changes"),
    [(WEEK, REPLANNED, 7), (QUOTED, REPLANNED, 0), (ARCHIVED, WITHOUT_CANTEEN, 0), (MACROS, ON_SAW, 0)],
    ids=["week", "quoted", "archived", "macros"],
)
def test_a_released_workbook_plans_as_it_did_before_and_after_an_upgrade(path, expected, changes):
    assert cmssos("new", f"upgraded{path.suffix}", "--from", path) == 0
    for book in (path, f"upgraded{path.suffix}"):
        result = cmssos_xl.solve(book)
        assert (result.status, figures(result), result.problems) == ("optimal", expected, [])
        assert (result.lateness, result.changes, result.penalty) == (0, changes, 0)


def test_a_plan_under_way_has_its_keys_and_columns():
    result = cmssos_xl.solve(WEEK, settings={"Cost of a late day": 200, "Cost of a change": 10})
    found = result.to_dict()
    assert found.keys() >= {"lateness", "changes", "penalty", "services", "nearest", "stopped_by"}
    assert found["penalty"] == approx(10 * found["changes"] + 200 * found["lateness"])
    assert found["orders"][0].keys() >= {"days_late", "on_time", "safe_delivery"}
    assert found["steps"][0].keys() >= {"ready", "machine", "state"}
    assert {step["state"] for step in found["steps"]} >= {"done", "under way", "kept", "retimed"}
    assert "forwarded_from" in found["shipments"][0]
    assert found["services"][0].keys() >= {"service", "load", "waiting"}
    assert set(result.orders.columns) >= {"Due day", "Days late", "On time", "Safe day", "Due", "Safe"}
    assert set(result.steps.columns) >= {"Machine", "State", "Ready day", "Ready"}
    assert "Forwarded from" in result.shipments.columns


def test_the_plan_that_the_release_left_on_its_sheets_can_be_agreed():
    done = json_of("agree", copy(WEEK), "--order", "Café chairs", "--set", "Time limit=600")
    assert (done["format"], done["status"], done["problems"], bool(done["lines"])) == (1, "done", [], True)
    result = cmssos_xl.solve("week.xlsx")
    assert (figures(result), result.changes) == (REPLANNED, 0)


def test_a_morning_in_python():
    book = copy(QUOTED)
    caught_up = cmssos_xl.catch_up(book=book, until="2027-04-01", settings={"Time limit": 600})
    assert (isinstance(caught_up, cmssos_xl.Edited), caught_up.status, type(caught_up.message)) == (True, "done", str)
    assert caught_up.save().samefile(book)
    cmssos_xl.solve(book).save(book)
    assert cmssos_xl.agree(book=book, orders=["Hotel chairs"], settings={}).save(path="agreed.xlsx").exists()
    assert {row["Setting"]: row["Value"] for row in records("agreed.xlsx", "Settings")}["Today"] == datetime(2027, 4, 1)
    assert cmssos_xl.agree(book, orders=["No such order"]).status == "invalid"


def test_the_saved_quote_can_be_accepted_by_its_number():
    assert json_of("accept", QUOTED, ENQUIRY, 2, "--output", "command.xlsx")["status"] == "done"
    cmssos_xl.accept(book=QUOTED, order=ENQUIRY, number=2, settings={}).save("python.xlsx")
    for path in ("command.xlsx", "python.xlsx"):
        result = cmssos_xl.solve(path).to_dict()
        (order,) = (order for order in result["orders"] if order["order"] == ENQUIRY)
        assert (order["cost"], order["delivery"], result["changes"]) == (approx(7284.553344), approx(19.745005), 0)


def test_a_quote_has_its_keys_and_columns():
    study = cmssos_xl.quote(book=QUOTED, orders=[ENQUIRY], settings={"Margin": 0.5})
    assert set(study.table.columns) >= {"Order", "Option", "Cost", "Price", "Delivery day", "Safe day", "Quality"}
    for found in (study.to_dict(), json_of("quote", copy(QUOTED), "--order", ENQUIRY, "--set", "Margin=50%")):
        (quote,) = found["quotes"]
        option = quote["options"][0]
        assert quote.keys() >= {"order", "complete", "conflicts", "advice"}
        assert option.keys() >= {"number", "delivery", "safe_delivery", "quality", "steps"}
        assert (option["cost"], option["price"]) == (approx(7284.543617), approx(1.5 * 7284.543617))
    assert Path("quoted-quote.xlsx").exists() and Path("reports/quoted-quote.html").exists()


def test_the_archive_grows_and_keeps_what_it_held():
    before = {sheet: records(ARCHIVED, sheet, 1) for sheet in ("Delivered orders", "Delivered runs")}
    assert json_of("catch-up", copy(ARCHIVED), "--until", "2027-04-20")["status"] == "done"
    assert json_of("archive", "archived.xlsx", "--order", "Showroom tables", "--output", "later.xlsx")["lines"]
    for sheet, earlier in before.items():
        now = records("later.xlsx", sheet, 1)
        assert all(row.items() >= old.items() for row, old in zip(now, earlier, strict=False))
        assert {row["Order"] for row in now[len(earlier) :]} == {"Showroom tables"}


def test_bottlenecks_and_the_new_commands_and_flags_exist(capsys):
    found = json_of("bottlenecks", copy(MACROS), "--output", "out.xlsm", "--report", "out.html")
    assert (figures(found["base"]), found["scenarios"]) == (ON_SAW, [])
    for command, flags in {"watch": ["--set", "--hand-outs"], "prepare": [], "quote": ["--templates"]}.items():
        assert cmssos(command, "--help") == 0
        text = capsys.readouterr().out
        assert [flag for flag in flags if flag not in text] == []


TEMPLATES = {
    "plan": """{{ changes.headline }} {{ changes.notes | join }} {{ changes.is_agreed }} {{ changes.late | length }}
{% for c in changes.calls %}[{{ c.firm }}|{{ c.order }}|{{ c.step }}|{{ c.was }}|{{ c.now }}] {{ c.what }} {{ c.why }}
{% endfor %}{{ punctuality.text }} {{ unsure | join }} {{ confidence }} {{ today }} {{ starting | length }}
{% for view in promises %}{{ view.order.name }} {{ view.promise.on_time | chance_text }}{% endfor %}""",
    "sme": """{% for i in items %}[{{ i.order }}|{{ i.step }}|{{ i.number }}|{{ i.quantity | number }}|{{ i.service }}]
{{ i.product }} {{ words.brief(i.start) }} {{ i.end }} {{ i.ready }} {{ i.unit_price }} {{ i.total }} {{ i.price_note }}
{{ i.comes | join }} {{ i.goes }} {{ i.change }} {{ i.condition }}{% endfor %}
{% for i in cancelled %}{{ i.order }} {{ i.step }} {{ i.number }} {{ i.service }} {{ i.start }}{% endfor %}""",
    "customer": "[{{ words.day(due) }}] {{ words.day(safe_delivery) }} {{ solved_at | date_text }}",
    "quotation": """[{{ order }}|{{ product }}|{{ quantity | number }}|{{ destination }}]
{% for number, price, day in options %}{{ number }} {{ words.money(price) }} {{ words.day(day) }}{% endfor %}""",
    "quotes": """{{ confidence }} {{ margin }}{% for quote in quotes %}[{{ quote.enquiry.name }}]
{{ quote.sentences | join }} {{ quote.all.rows | length }} {{ quote.leading.rows | length }}{% endfor %}""",
}


def test_a_firms_templates_get_their_variables():
    Path("firm").mkdir()
    for name, content in TEMPLATES.items():
        text = f'{{% extends "cmssos/{name}.html.j2" %}}{{% block content %}}{content}{{% endblock %}}'
        Path(f"firm/{name}.html.j2").write_text(text, encoding="utf-8")
    assert cmssos("solve", copy(WEEK), "--hand-outs", "all", "--templates", "firm") == 0
    assert cmssos("quote", copy(QUOTED), "--templates", "firm") == 0
    for page, words in {
        "week.html": "[Example Woodworks|Café chairs|Cut frame|",
        "week-hand-outs/sme-example-woodworks.html": "[Café chairs|Cut frame|1|60|CNC router]",
        "week-hand-outs/order-hotel-chairs.html": "[Wed 14 Apr 2027]",
        "quoted-quote.html": "[Library chairs]",
        "quoted-quote-hand-outs/quotation-library-chairs.html": "[Library chairs|Oak chair|80|Innsbruck]",
    }.items():
        assert words in Path("reports", page).read_text(encoding="utf-8"), page
    assert Path("reports/week-hand-outs/sme-example-woodworks.ics").exists()


def test_excel_plays_a_plan_from_solve_to_archive():
    excel = Book(copy(MACROS)).as_caller()
    try:
        press("solve")
        assert live_figures(excel) == ON_SAW
        for button, answer in [("bottlenecks", ""), ("agree", "all"), ("catch up", "9"), ("archive", "all")]:
            press(button, answer)
    finally:
        del xlwings.Book._mock_caller
    assert ["O1" in str(excel[name].rows()) for name in ("Orders", "Delivered orders")] == [False, True]
