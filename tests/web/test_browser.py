"""The app in a real Chromium. Every test also fails on a console error or an outside request."""

import re

import pytest
from playwright.sync_api import expect

from tests.web.browsing import (
    amount,
    assert_accessible,
    assert_fits_and_is_labelled,
    enter,
    headline,
    tab_to,
)
from tests.web.samples import MARKUP, SLOW, SMALL


def test_changing_a_lever_by_keyboard_changes_the_figure(page):
    """A haircut of a half halves what is recognised, which is the cost plus the trust fund."""
    page.goto("/runs/small")
    before = amount(headline(page, "Transition cost"))
    owed = before + 2.338  # 2026 Trustees Report
    assert owed > amount(headline(page, "Accrued benefits, market value"))  # By the families'.
    tab_to(page, "Change the levers")
    enter(page)
    tab_to(page, "Haircut on past benefits")
    page.keyboard.type("500%")
    enter(page)
    haircut = page.get_by_label("Haircut on past benefits")
    expect(haircut).to_be_focused()
    expect(haircut).to_have_value("500%")
    expect(haircut).to_have_accessible_description(re.compile("= 500%: .* 0% and 100%"))
    expect(page.get_by_label("Years", exact=True)).to_have_value(str(SMALL["years"]))
    assert_fits_and_is_labelled(page)
    haircut.fill("50%")
    page.keyboard.press("Enter")
    page.wait_for_url("**/runs/*")
    assert amount(headline(page, "Transition cost")) == pytest.approx(before - owed / 2, abs=0.15)
    with page.expect_download() as download:
        page.get_by_role("link", name="scenario.toml").click()
    assert "haircut = 0.5" in download.value.path().read_text()
    after = headline(page, "Transition cost")
    page.get_by_role("button", name="Compare with the baseline").click()
    page.wait_for_url("**/runs/*against*")
    page.get_by_role("heading", name="Finances").click()
    expect(page.get_by_role("row", name="haircut = 0.5").first).to_contain_text(after)
    baseline = page.get_by_role("row", name="baseline $").first
    expect(baseline).to_contain_text(f"${before} trillion")
    assert_fits_and_is_labelled(page)
    page.get_by_role("link", name="Read the report").click()
    page.locator(".chart svg").last.wait_for()


def test_progress_is_live_and_a_run_can_be_cancelled(page):
    page.goto("/new?ledger=true&" + "&".join(f"{key}={value}" for key, value in SLOW.items()))
    page.get_by_label("Start from").select_option("fastest")
    expect(page.get_by_label("Accrual rule").locator("option").first).to_have_text("(fastest)")
    page.get_by_role("button", name="Run", exact=True).click()
    page.get_by_text(re.compile(r"Simulating: \d{4}")).wait_for()
    assert page.evaluate("document.querySelector('progress').value") > 0
    assert_fits_and_is_labelled(page)
    page.get_by_role("button", name="Cancel").click()
    page.get_by_role("link", name="Back to the levers").click()
    expect(page.get_by_label("Start from")).to_have_value("fastest")


def test_uploading_a_record_gives_a_statement_and_the_file_outlasts_an_error(page):
    page.goto("/statement")
    record = "year,earnings\n2022,61234\n2023,62000\n2024,63000\n".encode("utf-16")
    file = {"name": "pay.csv", "mimeType": "text/csv", "buffer": record}
    page.get_by_label("Upload a file").set_input_files(file)
    page.get_by_label("Future earnings").fill("50,000")
    enter(page)
    expect(page.get_by_label("Date of birth")).to_be_focused()
    assert_fits_and_is_labelled(page)
    page.keyboard.type("1990-06-15")
    enter(page)
    assert headline(page, "What you paid") == "$5,300"  # 10.6% of $50,000, in 2026.
    expect(page.get_by_role("row", name="2022 32")).to_contain_text("$61,234")
    assert_fits_and_is_labelled(page)


def test_a_worker_named_script_is_found_by_keyboard_and_stays_text(page):
    page.goto("/runs")
    tab_to(page, "people.db")
    enter(page)
    tab_to(page, "Next")
    enter(page)
    expect(page.locator("figcaption")).to_contain_text("Accounts 51 to 100 of 121")
    tab_to(page, "Worker's id contains")
    page.keyboard.type("<script>")
    enter(page)
    for name, heading in ((MARKUP, MARKUP), ("2026", MARKUP), ("Pool", "pool of 2026")):
        assert_fits_and_is_labelled(page)
        tab_to(page, name)
        enter(page)
        expect(page.locator("h1")).to_contain_text(heading)
        assert page.locator("script:not([type='application/json'])").count() == 1
    expect(page.get_by_role("row", name="Cost")).to_contain_text("−787.20")


def test_the_other_pages_fit_a_phone(page):
    for path in ("/runs", "/new", "/statement", "/docs", "/ledgers/small", "/ledgers/small/pools"):
        page.goto(path)
        assert_fits_and_is_labelled(page)
        assert_accessible(page)
