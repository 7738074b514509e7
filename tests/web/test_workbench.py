"""The workbench and the routes for scores. Expected figures are those of the commands."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect

import paaw
from paaw.api.serving.limits import Limits
from paaw.api.serving.plans import Catalogue
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.tasks import comparison_task
from tests.web.browsing import assert_accessible, headline, tab_to

SAMPLE = 1_000_000
SMALL = {"population.one_in": SAMPLE}
CATALOGUE = Catalogue()


def plan_of(text, settle=False):
    return CATALOGUE.plan([tuple(pair.split("=")) for pair in text.split("&")], settle)


def settled(page):
    page.wait_for_selector('#answer[aria-busy="false"]')
    return page.locator("#answer").inner_text()


def test_a_package_that_closes_the_shortfall_is_built_by_keyboard_and_shared(page, tmp_path):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"/?sample={SAMPLE}")
    settled(page)
    tab_to(page, "Full retirement age")
    page.keyboard.press("Tab")
    for _ in range(4):
        page.keyboard.press("ArrowRight")
    tab_to(page, "Cost-of-living rises")
    page.keyboard.press("Enter")
    for _ in ("A1", "A2"):
        page.keyboard.press("Tab")
        page.keyboard.press("Space")
    assert "A2 takes the place of A1" in settled(page)
    expect(page.locator('[value="A1"]')).not_to_be_checked()
    page.get_by_role("button", name="Close the rest by tax").press("Enter")
    shown = settled(page)
    assert headline(page, "Shortfall closed") == "100%"
    assert page.locator(".chart svg").count() == 2
    assert_accessible(page)

    tax, address = page.get_by_label("Payroll tax", exact=True).input_value(), page.url
    assert address.endswith(f"/?reform=A2&tax={tax}&age=68&sample={SAMPLE}")
    other = page.context.new_page()
    other.goto(address)
    assert settled(other) == shown
    ages = {2027 + n: round(67 + (n + 1) / 6, 4) for n in range(6)}
    settings = SMALL | {"law.tax_rise": float(tax) / 100, "law.retirement_age": ages}
    row = paaw.score("A2", settings).iloc[0]
    assert 0 <= row["balance"] < 1.1e-4
    assert f"${row['market_value'] / 1e12:.1f} trillion" == headline(other, "market value")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the plan").click()
    download.value.save_as(file := tmp_path / "plan.toml")
    assert paaw.score(file)["balance"].item() == pytest.approx(row["balance"], abs=1e-12)


def test_a_slow_reply_never_overwrites_a_newer_one(page):
    held = []
    page.route("**/answer?*tax=1&*", lambda route: held.append((route, route.fetch())))
    page.goto(f"/?sample={SAMPLE}")
    settled(page)
    tax = page.get_by_label("Payroll tax", exact=True)
    tax.fill("1")
    while not held:
        page.wait_for_timeout(20)
    tax.fill("3")
    newer = settled(page)
    held[0][0].fulfill(response=held[0][1])
    page.wait_for_timeout(300)
    assert "law.tax_rise=0.03" in newer
    assert (settled(page), tax.input_value()) == (newer, "3")


def test_accounts_show_their_own_figures_and_levers(page):
    page.goto(f"/?reform=B7.5&benefits=0&sample={SAMPLE}")
    page.get_by_label("Personal accounts, accruing evenly").check()
    page.get_by_label("Haircut", exact=True).fill("10")
    settled(page)
    assert "B7.5" not in page.url
    expect(page.get_by_label("Every benefit", exact=True)).to_be_hidden()
    quick = SMALL | {"transition.haircut": 0.1, "years": 2, "risk.paths": 0}
    summary = paaw.run("baseline", quick).summary
    assert [headline(page, label) for label in ("Transition cost", "Legacy tax", "λ", "hedge")] == [
        f"${summary['transition_cost']['market'] / 1e12:.1f} trillion",
        f"{summary['legacy_tax']['market']:.2%}",
        f"{summary['lambda']['first']:.2f}",
        f"{summary['hedge']['stock_share']:.0%}",
    ]
    assert_accessible(page)
    page.get_by_label("Today's system").check()
    assert "paaw score B7.5" in settled(page)


def test_the_page_answers_without_scripts_and_goes_on_to_a_comparison(client):
    text = client.get(f"/?reform=A3+E2.1&cap=&show=1&sample={SAMPLE}").text
    assert "This plan closes" in text
    assert 'name="scenario" value="A3+E2.1"' in text
    same = client.post("/new", data={"scenario": "current-law", "action": "compare"}).text
    assert "This is current-law itself" in same


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("reform=A1 A3", "A3 cannot be combined"),
        ("reform=A3&cola=-0.3", "A3 and “Cost-of-living rise” cannot"),
        ("reform=mine.toml", "no 'reform' of 'mine.toml'"),
        ("tax=1,5", "must be a number from -4 to 10"),
        ("tax=nan", "must be a number"),
        ("tax=1&tax=2", "gives 'tax' twice"),
        ("haircut=10", "does not apply"),
        ("reform=" + " ".join(list(CATALOGUE.rows)[:30]), "up to 29 provisions"),
    ],
)
def test_a_plan_that_cannot_be_had_says_why(address, words):
    with pytest.raises(Refusal, match=words):
        plan_of(address)[0].scenario()


def test_the_later_choice_stands_and_a_plan_reads_back_from_its_address():
    plan, notice = plan_of("cola=-0.5&reform=e2.1&reform=A3&tax=−1&cap=1", settle=True)
    assert (plan.reform, plan.settings) == ("A3+E2.1", {"law.tax_rise": -0.01})
    assert notice == "A3 takes the place of “Cost-of-living rise”."
    assert CATALOGUE.plan(plan.query.items()) == (plan, "")


def test_a_faulty_address_keeps_its_plan_in_the_form_and_a_stray_field_is_named(client):
    text = client.get("/?reform=a3+E2.1&tax=99").text
    assert "must be a number from -4 to 10" in text
    assert ('value="E2.1" checked' in text, 'value="A3" checked' in text) == (True, True)
    assert 'value="99"' in text
    assert "no counterpart of law.spared" in client.get("/?system=baseline&reform=A4").text
    plan, notice = plan_of("reform=A3&utm_source=x&pools.prices=x")
    assert (plan.reform, plan.settings, "'pools.prices' is no part" in notice) == ("A3", {}, True)


def test_a_plan_that_closes_the_shortfall_keeps_its_answer_and_goes_on_in_words(client):
    text = client.get(f"/answer?tax=6&age=68.5&close=benefits&sample={SAMPLE}").text
    assert "closes the shortfall already" in text
    assert "Shortfall closed" in text
    assert "payroll tax +6 points + full retirement age 68.5 years" in text


def test_a_fund_that_empties_and_fills_again_says_so(client):
    text = client.get(f"/answer?reform=B1.1&tax=1&sample={SAMPLE}").text
    assert "and all of them again from 20" in text
    assert "but not benefits that follow prices" in text


def test_two_systems_are_compared_in_one_economy():
    task = comparison_task("baseline", SMALL | {"economy.real_rate": "4%"}, "current-law")
    assert [one.economy.real_rate for one in task.write.args[0]] == [0.04, 0.04]
    task = comparison_task("baseline", SMALL | {"economy.real_rate": "4%"}, "baseline")
    assert [one.economy.real_rate for one in task.write.args[0]] == [0.023, 0.04]


def test_the_api_gives_the_commands_rows(client):
    listed = client.get("/api/provisions").json()
    assert [row["id"] for row in listed] == list(paaw.provisions()["id"])
    assert {row["id"]: row["ssa_score"] for row in listed}["A4"] is None
    reply = client.post("/api/score", json={"reform": "a3 + E2.1", "settings": SMALL}).json()
    row = paaw.score("A3+E2.1", SMALL).iloc[0].drop("reform").to_dict()
    assert {name: reply[name] for name in row} == pytest.approx(row)
    empty = next(year["year"] for year in reply["years"] if year["share_payable"] < 1)
    assert (len(reply["years"]), empty) == (75, reply["depletion_year"])
    assert reply["warnings"] == []


def test_the_api_gives_the_commands_warnings_and_label(client):
    def reply(reform, more):
        return client.post("/api/score", json={"reform": reform, "settings": SMALL | more}).json()

    changed = reply("current-law", {"hedge.mix": 0.5, "law.tax_rise": "2%"})
    (warning,) = changed["warnings"]
    assert warning.startswith("hedge.mix is ignored under")
    assert changed["reform"] == "current-law (changed)"
    assert "has assumptions of its own" in reply("high-cost", {"years": 5})["warnings"][0]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"reform": "A3+mine.toml"}, "reform"),
        ({"reform": "baseline"}, "reform"),
        ({"reform": "+".join(["A3"] * 31)}, "reform"),
        ({"reform": "A3", "settings": {"population.one_in": 10}}, "population.one_in"),
        ({"reform": "A3", "settings": {"economy.trustees": "x.xlsx"}}, "economy.trustees"),
    ],
)
def test_the_api_refuses_files_accounts_and_too_much(client, body, field):
    reply = client.post("/api/score", json=body)
    assert (reply.status_code, list(reply.json()["fields"])) == (422, [field])


def test_plans_wait_their_turn_up_to_a_limit_and_one_that_overruns_is_stopped(serve, tmp_path):
    client = serve(tmp_path, limits=Limits(concurrent=1, plans_waiting=2, plan_seconds=1))
    slow = {"reform": "A3", "settings": {"years": 200, "seed": time.time_ns() % 10**6}}
    with ThreadPoolExecutor(4) as pool:
        replies = list(pool.map(lambda _: client.post("/api/score", json=slow), range(4)))
    assert sorted(reply.status_code for reply in replies) == [422, 422, 429, 429]
    assert any("stopped after 1 second" in reply.text for reply in replies)
