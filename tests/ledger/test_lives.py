"""Later reports of marriages, deaths and claims: what is news, a correction or a fault."""

import json

import pytest

from ledger.errors import LedgerError
from ledger.retraction import NONE
from ledger.store.database import Database
from tests.ledger.toy import Ledger, person, steady

EARNINGS = steady("A", 1995, 2020) | steady("C", 2010, 2020)


def report(who, *marriages, **facts):
    return person(who, 1975, marriages=list(marriages), **facts)


@pytest.fixture
def ledger_of(tmp_path):
    """A ledger of A, B, C and D, with these reports about them."""

    def make(*people):
        file = tmp_path / f"{len(list(tmp_path.iterdir()))}.db"
        ledger = Ledger(Database(file), spousal=True, survivor=True, retirement="market")
        everyone = {who: report(who) for who in "ABCD"} | {p["worker_id"]: p for p in people}
        ledger.load(list(everyone.values()), EARNINGS)
        return ledger

    return make


def marriages(ledger):
    rows = dict(ledger.query("SELECT worker_id, marriages FROM life ORDER BY revision"))
    return {who: json.loads(listed) for who, listed in rows.items() if listed}


WED = report("A", ("B", 2009, None))
DIVORCED = report("A", ("B", 2009, 2015))


@pytest.mark.parametrize(
    ("first", "then", "right"),
    [
        (WED, report("B", ("A", 2019, None)), report("A", ("B", 2019, None))),
        (WED, report("C", ("B", 2009, None)), report("C", ("B", 2009, None))),
        (WED, report("B", (NONE, None, None)), report("B")),
        (WED, report("B", ("A", NONE, None)), report("B")),
        (DIVORCED, report("B", ("A", 2001, None)), report("A", ("B", 2001, 2015))),
        (DIVORCED, report("B", ("A", 2009, NONE)), WED),
        (DIVORCED, report("B", (None, None, NONE)), WED),
        (WED | {"death_year": 2022}, report("A", death_year=NONE), WED),
        (WED | {"death_year": 2026}, report("A", death_year=2021), WED | {"death_year": 2021}),
        (report("A", claim_month="2026-01"), report("A", claim_month=NONE), report("A")),
    ],
)
def test_changed_fact_needs_correct_and_ends_as_the_right_report_would(
    ledger_of, first, then, right
):
    mended, fresh = ledger_of(first), ledger_of(right)
    mended.close(2026)
    with pytest.raises(LedgerError, match="--correct"):
        mended.load([then], {})
    mended.load([then], {}, correct=True)
    assert mended.load([then], {}).revised_workers == 0
    mended.close(2027)
    fresh.close(2027)
    assert marriages(mended) == marriages(fresh)
    assert [mended.years(who) for who in "ABC"] == [fresh.years(who) for who in "ABC"]
    assert mended.audit() == []


@pytest.mark.parametrize("ended", [DIVORCED, report("A", death_year=2020)])
def test_remarriage_after_a_divorce_or_a_death_is_news(ledger_of, ended):
    ledger = ledger_of(WED)
    ledger.load([ended, report("C", ("B", 2020, None))], {})
    assert [partner for partner, _, _ in marriages(ledger)["B"]] == ["A", "C"]


def test_death_that_ended_a_marriage_counts_however_far_from_the_import(ledger_of):
    chain = report("B", ("A", 2009, 2012), ("C", 2021, 2023)), report("D", ("C", 2024, None))
    ledger = ledger_of(*chain)
    ledger.load([person("E", 1975, death_year=2005, marriages=[("A", 2000, None)])], {})
    for who in "ABCD":
        assert ledger.load([report(who)], {}).revised_workers == 0


@pytest.mark.parametrize(
    ("people", "named"),
    [
        ([report("C", ("D", 2030, None)), report("D", ("C", 2031, None))], "overlaps"),
        ([report("A", death_year=NONE)], "overlaps"),
        ([report("D", ("A", 2021, None))], "after a death"),
        ([report("D", ("C", None, None))], "Give the marriage_year"),
        ([report("B", ("A", 2009, 2021))], "divorce in 2021, after a death in 2020"),
        ([report("B", death_year=2024)], "divorce in 2025, after a death in 2024"),
    ],
)
def test_marriage_that_cannot_be_is_refused_even_as_a_correction(ledger_of, people, named):
    ledger = ledger_of(WED | {"death_year": 2020}, report("C", ("B", 2022, 2025)))
    with pytest.raises(LedgerError, match=named):
        ledger.load(people, {}, correct=True)


def test_divorce_after_a_death_that_is_recorded_already_stops_no_other_import(
    ledger_of, monkeypatch
):
    ledger = ledger_of(report("A", ("B", 2009, 2025)))
    with monkeypatch.context() as unchecked:  # As the first release stored it.
        unchecked.setattr("ledger.intake._new_deaths", lambda *_: {})
        ledger.load([report("B", death_year=2022)], {})
    assert ledger.load([report("A"), report("B")], {("A", 2021): 100}).new_earnings == 1


def test_retraction_that_the_partners_row_contradicts_is_pointed_out(ledger_of):
    done = ledger_of(WED).load([WED, report("B", (NONE, None, None))], {}, correct=True)
    assert (done.revised_workers, "another row" in done.warnings[0]) == (0, True)


def test_death_before_recorded_earnings_is_refused_until_they_are_zero(ledger_of):
    ledger, died = ledger_of(), [report("A", death_year=2018)]
    with pytest.raises(LedgerError, match=r"(?s)for 2020, after the death in 2018.*as 0"):
        ledger.load(died, {("A", 2019): 0}, correct=True)
    assert ledger.load(died, steady("A", 2019, 2020, 0), correct=True).corrected_earnings == 2


def test_sex_that_comes_too_late_is_pointed_out(ledger_of):
    (warning,) = ledger_of().load([report("A", sex="F"), report("E", sex="M")], {}).warnings
    assert "sex of A was not stored" in warning


def test_pay_in_childhood_is_stored_and_pointed_out(ledger_of):
    done = ledger_of().load([report("A"), report("B")], {("A", 1977): 100, ("B", 1988): 100})
    assert done.new_earnings == 2
    assert "'A' has earnings in 1977, at the age of 2, and 1 more before 14" in done.warnings[0]
