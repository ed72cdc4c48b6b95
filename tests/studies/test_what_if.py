import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

import cmssos_xl
from cmssos_xl.actions import what_if
from cmssos_xl.actions.planning_book import PlanningBook
from cmssos_xl.findings import Findings
from cmssos_xl.running.watch import Watch
from cmssos_xl.workbook.read.cases import read_scenarios
from cmssos_xl.workbook.read.problem import read_book
from cmssos_xl.workbook.read.value_lists import read_values
from cmssos_xl.xlsx.grid import Shown

from ..support.books import (
    RULES,
    TEMPLATE,
    Sheets,
    cmssos,
    cmssos_json,
    put,
    save,
    small_book,
    solve,
    variants,
    with_settings,
)

EXPECTED = {name: expected for name, _, expected in variants()}
SCENARIOS, SWEEPS = ["Scenario", "Change", "For", "Value"], ["Sweep", "Change", "For", "Values"]


def assert_as_expected(cases, names):
    for case, name in zip(cases, names, strict=True):
        assert case["status"] == EXPECTED[name]["status"]
        for figure in ("cost", "time", "quality", "score"):
            assert case[figure] == approx(EXPECTED[name].get(figure), abs=0.02 if figure == "cost" else 2e-4)


def by_hand(*changes, book=None):
    book = book or small_book()
    for change in changes:
        put(book, *change)
    return book


def test_the_papers_six_scenarios(tmp_path):
    cases = cmssos_json("compare", shutil.copy(TEMPLATE, tmp_path))["scenarios"]
    assert_as_expected(cases, ["base", "no transport", "always free", "deadline 12", "direct only", "hubs only"])
    assert {difference["kind"] for difference in cases[4]["differences"]} == {"route"}
    assert sum(cases[5]["cost_split"].values()) == approx(cases[5]["cost"])


def test_the_papers_sweeps():
    sweeps = {sweep["name"]: sweep["points"] for sweep in cmssos_xl.sweep(TEMPLATE).to_dict()["sweeps"]}
    assert_as_expected(sweeps["Budget"], [f"budget {value}" for value in (9750, 10000, 10250, 10500)])
    assert_as_expected(sweeps["Deadline"], [f"deadline {value}" for value in (11.5, 12, 12.5, 13)])
    assert_as_expected(sweeps["Min quality"], [f"quality {value}" for value in (0.8, 0.85, 0.9)])
    assert_as_expected(sweeps["Hub sets"], ["hubs 0.2", "hubs 0.4", "base", "hubs 0.8", "hubs 1.0"])
    assert "9,822.53" in sweeps["Budget"][0]["reason"]
    assert [point["plan_changed"] for point in sweeps["Budget"]] == [False, False, True, True]
    assert sweeps["Hub cost factor"][0]["hub_share"] > sweeps["Hub cost factor"][-1]["hub_share"] == 0
    assert [point["values"] for point in sweeps["Cost against time"]][::4] == [[0, 0.8], [0.4, 0.4], [0.8, 0]]


@pytest.mark.parametrize(
    ("change", "book"),
    [
        (["Transport", None, "none"], with_settings(small_book(), {"Transport": "none"})),
        (["Deadline", "o1", 3], by_hand(("Orders", "Deadline", 3))),
        (["Release", None, 2], by_hand(("Orders", "Release", 2))),
        (["Quantity", None, 3], by_hand(("Orders", "Quantity", 3))),
        (["Hubs", None, "A, b"], by_hand(("Locations", "Hub", "yes"), ("Locations", "Hub", "yes", 2))),
        (["Out of action", "Saw", None], small_book(Rules=[RULES, [None, None, "avoid", "Saw"]])),
        (["Scale costs", "F1", 2], by_hand(("Offers", "Cost", 200), ("Offers", "Cost", 600, 2))),
        (
            ["Scale days", None, "50%"],
            by_hand(("Offers", "Days", 1), ("Offers", "Days", 0.5, 2), ("Offers", "Days", 0.5, 3)),
        ),
        (["Scale costs", "chosen offers", 4], by_hand(("Offers", "Cost", 400), ("Offers", "Cost", 200, 3))),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_scenario_and_a_sweep_point_equal_the_book_changed_by_hand(tmp_path, change, book, workers):
    point = [change[0], None, change[1]] if change[0] == "Out of action" else change
    path = save(
        small_book(Scenarios=[SCENARIOS, ["S", *change]], Sweeps=[SWEEPS, ["S", *point]]), tmp_path / "book.xlsx"
    )
    with ThreadPoolExecutor() as executor:
        tables = [study(path, executor=executor).table for study in (cmssos_xl.compare, cmssos_xl.sweep)]
    for table in tables:
        assert tuple(table.iloc[-1][["Cost", "Days", "Quality"]]) == approx(solve(book, workers).plan.figures)


def test_an_infeasible_scenario_is_a_row_with_its_reason(tmp_path):
    path = save(small_book(Scenarios=[SCENARIOS, ["Fire", "Out of action", "F2"]]), tmp_path / "book.xlsx")
    done = cmssos("compare", path)
    assert (done.exit_code, "No service is left for Paint." in done.stdout) == (0, True)


@pytest.mark.parametrize(
    ("sheet", "row", "cell"),
    [
        ("Scenarios", ["S", "Dedline", None, 3], "B2"),
        ("Scenarios", ["S", "Deadline", "O9", 3], "C2"),
        ("Scenarios", ["S", "Deadline", None, "soon"], "D2"),
        ("Scenarios", ["S", "Transport", None, "hubs"], "D2"),
        ("Scenarios", ["S", "Hubs", None, "A, Z"], "D2"),
        ("Scenarios", ["S", "Scale costs", "Nobody", 2], "C2"),
        ("Sweeps", ["S", "Budget", None, "1 to 5"], "D2"),
        ("Sweeps", ["S", "Budget", None, "10,250"], "D2"),
        ("Sweeps", ["S", "Hub cost factor", None, "0.5; 2"], "D2"),
    ],
)
def test_a_bad_study_row_is_named_by_its_cell_and_solve_ignores_it(tmp_path, sheet, row, cell):
    path = save(small_book(**{sheet: [SCENARIOS if sheet == "Scenarios" else SWEEPS, row]}), tmp_path / "book.xlsx")
    for command in ("check", "compare" if sheet == "Scenarios" else "sweep"):
        result = cmssos_json(command, path)
        assert (result["status"], [(p["sheet"], p["cell"]) for p in result["problems"]]) == ("invalid", [(sheet, cell)])
    assert cmssos_json("solve", path)["status"] == "optimal"


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("1; 2.5;none", [1, 2.5, None]),
        ("9750,10000", [9750, 10000]),
        ("1, 2", [1, 2]),
        ("0.3 to 0 step 0.1", [0.3, 0.2, 0.1, 0]),
    ],
)
def test_lists_and_ranges(typed, values):
    assert read_values(typed, "Budget") == values


def test_values_from_flags_vary_together(tmp_path):
    flags = ("--vary", "Deadline for O1=3 to 4 step 1", "--vary", "Quantity=1; 0.5")
    (sweep,) = cmssos_json("sweep", save(small_book(), tmp_path / "book.xlsx"), *flags)["sweeps"]
    assert [(point["cost"], point["from_base"]["cost"]) for point in sweep["points"]] == [(450, 0.8), (125, -0.5)]


def test_a_stopped_study_keeps_what_is_done():
    stop = threading.Event()
    watch = Watch(show=lambda progress: int(progress.stage.split()[1]) < 10 or stop.set(), stop=stop)
    result = what_if.sweep(PlanningBook.of_file(TEMPLATE), watch).json()
    statuses = [point["status"] for sweep in result["sweeps"] for point in sweep["points"]]
    assert result["status"] == "feasible"
    assert "no_plan" in statuses
    assert {result["base"]["status"], *statuses} & {"optimal", "infeasible"}


def test_a_study_runs_on_a_dask_cluster():
    from distributed import Client, LocalCluster

    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None, "host": "127.0.0.1"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        vary = {"Budget": [10000, 10250], "Solver": ["auto", "highs"]}
        study = cmssos_xl.sweep(TEMPLATE, vary=vary, executor=client.get_executor())
    assert list(study.table["Cost"]) == approx([9822.528, 9839.196])


def test_a_change_that_the_scoring_ignores_gets_a_warning(tmp_path):
    path = save(small_book(Scenarios=[SCENARIOS, ["S", "Cost weight", None, 1]]), tmp_path / "book.xlsx")
    assert [problem["message"] for problem in cmssos_xl.check(path)] == [
        "Cost weight has no effect under money scoring."
    ]


def case_of(book):
    findings = Findings()
    (case,) = read_scenarios(read_book(Sheets(book), (), ("Scenarios",)), findings)
    assert not findings.all()
    return case.reading.problem


def test_a_place_with_no_row_in_locations_can_be_made_a_hub():
    book = small_book(Scenarios=[SCENARIOS, ["S", "Hubs", None, "A"], ["S", "Hub days", "A", 2]])
    del book["Locations"]
    place = case_of(book).locations["A"]
    assert (place.hub, place.days) == (True, 2)


@pytest.mark.parametrize("typed", ["000417", 417])
def test_a_scenario_finds_an_order_whose_name_is_a_formatted_number(typed):
    book = small_book(Scenarios=[SCENARIOS, ["S", "Quantity", typed, 5]])
    (order,) = case_of(put(book, "Orders", "Order", Shown.of(417, "000000"))).orders
    assert (order.name, order.quantity) == ("000417", 5)
