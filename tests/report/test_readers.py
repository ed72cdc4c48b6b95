"""Each reader's question, put to their page in a real Chromium, on a laptop and on a phone."""

import re
from contextlib import ExitStack

import pytest

from ..support.books import cmssos, save
from ..support.desk import Desk, boxes
from ..support.paper import march

LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 844}
LETTERHEAD = {"Our_name": "Box Makers", "Our_address": "1 Mill Lane", "Hand-outs": "all", "Margin": 0.1}
FAINT_TEXT = """() => {
    const light = colour => {
        const [r, g, b] = colour.match(/[\\d.]+/g).map(v => v / 255)
            .map(v => v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const ground = e => !e ? "rgb(255, 255, 255)" : getComputedStyle(e).backgroundColor.startsWith("rgba")
        ? ground(e.parentElement) : getComputedStyle(e).backgroundColor;
    return [...document.querySelectorAll("body :not(svg, svg *, script, option)")]
        .filter(e => e.checkVisibility() && [...e.childNodes].some(n => n.nodeType === 3 && n.data.trim()))
        .filter(e => {
            const [a, b] = [getComputedStyle(e).color, ground(e)].map(light);
            return Math.max(a / b, b / a) < 4.5;
        }).map(e => e.textContent);
}"""


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """Three orders are agreed. On Tuesday the saw is busy until Friday, and O2 is due too soon for that."""
    book = boxes(**LETTERHEAD).saw_only().set("Orders", Customer="Acme", Note="No sharp edges", Due=march(19))
    book = book.order("O2", Due=march(8), Customer="Bolt", Release=march(3)).order("O3 & <Co>", Release=march(10))
    book = book.set("Orders", 3, Due=march(31)).order("Ask", Enquiry="yes", Quantity=7, Customer="Crate Ltd", Due=None)
    desk = Desk(save(book, tmp_path_factory.mktemp("readers") / "book.xlsx")).settle().until("2027-03-02")
    desk.add("Busy", Service="Saw", From=march(3), To=march(5)).solve()
    assert cmssos("quote", desk.path).exit_code == 0
    return desk


@pytest.fixture(params=[LAPTOP, PHONE], ids=["laptop", "phone"])
def show(request, browser, desk):
    with ExitStack() as pages:

        def opened(name, address="", **options):
            page = pages.enter_context(browser.new_page(viewport=request.param, **options))
            page.on("pageerror", lambda error: pytest.fail(str(error)))
            [path] = desk.folder.glob(f"**/{name}.html")
            page.goto(path.as_uri() + address)
            assert page.evaluate("document.documentElement.scrollWidth") <= request.param["width"]
            return page

        yield opened


def steps(page):
    return [tuple(row.split("\t")[:2]) for row in page.locator("#steps tbody tr:visible").all_inner_texts()]


def test_the_planner_sees_what_happened_who_is_late_and_whom_to_ring(show):
    page = show("book", java_script_enabled=False)
    assert "Saw is busy from Wed 3 Mar, 08:00 until Fri 5 Mar" in page.inner_text("#happened")
    assert re.match(r"Late or at risk\s+O2 is \d days late", page.inner_text("#worries"))
    assert page.locator("#whom b").all_inner_texts()[:2] == ["Bolt", "F1"]
    assert page.locator("#whom h3").bounding_box()["y"] < page.viewport_size["height"]


def test_the_planner_sees_what_one_firm_does_next_week_and_can_send_the_address(show):
    page = show("book")
    page.select_option("[name=firm]", "F2")
    page.select_option("[name=week]", "Week of 8 Mar")
    again = show("book", page.evaluate("location.hash"))
    assert steps(page) == steps(again) == [("O2", "Paint")]
    assert again.locator("#by-service h4:visible").all_inner_texts() == ["F2"]
    assert 0 <= again.locator("#schedule").bounding_box()["y"] < 200
    assert again.viewport_size == PHONE or again.locator(".bar").bounding_box()["y"] >= 0


def test_links_lead_from_a_firm_to_an_order_and_back(show):
    page = show("book", "#firm=F1")
    page.locator("#steps a", has_text="O3 & <Co>").first.press("Enter")
    page.wait_for_function("document.querySelector('[name=order]').value")
    assert steps(page) == [("O3 & <Co>", "Cut"), ("O3 & <Co>", "Paint")]
    page.click("nav a[href='#why']")
    assert page.input_value("[name=order]") == "O3 & <Co>"
    page.go_back()
    page.wait_for_function("document.querySelector('[name=firm]').value")
    assert {step for _, step in steps(page)} == {"Cut"}


def test_every_bar_has_its_orders_name(show):
    page = show("book")
    names = page.locator("#by-service .lane a:visible").evaluate_all(
        "links => links.map(a => a.firstChild.firstChild.data)"
    )
    assert sorted(names) == sorted(2 * ["O1", "O2", "O3 & <Co>"])


def test_the_morning_prints_in_two_pages_and_the_rest_on_request(show):
    def pages():
        return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))

    page = show("book")
    morning = pages()
    page.check("#everything")
    assert morning <= 2 < pages()


def test_a_customer_sees_one_date_and_a_status(show):
    on_track, moved = show("order-o1"), show("order-o2")
    assert (on_track.inner_text(".date"), on_track.inner_text(".status")) == ("Fri 19 Mar 2027", "On track")
    assert (moved.inner_text(".date"), moved.inner_text(".status")) == ("Thu 11 Mar 2027", "Moved from Mon 8 Mar 2027")
    assert on_track.locator(".milestones span:last-child").all_inner_texts() == ["Under way", "To come", "To come"]
    assert on_track.inner_text(".letterhead").split("\n") == ["Box Makers", "1 Mill Lane"]
    assert not re.search(r"\d:\d\d|%|\$|F1|Saw", moved.inner_text("body"))


def test_a_quotation_multiplies_out_and_says_how_to_accept(show):
    page = show("quotation-ask")
    quantity, unit, total = (float(text.lstrip("$")) for text in page.locator(".offer tbody .n").all_inner_texts())
    assert (quantity, round(quantity * unit, 2)) == (7, total)
    text = page.inner_text("main")
    assert all(words in text for words in ("Crate Ltd", "Our reference", "Holds until", "Reply to Box Makers by"))
    assert "Option" not in text


def test_a_firm_sees_what_changed_and_then_this_week(show):
    text = show("sme-f1").inner_text("main")
    marks = ["Changed since", "This week", "Cut for O1", "Under way", "No sharp edges", "Later", "Cut for O2"]
    positions = [text.rindex(words) if words.startswith("Cut") else text.index(words) for words in marks]
    assert positions == sorted(positions)


@pytest.mark.parametrize("name", ["book", "order-o2", "sme-f1", "quotation-ask"])
def test_all_text_has_enough_contrast(show, name):
    assert show(name).evaluate(FAINT_TEXT) == []
