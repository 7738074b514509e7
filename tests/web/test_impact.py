"""The page for one household. Its figures must be those of ``paaw.impact``."""

import pytest

import paaw
from tests.web.browsing import amount, assert_accessible, assert_fits_and_is_labelled, enter, tab_to
from tests.web.samples import MARKUP, RECORD

SPARSE = {"population.one_in": 1_000_000, "risk.paths": 500}
SETTINGS = "\n".join(f"{key}={value}" for key, value in SPARSE.items())
YOU = {"born": "1985", "salary": "81234", "settings": SETTINGS}


def test_four_numbers_give_a_couples_result_under_the_workbenchs_plan(page, capfd):
    plan = SPARSE | {"law.tax_rise": 0.01}
    couple = {"born": 1985, "salary": 81_234, "spouse_born": 1987, "spouse_salary": 25_432}
    expected = paaw.impact(["A3+E2.1"], plan, **couple)
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))
    page.goto("/impact?reform=A3%2BE2.1&" + "&".join(f"{key}={x}" for key, x in plan.items()))
    assert_accessible(page)
    tab_to(page, "Year of birth")
    for figure in couple.values():
        page.keyboard.type(str(figure))
        page.keyboard.press("Tab")
    tab_to(page, "Show what it means")
    enter(page)

    lead = page.locator("h2").first.inner_text()
    assert lead.startswith("Together you would get")
    assert amount(lead) == round(expected["household_benefit"][0])
    heads = page.locator("#side-by-side thead").first.locator("th").all_inner_texts()
    assert heads[1:] == ["Today's law", "Your plan", "Accounts"]
    for label, figures in (
        ("if you die", expected["survivor_benefit"]),
        ("Payroll taxes", expected["lifetime_taxes"] / 1000),
    ):
        cells = page.locator("#side-by-side tr", has_text=label).locator("td").all_inner_texts()
        assert list(map(amount, cells[:2])) == list(figures.round())
    assert "In nine economies of ten" in page.locator("#answer").inner_text()
    for chart in ("monthly", "by-claiming-age", "by-year"):
        page.locator(f"#{chart} svg").wait_for()
    assert_fits_and_is_labelled(page)
    assert_accessible(page)
    seen = " ".join([*addresses, *capfd.readouterr()])
    assert [figure for figure in ("81234", "25432") if figure in seen] == []


def test_an_uploaded_record_is_used_and_stays_in_the_form(client):
    sent = {"settings": SETTINGS, "future_earnings": "70000"}
    answer = client.post("/impact", data=sent, files={"file": RECORD.read_bytes()})
    expected = paaw.impact("current-law", SPARSE, record=RECORD, future_earnings=70_000)
    assert f"You would get ${expected['monthly_benefit'][0]:,.0f} a month" in answer.text
    assert 'name="carried"' in answer.text
    assert answer.headers["cache-control"] == "no-store"


@pytest.mark.parametrize(
    ("sent", "field", "words"),
    [
        ({"salary": MARKUP}, "salary", "“Salary this year” must be dollars"),
        ({"spouse_born": "1987"}, "spouse_salary", "is needed too"),
        ({"reform": "mine.toml"}, "reform", "must be one of"),
        ({"settings": "population.calibration=fit.json"}, "settings", "names a file"),
        ({"settings": "population.one_in=10"}, "settings", "at least 2,000"),
    ],
)
def test_a_fault_is_shown_beside_its_field(client, sent, field, words):
    text = client.post("/impact", data=YOU | sent).text
    assert words in text.partition(f'id="{field}-error">')[2].partition("</p>")[0]
    assert "<script>alert" not in text


def test_personal_figures_in_an_address_are_not_used(client):
    text = client.get("/impact", params={"born": "1985", "salary": "81234"}).text
    assert "is not a scenario key" in text
    assert "would get" not in text
