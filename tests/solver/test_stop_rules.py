"""Good enough and Stop when idle, against a search that follows a script, on a clock that the script moves."""

from types import SimpleNamespace

import pytest
from pytest import approx

from cmssos_xl.solver import stage as stage_module
from cmssos_xl.solver.core.first_drafts import pushed_back
from cmssos_xl.solver.core.goal import COST, TIME
from cmssos_xl.solver.core.update import Update

from ..support.books import cmssos, cmssos_json, save
from ..support.paper import LASER, Paper
from ..support.stages import only

pytestmark = pytest.mark.usefixtures("stop_rules")
PROOF = 30
"""The second in which the search proves its plan, unless it is stopped."""


def on_laser(stage):
    stage.report(Update(pushed_back(stage.instance, TIME)))


def on_saw(stage):
    stage.report(Update(pushed_back(stage.instance, COST)))


def bound_within(share):
    return lambda stage: stage.report(Update(bound=stage.value - share * (stage.value + stage.goal.constant)))


@pytest.fixture
def scripted(monkeypatch):
    """Takes what happens in each second of a stage. The list that it gives gets the second at which each stage ends."""
    ends, clock = [], SimpleNamespace(now=0.0)
    monkeypatch.setattr(stage_module, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def follow(script):
        def search(stage):
            for second in range(PROOF + 1):
                clock.now = stage._began + second + second / 1000
                (script | {PROOF: bound_within(0)}).get(second, lambda _: None)(stage)
                if stage.done:
                    ends.append(second)
                    return

        only(monkeypatch, lambda _: [("first plan", search)])
        return ends

    return follow


def ending(result):
    return result["status"], result["stopped_by"]


def test_without_either_the_search_goes_on_to_its_proof(scripted, answer):
    ends = scripted({0: on_saw, 3: bound_within(0.001)})
    assert (ending(answer(Paper())), ends) == (("optimal", None), [PROOF])


def test_good_enough_stops_once_the_bound_is_that_close(scripted, answer):
    ends = scripted({0: on_saw, 3: bound_within(0.02), 7: bound_within(0.009)})
    result = answer(Paper().settings(Good_enough="1%"))
    assert (ending(result), ends) == (("feasible", "good enough"), [7])
    assert (result["cost"], result["gap"]) == approx((250, 0.009))


def test_a_proof_that_is_a_moment_away_is_waited_for(scripted, answer):
    scripted({0: lambda stage: (on_saw(stage), bound_within(0.005)(stage)), 1: bound_within(0)})
    assert ending(answer(Paper().settings(Good_enough="1%", Stop_when_idle=0.1))) == ("optimal", None)


def test_good_enough_does_not_cut_short_the_search_for_less_lateness(scripted, answer):
    ends = scripted({0: on_laser, 3: bound_within(0.009)})
    answer(Paper().settings(Good_enough="1%").set("Orders", Due=1).order("O2"))
    assert ends[0] == PROOF


@pytest.mark.parametrize(("laser_costs", "end"), [(300, 7), (110.1, 4)], ids=["much better", "hardly better"])
def test_stop_when_idle_counts_from_the_last_plan_that_was_noticeably_better(scripted, answer, laser_costs, end):
    ends = scripted({0: on_laser, 3: on_saw})
    result = answer(Paper().settings(Stop_when_idle=4).set("Offers", LASER, Cost=laser_costs))
    assert (ending(result), result["cost"], ends) == (("feasible", "idle"), approx(250), [end])


def test_neither_stops_a_search_that_has_no_plan_yet(scripted, answer):
    ends = scripted({10: on_saw})
    result = answer(Paper().settings(Good_enough="1%", Stop_when_idle=4))
    assert (ending(result), ends) == (("feasible", "idle"), [14])


@pytest.mark.parametrize(
    ("setting", "words"), [("Good enough=1%", "Good enough"), ("Stop when idle=4", "nothing noticeably better")]
)
def test_the_planner_is_told_why_the_search_stopped(scripted, tmp_path, setting, words):
    scripted({0: on_saw, 3: bound_within(0.009)})
    said = cmssos("solve", save(Paper(), tmp_path / "book.xlsx"), "--set", setting)
    assert (said.exit_code, words in " ".join(said.stdout.split())) == (0, True)


def test_with_a_new_workbooks_own_rules_the_real_search_ends_with_a_checked_plan(tmp_path):
    cmssos("new", path := tmp_path / "new.xlsx")
    result = cmssos_json("solve", path)
    assert ending(result) in (("optimal", None), ("feasible", "good enough"), ("feasible", "idle"))
    assert (result["problems"], result["orders"][0]["order"]) == ([], "OMP")
