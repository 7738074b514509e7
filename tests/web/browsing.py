"""Reading and checking a page in a browser."""

import os
import re
from pathlib import Path

import pytest

AXE = Path(__file__).parents[2] / ".venv/node_modules/axe-core/axe.min.js"
_CUT_OFF = """[...document.querySelectorAll("main *")]
    .filter((e) => !e.closest(".scroll") && (!e.closest("svg") || e.matches("text")))
    .filter((e) => e.checkVisibility({ opacityProperty: true }))
    .filter((e) => (box = e.getBoundingClientRect(), box.right > innerWidth + 1 || box.left < -1))
    .map((e) => e.outerHTML.slice(0, 200))"""


def headline(page, label):
    found = page.locator("dl > div", has=page.locator("dt", has_text=label))
    return found.locator("strong").first.inner_text()


def amount(text):
    return float(re.search(r"[\d,.]+", text)[0].replace(",", ""))


def tab_to(page, name):
    """Reach a control as a keyboard user does, by its label or its text."""
    focused = "(e = document.activeElement, (e.labels?.[0] ?? e).innerText.trim())"
    for _ in range(120):
        page.keyboard.press("Tab")
        if page.evaluate(focused) == name:
            return
    pytest.fail(f"Tab never reaches {name!r}")


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


def assert_fits_and_is_labelled(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 360, page.url
    unlabelled = "all => all.filter(e => !e.labels.length).map(e => e.name)"
    controls = page.locator("input:not([type=hidden]), select, textarea")
    assert controls.evaluate_all(unlabelled) == []


def assert_accessible(page):
    """Nothing serious by axe-core, and no text or chart that is cut off at the page's edge."""
    if not AXE.exists():
        missing = "There is no axe-core. Run: npm install --no-save --prefix .venv axe-core@4"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(missing)
    page.evaluate(AXE.read_text(encoding="utf-8"))
    found = page.evaluate("axe.run().then(result => result.violations)")
    serious = [one for one in found if one["impact"] in ("serious", "critical")]
    assert [(one["id"], one["nodes"][0]["html"][:200]) for one in serious] == []
    assert page.evaluate(_CUT_OFF) == []
