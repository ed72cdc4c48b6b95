"""The PuLP model as a user meets it: `export`, `formulate`, and the examples of docs/model.md."""

import inspect
import pkgutil
import re
from importlib import import_module

import highspy
import pandas as pd
import pulp
import pytest
from pytest import approx

import cmssos_xl
from cmssos_xl.solver import formulation
from cmssos_xl.solver.formulation import build

from ..support.books import ROOT, TEMPLATE, cmssos, group, renamed, save, step
from ..support.paper import SAW, Paper, cut_is_done, on, slot

PAGE = (ROOT / "docs/model.md").read_text(encoding="utf-8")
CUT = ("O1", "Cut", 1)
PAINT = ("O1", "Paint", 1)


def frames(book):
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in book.items()}


def formulated(book):
    return cmssos_xl.formulate(frames(book))


def exported(book, folder, name="model.lp"):
    done = cmssos("export", save(book, folder / "book.xlsx"), folder / name)
    assert done.exit_code == 0, done.output
    return folder / name


def optimum_of(path):
    """By HiGHS alone, which knows only the file."""
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def weighing(cost, time, quality):
    return Paper().settings(Scoring="payoff", Cost_weight=cost, Time_weight=time, Quality_weight=quality)


def with_a_night_shift():
    """Booth paints from Wednesday 22:00 to Thursday 6:00, all of which the network counts as day 3."""
    return Paper().dated().settings(Format=3).saw_only().set("SMEs", 2, Hours="Mon-Fri 22:00-06:00")


def cut_or_bought():
    """Buying costs 60 and takes a day."""
    book = Paper().settings(Format=3).add("Offers", Operation="Buy", Service="Laser", Cost=60, Days=1)
    return book.structure(group("Get", "either"), step("Cut", "Get"), step("Buy", "Get"), step("Paint"))


OPTIMA = {
    "a total": (Paper(), 290),
    "a total with a constant": (Paper().settings(Cost_of_a_quality_point=2), 290 + 2 * 15),
    "what is spent already": (cut_is_done(), 290),
    "a score": (weighing(0.4, 0.4, 0.2), 0.6),
    "cost alone": (weighing(1, 0, 0), 250),
    "time alone": (weighing(0, 1, 0), 3),
    "quality alone": (weighing(0, 0, 1), 0.95),
    "lateness first": (Paper().set("Orders", Due=3), 450 + 30),
    "changes first": (on(0).booked("Cut", "Saw", 1).booked("Paint", "Booth", 5), 250 + 60),
    "a queue": (Paper().saw_only().order("O2"), 500 + 40 + 60),
    "an either group": (cut_or_bought(), 210 + 30),
}


@pytest.mark.parametrize(("book", "optimum"), OPTIMA.values(), ids=OPTIMA)
def test_an_exported_model_has_the_optimum_of_the_result(book, optimum, tmp_path):
    for name in ("model.lp", "model.mps"):
        assert optimum_of(exported(book, tmp_path, name)) == approx(optimum, abs=1e-4)


def test_the_exported_template_has_the_score_of_its_solve(tmp_path):
    assert cmssos("export", TEMPLATE, tmp_path / "model.mps").exit_code == 0
    assert optimum_of(tmp_path / "model.mps") == approx(0.748327, abs=1e-4)


def test_variables_and_rows_are_named_after_the_book(tmp_path):
    book = Paper().set("Orders", Budget=400).with_hubs().set("Locations", 2, Hub_fee=5)
    text = exported(book, tmp_path).read_text()
    for name in ("pick(O1,Cut,Saw)", "start(O1,Paint,1)", "hub(O1,B)", "one_service(O1,Cut):", "budget(O1):"):
        assert name in text


def test_names_that_a_file_cannot_hold_stay_apart(tmp_path):
    book = renamed(Paper(), {"Saw": "锯", "Laser": "激光", "Booth": "Cabine <= 3: é", "O1": "Order " * 30 + "1"})
    for name in ("model.lp", "model.mps"):
        assert optimum_of(exported(book, tmp_path, name)) == approx(290)


def test_export_writes_only_a_model_file(tmp_path):
    before = (book := save(Paper(), tmp_path / "book.xlsx")).read_bytes()
    assert (cmssos("export", book, book).exit_code, book.read_bytes()) == (2, before)


def test_bad_input_gives_its_cell_and_no_model(tmp_path):
    book = Paper().set("Orders", From="Z")
    done = cmssos("export", save(book, tmp_path / "book.xlsx"), tmp_path / "model.lp")
    assert (done.exit_code, "Orders!D2" in done.stdout, (tmp_path / "model.lp").exists()) == (2, True, False)
    with pytest.raises(ValueError, match="Orders!D2"):
        formulated(book)


def test_where_an_earlier_stage_has_no_plan_the_reason_is_given(tmp_path):
    book = Paper().set("Orders", Due=3, Budget=1)
    done = cmssos("export", save(book, tmp_path / "book.xlsx"), tmp_path / "model.lp")
    assert (done.exit_code, [path.name for path in tmp_path.iterdir()]) == (3, ["book.xlsx"])
    with pytest.raises(ValueError, match=r"(?i)budget"):
        formulated(book)


def test_the_model_alone_gives_a_checked_result():
    model = formulated(Paper())
    assert isinstance(model.problem, pulp.LpProblem)
    assert set(model.picks) == {("O1", "Cut", "Saw"), ("O1", "Cut", "Laser"), ("O1", "Paint", "Booth")}
    result = model.solve().to_dict()
    assert (result["status"], result["total"], result["gap"]) == ("optimal", approx(290), 0)
    assert (result["engines"], result["found_by"], result["proven_by"]) == (["pulp"], "pulp", "pulp")
    assert [model.starts[run].value() for run in (CUT, PAINT)] == approx([0, 3], abs=1e-5)


def test_a_started_run_has_no_variables():
    model = formulated(cut_is_done())
    assert (list(model.picks), list(model.starts)) == ([("O1", "Paint", "Booth")], [PAINT])


def test_constraints_add_up_from_solve_to_solve():
    model = formulated(Paper())
    assert model.solve().total == approx(290)
    model.problem += model.picks["O1", "Cut", "Saw"] == 0
    assert model.solve().total == approx(450 + 30)
    model.problem += model.starts[PAINT] >= 7
    assert model.solve(pulp.HiGHS(msg=False)).total == approx(450 + 80)
    model.problem += model.picks["O1", "Cut", "Laser"] == 0
    result = model.solve()
    assert (result.status, result.total) == ("infeasible", None)
    assert "any constraints that you have added" in repr(result)


def test_a_run_waits_only_where_it_is_made_to():
    """Time costs nothing here, so to the solver any later start is as good."""
    model = formulated(Paper().settings(Cost_of_a_day=0))
    model.problem += model.starts[PAINT] >= 300
    result = model.solve().to_dict()
    assert (result["status"], slot(result, "Cut"), slot(result, "Paint")) == (
        "optimal",
        ("Saw", 0, 2),
        ("Booth", 300, 301),
    )


def test_like_orders_on_like_machines_may_go_in_any_sequence():
    for first, second in (("O1", "O2"), ("O2", "O1")):
        model = formulated(Paper().saw_only().order("O2").set("Services", SAW, Machines=2))
        model.problem += model.starts[second, "Cut", 1] >= model.starts[first, "Cut", 1] + 1.5
        result = model.solve().to_dict()
        assert (slot(result, "Cut", first), slot(result, "Cut", second)) == (("Saw", 0, 2), ("Saw", 1.5, 3.5))


def test_the_earlier_stages_stay_fixed():
    """Only Laser is on time."""
    model = formulated(Paper().set("Orders", Due=3))
    model.problem += model.picks["O1", "Cut", "Laser"] == 0
    assert model.solve().status == "infeasible"


def test_with_own_hours_a_start_is_still_in_working_days():
    model = formulated(with_a_night_shift().set("Orders", Deadline=8))
    assert slot(model.solve().to_dict(), "Paint") == ("Booth", 3, 3)
    model.problem += model.starts[PAINT] >= 3.5
    assert slot(model.solve().to_dict(), "Paint") == ("Booth", 4, 4)


def test_another_objective_proves_nothing_about_the_total():
    model = formulated(Paper())
    model.problem.setObjective(1 * model.starts[PAINT])
    result = model.solve()
    assert (result.status, result.total, result.to_dict()["proven_by"]) == ("feasible", approx(480), None)
    assert result.bound <= 290
    assert (result.to_dict()["stopped_by"], "Time ran out" in repr(result)) == ("solver", False)


def test_a_loose_gap_proves_nothing():
    assert formulated(Paper()).solve(pulp.HiGHS(msg=False, gapRel=0.5)).status == "feasible"


def test_a_plan_that_breaks_a_rule_is_not_handed_out(monkeypatch):
    monkeypatch.setattr(build, "limits", lambda *_: None)
    result = formulated(Paper().set("Orders", Budget=1)).solve()
    assert (result.status, result.total, "breaks a rule" in repr(result)) == ("no_plan", None, True)


def test_dataframes_need_no_settings():
    sheets = frames(cut_or_bought())
    del sheets["Settings"]
    result = cmssos_xl.solve(sheets)
    assert (result.status, result.problems, list(result.steps["Step"])) == ("optimal", [], ["Buy", "Paint"])


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL), ids=["constraint", "frames"])
def test_an_example_prints_what_its_comment_says(code, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*  # (.*)", code, re.MULTILINE)


def test_the_page_names_every_rule_and_figure():
    helpers = {"add_rules", "takers_by_machine", "job_figures"}
    files = {found.name for found in pkgutil.iter_modules(formulation.__path__)} - {"answers", "build", "takers"}
    for module in (import_module(f"{formulation.__name__}.{file}") for file in files):
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and not name.startswith("_") and name not in helpers:
                assert f"`{name}`" in PAGE
