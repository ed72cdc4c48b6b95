"""What the planner, a firm and a customer read after a morning's changes is true, and can be seen."""

import re

import openpyxl

from cmssos_xl.wording import chance_text

from ..support.books import UNSHARED, cmssos
from ..support.desk import Desk, boxes, by_order, call, warned
from ..support.paper import BOOTH, march
from ..support.planner import changed

O1, PAINT = {"Order": "O1"}, {"Step": "Paint"}


def test_late_material_for_a_run_that_catch_up_has_marked_gets_a_warning(agreed):
    desk = agreed().until("2027-03-02").add("Rules", Order="O1", Step="Cut", Rule="not before", Start=march(9))
    assert "Cut of O1 has started, so this rule holds nothing back" in warned(desk.solve())


def test_a_customer_is_told_the_day_that_their_page_shows(agreed):
    desk = agreed(boxes(Overrun=1, **{"Hand-outs": "all"}))
    result = desk.add("Rules", Order="O1", Step="Cut", Rule="not before", Start=march(9)).solve()
    told = call(result, role="customer")
    assert f"Delivery by {told['now']} Moved from {told['was']}" in desk.page("order-o1")
    assert by_order(result, "promised")["O1"] >= by_order(result, "safe_delivery")["O1"]


def test_a_rule_with_a_date_alone_is_not_said_as_midnight(agreed):
    desk = agreed(boxes().set("Services", 1, Hours="Mon-Fri 7-17"))
    result = desk.add("Rules", Order="O1", Step="Cut", Rule="not before", Start=march(9)).solve()
    assert call(result, who="F1")["why"] == "It cannot start before Tue 9 Mar"


def test_a_firm_that_loses_a_run_by_naming_another_day_is_told_so(agreed):
    desk = agreed(boxes().set("Orders", Due=march(8))).type("Bookings", PAINT, Start=march(18))
    assert "that you have named" in call(desk.solve(), who="F2")["why"]


def test_the_money_line_adds_up_as_it_is_shown(agreed):
    desk = agreed(boxes().set("Offers", BOOTH, Cost=5.0004))
    desk.add("Orders", Order="O2", Product=desk.rows("Orders")[0]["Product"], Quantity=10, From="A", To="B")
    amounts = re.search(r"Agreed \D*([\d.]+), plus \D*([\d.]+) for new orders, is now \D*(\d+\.\d+)", desk.says())
    was, added, now = (round(100 * float(amount)) for amount in amounts.groups())
    assert was + added == now


def test_cancelled_work_that_had_started_is_named_beside_the_money_line(agreed):
    desk = agreed(boxes().order("O2", Release=march(15))).until("2027-03-02").delete("Orders", **O1)
    assert "100.00 for cancelled work that had started" in desk.says()


def test_an_order_whose_day_is_over_is_not_on_track(agreed):
    desk = agreed(boxes(**{"Hand-outs": "all"})).until("2027-03-15")
    desk.solve()
    assert "It should be with you" in desk.page("order-o1")


def test_the_calls_fit_a_laptop_and_a_work_order_leads_with_the_new_quantity(agreed):
    desk = agreed().type("Orders", O1, Quantity=20)
    desk.solve()
    sheet = openpyxl.load_workbook(desk.path)["Plan changes"]
    assert sum(sheet.column_dimensions[letter].width for letter in "ABCDEFG") < 185
    assert desk.page("sme-f1").index("Quantity:") < desk.page("sme-f1").index("Dispatch:")


def test_almost_no_chance_is_not_rounded_up():
    assert (chance_text(0.0002), chance_text(0.009)) == ("under 1%", "1%")


def test_the_furniture_example_after_a_breakdown_and_a_late_supplier(tmp_path):
    cmssos("new", tmp_path / "plan.xlsx", "--from", UNSHARED)
    desk = Desk(tmp_path / "plan.xlsx").type("Settings", {"Setting": "Time limit"}, Value=0.01)
    desk.says()
    desk.run("agree")
    desk.until("2027-03-30")
    desk.add("Busy", Service="CNC router", From="2027-03-30", To="2027-04-02")
    desk.type("Rules", {"Order": "Showroom tables"}, Start="2027-04-13")
    desk.run("solve", "--output", desk.path, "--hand-outs", "all")
    assert re.search(r"Sand \(pass 2\) for Showroom tables \(PO-\d+\) starts", desk.page("sme-demo-joinery"))
    report = (desk.folder / "plan.html").read_text(encoding="utf-8")
    assert "Oil, run 2 (9" not in report  # The order is late as planned, whatever overruns.
    assert "Wait and started" not in report
    assert "as they now stand" not in report


def test_a_scenario_that_wins_on_every_figure_is_named_once(opened):
    desk = opened()
    with changed(desk.path) as workbook:
        sheet = workbook.create_sheet("Scenarios")
        for row in (["Scenario", "Change", "For", "Value"], ["Next door", "Transport", None, "none"]):
            sheet.append(row)
    assert re.search(r"Next door saves the most money \(\S+\) and saves the most time", desk.run("compare"))
