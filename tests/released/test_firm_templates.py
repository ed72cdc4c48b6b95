"""A firm's own templates, written for the release. One that fails gives way to the built-in look, without our mark."""

import base64
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import cmssos_xl

from .support import save_with_too_small_a_budget

EVERY_PAGE = """{{ solved_at | moment_text }} {{ words.money(1, short=true) }} {{ words.days(1) }}
{{ words.when(1, ending=true, short=true) | capitalised }} {{ 1 | number }} {{ 1 | percent }} {{ 1 | short_percent }}
{{ 2 | counted("job") }} {{ common.card("Label", "Text", "Note") }}"""
WORKBOOK = "{{ workbook }} {{ common.warnings(findings, words) }}"
OUTCOME = """{{ seconds }} {{ verdict.title }} {{ verdict.detail }} {{ common.banner(verdict, outcome.status) }}
{{ advice | join }} {% for name, value in settings %}{{ name }} {{ value }}{% endfor %}"""
CONTENT = {
    "plan": WORKBOOK
    + OUTCOME
    + """{{ risks | join }} {{ time_label }} [{{ plan.orders[0].name }}]
{% for headline in headlines %}{{ headline.label }} {{ headline.figure }} {{ headline.text }} {{ headline.note }}
{% endfor %}
{% for table in (orders_table, steps_table, shipments_table, cost_split, time_split) %}{{ common.table(table, words) }}
{% endfor %}""",
    "no_plan": WORKBOOK + OUTCOME,
    "customer": """[{{ order }} {{ product }} {{ quantity | number }} {{ destination }} {{ release | number }}
{{- " " }}{{ deadline }} {{ delivery | number }} {{ worst_delivery | number }}]
{% for m in milestones %}{{ m.name }} {{ m.note }} {{ m.kind }} {{ words.when(m.start) }} {{ words.when(m.end) }}
{% endfor %}""",
    "sme": """[{{ sme }} {{ location }} {{ jobs }} {{ first | number }} {{ last | number }} {{ value | number }}
{{- " " }}{{ uncertain }}]
{% for table in (work, arrivals, departures) %}{{ common.table(table, words) }}{% endfor %}""",
    "compare": WORKBOOK + "{{ common.table(figures, words) }} {{ scale_note }}",
    "sweep": WORKBOOK + "{% for sweep in sweeps %}{{ common.table(sweep.table, words) }}{% endfor %} {{ scale_note }}",
    "tradeoff": WORKBOOK + "{{ common.table(table, words) }} {{ verdict.title }} {{ sentences | join }}",
}
TEMPLATE = """{% extends "cmssos/NAME.html.j2" %}
{% import "parts/common.html.j2" as common %}
{% block title %}Our NAME title{% endblock %}
{% block subtitle %}Our subtitle {{ super() }}{% endblock %}
{% block content %}Our content CONTENT {{ super() }}{% endblock %}
"""
LOGO = b'<svg xmlns="http://www.w3.org/2000/svg"/>'


@pytest.fixture
def settings(book):
    folder = book.with_name("firm")
    folder.mkdir()
    for name, content in CONTENT.items():
        template = TEMPLATE.replace("NAME", name).replace("CONTENT", EVERY_PAGE + content)
        (folder / f"{name}.html.j2").write_text(template)
    (folder / "footer.html.j2").write_text("Our footer of {{ solved_at.year }}")
    (folder / "firm.css").write_text(":root { --brand: #7a1f3d; }")
    (folder / "logo.svg").write_bytes(LOGO)
    return {"Report templates": "firm"}


def own_page(path, name):
    page = Path(path).read_text(encoding="utf-8")
    marks = (f"Our {name} title", "Our subtitle", "Our content", "Our footer", "--brand: #7a1f3d")
    assert [mark for mark in (*marks, base64.b64encode(LOGO).decode()) if mark not in page] == []
    return page


def test_the_plan_and_the_hand_outs_take_the_firms_templates(book, settings):
    cmssos_xl.solve(book, settings=settings | {"Hand-outs": "all"}).write_report("plan.html")
    assert "[O1]" in own_page("plan.html", "plan")
    assert "[O1 Box 1 B 0 None 4 4]" in own_page("plan-hand-outs/order-o1.html", "customer")
    assert "[F2 B 1 3 4 50 False]" in own_page("plan-hand-outs/sme-f2.html", "sme")


def test_the_page_without_a_plan_takes_the_firms_template(book, settings):
    result = cmssos_xl.solve(save_with_too_small_a_budget(book.with_name("poor.xlsx")), settings=settings)
    own_page(result.write_report("none.html"), "no_plan")


@pytest.mark.parametrize("study", ["compare", "sweep", "tradeoff"])
def test_a_study_takes_the_firms_template(book, settings, study):
    with ThreadPoolExecutor(1) as executor:
        own_page(getattr(cmssos_xl, study)(book, settings=settings, executor=executor).write_report("s.html"), study)
