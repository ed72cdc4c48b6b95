"""The reports in a real Chromium."""

import shutil
from datetime import datetime
from itertools import combinations
from statistics import linear_regression

import pytest
from pytest import approx

from benchmarks.generate import network_book
from cmssos_xl.report.hand_outs import file_names

from ..support.books import TEMPLATE, UNSHARED, cmssos, cmssos_json, example, put, renamed, save

NASTY = ["<b>Tom & Co</b>", "{{ 7*7 }}", "</script>", "../x", "=1+1"]
BOXES = """selector => [...document.querySelectorAll(selector)].map(svg =>
    [...svg.querySelectorAll("text")].map(t => t.getBoundingClientRect().toJSON()).filter(box => box.width))"""
BARS = """() => [...document.querySelectorAll("#by-order .gantt")].flatMap(chart =>
    [...chart.querySelectorAll(".run, .maybe")].map(bar => {
        const [box, track] = [bar, bar.parentNode].map(e => e.getBoundingClientRect());
        const { first, last } = chart.dataset;
        const day = x => +first + (x - track.left) / track.width * (last - first);
        return [day(box.left), day(box.right)];
    }))"""


def without_limits(book):
    """So that the first plan is one."""
    header, *rows = book["Orders"]
    limits = ("Deadline", "Budget", "Min quality")
    blanked = ([None if title in limits else cell for title, cell in zip(header, row, strict=True)] for row in rows)
    return book | {"Orders": [header, *blanked]}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The reports' folder, and the JSON of each solve."""
    folder = tmp_path_factory.mktemp("reports")
    names = dict(
        zip(["Model Upholstery", "Hotel chairs", "Upholstery team", "Café chairs", "Udine"], NASTY, strict=True)
    )
    books = {
        "motorcycle": shutil.copy(TEMPLATE, folder / "motorcycle.xlsx"),
        "furniture": shutil.copy(UNSHARED, folder / "furniture.xlsx"),
        "nasty": save(renamed(without_limits(example("furniture")), names), folder / "nasty.xlsx"),
        "large": save(network_book(orders=100), folder / "large.xlsx"),
        "infeasible": save(put(example(), "Orders", "Deadline", 11.5), folder / "infeasible.xlsx"),
        "invalid": save(put(example(), "Orders", "From", NASTY[0]), folder / "invalid.xlsx"),
    }
    flags = {
        "furniture": ["--hand-outs", "all"],
        "nasty": ["--hand-outs", "all", "--set", "Time limit=0.001"],
        "large": ["--set", "Time limit=0.001"],
    }
    results = {name: cmssos_json("solve", path, *flags.get(name, ())) for name, path in books.items()}
    cmssos("compare", books["motorcycle"])
    cmssos("tradeoff", books["motorcycle"])
    cmssos("sweep", books["motorcycle"], "--only", "Budget", "--only", "Hub sets")
    return folder / "reports", results


@pytest.fixture
def show(browser, made):
    def opened(name, width=1100, **options):
        page = browser.new_page(viewport={"width": width, "height": 800}, **options)
        pages.append(page)
        page.complaints = []
        page.on("console", lambda message: page.complaints.append(message.text))
        page.on("pageerror", lambda error: page.complaints.append(error))
        page.on("request", lambda request: request.is_navigation_request() or page.complaints.append(request.url))
        page.goto((made[0] / f"{name}.html").as_uri())
        return page

    pages = []
    yield opened
    for page in pages:
        page.close()


@pytest.mark.parametrize("width", [390, 1100])
@pytest.mark.parametrize(
    "name",
    [
        *("motorcycle", "furniture", "nasty", "large", "infeasible", "invalid"),
        *("motorcycle-compare", "motorcycle-sweep", "motorcycle-tradeoff"),
        *("nasty-hand-outs/sme-b-tom-co-b", "nasty-hand-outs/order-x"),
    ],
)
def test_no_error_no_request_no_sideways_scroll_and_no_overlapping_labels(show, name, width):
    page = show(name, width)
    assert page.complaints == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("svg:not([aria-hidden]):not([aria-label])").count() == 0
    for boxes in page.evaluate(BOXES, ".map, .plot, .short .axis svg, .short .lane svg"):
        for a, b in combinations(boxes, 2):
            across, down = (
                min(a[far], b[far]) - max(a[near], b[near]) for near, far in (("left", "right"), ("top", "bottom"))
            )
            assert min(across, down) < 1


def test_the_figures_equal_the_json_without_javascript(show, made):
    page, result = show("motorcycle", java_script_enabled=False), made[1]["motorcycle"]
    shown = [page.inner_text(f"#{figure}") for figure in ("cost", "time", "quality")]
    assert shown == [f"${result['cost']:,.2f}", f"Day {result['time']:.2f}", f"{result['quality']:.1%}"]
    rows = [row.split("\t") for row in page.locator("#steps tbody tr").all_inner_texts()]
    assert [(r[1], r[3], r[6]) for r in rows] == [
        (s["step"], s["service"], f"{s['start']:.2f}") for s in result["steps"]
    ]
    assert not page.is_visible("#filter")


def test_the_bars_sit_where_the_plan_says(show, made):
    assert show("motorcycle").evaluate(BARS) == [
        approx([step["start"], step["end"]], abs=0.05) for step in made[1]["motorcycle"]["steps"]
    ]


def test_with_own_hours_the_bars_sit_at_their_clock_times_and_closed_time_is_shaded(show, made):
    page, steps = show("furniture"), made[1]["furniture"]["steps"]
    times = [datetime.fromisoformat(step[end]).timestamp() for step in steps for end in ("start_at", "end_at")]
    places = [place for bar in page.evaluate(BARS) for place in bar]
    slope, zero = linear_regression(times, places)
    assert places == approx([zero + slope * time for time in times], abs=0.4)
    assert page.locator("#by-service use").first.bounding_box()["width"] > 500


def test_a_carrier_gets_each_of_its_departures(show, made):
    shipments = [own for own in made[1]["furniture"]["shipments"] if own["carrier"]]
    carrier = shipments[0]["carrier"]
    own = [shipment for shipment in shipments if shipment["carrier"] == carrier]
    page = show(f"furniture-hand-outs/{file_names('carrier', [carrier])[carrier].removesuffix('.html')}", 390)
    assert page.locator(".day > h3").count() == len({shipment["depart_at"] for shipment in own})
    assert page.locator(".job").count() == len(own)
    assert "€" not in page.inner_text("main")


@pytest.mark.parametrize("study", ["compare", "sweep", "tradeoff"])
def test_a_study_opens_with_what_it_found_and_marks_solves_pick(show, study):
    page = show(f"motorcycle-{study}")
    assert "$" in page.inner_text("main > .finding:first-child")
    picks = page.locator("tr", has_text="Solve's pick").all_inner_texts()
    assert picks and all("$9,964.65" in row for row in picks)
    assert "score" not in page.inner_text("main").lower()


def test_the_filters_work(show, made):
    page, steps = show("large"), made[1]["large"]["steps"]
    page.select_option("[name=order]", label="Order 42")
    assert page.locator("#by-order .gantt:not([hidden]) h3").text_content().startswith("Order 42 ")
    assert page.locator("#steps tbody tr:not([hidden])").count() == 13
    page.select_option("[name=order]", label="All")
    page.select_option("[name=service]", label=steps[0]["service"])
    assert page.locator("#by-service .lane:not([hidden])").count() == 1
    assert page.locator("#steps tbody tr:not([hidden])").count() == sum(
        s["service"] == steps[0]["service"] for s in steps
    )


def test_names_stay_text(show):
    page = show("nasty")
    assert all(name in page.inner_text("main") for name in NASTY)
    assert NASTY[4] in page.locator(".map.wide text").all_text_contents()
    assert (page.locator("b:text-is('Tom & Co')").count(), page.locator("script").count()) == (0, 1)
    assert show("nasty-hand-outs/sme-b-tom-co-b").inner_text("h1") == f"Work for {NASTY[0]}"


def test_picking_a_plan_of_the_trade_off_shows_its_steps(show):
    page = show("motorcycle-tradeoff")
    assert not page.is_visible("#plan-157")
    page.click(".plot.wide a[href='#plan-157']")
    assert page.locator("#plan-157 tbody tr:visible").count() == 13


def test_the_pages_are_small_enough_to_mail(made):
    assert (made[0] / "motorcycle.html").stat().st_size < 1e6
    assert (made[0] / "large.html").stat().st_size < 5e6


def test_without_coordinates_the_map_says_so(show):
    assert "Not a true map" in show("large").text_content("figcaption")
