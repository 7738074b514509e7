"""Reports and statements in a real Chromium: what opens, what prints, and who can read them."""

import re

import pytest
from playwright.sync_api import expect

from tests.reports.test_years import MISWRITTEN
from tests.reports.written import KINDS, written_in
from tests.web.browsing import assert_accessible, tab_to

DESK, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 800}
_YEAR_LABELS = """[...document.querySelectorAll(".role-axis[aria-label*='Year' i]")]
    .flatMap((axis) => [...axis.querySelectorAll("text")].map((text) => text.textContent))"""


@pytest.fixture
def report(browser, tmp_path_factory):
    """Opens a report's file. The test fails on a console error, or on any request."""
    folder, faults, pages = written_in(tmp_path_factory.getbasetemp()), [], []

    def opened(kind, viewport=DESK, fragment="", **options):
        pages.append(page := browser.new_page(viewport=viewport, **options))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        page.goto((folder / kind / "report.html").as_uri() + fragment)
        return page

    yield opened
    for page in pages:
        page.close()
    assert faults == []


def drawn(page):
    return page.evaluate("drawCharts().then((charts) => charts.length)")


def printed_pages(page, paper="Letter"):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


@pytest.mark.parametrize("kind", KINDS)
def test_the_brief_is_one_screen_and_one_page_and_all_the_rest_fits_a_phone(report, kind):
    page = report(kind)
    assert (page.locator(".findings > div").count(), drawn(page)) == (6, 2)
    assert page.evaluate("document.querySelector('.brief').getBoundingClientRect().bottom") <= 800
    assert printed_pages(page, "Letter") == printed_pages(page, "A4") == 1
    names = page.evaluate("[...document.querySelectorAll('[id]')].map((each) => each.id)")
    assert len(names) == len(set(names))

    page.set_viewport_size(PHONE)
    page.get_by_role("button", name="Open every section").click()
    assert drawn(page) == page.locator(".chart").count()
    assert not MISWRITTEN.findall(" ".join(page.evaluate(_YEAR_LABELS)))
    # Each point of a line has a label of its own, which would only make axe slow.
    page.evaluate(
        "document.querySelectorAll('.role-mark > path + path').forEach((p) => p.remove())"
    )
    assert_accessible(page)


def test_a_section_opens_by_keyboard_or_by_address_and_then_prints_after_the_brief(report):
    page = report("law", fragment="#wage-bonds")
    chart = page.locator("#wage-bonds .chart")
    expect(chart.locator("svg")).to_be_in_viewport()
    assert chart.locator("svg").bounding_box()["width"] == pytest.approx(
        chart.bounding_box()["width"], abs=5
    )
    assert printed_pages(page) > 1
    expect(page.locator("#method")).to_be_hidden()
    page.evaluate("location.hash = 'method'")
    expect(page.locator("#method")).to_be_in_viewport()
    tab_to(page, "Assumptions")
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Every setting")).to_be_visible()


def test_without_scripts_the_sections_open_and_each_chart_gives_its_data(report):
    page = report("law", PHONE, java_script_enabled=False)
    expect(page.get_by_role("button")).to_have_count(0)
    page.get_by_role("heading", name="Who is paid").click()
    expect(page.get_by_role("region", name="Beneficiaries in selected years")).to_be_visible()
    expect(page.locator("#beneficiaries").get_by_role("link")).to_be_visible()


@pytest.mark.parametrize(
    ("path", "opening", "charts"),
    [
        ("/runs/small", "Accrued benefits", 2),
        ("/ledgers/people.db/statement?worker=w000", "own", 1),
    ],
)
def test_the_app_opens_a_run_and_a_statement_with_the_answer(page, path, opening, charts):
    page.goto(path)
    expect(page.locator(".answer, .findings").first).to_contain_text(opening)
    expect(page.locator(".brief .chart svg")).to_have_count(charts)
    assert_accessible(page)
