"""The functions, attributes, columns and JSON keys of the release. Later releases may add to them."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from pytest import approx

import cmssos_xl

from .support import KEPT, MACROS, ON_LASER, ON_SAW, figures, shown_figures

OUTCOME = {"status", "cost", "time", "quality", "score", "ranges", "ranges_proven", "total", "bound", "gap"}
OUTCOME |= {"conflicts", "advice"}
CASE = OUTCOME | {"reason", "hub_share", "cost_split", "time_split", "from_base", "differences"}
STUDY = {"format", "status", "problems"}
STEP = {"order", "step", "run", "service", "start", "end", "cost", "chance"}
SHIPMENT = {"order", "from_step", "from_run", "to_step", "to_run", "via", "depart", "arrive", "cost", "chance"}
CASE_COLUMNS = {"Status", "Cost", "Days", "Quality", "Score", "Total", "Through hubs", "Why not"}
CASE_COLUMNS |= {f"{name} vs base" for name in ("Cost", "Days", "Quality", "Score", "Total")}
COLUMNS = {
    "orders": "Order, Product, Quantity, Cost, Budget, Delivery day, Worst-case day, Deadline day, Lead time, Quality, "
    "Min quality, Manufacturing, Direct transport, Hub transport, Hub fees, Delivery, Worst case, Deadline, Grade",
    "steps": "Order, Step, Run, Service, SME, Location, Start day, End day, Days waited, Cost, Chance, Pass rate, "
    "Start, End",
    "shipments": "Order, From step, From run, To step, To run, From, To, Route, Depart day, Arrive day, Kg, Km, Cost, "
    "Chance, Depart, Arrive",
}


def frames(**order):
    return {
        "Settings": pd.DataFrame({"Setting": ["Scoring", "Transport"], "Value": ["money", "none"]}),
        "Orders": pd.DataFrame([{"Order": "O1", "Product": "Box", "From": "A", "To": "A", "Start weight": 1} | order]),
        "Structure": pd.DataFrame([{"Product": "Box", "Step": "Cut", "Weight": 1}]),
        "Offers": pd.DataFrame([{"Operation": "Cut", "Service": "Saw", "Cost": 100, "Days": 2}]),
        "Services": pd.DataFrame([{"Service": "Saw", "SME": "F1", "Pass rate": 0.8}]),
        "SMEs": pd.DataFrame([{"SME": "F1", "Location": "A"}]),
        "Locations": pd.DataFrame([{"Location": "A"}]),
    }


@pytest.fixture(scope="module")
def furniture():
    return cmssos_xl.solve(str(KEPT))


@pytest.fixture
def executor():
    with ThreadPoolExecutor(1) as executor:
        yield executor


def test_a_result_has_its_figures():
    result = cmssos_xl.solve(book=MACROS, settings={"Cost of a day": 500})
    assert isinstance(result, cmssos_xl.Result)
    assert (result.status, figures(result)) == ("optimal", ON_LASER)
    assert (result.total, result.bound, result.gap) == (approx(1950), approx(1950, rel=1e-4), approx(0, abs=1e-4))
    assert (result.score, result.ranges, result.conflicts) == (None, None, [])
    assert isinstance(result.problems, list)
    assert result.steps[["Step", "Service", "Start day"]].values.tolist() == [
        ["Cut", "Laser", 0],
        ["Paint", "Booth", 2],
    ]


@pytest.mark.parametrize("table", COLUMNS)
def test_a_table_has_its_columns(furniture, table):
    assert set(getattr(furniture, table).columns) >= set(COLUMNS[table].split(", "))


def test_a_plan_has_its_json_keys(furniture):
    result = furniture.to_dict()
    assert result.keys() >= OUTCOME | {"format", "orders", "steps", "shipments", "problems"}
    assert result["format"] == 1
    assert result["orders"][0].keys() >= {"order", "cost", "delivery", "worst_delivery", "quality", "grade"}
    assert result["steps"][0].keys() >= STEP
    assert result["shipments"][0].keys() >= SHIPMENT


def test_the_supplier_and_the_customer_are_null_steps():
    keys = ("from_step", "to_step", "via", "depart", "arrive", "cost")
    assert [tuple(map(shipment.get, keys)) for shipment in cmssos_xl.solve(MACROS).to_dict()["shipments"]] == [
        (None, "Cut", [], 0, 0, 0),
        ("Cut", "Paint", [], 2, 3, approx(100)),
        ("Paint", None, [], 4, 4, 0),
    ]


def test_dataframes_are_a_book_and_nothing_is_written_unasked(tmp_path):
    assert figures(cmssos_xl.solve(frames())) == approx((100, 2, 0.8))
    assert list(tmp_path.iterdir()) == []


def test_bad_input_raises_nothing():
    result = cmssos_xl.solve(frames(Quantity="many"))
    assert (result.status, result.cost, result.steps.empty) == ("invalid", None, True)
    for problems in (result.problems, cmssos_xl.check(book=frames(Quantity="many"), settings={"Time limit": 5})):
        (error,) = (problem for problem in problems if problem["severity"] == "error")
        assert (error["sheet"], error["cell"], type(error["message"])) == ("Orders", "F2", str)


def test_a_conflict_gives_the_nearest_value_that_works():
    result = cmssos_xl.solve(frames(Budget=60))
    (conflict,) = result.conflicts
    assert (result.status, result.cost) == ("infeasible", None)
    assert [conflict[key] for key in ("order", "limit", "value", "reachable")] == ["O1", "Budget", 60, approx(100)]
    assert result.to_dict()["advice"]


def test_compare_gives_a_case_for_each_scenario(executor):
    study = cmssos_xl.compare(book=MACROS, settings={"Cost of a day": 20}, executor=executor)
    result = study.to_dict()
    base, (rush, no_booth) = result["base"], result["scenarios"]
    assert isinstance(study, cmssos_xl.Study)
    assert (study.status, study.problems) == ("optimal", result["problems"])
    assert set(study.table.columns) >= CASE_COLUMNS | {"Scenario", "Changes"}
    assert result.keys() >= STUDY
    assert all(case.keys() >= CASE for case in (base, rush, no_booth))
    assert (figures(base), base["total"], rush["name"], figures(rush)) == (ON_SAW, approx(330), "Rush", ON_LASER)
    assert rush["cost_split"].keys() >= {"manufacturing", "direct_transport", "hub_transport", "hub_fees"}
    assert rush["time_split"].keys() >= {"making", "direct_transport", "hub_transport", "waiting"}
    assert rush["from_base"].keys() >= {"cost", "time", "quality", "score", "total"}
    assert rush["from_base"]["cost"] == approx(0.8)
    difference = {"order": "O1", "kind": "step", "what": "Cut", "before": "Saw", "after": "Laser"}
    assert rush["differences"][0].items() >= difference.items()
    assert (no_booth["status"], no_booth["cost"], bool(no_booth["reason"])) == ("infeasible", None, True)


def test_sweep_gives_a_point_for_each_value(executor):
    study = cmssos_xl.sweep(book=MACROS, vary={"Deadline": [3, 4]}, settings={"Time limit": 30}, executor=executor)
    result = study.to_dict()
    (sweep,) = result["sweeps"]
    assert set(study.table.columns) >= CASE_COLUMNS | {"Sweep", "Value", "Plan"}
    assert study.table[["Value", "Cost", "Days"]].astype(float).values.tolist() == [
        approx([3, 450, 3]),
        approx([4, 250, 4]),
    ]
    assert result.keys() >= STUDY | {"base"}
    assert sweep.keys() >= {"name", "varies", "points"}
    assert all(point.keys() >= CASE for point in sweep["points"])
    assert [(point["values"], point["plan_changed"]) for point in sweep["points"]] == [([3], False), ([4], True)]


def test_a_trade_off_lists_plans_to_adopt(executor):
    front = cmssos_xl.tradeoff(book=MACROS, settings={"Time limit": 30}, executor=executor)
    result, adopted = front.to_dict(), front.adopt(number=2)
    assert isinstance(front, cmssos_xl.TradeOff) and isinstance(front, cmssos_xl.Study)
    assert (front.status, front.complete) == ("optimal", True)
    assert set(front.table.columns) >= {"Plan", "Cost", "Days", "Quality", "Note"}
    assert result.keys() >= STUDY | {"complete", "conflicts", "advice"}
    assert [(plan["number"], figures(plan)) for plan in result["plans"]] == [(1, ON_SAW), (2, ON_LASER)]
    assert result["plans"][0]["steps"][0].keys() >= STEP
    assert isinstance(adopted, cmssos_xl.Result)
    assert figures(adopted) == ON_LASER


@pytest.mark.parametrize("function", ["solve", "compare", "sweep", "tradeoff"])
def test_every_answer_saves_a_workbook_and_a_report(function, executor, tmp_path):
    answer = getattr(cmssos_xl, function)(MACROS, **({} if function == "solve" else {"executor": executor}))
    assert answer.save(path=tmp_path / "copy.xlsm").samefile("copy.xlsm")
    assert answer.write_report(path="report.html").samefile("report.html")
    assert function != "solve" or shown_figures("copy.xlsm") == ON_SAW
