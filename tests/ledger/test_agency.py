"""The agency's trades, and rules with memory, in a ledger of imported workers."""

from dataclasses import replace

import pytest

from ledger.keeping import close_through
from ledger.store.database import Database
from tests.ledger import toy
from tests.ledger.toy import START, Ledger, crowd, person, steady


class Moving(Ledger):
    """Stocks go from $1,000 to $1,500, $500 and round again. A hedge is 40% stocks before 67."""

    def closing(self, through):
        basis = toy.basis(self.setup.rules)
        years = {
            year: replace(
                prices,
                terms=replace(
                    prices.terms, fund_price=(1000_00, 1500_00, 500_00)[(year - START) % 3]
                ),
                marks={
                    b: replace(m, stock_share=0.4 * (year - b < 67))
                    for b, m in prices.marks.items()
                },
            )
            for year, prices in basis.years.items()
        }
        return close_through(
            self.database, self.setup, through, lambda: replace(basis, years=years)
        )


def test_trades_are_those_worked_out_by_hand_and_balance(database):
    ledger = Moving(database, own_lambda=True, trading_cost=0.01)
    ledger.load([person("A", 2006)], steady("A", 2026, 2027))
    ledger.close(2027)
    first, second = ledger.query(
        "SELECT stock_cost, bond_cost, trading_cost, assets FROM agency_entry ORDER BY year"
    )
    assert first == (2000_00, 2980_00, 20_00, 0)
    # Stocks rose by half, to $3,000. The target is 40% of $5,980 and another $5,000.
    assert second == pytest.approx((1392_00, 3594_08, 13_92, 5980_00), abs=2)
    sums = ledger.query("SELECT unit, sum(amount) FROM posting WHERE cohort = 0 GROUP BY unit")
    assert set(sums) == {("cents", 0), ("stock", 0), ("bond", 0)}
    cash = "SELECT sum(amount) FROM posting WHERE account = 'system' AND unit = 'cents'"
    assert ledger.query(cash) == [(0,)]
    assert ledger.audit() == []


@pytest.mark.parametrize("rule", ["smoothed", "pay-down", "contribution-rate"])
def test_a_rule_with_memory_closes_alike_in_one_command_or_several(rule, database, tmp_path):
    whole = Moving(Database(tmp_path / "whole.db"), own_lambda=True, balance=rule)
    parts = Moving(database, own_lambda=True, balance=rule)
    for ledger, stops in ((whole, [2031]), (parts, [2026, 2028, 2031])):
        ledger.load(*crowd(12))
        for year in stops:
            ledger.close(year)
    assert parts.seal == whole.seal
    decided = "SELECT DISTINCT lambda, rate_multiple FROM closed_year JOIN year_terms USING (year)"
    assert len(parts.query(decided)) == 7  # The opening, and six years that all differ.
    assert parts.audit() == []


def test_a_correction_keeps_past_lambdas_and_reaches_the_next_through_what_is_carried(tmp_path):
    ledger = Moving(Database(tmp_path / "a.db"), own_lambda=True, balance="smoothed")
    ledger.load([person("A", 2006)], steady("A", 2026, 2027))
    (_, first) = ledger.close(2026)
    ledger.load([person("A", 2006)], {("A", 2026): 100_000}, correct=True)
    ledger.close(2027)
    awarded = first["lambda"] * 400_000 * (0.216 + 0.32 * 1.11 + 0.15 * 0.65) / 35
    ((carried,),) = ledger.query("SELECT carried FROM agency_entry WHERE year = 2027")
    assert carried / 100 == pytest.approx(10_000 - awarded, abs=0.02)
    assert ledger.query("SELECT lambda FROM closed_year WHERE year = 2026") == [(first["lambda"],)]
    assert ledger.audit() == []


@pytest.mark.parametrize(
    ("table", "change", "named"),
    [
        ("agency_entry", "stock_cost = stock_cost + 1", "miss its cash by -1 cents"),
        ("agency_entry", "assets = 0", "λ in 2027"),
        ("agency_entry", "stocks_bought = 0", "The agency's entry in 2027 differs"),
        ("year_terms", "rate_multiple = 2", "The rate multiple in 2027"),
    ],
)
def test_the_audit_names_a_changed_trade_or_budget(table, change, named, tmp_path):
    ledger = Moving(Database(tmp_path / "a.db"), own_lambda=True, balance="pay-down")
    ledger.load([person("A", 2006)], steady("A", 2026, 2028))
    ledger.close(2028)
    with ledger.database.writing() as connection:
        connection.exec_driver_sql(f"DROP TRIGGER {table}_update")
        connection.exec_driver_sql(f"UPDATE {table} SET {change} WHERE year = 2027")
    messages = " ".join(finding["message"] for finding in ledger.audit())
    assert named in messages
    assert "are not those sealed in 2027" in messages
