"""Links, pickers and printing in a real Chromium, on a morning with many calls."""

from contextlib import ExitStack

import pytest

from ..support.books import save, step
from ..support.desk import Desk, boxes
from ..support.paper import march
from ..support.shop import with_tube, with_van

LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 844}
STEPS = [f"{operation} {number}" for operation in ("Cut", "Paint") for number in range(1, 5)]
PAPER = {"width": 703, "height": 1016}
RUNS_ON_PAPER = """() => {
    const bars = [...document.querySelectorAll("#by-service .run")].filter(bar => !bar.closest("[hidden]"));
    const isOnPaper = bar => {
        const box = bar.getBoundingClientRect(), name = bar.closest(".lane").firstChild.getBoundingClientRect();
        return box.right > name.right && box.left < innerWidth;
    };
    return [bars.filter(isOnPaper), bars].map(some => new Set(some.map(bar => bar.textContent)).size);
}"""
IS_ON_TOP = """element => {
    const [box] = element.getClientRects();
    return element.contains(document.elementFromPoint(box.left + 3, box.top + 3));
}"""


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """Two orders of eight steps are agreed. Then the saw is busy for the first week."""
    book = with_van(boxes(Format=4, Today=march(1), Margin=0, **{"Hand-outs": "all"}).saw_only())
    book["Offers"].pop()
    book.structure(*(step(name, operation=name.split()[0]) for name in STEPS))
    with_tube(book, In_stock=0, Lead_days=1, Supplier="Mill")
    book.set("SMEs", 1, Contact="Ann, +44 (0)161 496 0001, ann.with.a.long.name@first-firm-of-the-north.example")
    book.set("SMEs", 2, Contact="0161 496 0002", Address="2 Dock Road")
    book.set("Orders", Quantity=2, Customer="Acme", Contact="buyer@acme.example", Due=march(10), Price=500)
    book.order("O2", Customer="Bolt", Release=march(5), Due=march(31)).order("Ask", Enquiry="yes")
    desk = Desk(save(book, tmp_path_factory.mktemp("finding") / "book.xlsx")).settle()
    desk.run("quote")
    desk.result = desk.add("Busy", Service="Saw", From=march(1), To=march(9)).solve()
    desk.run("review")
    return desk


@pytest.fixture(params=[LAPTOP, PHONE], ids=["laptop", "phone"])
def show(request, browser, desk):
    with ExitStack() as pages:

        def opened(name, address="", **options):
            page = pages.enter_context(browser.new_page(viewport=request.param, reduced_motion="reduce", **options))
            page.on("pageerror", lambda error: pytest.fail(str(error)))
            [path] = desk.folder.glob(f"**/{name}.html")
            page.goto(path.as_uri() + address)
            return page

        yield opened


def is_in_sight(locator):
    """On the screen, and under nothing else."""
    return locator.evaluate(IS_ON_TOP)


@pytest.mark.parametrize("address", ["", "#firm=F2"], ids=["everything", "one firm"])
def test_a_link_to_a_partys_calls_lands_on_them(show, address):
    names = show("book").locator("#whom b").all_inner_texts()
    assert set(names) >= {"F1", "F2", "Van", "Acme"}
    for name in names:
        page = show("book", address)
        page.locator("#whom b a", has_text=name).click()
        assert is_in_sight(page.locator(".party h4", has_text=name)), name


def test_a_click_on_an_order_shows_all_its_steps(show):
    page = show("book")
    page.locator("#worries a", has_text="O1").first.click()
    page.wait_for_function("document.querySelector('[name=order]').value")
    bars = page.locator("#by-order .gantt:visible .run")
    assert bars.count() == page.locator("#steps tbody tr:visible").count() == len(STEPS)
    assert is_in_sight(page.locator("#by-order .gantt:visible h3"))
    for bar in bars.all():
        box = bar.bounding_box()
        assert 0 <= box["x"] <= box["x"] + box["width"] <= page.viewport_size["width"]
        assert 0 <= box["y"] <= page.viewport_size["height"]


def test_one_firms_week_prints_with_its_schedule_and_all_its_calls(show, desk):
    page = show("book")
    page.select_option("[name=firm]", "F1")
    page.select_option("[name=week]", "Week of 8 Mar")
    page.emulate_media(media="print")
    own = [call for call in desk.result["calls"] if call["who"] == "F1"]
    assert page.locator(".party:visible").count() == 1
    assert page.locator(".calls tbody tr:visible").count() == len(own) > 3
    assert page.locator("#by-service h4:visible").all_inner_texts() == ["F1"]
    assert page.locator("#by-service .lane a:visible").count() > 0
    rows = page.locator("#steps tbody tr:visible").all_inner_texts()
    assert rows and all("Saw" in row for row in rows)


@pytest.mark.parametrize("address", ["#order=", "#firm=F2", "#firm=F2&week=Week+of+15+Mar"])
def test_paper_shows_each_run_of_a_long_schedule_beside_its_machines_name(show, address):
    page = show("book", address)
    page.check("#everything")
    page.evaluate("document.querySelector('.reel').style.setProperty('--track', '2000px')")
    page.set_viewport_size(PAPER)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    printed, every = page.evaluate(RUNS_ON_PAPER)
    assert (printed == every > 0) if "week" not in address else (0 < printed < every)
    assert ("F2" in page.inner_text("#chosen")) == ("F2" in address)
    for name in page.locator("#by-service .lane > span:visible").all():
        assert name.bounding_box()["x"] < 5


def test_the_lateness_of_each_order_is_on_the_screen(show):
    page = show("book")
    box = page.locator("#orders th", has_text="Days late").bounding_box()
    assert box["x"] + box["width"] <= page.viewport_size["width"]


def test_no_page_scrolls_sideways(show, desk):
    names = [path.stem for path in desk.folder.rglob("*.html")]
    assert {name.partition("-")[0] for name in names} == {"book", "sme", "supplier", "order", "carrier", "quotation"}
    for name in names:
        page = show(name)
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], name


@pytest.mark.parametrize("picker", ["firm", "order", "week"])
def test_each_picker_is_on_the_screen(show, picker):
    page = show("book")
    box = page.locator(f"[name={picker}]").bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] <= page.viewport_size["width"]
    assert is_in_sight(page.locator(f"[name={picker}]"))


def test_what_a_call_is_now_can_be_read_without_scrolling_sideways(show):
    page = show("book")
    for cell in page.locator(".calls .now").all():
        box = cell.bounding_box()
        assert box["x"] + box["width"] <= page.viewport_size["width"]


@pytest.mark.parametrize(("name", "part"), [("book", "#whom"), ("book", ".party"), ("carrier-van", ".job")])
def test_contacts_can_be_tapped(show, name, part):
    links = set(show(name).locator(f"{part} a").evaluate_all("links => links.map(a => a.href)"))
    mail = "mailto:ann.with.a.long.name@first-firm-of-the-north.example"
    assert links >= {"tel:+441614960001", "tel:01614960002", mail}


def test_a_carriers_page_prints_one_day_alone(show):
    page = show("carrier-van")
    days = page.locator(".day h2").all_text_contents()
    assert len(days) == 2
    page.evaluate("window.print = () => { window.printed = document.querySelector(':target').id }; undefined")
    page.get_by_text("Print this day").last.click()
    page.emulate_media(media="print")
    assert page.evaluate("printed") == "day-2"
    assert page.locator(".day:visible h2").all_text_contents() == days[1:]
    assert page.locator(".job:visible").count() == 1
    assert page.locator("h1").is_visible()
