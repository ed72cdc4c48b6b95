"""Small books of format 3, each stopped on a morning that is easy to get wrong."""

import shutil

import pytest
from pytest import approx

from ..support.books import CASES, cmssos_json
from ..support.desk import Desk, by_order, calls
from ..support.paper import clock_times, march, when


@pytest.fixture
def case(tmp_path):
    return lambda name: Desk(shutil.copyfile(CASES / f"days/{name}.xlsx", tmp_path / "book.xlsx"))


def test_a_forecast_holds_nobody_else_up(case):
    result = case("forecast-holds-nobody-up").solve()
    assert clock_times(result, "Z", "Second")[0] == "Tue 2 08:00"
    assert (result["lateness"], calls(result, "customer")) == (0, set())


def test_the_past_keeps_its_cost_and_its_delivery(case):
    desk = case("past-keeps-its-cost")
    result = desk.solve()
    assert (result["cost"], result["calls"]) == (approx(320), [])
    assert when(result["orders"][0], "delivery") == "Fri 5 10:00"
    desk.run("archive")
    assert cmssos_json("review", desk.path)["network"]["cost"] == approx(320)


def test_an_accepted_quote_rings_its_firm_until_agree(case):
    desk = case("accepted-quote-rings-the-firms")
    for _ in ("now", "and after another solve"):
        assert calls(desk.solve()) == {("Firm Z", "new")}
    assert desk.settle().solve()["calls"] == []


def test_work_that_is_assumed_on_a_broken_machine_is_doubted(case):
    desk = case("assumed-on-a-broken-machine")
    [warning] = [problem for problem in desk.solve()["problems"] if "assumed" in problem["message"]]
    assert (warning["sheet"], warning["cell"]) == ("Bookings", desk.booking_cell("Started", Step="A").coordinate)
    assert "Busy!" in warning["message"]


def test_a_breakdown_that_keeps_the_due_leaves_the_customers_date_alone(case):
    desk = case("customer-is-told")

    def promised():
        assert calls(desk.solve("--hand-outs", "all"), "customer") == set()
        return desk.page("order-first")

    during = promised()
    desk.run("agree")
    for page in (during, promised()):
        assert "Fri 19 Mar 2027 On track" in page


def test_an_idle_bench_is_no_risk(case):
    assert by_order(case("idle-bench-is-no-risk").solve(), "on_time")["Second"] > 0.99


def test_yesterdays_quotation_can_be_accepted(case):
    desk = case("quotation-can-be-accepted")
    desk.run("accept", "Second", "1")
    [booking], [order] = desk.rows(Order="Second"), desk.rows("Orders", Order="Second")
    assert (booking["Start"] >= march(2), "Due" in order, "Enquiry" in order) == (True, True, False)
    assert desk.solve()["lateness"] == 0


def test_no_quotation_is_written_until_margin_is_set(case):
    desk = case("no-quotation-at-bare-cost")
    assert cmssos_json("quote", desk.path)["quotes"][0]["options"]
    assert "Set Margin" in desk.run("quote")
    assert not desk.page("quotation-second")
    desk.run("quote", "--set", "Margin=0%")
    assert "100.00" in desk.page("quotation-second")


def test_review_measures_nothing_that_was_assumed(case):
    result = cmssos_json("review", case("review-measures-nothing-assumed").path)
    assert (result["network"]["delivered"], result["network"]["on_time"]) == (1, None)
    assert [firm["on_time"] for firm in result["smes"]] == [None]
